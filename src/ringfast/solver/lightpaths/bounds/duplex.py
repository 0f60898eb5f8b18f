"""The packing problem for free direction. walks.pyx says what its rows and columns are."""

from __future__ import annotations

import math
from typing import Self

import numpy as np

from ringfast._support.arrays import Floats, Int32s, Int64s
from ringfast.model.certificate import Certificate, TrailsCertificate
from ringfast.solver.lightpaths.packing.columns import Columns
from ringfast.solver.lightpaths.packing.pricing import Paths
from ringfast.solver.lightpaths.packing.tuning import PARTS
from ringfast.solver.lightpaths.trails.pool import ArcPool, Trails
from ringfast.solver.lightpaths.trails.trail_lists import TrailList, joined, rebuild

from .graph import Graph
from .on_graph import OnGraph, path_and_cycle_cuts
from .short_walks import ShortWalks
from .walks import LANES, Walks, oriented

BONUS = 2  # for an end at a node of odd degree. It caps that end's price, which is seldom above 1.
SPLIT_WORK = 6  # times that of one lap, for the further laps and the arcs that pass over the root
SHORT_WORK_PER_CHORD = 100  # in a round at the first minimum price
STRIDE, STRIDING_NODES = 3, 96  # a cycle shows from each of its nodes, so a third of the roots see most
LEAST_PRICE = 3 / 4  # or a short walk would find two chords there and back too light
DIVING_DISCOUNT = 0.2  # on every least price. A dive proves nothing, and must cover all chords.
DISCOUNT_CUT, DISCOUNT_GROWTH = 0.5, 1.15  # after a pass that got lost, and after one that did not


class Duplex(OnGraph):
    """The rows are the chords, a token for each node, and a last one for each chord that has two copies.

    Those can close each other, and the row counts such pairs.
    """

    scale, dearest = 2**20, 2**24

    def __init__(self, pool: ArcPool, split: bool, chords: Int32s, copies: Int32s | Int64s) -> None:
        """The pool holds all the lightpaths, run either way."""
        self.pool, self.split, self.chords = pool, split, np.ascontiguousarray(chords)
        nodes, self.edges = pool.nodes, len(chords)
        self.degree = np.bincount(chords.ravel(), np.repeat(copies, 2), nodes)
        self.odd, self.twins = np.flatnonzero(self.degree % 2), np.flatnonzero(copies > 1)
        self.token = np.full(nodes, -1, np.int32)
        self.token[self.odd] = self.edges + self.odd
        self.pair_rows = self.edges + nodes + np.arange(len(self.twins))
        self.capacity = np.concatenate([copies, self.token >= 0, copies[self.twins] // 2]).astype(np.int32)
        self.unpacked = 2 * pool.lightpaths + BONUS * len(self.odd)
        self._set_up_search()

    def _set_up_search(self) -> None:
        nodes = self.views = self.pool.nodes
        self.round_work = sweeping_work(nodes, self.edges, self.split)
        self.stride = STRIDE if nodes >= STRIDING_NODES else 1
        self.graph = self._graph(None)

    def _graph(self, position: Int32s | None) -> Graph:
        ends = np.ascontiguousarray(np.vstack([self.chords, self.chords[:, ::-1]]).T)
        rows, cheapest_first = len(self.capacity), position is not None
        return Graph(
            self.pool.nodes, ends[0], ends[1], self.edges, rows, self.scale, cheapest_first, position
        )

    def first_prices(self) -> Floats:
        """The prices of the parity bound."""
        price = np.zeros(len(self.capacity))
        price[: self.edges], price[self.edges : self.edges + self.pool.nodes] = 1, BONUS - 1 / 2
        return price

    def cuts(self, parts: int) -> Int32s:
        """A part is a whole number of sweeps."""
        sweeps = -(-self.views // (LANES * PARTS.most))
        return np.append(np.arange(0, self.views, LANES * sweeps), self.views).astype(np.int32)

    def add_unsought(self, columns: Columns) -> None:
        count = len(self.twins)
        rows = np.column_stack([self.pair_rows, self.twins, self.twins]).astype(np.int32).ravel()
        columns.extend(rows, 3 * np.arange(count + 1, dtype=np.int32), np.full(count, 2, np.int32))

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

    def for_a_dive(self) -> Self:
        other = super().for_a_dive()
        other.token = self.token.copy()
        return other

    def completed(self, packed: TrailList) -> Trails:
        """The chords that are left go alone."""
        used = np.bincount(packed.steps, np.repeat(packed.copies, packed.sizes), self.edges)
        left = self.capacity[: self.edges] - used.astype(np.int32)
        alone = np.flatnonzero(left).astype(np.int32)
        singles = TrailList(alone, np.arange(len(alone) + 1, dtype=np.int32), left[alone])
        steps, first, copies = joined([packed, singles])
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


class ShortDuplex(Duplex):
    """With splits, under a minimum price that keeps the search short. short_walks.pyx says how."""

    _proving, _discount = True, DIVING_DISCOUNT

    def _set_up_search(self) -> None:
        used = np.cumsum(self.degree > 0) - 1  # the checker knows no other nodes
        position = (used.clip(0) * self.scale // (used[-1] + 1)).astype(np.int32)
        span = np.ptp(position[self.chords], axis=1)
        self._weightless = self.scale - np.minimum(span, self.scale - span)  # the price of each chord
        self.views, self.bounded_rows, self.full_search_work = 2 * self.pool.nodes, self.edges, math.inf
        self.round_work = SHORT_WORK_PER_CHORD * self.edges + float(self.degree @ self.degree) / 4
        self.graph = self._graph(position)

    def first_prices(self) -> Floats:
        price = super().first_prices()
        price[: self.edges] = self.least_prices(1 / 3)[: self.edges]
        return price

    def least_prices(self, minimum: float) -> Floats:
        least = np.zeros(len(self.capacity))
        least[: self.edges] = np.maximum(self._weightless / self.scale + minimum, LEAST_PRICE)
        return least if self._proving else np.maximum(least - self._discount, 0)

    def whole(self, price: Floats) -> Int32s:
        whole = super().whole(price)
        if self._proving:
            whole[: self.edges] = np.maximum(whole[: self.edges], self._weightless + 1)
        return whole

    def for_a_dive(self) -> Self:
        other = super().for_a_dive()
        other._proving = False
        return other

    def adapt(self, settled: bool) -> None:
        self._discount = min(DIVING_DISCOUNT, self._discount * (DISCOUNT_GROWTH if settled else DISCOUNT_CUT))

    def cuts(self, parts: int) -> Int32s:
        return path_and_cycle_cuts(self.pool.nodes, parts)

    def new_paths(self) -> Paths:
        return ShortWalks(self.graph, self.token, BONUS, diving=not self._proving)


def sweeping_work(nodes: int, chords: int, split: bool) -> float:
    return nodes / LANES * (2 * chords + 6 * nodes) * (SPLIT_WORK if split else 1)
