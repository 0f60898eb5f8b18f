"""What branch and bound proves when no good plan is at hand to hide a bound that is too high."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest
from oracles import optimum, optimum_within, random_arcs
from packings import VARIANTS, prices_after, relaxation_of

from ringfast import Infeasible, Instance, solve
from ringfast.model.options import Options
from ringfast.model.problem import Problem
from ringfast.solver.engine.branching import Question, settle
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.engine.model import Model, Term
from ringfast.solver.engine.run import Candidate, Run
from ringfast.solver.engine.team import Team
from ringfast.solver.lightpaths.exact import column_tree
from ringfast.solver.lightpaths.exact.flow_model import flow_question
from ringfast.solver.lightpaths.exact.limit_model import limit_question
from ringfast.solver.lightpaths.exact.proving import Prover
from ringfast.solver.lightpaths.exact.reach import Reach
from ringfast.solver.lightpaths.packing.columns import Columns
from ringfast.solver.lightpaths.packing.relaxation import Proof
from ringfast.solver.lightpaths.presolve.opposite_arcs import settled_trails
from ringfast.solver.lightpaths.search.stages import Stages
from ringfast.solver.lightpaths.search.within_limit import WithinLimit
from ringfast.solver.lightpaths.trails.pool import ArcPool

TRIANGLE = Instance(3, [(0, 2), (2, 1), (1, 0)])
CROWDS = [(4, [(0, 1)] * 3), (5, [(0, 2)] * 2 + [(1, 2), (2, 3)]), (5, [(0, 1), (0, 2), (0, 3)])]
OVER_COLUMNS, OVER_FLOWS = Reach(10**5, 1e9, 0, None), Reach(0, 0, 10**5, None)


def run_of(problem, adms=None):
    """A run that has no plan, or one of so many ADMs."""
    run = Run(problem, Options("exact", problem.split, problem.max_wavelengths), Budget(), Team(Budget()))
    run.best = adms and Candidate(adms, None, ())
    return run


def settled_of(problem):
    return settled_trails(problem, ArcPool(problem.nodes, problem.arcs))


def prove(run, prices, reach):
    """Return the plans offered, which the run is not given."""
    offers = []
    search = SimpleNamespace(run=run, offer=lambda _, trails: offers.append(trails))
    if prices:
        prices.improve = lambda *_: None
        search.offer = lambda _, trails: (offers.append(trails), run.budget.halt())
    Prover(search, settled_of(run.problem), prices).attempt(reach, None)
    return offers


@pytest.mark.parametrize(("routing", "split"), VARIANTS)
def test_the_tree_climbs_from_rough_prices_to_the_optimum_and_no_further(routing, split):
    climbs = set()
    for seed in range(40):
        n, arcs = random_arcs(seed, (4, 7), (5, 6))
        ring, best = Instance(n, arcs, routing=routing), optimum(n, arcs, split, routing == "free")
        run, prices = (
            run_of(Problem.of(ring, Options(split=split))),
            prices_after(relaxation_of(ring, split), 6),
        )
        price = prices.proof.price.astype(np.int64) + seed % 3 * prices.relaxation.scale // 7
        price = prices.relaxation.stated(price)
        prices.proof = Proof(price.astype(np.int32), int(prices.relaxation.capacity @ price))
        if prove(run, prices, OVER_COLUMNS):
            assert run.lower_bound == best
            climbs.add(best - run.bound)
        assert run.lower_bound <= best
    assert climbs >= {0, 1}


def test_a_plan_whose_one_column_takes_all_the_slack_is_found():
    ring = Instance(3, [(0, 1), (1, 2), (2, 0)])
    run, prices = run_of(Problem.of(ring)), prices_after(relaxation_of(ring, True), 1)
    half = prices.relaxation.scale // 2
    prices.proof = Proof(np.full(6, half, np.int32), 3 * half)
    assert (len(prove(run, prices, OVER_COLUMNS)), run.lower_bound) == (1, 3)


def test_a_tree_that_is_cut_short_proves_nothing(monkeypatch):
    monkeypatch.setattr(column_tree, "BRANCHING", column_tree.Branching(node_steps=10**10))
    run = run_of(Problem.of(TRIANGLE))
    assert (prove(run, prices_after(relaxation_of(TRIANGLE, True), 6), OVER_COLUMNS), run.proven) == ([], 0)


def test_prices_for_split_plans_do_not_guide_a_proof_without_splits():
    stages = Stages(run_of(Problem.of(TRIANGLE, Options(split=False))))
    stages.prices = prices_after(relaxation_of(TRIANGLE, True), 6)
    assert stages.guide is None


@pytest.mark.kernels
@pytest.mark.parametrize("sweeps", [1, 40])
def test_branching_loses_no_packing_when_rounding_finds_none(monkeypatch, sweeps):
    rounded = column_tree.ColumnTree._rounded
    monkeypatch.setattr(column_tree, "BRANCHING", column_tree.Branching(sweeps=sweeps, least_looks=1))
    monkeypatch.setattr(
        column_tree.ColumnTree,
        "_rounded",
        lambda tree, node: None if node.wanted > 0 else rounded(tree, node),
    )
    packings = np.array(list(itertools.product(range(6), repeat=4)))
    for seed in range(100):
        random = np.random.RandomState(seed)
        columns = Columns(random.randint(1, 6, 4).astype(np.int32))
        entries, value = random.randint(0, 4, 8, np.int32), random.randint(1, 6, 4, np.int32)
        columns.extend(entries, 2 * np.arange(5, dtype=np.int32), value)
        uses = np.array([np.bincount(rows, minlength=4) for rows in entries.reshape(-1, 2)])
        best = (packings @ value)[(packings @ uses <= columns.capacity).all(axis=1)].max()
        tree = column_tree.ColumnTree(columns, random.uniform(0, 3, 4), best)
        assert tree.search(Meter(Budget())) @ tree.columns.values() == best


def test_a_column_whose_cost_is_all_the_slack_is_not_ruled_out(monkeypatch):
    monkeypatch.setattr(column_tree, "ascend", lambda _, price, *__, most: (price, 0))
    columns = Columns(np.ones(1, np.int32))
    columns.extend(*(np.array(each, np.int32) for each in ([0], [0, 1], [1])))
    tree = column_tree.ColumnTree(columns, np.array([2.0]), 1)
    children = column_tree._children(*tree._bounded(tree._waiting[0], Meter(Budget())))
    assert children[-1].taken == ((0, 1),)


@pytest.mark.parametrize(("routing", "split"), VARIANTS)
def test_the_flow_model_proves_the_optimum_from_either_side(routing, split):
    for n, arcs in [
        *CROWDS,
        (3, TRIANGLE.arcs.tolist()),
        *(random_arcs(s, (4, 6), (3, 5)) for s in range(4)),
    ]:
        problem = Problem.of(Instance(n, arcs, routing=routing), Options(split=split))
        best = optimum(n, arcs, split, problem.free)
        for adms in (best, best + 1, best + 3):
            run = run_of(problem, adms)
            assert (bool(prove(run, None, OVER_FLOWS)), run.proven) == (adms > best, best)


@pytest.mark.parametrize(("routing", "split"), VARIANTS)
def test_the_limit_model_proves_the_optimum_from_either_side(routing, split):
    for n, arcs in [
        *CROWDS,
        (3, TRIANGLE.arcs.tolist()),
        *(random_arcs(s, (4, 6), (3, 3)) for s in range(4)),
    ]:
        problem = Problem.of(Instance(n, arcs, routing=routing), Options(split=split, max_wavelengths=3))
        best = optimum_within(n, arcs, 3, split, problem.free)
        for adms in (best, best + 1, best + 3):
            run, offers = run_of(problem, adms), []
            assert settle(run, WithinLimit(run)._question()._replace(offer=offers.append), None, None)
            assert (bool(offers), run.proven) == (adms > best, best)


def test_a_plan_may_need_a_gap_after_every_lightpath_and_every_wavelength():
    problem, offers = Problem.of(TRIANGLE, Options(split=False, max_wavelengths=3)), []
    run = run_of(problem)
    assert settle(run, limit_question(problem, problem.most_adms, offers.append), None, None)
    assert run.proven == offers[-1].adms == problem.most_adms


@pytest.mark.parametrize("stage", ["_pack_wavelengths", "_branch"])
def test_a_bound_of_the_most_adms_is_no_proof_of_infeasibility(monkeypatch, stage):
    """The search has yet to find the one plan, in which no two lightpaths share an ADM."""
    run = run_of(Problem.of(TRIANGLE, Options(split=False, max_wavelengths=3)))
    monkeypatch.setattr(WithinLimit, "_fit", lambda *_: None)
    monkeypatch.setattr(WithinLimit, "_offer", lambda *_: None)
    monkeypatch.setattr(
        WithinLimit, "_branch" if stage != "_branch" else "_pack_wavelengths", lambda *_: None
    )
    WithinLimit(run).epoch()
    assert (run.best, run.lower_bound) == (None, 6)


def test_a_model_of_no_variables_is_settled_only_if_zeros_break_a_row():
    problem = Problem.of(Instance(3, [(0, 1), (1, 0)]))
    model = Model.of([], [], [0], [1], [Term([], [])])
    run = run_of(problem)
    assert (settle(run, Question(model, 7, 0, None), None, None), run.proven) == (False, 0)
    assert settle(run, Question(model._replace(row_lower=np.ones(1)), 7, 0, None), None, None)
    assert run.proven == 8


def test_opposite_pairs_alone_leave_a_flow_model_of_no_arcs():
    problem = Problem.of(Instance(3, [(0, 1), (1, 0)]))
    run = run_of(problem)
    assert settle(run, flow_question(problem, settled_of(problem), 2, lambda _: None), None, None)
    assert run.proven == 2


@pytest.mark.parametrize("routing", ["clockwise", "free"])
def test_the_load_rules_out_just_the_limits_that_no_split_plan_meets(routing):
    for seed in range(12):
        n, arcs = random_arcs(seed, (4, 6), (3, 4))
        ring = Instance(n, arcs, routing=routing)
        least = next(w for w in range(1, 5) if optimum_within(n, arcs, w, True, routing == "free") < np.inf)
        assert solve(ring, max_wavelengths=least).wavelengths == least
        with pytest.raises(Infeasible):
            solve(ring, max_wavelengths=least - 1)
