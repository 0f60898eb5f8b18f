"""Merging, Combining and Splitting: local changes to any plan that never add an ADM."""

import numpy as np

from ringfast._support.arrays import Int32s, Int64s
from ringfast.model.plan import Assignment
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.lightpaths.trails.segments import fuse, passing_over, split_at

from .chains import Chains, chains_of, coloured, merged

SCRAMBLE = np.uint32(0x9E3779B9)  # 2**32 over the golden ratio: its multiples are spread most evenly


def transform(nodes: int, assignment: Assignment, *, split: bool, budget: Budget) -> Assignment:
    """Apply the transformations until none applies. If that saves nothing, return the plan as it was."""
    if budget.spent():
        return assignment
    meter = Meter(budget)
    chains = merged(nodes, chains_of(nodes, assignment.segments), meter)
    while split and not budget.spent():
        first, second = _meeting_pairs(nodes, chains)
        if not len(first):
            break
        chains = merged(nodes, _close_by_splitting(nodes, chains, first, second), meter)
    result = coloured(nodes, Chains(fuse(chains.segments), chains.ends))
    return result if result.adms < assignment.adms else assignment


def _meeting_pairs(nodes: int, chains: Chains) -> tuple[Int64s, Int64s]:
    """Disjoint pairs of open chains in which the first ends at the origin of the second."""
    open_ = chains.open()
    origin, termination = chains.ends[open_].T
    _, first, second = np.intersect1d(
        _places_in_line(nodes, termination), _places_in_line(nodes, origin), True, return_indices=True
    )
    # A chain may be in two pairs, one at each end. The pair of higher rank gets it; scrambled
    # ranks let a good share of the pairs through in each round, in whatever order they come.
    rank = 1 + np.argsort(np.arange(len(first), dtype=np.uint32) * SCRAMBLE)
    as_first, as_second = np.zeros((2, len(open_)), np.int64)
    as_first[first] = as_second[second] = rank
    chosen = (rank > as_second[first]) & (rank > as_first[second])
    return open_[first[chosen]], open_[second[chosen]]


def _places_in_line(nodes: int, at: Int32s) -> Int64s:
    """A distinct number for each end, the same for the k-th arrival at a node as for the k-th departure."""
    order = np.argsort(at, kind="stable")
    ordered = at[order]
    places = np.empty(len(at), np.int64)
    places[order] = (np.arange(len(at)) - np.searchsorted(ordered, ordered)) * nodes + ordered
    return places


def _close_by_splitting(nodes: int, chains: Chains, first: Int64s, second: Int64s) -> Chains:
    """Cut each second chain at the origin of the first, which it passes over, and close the first."""
    ends = chains.ends.copy()
    ends[first, 1] = ends[second, 0] = ends[first, 0]
    given = (ends[:, 0] - chains.ends[:, 0]) % nodes  # the links that each chain gives up
    chain = chains.segments[:, 3]
    chosen = (given[chain] > 0) & passing_over(chains.segments, ends[chain, 0])
    segments, _ = split_at(chains.segments, chosen, ends[chain[chosen], 0])
    chain, taker = segments[:, 3], np.arange(len(ends))
    taker[second] = first
    moves = (segments[:, 1] - chains.ends[chain, 0]) % nodes < given[chain]
    segments[moves, 3] = taker[chain[moves]]
    return Chains(segments, ends)
