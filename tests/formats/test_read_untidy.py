"""One small file for each kind of untidiness, with its right reading or the words of its message."""

import json

import pytest
from samples import DATA, read_warned

from ringfast import InputError

FOLDER = DATA / "untidy"
CASES = {case["file"]: case for case in json.loads((FOLDER / "index.json").read_text("utf-8"))}
# The files that are truly in doubt: the flag that their warning names, and the lightpaths under it.
SETTLED = {
    "thousands-1.tsv": ("decimal", "comma", 10),
    "hidden-1.xlsx": ("hidden", "skip", 7),
    "periods-1.csv": ("where", "Year=2027", 10),
    "undirected-1.json": ("routing", "free", 1),
    "two-circuits-1.csv": ("rows", "circuits", 2),
    "cut-circuit-1.csv": ("rows", "circuits", 3),
    "id-list-1.csv": ("columns", "2,3,4,1", 10),
    "spans-1.xlsx": ("columns", "Origem,Destino,Demanda", 10),
    "second-table-1.tsv": ("table", 1, 10),
}
WARNED = {"amount-words-1.csv": "--line", "merged-amount-1.xlsx": "merged", "stray-row-1.csv": "line 7"}
WARNED["no-demands-1.json"] = "no traffic"
REFUSED = ("formula-1.xlsx", "formula-prefixed-1.xlsx")


def reading(name, **more):
    return read_warned((FOLDER / name).read_bytes(), **CASES[name]["options"], **more)


@pytest.fixture(autouse=True)
def in_the_folder(monkeypatch):
    monkeypatch.chdir(FOLDER)


@pytest.mark.parametrize("name", sorted(CASES.keys() - SETTLED.keys() - set(REFUSED)))
def test_it_is_read_rightly(name):
    instance, warned = reading(name)
    assert (instance.nodes, len(instance.arcs)) == (CASES[name]["nodes"], CASES[name]["lightpaths"] or 0)
    assert WARNED[name] in warned if name in WARNED else not warned


@pytest.mark.parametrize("name", SETTLED)
def test_a_warning_names_the_flag_that_settles_it(name):
    flag, value, lightpaths = SETTLED[name]
    assert f"--{flag}" in reading(name)[1]
    instance, warned = reading(name, **{flag: value})
    assert (instance.nodes, len(instance.arcs), warned) == (CASES[name]["nodes"], lightpaths, "")


@pytest.mark.parametrize("name", REFUSED)
def test_formulas_that_were_never_computed_are_refused(name):
    with pytest.raises(InputError, match=r"cell C3: .*'=C2\*2', a formula with no stored result"):
        reading(name)


def test_the_summary_states_the_roles_the_total_and_the_rest():
    assumptions = reading("two-row-1.xlsx")[0].assumptions
    assert assumptions.read_as == (
        "a list on sheet 'Traffic': source 'A-end Site', target 'Z-end Site', amount 'Traffic Gbps'",
        "4 demands, 100 Gb/s in all",
    )
    assert assumptions.left_out == ("columns ('A-end Port'; 'Z-end Port')",)
