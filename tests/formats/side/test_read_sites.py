"""--sites: the ring's order, its km and its rules."""

import pytest
from samples import SNDLIB, read, stream, workbook

from ringfast import InputError, Site

TRAFFIC = "from,to\nB,A\n"
RULES = {1: Site(1, hand_over=False), 2: Site(hand_over=False)}


@pytest.mark.parametrize(
    "content",
    [
        "Site,km to next,Max ADMs,Hand-over\nA,1.5,,yes\nB,2,1,no\nC,3,,no\n",
        "Our ring\n\nNode;Cross-connect?;Distance (km);ADM limit\nA;Y;1,5;-\nB;N;2 "
        "km;1.0\nC;FALSE;3;n/a\nTotal;;6,5;\n",
        "Hut,Length,Max ADMs,Hand-over\n,(m),(count),yes/no\nA,1500,,yes\nB,2000,1,no\nC,3000,,no\n",
        "Position,Name,Length (m),Max. ADMs,DCS\n3,C,3000,,0\n1,A,1500,,1\n2,B,2000,1,0\n",
        "Site,km from previous,max_adms,hand_over\nA,3,,true\nB,1.5,1,false\nC,2,,false\n",
        "Site,km,Max ADMs,Handover\nA,0,,yes\nB,1.5,1,no\nC,3.5,,no\nA,6.5,,\n",
        "From,To,km,Max ADMs,Hub\nA,B,1.5,,yes\nC,A,3,,no\nB,C,2,1,no\n",
        "Site\tkm to next\tMax ADMs\tNo hand-over\nA\t1.5\t\t\nB\t2\t1\tx\nC\t3\t\tx\nNote: a draft\n",
        "Ring,Site,km from hub,km to next,Max ADMs,Hub,Work order\n"
        "N,A,0,1.5,,y,7\nN,B,1,2,1,n,9\nN,C,2,3,,n,8\n",
        workbook(
            Traffic=[["from", "to"], ["B", "A"]],
            Sites=[
                ["Site", "km to next", "Max ADMs", "Hand-over"],
                ["A", 1.5, None, True],
                ["B", 2, 1, False],
                ["C", 3, None, False],
            ],
        ),
    ],
    ids=range(10),
)
def test_sites_as_people_type_them(content):
    instance = read(TRAFFIC, sites=stream(content))
    assert (instance.names, instance.km, instance.sites) == (("A", "B", "C"), (1.5, 2, 3), RULES)


def test_miles():
    assert read(TRAFFIC, sites=stream("Site,Miles\nA,10\nB,1 km\n")).km == (16.09344, 1)
    assert read(TRAFFIC, sites=stream("Site,Length,Unit\nA,10,mi\nB,1,km\n")).km == (16.09344, 1)


def test_ticks_alone_mark_the_hubs():
    assert read(TRAFFIC, sites=stream("Site,Hub\nA,x\nB,\n")).sites == {1: Site(hand_over=False)}


def test_a_ring_beside_the_sites_gives_the_order():
    sites = "Site,km to next,Max ADMs\nA,1,\nB,2,1\nC,3,\nD,4,\n"
    instance = read(TRAFFIC, sites=stream(sites), ring="B,A,D,C")
    assert (instance.km, instance.sites) == ((1, 4, 3, 2), {0: Site(1)})
    with pytest.raises(InputError, match="different orders"):
        read(TRAFFIC, sites=stream(sites), ring="B,D,A,C")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("4 1\n0 3\n", {}),
        ('{"nodes": 4, "arcs": [[0, 3]]}', {}),
        (SNDLIB, {"rate": 1}),
        ("0,1,0,0\n" + "0,0,0,0\n" * 3, {}),
    ],
)
def test_sites_apply_to_every_format(content, options):
    instance = read(content, sites=stream("Site,km,Max ADMs\nA,1,\nB.2,2,9\nC,3,\n4,4,\n"), **options)
    assert (instance.km, instance.sites) == ((1, 2, 3, 4), {1: Site(9)})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Site,km to next\nA,1\nB,\n", "line 3, column 2: expected the length"),
        ("Site,km to next\nA,1\nB,-2\n", "line 3, column 2: .*negative"),
        ("Site,km to next\nA,1,5\nB,2\n", "line 2: expected 2 cells"),
        ("Site,km\nA,0\nB,2\nC,7\n", "line 4, column 2: these km count from the first site"),
        ("Site,Cumulative km\nA,1\nB,2\nC,7\n", "these km count from the first site"),
        ("Site,Max ADMs\nA,1.5\nB,\n", "line 2, column 2: expected a whole number of ADMs"),
        ("Site,Hand-over\nA,yes\nB,perhaps\n", "line 3, column 2: expected yes or no"),
        ("Site,Max ADMs\nA,1\nB,1\nB,2\n", "line 4, column 1: node 'B' is listed twice"),
        ("Site,Max ADMs\nA,1\n,1\n", "line 3, column 1: expected a node's name"),
        ("Site,Next site,km\nA,B,1\nB,D,1\nC,A,1\n", "line 3, column 2: expected the next site, 'C'"),
        ("Site,Max ADMs\nA,1\nC,1\n", "node 'B' is not on the ring"),
        ("Site,Platz\nA,1\nB,2\n", "'Platz' .* may be a rule.*--ignore Platz"),
        ("Umspannwerk\nA\nB\n", "'Umspannwerk', has no traffic, and may be a header"),
        ("", "empty"),
    ],
)
def test_errors_name_the_cell(content, message):
    with pytest.raises(InputError, match=message):
        read(TRAFFIC, sites=stream(content))
