import importlib
import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from commands import PATIENCE, PROGRAM, run
from plans import hostile, triangle

import ringfast
from ringfast.report import workbook

solve_module = importlib.import_module("ringfast.cli.solve")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("generate", "uniform", 8, 30, "-o", "ring.txt")


def solver_that(monkeypatch, outcome):
    """Put in place of the solver one that returns or raises this."""

    def solve(*_, **__):
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome

    monkeypatch.setattr(solve_module, "solve", solve)


def test_solve_prints_the_summary_and_says_that_it_verified_the_plan():
    result = run("solve", "ring.txt")
    assert result.stdout.startswith(str(ringfast.solve(ringfast.read("ring.txt"))))
    assert "Verified" in result.stdout
    assert result.stderr == ""


def test_the_flags_reach_the_solver_and_json_is_the_saved_plan():
    flags = "--method paper --cut-link all --seed 3 --threads 1 --routing shortest --json -o plan.json"
    result = run("solve", "-", *flags.split(), stdin=Path("ring.txt").read_bytes())
    ring = ringfast.read("ring.txt", routing="shortest")
    assert ringfast.load("plan.json") == ringfast.solve(
        ring, method="paper", cut_link="all", seed=3, threads=1
    )
    assert json.loads(result.stdout) == json.loads(Path("plan.json").read_bytes())


def test_the_flags_reach_the_reader_and_the_summary_names_what_is_left_out():
    Path("traffic.csv").write_text("x;y;z\nA;C;2,500\nB;B;1\n", "utf-8")
    flags = "--ring A,B,C --rate 1 --columns x,y,z --decimal comma"
    result = run("solve", "traffic.csv", *flags.split())
    assert "3 lightpaths" in result.stdout
    assert "Left out" in result.stdout
    assert result.stderr == ""


def test_solve_writes_every_output_and_report_makes_the_same_from_the_saved_plan():
    names = [f"plan.{suffix}" for suffix in ("csv", "xlsx", "svg", "png", "html", "json")]
    result = run("solve", "ring.txt", *(f"-o{name}" for name in names))
    assert sorted(path.name for path in Path().iterdir()) == sorted([*names, "ring.txt"])
    assert all(name in result.stdout for name in names)
    run("report", "plan.json", "-o", "again.csv")
    assert Path("again.csv").read_bytes() == Path("plan.csv").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("solve missing.txt", "missing.txt"),
        ("solve .", "directory"),
        ("solve ring.txt --method best", "--method"),
        ("solve ring.txt --method paper --no-split", "use auto"),
        ("solve ring.txt --method paper --cut-link 8", "not on the ring"),
        ("solve ring.txt --cut-link some", "'all'"),
        ("solve ring.txt --time-limit nan", "time_limit"),
        ("solve ring.txt --threads 0", "threads"),
        ("verify ring.txt", "ring.txt"),
        ("compare missing.txt", "missing.txt"),
        ("generate uniform 1 5", "nodes"),
        ("generate uniform 8", "ARCS"),
        ("generate uniform 8 1000000000000", "limit"),
        ("generate uniform 8 5 -o nowhere/ring.txt", "no folder"),
    ],
)
def test_bad_input_is_named_and_exits_with_2(arguments, cause):
    result = run(*arguments.split(), status=2)
    assert cause in result.stderr
    assert result.stdout == ""


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("plan.docx", "choose from"),
        ("nowhere/plan.json", "no folder"),
        ("ring.csv/plan.json", "cannot write"),
        ("folder.json", "is a folder"),
        ("loop.json", "cannot write"),
        ("x" * 300 + ".json", "cannot write"),
        ("./ring.csv", "is an input"),
        ("link.csv", "is an input"),
        ("sites.csv", "is an input"),
        ("plan.html", "[plot]"),
    ],
)
def test_a_bad_output_is_refused_before_the_solve(monkeypatch, output, cause):
    solver_that(monkeypatch, AssertionError("the solve began"))
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    Path("ring.csv").write_text("source,target\nA,B\n", "utf-8")
    Path("sites.csv").write_text("A\nB\n", "utf-8")
    Path("folder.json").mkdir()
    Path("link.csv").symlink_to("ring.csv")
    Path("loop.json").symlink_to("loop.json")
    assert cause in run("solve", "ring.csv", "--ring", "sites.csv", "-o", output, status=2).stderr


def test_a_file_redirected_to_standard_input_is_not_overwritten():
    run("generate", "hub", 8, 30, "-o", "ring.json")
    with Path("ring.json").open("rb") as stdin:
        result = subprocess.run([*PROGRAM, "solve", "-", "-o", "ring.json"], stdin=stdin, capture_output=True)
    assert result.returncode == 2
    assert ringfast.read("ring.json") == ringfast.generate("hub", 8, 30)


def test_an_output_that_fails_costs_no_other(monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 20)
    result = run("solve", "ring.txt", "-o", "plan.xlsx", "-o", "plan.csv", status=2)
    assert "plan.xlsx was not written" in result.stderr
    assert "ADMs" in result.stdout
    assert sorted(path.name for path in Path().iterdir()) == ["plan.csv", "ring.txt"]


@pytest.mark.parametrize(
    ("outcome", "status", "message"),
    [
        (ringfast.Infeasible("link 3 carries 9"), 1, "No plan: link 3 carries 9"),
        (ringfast.NoPlanFound("not met"), 1, "No plan: not met"),
        (MemoryError(), 1, "Error: out of memory"),
        (KeyboardInterrupt(), 130, "Interrupted."),
        (replace(triangle(), adms=3), 1, "Invalid plan: the plan states 3 ADMs, but its segments have 4"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_solve_without_a_valid_plan_writes_nothing(monkeypatch, outcome, status, message):
    solver_that(monkeypatch, outcome)
    result = run("solve", "ring.txt", "-o", "plan.json", status=status)
    assert (result.stdout, result.stderr) == ("", message + "\n")
    assert not Path("plan.json").exists()


def test_verify_accepts_a_true_plan_and_names_the_fault_in_a_false_one():
    triangle().save("plan.json")
    assert run("verify", "plan.json").stdout.splitlines() == [
        "The plan is valid: 4 ADMs on 2 wavelengths, with 1 split.",
        "Its certificate proves a lower bound of 3, a gap of 33.33%.",
    ]
    forged = json.loads(Path("plan.json").read_bytes()) | {"lower_bound": 4}
    for command in ("verify", "report"):
        assert "lower bound is 4" in run(command, "-", stdin=json.dumps(forged), status=1).stderr


def test_generate_prints_the_arc_list_of_its_seed():
    lines = run("generate", "hub", 9, 20, "--seed", 4).stdout.splitlines()
    arcs = ringfast.generate("hub", 9, 20, seed=4).arcs.tolist()
    assert lines == ["9 20", *(f"{origin} {termination}" for origin, termination in arcs)]
    assert run("generate", "all-to-all", 5).stdout.startswith("5 10\n")


def test_no_control_code_in_a_name_reaches_the_terminal():
    hostile().save("plan.json")
    assert r"\x1b[31mred" in run("report", "plan.json").stdout
    assert r"\x1b[2J" in run("solve", "\x1b[2J.txt", status=2).stderr


def test_a_name_that_the_terminal_cannot_show_is_escaped():
    triangle(("Zürich", "東京", "C")).save("plan.json")
    env = os.environ | {"PYTHONIOENCODING": "latin-1"}
    result = subprocess.run([*PROGRAM, "report", "plan.json"], capture_output=True, env=env, check=True)
    assert r"Zürich, \u6771\u4eac" in result.stdout.decode("latin-1")


@pytest.mark.parametrize("arguments", ["generate uniform 9 9", "solve ring.txt -o plan.json"])
def test_a_closed_pipe_ends_the_command_quietly(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run([*PROGRAM, *arguments.split()], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, b"")
    assert Path("plan.json").exists() == ("-o" in arguments)


@pytest.mark.parametrize(
    ("line", "status"),
    [("solve ring.txt --json >&- 2>&-", 0), ("solve - <&-", 2), ("generate hub 9 9 -o /dev/stdout", 0)],
)
def test_unusual_standard_streams_give_no_traceback(line, status):
    result = subprocess.run(
        ["sh", "-c", f'"$@" {line}', "sh", *PROGRAM], capture_output=True, encoding="utf-8"
    )
    assert (result.returncode, "Traceback" in result.stderr) == (status, False)


def test_the_main_job_loads_no_library_that_it_does_not_need():
    script = """
import sys
from ringfast.cli import main
main("solve ring.txt --method paper -o plan.json -o plan.csv".split(), standalone_mode=False)
sys.exit(", ".join({"rich", "matplotlib", "openpyxl", "distributed", "highspy"} & set(sys.modules)) or 0)
"""
    result = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, encoding="utf-8", timeout=PATIENCE
    )
    assert (result.returncode, result.stderr) == (0, "")


def test_version():
    assert run("--version").stdout == f"ringfast {ringfast.__version__}\n"
