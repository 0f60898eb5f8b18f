"""The bound on cost is never above the cheapest plan, and the checker finds just the same."""

import json
from math import inf
from pathlib import Path

import numpy as np
import pytest
from costs import cheapest, priced, random_priced

from ringfast import Instance, Site
from ringfast.model.problem import Problem
from ringfast.solver.circuits.bounds.cost import cost_bound, quick_cost_bound
from ringfast.solver.circuits.bounds.quick import quick_bound
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.verify.bounds import certified_cost

RINGS = json.loads((Path(__file__).parents[3] / "data" / "costs.json").read_text("utf-8"))
OC48, OC192 = (48, 8000, 900), (192, 20000, 2400)


def upsr_ring(nodes, circuits, hubs, lines, **prices):
    circuits = np.array(circuits)
    ring = Instance(
        nodes,
        circuits[:, :2],
        sizes=circuits[:, 2],
        capacity=max(lines)[0],
        protection="upsr",
        routing="free",
        sites={node: Site(hand_over=node in hubs) for node in range(nodes)},
    )
    return priced(Problem.of(ring), lines, **prices)


def sample(ring):
    return upsr_ring(
        ring["nodes"], ring["circuits"], ring["hubs"], [OC48, OC192], cross_connect=ring["cross_connect"]
    )


def checked(problem, steps=None):
    bound = cost_bound(problem, Meter(Budget(), steps), quick_bound(problem))
    assert certified_cost(problem, bound.certificate) == bound
    return bound


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_no_bound_is_above_the_cheapest_plan(first):
    exact = 0
    for seed in range(first, first + 100):
        problem = random_priced(seed, nodes=(3, 6), circuits=(2, 5))
        if (least := cheapest(problem)) < inf:
            quick, bound = quick_cost_bound(problem), checked(problem)
            assert certified_cost(problem, quick.certificate) == quick <= bound <= least, seed
            exact += bound == least
    assert exact > 30
