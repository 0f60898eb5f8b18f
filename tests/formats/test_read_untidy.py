"""One small file for each kind of untidiness: its right reading, or an error and the flag that ends it."""

import json

import pytest
from samples import DATA, traffic

from ringfast import InputError, read

FOLDER = DATA / "untidy"
CASES = {case["file"]: case for case in json.loads((FOLDER / "index.json").read_text("utf-8"))}
FIRST = {"Alder>Birch": 2, "Alder>Cedar": 3, "Birch>Dunes": 1, "Cedar>Alder": 4}
SECOND = {"Alder>Cedar": 3, "Birch>Dunes": 1, "Cedar>Alder": 4, "Dunes>Birch": 2}


def square(*rows, names=("Alder", "Birch", "Cedar", "Dunes")):
    cells = (
        (one, other, count)
        for one, row in zip(names, rows, strict=False)
        for other, count in zip(names, row, strict=True)
    )
    return {f"{one}>{other}": int(count) for one, other, count in cells if count != "0"}


FULL = ("0231", "1024", "3102", "1210")
READ = {
    **dict.fromkeys(
        ("ring-workbook-1.xlsx", "spans-1.xlsx", "stray-row-1.csv", "merged-source-1.xlsx"), FIRST
    ),
    **dict.fromkeys(("two-row-1.xlsx", "header-1.csv", "notes-1.csv", "second-table-1.tsv"), FIRST),
    **dict.fromkeys(("n2p-1.n2p", "old-1.xls", "calc-1.ods"), FIRST),
    **dict.fromkeys(
        ("unit-in-format-1.xlsx", "arrows-1.txt", "indexed-matrix-1.csv", "nested-1.json"), SECOND
    ),
    **dict.fromkeys(("phantom-site-1.csv", "ordinary-extras-1.csv", "all-live-1.csv"), SECOND),
    **dict.fromkeys(("oblong-1.csv", "triangle-1.csv"), square("0231", "0024", "0002")),
    **dict.fromkeys(("json-matrix-1.json", "count-line-1.txt"), square(*FULL, names="0123")),
    "totals-1.csv": square(*FULL),
    "quantity-1.csv": dict(zip(FIRST, (2, 10, 4, 20), strict=True)),
    "units-1.csv": dict(zip(FIRST, (1, 10, 1, 4), strict=True)),
    "float-noise-1.csv": {"Alder>Cedar": 11, "Birch>Dunes": 3},
    "code-page-1.csv": square(
        "0030", "0001", "4000", "0200", names=("Łódź", "Poznań", "Gdańsk", "Białystok")
    ),
    "routing-unit-1.txt": {"A>B": 4, "B>C": 1},
    "node-tail-1.txt": {"A>B": 4, "B>C": 4},
    **dict.fromkeys(("escaped-1.xlsx", "strict-1.xlsx"), square("020", "004", "600", names="ABC")),
}
SETTLED = {
    "amount-words-1.csv": ("rows", "circuits", FIRST),
    "thousands-1.tsv": ("decimal", "comma", FIRST),
    "periods-1.csv": ("where", "Year=2027", FIRST),
    "id-list-1.csv": ("columns", "2,3,4,1", square("0230", "0001", "4000", names="1234")),
    "hidden-1.xlsx": ("hidden", "skip", square("0200", "0001", "4000")),
    "undirected-1.json": ("routing", "free", {"A>D": 1}),
    "two-circuits-1.csv": ("rows", "circuits", {"A>B": 1, "B>A": 1}),
    "cut-circuit-1.csv": ("rows", "circuits", {"A>B": 3}),
    "cancelled-1.csv": ("where", "Status=In service", SECOND),
    "two-dead-states-1.csv": ("where", "Status=Live", SECOND),
    "status-words-1.csv": ("where", "State=IS", SECOND),
    "dead-flag-1.csv": ("where", "Cancelled?=N", SECOND),
    "cease-date-1.csv": ("where", "Cease date=", SECOND),
    "two-rings-1.csv": ("where", "Ring=North", SECOND),
    "year-columns-1.csv": ("columns", "From,To,2026", SECOND),
    "struck-out-1.xlsx": ("hidden", "skip", SECOND),
    "hidden-unnumbered-1.xlsx": ("hidden", "skip", SECOND),
}


def reading(name, **more):
    return read(FOLDER / name, **CASES[name]["options"] | more)


@pytest.fixture(autouse=True)
def in_the_folder(monkeypatch):
    monkeypatch.chdir(FOLDER)


@pytest.mark.parametrize("name", READ)
def test_it_is_read_rightly(name):
    instance, case = reading(name), CASES[name]
    assert (instance.nodes, len(instance.arcs), traffic(instance)) == (
        case["nodes"],
        case["lightpaths"],
        READ[name],
    )


@pytest.mark.parametrize("name", sorted(CASES.keys() - READ.keys()))
def test_reading_stops_and_names_the_cause(name):
    with pytest.raises(InputError) as caught:
        reading(name)
    message = str(caught.value).partition(name)[2].lower()
    assert any(word in message for word in CASES[name]["or_an_error_with"])
    if name in SETTLED:
        flag, value, expected = SETTLED[name]
        assert f"--{flag}" in message
        assert traffic(reading(name, **{flag: value})) == expected


def test_the_summary_states_the_roles_the_total_and_the_rest():
    assumptions = reading("two-row-1.xlsx").assumptions
    assert assumptions.read_as == (
        "a list on sheet 'Traffic': source 'A-end Site', target 'Z-end Site', amount 'Traffic Gbps'",
        "4 demands, 100 Gb/s in all",
    )
    assert assumptions.left_out == ("columns ('A-end Port'; 'Z-end Port')",)
