"""HiGHS when its process, its thread or its model goes wrong: a warning, an end, and never a proof."""

import shutil
import sys
import threading

import numpy as np
import pytest

from ringfast import Instance, generate, solve, verify
from ringfast.model.options import Options
from ringfast.model.problem import Problem
from ringfast.solver.engine import highs, highs_child
from ringfast.solver.engine.branching import Question, settle
from ringfast.solver.engine.budget import Budget
from ringfast.solver.engine.model import Model, Term
from ringfast.solver.engine.run import Run
from ringfast.solver.engine.team import Team
from ringfast.solver.lightpaths.search import stages

ODD_CYCLE = Model.of(
    [-1] * 3, [1] * 3, [0] * 3, [1] * 3, [Term([0, 1, 2], [0, 1, 2]), Term([1, 2, 0], [0, 1, 2])]
)
RING = Instance(8, [(0, 4), (4, 2), (2, 6), (6, 0)], routing="free")  # 5 ADMs, and 4 by parity
DIES = "from ringfast.solver.engine.model import Outcome; pickle.dump(Outcome(), sys.stdout.buffer)"


@pytest.fixture
def in_a_child(monkeypatch):
    """With no prices the flow model must close the gap, and however small it is, it gets a process."""
    monkeypatch.setattr(stages, "relaxation_for", lambda *_: None)
    monkeypatch.setattr(highs, "THREAD_COLUMNS", 0)


def last_outcome(model=ODD_CYCLE, nodes=None, seconds=None):
    return list(highs.optimise(model, nodes, Budget(seconds)))[-1]


def test_a_child_proves_the_optimum(in_a_child):
    plan = solve(RING, method="exact")
    assert (verify(plan).adms, plan.lower_bound, plan.certified_bound) == (5, 5, 4)


@pytest.mark.parametrize("program", [shutil.which("false"), shutil.which("echo"), "no-such-program", None])
def test_a_child_that_does_not_start_ends_exact_with_no_proof(monkeypatch, in_a_child, program):
    monkeypatch.setattr(sys, "executable", program)
    with pytest.warns(RuntimeWarning, match="given up, as its child process did not start"):
        assert solve(RING, method="exact").lower_bound == 4


def test_the_child_is_out_of_reach_of_the_console_s_ctrl_c(monkeypatch, in_a_child):
    def record(_, **keywords):
        asked.update(keywords)
        raise OSError

    asked = {}
    monkeypatch.setattr(highs, "NEW_PROCESS_GROUP", 0x200)  # as on Windows
    monkeypatch.setattr(highs.subprocess, "Popen", record)
    last_outcome()
    assert (asked["start_new_session"], asked["creationflags"]) == (True, 0x200)


@pytest.mark.parametrize("limit", [None, 2])
def test_a_child_that_dies_ends_exact_with_no_proof(monkeypatch, in_a_child, limit):
    monkeypatch.setattr(
        highs, "CHILD", highs.CHILD.partition("import ringfast")[0] + "pickle.load(sys.stdin.buffer); " + DIES
    )
    with pytest.warns(RuntimeWarning, match="given up, as its child process died") as caught:
        plan = solve(RING, method="exact", max_wavelengths=limit)
    assert len(caught) == 1
    assert (verify(plan).certified_bound, plan.lower_bound, plan.stopped) == (4, 4, "finished")


@pytest.mark.parametrize("columns", [0, 100], ids=["process", "thread"])
def test_a_thread_that_does_not_start_is_a_failure(monkeypatch, columns):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(highs, "THREAD_COLUMNS", columns)
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert last_outcome() == (None, True, False, "no thread could be started")


def test_only_a_run_to_the_end_is_a_proof():
    best = last_outcome()
    assert (best.proven, best.solution.sum()) == (True, 1)
    assert last_outcome(ODD_CYCLE._replace(row_lower=np.ones(3))) == (None, True, True, None)
    assert not last_outcome(seconds=0).proven


def test_a_run_that_ends_at_its_node_limit_is_neither_proof_nor_failure():
    random = np.random.RandomState(0)
    weights = random.randint(50, 100, (4, 30))
    halves = weights.sum(axis=1) // 2
    rows, variables = np.indices(weights.shape).reshape(2, -1)
    hard = Model.of(np.zeros(30), np.ones(30), halves, halves, [Term(rows, variables, weights.ravel())])
    assert last_outcome(hard, nodes=1) == (None, True, False, None)


def test_a_model_that_highs_refuses_or_chokes_on_is_a_failure(monkeypatch):
    assert "refused" in last_outcome(ODD_CYCLE._replace(rows=ODD_CYCLE.rows + 7)).failure
    monkeypatch.setitem(highs_child.OPTIONS, "time_limit", 0.0)
    monkeypatch.setitem(highs_child.OPTIONS, "presolve", "off")
    outcome = last_outcome()
    assert not outcome.proven
    assert "Time limit" in outcome.failure


def test_exact_needs_no_child_where_prices_serve(monkeypatch):
    monkeypatch.setattr(sys, "executable", "no-such-program")
    assert solve(Instance(24, generate("uniform", 24, 50).arcs, routing="free"), method="exact").optimal


def knapsack(seed):
    """Costs so close to the weights that many solutions are nearly the best."""
    weights = np.random.RandomState(seed).randint(20, 60, (3, 14))
    rows, variables = np.indices(weights.shape).reshape(2, -1)
    terms = [Term(rows, variables, weights.ravel())]
    return Model.of(weights.sum(axis=0), np.ones(14), weights.sum(axis=1) // 2, [np.inf] * 3, terms), weights


def test_what_is_proven_is_the_optimum_and_not_merely_near_it():
    choices = np.indices([2] * 14).reshape(14, -1)
    for seed in range(4):
        model, weights = knapsack(seed)
        best = (model.cost @ choices)[(weights @ choices >= model.row_lower[:, None]).all(axis=0)].min()
        outcome = last_outcome(model)
        assert (outcome.proven, model.cost @ outcome.solution) == (True, best)


def test_a_solution_in_hand_at_a_limit_raises_no_bound(monkeypatch):
    monkeypatch.setitem(highs_child.OPTIONS, "mip_max_improving_sols", 1)
    run = Run(Problem.of(RING), Options("exact"), Budget(), Team(Budget()))
    offers = []
    settle(run, Question(knapsack(0)[0], 10**4, 0, offers.append), 10**6, None)
    assert offers
    assert run.proven == 0
