"""The bound on cost: the least, over where a plan starts to hand over, of that and what its ADMs cost."""

from typing import NamedTuple

import numpy as np

from ringfast.model.certificate import ANY_HUBS, NO_NEW_HUB, Bound, Certificate, CostCertificate
from ringfast.model.problem import Problem
from ringfast.solver.engine.budget import Meter

from .lines import Lines
from .priced import priced_bound
from .quick import quick_bound


def quick_cost_bound(problem: Problem) -> Bound:
    """The best bound on ``problem.costs`` that needs no search."""
    return _Cases(problem).bound()


def cost_bound(problem: Problem, meter: Meter, adm_bound: Bound, unsplit_bound: Bound | None = None) -> Bound:
    """The best that is found before the meter stops, from bounds on the ADMs of this problem, and unsplit."""
    cases = _Cases(problem)
    cases.offer(ANY_HUBS, adm_bound)
    if unsplit_bound is not None and not cases.problem_of(NO_NEW_HUB).split:
        cases.offer(NO_NEW_HUB, unsplit_bound)
    for hub in {ANY_HUBS, NO_NEW_HUB}:
        if found := priced_bound(cases.problem_of(hub), meter):
            cases.offer(hub, found)
    return cases.bound()


class _Part(NamedTuple):
    cost: int
    by_line: bool = False
    certificate: Certificate | None = None


class _Cases:
    """A plan starts to hand over at no node, at one, or at more. Each case has the best part found for it."""

    def __init__(self, problem: Problem) -> None:
        assert problem.costs
        self.problem, self.lines, self.fixed = problem, Lines(problem), int(problem.costs.fixed)
        hubs, splits = problem.site_rules().hand_over, problem.costs.hand_over[self.lines.new]
        split = int(splits.min()) if len(splits) else 0
        self.free = hubs & (problem.costs.cross_connect == 0) & (split == 0)
        if problem.kept:
            circuit, origin = problem.kept.segments[:, :2].T
            self.free[origin[np.diff(circuit, prepend=-1) == 0]] = True
        paid = np.flatnonzero(hubs & ~self.free)
        prices = [price + split for price in problem.costs.cross_connect[paid].tolist()]
        self.opening = {NO_NEW_HUB: 0} | dict(zip(paid.tolist(), prices, strict=True))
        if len(paid) > 1:
            self.opening[ANY_HUBS] = sum(sorted(prices)[:2])
        self.parts = {ANY_HUBS: _Part(self.lines.by_node)}
        for hub in [ANY_HUBS, NO_NEW_HUB][: 1 + bool(prices)]:
            self.offer(hub, quick_bound(self.problem_of(hub)))

    def problem_of(self, hub: int) -> Problem:
        if hub == ANY_HUBS:
            return self.problem
        hubs = self.free | (np.arange(self.problem.nodes) == hub)
        return self.problem._replace(
            split=bool(hubs.any()), sites=self.problem.site_rules()._replace(hand_over=hubs)
        )

    def proved(self, hub: int) -> int:
        return max(self.parts[ANY_HUBS].cost, self.parts.get(hub, _Part(0)).cost)

    def offer(self, hub: int, bound: Bound, by_line: bool = False) -> None:
        if by_line:
            cost = self.lines.of_price(int(bound))
        else:
            cost = self.lines.of_count(min(int(bound), self.problem_of(hub).most_adms + 1))
        if cost > self.proved(hub):
            self.parts[hub] = _Part(cost, by_line, bound.certificate)

    def least(self, hub: int) -> int:
        return self.opening[hub] + self.proved(hub)

    def bound(self) -> Bound:
        used = [(hub, part.by_line, part.certificate) for hub, part in self.parts.items() if part.certificate]
        scopes = np.array([row[:2] for row in used], np.int64).reshape(-1, 2)
        certificate = CostCertificate(scopes=scopes, parts=tuple(row[2] for row in used))
        return Bound(self.fixed + min(map(self.least, self.opening)), certificate)
