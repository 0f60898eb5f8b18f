import importlib
import json

import pytest
from commands import run

import ringfast
from ringfast.model.options import METHODS

TRIANGLE = ringfast.Instance(3, [(0, 2), (2, 1), (1, 0)])
TRIANGLE_FILE = "3 3\n0 2\n2 1\n1 0\n"


def by_variant(trials):
    return {(trial.method, trial.routing, trial.split): trial.plan for trial in trials}


def test_it_shows_what_splitting_and_free_direction_save():
    trials = ringfast.compare(TRIANGLE)
    assert trials[0].plan == ringfast.solve(TRIANGLE)
    assert {trial.method for trial in trials} == set(METHODS) - {"exact", "point-to-point", "single-hub"}
    adms = {variant[1:]: plan.adms for variant, plan in by_variant(trials).items() if variant[0] == "auto"}
    assert adms == {
        ("clockwise", True): 4,
        ("clockwise", False): 6,
        ("shortest", True): 3,
        ("shortest", False): 3,
        ("free", True): 3,
        ("free", False): 3,
    }


def test_free_traffic_gives_the_other_methods_shortest_routes():
    trials = ringfast.compare(ringfast.Instance(3, TRIANGLE.arcs, routing="free"))
    assert trials[0].routing == "free"
    assert {trial.routing for trial in trials if trial.method != "auto"} == {"shortest"}
    assert len(by_variant(trials)) == len(trials)
    assert [trial.error for trial in trials] == [None] * len(trials)


def test_a_limit_that_some_variants_cannot_meet_empties_their_rows_only():
    result = run("compare", "-", "--max-wavelengths", 1, stdin=TRIANGLE_FILE)
    rows = [line.split() for line in result.stdout.splitlines() if line.startswith("auto")]
    assert [row[4] for row in rows] == ["-", "-", "3", "3", "3", "3"]
    assert "No plan from auto (clockwise, unsplit)" in result.stderr
    run("compare", "-", "--max-wavelengths", 0, stdin=TRIANGLE_FILE, status=1)


def test_the_table_gives_each_row_s_change_from_the_default():
    rows = [line.split() for line in run("compare", "-", stdin=TRIANGLE_FILE).stdout.splitlines()]
    assert ["auto", "clockwise", "no", "3", "6", "+2"] in [row[:6] for row in rows]


def test_each_routing_takes_its_lightpaths_from_the_file():
    both_ways = "source,target,count\nA,B,2\nB,A,2\nB,C,1\n"
    rows = json.loads(run("compare", "-", "--ring", "A,B,C", "--json", stdin=both_ways).stdout)
    assert {(row["routing"], row["lightpaths"]) for row in rows} == {
        ("clockwise", 5),
        ("shortest", 3),
        ("free", 3),
    }
    solved = json.loads(
        run("solve", "-", "--ring", "A,B,C", "--routing", "free", "--json", stdin=both_ways).stdout
    )
    (row,) = (row for row in rows if row["routing"] == "free" and row["split"])
    figures = ("adms", "lower_bound", "gap", "wavelengths", "splits")
    assert [row[name] for name in figures] == [solved[name] for name in figures]


def test_ctrl_c_prints_the_rows_that_are_done(monkeypatch):
    def solve(instance, **options):
        if not options["split"]:
            raise KeyboardInterrupt
        return ringfast.solve(instance, **options)

    monkeypatch.setattr(importlib.import_module("ringfast.runs.compare"), "solve", solve)
    rows = json.loads(run("compare", "-", "--json", stdin=TRIANGLE_FILE, status=130).stdout)
    assert [row["adms"] for row in rows] == [4]


def test_it_takes_only_an_instance():
    with pytest.raises(ringfast.InputError, match="expected an Instance"):
        ringfast.compare("ring.txt")


def test_circuits_get_the_classic_designs_in_place_of_the_methods_that_refuse_them():
    trials = ringfast.compare(TRIANGLE.replace(capacity=4), threads=1)
    assert {trial.method for trial in trials} == {"auto", "point-to-point", "single-hub"}
    assert [trial.error for trial in trials] == [None] * len(trials)


def test_site_rules_leave_out_the_methods_that_know_none():
    trials = ringfast.compare(TRIANGLE, max_adms_per_wavelength=2, threads=1)
    assert {trial.method for trial in trials} == {"auto"}


def test_each_row_is_judged_by_the_best_bound_for_its_own_problem():
    trials = {(trial.method, trial.routing, trial.split): trial for trial in ringfast.compare(TRIANGLE)}
    paper, unsplit = trials["paper", "clockwise", True], trials["assign-first", "clockwise", False]
    assert (paper.plan.lower_bound, paper.best_bound, paper.best_gap) == (3, 4, 0)
    assert (unsplit.best_bound, trials["auto", "free", True].best_bound) == (6, 3)
    rows = [line.split() for line in run("compare", "-", stdin=TRIANGLE_FILE).stdout.splitlines()]
    assert ["paper", "clockwise", "yes", "3", "4", "+0", "4", "0.00%"] in [row[:8] for row in rows]
