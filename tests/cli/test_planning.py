"""A planner's commands: this year's plan, next year's order, and what if."""

import csv
import json
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from pathlib import Path

import openpyxl
import pytest
from commands import run

import ringfast
from ringfast.cli import main
from ringfast.runs.batch import workers
from ringfast.runs.what_if import what_if

HEADER = "Id,From,To,Service,Qty,Protection\n"
FILES = {
    "year1.csv": HEADER + "a,A,B,DS3,3,UPSR\nb,A,C,GbE,1,None\n",
    "year2.csv": HEADER + "a,A,B,DS3,3,UPSR\nc,B,C,OC-48,1,UPSR\n",
    "sites.csv": "Site,km to next\nA,10\nB,20\nC,30\n",
    "tight.csv": "Site,km to next,Max ADMs\nA,10,\nB,20,1\nC,30,\n",
    "prices.csv": "Part,Price (EUR)\nOC-48 ADM,1000\nOC-192 ADM,3000\n"
    "Line optic,10\nClient port,1\nRegenerator,500\n",
}
RING = ("--sites", "sites.csv", "--line", "OC-48")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text, "utf-8")
    run("solve", "year1.csv", *RING, "--no-split", "-o", "live.json", "-o", "live.csv")


def rows_of(*arguments, status=0):
    return json.loads(run("what-if", "year2.csv", *arguments, "--json", status=status).stdout)


@pytest.mark.parametrize("live", ["live.json", "live.csv"])
def test_next_year_s_order_is_only_what_is_to_be_bought(live):
    flags = ("--keep", live, "--prices", "prices.csv", "--reach", 35, "-o", "order.xlsx", "-o", "next.json")
    text = run("solve", "year2.csv", *RING, *flags, "--minimise", "adms").stdout
    assert "ADMs to add  2, beside 3 installed, of which 1 will be idle" in text
    assert "Circuits     3 kept, 1 added, 1 released" in text
    assert "Cost         2,542 EUR for the parts to add" in text
    assert list(openpyxl.load_workbook("order.xlsx")["Parts"].values)[-1][4] == 2542
    assert "It keeps 3 circuits unmoved, and adds 2 ADMs" in run("verify", "next.json").stdout
    assert "2,542 EUR" in run("report", "next.json", "--prices", "prices.csv", "--reach", 35).stdout


@pytest.mark.parametrize(
    "line",
    [
        "solve year2.csv --keep live.csv -o live.csv",
        "solve year2.csv --prices prices.csv -o ./prices.csv",
        "solve year2.csv --sites sites.csv -o sites.csv",
        "report live.json --prices prices.csv -o prices.csv",
        "score year1.csv live.csv -o live.csv",
        "what-if year2.csv --sites sites.csv --sites tight.csv -o tight.csv",
        "what-if year2.csv --keep live.csv -o live.csv",
        "batch year1.csv --keep year1.plan.json -o .",
    ],
)
def test_no_output_may_replace_a_side_file(line):
    Path("year1.plan.json").write_bytes(Path("live.json").read_bytes())
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert "is an input" in run(*line.split(), status=2).stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(
    ("flags", "cause"),
    [("--prices absent.csv", "absent.csv"), ("--reach 0", "above 0"), ("--reach 80", "length of each span")],
)
def test_a_fault_in_prices_or_reach_costs_no_solve(monkeypatch, flags, cause):
    monkeypatch.setattr("ringfast.cli.solve.solve", None)
    assert (
        cause in run("solve", "year1.csv", "--ring", "A,B,C", "--line", 48, *flags.split(), status=2).stderr
    )


def test_a_span_beyond_the_reach_costs_the_order_and_not_the_plan():
    result = run("solve", "year1.csv", *RING, "--reach", 25, "-o", "order.xlsx", "-o", "plan.json", status=2)
    assert "C to A (30 km)" in result.stderr
    assert "order.xlsx was not written" in result.stderr
    assert (ringfast.load("plan.json").adms, Path("order.xlsx").exists()) == (3, False)


def test_a_price_that_matches_no_part_is_warned_of_once():
    Path("prices.csv").write_text("Part,Price\nADM,1\nAmplifier,2\n", "utf-8")
    result = run("report", "live.json", "--prices", "prices.csv", "-o", "a.xlsx")
    assert result.stderr.count("prices.csv: no part matches 'Amplifier'") == 1


def test_a_batch_keeps_a_plan_and_solves_again_when_that_changes(monkeypatch):
    def row(*flags):
        run("batch", "year2.csv", *RING, "--seed", 4, "-o", "out", *flags)
        found = json.loads(Path("out/results.jsonl").read_bytes())
        assert list(found.items())[18:20] == [("method", "auto"), ("seed", 4)]
        return found["resumed"], found["adms"], found["added_adms"]

    monkeypatch.setattr(workers, "LocalWorkers", ThreadPoolExecutor)
    kept = ("--keep", "live.json")
    assert [row(), row(*kept), row(*kept), row()] == [
        (False, 4, 4),
        (False, 5, 2),
        (True, 5, 2),
        (False, 4, 4),
    ]


def test_what_if_has_a_row_for_each_combination_that_equals_its_solve():
    rows = rows_of(
        *RING,
        "--line",
        "OC-192",
        "--growth",
        1,
        "--growth",
        2,
        "--prices",
        "prices.csv",
        "--minimise",
        "adms",
    )
    assert [(row["line"], row["growth"]) for row in rows] == [
        (line, growth) for line in ("OC-48", "OC-192") for growth in "12"
    ]
    for row in rows:
        plan = ringfast.solve(
            ringfast.read("year2.csv", sites="sites.csv", line=row["line"], growth=row["growth"])
        )
        cost = plan.parts_table("prices.csv")[-1]["cost"]
        assert (row["adms"], row["channels"], row["cost"]) == (plan.adms, plan.wavelengths, cost)


def test_what_if_marks_where_the_channels_run_out_and_by_how_many():
    flags = (*RING, "--growth", 1, "--growth", 3, "--channels", "C30-C31")
    rows = rows_of(*flags, "-o", "table.csv", "-o", "table.xlsx")
    assert [(row["status"], row["channels_left"]) for row in rows] == [("ok", 0), ("out of channels", -2)]
    assert run("what-if", "year2.csv", *flags).stdout.endswith(
        "the channels run out: the plan takes 4 of 2\n"
    )
    written = csv.DictReader(Path("table.csv").read_text("utf-8").splitlines())
    assert [row["status"] for row in written] == ["ok", "out of channels"]
    assert list(openpyxl.load_workbook("table.xlsx").active.values)[2][5] == "out of channels"


def test_what_if_marks_the_ends_of_the_grids():
    table = what_if(BytesIO(b"from,to,Gbps\nA,B,400"), ring="A,B", rate=[10, 5, 4])
    assert [(row["status"], row["channels_left"]) for row in table] == [
        ("ok", 0),
        ("ok", 0),
        ("out of channels", -20),
    ]
    assert "50 GHz" in table[1]["note"]


def test_a_combination_that_fails_costs_its_own_row_only():
    rows = rows_of(*RING, "--sites", "tight.csv", "--line", "OC-12")
    assert [row["status"] for row in rows] == ["ok", "no plan", "bad input", "bad input"]
    assert ("B" in rows[1]["note"], "too big" in rows[2]["note"]) == (True, True)
    assert rows_of("--sites", "tight.csv", "--line", "OC-48", status=1)[0]["status"] == "no plan"
    assert rows_of("--sites", "absent.csv", "--line", "OC-48", status=2)["error"] == "InputError"


def test_what_if_builds_on_a_ring_in_service():
    rows = rows_of(*RING, "--line", "OC-192", "--keep", "live.json")
    assert [(row["status"], row["added_adms"]) for row in rows] == [("ok", 2), ("bad input", None)]


def test_what_if_says_when_a_protection_changes_nothing():
    table = what_if("year2.csv", sites="sites.csv", line=48, protection=["none", "blsr"])
    assert all("protection changes nothing" in row["note"] for row in table)


def test_ctrl_c_prints_the_rows_of_what_if_that_are_done(monkeypatch):
    def solve(instance, **options):
        if instance.capacity == 192:
            raise KeyboardInterrupt
        return ringfast.solve(instance, **options)

    monkeypatch.setattr("ringfast.runs.batch.gathering.solve", solve)
    monkeypatch.setattr("ringfast.runs.batch.many.default_workers", lambda _: 1)
    assert [row["line"] for row in rows_of(*RING, "--line", "OC-192", status=130)] == ["OC-48"]


def test_what_if_refuses_a_keyword_that_it_does_not_know():
    with pytest.raises(TypeError, match="time_limt"):
        what_if("year2.csv", time_limt=1)


def test_every_flag_that_takes_one_value_refuses_two():
    flags = [
        (name, flag.opts[-1])
        for name, command in main.commands.items()
        for flag in command.params
        if flag.param_type_name == "option" and not (flag.multiple or flag.is_flag)
    ]
    assert {("compare", "--rate"), ("generate", "--seed"), ("what-if", "--reach")} <= set(flags)
    for name, flag in flags:
        assert f"{flag} takes one value" in run(name, "x", flag, 1, f"{flag}=2", status=2).stderr
