"""Plans as sets of valid chains, before the chains are given wavelengths."""

from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Int32s, Int64s
from ringfast.model.counting import count_adms
from ringfast.model.plan import Assignment
from ringfast.solver.engine.budget import Meter
from ringfast.solver.lightpaths.trails.colouring import colour_arcs
from ringfast.solver.lightpaths.trails.segments import clockwise_order

from .matching import match_chains


class Chains(NamedTuple):
    """Segments whose last column names a chain. Within a valid chain, the ring itself gives their order."""

    segments: Int32s
    ends: Int32s  # (origin, termination) of each chain; a closed chain has the same node twice

    def open(self) -> Int64s:
        return np.flatnonzero(self.ends[:, 0] != self.ends[:, 1])


def chains_of(nodes: int, segments: Int32s) -> Chains:
    """The longest chains that lie on the wavelengths of a plan."""
    order, following = clockwise_order(nodes, segments)
    origin, termination = segments[order, 1:3].T
    goes_on = termination == segments[following, 1]
    turns_round = origin >= segments[following, 1]  # the last segment of each wavelength
    runs_end = ~goes_on | turns_round
    runs_start = np.roll(runs_end, 1)
    run = np.cumsum(runs_start) - 1
    rows = segments.copy()
    rows[order, 3] = run
    runs = Chains(rows, np.column_stack([origin[runs_start], termination[runs_end]]))
    # A chain over node 0 has been read as two runs, the last and the first of its wavelength.
    last, first = run[goes_on & turns_round], rows[following[goes_on & turns_round], 3]
    return joined(runs, last[last != first], first[last != first].astype(np.int64))


def joined(chains: Chains, earlier: Int64s, later: Int64s) -> Chains:
    """Append each later chain to the earlier one, which ends at its origin."""
    ends = chains.ends.copy()
    ends[earlier, 1] = ends[later, 1]
    kept = np.ones(len(ends), bool)
    kept[later] = False
    name = np.cumsum(kept) - 1
    name[later] = name[earlier]
    segments = chains.segments.copy()
    segments[:, 3] = name[segments[:, 3]]
    return Chains(segments, ends[kept])


def paired(chains: Chains, among: Int64s, mate: Int32s) -> Chains:
    """Join the pairs that match_chains found among these chains."""
    ends = chains.ends[among]
    leads = (mate >= 0) & (ends[:, 1] == ends[mate, 0])
    leads &= ~leads[mate] | (np.arange(len(mate)) < mate)  # in a closed pair, either could
    return joined(chains, among[leads], among[mate[leads]])


def merged(nodes: int, chains: Chains, meter: Meter) -> Chains:
    """Join open chains by one maximum matching after another, until no two meet and fit."""
    while not meter.stopped:
        open_ = chains.open()
        mate, shared_adms = match_chains(nodes, chains.ends[open_], meter)
        if not shared_adms:
            break
        chains = paired(chains, open_, mate)
    return chains


def coloured(nodes: int, chains: Chains) -> Assignment:
    """Give each closed chain a wavelength, and let open ones share where they do not overlap."""
    open_ = chains.open()
    colours, used, _ = colour_arcs(nodes, chains.ends[open_])
    wavelength = np.cumsum(chains.ends[:, 0] == chains.ends[:, 1]) + (used - 1)
    wavelength[open_] = colours
    segments = chains.segments.copy()
    segments[:, 3] = wavelength[segments[:, 3]]
    return Assignment(segments, count_adms(nodes, segments), used + len(chains.ends) - len(open_))
