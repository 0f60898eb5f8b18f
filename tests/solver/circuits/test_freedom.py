"""More freedom, more time or a start never gives a worse plan, and like problems get like plans."""

import numpy as np
import pytest
from rings import metro

from ringfast import InputError, Instance, generate, solve, verify
from ringfast.solver.circuits.stages import Stages

QUICK = {"effort": 0.05, "threads": 1}


@pytest.mark.parametrize("protection", ["none", "upsr"])
@pytest.mark.parametrize(("nodes", "circuits"), [(12, 300), (40, 1000)])
def test_no_time_limit_gives_less_than_the_first_plan_of_a_wide_gap(nodes, circuits, protection):
    ring = metro(nodes, circuits, 96, protection)
    assert solve(ring, time_limit=0).adms <= solve(ring, gap=100).adms


@pytest.mark.parametrize(("nodes", "circuits"), [(6, 40), (14, 200), (30, 60), (30, 600)])
def test_splits_never_cost_an_adm(nodes, circuits):
    for seed in range(3):
        ring = metro(nodes, circuits, 48, "upsr", seed)
        assert solve(ring, **QUICK).adms <= solve(ring, split=False, **QUICK).adms


@pytest.mark.parametrize(("size", "capacity"), [(4, 4), (3, 5)])
@pytest.mark.parametrize("split", [True, False])
def test_circuits_that_fill_a_wavelength_get_the_plan_of_lightpaths(size, capacity, split):
    lightpaths = generate("uniform", 40, 600)
    plain = solve(lightpaths, split=split)
    plan = solve(lightpaths.replace(capacity=capacity, sizes=size), split=split)
    assert (verify(plan).certified_bound, plan.segments.tolist()) == (
        plain.certified_bound,
        plain.segments.tolist(),
    )


def test_a_few_small_circuits_do_not_spoil_the_plan_of_the_full_ones():
    lightpaths = generate("uniform", 60, 1500)
    ring = Instance(60, np.r_[lightpaths.arcs, [(0, 9), (5, 30)]], capacity=4, sizes=[4] * 1500 + [1, 1])
    assert verify(solve(ring, **QUICK)).adms <= 1.01 * solve(lightpaths).adms + 4


def test_all_to_all_traffic_gets_a_block_design():
    plane = generate("all-to-all", 31).replace(capacity=16, protection="upsr")
    plan = solve(plane, split=False)
    assert (verify(plan).adms, plan.certified_bound) == (186, 186)
    assert solve(plane, effort=0.2).adms <= 186


def test_a_kept_solve_spends_little_on_the_fresh_plan(monkeypatch):
    ring, efforts, spell = metro(40, 2020, 192), {}, Stages.spell
    live = solve(ring.replace(arcs=ring.arcs[:2000], sizes=ring.sizes[:2000]), **QUICK)

    def counted(stages):
        efforts[stages.run.label] = stages.effort.steps
        spell(stages)

    monkeypatch.setattr(Stages, "spell", counted)
    plan = solve(ring, keep=live, threads=1)
    assert plan.fresh_adms <= plan.adms
    assert efforts["afresh: "] <= 2e7


@pytest.mark.parametrize("split", [True, False])
def test_a_start_is_never_made_worse(split):
    ring = metro(20, 400, 96)
    good = solve(ring, split=split, effort=0.3, threads=1)
    assert solve(ring, split=split, effort=0.001).adms > good.adms
    for hurry in ({"effort": 0.001}, {"time_limit": 0}):
        assert verify(solve(ring, split=split, start=good, **hurry)).adms <= good.adms


def test_a_start_that_is_not_a_plan_of_this_call_is_refused():
    ring = metro(10, 100, 48)
    plan = solve(ring, **QUICK)
    for other, options, message in (
        (ring, {"split": False}, "start: .* is split"),
        (ring, {"max_wavelengths": plan.wavelengths - 1}, "start: .* over its limit"),
        (ring, {"method": "point-to-point"}, "does not search"),
        (metro(10, 100, 48, seed=2), {}, "start: "),
        (metro(10, 99, 48), {}, "start: the plan is for another instance"),
    ):
        with pytest.raises(InputError, match=message):
            solve(other, start=plan, **options)


def test_effort_changes_the_work_and_still_repeats():
    ring = metro(20, 400, 96)
    short, again, long = (solve(ring, effort=effort, threads=2) for effort in (0.005, 0.005, 0.3))
    assert short == again
    assert long.adms < short.adms
    for wrong in (0, -1, float("nan"), float("inf"), "2", True):
        with pytest.raises(InputError, match="effort must be"):
            solve(ring, effort=wrong)
