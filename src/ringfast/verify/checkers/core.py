"""The distinct arcs of a problem, and the *core* that is left of them after opposite arcs cancel."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import InvalidPlan
from ringfast.model.problem import Problem, Rule

from .checker import look_up

# The problems for which docs/proofs.md shows that some optimal plan pairs off all opposite arcs.
CANCELLING_HOLDS = (
    Rule.FIXED_DIRECTIONS,
    Rule.FIXED_DIRECTIONS | Rule.NO_SPLITS,
    Rule.FIXED_DIRECTIONS | Rule.NO_SPLITS | Rule.WAVELENGTH_LIMIT,
)


class Arcs(NamedTuple):
    """Distinct arcs, sorted, on their own ends renumbered: node k stands for ``nodes[k]``."""

    nodes: NDArray[Any]
    origin: NDArray[Any]
    termination: NDArray[Any]
    copies: NDArray[Any]

    def ends(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """Each arc's origin and termination, as the problem numbers them."""
        return self.nodes[self.origin], self.nodes[self.termination]

    def first(self) -> NDArray[Any]:
        """The arcs out of node v are first[v]:first[v + 1]."""
        return np.searchsorted(self.origin, np.arange(len(self.nodes) + 1))

    def surplus(self) -> NDArray[np.int64]:
        size = len(self.nodes)
        arrivals, departures = (
            np.bincount(end, self.copies, size) for end in (self.termination, self.origin)
        )
        return (arrivals - departures).astype(np.int64)

    def blue(self) -> int:
        return int(self.copies[self.termination < self.origin].sum())


def distinct(nodes: int, arcs: NDArray[Any]) -> Arcs:
    return _renumbered(nodes, *_counted(nodes, arcs))


def core_of(problem: Problem) -> Arcs:
    if problem.rules not in CANCELLING_HOLDS:
        raise InvalidPlan("opposite arcs are not known to cancel under this problem's rules")
    size = problem.nodes
    keys, copies = _counted(size, problem.arcs)
    copies = copies - look_up(keys, copies, keys % size * size + keys // size)
    return _renumbered(size, keys[copies > 0], copies[copies > 0])


def _counted(nodes: int, arcs: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    return np.unique(arcs[:, 0].astype(np.int64) * nodes + arcs[:, 1], return_counts=True)


def _renumbered(nodes: int, keys: NDArray[Any], copies: NDArray[Any]) -> Arcs:
    origin, termination = np.divmod(keys, nodes)
    used = np.zeros(nodes, bool)
    used[origin] = used[termination] = True
    number = np.cumsum(used) - 1
    return Arcs(np.flatnonzero(used), number[origin], number[termination], copies)
