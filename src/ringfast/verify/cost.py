"""Whether a plan costs what it states, by the prices saved with it, and whether its bound on cost holds."""

from collections import Counter
from decimal import Decimal
from itertools import accumulate, pairwise
from math import isclose

import numpy as np

from ringfast.errors import InputError, InvalidPlan
from ringfast.model.equipment import CROSS_CONNECT, OPTIC, REGENERATOR, Equipment, clients, line_part, ports
from ringfast.model.parts import Kind, Part
from ringfast.model.plan import PlanData
from ringfast.model.prices import PriceList, amount
from ringfast.model.pricing import costs_for
from ringfast.model.problem import Problem
from ringfast.model.purchases import installed_for

from .bounds import certified_cost
from .loads import Loads, loads_at_adms
from .segments import NO_ADMS


def check_cost(plan: PlanData) -> None:
    """The segments and lines must be valid."""
    if not (prices := plan.prices):
        if (plan.cost, plan.cost_bound, plan.cost_gap, plan.fewest) != (None,) * 4:
            raise InvalidPlan("the plan states a cost, but has no prices")
        return
    problem = Problem.of(plan.instance, plan.options, plan.in_service)
    parts, bound = _parts_to_buy(plan, problem, prices), _bound(plan, problem, prices)
    cost = prices.total(parts) if bound is None else prices.total(parts) or Decimal(0)
    if plan.cost != amount(cost):
        raise InvalidPlan(f"the plan states a cost of {plan.cost}, but its parts come to {cost}")
    if plan.cost_bound != amount(bound):
        raise InvalidPlan(f"the bound on cost is {plan.cost_bound}, but the certificate proves {bound}")
    gap = None
    if cost is not None and bound is not None:
        if bound > cost:
            raise InvalidPlan(f"the bound on cost of {bound} is above the plan's own {cost}")
        gap = float(cost / bound - 1) if bound else None if cost else 0.0
    if (gap is None) != (plan.cost_gap is None) or not isclose(plan.cost_gap or 0, gap or 0, abs_tol=1e-9):
        raise InvalidPlan(f"the plan states a gap in cost of {plan.cost_gap}, but its figures give {gap}")
    if plan.fewest and (
        (plan.fewest.cost or 0) < (plan.cost_bound or 0) or plan.fewest.adms < plan.lower_bound
    ):
        raise InvalidPlan("the plan of fewest ADMs is said to beat a bound")


def _bound(plan: PlanData, problem: Problem, prices: PriceList) -> Decimal | None:
    if plan.cost_certificate is None:
        if plan.minimised == "cost":
            raise InvalidPlan("the plan is for the least cost, but has no certificate of a bound on it")
        return None
    try:
        costs = costs_for(problem, plan.instance, plan.in_service, prices, plan.reach)
    except InputError as error:
        raise InvalidPlan(f"the prices allow no bound on cost: {error}") from None
    return costs.money(certified_cost(problem._replace(costs=costs), plan.cost_certificate))


def _parts_to_buy(plan: PlanData, problem: Problem, prices: PriceList) -> Counter[Part]:
    """Counted from the loads, beside the record of what is installed. No plan can change the ports."""
    instance, segments, lines = plan.instance, plan.segments, plan.wavelength_lines
    there, installed = (
        installed_for(instance, plan.in_service, plan.reach),
        problem.kept.adms if problem.kept else NO_ADMS,
    )
    loads = loads_at_adms(instance.nodes, problem.circuits(), segments, installed)
    protected = np.isin(loads.wavelength, segments[instance.protection_codes[segments[:, 0]] > 0, 3])
    places, line = loads.wavelength << 32 | loads.node, lines.codes(loads.wavelength)
    optics = np.c_[loads.east > 0, loads.west > 0] | protected[:, None]
    optics = optics * lines.fibre_pairs(loads.wavelength)[:, None]
    node, wavelength, _, side, quantity = there.of_kind(OPTIC).T
    optics[np.searchsorted(places, wavelength << 32 | node), side] -= quantity
    at_adms = {
        Kind.ADM: ~np.isin(places, installed[:, 0].astype(np.int64) << 32 | installed[:, 1]),
        Kind.OPTIC: optics.clip(0).sum(axis=1),
        Kind.REGENERATOR: _regenerators(plan, loads, protected | (loads.east > 0), there),
    }
    parts = Counter((ports(instance) - there).totals(lines))
    for kind, counts in at_adms.items():
        for code, name in enumerate(lines.names):
            parts[line_part(kind, name)] += int(counts[line == code].sum())
    circuit, node = segments[1:][segments[1:, 0] == segments[:-1, 0], :2].T
    parts[Part(Kind.CROSS_CONNECT)] = len(np.setdiff1d(node, there.of_kind(CROSS_CONNECT)[:, 0]))
    if prices.has_hand_overs:
        services, _, codes = clients(instance)
        new = codes[circuit[plan.kept_from[circuit] < 0]]
        parts.update(Part(Kind.HAND_OVER, services[code]) for code in new.tolist())
    return +parts


def _regenerators(plan: PlanData, loads: Loads, lit: np.ndarray, there: Equipment) -> np.ndarray:
    """For each ADM, those to add on the hop east of it: light goes as far as it can before each."""
    added, nodes, km = np.zeros(len(lit), np.int64), plan.instance.nodes, plan.instance.km
    if not (plan.reach and km):
        return added
    at = [0, *accumulate(round(length * 1e6) for length in km * 2)]  # in millimetres, which add up exactly
    reach, installed = round(plan.reach * 1e6), set(map(tuple, there.of_kind(REGENERATOR)[:, :2].tolist()))
    for first, last in pairwise([*np.flatnonzero(np.diff(loads.wavelength, prepend=-1)).tolist(), len(lit)]):
        adms, wavelength = loads.node[first:last].tolist(), int(loads.wavelength[first])
        for adm, (source, end) in enumerate(pairwise([*adms, adms[0] + nodes]), first):
            for node in range(source + 1, end) if lit[adm] else ():
                if (node % nodes, wavelength) in installed:
                    source = node
                elif at[node + 1] - at[source] > reach:
                    source, added[adm] = node, added[adm] + 1
    return added
