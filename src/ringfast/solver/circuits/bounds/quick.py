"""The best of the bounds that need no search."""

import numpy as np

from ringfast.model.certificate import DENSITY, Bound
from ringfast.model.circuits import Protection
from ringfast.model.problem import Problem

from .hops import Hops, units
from .nodes import by_node, site_needs
from .spare import spare_bound


def quick_bound(problem: Problem) -> Bound:
    """Of equal bounds, the one with the simplest certificate."""
    sites, least = site_needs(problem := problem.for_bounds())
    bounds = [Bound(int(least.sum()), by_node(problem))]
    if problem.grooming and len(problem.arcs):
        if problem.kept and len(problem.kept.adms):
            bounds.append(spare_bound(problem, sites, least))
        if not problem.split:
            bounds.append(density_bound(problem))
        bounds += [Hops(problem, sites, least, unit).bound() for unit in units(problem)]
    return max(bounds)


def density_bound(problem: Problem) -> Bound:
    """Unsplit upsr traffic, over the most of it that a wavelength can carry for each ADM."""
    capacity, sizes, protection = problem.circuits()
    upsr = protection == Protection.UPSR
    if not upsr.any():
        return Bound(0, DENSITY)
    low, high = np.sort(problem.arcs[upsr], axis=1).astype(np.int64).T
    pairs = np.unique(low * problem.nodes + high, return_inverse=True)[1]
    heaviest = np.sort(np.bincount(pairs, sizes[upsr]).astype(np.int64))[::-1].cumsum()
    total = int(heaviest[-1])
    most = min(total, capacity - capacity % int(np.gcd.reduce(sizes[upsr])))
    bounds = []
    for adms in range(2, max(problem.site_rules().per_wavelength, 2) + 1):
        carried = min(most, int(heaviest[: adms * (adms - 1) // 2][-1]))
        bounds.append(-(-total * adms // carried))
        if carried == most:
            break
    return Bound(min(bounds), DENSITY)
