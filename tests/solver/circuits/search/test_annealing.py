"""The search on its own, with no model to make up for it."""

from dataclasses import replace

import numpy as np
import pytest
from rings import Case, judge, optimum, random_case, random_ring

from ringfast import Error, Site, generate, solve
from ringfast.solver.circuits import stages
from ringfast.solver.circuits.exact import proving
from ringfast.solver.circuits.lightpaths import recut

pytestmark = pytest.mark.kernels


@pytest.fixture(autouse=True)
def _alone(monkeypatch):
    monkeypatch.setattr(proving, "MOST_SITES", 0)
    monkeypatch.setattr(stages, "ask_highs", lambda *_: None)


def test_it_finds_the_optimum_of_small_rings():
    for seed in range(1000, 1060):
        case = random_case(seed, nodes=(3, 6), circuits=(2, 6))
        if (best := optimum(case, 11)) < 11:
            assert judge(case, case.solve(threads=1)) == best


@pytest.mark.parametrize("nodes", [9, 70])
def test_every_plan_keeps_every_rule(nodes):
    solved = 0
    for seed in range(25):
        random = np.random.RandomState(seed)
        ring = random_ring(
            random, nodes, 60, random.choice([1, 6, 12]), routing=random.choice(["free", "clockwise"])
        )
        sites = {node: Site(random.randint(4, 14), random.rand() < 0.5) for node in range(0, nodes, 2)}
        case = Case(ring.replace(sites=sites), {"max_adms_per_wavelength": 6, "max_wavelengths": 50})
        try:
            plan = case.solve(time_limit=0.03)
        except Error:
            continue
        assert judge(case, plan) == plan.adms
        solved += 1
    assert solved > 8


def test_a_recut_plan_splits_only_where_it_may():
    for seed in range(30):
        plain = generate("uniform", 12, 60, seed)
        hands_over = np.arange(12) % (2 + seed % 11) == 1
        case = Case(plain.replace(sites={node: Site(None, may) for node, may in enumerate(hands_over)}), {})
        plan = solve(plain, method="paper")
        assert (
            judge(case, replace(plan, segments=recut(12, plan.segments, hands_over)))
            <= plan.adms + 2 * plan.splits
        )
