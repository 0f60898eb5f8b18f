"""A limit on wavelengths: when none can be met, and how to meet it at the fewest extra ADMs."""

import math

import numpy as np

from ringfast._engine.budget import Budget, Meter
from ringfast._lightpaths.presolve.renumbering import Ring
from ringfast._support.counting import link_loads
from ringfast.errors import Infeasible
from ringfast.instance import Instance
from ringfast.plan import Assignment

from .backtracking import colour_exhaustively
from .routing import heaviest_cut
from .tours import Tours, laid_out, rethreaded, tours_of
from .untangle import untangle

GROWTH = 1.5  # in the number of wavelengths broken up, from one attempt to the next
STEPS_PER_LIGHTPATH = 100_000
MOST_STEPS = 60_000_000


def check_limit(instance: Instance, limit: int) -> None:
    """Raise Infeasible if a link, or with free routing a pair of links, must carry too many lightpaths."""
    if len(instance.arcs) <= limit:
        return

    def link(node: int) -> str:
        return f"from {instance.name(node % instance.nodes)} to {instance.name((node + 1) % instance.nodes)}"

    if instance.routing != "free":
        loads = link_loads(instance.nodes, instance.arcs)
        load, fault = int(loads.max()), f"the link {link(int(loads.argmax()))} carries {loads.max()}"
    else:
        ring = Ring.of_used_nodes(instance)
        crossing, first, last = heaviest_cut(ring.nodes, ring.arcs)
        if ring.original is not None:
            first, last = ring.original[[first, last]].tolist()
        load = (crossing + 1) // 2
        fault = f"the links {link(first - 1)} and {link(last)} must together carry {crossing}"
    if load > limit:
        raise Infeasible(f"{fault} lightpaths, so a plan needs {load} wavelengths; the limit is {limit}")


def fit(
    nodes: int, assignment: Assignment, limit: int, *, split: bool, seed: int, budget: Budget
) -> Assignment | None:
    """Rework a plan to use at most ``limit`` wavelengths, keeping its directions, or return None.

    With ``split`` this succeeds whenever the link load is within the limit, even if the budget is spent.
    """
    if assignment.wavelengths <= limit:
        return assignment
    tours = tours_of(nodes, assignment.segments)
    if link_loads(nodes, tours.arcs).max() > limit:
        return None

    def improved(start: Tours) -> tuple[Tours, int]:
        meter = Meter(budget, min(MOST_STEPS, STEPS_PER_LIGHTPATH * len(start.arcs)))
        after, tangles = untangle(nodes, *start, limit, split, assignment.adms, seed, meter)
        return Tours(start.arcs, after), tangles

    if split:
        start, _ = rethreaded(nodes, tours, tours.before_gaps(), limit, budget)
    else:
        start = _loosened(nodes, tours, assignment, limit, budget)
    tours, tangles = improved(start)
    if tangles and not split:
        segments = colour_exhaustively(tours.arcs, limit)
        if segments is None:
            return None
        tours, _ = improved(tours_of(nodes, segments))
    return laid_out(nodes, tours)


def _loosened(nodes: int, tours: Tours, plan: Assignment, limit: int, budget: Budget) -> Tours:
    """Break up ever more wavelengths, until their arcs and the open chains fit the limit untangled.

    Those of short arcs go first: their arcs are the likeliest to fit in the gaps of others.
    """
    lightpath, origin, termination, wavelength = plan.segments.T
    longest = np.zeros(plan.wavelengths, np.int32)
    np.maximum.at(longest, wavelength, (termination - origin) % nodes)
    turn = np.empty(len(tours.arcs), np.int64)
    turn[lightpath] = np.argsort(np.argsort(longest, kind="stable"))[wavelength]

    best, fewest = rethreaded(nodes, tours, tours.before_gaps(), limit, budget)
    broken = plan.wavelengths - limit
    while fewest and broken < GROWTH * plan.wavelengths and not budget.spent():
        tried, tangles = rethreaded(nodes, tours, tours.before_gaps() | (turn < broken), limit, budget)
        if tangles < fewest:
            best, fewest = tried, tangles
        broken = math.ceil(GROWTH * broken)
    return best
