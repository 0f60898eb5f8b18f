"""Demand lists: their headers, their odd rows and their errors."""

import pytest
from samples import read, traffic

from ringfast import InputError


@pytest.mark.parametrize(
    "header",
    [
        "source,target,demand",
        "From,To,Count",
        "A-end,Z-end,Gbps",
        "A End,B End,Traffic (Gb/s)",
        "source_id,destination_id,width",
        "srcNode,dstNode,bandwidth_bps",
        "Origin Site,Destination Site,No. of circuits",
        "Site A,Site Z,Capacity [Gbit/s]",
        "node1,node2,weight",
        "A,Z,Mbps",
        "SOURCEID,TONODE,QTY",
        "# src,dst,value",
        "Start,End,Demand 2030",
    ],
)
def test_headers_that_people_use(header):
    assert traffic(read(f"{header}\nP,Q,2\nQ,R,1\n", ring="P,Q,R")) == {"P>Q": 2, "Q>R": 1}


@pytest.mark.parametrize(
    "content",
    [
        "source,bandwidth,destination\n0,1,1\n0,1,2\n0,1,1\n",
        "to,notes,km,count,from\n1,urgent,80,2,0\n2,,15,1,0\n",
        ",source,target,count\n7,0,1,2\n8,0,2,1\n",
        "source,target\n0,1\n0.0,2.0\n0,01\n",
        "0.0e+00 1.0e+00 2.0e+00\n0.0e+00 2.0e+00 1.0e+00\n",
        "# made up\n# source count target\n0 2 1\n0 1 2  # the other\n",
        "Traffic from east to west\nsource target count\n0 1 2\n0 2 1\n",
        "0,1\n0,2\n0,1\n",
        "The traffic for 2030\n0 1 2\n0 2 1\n",
        "source target count\n0 1 2\n0 2 1\nTotal 3\n",
        "source,target,count\n0,1,2\n0,2,1\nTotal traffic (all sites),,3\n",
        "0 -> 1 2\n2 <- 0: 1\n",
        "Route;count\n0 \u2192 1;2\n0=>2;1\n",
        '[{"from": {"id": 5, "name": 0}, "to": {"id": 6, "name": 1}, "count": 2}, '
        '{"from": {"id": 5, "name": 0}, "to": {"id": 7, "name": 2}, "count": 1}]',
        "u,v\n0,1\n0,2\n0,1\n",
        "source,target,count\n0,1,2\n0,2,1\nTotal,,3\n",
        "source,target,count\n0,1,2\nSubtotal,,2\n0,2,1\n,Grand total:,3\n",
        "source,target,count\n0,1,2\n0,2,1\n,,3\n",
        "source,target,count\n0,1,2\n0,2,1\nTOTAL,TOTAL,3\n",
    ],
)
def test_shapes_of_one_list(content):
    assert traffic(read(content)) == {"0>1": 2, "0>2": 1}


@pytest.mark.parametrize("first", ["A,B", "Site A,Site B", "Node 1,Node 2", "Start,End"])
def test_a_first_demand_is_not_taken_for_a_header(first):
    source, target = first.split(",")
    assert len(read(f"{first}\n{target},{source}\n", ring="as-listed").arcs) == 2


def test_sites_named_like_totals_or_comments_are_sites_when_on_the_ring():
    assert traffic(read("from,to\nTotal,#2\n#2,Total\n", ring="Total,#2")) == {"Total>#2": 1, "#2>Total": 1}


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        ("path_id,source_id,destination_id,width\n7,0,1,2\n8,1,0,1\n", (7, 7, 8)),
        ("#,from,to,Circuit ID\n1,0,1,007\n2,1,0,\n", ("007", "line 3")),
        ("Demand,from,to,count\n#a,0,1,1\n=b,1,0,1\n", ("#a", "=b")),
        ("from,to,id\n0,1,007\n1,0,8\n", ("007", "8")),
        ("from,to,id\n0,1,\n", None),
    ],
)
def test_ids_are_kept(content, ids):
    assert read(content).ids == ids


@pytest.mark.parametrize("columns", ["Hier,Dort,menge,tag", ("3", 1, 4, "tag"), "3, 1, 4, 2"])
def test_columns_named_outright(columns):
    instance = read("Title\ndort,tag,hier,menge,jahr\n1,x,0,2,2030\n", columns=columns)
    assert (traffic(instance), instance.ids) == ({"0>1": 2}, ("x", "x"))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "the file is empty"),
        ("# nothing\n", {}, "nothing but comments"),
        ("hello\n", {}, "line 1: expected a demand list or a matrix"),
        (b"a,b\n" * 50 + bytes(3), {}, "zero bytes"),
        (b"\xd0\xcf\x11\xe0 and so on", {}, r"\.xls"),
        ("from,to\n", {}, "no demands.*--ring"),
        ('from,to\n1,2\n"3,4\n5,6\n', {}, "line 3: a quotation mark is never closed"),
        ("from,to,count\n1,2,3\n\n2,,1\n", {}, "line 4, column 2: expected the target"),
        ("from,to,count\n1,2,3\n2", {}, "line 3, column 2: expected the target"),
        ("from,to,count\n1,2,3\n,,5\n", {}, "line 3, column 1: expected the source"),
        ("from,to,count\n1,2,3\n#DIV/0!,2,5\n", {}, "line 3, column 1: expected the source"),
        ("from,to,count\n1,2,many\n", {}, "line 2, column 3: expected an amount of traffic, not 'many'"),
        ("from,to,count\n1,2,2,5\n", {}, "line 2: expected 3 cells, but '5' follows"),
        ("1,2,3\n2,3,4\n3,4,5\n4,5,6\n5,6,7\n6,7,1,5\n", {}, "line 6: expected 3 cells"),
        ("from,to,Gbps\n1,2,2.5\n", {}, "line 2, column 3: expected a whole number.*--rate"),
        ("from,to,Gbps,count\n1,2,20,2\n", {}, "'Gbps' and 'count'.*--columns"),
        ("from,to,menge,stand\n1,2,20,3\n", {}, "any of 'menge' and 'stand'.*--columns"),
        ("Ring\n6 2\n0 1\n1 2\n", {}, "line 2.*arc list.*--format list"),
        ("6 3 1\n0 1\n1 2\n2 3\n", {}, "line 1.*arc list.*--format list"),
        ("source_id,source_code,to\n1,A,2\n", {}, "the source could be.*--columns"),
        ("hier,dort,menge\nA,B,2\n", {}, "line 1.*known header.*--columns"),
        ("x,A,B,3,4\ny,B,A,3,5\n", {}, "no known header.*--columns"),
        ("from,to\n1,2\n", {"columns": "from,nach"}, "one column 'nach', but found 0 among 'from', 'to'"),
        ("from,to\n1,2\n", {"columns": "from,1"}, "same column twice"),
        ("from,to\n1,2\n", {"columns": "from"}, "--columns takes"),
        ("from,to\n1,2\n", {"format": "pdf"}, "unknown format"),
        ("from,to\n1,2\n", {"routing": "left"}, "unknown routing"),
        ("My ring\n6 2\n0 1\n1 2\n", {}, "line 1.*arc list.*--format list"),
    ],
)
def test_errors_name_the_place_and_the_cause(content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_one_endless_row_is_refused_before_the_grid_is_made():
    with pytest.raises(InputError, match=r"line 1: .* far more than the other rows"):
        read("1," * 20_000 + "\n" + "1,2\n" * 20_000)


@pytest.mark.parametrize(
    ("units", "expected"),
    [(("Gbps", "Mbps"), [10, 1]), (("G", "T"), [10, 20_000]), (("OC-48", "GbE"), [25, 20])],
)
def test_a_column_of_mixed_units_is_converted(units, expected):
    content = "source,target,demand,Unit\n0,1,10,{}\n1,2,20,{}\n".format(*units)
    assert list(traffic(read(content, rate=1)).values()) == expected
    assert list(traffic(read(content, rate=1, columns="source,target,demand")).values()) == expected
    assert traffic(read(content, ignore="Unit")) == {"0>1": 10, "1>2": 20}
