"""The packing problems for fixed directions, on the arcs that the settled trails have left."""

from typing import Self

import numpy as np

from ringfast._support.arrays import Floats, Int32s, Int64s
from ringfast.model.certificate import Certificate, ChainsCertificate, PackingCertificate
from ringfast.solver.lightpaths.packing.pricing import Paths
from ringfast.solver.lightpaths.trails.pool import Trails
from ringfast.solver.lightpaths.trails.trail_lists import TrailList, complete, gather, has_short_arcs

from .chains import Laps
from .cycles import CyclesAndPaths
from .graph import Graph
from .on_graph import OnGraph, path_and_cycle_cuts

LAP_WORK_PER_EDGE, LAP_WORK_PER_NODE = 1 / 12, 1 / 3  # in one view, as several share a sweep
SPLIT_WORK_PER_EDGE = 50  # in a round at the first minimum price, to sort the edges and to follow the paths
LONG_CHAIN_WORK = 8  # times as much, where arcs are short


class Fixed(OnGraph):
    """The first rows are the distinct arcs."""

    def __init__(self, settled: Trails) -> None:
        left = settled.remaining()
        self.settled, self.nodes = settled, settled.pool.nodes
        self.pool_edge = np.flatnonzero(left).astype(np.int32)
        self.origin, self.termination = (ends[self.pool_edge] for ends in settled.pool.edge_arrays()[:2])
        self.copies, self.edges = left[self.pool_edge], len(self.pool_edge)
        arrivals, departures = (
            np.bincount(end, self.copies, self.nodes) for end in (self.termination, self.origin)
        )
        self.surplus = (arrivals - departures).astype(np.int32)

    def completed(self, packed: TrailList) -> Trails:
        packed = packed._replace(steps=self.pool_edge[packed.steps])
        return complete(gather(self.settled.pool, TrailList.of(self.settled), packed), self.split)

    def _arc_prices(self, price: Int32s) -> Int64s:
        return np.column_stack([self.origin, self.termination, price[: self.edges].astype(np.int64)])


class Split(Fixed):
    """Cycles and descending paths. At a minimum price of 1 / K, no column of K arcs is underpriced."""

    split, scale, dearest = True, 2**27, 2**27

    def __init__(self, settled: Trails) -> None:
        super().__init__(settled)
        pool, nodes = settled.pool, self.nodes
        self.capacity = np.concatenate([self.copies, np.abs(self.surplus)])
        blue = int(self.copies[self.termination < self.origin].sum())
        self.unpacked = pool.lightpaths + blue + pool.deficiency
        self.views, self.bounded_rows, self.full_search_work = 2 * nodes, self.edges, nodes * self.edges
        two_arc_walks = np.bincount(self.origin, minlength=nodes) @ np.bincount(
            self.termination, minlength=nodes
        )
        self.round_work = SPLIT_WORK_PER_EDGE * self.edges + float(two_arc_walks) / 2
        self.graph = Graph(
            nodes,
            self.origin,
            self.termination,
            self.edges,
            len(self.capacity),
            self.scale,
            cheapest_first=True,
        )

    def first_prices(self) -> Floats:
        """No column has fewer than three rows."""
        return np.full(len(self.capacity), 1 / 3)

    def new_paths(self) -> Paths:
        return CyclesAndPaths(self.graph, self.surplus)

    def for_a_dive(self) -> Self:
        other = super().for_a_dive()
        other.surplus = self.surplus.copy()
        return other

    def drop_full_rows(self) -> None:
        super().drop_full_rows()
        self.surplus *= self.capacity[self.edges :] > 0

    def cuts(self, parts: int) -> Int32s:
        return path_and_cycle_cuts(self.nodes, parts)

    def stated(self, price: Int64s) -> Int64s:
        """A row at the whole scale makes any column heavy enough."""
        return np.minimum(price, self.dearest)

    def certificate(self, price: Int32s) -> Certificate:
        ends = np.flatnonzero(self.surplus)
        return PackingCertificate(
            scale=self.scale,
            arc_prices=self._arc_prices(price),
            node_prices=np.column_stack([ends, price[self.edges + ends]]),
        )


class Unsplit(Fixed):
    """Valid chains. An arc saves at most two ADMs, one at each end, so no price need be higher."""

    split, scale, dearest = False, 2**27, 2**28

    def __init__(self, settled: Trails) -> None:
        super().__init__(settled)
        self.capacity = self.copies
        self.unpacked = settled.pool.lightpaths + int(self.copies.sum())
        self.views = self.nodes
        view_work = LAP_WORK_PER_EDGE * self.edges + LAP_WORK_PER_NODE * self.nodes
        self.round_work = self.nodes * view_work * (LONG_CHAIN_WORK if has_short_arcs(settled.pool) else 1)
        self.graph = Graph(self.nodes, self.origin, self.termination, self.edges, self.edges, self.scale)

    def first_prices(self) -> Floats:
        """From level prices, long chains of short arcs would crowd out all others for dozens of rounds.

        A chain spans at most a lap and a closed one has three arcs or more, so short arcs can be dearer.
        To that comes half of the prices that prove the deficiency bound.
        """
        length, sign = (self.termination - self.origin) % self.nodes / self.nodes, np.sign(self.surplus)
        price: Floats = 4 / 3 - length + (sign[self.origin] - sign[self.termination]) / 4
        return price.clip(0)

    def new_paths(self) -> Paths:
        return Laps(self.graph)

    def stated(self, price: Int64s) -> Int64s:
        return np.minimum(price, self.dearest)

    def certificate(self, price: Int32s) -> Certificate:
        return ChainsCertificate(scale=self.scale, arc_prices=self._arc_prices(self.scale - price))
