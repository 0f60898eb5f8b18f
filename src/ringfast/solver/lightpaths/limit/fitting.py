"""A limit on wavelengths: when none can be met, and how to meet it at the fewest extra ADMs."""

import math

import numpy as np

from ringfast.model.counting import link_loads
from ringfast.model.plan import Assignment
from ringfast.solver.engine.budget import Budget, Meter

from .backtracking import colour_exhaustively
from .tours import Tours, laid_out, rethreaded, tours_of
from .untangle import untangle

GROWTH = 1.5  # in the number of wavelengths broken up, from one attempt to the next
STEPS_PER_LIGHTPATH = 100_000  # enough to find the optimum on the rings that brute force can check
MOST_STEPS = 60_000_000  # about a fifth of a second


def fit(
    nodes: int,
    assignment: Assignment,
    limit: int,
    *,
    split: bool,
    seed: int,
    budget: Budget,
    effort: float = 1,
) -> Assignment | None:
    """Rework a plan to use at most ``limit`` wavelengths, keeping its directions, or return None.

    With ``split`` this succeeds whenever the link load is within the limit, even if the budget is spent.
    ``effort`` scales the search for a fit of few ADMs.
    """
    if assignment.wavelengths <= limit:
        return assignment
    tours = tours_of(nodes, assignment.segments)
    if link_loads(nodes, tours.arcs).max() > limit:
        return None

    def improved(start: Tours) -> tuple[Tours, int]:
        meter = Meter(budget, effort * steps_for(len(start.arcs)))
        after, tangles = untangle(nodes, *start, limit, split, assignment.adms, seed, meter)
        return Tours(start.arcs, after), tangles

    if split:
        start, _ = rethreaded(nodes, tours, tours.before_gaps(), limit, budget, effort)
    else:
        start = _loosened(nodes, tours, assignment, limit, budget, effort)
    tours, tangles = improved(start)
    if tangles and not split:
        segments = colour_exhaustively(tours.arcs, limit, min(effort, 1))
        if segments is None:
            return None
        tours, _ = improved(tours_of(nodes, segments))
    return laid_out(nodes, tours)


def improved_within(
    nodes: int, plan: Assignment, limit: int, *, split: bool, enough: int, seed: int, meter: Meter
) -> Assignment:
    """Search on from a plan that fits, for one of as few ADMs as are enough."""
    arcs, after = tours_of(nodes, plan.segments)
    after, tangles = untangle(nodes, arcs, after, limit, split, enough, seed, meter)
    return plan if tangles and not split else laid_out(nodes, Tours(arcs, after))


def steps_for(lightpaths: int) -> int:
    return min(MOST_STEPS, STEPS_PER_LIGHTPATH * lightpaths)


def _loosened(nodes: int, tours: Tours, plan: Assignment, limit: int, budget: Budget, effort: float) -> Tours:
    """Break up ever more wavelengths, until their arcs and the open chains fit the limit untangled.

    Those of short arcs go first: their arcs are the likeliest to fit in the gaps of others.
    """
    lightpath, origin, termination, wavelength = plan.segments.T
    longest = np.zeros(plan.wavelengths, np.int32)
    np.maximum.at(longest, wavelength, (termination - origin) % nodes)
    turn = np.empty(len(tours.arcs), np.int64)
    turn[lightpath] = np.argsort(np.argsort(longest, kind="stable"))[wavelength]

    best, fewest = rethreaded(nodes, tours, tours.before_gaps(), limit, budget, effort)
    broken = plan.wavelengths - limit
    while fewest and broken < GROWTH * plan.wavelengths and not budget.spent():
        tried, tangles = rethreaded(
            nodes, tours, tours.before_gaps() | (turn < broken), limit, budget, effort
        )
        if tangles < fewest:
            best, fewest = tried, tangles
        broken = math.ceil(GROWTH * broken)
    return best
