"""What the packing problems of all variants share: their first rows are the edges of a graph."""

import copy
from abc import abstractmethod
from typing import Self

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.solver.engine.team import Team
from ringfast.solver.lightpaths.packing.columns import Columns
from ringfast.solver.lightpaths.packing.relaxation import Relaxation
from ringfast.solver.lightpaths.trails.pool import Trails
from ringfast.solver.lightpaths.trails.trail_lists import TrailList

from .graph import Graph

PATH_PARTS = 4  # each begins with a search of the whole graph, so there are few


class OnGraph(Relaxation):
    graph: Graph
    edges: int

    @abstractmethod
    def completed(self, packed: TrailList) -> Trails:
        """A plan with these trails, whose steps are rows."""

    def trails(self, columns: Columns, packing: Int32s) -> Trails:
        return self.completed(TrailList(*columns.packed_rows(packing, self.edges)))

    def set_prices(self, price: Int32s, team: Team) -> None:
        self.graph.set_prices(price, team)

    def for_a_dive(self) -> Self:
        """A copy whose capacities may be used up, and that has prices of its own."""
        other = copy.copy(self)
        other.graph, other.capacity = self.graph.copy(), self.capacity.copy()
        return other

    def adapt(self, settled: bool) -> None:
        """Learn from a pass of a dive, which is not settled if its search got lost."""

    def drop_full_rows(self) -> None:
        """Seek no more columns through the rows that have no capacity left."""
        self.graph.keep(self.capacity)


def path_and_cycle_cuts(nodes: int, parts: int) -> Int32s:
    """A cycle's search keeps above its root, so the low roots are dealt out in smaller lots."""
    if parts == 1:
        return np.array([0, 2 * nodes], np.int32)
    paths = np.linspace(0, 1, min(parts // 2, PATH_PARTS) + 1)
    cycles = 2 - np.linspace(1, 0, parts - len(paths) + 2) ** 0.5
    return np.unique((np.concatenate([paths, cycles]) * nodes).astype(np.int32))
