"""The bound on cost: the least, over where a plan starts to hand over, of that and what its ADMs cost."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ringfast.model.certificate import (
    ANY_HUBS,
    NO_NEW_HUB,
    Bound,
    Certificate,
    CostCertificate,
    SiteSetsCertificate,
    Tariff,
)
from ringfast.model.problem import Problem
from ringfast.solver.engine.budget import Meter

from .hops import Hops, units
from .lines import Lines
from .nodes import site_needs
from .priced import priced_bound
from .quick import quick_bound
from .site_sets import MOST_SITES, SiteSets, sites_of

COST_STEPS = 1e8  # for the meter of a default call: about half a second
STEPS_PER_CIRCUIT, STEPS_PER_CASE = 200, 300_000  # of setting a bound up
WIDEST_PRICES = 1000  # the ratio of two lines' prices that the linear program can take


def quick_cost_bound(problem: Problem) -> Bound:
    """The best bound on ``problem.costs`` that needs no search."""
    return _Cases(problem.for_bounds()).bound()


def cost_bound(problem: Problem, meter: Meter, adm_bound: Bound, unsplit_bound: Bound | None = None) -> Bound:
    """The best that is found before the meter stops, given certified bounds on ADMs, as it is and unsplit."""
    cases = _Cases(problem.for_bounds())
    cases.offer(ANY_HUBS, adm_bound)
    if unsplit_bound is not None and NO_NEW_HUB in cases.opening and not cases.free.any():
        cases.offer(NO_NEW_HUB, unsplit_bound)
    untried = {hub: [_by_prices, _by_site_sets] for hub in (ANY_HUBS, *cases.opening)}
    if not cases.tariff and adm_bound.certificate.kind == SiteSetsCertificate.kind:
        untried[ANY_HUBS].clear()
    while len(problem.arcs) and not meter.spend(STEPS_PER_CASE + STEPS_PER_CIRCUIT * len(problem.arcs)):
        hub = min(cases.opening, key=cases.least)  # only the cheapest case counts
        if not untried[hub]:
            break
        if hub >= 0 and ANY_HUBS in cases.opening and untried[hub][0] in untried[ANY_HUBS]:
            hub = ANY_HUBS  # which serves every case
        for bound in untried[hub].pop(0)(cases.problem_of(hub), meter, cases.tariff):
            if bound is not None:
                cases.offer(hub, bound, by_line=bool(cases.tariff))
    return cases.bound()


def _by_prices(problem: Problem, meter: Meter, tariff: Tariff | None) -> Iterator[Bound | None]:
    if not tariff:
        yield quick_bound(problem)
    elif problem.grooming:
        for unit in units(problem):
            yield Hops(problem, *site_needs(problem), unit, tariff).bound_by_line(meter)
    yield priced_bound(problem, meter, tariff)


def _by_site_sets(problem: Problem, meter: Meter, tariff: Tariff | None) -> Iterator[Bound | None]:
    if len(sites_of(problem)) <= MOST_SITES and not (tariff and tariff[0][1] * WIDEST_PRICES < tariff[-1][1]):
        program = SiteSets(problem, tariff)
        program.solve(meter, problem.most_adms + 1)
        yield program.bound(0, meter.unlimited())


class _Part(NamedTuple):
    cost: int
    by_line: bool = False
    certificate: Certificate | None = None


class _Cases:
    """A plan starts to hand over at no node, at one, or at more. Each case has the best part found for it."""

    def __init__(self, problem: Problem) -> None:
        assert problem.costs
        self.problem, self.lines, self.fixed = problem, Lines(problem), int(problem.costs.fixed)
        # With one line it is better to count ADMs, which leaves the optics to be counted apart.
        self.tariff = self.lines.tariff if len(self.lines.tariff) > 1 else None
        hubs, splits = problem.site_rules().hand_over, problem.costs.hand_over[self.lines.new]
        split = int(splits.min()) if len(splits) else 0
        self.free = hubs & (problem.costs.cross_connect == 0) & (split == 0)
        if problem.kept:
            circuit, origin = problem.kept.segments[:, :2].T
            self.free[origin[np.diff(circuit, prepend=-1) == 0]] = True
        paid = np.flatnonzero(hubs & ~self.free)
        prices = [price + split for price in problem.costs.cross_connect[paid].tolist()]
        self.opening: dict[int, int] = dict(zip(paid.tolist(), prices, strict=True))  # each case's price
        if len(paid) != 1:
            self.opening[ANY_HUBS] = sum(sorted(prices)[:2])
        self.parts = {ANY_HUBS: _Part(self.lines.by_node)}
        self.offer(ANY_HUBS, quick_bound(problem))
        if len(paid):
            self.opening[NO_NEW_HUB] = 0
            self.offer(NO_NEW_HUB, quick_bound(self.problem_of(NO_NEW_HUB)))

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
        """Only the parts that the bound needs are kept."""
        least, anywhere = min(map(self.least, self.opening)), self.parts[ANY_HUBS].cost
        used = [
            (hub, part.by_line, part.certificate)
            for hub, part in self.parts.items()
            if part.certificate and (hub == ANY_HUBS or self.opening[hub] + anywhere < least)
        ]
        scopes = np.array([row[:2] for row in used], np.int64).reshape(-1, 2)
        certificate = CostCertificate(scopes=scopes, parts=tuple(row[2] for row in used))
        return Bound(self.fixed + least, certificate)
