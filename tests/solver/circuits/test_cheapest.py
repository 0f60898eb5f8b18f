"""The search for the least cost, against the definition of cost alone."""

import json
from math import inf
from pathlib import Path

import numpy as np
import pytest
from costs import cheapest, cost_of, priced, random_priced, routes_of
from rings import metro, run_on

from ringfast import Instance, Site, generate, solve
from ringfast.model.problem import Problem
from ringfast.verify.bounds import certified_cost

pytestmark = pytest.mark.kernels

RINGS = json.loads((Path(__file__).parents[2] / "data" / "costs.json").read_text("utf-8"))
OC48, OC192 = (48, 8000, 900), (192, 20000, 2400)


def recounted(problem, plan):
    capacities = problem.costs.capacity.tolist()
    lines = None
    if plan.capacities is not None:
        lines = dict(zip(plan.segments[:, 3].tolist(), map(capacities.index, plan.capacities), strict=True))
    return cost_of(problem, routes_of(plan.segments), lines)


def has_distinct_lines(problem):
    return len(set(problem.costs.capacity)) == len(problem.costs.capacity)


def test_it_finds_the_optimum_of_tiny_rings_under_every_rule():
    solved = 0
    for problem in (random_priced(seed, nodes=(3, 6), circuits=(2, 5)) for seed in range(120)):
        if has_distinct_lines(problem) and (best := cheapest(problem)) < inf:
            run = run_on(problem)
            assert recounted(problem, run.best.lay_out()) == run.cost == best
            assert certified_cost(problem, run.cost_bound.certificate) == run.cost_bound <= best
            solved += 1
    assert solved > 50


def test_the_cost_that_the_search_keeps_is_the_true_one():
    solved = 0
    for problem in (random_priced(seed, nodes=(6, 12), circuits=(15, 40)) for seed in range(60)):
        if has_distinct_lines(problem):
            roomy = problem._replace(sites=problem.site_rules()._replace(room=np.full(problem.nodes, 999)))
            run = run_on(problem := roomy.unlimited(), effort=0.02)
            assert recounted(problem, run.best.lay_out()) == run.cost >= run.cost_bound
            solved += 1
    assert solved > 12


@pytest.mark.parametrize(("cross_connect", "cost", "splits"), [(40_000, 58_100, 0), (3000, 51_300, 1)])
def test_a_cross_connect_is_bought_only_if_it_pays(cross_connect, cost, splits):
    arcs, spoke = [("H", "A")] * 3 + [("H", "B")] * 3 + [("A", "B")], Site(hand_over=False)
    ring = Instance(
        [*"HAB"],
        arcs,
        capacity=48,
        sizes=12,
        protection="upsr",
        routing="free",
        sites={"A": spoke, "B": spoke},
    )
    run = run_on(priced(Problem.of(ring), [OC48], cross_connect, fixed=14 * 650))
    assert (run.cost, run.cost_bound, len(run.best.lay_out().segments) - 7) == (cost, cost, splits)
    assert (run.fewest.adms, run.fewest.cost) == (4, 48_300 + cross_connect)


@pytest.mark.parametrize("sample", [RINGS[0], RINGS[-1]], ids=["proven", "mixed"])
def test_it_is_no_dearer_than_an_integer_solver(sample):
    circuits, sites = np.array(sample["circuits"]), range(sample["nodes"])
    ring = Instance(
        sample["nodes"],
        circuits[:, :2],
        sizes=circuits[:, 2],
        capacity=192,
        protection="upsr",
        routing="free",
        sites={node: Site(hand_over=node in sample["hubs"]) for node in sites},
    )
    assert run_on(priced(Problem.of(ring), [OC48, OC192], sample["cross_connect"])).cost <= sample["cost"]


@pytest.mark.parametrize("protection", ["none", "upsr"])
def test_it_is_never_dearer_than_the_fewest_adms_on_any_one_line(protection):
    ring, options = metro(9, 60, 192, protection), {"effort": 0.03, "threads": 1, "seed": 4}
    problem = priced(Problem.of(ring), [OC48, OC192], 5000)
    cost = run_on(problem, **options).cost
    for capacity in (48, 192):
        for split in (True, False):
            segments = solve(ring.replace(capacity=capacity), split=split, **options).segments
            lines = dict.fromkeys(segments[:, 3].tolist(), int(capacity == 192))
            assert cost <= cost_of(problem, routes_of(segments), lines)


def test_lightpaths_split_at_few_sites_when_cross_connects_are_dear():
    ring = generate("hub", 40, 1500)
    problem = priced(Problem.of(ring), [(1, 10, 0)], 25)
    by_hand = [cost_of(problem, routes_of(solve(ring, split=split).segments)) for split in (True, False)]
    run = run_on(problem)
    assert recounted(problem, run.best.lay_out()) == run.cost < min(by_hand)
