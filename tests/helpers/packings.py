"""The packing problem of any variant, built as a solve would, and its columns by brute force."""

import itertools
from collections import Counter

import numpy as np

from ringfast import Infeasible, InvalidPlan, certified_bound
from ringfast.model.options import Options
from ringfast.model.problem import Problem
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.engine.team import Team
from ringfast.solver.lightpaths.bounds.choice import relaxation_for
from ringfast.solver.lightpaths.bounds.duplex import BONUS
from ringfast.solver.lightpaths.bounds.wavelengths import Wavelengths
from ringfast.solver.lightpaths.packing.prices import Prices
from ringfast.solver.lightpaths.presolve.opposite_arcs import settled_trails
from ringfast.solver.lightpaths.trails.pool import ArcPool

VARIANTS = list(itertools.product(["clockwise", "free"], [True, False]))


def relaxation_of(ring, split, limit=None, gaps_cost=True):
    problem = Problem.of(ring, Options(split=split, max_wavelengths=limit))
    settled = settled_trails(problem, ArcPool(ring.nodes, ring.arcs))
    if not settled.remaining().any():
        return None
    return (
        relaxation_for(problem, settled, np.inf)
        if limit is None
        else Wavelengths(settled, problem, gaps_cost)
    )


def prices_after(relaxation, rounds, threads=1, pass_steps=np.inf):
    prices, team = Prices(relaxation, pass_steps), Team(Budget(), threads)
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


def accepted(ring, certificate, **options):
    """The bound; None if the certificate is refused, and infinity if it proves that there is no plan."""
    try:
        return certified_bound(ring, certificate, **options)
    except InvalidPlan:
        return None
    except Infeasible:
        return np.inf


def core(arcs):
    return Counter(arcs) - Counter(arc[::-1] for arc in arcs)


def table(prices, columns):
    return np.array([np.r_[key, price] for key, price in prices.items()], int).reshape(-1, columns)


def weight(price, stops, free=False):
    return sum(price[tuple(sorted(arc)) if free else arc] for arc in itertools.pairwise(stops))


def columns_by_definition(ring, split, relaxation):
    """Each column's rows, sorted, and its value."""
    n, free = ring.nodes, ring.routing == "free"
    arcs = relaxation.chords if free else np.c_[relaxation.origin, relaxation.termination]
    row = {tuple(arc): k for k, arc in enumerate(arcs.tolist())}
    for stops in simple_trails(n, list(row), free):
        rows = [row[tuple(sorted(arc)) if free else arc] for arc in itertools.pairwise(stops)]
        root, end, cost = stops[0], stops[-1], cost_of(n, stops)
        if split and not free:
            if root == end or (end < root and relaxation.surplus[root] < 0 < relaxation.surplus[end]):
                yield rows + [len(row) + root, len(row) + end] * (root != end), 1
        elif split or cost == (root != end):
            tokens = [
                relaxation.token[v] for v in (root, end) if free and root != end and relaxation.token[v] >= 0
            ]
            for count in range(len(tokens) + 1):
                for taken in itertools.combinations(tokens, count):
                    yield rows + list(taken), len(rows) - cost + BONUS * count
