import csv
import json
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from pathlib import Path

import pytest
from commands import FEW_THREADS, customised, launch, on_terminal, run

import ringfast
from ringfast.runs.batch import run as batch_run
from ringfast.runs.batch import workers

FILES = ("a.txt", "b.txt", "c.txt")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for seed, file in enumerate(FILES):
        run("generate", "uniform", 9, 40, "--seed", seed, "-o", file)


@pytest.fixture
def in_threads(monkeypatch):
    """Spare the tests that are not about workers the time it takes to start processes."""
    monkeypatch.setattr(workers, "LocalWorkers", ThreadPoolExecutor)


def batch(*arguments, status=0):
    run("batch", "-o", "out", "--method", "paper", *arguments, status=status)
    return results()


def results():
    return [json.loads(line) for line in Path("out/results.jsonl").read_text("utf-8").splitlines()]


def column(rows, name):
    return [row[name] for row in rows]


def test_each_file_gets_the_plan_of_a_plain_loop_and_a_bad_one_fails_alone():
    Path("=bad.txt").write_text("9 2\n0 1\n0 12\n", "utf-8")
    rows = batch("a.txt", "=bad.txt", "missing.txt", "b.txt", "--workers", 2, status=1)
    assert column(rows, "status") == ["ok", "failed", "failed", "ok"]
    assert "line 3" in rows[1]["error"]
    for row in (rows[0], rows[3]):
        plan = ringfast.solve(ringfast.read(row["file"]), method="paper")
        assert ringfast.load(Path("out", row["plan"])) == plan
        assert (row["adms"], row["lower_bound"], row["gap"]) == (plan.adms, plan.lower_bound, plan.gap)
    with Path("out/results.csv").open(newline="", encoding="utf-8") as file:
        table = list(csv.DictReader(file))
    assert table[0] == {name: "" if cell is None else str(cell) for name, cell in rows[0].items()}
    assert table[1]["file"] == "'=bad.txt"


@pytest.mark.usefixtures("in_threads")
def test_a_solve_that_is_refused_fails_its_own_row():
    run("generate", "uniform", 4, 10, "-o", "b.txt")
    rows = batch(*FILES, "--cut-link", 6, status=1)
    assert column(rows, "status") == ["ok", "failed", "ok"]
    assert "cut_link 6" in rows[1]["error"]


@pytest.mark.usefixtures("in_threads")
def test_a_second_run_keeps_plans_and_timings_without_solving(monkeypatch):
    first = batch(*FILES)
    monkeypatch.setattr(batch_run, "solve", None)
    assert batch(*FILES) == [row | {"resumed": True} for row in first]


@pytest.mark.usefixtures("in_threads")
def test_a_second_run_redoes_what_has_changed_or_is_damaged():
    batch(*FILES)
    run("generate", "hub", 9, 40, "-o", "a.txt")
    assert column(batch(*FILES), "resumed") == [False, True, True]
    Path("out/b.plan.json").write_text("{", "utf-8")
    Path("out/c.plan.json").write_text(
        json.dumps(json.loads(Path("out/c.plan.json").read_text("utf-8")) | {"adms": 1}), "utf-8"
    )
    Path("out/results.jsonl").write_text('[]\n{"plan": ', "utf-8")
    assert column(batch(*FILES), "resumed") == [True, False, False]
    assert column(batch(*FILES, "--seed", 1), "resumed") == [False] * 3
    assert column(batch(*FILES, "--seed", 1, "--routing", "shortest"), "resumed") == [False] * 3


@pytest.mark.usefixtures("in_threads")
@pytest.mark.parametrize(
    ("assumption", "rows", "flags"),
    [
        ("rate", "B,A,9", "--rate 12"),
        ("ring_order", "B,A,9", "--ring as-listed"),
        ("left_out", "B,A,9\nA,A,5", ""),
        ("symmetric", "B,A,8", ""),
    ],
)
def test_a_plan_is_redone_if_it_states_an_old_assumption(assumption, rows, flags):
    def plan_for(rows, *flags):
        given = {"--ring": "A,B", "--rate": 10} | dict([flags] if flags else [])
        Path("t.csv").write_text(f"source,target,gbps\nA,B,9\n{rows}\n", "utf-8")
        for resumed in (False, True):
            assert column(batch("t.csv", *chain(*given.items())), "resumed") == [resumed]
        return ringfast.load("out/t.plan.json")

    old, new = plan_for("B,A,9").instance, plan_for(rows, *flags.split()).instance
    assert old == new
    changed = dict(vars(old.assumptions).items() ^ vars(new.assumptions).items())
    assert changed.keys() - {"read_as", "fill"} == {assumption}


@pytest.mark.usefixtures("in_threads")
def test_files_of_one_stem_get_plans_of_their_own_in_any_order():
    Path("other").mkdir()
    files = ["a.txt", str(Path("b.txt").rename("other/a.txt")), str(Path("c.txt").rename("A.dat"))]
    rows = batch(*files, "./a.txt")
    assert [ringfast.load(Path("out", row["plan"])).instance for row in rows] == list(
        map(ringfast.read, files)
    )
    assert column(batch(*reversed(files)), "resumed") == [True] * 3


@pytest.mark.usefixtures("in_threads")
def test_reading_waits_for_solving_when_it_is_far_ahead(monkeypatch):
    monkeypatch.setattr(batch_run, "_MOST_LIGHTPATHS", 1)
    Path("out").mkdir()
    plans = {file: Path("out", f"{file}.json") for file in FILES}
    saved_at_each_read = []

    def read(file):
        saved_at_each_read.append(sum(path.exists() for path in plans.values()))
        return ringfast.read(file)

    with ThreadPoolExecutor(3) as pool:
        batch_run.Batch(plans, Path("out"), read, ringfast.Options("paper")).run(
            batch_run.Workers(pool), print
        )
    assert saved_at_each_read == [0, 1, 2]


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_keeps_the_finished_plans_and_ends_the_workers(name):
    run("generate", "uniform", 160, 7000, "-o", "slow.txt")
    flags = ("-o", "out", "--method", "exact", "--threads", 1, "--workers", 1)
    with on_terminal("batch", "a.txt", "slow.txt", "b.txt", *flags) as terminal:
        terminal.wait_for("1/3")
        status, _ = terminal.send(signal.Signals[name])
    assert (status, column(results(), "status")) == (128 + signal.Signals[name], ["ok", "pending", "pending"])
    assert "1 solved, 2 pending" in terminal.shown
    assert "Traceback" not in terminal.shown
    run("batch", "a.txt", "b.txt", *flags)
    assert column(results(), "resumed") == [True, False]


def test_a_thread_that_cannot_start_fails_its_row_in_one_line(tmp_path):
    done = launch("batch", "a.txt", "-o", "out", env=customised(tmp_path, FEW_THREADS.format(0)))
    assert (done.returncode, column(results(), "status"), "Traceback" in done.stderr) == (
        1,
        ["failed"],
        False,
    )
    assert "cannot start a worker" in done.stderr


def test_a_worker_that_cannot_start_fails_its_row(monkeypatch):
    def refuse(_):
        raise BlockingIOError(11, "No more processes")

    monkeypatch.setattr("multiprocessing.context.SpawnProcess.start", refuse)
    assert column(batch("a.txt", status=1), "error") == ["cannot start a worker process: No more processes"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("a.txt -o b.txt", "cannot make the folder"),
        ("a.txt results.csv -o .", "is an input"),
        ("a.txt -o out --seed -1", "seed"),
        ("a.txt -o out --scheduler unused://", "[cluster]"),
        ("a.txt -o out --scheduler unused:// --workers 2", "--workers"),
    ],
)
def test_a_batch_that_cannot_start_writes_nothing(monkeypatch, arguments, cause):
    monkeypatch.setitem(sys.modules, "distributed", None)
    Path("results.csv").write_text("source,target\n0,1\n", "utf-8")
    assert cause in run("batch", *arguments.split(), status=2).stderr
    assert sorted(path.name for path in Path().iterdir()) == [*FILES, "results.csv"]
