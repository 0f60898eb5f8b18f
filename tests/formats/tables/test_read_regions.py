"""What stands around and among the demands: totals, headings, notes, other tables and other periods."""

import json

import pytest
from samples import read, traffic, workbook

from ringfast import InputError

RING = ["Alder", "Birch", "Cedar", "Dunes"]
HEADER = "Source,Target,Gbps\n"
ROWS = "Alder,Birch,20\nAlder,Cedar,30\nBirch,Dunes,10\nCedar,Alder,40\n"
LIST = HEADER + ROWS
MATRIX = ",Alder,Birch,Cedar,Dunes\nAlder,0,20,30,0\nBirch,0,0,0,10\nCedar,40,0,0,0\nDunes,0,0,0,0\n"
SPANS = "From,To,km\nAlder,Cedar,12\nCedar,Birch,9\nBirch,Dunes,14\nDunes,Alder,20\n"
SITES = "Site,Lat,Lon\nAlder,1,2\nBirch,2,3\nCedar,3,4\nDunes,4,5\n"
SQUARE = [[0, 20, 30, 0], [0, 0, 0, 10], [40, 0, 0, 0], [0, 0, 0, 0]]
EXPECTED = {"Alder>Birch": 2, "Alder>Cedar": 3, "Birch>Dunes": 1, "Cedar>Alder": 4}


def cells(text):
    return [
        [int(cell) if cell.isdigit() else cell or None for cell in line.split(",")]
        for line in text.splitlines()
    ]


def with_totals(row, column, corner):
    sums = (column, 50, 10, 40, 0)
    return (
        "".join(f"{line},{total}\n" for line, total in zip(MATRIX.split(), sums, strict=True))
        + f"{row},40,20,30,10,{corner}\n"
    )


def reading(content, **options):
    return read(content, **{"ring": RING, "rate": 10, **options})


@pytest.mark.parametrize("ring", [RING, "as-listed"])
@pytest.mark.parametrize(
    ("content", "left_out"),
    [
        (LIST + "Summa,,100\n", "totals (line 6)"),
        (HEADER + "Tot.,,100\n" + ROWS, "totals (line 2)"),
        (
            LIST.replace("Birch,D", "Alder Ergebnis,,50\nBirch,D") + "Rest,,50\nGes.,,100\n",
            "totals (line 4; line 7; line 8)",
        ),
        (LIST.replace("Birch,D", "Alder,Subtotal,50\nBirch,D"), "totals (line 4)"),
        (
            HEADER + "North\n" + ROWS.replace("Birch,D", "\nBirch,,\nBirch,D"),
            "section headings (line 2; line 6)",
        ),
        (LIST + "\nNotes\n1. Rounded up\n", "text below the table (line 7; line 8)"),
        (LIST + "\nPrepared by,Planning\nAverage,,25\n", "text below the table (line 7; line 8)"),
        (LIST + "Alder,alder,5\n", "traffic from a node to itself (line 6, column 3)"),
        (LIST + "\nFrom,To\nAlder,Dunes\n", "other tables (line 7 to line 8)"),
        (LIST + "\n" + SITES, "other tables (line 7 to line 11)"),
        (SPANS + LIST, "other tables (line 1 to line 5)"),
        (
            LIST.replace("Gbps", "Gbps,,Site").replace("0\n", "0,,Elm\n"),
            "other tables (line 1, column 5 to line 5)",
        ),
        ("4\n" + ROWS.replace(",", " "), "a count of the nodes or rows (line 1)"),
        (with_totals("In", "Out", 100), "totals (line 6; line 1, column 6)"),
        (with_totals("In", "Out", ""), "totals (line 6; line 1, column 6)"),
        (with_totals("Razem", "Razem", ""), "totals (line 6; line 1, column 6)"),
        (
            "x,Tot.,Alder,Birch,Cedar,Dunes\nAlder,50,0,20,30,0\nBirch,10,0,0,0,10\nCedar,40,40,0,0,0\n"
            "Dunes,0,0,0,0,0\nTot.,100,40,20,30,10\n",
            "totals (line 6; line 1, column 2)",
        ),
        (MATRIX.replace("\nAlder", "\n,-,-,-,-\nAlder"), "a row of units (line 2)"),
        (MATRIX + "Razem,40,20,30,10\n", "totals (line 6)"),
        (MATRIX.replace("\nAlder", "\n,Gbps,Gbps,Gbps,Gbps\nAlder"), "a row of units (line 2)"),
        (MATRIX.replace("Cedar,40", "South\nCedar,40"), "headings or notes among the rows (line 4)"),
        ("km" + MATRIX.replace("20", "77") + "\n" + MATRIX, "other tables (line 1 to line 5)"),
        (
            workbook(Distances=cells(MATRIX), Sites=cells(SITES), Plan=cells(MATRIX)),
            "other sheets ('Distances'; 'Sites')",
        ),
        (workbook(Fibra=cells(SPANS.replace("km", "Länge")), Dados=cells(LIST)), "other sheets ('Fibra')"),
        (LIST.replace("Gbps", "Gbps,Owner,km").replace("0\n", "0,us,7\n"), "columns ('Owner'; 'km')"),
        (json.dumps({"nodes": RING, "matrix": SQUARE, "unit": "Gbps"}), 'keys ("unit")'),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_is_plainly_no_traffic_is_only_named(content, left_out, ring):
    instance = reading(content, ring=ring)
    assert (instance.nodes, traffic(instance), instance.assumptions.left_out) == (4, EXPECTED, (left_out,))


@pytest.mark.parametrize(
    "content",
    [
        "Source,Target,Traffic\n-,-,[Gb/s]\n" + ROWS,
        "Source,Target,Traffic\ntext,text,number\n" + ROWS,
        "A,Z,Traffic\nSite,Site,Gbps\n" + ROWS,
        "Endpoints,,Gbps\nSource,Target,\n" + ROWS,
        "4 4\n0 20 30 0\n0 0 0 10\n40 0 0 0\n0 0 0 0\n",
        "4\nAlder Birch Cedar Dunes\n0 20 30 0\n0 0 0 10\n40 0 0 0\n0 0 0 0\n",
        "Row "
        "Labels,Birch,Cedar,Dunes,Alder,(blank)\nAlder,20,30,,,\nBirch,,,10,,\nCedar,,,,40,\n(blank),,,,,\n",
        MATRIX.replace("20", "2 x 10GE")
        .replace("30", "30G")
        .replace("10\n", "10000M\n")
        .replace("40", "40GE"),
        *map(json.dumps, (SQUARE, cells(LIST), cells(MATRIX), {"nodes": RING, "demands": SQUARE})),
        json.dumps({"columns": RING, "index": RING, "data": SQUARE}),
        json.dumps(
            {"demands": {"Alder": {"Birch": 20, "Cedar": 30}, "Birch": {"Dunes": 10}, "Cedar": {"Alder": 40}}}
        ),
    ],
    ids=lambda content: content[:25],
)
def test_other_layouts(content):
    assert traffic(reading(content)) == EXPECTED


@pytest.mark.parametrize(
    ("content", "upper"),
    [
        ("0 10 20 30\n0 40 50\n0 60\n0\n", True),
        ("10 20 30\n40 50\n60\n", True),
        (",Alder,Birch,Cedar,Dunes\nAlder,10,20,30\nBirch,40,50\nCedar,60\nDunes\n", True),
        (",Birch,Cedar,Dunes\nAlder,10,20,30\nBirch,x,40,50\nCedar,x,x,60\n", True),
        ("x,10,20,30\nx,x,40,50\nx,x,x,60\nx,x,x,x\n", True),
        ("0\n10 0\n20 40 0\n30 50 60 0\n", False),
        ("10\n20 40\n30 50 60\n", False),
        ("Alder,0\nBirch,10,0\nCedar,20,40,0\nDunes,30,50,60,0\n", False),
        (
            ",Alder,Birch,Cedar,Dunes\nAlder,-,*,*,*\nBirch,10,-,*,*\nCedar,20,40,-,*\nDunes,30,50,60,-\n",
            False,
        ),
    ],
)
def test_triangles(content, upper):
    instance = reading(content)
    pairs = [(one, other) for index, one in enumerate(RING) for other in RING[index + 1 :]]
    assert traffic(instance) == {
        ">".join(pair[:: 1 if upper else -1]): count for count, pair in enumerate(pairs, 1)
    }
    assert "one triangle" in instance.assumptions.read_as[1]


YEARS = "from,to,count,Year,State\n0,1,1,2026,live\n0,1,2,2027.0,live\n0,1,4,2028,live\n0,1,8,2028,gone\n"


@pytest.mark.parametrize(
    ("where", "lightpaths"),
    [
        ("year = 2027", 2),
        ({"Year": [2026, 2027]}, 3),
        ("Year=2026,2028", 13),
        (["Year=2028", "State!=gone"], 4),
        ("4!=2028", 3),
    ],
)
def test_forms_of_where(where, lightpaths):
    assert len(read(YEARS, where=where, ignore=["Year", "State"]).arcs) == lightpaths


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (YEARS, {"where": "Jahr=2027"}, "one column 'Jahr', but found 0 among 'from'"),
        (YEARS, {"where": "Year=2030"}, "no row has Year=2030; it has '2026'"),
        (YEARS, {"where": "Year"}, "--where takes COLUMN=VALUE"),
        (MATRIX, {"where": "Year=2027"}, "--where picks the rows of a demand list"),
        ("3 1\n0 1\n", {"where": "Year=2027"}, "--where picks the rows of a demand list"),
        (LIST, {"table": 2}, "no table 2, but only 1: line 1 to line 5"),
        (SPANS, {}, "line 1: these rows may be fibre spans"),
        (SPANS.replace("km", "Länge"), {}, "line 1: 'Länge' is not a known header"),
        (
            workbook(Nodes=cells(SITES), Links=cells(SPANS)),
            {},
            "no traffic was found, only fibre spans on sheet 'Links'",
        ),
        ("5\n0 20 30 0\n0 0 0 10\n40 0 0 0\n0 0 0 0\n", {}, "line 1: states 5 rows, but 4 follow"),
        (MATRIX.replace("Birch,0", "Birch,x"), {}, "line 3, column 2: expected an amount"),
        (LIST.replace("Birch,D", ",,30\nBirch,D"), {}, "line 4, column 1: expected the source"),
        (LIST + "Ced", {}, "line 6, column 2: expected the target"),
        (",".join(map(str, range(50_000))), {}, "line 1: .*not 1 rows of 50,000 cells"),
        (
            HEADER.replace("Gbps", "Size") + "Alder,Birch,10G\nBirch,Alder,5\n",
            {},
            "expected all amounts in one unit",
        ),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) and "\n" not in value else "",
)
def test_errors(content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


@pytest.mark.parametrize(("others", "order"), [([SITES], "ABCD"), ([SITES, SPANS], "ACBD")])
def test_named_pairs_take_their_order_from_the_spans_or_sites_beside_them(others, order):
    instance = read(
        workbook(Plan=cells(LIST), **{f"S{index}": cells(text) for index, text in enumerate(others)}), rate=10
    )
    assert "".join(name[0] for name in instance.names) == order
    assert f"sheet 'S{len(others) - 1}'" in instance.assumptions.ring_order


@pytest.mark.parametrize("table", [LIST, "Site" + MATRIX])
@pytest.mark.parametrize("flag", ["ring", "sites"])
def test_the_ring_may_be_a_sheet_of_the_same_workbook(tmp_path, table, flag):
    content = workbook(
        Plan=cells(table), Huts=cells("Site,km to next\nDunes,1\nCedar,2\nElm,3\nBirch,4\nAlder,5\nTotal,15")
    )
    (tmp_path / "all.xlsx").write_bytes(content)
    instance = read(content, rate=10, **{flag: tmp_path / "all.xlsx"})
    assert (instance.names, traffic(instance)) == (("Dunes", "Cedar", "Elm", "Birch", "Alder"), EXPECTED)
