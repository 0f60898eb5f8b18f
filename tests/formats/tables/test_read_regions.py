"""What stands around and among the demands: totals, headings, notes, other tables and other periods."""

import json

import pytest
from samples import read, read_warned, traffic, workbook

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
    return read_warned(content, **{"ring": RING, "rate": 10, **options})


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
    instance, warned = reading(content, ring=ring)
    assert (instance.nodes, traffic(instance), instance.assumptions.left_out, warned) == (
        4,
        EXPECTED,
        (left_out,),
        "",
    )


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
    instance, warned = reading(content)
    assert (traffic(instance), warned) == (EXPECTED, "")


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
    instance, warned = reading(content)
    pairs = [(one, other) for index, one in enumerate(RING) for other in RING[index + 1 :]]
    assert traffic(instance) == {
        ">".join(pair[:: 1 if upper else -1]): count for count, pair in enumerate(pairs, 1)
    }
    assert (warned, "one triangle" in instance.assumptions.read_as[1]) == ("", True)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LIST + "Total,,130\n", "line 6: the total, 130, is not the sum of the demands, 100"),
        (LIST + "Alle,Orte,100\n", "equal the sum of the others, as totals (line 6)"),
        (LIST.replace("Birch,D", "Alder;Dunes;50\nBirch,D"), "no demand (line 4)"),
        (LIST + "\nAverage,,25\n", "no demand (line 7)"),
        ("Dunes,Alder,50\n" + LIST, "rows like demands above the header (line 1)"),
        (LIST + "\nFrom,To,Mbps\nAlder,Dunes,5\n", "other tables that may hold traffic (line 7 to line 8)"),
        (LIST.replace("Gbps", "Débit"), "'Débit' is not a known header, and was read as the amount"),
        ("起点,终点,带宽\n" + ROWS, "read as source '起点', target '终点', amount '带宽'"),
        (
            LIST.replace("Gbps", "Gbps,Stück").replace("0\n", "0,2\n"),
            "columns ('Stück'); if it is the traffic or a quantity",
        ),
        (
            LIST.replace("Gbps", "Gbps,#").replace("0\n", "0,2\n").replace("20,2", "20,1"),
            "'#' was read as ids",
        ),
        (LIST.replace("Gbps", "Qty,Type").replace("0\n", "0,40\n"), "columns ('Type'); if it is the size"),
        (LIST.replace("Gbps", "Gbps,Status").replace("0\n", "0,Ceased\n"), "--where 'Status!=Ceased'"),
        (LIST.replace("Gbps", "Gbps,Way").replace("0\n", "0,duplex\n"), "--routing free"),
        ("Distance" + MATRIX, "headed as distances"),
        (
            "Source,Alder,Birch,Cedar,Dunes\nAlder,,20,30,\nBirch,,,,10\nCedar,40,,,\n",
            "'Dunes' has a column and no row",
        ),
        (
            workbook(Pairs=cells("From,To\nAlder,Dunes"), Plan=cells(LIST)),
            "may hold traffic ('Pairs'); to confirm",
        ),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) and "\n" not in value else "",
)
def test_what_could_change_the_traffic_gets_a_warning(content, message):
    instance, warned = reading(content)
    assert traffic(instance) == EXPECTED
    assert message in warned


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LIST + "Alder,Elm,100\n", "'Elm' was read as a site, but its traffic is the sum"),
        (with_totals("Elm", "Elm", 0), "'Elm' was read as a site, but its row and column are the sums"),
        (LIST + "\nElm,Fir,70\n", "'Elm' and 'Fir' stand apart"),
        (LIST + "Alder,Dunes,\n", "no amount were read as one lightpath each (line 6, column 3)"),
        (SPANS.partition("\n")[2], "may be fibre spans"),
        ("From,To,km\n" + ROWS, "lengths ('km') but no amounts"),
    ],
)
def test_what_may_be_meant_as_traffic_is_kept_with_a_warning(content, message):
    instance, warned = reading(content, ring="as-listed")
    assert len(instance.arcs) not in (0, 10)
    assert message in warned


@pytest.mark.parametrize(
    ("content", "where"),
    [
        (
            "Source,Target,Gbps,Fall\n" + ROWS.replace("0\n", "5,low\n") + ROWS.replace("\n", ",high\n"),
            "Fall=high",
        ),
        (HEADER + "2026\n" + ROWS.replace("0\n", "5\n") + "2027\n" + ROWS, "section=2027"),
        (LIST.replace("0\n", "5\n") + "\n" + LIST, "section=2"),
    ],
)
def test_periods_are_added_up_with_a_warning_until_one_is_picked(content, where):
    instance, warned = reading(content)
    assert (len(instance.arcs), f"--where '{where}'" in warned) == (24, True)
    instance, warned = reading(content, where=where)
    assert (traffic(instance), warned) == (EXPECTED, "")
    assert instance.assumptions.left_out[-1].startswith(f"rows other than {where}") or "Fall" in where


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
    assert len(read_warned(YEARS, where=where)[0].arcs) == lightpaths


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (YEARS, {"where": "Jahr=2027"}, "no column 'Jahr'; the columns are 'from'"),
        (YEARS, {"where": "Year=2030"}, "no row has Year=2030; it has '2026'"),
        (YEARS, {"where": "Year"}, "--where takes COLUMN=VALUE"),
        (MATRIX, {"where": "Year=2027"}, "--where picks the rows of a demand list"),
        ("3 1\n0 1\n", {"where": "Year=2027"}, "--where picks the rows of a demand list"),
        (LIST, {"table": 2}, "no table 2, but only 1: line 1 to line 5"),
        (SPANS, {}, "line 1: these rows are fibre spans"),
        (SPANS.replace("km", "Länge"), {}, "line 1: the rows form one ring"),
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


def test_a_table_is_picked_by_its_number():
    assert traffic(reading(MATRIX.replace("20", "90") + "\n" + MATRIX, table=2)[0]) == EXPECTED


def test_a_quantity_may_be_named_or_waived():
    content = LIST.replace("Gbps", "Gbps,Qty").replace("0\n", "0,2\n")
    assert "quantity=Qty" in reading(content, columns="1,2,3")[1]
    for quantity, lightpaths in (("Qty", 20), ("", 10)):
        instance, warned = reading(content, columns=f"1,2,3,quantity={quantity}")
        assert (len(instance.arcs), warned) == (lightpaths, "")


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
    instance, warned = read_warned(content, rate=10, **{flag: tmp_path / "all.xlsx"})
    assert (instance.names, traffic(instance), warned) == (
        ("Dunes", "Cedar", "Elm", "Birch", "Alder"),
        EXPECTED,
        "",
    )
