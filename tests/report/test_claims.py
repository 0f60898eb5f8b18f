"""No output shows a bound from branch and bound, its gap or "optimal" without the caveat."""

import csv
import importlib
import json
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from commands import run
from plans import claiming, one_each, triangle

from ringfast import Certificate, Phase, Progress, read
from ringfast.cli.progress import Figures
from ringfast.runs.batch import workers

CAVEAT = "rests on branch and bound, unchecked; the certified bound is 3"
BASIS = [("certified_bound", 3), ("proof", "branch-and-bound"), ("unchecked", CAVEAT)]
HONEST = one_each(3, [(0, 2), (2, 1), (1, 0)])  # 6 ADMs and a bound of 3; the optimum is 4


@pytest.fixture(params=[6, 4], ids=["optimal", "with a gap"])
def forged(request, tmp_path, monkeypatch):
    """A plan that claims too much, saved, and returned by every command's solver."""
    plan = claiming(HONEST, request.param)
    monkeypatch.chdir(tmp_path)
    plan.save("plan.json")
    Path("ring.txt").write_text("3 3\n0 2\n2 1\n1 0\n", "utf-8")
    for module in ("ringfast.cli.solve", "ringfast.runs.compare", "ringfast.runs.batch.run"):
        monkeypatch.setattr(importlib.import_module(module), "solve", lambda *_, **__: plan)
    monkeypatch.setattr(workers, "LocalWorkers", ThreadPoolExecutor)
    return plan


def claims(plan):
    """The lines of the summary that rest on the bound."""
    if plan.optimal:
        return {
            "Lower bound": "6",
            "Gap": "0.00%, optimal in ADMs",
            "Stopped": "optimal in ADMs, as plan and bound met",
        }
    return {"Lower bound": "4", "Gap": "50.00%"}


def starred(plan):
    return ["6*", "0.00%*"] if plan.optimal else ["4*", "50.00%*"]


@pytest.mark.parametrize("command", ["solve ring.txt", "report plan.json"])
def test_the_summary_and_the_verified_line(forged, command):
    text = run(*command.split()).stdout
    lines = {line[:13].strip(): line[13:] for line in text.splitlines()}
    for label, claim in claims(forged).items():
        assert lines[label] == f"{claim} ({CAVEAT})"
    assert lines["Verified"].endswith(f"but the bound of {forged.lower_bound} {CAVEAT}")
    assert "proven" not in text


def test_verify_gives_the_gap_to_the_certified_bound(forged):
    text = run("verify", "plan.json").stdout
    assert "proves a lower bound of 3, a gap of 100.00%" in text
    assert f"unchecked: the lower bound of {forged.lower_bound} rests on branch and bound" in text
    assert "optimal" not in text


def test_the_workbook(forged):
    forged.export("plan.xlsx")
    rows = [row for row in openpyxl.load_workbook("plan.xlsx")["Summary"].values if any(row)]
    assert {(label, f"{claim} ({CAVEAT})") for label, claim in claims(forged).items()} <= set(rows)
    assert ("Phases", "the solver's own account, unchecked") in rows


def test_the_page_and_the_notebook(forged):
    forged.export("plan.html")
    page = Path("plan.html").read_text("utf-8")
    tiles = re.findall(r"<li[^>]*><b>.*?</b> ([A-Z][\w ]*\w)(.*?)</li>", page)
    assert [label for label, rest in tiles if CAVEAT in rest] == ["Lower bound", "Gap"]
    for html in (page, forged._repr_html_()):
        assert all(f"<dd>{claim} ({CAVEAT})</dd>" in html for claim in claims(forged).values())
        assert f"* {CAVEAT}</text>" in html
        assert "own account, unchecked" in html
        assert "proven" not in html


def test_the_picture(forged):
    (axes,) = forged.plot("ring").axes
    assert axes.get_title("left").endswith("optimal in ADMs*" if forged.optimal else "gap 50.00%*")
    assert f"* {CAVEAT}" in [text.get_text() for text in axes.texts]


def test_compare(forged):
    rows = [line for line in run("compare", "ring.txt").stdout.splitlines() if line.startswith("auto")]
    assert rows[0].split()[6:8] == starred(forged)
    assert all(row.endswith(f"* {CAVEAT}") for row in rows)
    assert list(json.loads(run("compare", "ring.txt", "--json").stdout)[0].items())[-3:] == BASIS


@pytest.mark.parametrize("status", ["ok", "kept"])
def test_a_batch(forged, status):
    if status == "kept":
        replace(forged, instance=read("ring.txt")).save("ring.plan.json")
    row = run("batch", "ring.txt", "-o", ".", "--method", "exact").stdout.splitlines()[1]
    assert row.split()[1:6] == [status, "3", "6", *starred(forged)]
    assert row.endswith(f"* {CAVEAT}")
    assert list(json.loads(Path("results.jsonl").read_bytes()).items())[15:18] == BASIS
    (cells,) = csv.DictReader(Path("results.csv").read_text("utf-8").splitlines())
    assert list(cells.items())[15:18] == [(name, str(cell)) for name, cell in BASIS]


def test_what_if(forged, monkeypatch):
    monkeypatch.setattr("ringfast.runs.batch.gathering.solve", lambda *_, **__: forged)
    row = run("what-if", "ring.txt").stdout.splitlines()[1]
    assert (row.split()[2], row.endswith(f"* {CAVEAT}")) == (starred(forged)[1], True)
    assert json.loads(run("what-if", "ring.txt", "--json").stdout)[0]["unchecked"] == CAVEAT


def test_the_live_figures_keep_the_caveat_until_a_certificate_passes_the_bound():
    reports = [("paper", 3), ("branch and bound", 3), ("branch and bound", 4), ("limit", 4), ("prices", 5)]
    figures = Figures()
    assert [figures.describe(Progress(stage, 0, 6, bound)) for stage, bound in reports] == [
        "6 ADMs, bound 3, gap 100.00% (paper)",
        "6 ADMs, bound 3, gap 100.00% (branch and bound)",
        f"6 ADMs, bound 4, gap 50.00% ({CAVEAT})",
        f"6 ADMs, bound 4, gap 50.00% ({CAVEAT})",
        "6 ADMs, bound 5, gap 20.00% (prices)",
    ]


def test_a_certified_optimum_has_no_caveat_whatever_the_kind():
    proof = {"certified_bound": 4, "proof": "certificate", "certificate": Certificate("trails")}
    plan = replace(claiming(triangle(), 4), phases=(), **proof)
    assert "4, by a trails certificate\nGap          0.00%, proven optimal in ADMs\n" in str(plan)
    assert "unchecked" not in str(plan)
    assert plan.plot("ring").axes[0].get_title("left").endswith(", optimal in ADMs")


def test_the_phases_are_marked_as_the_solver_s_own_account():
    phases = (Phase("Phase 1", 1, 1), Phase("Phase 2", 0, 0), Phase("Phase 4.1, cut short", 2, 3))
    assert str(replace(claiming(triangle(), 4), phases=phases)).splitlines()[-3:] == [
        "Phases       the solver's own account, unchecked",
        "             Phase 1:               1 ADMs for 1 arc",
        "             Phase 4.1, cut short:  3 ADMs for 2 arcs",
    ]
