"""The exchange kernel by itself. In the checked build, each of these moves is also recounted."""

import itertools
from collections import Counter

import numpy as np
import pytest
from oracles import random_arcs

from ringfast import Instance
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.lightpaths.exchange.swaps import Exchange, join_trails
from ringfast.solver.lightpaths.trails.pool import ArcPool, Trails
from ringfast.solver.lightpaths.trails.trail_lists import complete, rebuild

pytestmark = pytest.mark.kernels


def started(n, arcs, split, free, seed=0):
    trails = complete(Trails(ArcPool(n, Instance(n, arcs).arcs)), split)
    return trails, Exchange(n, *join_trails(trails.pool, *trails.arrays(), free), split, free, seed)


def carried(arcs, free):
    return Counter(tuple(sorted(arc) if free else arc) for arc in arcs)


@pytest.mark.parametrize("temperature", [0, 0.5])
@pytest.mark.parametrize(("split", "free"), list(itertools.product([True, False], repeat=2)))
def test_exchange_keeps_every_arc_and_never_ends_worse(split, free, temperature):
    for seed in range(40):
        n, arcs = random_arcs(seed, (3, 20), (1, 80))
        before, exchange = started(n, arcs, split, free, seed)
        exchange.run(Meter(Budget(), 50_000), 0, temperature, lap_weight=0.05 * free)
        origin, termination, first = exchange.pieces()
        rows = np.column_stack([origin, termination])
        assert carried(rows.tolist(), free) == carried(arcs, free)
        after = rebuild(Trails(before.pool), rows, first, np.ones_like(first[1:]))
        assert after.adms <= before.adms
        assert split or not after.splits


@pytest.mark.parametrize(("split", "free"), [(True, False), (False, False), (True, True)])
def test_the_meter_is_charged_for_each_walk_along_a_very_long_trail(split, free):
    n = 20_001
    arcs = [(node, (node + span) % n) for span in (2, n // 2 + 1) for node in range(n)]
    _, exchange = started(n, arcs, split, free)
    exchange.run(one_move := Meter(Budget(), 1), 0)
    assert n / 10 < one_move.steps < 100 * len(arcs)
