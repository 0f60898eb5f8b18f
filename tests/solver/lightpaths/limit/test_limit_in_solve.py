"""max_wavelengths through ``solve``, in every variant."""

import numpy as np
import pytest
from oracles import LIGHTPATH_METHODS, random_arcs

from ringfast import Infeasible, Instance, NoPlanFound, generate, solve, verify
from ringfast.model.counting import link_loads

pytestmark = pytest.mark.kernels


def least_load(n, arcs):
    turns = (np.arange(2 ** len(arcs))[:, None] >> np.arange(len(arcs))) & 1
    return min(link_loads(n, np.where(turn[:, None], np.flip(arcs, 1), arcs)).max() for turn in turns)


@pytest.mark.parametrize("method", LIGHTPATH_METHODS)
def test_with_splits_the_link_load_is_enough_and_one_less_is_not(method):
    for seed in range(15):
        ring = Instance(*random_arcs(seed, (3, 12), (2, 40)))
        load = int(link_loads(ring.nodes, ring.arcs).max())
        plan = solve(ring, method=method, max_wavelengths=load, transform=bool(seed % 2))
        assert verify(plan).adms == sum(phase.adms for phase in plan.phases)
        assert plan.wavelengths == load
        with pytest.raises(Infeasible, match=f"carries {load} lightpaths"):
            solve(ring, method=method, max_wavelengths=load - 1)


def test_free_direction_meets_the_least_load_of_any_routing():
    for seed in range(25):
        n, arcs = random_arcs(seed, (4, 9), (3, 8))
        ring, load = Instance(n, arcs, routing="free"), int(least_load(n, np.array(arcs)))
        assert verify(solve(ring, max_wavelengths=load)).adms > 0
        with pytest.raises(Infeasible):
            solve(ring, max_wavelengths=load - 1)


def test_free_direction_tries_several_routings_under_a_limit():
    ring = Instance(6, [(2, 0), (2, 1), (1, 0), (3, 4), (2, 5)], routing="free")
    assert verify(solve(ring, max_wavelengths=2)).adms == 7


def test_free_direction_loses_little_to_the_least_load():
    ring = Instance(40, generate("uniform", 40, 1000).arcs, routing="free")
    assert verify(solve(ring, max_wavelengths=278)).adms <= 1.02 * solve(ring).adms


def test_without_splits_a_limit_may_fail_unproven():
    ring = Instance(3, [(0, 2), (2, 1), (1, 0)])
    assert solve(ring, split=False, max_wavelengths=3).adms == 6
    with pytest.raises(NoPlanFound, match="allow splitting"):
        solve(ring, split=False, max_wavelengths=2, method="iterative-matching")


def test_the_tightest_limit_costs_little():
    ring = generate("uniform", 50, 900)
    unlimited = solve(ring)
    assert verify(solve(ring, max_wavelengths=unlimited.link_load)).adms <= 1.02 * unlimited.adms


def test_a_packing_that_leaves_arcs_out_is_tried_again_with_wavelengths_held_back():
    plan = solve(generate("uniform", 160, 7000, seed=3), split=False, max_wavelengths=3707)
    assert verify(plan).adms < 1.005 * plan.certified_bound


@pytest.mark.parametrize("split", [True, False])
def test_a_limit_that_the_default_plan_meets_costs_nothing(split):
    for seed in range(1, 5):
        ring = generate("uniform", 16, 60, seed).replace(routing="free")
        plan = solve(ring, split=split, threads=1)
        assert solve(ring, split=split, threads=1, max_wavelengths=plan.wavelengths).adms == plan.adms
