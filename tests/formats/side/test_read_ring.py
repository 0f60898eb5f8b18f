"""Where the order of the ring comes from."""

from pathlib import Path

import pytest
from samples import SNDLIB, read, traffic, workbook

from ringfast import InputError

NAMED = "from,to\nOld Town,Köln\nBonn,Köln\n"
RING = ("Köln", "Idle", "Bonn", "Old Town")


@pytest.mark.parametrize(
    "content",
    [
        "Köln\nIdle\nBonn\nOld Town",
        "# clockwise, from the north\r\nKöln \r\n\r\nIdle\r\nBonn\r\nOld Town\r\n".encode("utf-16"),
        "Köln, Idle, Bonn, Old Town\n".encode("windows-1252"),
        "Köln;Idle;Bonn;Old Town",
        "Köln,Idle,\nBonn,Old Town\n",
        "Köln,\nIdle,\nBonn,\nOld Town,\n",
        'Köln Idle Bonn "Old Town"',
        "Site name\nKo\u0308ln\nIdle\nBonn\nOld Town\n",
        "The ring\nposition,site,km\n1,Köln,0\n2,Idle,5\n3,Bonn,9\n4,Old Town,12\n",
        '["Köln", "Idle", "Bonn", "Old Town"]',
        "Site,Ring order\nBonn,3\nKöln,1\nOld Town,4\nIdle,2\n",
        "Site\nKöln\nIdle\nBonn\nOld Town\nTotal\nNote: clockwise\n",
        workbook(Sheet=[["Site"], *([name] for name in RING)]),
    ],
    ids=lambda content: repr(content[:12]),
)
def test_ring_files(tmp_path, content):
    path = tmp_path / "sites.txt"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    for ring in (path, str(path)):
        instance = read(NAMED, ring=ring)
        assert (instance.names, instance.arcs.tolist()) == (RING, [[3, 0], [2, 0]])
        assert instance.assumptions.ring_order == "from sites.txt"


@pytest.mark.parametrize(
    "names", [("City", "Köln", "Bonn"), ("Bonn", "City", "Köln"), ("Idle", "City", "Ulm", "Hof", "Bonn")]
)
def test_a_site_may_be_called_like_a_header(tmp_path, names):
    (tmp_path / "ring").write_text("\n".join(names), "utf-8")
    assert read("from,to\nCity,Bonn", ring=tmp_path / "ring").names == names


@pytest.mark.parametrize("flag", ["ring", "sites"])
@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "Site,Status\nKöln,Live\nX,Ceased\nBonn,Live\nOld Town,Live\n",
            "'Status' .* may decide which sites",
        ),
        ("Site,No.\nKöln,1\nBonn,3\nOld Town,2\n", "'No.' .* may be the order"),
        ("Site,Position\nKöln,1\nBonn,\nOld Town,2\n", "line 3, column 2: expected a position"),
        ("Ring 1\nKöln\nBonn\nOld Town\n", "'Ring 1', has no traffic"),
    ],
)
def test_what_may_change_the_ring_stops_the_reading(tmp_path, flag, content, message):
    (tmp_path / "sites.csv").write_text(content, "utf-8")
    with pytest.raises(InputError, match=message):
        read(NAMED, **{flag: tmp_path / "sites.csv"})


def test_a_column_is_ignored_in_both_files(tmp_path):
    (tmp_path / "sites.csv").write_text("Site,Status\nA,Live\nB,Ceased\nC,Live\n", "utf-8")
    for content in ("from,to\nA,B\nB,C\n", "from,to,Status\nA,B,Live\nB,C,Ceased\n"):
        assert len(read(content, sites=tmp_path / "sites.csv", ignore="Status").arcs) == 2


def test_as_listed_goes_row_by_row_with_the_source_first():
    assert read("to,from\nB,C\nA,b\n", ring="as-listed").names == ("C", "B", "A")


def test_numbered_nodes_are_those_that_occur_in_numeric_order():
    instance = read("from,to\n10,2\n2.0,7\n")
    assert (instance.names, instance.arcs.tolist()) == (("2", "7", "10"), [[2, 0], [0, 1]])


def test_links_that_form_a_cycle_give_the_order():
    assert read(SNDLIB, rate=1).names == ("A", "C", "B.2", "4")
    assert read(SNDLIB, rate=1, ring="as-listed").names == ("A", "B.2", "C", "4")
    assert read(SNDLIB.replace("L4 ( C A )", "L4 ( C 4 )"), rate=1).names == ("A", "B.2", "C", "4")


def test_a_ring_names_unnamed_nodes_or_reorders_their_numbers():
    assert traffic(read("3 1\n0 2\n", ring="X,Y,Z")) == {"X>Z": 1}
    assert read("3 1\n0 2\n", ring="2,1,0").arcs.tolist() == [[2, 0]]


@pytest.mark.parametrize(
    ("content", "ring", "message"),
    [
        (NAMED, None, "line 2, column 1: .*no ring order.*--ring"),
        (
            NAMED,
            "Köln,Bonnn,Old Town",
            "line 3, column 1: node 'Bonn' is not on the ring; did you mean 'Bonnn'",
        ),
        (NAMED, "Köln,Bonn,Old Town,Köln", "'Köln' is listed twice"),
        (NAMED, "Köln,Bonn,Old Town,BONN", "'BONN' is on the ring twice"),
        (NAMED, "Köln,,Bonn,Old Town", "empty name"),
        (NAMED, "sties.txt", "'sties.txt' is not a file"),
        (NAMED, Path("sties.txt"), "sties.txt: cannot be read"),
        (NAMED, {"Köln", "Bonn"}, "clockwise order"),
        (NAMED, ["Köln", None], "must be a string"),
        ("3 1\n0 2\n", "X,Y", "3 unnamed nodes, but the ring names 2"),
    ],
)
def test_errors(content, ring, message):
    with pytest.raises(InputError, match=message):
        read(content, ring=ring)
