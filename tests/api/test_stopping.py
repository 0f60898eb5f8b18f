"""Time limits, Ctrl-C and progress."""

import itertools
import logging
import signal
import subprocess
import sys
import threading
from dataclasses import replace

import pytest
from oracles import LIGHTPATH_METHODS

from ringfast import (
    InputError,
    Instance,
    Interrupted,
    InvalidPlan,
    Plan,
    Site,
    generate,
    lower_bound,
    solve,
    verify,
)
from ringfast.solver.engine import budget

HARD = generate("uniform", 100, 3000)

INTERRUPTED = """
import sys, ringfast
method, stage = sys.argv[1:]
told = []
def progress(state):
    if state.stage == stage and not told:
        told.append(state.adms)
        print("ready", flush=True)
try:
    ring = ringfast.generate("uniform", 60, 1200)
    ringfast.solve(ring, method=method, time_limit=600, progress=progress)
except ringfast.Interrupted as interrupt:
    plan = interrupt.plan
    print(plan.stopped, ringfast.verify(plan).adms <= told[0], plan.optimal)
"""


@pytest.mark.kernels
@pytest.mark.parametrize("method", LIGHTPATH_METHODS)
def test_no_time_at_all_still_gives_a_plan(method):
    plan = solve(HARD, method=method, time_limit=0)
    assert (verify(plan).adms, plan.stopped, plan.optimal) == (plan.adms, "time-limit", False)


@pytest.mark.kernels
@pytest.mark.parametrize(("routing", "split"), [("clockwise", True), ("clockwise", False), ("free", True)])
def test_every_stage_stops_soon_after_the_deadline(monkeypatch, routing, split):
    """The clock is a count of looks at it, so the deadline can be put in each stage in turn."""
    ring = Instance(
        160, generate("uniform", 160, 7000 if routing == "clockwise" else 900).arcs, routing=routing
    )
    for limit in (3, 10, 30, 90, 150, 230):
        looks = itertools.count()
        monkeypatch.setattr(budget, "perf_counter", looks.__next__)
        plan = solve(ring, split=split, time_limit=limit, threads=1)
        assert verify(plan).adms == plan.adms
        assert plan.stopped == "time-limit"
        assert next(looks) <= limit + 30


def test_a_stopped_exact_run_is_not_called_optimal():
    plan = solve(HARD, method="exact", time_limit=0.3)
    assert (plan.stopped, plan.optimal, plan.proof) == ("time-limit", False, "certificate")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("method", "stage"), [("auto", "prices"), ("exact", "branch and bound")])
def test_ctrl_c_keeps_the_best_plan(method, stage):
    command = [sys.executable, "-c", INTERRUPTED, method, stage]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8") as child:
        assert child.stdout.readline() == "ready\n"
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=60) == ("interrupted True False\n", "")


@pytest.mark.parametrize("method", LIGHTPATH_METHODS)
def test_an_interrupt_under_a_limit_keeps_to_the_limit(method):
    def interrupt(_):
        raise KeyboardInterrupt

    limit = solve(HARD, method="paper").link_load
    with pytest.raises(Interrupted) as caught:
        solve(HARD, method=method, max_wavelengths=limit, progress=interrupt)
    assert verify(caught.value.plan).adms > 0
    assert (caught.value.plan.wavelengths, caught.value.plan.stopped) == (limit, "interrupted")


def test_progress_closes_in_from_both_sides():
    states = []
    plan = solve(generate("uniform", 60, 600), progress=states.append)
    assert {"paper", "prices", "rounding"} <= {state.stage for state in states}
    for earlier, later in itertools.pairwise(states):
        assert earlier.seconds <= later.seconds
        assert earlier.lower_bound <= later.lower_bound <= later.adms <= earlier.adms
    assert (states[-1].adms, states[-1].lower_bound) == (plan.adms, plan.lower_bound)


def test_an_interrupt_while_the_helpers_end_keeps_the_plan(monkeypatch):
    def interrupt(_):
        monkeypatch.undo()
        raise KeyboardInterrupt

    before = threading.enumerate()
    monkeypatch.setattr(threading.Thread, "join", interrupt)
    with pytest.raises(KeyboardInterrupt) as caught:
        solve(generate("uniform", 100, 3000), threads=2)  # large enough to start a helper
    assert verify(caught.value.plan).adms > 0
    assert threading.enumerate() == before


@pytest.mark.parametrize("routing", ["clockwise", "free"])
def test_numpy_never_compares_whole_rows(routing):
    """It would call back into Python for that, and turn a Ctrl-C there into a TypeError."""

    def interrupt(frame, event, _):
        if event == "call" and frame.f_code.co_name == "_promote_fields":
            raise KeyboardInterrupt

    ring = Instance(30, generate("uniform", 30, 60).arcs, routing=routing)
    sys.setprofile(interrupt)
    try:
        assert solve(ring, threads=1).stopped != "interrupted"
    finally:
        sys.setprofile(None)


class After:
    """Set from its so-manieth look on."""

    def __init__(self, looks):
        self.looks = itertools.count(-looks)

    def is_set(self):
        return next(self.looks) >= 0


SMALL = generate("uniform", 40, 600)
CANCELLED = {
    "auto": (SMALL, {}),
    "free": (SMALL.replace(routing="free", arcs=SMALL.arcs[:150]), {"method": "exact"}),
    "limit": (SMALL, {"max_wavelengths": 340, "transform": True}),
    "cut-first": (SMALL, {"method": "cut-first"}),
    "circuits": (SMALL.replace(capacity=8, routing="free"), {}),
    "sites": (SMALL.replace(sites={node: Site(hand_over=False) for node in range(30)}), {}),
    "kept": (SMALL, {"keep": solve(SMALL.replace(arcs=SMALL.arcs[:520]))}),
}


@pytest.mark.kernels
@pytest.mark.parametrize(("ring", "options"), CANCELLED.values(), ids=CANCELLED)
def test_a_stop_at_any_moment_returns_a_plan(ring, options):
    stops = set()
    for looks in (0, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144):
        plan = solve(ring, stop=After(looks), **options)
        assert Plan.from_json(plan.to_json()).adms == verify(plan).adms
        stops.add(plan.stopped)
    assert "cancelled" in stops


def test_a_stop_ends_highs_and_a_bound():
    stop = threading.Event()

    def watch(state):
        if state.stage == "branch and bound":
            stop.set()

    ring = Instance(2, [(0, 1)] * 5, sizes=[7, 4, 4, 4, 1], capacity=10)
    assert solve(ring, method="exact", stop=stop, progress=watch).stopped == "cancelled"
    assert lower_bound(SMALL, stop=stop) < lower_bound(SMALL)
    with pytest.raises(InputError, match="stop must have a method is_set"):
        solve(ring, stop=True)


@pytest.mark.parametrize("ring", [SMALL, SMALL.replace(arcs=SMALL.arcs % 7 + [0, 7], nodes=14, capacity=4)])
def test_a_search_ends_at_the_gap_that_is_asked_for(ring):
    plan = solve(ring, method="exact", gap=0.2)
    assert (plan.stopped, 0 < plan.gap <= 0.2, verify(plan).adms) == ("gap", True, plan.adms)
    with pytest.raises(InvalidPlan, match="which it did not reach"):
        verify(replace(plan, options=replace(plan.options, gap=plan.gap / 2)))


def test_progress_is_repeated_while_there_is_no_news_and_only_in_the_callers_thread(monkeypatch):
    def reports():
        threads = []
        solve(SMALL, threads=2, progress=lambda _: threads.append(threading.get_ident()))
        return threads

    monkeypatch.setattr("ringfast.solver.engine.reports.QUIET_SECONDS", 1000)
    news = reports()
    monkeypatch.setattr("ringfast.solver.engine.reports.QUIET_SECONDS", 0)
    assert len(repeated := reports()) > len(news)
    assert set(repeated) == {threading.get_ident()}


def test_the_log_tells_the_stages_and_why_it_stopped_and_is_silent_by_default(caplog, capfd):
    solve(SMALL)
    assert (caplog.records, *capfd.readouterr()) == ([], "", "")
    with caplog.at_level(logging.DEBUG, "ringfast"):
        plan = solve(SMALL, gap=0.5)
    first, *stages, last = caplog.messages
    assert "40 nodes, 600 lightpaths" in first
    assert "paper" in stages[0]
    assert last.endswith(f"gap: {plan.adms} ADMs, bound {plan.lower_bound}")
