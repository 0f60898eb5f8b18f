"""The bounds whose prices take a search, for any number of sites."""

from ringfast.model.certificate import Bound, Tariff
from ringfast.model.problem import Problem
from ringfast.solver.engine.budget import Meter

from .hops import Hops, units
from .nodes import site_needs
from .partners import Partners


def priced_bound(problem: Problem, meter: Meter, tariff: Tariff | None = None) -> Bound | None:
    """The best that is found before the meter stops. It may be under ``quick_bound``.

    None for lightpaths, and where every site hands over, as prices gain next to nothing there.
    """
    if not (problem.grooming and len(problem.arcs)) or problem.site_rules().hand_over.all() or meter.spend(0):
        return None
    if (problem := problem.for_bounds()).split:
        return Hops(problem, *site_needs(problem), units(problem)[0], tariff).hub_bound(meter)
    return Partners(problem, tariff).bound(meter)
