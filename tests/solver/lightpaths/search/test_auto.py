"""The "auto" and "exact" methods, in all four variants, against brute force and the compact model."""

import itertools
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from oracles import optimum, random_arcs

from benchmarks.compact_model import solve_compact
from benchmarks.traffic import instance
from ringfast import Infeasible, Instance, generate, lower_bound, solve, verify
from ringfast.solver.lightpaths.limit import fitting
from ringfast.solver.lightpaths.search import effort
from ringfast.solver.lightpaths.search.diving import Diver

VARIANTS = [
    pytest.param(split, routing, id=f"{routing}-{'split' if split else 'unsplit'}")
    for split in (True, False)
    for routing in ("clockwise", "free")
]


@pytest.mark.kernels
@pytest.mark.parametrize(("split", "routing"), VARIANTS)
@pytest.mark.parametrize("method", ["auto", "exact"])
def test_small_rings_are_solved_to_the_brute_force_optimum(method, split, routing):
    for seed in range(60):
        n, arcs = random_arcs(seed + 1000 * (method == "exact"), (3, 8), (1, 8))
        ring = Instance(n, arcs, routing=routing)
        plan = solve(ring, method=method, split=split, seed=seed, threads=1 + seed % 2)
        assert verify(plan).adms == optimum(n, arcs, split, routing == "free")
        assert (plan.optimal, plan.stopped) == (True, "optimal")
        assert lower_bound(ring, split=split) <= plan.adms == sum(phase.adms for phase in plan.phases)


@pytest.mark.kernels
@pytest.mark.parametrize(("split", "routing"), VARIANTS)
def test_bound_and_plan_enclose_the_compact_models_optimum(split, routing):
    for seed in range(12):
        n, arcs = random_arcs(
            seed, (6, 8) if routing == "free" else (8, 12), (15, 25 if routing == "free" else 90)
        )
        best, _ = solve_compact(n, np.array(arcs), split=split, free=routing == "free")
        plan = solve(Instance(n, arcs, routing=routing), method="exact", split=split)
        assert verify(plan).certified_bound <= plan.lower_bound == plan.adms == best


@pytest.mark.kernels
@pytest.mark.parametrize(("split", "routing"), VARIANTS)
def test_larger_plans_verify_and_beat_the_paper(split, routing):
    for seed, family in enumerate(["uniform", "hub", "local", "planted", "shortest"]):
        made = generate(family, 34 + 9 * seed, 150, seed)
        plan = solve(Instance(made.nodes, made.arcs, routing=routing), split=split, seed=seed, effort=0.2)
        verify(plan)
        if split:
            assert plan.adms <= solve(made, method="paper-improved").adms


@pytest.mark.kernels
@pytest.mark.parametrize("split", [True, False])
def test_many_copies_of_few_arcs(split):
    for seed in range(8):
        n, arcs = random_arcs(seed, (5, 10), (8, 25))
        arcs = np.repeat(arcs, np.random.RandomState(seed).randint(1, 3000, len(arcs)), axis=0)
        plan = solve(Instance(n, arcs), split=split)
        assert verify(plan).adms == plan.lower_bound == solve_compact(n, arcs, split=split)[0]


def test_the_papers_scale():
    plan = solve(generate("uniform", 160, 7000, seed=5), threads=2)
    assert verify(plan).certified_bound * 1.0025 >= plan.adms


@pytest.mark.parametrize("spans", [(80, 160), (62, 67)], ids=["long", "one-length"])
def test_traffic_unlike_the_families(spans):
    random = np.random.RandomState(7)
    origin = random.randint(0, 160, 7000)
    plan = solve(Instance(160, np.c_[origin, (origin + random.randint(*spans, 7000)) % 160]), threads=2)
    assert verify(plan).certified_bound * 1.005 >= plan.adms


def test_the_three_node_example_is_a_third_cheaper_with_splits():
    ring = Instance(3, [(0, 2), (2, 1), (1, 0)])
    assert (solve(ring).adms, solve(ring, split=False).adms) == (4, 6)


@pytest.mark.parametrize("split", [True, False])
def test_two_copies_of_a_chord_must_not_cancel(split):
    plan = solve(Instance(4, [(0, 1), (0, 1), (1, 2), (2, 0), (1, 3), (3, 0)], routing="free"), split=split)
    assert verify(plan).adms == plan.lower_bound == 6


@pytest.mark.parametrize("split", [True, False])
@pytest.mark.parametrize("n", [3, 4, 5, 6, 7, 8, 11, 12, 16, 33])
def test_all_to_all_with_free_direction(n, split):
    plan = solve(Instance(n, list(itertools.combinations(range(n), 2)), routing="free"), split=split)
    assert verify(plan).adms == (n * (n - 1) // 2 if n % 2 else n * n // 2)


def test_free_direction_prefers_fewer_wavelengths():
    plan = solve(Instance(12, [(1, 0), (4, 2), (7, 5), (11, 8)], routing="free"))
    assert (plan.adms, plan.wavelengths) == (8, 1)
    arcs = generate("uniform", 30, 600).arcs
    free, shortest = (solve(Instance(30, arcs, routing=routing)) for routing in ("free", "shortest"))
    assert free.adms < shortest.adms
    assert free.wavelengths <= 1.1 * shortest.wavelengths


@pytest.mark.parametrize("split", [True, False])
def test_no_plan_of_as_few_adms_has_fewer_wavelengths(split):
    for seed in range(12):
        ring = Instance(7, generate("uniform", 7, 12, seed).arcs, routing="free")
        plan = solve(ring, split=split)
        with suppress(Infeasible):
            assert (
                solve(ring, split=split, method="exact", max_wavelengths=plan.wavelengths - 1).adms
                > plan.adms
            )


@pytest.mark.parametrize(("split", "bound"), [(True, 477), (False, 490)])
def test_sparse_duplex_traffic_is_within_one_percent(split, bound):
    plan = solve(Instance(160, generate("uniform", 160, 400).arcs, routing="free"), split=split, threads=2)
    assert (verify(plan).certified_bound, plan.certificate.kind) == (bound, "trails")
    assert plan.adms <= 1.01 * bound


def test_a_wide_ring_gets_prices():
    plan = solve(generate("uniform", 2000, 20_000, seed=2), threads=2)
    assert plan.adms <= 1.01 * verify(plan).certified_bound


def test_a_dense_unsplit_ring_gets_prices_of_its_own():
    plan = solve(generate("uniform", 500, 50_000), split=False, threads=2)
    assert plan.certificate.kind == "chains"
    assert plan.adms <= 1.005 * verify(plan).certified_bound


def test_prices_that_run_out_of_effort_do_not_spoil_the_plan():
    """The first release, by exchange alone, has 29530. From the plan of such prices, exchange has 30020."""
    plan = solve(instance("short and long", 2000, 20_000), split=False, threads=2)
    assert plan.adms <= 1.005 * 29530


def test_heated_exchange_closes_a_narrow_gap_before_any_prices():
    states = []
    plan = solve(instance("local", 400, 4000, routing="free"), threads=2, progress=states.append)
    assert plan.optimal
    assert "prices" not in {state.stage for state in states}


def test_a_wide_unsplit_ring_falls_back_on_the_bound_with_splits():
    plan = solve(generate("uniform", 1500, 6000), split=False, effort=0.05)
    assert (verify(plan).adms, plan.splits, plan.certificate.kind) == (plan.adms, 0, "packing")


def test_a_wide_duplex_ring_gets_prices_by_short_searches():
    ring = instance("uniform", 1500, 6000, routing="free")
    plan = solve(ring, effort=0.4, threads=2)
    assert plan.certificate.kind == "trails"
    span = np.ptp(plan.certificate.arc_prices[:, :2], axis=1) / ring.nodes
    assert (
        plan.certificate.arc_prices[:, 2] / plan.certificate.scale <= np.minimum(span, 1 - span) + 0.01
    ).all()
    assert plan.adms <= 1.035 * verify(plan).certified_bound


@pytest.mark.kernels
@pytest.mark.parametrize("split", [True, False])
def test_a_dive_with_fixed_directions_comes_near_the_bound(monkeypatch, split):
    monkeypatch.setattr(effort, "SIZING", replace(effort.SIZING, believed_edges=0))
    for family in ("uniform", "hub"):
        plan = solve(generate(family, 120, 4000), split=split, threads=2)
        assert "diving" in {phase.name for phase in plan.phases}
        assert plan.adms <= 1.006 * verify(plan).certified_bound


def test_a_gap_is_met_by_the_first_stage_that_can():
    ring, ends = generate("uniform", 160, 7000), []
    for gap in (0.02, 0.01):
        states = []
        plan = solve(ring, gap=gap, progress=states.append)
        assert plan.adms <= (1 + gap) * verify(plan).certified_bound
        assert "beliefs" not in {state.stage for state in states}
        ends.append(len(states))
    assert ends[0] < ends[1]


def test_short_chords_get_no_dive_by_prices_that_add_nothing(monkeypatch):
    monkeypatch.setattr(Diver, "afresh", lambda *_: pytest.fail("it dived"))
    plan = solve(instance("local", 400, 1600, routing="free"), threads=1, effort=0.08)
    assert verify(plan).certified_bound < plan.adms


def test_a_phase_that_is_cut_short_says_so(monkeypatch):
    ring = generate("uniform", 300, 3000)
    assert not any("cut short" in phase.name for phase in solve(ring, method="paper-improved").phases)
    monkeypatch.setattr("ringfast.solver.lightpaths.paper.phases.LEAST_STEPS", 0)
    monkeypatch.setattr("ringfast.solver.lightpaths.paper.phases.STEPS_PER_EDGE", 0)
    plan = solve(ring, method="paper-improved")
    assert verify(plan).adms == solve(ring, method="paper").adms
    assert all(f"Phase 4.{k}, cut short" in str(plan) for k in (1, 2, 3))


def test_rounding_spares_beliefs_where_prices_add_nothing_to_the_bound():
    arcs, states = generate("uniform", 240, 1400, 3).arcs, []
    ring = Instance(240, np.vstack([arcs, arcs[:, ::-1]]), routing="shortest")
    assert solve(ring, split=False, threads=1, progress=states.append).optimal
    assert "beliefs" not in {state.stage for state in states}


def test_saving_wavelengths_does_not_colour_exhaustively_at_full_length_in_each_try(monkeypatch):
    efforts = []
    monkeypatch.setattr(fitting, "colour_exhaustively", lambda arcs, limit, effort: efforts.append(effort))
    random = np.random.RandomState(926602)
    origin = random.randint(0, 130, 30)
    arcs = np.c_[origin, (origin + 52 + random.randint(-2, 3, 30)) % 130]
    solve(Instance(130, arcs, routing="free"), split=False, threads=1)
    assert len(efforts) > 10
    assert sum(efforts) < 1
