"""Ctrl-C, SIGTERM and SIGHUP, from the search to the last write."""

import importlib
import json
import os
import signal
import sys
from pathlib import Path

import pytest
from commands import PATIENCE, default_signals, launch, on_terminal, run

import ringfast
from ringfast.cli import signals
from ringfast.report import csv_file

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
each_signal = pytest.mark.parametrize(
    ("name", "status"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGHUP", 129)]
)

LIBRARY = """
import os, signal, sys
def state():
    return [signal.getsignal(number) for number in range(1, 16)], dict(os.environ)
before = state()
import ringfast
assert state() == before
loaded = set(sys.modules)
ringfast.solve(ringfast.Instance(3, [(0, 2), (2, 1), (1, 0)]), method="paper")
print([name for name in set(sys.modules) - loaded if name.startswith("ringfast")])
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("generate", "uniform", 8, 30, "-o", "ring.txt")
    with default_signals():
        yield


def signal_while_writing_csv(monkeypatch, *numbers):
    def write_segments(plan, stream, write=csv_file.write_segments):
        for number in numbers:
            signal.raise_signal(number)
        write(plan, stream)

    monkeypatch.setattr(csv_file, "write_segments", write_segments)


def test_the_library_loads_whole_and_leaves_its_program_alone():
    done = launch("-c", LIBRARY, program=[sys.executable])
    assert (done.stdout, done.stderr) == ("[]\n", "")


@each_signal
def test_a_signal_ends_the_live_display_and_writes_the_best_plan(name, status):
    run("generate", "uniform", 160, 7000, "-o", "large.txt")
    with on_terminal("solve", "large.txt", "--time-limit", PATIENCE, "-o", "plan.json") as terminal:
        terminal.wait_for("ADMs, bound")
        ended, output = terminal.hang_up() if name == "SIGHUP" else terminal.send(signal.Signals[name])
    plan = ringfast.load("plan.json")
    assert (ended, plan.stopped, ringfast.verify(plan).adms) == (status, "interrupted", plan.adms)
    assert str(plan) in output
    assert ", gap " in terminal.shown
    assert "Traceback" not in terminal.shown


@each_signal
def test_a_signal_while_the_files_are_written_lets_them_finish(monkeypatch, name, status):
    before = signal.getsignal(signal.Signals[name])
    signal_while_writing_csv(monkeypatch, signal.Signals[name])
    run("solve", "ring.txt", "-o", "plan.csv", status=status)
    assert sorted(path.name for path in Path().iterdir()) == ["plan.csv", "ring.txt"]
    assert signal.getsignal(signal.Signals[name]) == before


@pytest.mark.parametrize(
    ("name", "echo", "written"),
    [("SIGINT", PATIENCE, False), ("SIGTERM", PATIENCE, True), ("SIGTERM", 0, False)],
)
def test_a_second_signal_does_not_wait_unless_it_is_an_echo(monkeypatch, name, echo, written):
    monkeypatch.setattr(signals, "_ECHO_SECONDS", echo)
    signal_while_writing_csv(monkeypatch, *[signal.Signals[name]] * 2)
    run("solve", "ring.txt", "-o", "plan.csv", status=128 + signal.Signals[name])
    assert sorted(path.name for path in Path().iterdir()) == ["plan.csv"] * written + ["ring.txt"]


def test_sigterm_in_a_report_leaves_no_draft(monkeypatch):
    run("solve", "ring.txt", "-o", "plan.json")
    signal_while_writing_csv(monkeypatch, signal.SIGTERM)
    run("report", "plan.json", "-o", "plan.csv", status=143)
    assert sorted(path.name for path in Path().iterdir()) == ["plan.json", "ring.txt"]


def test_a_signal_that_is_ignored_stays_ignored(monkeypatch):
    signal.signal(signal.SIGHUP, signal.SIG_IGN)  # as under nohup
    signal_while_writing_csv(monkeypatch, signal.SIGHUP)
    assert "Wrote" in run("solve", "ring.txt", "-o", "plan.csv").stdout


@each_signal
def test_a_signal_makes_compare_print_the_rows_that_are_done(monkeypatch, name, status):
    def solve(instance, **options):
        if not options["split"]:
            signal.raise_signal(signal.Signals[name])
        return ringfast.solve(instance, **options)

    monkeypatch.setattr(importlib.import_module("ringfast.runs.compare"), "solve", solve)
    rows = json.loads(run("compare", "ring.txt", "--json", status=status).stdout)
    assert [(row["method"], row["split"]) for row in rows] == [("auto", True)]
