"""A study: its rows, its bounds, the judging of users' functions, executors, stopping and the plot."""

import multiprocessing
import os
import pickle
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from itertools import product
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import rings

from ringfast import InputError, InService, Instance, Options, generate, lower_bound, solve, study
from ringfast.runs.study import dispatch
from ringfast.runs.study.table import tabulate
from ringfast.runs.study.trials import Outcome, Setting

TRIANGLE = Instance(3, [(0, 2), (2, 1), (1, 0)])
RINGS = [generate("uniform", 10, 40, seed) for seed in (1, 2)]
COLUMNS = [
    "instance",
    "method",
    "seed",
    "adms",
    "lower_bound",
    "gap",
    "wavelengths",
    "splits",
    "seconds",
    "error",
]
SPAWNED = partial(ProcessPoolExecutor, mp_context=multiprocessing.get_context("spawn"))
PATIENCE = 60  # seconds, only so that a fault cannot hang the tests


def one_each(instance):
    return [(k, origin, termination, k) for k, (origin, termination) in enumerate(instance.arcs.tolist())]


def all_on_one(instance):
    return [(k, origin, termination, 0) for k, origin, termination, _ in one_each(instance)]


def broken(instance):
    raise KeyError("no such arc")


def dies(instance):
    os._exit(1)


def until_stopped(instance, stop, flag):
    flag.touch()
    for _ in range(100 * PATIENCE):
        if stop.is_set():
            flag.write_bytes(b"stopped")
            return one_each(instance)
        time.sleep(0.01)
    return None


def column(table, name):
    return [row[name] for row in table]


def untimed(table):
    return [row | {"seconds": None} for row in table]


def test_there_is_a_row_for_each_instance_method_and_seed():
    table = study(iter(RINGS), ["paper", "auto", one_each], seeds=range(2), threads=1, ties="random")
    frame = pd.DataFrame(table)
    assert list(frame.columns) == COLUMNS
    assert frame[COLUMNS[:3]].to_numpy().tolist() == [
        list(row) for row in product((0, 1), ("paper", "auto", "one_each"), (0, 1))
    ]
    assert frame.error.isna().all()
    assert (frame.seconds > 0).all()
    for row in table[:2]:
        plan = solve(RINGS[0], method="paper", ties="random", seed=row["seed"])
        assert (row["adms"], row["wavelengths"], row["splits"]) == (plan.adms, plan.wavelengths, plan.splits)
    assert list(pickle.loads(pickle.dumps(table))) == list(table)


@pytest.mark.parametrize("methods", [["paper", "exact", one_each], ["paper", one_each]])
def test_all_gaps_of_an_instance_use_its_best_bound(methods):
    for row in study(RINGS, methods, threads=1):
        ring = RINGS[row["instance"]]
        best = solve(ring, method="exact", threads=1).adms if "exact" in methods else lower_bound(ring)
        assert row["lower_bound"] == best > solve(ring, method="paper").lower_bound
        assert row["gap"] == row["adms"] / best - 1


def test_a_bound_from_branch_and_bound_is_marked_and_a_refuted_one_is_dropped():
    claim = Outcome(12, 3, 0, 0.1, None, lower_bound=12, certified_bound=10)
    table = tabulate(["ring"], ["exact"], [0], [claim], [])
    assert table.unchecked == ("the lower bound of 12 for instance ring rests on branch and bound above 10",)
    assert any("unchecked" in text.get_text() for text in table.plot().axes[0].texts)
    table = tabulate(["ring"], ["exact", "mine"], [0], [claim, Outcome(11, 3, 0, 0.1)], [])
    assert (column(table, "lower_bound"), table.unchecked) == ([10, 10], ())


@pytest.mark.parametrize(
    ("method", "options", "fault"),
    [
        (all_on_one, {}, "InvalidPlan: "),
        (lambda ring: one_each(ring)[1:], {}, "InvalidPlan: "),
        (lambda ring: None, {}, "segments must be rows of 4 values, not NoneType"),
        (broken, {}, "KeyError: 'no such arc'"),
        (lambda ring: sys.exit(3), {}, "SystemExit: 3"),
        (lambda ring: solve(ring), {"split": False}, "in a plan that allows no splits"),
        (one_each, {"max_wavelengths": 2}, "over its limit of 2"),
        (one_each, {"channels": "C21-C22"}, "over its limit of 2"),
        ("paper", {"split": False}, "method 'paper' splits lightpaths"),
    ],
)
def test_a_bad_plan_or_an_exception_is_a_row_with_an_error(method, options, fault):
    bad, good = study([TRIANGLE], [method, "auto"], **options)
    assert fault in bad["error"]
    assert (bad["adms"], bad["gap"], bad["wavelengths"], bad["splits"]) == (None,) * 4
    assert (good["error"], good["gap"], good["lower_bound"]) == (None, 0, bad["lower_bound"])


def test_a_function_gets_the_keywords_that_it_names_and_its_own_bound_is_ignored():
    calls = []

    def mine(instance, seed, *, time_limit, threads=7):
        calls.append((seed, time_limit, threads))
        return solve(instance, split=False)

    fixed = partial(mine, seed=9)
    table = study({"triangle": TRIANGLE}, [mine, fixed], seeds=np.array([5, 6]), time_limit=30)
    assert sorted(calls) == [(5, 30, 7), (6, 30, 7), (9, 30, 7), (9, 30, 7)]
    assert column(table, "method") == ["mine", "mine", "mine (2)", "mine (2)"]
    assert {(row["instance"], row["adms"], row["lower_bound"]) for row in table} == {("triangle", 6, 4)}


def test_a_partial_of_solve_is_a_method_with_options_of_its_own():
    methods = {"plain": "paper", "every link": partial(solve, method="paper", cut_link="all")}
    table = study(RINGS[:1], methods)
    assert column(table, "method") == list(methods)
    assert column(table, "adms")[1] == solve(RINGS[0], method="paper", cut_link="all").adms


def test_under_every_mix_of_rules_the_figures_agree_with_brute_force():
    feasible = 0
    for seed in range(30):
        case = rings.random_case(seed, nodes=(3, 6), circuits=(2, 5))
        (row,) = study([case.ring], [partial(solve, method="exact")], threads=1, **case.options)
        if (best := rings.optimum(case)) == np.inf:
            assert row["error"].startswith("Infeasible")
        else:
            assert row["lower_bound"] <= row["adms"] == best
            feasible += 1
    assert feasible > 15


def test_a_function_must_leave_kept_circuits_in_place():
    ring = Instance(4, [(0, 1), (1, 2)], sizes=[1, 1], capacity=2)
    then = Instance(4, [(0, 1), (2, 3)], sizes=[1, 1], capacity=2)
    live = InService(then, np.array([(0, 0, 1, 5), (1, 2, 3, 7)], np.int32))
    methods = {
        "stays": lambda _: [(1, 1, 2, 5), (0, 0, 1, 5)],
        "moves": lambda _: [(0, 0, 1, 0), (1, 1, 2, 0)],
        "huge": lambda _: [(0, 0, 1, 5), (1, 1, 2, 2**32 + 5)],
    }
    stays, moves, huge = study([ring], methods, keep=live)
    assert (stays["adms"], stays["lower_bound"], stays["error"]) == (5, 5, None)  # two of them idle
    assert "circuit 0 is in service, but has moved" in moves["error"]
    assert "too large" in huge["error"]


def test_a_spawned_process_pool_gives_the_same_table():
    methods, options = ["paper", "auto", one_each, broken], {"seeds": (0, 1), "threads": 1, "ties": "random"}
    with SPAWNED(1) as pool:
        table = study(RINGS, methods, executor=pool, stop=threading.Event(), **options)
        assert untimed(table) == untimed(study(RINGS, methods, **options))
        local, good = study([TRIANGLE], [lambda ring: one_each(ring), "auto"], executor=pool)
        assert ("pickle" in local["error"], good["adms"]) == (True, 4)
        good, lost = study([TRIANGLE], ["paper", dies], executor=pool)
        assert (good["adms"], lost["error"].split(":")[0]) == (4, "BrokenProcessPool")


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, SPAWNED])
def test_a_stop_keeps_the_finished_rows_reaches_the_running_one_and_cancels_the_rest(
    pool, tmp_path, monkeypatch
):
    monkeypatch.setattr(dispatch, "GRACE_SECONDS", PATIENCE)
    flag = tmp_path / "running"
    methods = ["paper", partial(until_stopped, flag=flag), "auto"]
    with pool(1) as executor:
        table = study(
            [TRIANGLE] * 2, methods, executor=executor, stop=SimpleNamespace(is_set=lambda: flag.exists())
        )
    assert column(table, "adms") == [4, 6, None, None, None, None]
    assert column(table, "error") == [None, None, *["cancelled"] * 4]


def test_a_search_that_is_stopped_has_its_best_plan_and_says_so():
    (stop := threading.Event()).set()
    outcome = Setting(generate("uniform", 160, 3000), Options(threads=1), None).run("exact", 0, stop)
    assert outcome.error == "cancelled: this is the best plan until then"
    assert outcome.adms > outcome.lower_bound
    assert column(study(RINGS, ["paper"], stop=stop), "error") == ["cancelled"] * 2


def test_a_study_that_is_interrupted_ends_its_running_trial(tmp_path):
    flag = tmp_path / "running"

    def interrupt():
        if flag.exists():
            raise KeyboardInterrupt

    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt):
        study(
            [TRIANGLE],
            [partial(until_stopped, flag=flag)],
            executor=pool,
            stop=SimpleNamespace(is_set=interrupt),
        )
    assert flag.read_bytes() == b"stopped"


def test_a_stop_does_not_wait_for_a_function_that_ignores_it(monkeypatch):
    stop, released = threading.Event(), threading.Event()
    monkeypatch.setattr(dispatch, "GRACE_SECONDS", 0)
    (row,) = study([TRIANGLE], [lambda ring: (stop.set(), released.wait(PATIENCE))], stop=stop)
    released.set()
    assert row["error"] == "cancelled"


@pytest.mark.parametrize(
    ("arguments", "options", "fault"),
    [
        ((TRIANGLE, ["auto"]), {}, "instances must be a list"),
        (([TRIANGLE, "ring"], ["auto"]), {}, "instance 1: expected an Instance"),
        (([TRIANGLE], "auto"), {}, "methods must be a list"),
        (([TRIANGLE], ["exatc"]), {}, "unknown method 'exatc'"),
        (([TRIANGLE], ["auto"]), {"seeds": 3}, "seeds must be a list"),
        (([TRIANGLE], ["auto"]), {"seeds": [-1]}, "seed must be a whole number"),
        (([TRIANGLE], ["auto"]), {"seed": 3}, "no option 'seed'; choose from seeds"),
        (([TRIANGLE], ["auto"]), {"time_limit": -1}, "time_limit must be"),
        (([TRIANGLE], ["auto"]), {"executor": ThreadPoolExecutor}, "executor must be"),
        (([TRIANGLE], ["auto"]), {"stop": True}, "stop must have a method is_set"),
        (([TRIANGLE], ["auto"]), {"keep": 3}, "keep must be a Plan"),
    ],
)
def test_bad_arguments_are_refused_before_any_work(arguments, options, fault):
    with pytest.raises(InputError, match=fault):
        study(*arguments, **options)


def test_an_empty_study_and_an_empty_ring():
    assert len(study([], ["auto"])) == len(study([TRIANGLE], [])) == 0
    table = study([Instance(3, [])], ["paper", one_each])
    assert [(row["adms"], row["gap"], row["error"]) for row in table] == [(0, 0, None)] * 2


def test_the_plot_draws_each_run_and_counts_the_failures(tmp_path):
    table = study(RINGS, {"paper": "paper", "$x^$": one_each, "broken": broken}, seeds=(0, 1))
    figure = table.plot()
    labels = [label.get_text() for label in figure.axes[0].get_yticklabels()]
    assert labels == ["paper", "$x^$", "broken\n4 of 4 failed"]
    for axes, name in zip(figure.axes, ("gap", "seconds"), strict=True):
        paper = [row[name] for row in table if row["method"] == "paper"]
        assert axes.collections[0].get_offsets()[:, 0].tolist() == paper
    figure.savefig(tmp_path / "study.png")
    with pytest.raises(InputError, match="nothing to plot"):
        study([TRIANGLE], [broken]).plot()
