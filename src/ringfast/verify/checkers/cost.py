"""The bound on cost: the least, over where a plan starts to hand over, of that and what its ADMs cost."""

from contextlib import suppress
from math import gcd
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import Infeasible, InvalidPlan
from ringfast.model.certificate import ANY_HUBS, NO_NEW_HUB, Certificate, CostCertificate
from ringfast.model.problem import Kept, Problem

from .checker import Checker
from .nodes import covered, used_nodes


class _Prices:
    """What the ADMs and optics that a plan adds must cost."""

    def __init__(self, problem: Problem) -> None:
        assert problem.costs
        self.problem, self.costs = problem, problem.costs
        self.kept = problem.kept or Kept(np.empty((0, 4), np.int32), np.empty((0, 2), np.int32))
        self.new = np.bincount(self.kept.segments[:, 0], minlength=len(problem.arcs)) == 0
        self.capacity = self.costs.capacity.clip(max=problem.circuits().capacity)
        self.installed = self.costs.kept_lines[np.unique(self.kept.adms[:, 0], return_inverse=True)[1]]
        usable = np.union1d(np.flatnonzero(self.costs.offered), self.installed)
        self.lines = np.c_[self.capacity, self.costs.adm, self.costs.optic][usable].tolist()
        self.sides = 2 if problem.circuits().protection[self.new].all() else 1  # lit, of any new ADM
        prices = {(slots, adm + self.sides * optic) for slots, adm, optic in self.lines}
        self.tariff = tuple(
            sorted(a for a in prices if not any(b != a and b[0] >= a[0] and b[1] <= a[1] for b in prices))
        )
        self.nodes, self.least = used_nodes(problem)
        lit = self.costs.optics.reshape(-1, 2).sum(axis=1, dtype=np.int64)
        self.optics = sum(self._cover([(slots, 1, optic) for slots, _, optic in self.lines], lit))

    def _cover(self, parts: list[tuple[int, int, int]], installed_sides: Any) -> NDArray[Any]:
        """For each node, the cheapest (capacity, sides, price) that end what its installed sides cannot."""
        ends, at = (np.searchsorted(self.nodes, each) for each in (self.problem.arcs, self.kept.adms[:, 1]))
        installed = at, self.capacity[self.installed], installed_sides
        return covered(self.problem.circuits(), ends, len(self.nodes), parts, installed)

    def by_node(self) -> int:
        parts = [(slots, k, adm + k * optic) for slots, adm, optic in self.lines for k in {self.sides, 2}]
        added = self.least - np.bincount(self.kept.adms[:, 1], minlength=self.problem.nodes)[self.nodes]
        return int(sum(np.maximum(self._cover(parts, 2), added.astype(object) * self.tariff[0][1])))

    def counted(self, checker: Checker, problem: Problem, part: Certificate) -> int:
        adms = problem.most_adms + 1  # as many as prove that there is no such plan
        with suppress(Infeasible):
            adms = min(adms, checker.check(problem, part))
        added = max(adms - len(self.installed), 0)
        return int(max(added * self.tariff[0][1], added * min(adm for _, adm, _ in self.lines) + self.optics))

    def priced(self, checker: Checker, problem: Problem, part: Certificate) -> int:
        step = gcd(*(price for _, price in self.tariff))
        if not step:
            raise InvalidPlan("the certificate prices ADMs by their lines, but they cost nothing")
        total = -(-checker.check(problem, part, self.tariff) // step) * step
        for held in self.capacity[self.installed].tolist():
            total -= next(price for slots, price in self.tariff if slots >= held)
        return total


def bound(problem: Problem, certificate: CostCertificate, checkers: list[Checker]) -> int:
    prices, scopes = _Prices(problem), certificate.scopes
    if (
        scopes.dtype.kind != "i"
        or scopes.shape != (len(checkers), 2)
        or not np.isin(scopes[:, 1], (0, 1)).all()
    ):
        raise InvalidPlan("the certificate needs a scope for each of its parts: a node, and then 0 or 1")
    costs, segments, rules = prices.costs, prices.kept.segments, problem.site_rules()
    split = int(costs.hand_over[prices.new].min()) if prices.new.any() else 0
    in_use = np.zeros(problem.nodes, bool)
    in_use[segments[1:, 1][segments[1:, 0] == segments[:-1, 0]]] = True
    paid = rules.hand_over & ~in_use & ((costs.cross_connect > 0) | (split > 0))
    opening = {hub: int(costs.cross_connect[hub]) + split for hub in np.flatnonzero(paid).tolist()}

    proved = {ANY_HUBS: prices.by_node()}
    for (hub, by_line), part, checker in zip(scopes.tolist(), certificate.parts, checkers, strict=True):
        if hub not in (ANY_HUBS, NO_NEW_HUB) and hub not in opening:
            raise InvalidPlan(
                f"the certificate has a part for node {hub}, where no hand-over is to be paid for"
            )
        hubs = in_use | (rules.hand_over & ~paid) | (np.arange(problem.nodes) == hub)
        case = problem._replace(split=bool(hubs.any()), sites=rules._replace(hand_over=hubs))
        cost = (prices.priced if by_line else prices.counted)(
            checker, problem if hub == ANY_HUBS else case, part
        )
        proved[hub] = max(proved.get(hub, 0), cost)

    cases = [
        price + max(proved[ANY_HUBS], proved.get(hub, 0))
        for hub, price in (opening | {NO_NEW_HUB: 0}).items()
    ]
    if len(opening) > 1:
        cases.append(sum(sorted(opening.values())[:2]) + proved[ANY_HUBS])
    return int(costs.fixed) + min(cases)
