"""The command as another program drives it."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from commands import run
from plans import claiming, one_each, triangle

import ringfast
from ringfast.report import workbook

SPLIT = [[0, 0, 2, 0], [1, 2, 0, 0], [1, 0, 1, 7], [2, 1, 0, 7]]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ring.txt").write_text("3 3\n0 2\n2 1\n1 0\n", "utf-8")


def answer(line, **options):
    return json.loads(run(*line.split(), "--json", **options).stdout)


@pytest.mark.parametrize(("flags", "bound"), [("", 4), ("--no-split", 6)])
def test_bound_gives_a_certificate_that_a_saved_plan_could_hold(flags, bound):
    found = answer(f"bound ring.txt {flags}")
    saved = answer(f"solve ring.txt {flags}") | {"certificate": found["certificate"]}
    assert (
        ringfast.verify(ringfast.Plan.from_json(json.dumps(saved))).certified_bound
        == found["lower_bound"]
        == bound
    )
    assert f"Lower bound  {bound}, by a" in run("bound", "ring.txt", *flags.split()).stdout


def test_verify_gives_its_verdict_and_calls_only_a_certified_optimum_optimal():
    claiming(one_each(3, [(0, 2), (2, 1), (1, 0)]), 6).save("plan.json")
    verdict = answer("verify plan.json")
    assert [verdict[key] for key in ("valid", "adms", "certified_bound", "gap", "optimal")] == [
        True,
        6,
        3,
        1,
        False,
    ]
    assert "branch and bound" in verdict["unchecked"][0]


@pytest.mark.parametrize(
    ("line", "kind", "status"),
    [
        ("solve ring.txt --max-wavelengths 1", "Infeasible", 1),
        ("solve ring.txt --max-wavelengths 2 --method assign-first --no-split", "NoPlanFound", 1),
        ("solve absent.txt", "InputError", 2),
        ("solve ring.txt --none-such", "UsageError", 2),
        ("bound ring.txt --rate 1 --rate 2", "UsageError", 2),
        ("compare", "UsageError", 2),
        ("verify false.json", "InvalidPlan", 1),
    ],
)
def test_an_error_is_one_json_object_and_a_line_on_standard_error(line, kind, status):
    replace(triangle(), adms=3).save("false.json")
    result = run(*line.split(), "--json", status=status)
    error = json.loads(result.stdout)
    assert (list(error), error["error"]) == (["error", "message"], kind)
    assert error["message"] in result.stderr
    assert run(*line.split(), status=status).stdout == ""


def test_an_error_after_the_result_leaves_one_document(monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 1)
    assert answer("solve ring.txt -o plan.xlsx", status=2)["adms"] == 4


def test_progress_is_a_json_line_for_each_report():
    result = run("solve", "ring.txt", "--progress", "jsonl", "--json")
    reports = list(map(json.loads, result.stderr.splitlines()))
    assert list(reports[0]) == ["stage", "seconds", "adms", "lower_bound", "gap", "unchecked"]
    assert reports[-1]["adms"] == json.loads(result.stdout)["adms"]
    steps = list(map(json.loads, run("compare", "ring.txt", "--progress", "jsonl").stderr.splitlines()))
    assert steps == [{"done": done + 1, "total": len(steps)} for done in range(len(steps))] != []


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(SPLIT),
        json.dumps({"segments": SPLIT}),
        "# mine\n" + "\n".join(" ".join(map(str, row)) for row in SPLIT),
        "lightpath,origin,termination,wavelength\r\n" + "\r\n".join(",".join(map(str, row)) for row in SPLIT),
    ],
)
def test_bare_segments_are_scored_against_a_real_bound(text):
    plan = answer("score ring.txt - -o plan.json", stdin=text)
    assert (plan["adms"], plan["lower_bound"], plan["options"]["method"]) == (4, 4, "external")
    assert answer("verify plan.json")["optimal"]


@pytest.mark.parametrize(
    ("text", "flags", "kind", "cause"),
    [
        ("0 0 2 0\n1 2 1 0\n2 1 0 1", "", "InvalidPlan", "wavelength 0"),
        (json.dumps(SPLIT), "--no-split", "InvalidPlan", "splits are not allowed"),
        ("0 0 2 0\n1 2 1", "", "InputError", "standard input: line 2"),
        ("[[0, 0, 2]]", "", "InputError", "segments"),
    ],
)
def test_a_fault_in_bare_segments_is_named(text, flags, kind, cause):
    error = answer(f"score ring.txt - {flags}", stdin=text, status=1 if kind == "InvalidPlan" else 2)
    assert (error["error"], cause in error["message"]) == (kind, True)
