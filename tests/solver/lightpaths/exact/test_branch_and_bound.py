"""Each model on its own must find the optimum and prove no more, with the search taken away."""

import itertools
from collections import Counter

import numpy as np
import pytest
from oracles import optimum, optimum_within, random_arcs
from packings import VARIANTS

from benchmarks.compact_model import solve_compact
from ringfast import Infeasible, Instance, generate, solve, verify
from ringfast.solver.engine.branching import STAGE
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.lightpaths.exact import column_tree, proving
from ringfast.solver.lightpaths.packing.columns import Columns
from ringfast.solver.lightpaths.search import stages, within_limit


@pytest.fixture
def ran(monkeypatch):
    """Leave the first plan to branch and bound, and count the calls of each model."""
    calls = Counter()

    def counted(name, function):
        return lambda *arguments: calls.update([name]) or function(*arguments)

    def no_gain(turn):
        turn.meter().spend(10**9)
        return turn.state

    monkeypatch.setattr(stages.Stages, "_descend", lambda _: None)
    monkeypatch.setattr(stages.Stages, "_moves", lambda _: ({}, {"nothing": no_gain}))
    monkeypatch.setattr(proving, "ColumnTree", counted("columns", proving.ColumnTree))
    monkeypatch.setattr(proving, "flow_question", counted("flows", proving.flow_question))
    monkeypatch.setattr(within_limit, "limit_question", counted("limit", within_limit.limit_question))
    return calls


def credited(plan):
    return any(phase.name == STAGE for phase in plan.phases)


@pytest.mark.parametrize(("routing", "split"), VARIANTS)
@pytest.mark.parametrize("model", ["columns", "flows"])
def test_each_model_alone_finds_and_proves_the_optimum(monkeypatch, ran, model, routing, split):
    if model == "flows":
        monkeypatch.setattr(stages, "relaxation_for", lambda *_: None)
    else:
        monkeypatch.setattr(proving, "model_size", lambda *_: np.inf)
    improved = 0
    for seed in range(60):
        n, arcs = random_arcs(seed, (5, 8), (7, 9))
        plan = solve(Instance(n, arcs, routing=routing), method="exact", split=split, threads=1)
        assert verify(plan).adms == plan.lower_bound == optimum(n, arcs, split, routing == "free")
        improved += credited(plan)
    assert improved
    assert set(ran) == {model}


@pytest.mark.parametrize(("routing", "split"), VARIANTS)
def test_the_columns_alone_agree_with_the_compact_model(monkeypatch, ran, routing, split):
    monkeypatch.setattr(proving, "model_size", lambda *_: np.inf)
    for seed in range(8):
        n, arcs = random_arcs(seed, *(((7, 9), (18, 26)) if routing == "free" else ((10, 14), (80, 150))))
        best, _ = solve_compact(n, np.array(arcs), split=split, free=routing == "free")
        plan = solve(Instance(n, arcs, routing=routing), method="exact", split=split)
        assert verify(plan).adms == plan.lower_bound == best
    assert set(ran) == {"columns"}


def test_the_columns_alone_find_a_plan_that_the_search_seldom_does(monkeypatch, ran):
    monkeypatch.setattr(proving, "model_size", lambda *_: np.inf)
    plan = solve(generate("uniform", 24, 500, 10), method="exact")
    assert (verify(plan).adms, plan.lower_bound, credited(plan)) == (588, 588, True)
    assert set(ran) == {"columns"}


def test_the_columns_prove_what_highs_has_proved(monkeypatch):
    monkeypatch.setattr(proving, "flow_question", None)
    plan = solve(generate("uniform", 40, 1000), method="exact")
    assert (verify(plan).certified_bound, plan.lower_bound, plan.adms) == (1196, 1197, 1197)


@pytest.mark.kernels
def test_the_tree_against_brute_force_on_any_columns():
    """These have wide LP gaps, copies and repeated rows, and the first prices are of no help."""
    for seed in range(60):
        random = np.random.RandomState(seed)
        capacity, count = random.randint(1, 4, 6).astype(np.int32), 7
        columns = Columns(capacity)
        entries, value = random.randint(0, 6, 3 * count, np.int32), random.randint(1, 6, count, np.int32)
        columns.extend(entries, 3 * np.arange(count + 1, dtype=np.int32), value)
        uses = np.array([np.bincount(rows, minlength=6) for rows in entries.reshape(-1, 3)])
        packings = np.array(list(itertools.product(range(4), repeat=count)))
        best = (packings @ value)[(packings @ uses <= capacity).all(axis=1)].max()

        tree = column_tree.ColumnTree(columns, np.zeros(6), best)
        found = tree.search(Meter(Budget()))
        assert found @ tree.columns.values() == best
        assert tree.columns.room_left(found).min() >= 0
        tree = column_tree.ColumnTree(columns, np.zeros(6), best + 1)
        assert tree.search(Meter(Budget(), 0)) is None
        assert not tree.exhausted
        assert tree.search(Meter(Budget())) is None
        assert tree.exhausted


@pytest.mark.parametrize(("routing", "split"), VARIANTS)
@pytest.mark.parametrize("alone", [True, False])
def test_under_any_limit_exact_ends_in_the_optimum_or_a_proof(monkeypatch, request, alone, routing, split):
    if alone:
        calls = request.getfixturevalue("ran")
        monkeypatch.setattr(within_limit, "fit", lambda *_, **__: None)
        monkeypatch.setattr(within_limit, "rerouted_plans", lambda *_: ())
        monkeypatch.setattr(within_limit.WithinLimit, "_new_prices", lambda *_, **__: None)
    free, outcomes = routing == "free", Counter()
    for seed, limit in itertools.product(range(14 if free else 40), (1, 2, 3)):
        n, arcs = random_arcs(seed, (4, 8), (3, 6))
        ring, best = Instance(n, arcs, routing=routing), optimum_within(n, arcs, limit, split, free)
        outcomes[best == np.inf] += 1
        if best == np.inf:
            with pytest.raises(Infeasible):
                solve(ring, method="exact", split=split, max_wavelengths=limit)
        else:
            plan = solve(ring, method="exact", split=split, max_wavelengths=limit)
            assert verify(plan).adms == plan.lower_bound == best
    assert len(outcomes) == 2
    assert not alone or calls["limit"] >= outcomes[False]


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_feasible_limit_that_no_routing_of_least_deficiency_meets(method):
    arcs = [[6, 4], [0, 5], [5, 2], [7, 4], [0, 3], [1, 2], [1, 3], [1, 0], [7, 1], [5, 2]]
    plan = solve(Instance(8, arcs, routing="free"), method=method, split=False, max_wavelengths=4)
    assert verify(plan).adms == plan.lower_bound == 13


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_chords_that_cross_cannot_share_a_wavelength(method):
    with pytest.raises(Infeasible, match="whichever way each one runs"):
        solve(Instance(7, [[1, 5], [2, 0]], routing="free"), method=method, max_wavelengths=1)


def test_a_proof_of_infeasibility_by_branch_and_bound_says_that_it_is_unchecked():
    ring = Instance(6, [(0, 3), (1, 4), (2, 5)], routing="free")
    assert solve(ring, max_wavelengths=2).wavelengths == 2
    with pytest.raises(Infeasible, match="branch and bound, and is unchecked"):
        solve(ring, split=False, max_wavelengths=2)
