"""The packing problem for free direction. walks.pyx says what its rows and columns are."""

from __future__ import annotations

import numpy as np

from ringfast._support.arrays import Floats, Int32s, Int64s
from ringfast.model.certificate import Certificate, TrailsCertificate
from ringfast.solver.lightpaths.packing.columns import Columns
from ringfast.solver.lightpaths.packing.pricing import Paths
from ringfast.solver.lightpaths.packing.relaxation import Relaxation
from ringfast.solver.lightpaths.trails.pool import ArcPool, Trails
from ringfast.solver.lightpaths.trails.trail_lists import TrailList, joined, rebuild

from .graph import Graph
from .walks import Walks, oriented

BONUS = 2  # for an end at a node of odd degree. It caps that end's price, which is seldom above 1.
SPLIT_WORK = 5  # times that of one lap, for the further laps and the arcs that pass over the root


def round_work(nodes: int, chords: int, split: bool) -> int:
    return nodes * (chords + 2 * nodes) * (SPLIT_WORK if split else 1)


class Duplex(Relaxation):
    """Two copies of a chord can close each other. Each chord that has two gets a last row for such pairs."""

    scale, dearest = 2**24, 2**28

    def __init__(self, pool: ArcPool, split: bool, chords: Int32s, copies: Int32s | Int64s) -> None:
        """The pool holds all the lightpaths, run either way, and the chords are those yet to pack."""
        self.pool, self.split, self.chords = pool, split, np.ascontiguousarray(chords)
        nodes, edges = self.pool.nodes, len(chords)
        self.edges = edges
        self.odd = np.flatnonzero(np.bincount(chords.ravel(), np.repeat(copies, 2), nodes) % 2)
        self.token = np.full(nodes, -1, np.int32)
        self.token[self.odd] = edges + np.arange(len(self.odd))
        self.twins = np.flatnonzero(copies > 1)
        self.pair_rows = edges + len(self.odd) + np.arange(len(self.twins))
        self.capacity = np.concatenate([copies, np.ones_like(self.odd), copies[self.twins] // 2]).astype(
            np.int32
        )
        self.unpacked = 2 * self.pool.lightpaths + BONUS * len(self.odd)
        self.views, self.round_work = nodes, round_work(nodes, edges, split)
        origin, termination = np.ascontiguousarray(np.vstack([chords, chords[:, ::-1]]).T)
        self.graph = Graph(nodes, origin, termination, edges, len(self.capacity), self.scale)

    @property
    def mean_span(self) -> float:
        """Of a chord's shorter way, as a share of the ring."""
        span = np.ptp(self.chords, axis=1) / self.pool.nodes
        return float(np.minimum(span, 1 - span).mean())

    def first_prices(self) -> Floats:
        """The prices of the parity bound."""
        price = np.zeros(len(self.capacity))
        price[: self.edges], price[self.token[self.odd]] = 1, BONUS - 1 / 2
        return price

    def add_unsought(self, columns: Columns) -> None:
        count = len(self.twins)
        rows = np.column_stack([self.pair_rows, self.twins, self.twins]).astype(np.int32).ravel()
        columns.extend(rows, 3 * np.arange(count + 1, dtype=np.int32), np.full(count, 2, np.int32))

    def set_prices(self, price: Int32s) -> None:
        self.graph.set_prices(price)

    def new_paths(self) -> Paths:
        return Walks(self.graph, self.token, self.split, BONUS)

    def stated(self, price: Int64s) -> Int64s:
        """A pair's row makes up what its chords lack, and no token is worth more than its bonus."""
        tokens = self.token[self.odd]
        price[self.pair_rows] = 2 * (self.scale - price[self.twins]).clip(0)
        price[tokens] = np.minimum(price[tokens], BONUS * self.scale)
        return price

    def certificate(self, price: Int32s) -> Certificate:
        return TrailsCertificate(
            scale=self.scale,
            arc_prices=np.column_stack([self.chords, self.scale - price[: self.edges].astype(np.int64)]),
            node_prices=np.column_stack([self.odd, BONUS * self.scale - price[self.token[self.odd]]]),
        )

    def trails(self, columns: Columns, packing: Int32s) -> Trails:
        return self.with_the_rest_alone([TrailList(*columns.packed_rows(packing, self.edges))])

    def rest(self, left: Int32s) -> tuple[Duplex, Int32s]:
        """The problem on so many copies of each chord, and the row there for each row here, or -1."""
        kept = np.flatnonzero(left)
        rest = Duplex(self.pool, self.split, self.chords[kept], left[kept])
        new_row = np.full(len(self.capacity), -1, np.int32)
        new_row[kept], new_row[self.token[self.odd]] = np.arange(len(kept)), rest.token[self.odd]
        new_row[self.pair_rows[left[self.twins] > 1]] = rest.pair_rows
        return rest, new_row

    def left_by(self, parts: list[TrailList]) -> Int32s:
        """The copies of each chord that these trails leave. Here and below, a trail's steps are chords."""
        left = self.capacity[: self.edges].copy()
        for part in parts:
            left -= np.bincount(part.steps, np.repeat(part.copies, part.sizes), self.edges).astype(np.int32)
        return left

    def with_the_rest_alone(self, parts: list[TrailList]) -> Trails:
        left = self.left_by(parts)
        alone = np.flatnonzero(left).astype(np.int32)
        steps, first, copies = joined(
            [*parts, TrailList(alone, np.arange(len(alone) + 1, dtype=np.int32), left[alone])]
        )
        return rebuild(Trails(self.pool), oriented(self.pool.nodes, self.chords, steps, first), first, copies)

    def priced(self, trails: Trails, price: Floats) -> tuple[TrailList, Floats]:
        """A plan's trails, and the reduced cost of each."""
        nodes, listed = self.pool.nodes, TrailList.of(trails)
        origin, termination = (ends[listed.steps].astype(np.int64) for ends in trails.pool.edge_arrays()[:2])
        keys = np.minimum(origin, termination) * nodes + np.maximum(origin, termination)
        chord = np.searchsorted(self.chords @ np.array([nodes, 1]), keys).astype(np.int32)
        starts = listed.first[:-1]
        root, end = origin[starts], termination[listed.first[1:] - 1]
        laps = np.add.reduceat(termination < origin, starts, dtype=np.int64) + np.sign(end - root).clip(0)
        token_cost = np.where(self.token < 0, 0, np.minimum(0, price[self.token] - BONUS))
        ends_cost = np.where(root == end, -1, token_cost[root] + token_cost[end])
        return listed._replace(steps=chord), np.add.reduceat(price[chord] - 1, starts) + laps + ends_cost
