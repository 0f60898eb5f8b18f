"""Lightpaths under rules start from the plain solver's plan, recut where it splits at the wrong site."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Self

import numpy as np

from ringfast._support.arrays import Bools, Int32s
from ringfast.errors import Infeasible
from ringfast.model.certificate import Bound
from ringfast.model.plan import Assignment
from ringfast.model.problem import Problem
from ringfast.solver.engine.run import Run
from ringfast.solver.engine.team import Team
from ringfast.solver.lightpaths.presolve.unused_nodes import without_unused_nodes
from ringfast.solver.lightpaths.solver import LightpathSolver
from ringfast.solver.lightpaths.trails.segments import clockwise_order

TRIED_HUBS = 6  # of one trail
Row = tuple[int, int, int, int]  # a segment


class Plain:
    """A solve of a plain problem aside from a run. With a team of its own, any thread may call ``solve``."""

    def __init__(
        self, run: Run, label: str, problem: Problem, share: float, team: Team | None = None, gap: float = 0
    ) -> None:
        self._ring = without_unused_nodes(problem._replace(costs=None))
        self.run = run.aside(label, self._ring.problem, share)
        if gap:
            self.run.options = replace(self.run.options, gap=gap)
        if team:
            self.run.team = team

    def solve(self) -> Self:
        try:
            LightpathSolver(self.run).solve()
        except Infeasible as error:
            error.certificate = error.certificate and self._ring.restore_certificate(error.certificate)
            raise
        return self

    @property
    def adms(self) -> int | None:
        return self.run.best.adms if self.run.best else None

    def plan(self) -> Assignment | None:
        return self._ring.restore(self.run.best.lay_out()) if self.run.best else None

    def bound(self) -> Bound:
        return self._ring.restore_bound(self.run.bound)

    def pass_bound_to(self, run: Run) -> None:
        """For a run whose problem this one is a relaxation of."""
        run.raise_bound("prices", self.bound())
        run.prove("prices", self.run.proven)


def recut(nodes: int, segments: Int32s, hands_over: Bools) -> Int32s:
    """A trail of several laps can be split at any one node, and at no more cost if it has an ADM there."""
    later = np.diff(segments[:, 0], prepend=-1) == 0
    wrong = np.unique(segments[later & ~hands_over[segments[:, 1]], 0])
    if not len(wrong):
        return segments
    arcs = np.column_stack([segments[~later, 1], segments[~np.roll(later, -1), 2]]).tolist()
    rows: list[Row] = []
    wavelength, some_hub = int(segments[:, 3].max()) + 1, int(hands_over.argmax())
    for trail in _trails(_successors(nodes, segments, later), wrong.tolist()):
        hubs = dict.fromkeys(node for lightpath in trail for node in arcs[lightpath] if hands_over[node])
        cuts = [_cut(nodes, arcs, trail, hub, wavelength) for hub in [*hubs, some_hub][:TRIED_HUBS]]
        rows += (best := min(cuts, key=lambda cut: len({(row[3], end) for row in cut for end in row[1:3]})))
        wavelength = max(row[3] for row in best) + 1
    new = np.array(rows, np.int32)
    every = np.vstack([segments[~np.isin(segments[:, 0], new[:, 0])], new])
    every[:, 3] = np.unique(every[:, 3], return_inverse=True)[1]
    return every[np.argsort(every[:, 0], kind="stable")]


def _successors(nodes: int, segments: Int32s, later: Bools) -> list[int]:
    """The lightpath that goes on from the end of each, or -1. Where a split one does, they swap roles."""
    order, following = clockwise_order(nodes, segments)
    onward = np.empty(len(segments), np.int64)
    onward[order] = np.where(segments[order, 2] == segments[following, 1], following, -1)
    step = onward[~np.roll(later, -1)]
    while (split := (step >= 0) & later[step]).any():
        step[split] = onward[step[split] - 1]
    return list(np.where(step < 0, -1, segments[step, 0]).tolist())


def _trails(successor: list[int], through: list[int]) -> Iterator[list[int]]:
    predecessor, seen = {after: before for before, after in enumerate(successor)}, {-1}
    for lightpath in through:
        if lightpath in seen:
            continue
        first = lightpath
        while first in predecessor and predecessor[first] != lightpath:
            first = predecessor[first]
        trail = []
        while first not in seen:
            seen.add(first)
            trail.append(first)
            first = successor[first]
        yield trail


def _cut(nodes: int, arcs: list[list[int]], trail: list[int], hub: int, first: int) -> list[Row]:
    """Take a new wavelength at each pass of the hub. The last stretch joins the first, if they fit."""
    rows, wavelength = [], first
    for lightpath in trail:
        origin, termination = arcs[lightpath]
        if 0 < (hub - origin) % nodes < (termination - origin) % nodes:
            rows.append((lightpath, origin, hub, wavelength))
            origin, wavelength = hub, wavelength + 1
        rows.append((lightpath, origin, termination, wavelength))
        wavelength += termination == hub
    start, end = rows[0][1], rows[-1][2]
    if (end - hub) % nodes > (start - hub) % nodes:
        return rows
    return [(*row[:3], first) if row[3] == wavelength else row for row in rows]
