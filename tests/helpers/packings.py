"""The packing problem of any variant, built as a solve would, and its columns by brute force."""

import itertools

import numpy as np

from ringfast._engine.budget import Budget, Meter
from ringfast._engine.team import Team
from ringfast._lightpaths.bounds.choice import relaxation_for
from ringfast._lightpaths.bounds.wavelengths import Wavelengths
from ringfast._lightpaths.packing.prices import Prices
from ringfast._lightpaths.presolve.opposite_arcs import settled_trails
from ringfast._lightpaths.trails.pool import ArcPool
from ringfast.problem import Problem

VARIANTS = list(itertools.product(["clockwise", "free"], [True, False]))


def relaxation_of(ring, split, limit=None, gaps_cost=True):
    problem = Problem.of(ring, split, limit)
    settled = settled_trails(problem, ArcPool(ring.nodes, ring.arcs))
    if not settled.remaining().any():
        return None
    return (
        relaxation_for(problem, settled, np.inf)
        if limit is None
        else Wavelengths(settled, problem, gaps_cost)
    )


def prices_after(relaxation, rounds, threads=1, look_steps=np.inf):
    prices, team = Prices(relaxation, look_steps), Team(Budget(), threads)
    prices.improve(lambda: prices.rounds == rounds, team, Meter(Budget()))
    team.dismiss()
    return prices


def simple_trails(n, arcs, free):
    """Every path and cycle that repeats no node, as its stops. A cycle starts at its lowest node."""
    steps = {*map(tuple, arcs), *(tuple(arc[::-1]) for arc in arcs if free)}
    waiting = [list(step) for step in steps]
    while waiting:
        stops = waiting.pop()
        yield stops
        for origin, end in steps:
            closes = end == stops[0] == min(stops) and len(stops) > 2
            if origin == stops[-1] != stops[0] and (closes or end not in stops):
                waiting.append([*stops, end])


def cost_of(n, stops):
    """The ADMs beyond one for each arc."""
    length = sum((end - origin) % n for origin, end in itertools.pairwise(stops))
    return -(-length // n) - (stops[0] == stops[-1])
