"""Time limits, Ctrl-C and progress."""

import itertools
import signal
import subprocess
import sys
import threading

import pytest

from ringfast import Instance, Interrupted, generate, solve, verify
from ringfast._engine import budget
from ringfast.options import METHODS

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
@pytest.mark.parametrize("method", METHODS)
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
@pytest.mark.parametrize(("method", "stage"), [("auto", "rounding"), ("exact", "branch and bound")])
def test_ctrl_c_keeps_the_best_plan(method, stage):
    command = [sys.executable, "-c", INTERRUPTED, method, stage]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8") as child:
        assert child.stdout.readline() == "ready\n"
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=60) == ("interrupted True False\n", "")


@pytest.mark.parametrize("method", METHODS)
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
        solve(generate("uniform", 60, 600), threads=2)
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
