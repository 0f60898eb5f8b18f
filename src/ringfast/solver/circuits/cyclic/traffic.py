"""Traffic that depends only on the distance round the ring."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ringfast._support.arrays import Int32s, Int64s
from ringfast.model.circuits import BLSR_ADMS, Protection
from ringfast.model.problem import Problem

MOST_SITES = 2000  # the search keeps a table of their pairs
MOST_SIZES = 16


@dataclass(frozen=True)
class Traffic:
    """Only nodes with traffic are sites here, and ``arcs`` run between their numbers."""

    nodes: Int32s
    arcs: Int32s
    sizes: Int32s
    size_list: Int32s  # largest first
    copies: Int64s  # by place in that list, and distance
    capacity: int
    most_sites: int  # on a wavelength
    all_round: bool
    directed: bool

    @classmethod
    def of(cls, problem: Problem) -> Traffic | None:
        """None unless all circuits have one protection, and each site has the same ones."""
        capacity, sizes, protection = problem.circuits()
        degree = np.bincount(problem.arcs.ravel())
        nodes = np.flatnonzero(degree).astype(np.int32)
        if not 2 < len(nodes) <= MOST_SITES or np.ptp(degree[nodes]) or np.ptp(protection):
            return None
        all_round, blsr = bool(protection[0] == Protection.UPSR), bool(protection[0] == Protection.BLSR)
        arcs, size_list = np.searchsorted(nodes, problem.arcs).astype(np.int32), np.unique(sizes)[::-1]
        directed = not (all_round or problem.free)
        if len(size_list) > MOST_SIZES:
            return None
        rows = [_by_distance(len(nodes), arcs[sizes == size], directed) for size in size_list]
        if any(row is None for row in rows):
            return None
        useful = 2 * (capacity // int(size_list[-1])) if all_round else MOST_SITES
        room = (capacity // 2, BLSR_ADMS) if blsr else (capacity, useful)
        return cls(nodes, arcs, sizes, size_list, np.array(rows), *room, all_round, directed)

    @property
    def any_order(self) -> bool:
        """Whether the sites could be in any order: all-to-all traffic that takes the whole ring."""
        return self.all_round and not np.ptp(self.copies[:, 1:], axis=1).any()

    @property
    def fewest_adms(self) -> int:
        """No unsplit plan has fewer. It only ends the search, so it need not be close."""
        slots, sites = self.size_list @ self.copies, np.arange(2, len(self.nodes) + 1)
        most = self.capacity * (1 if self.all_round else sites)
        carried = np.minimum(most, slots.max() * sites * (sites - 1) // (1 if self.directed else 2))
        return int((-(-self.sizes.sum(dtype=np.int64) * sites // carried)).min())

    def deal(self, places: Int64s) -> Int32s:
        """Give each circuit one of the rows (origin, termination, size, wavelength). Some may be spare."""
        offered, wanted = self._keys(places[:, :2], places[:, 2]), self._keys(self.arcs, self.sizes)
        by_place, by_circuit = np.argsort(offered, kind="stable"), np.argsort(wanted, kind="stable")
        wanted, taken = wanted[by_circuit], np.empty_like(by_circuit)
        rank = np.arange(len(wanted)) - np.searchsorted(wanted, wanted)
        taken[by_circuit] = by_place[np.searchsorted(offered[by_place], wanted) + rank]
        ends = self.nodes[self.arcs if self.all_round else places[taken, :2]]
        wavelength = np.unique(places[taken, 3], return_inverse=True)[1]
        return np.column_stack([np.arange(len(taken)), ends, wavelength]).astype(np.int32)

    def _keys(self, ends: Int32s | Int64s, sizes: Int32s | Int64s) -> Int64s:
        a, b = ends.T if self.directed else (np.minimum(*ends.T), np.maximum(*ends.T))
        return np.asarray(sizes.astype(np.int64) << 32 | a << 16 | b, np.int64)


def _by_distance(sites: int, arcs: Int32s, directed: bool) -> Int64s | None:
    """The circuits from any site to that so far on, or None if sites differ."""
    ends = arcs if directed else np.vstack([arcs, arcs[:, ::-1]])
    cell = ends[:, 0] * sites + (ends[:, 1] - ends[:, 0]) % sites
    table = np.bincount(cell, minlength=sites * sites).reshape(sites, sites)
    most = table.max(axis=0)
    if sites % 2 == 0:  # shortest routes to the opposite site go either way, so both ways get room
        table[:, sites // 2] += np.roll(table[:, sites // 2], sites // 2)
    return np.asarray(most, np.int64) if (table == table[0]).all() else None
