"""The search on its own, with no model to make up for it."""

from dataclasses import replace

import numpy as np
import pytest
from rings import Case, judge, optimum, random_case, random_ring

from ringfast import Site, generate, solve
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


def planted(seed, nodes):
    """A ring with the tightest rules that one plan of it keeps, so that there is sure to be a plan."""
    random = np.random.RandomState(seed)
    routing, capacity = random.choice(["free", "clockwise"]), random.choice([1, 6, 12])
    ring = random_ring(random, nodes, 60, capacity, routing=routing)
    hubs = random.rand(nodes) < 0.5
    ring = ring.replace(sites={node: Site(None, hubs[node]) for node in range(nodes)})
    known = solve(ring, max_adms_per_wavelength=6, effort=0.01, seed=seed + 1, threads=1)
    room = np.bincount(known.adm_places[:, 1], minlength=nodes) + 1
    ring = ring.replace(sites={node: Site(room[node], hubs[node]) for node in range(nodes)})
    return Case(ring, {"max_adms_per_wavelength": 6, "max_wavelengths": known.wavelengths + 2}), known.adms


@pytest.mark.parametrize("nodes", [9, 70])
def test_it_finds_a_plan_under_tight_rules_and_keeps_them_all(nodes):
    excess = []
    for seed in range(12):
        case, known = planted(seed, nodes)
        plan = case.solve(effort=0.03, threads=1)
        assert judge(case, plan) == plan.adms
        excess.append(plan.adms / known)
    assert np.mean(excess) < 1.02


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
