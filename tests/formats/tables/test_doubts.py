"""What could change the traffic stops the reading, and the flags in the error settle it as they stand."""

import json
import shlex
from zipfile import ZipFile

import pytest
from samples import read, workbook

import ringfast
from ringfast import InputError

RING = ["Alder", "Birch", "Cedar", "Dunes"]
LIVE = [["Alder", "Cedar", 25], ["Birch", "Dunes", 10], ["Cedar", "Alder", 40], ["Dunes", "Birch", 12]]
DEAD = [["Alder", "Birch", 30], ["Cedar", "Dunes", 15]]  # 5 lightpaths, beside 10
ROWS = "".join("{},{},{}\n".format(*row) for row in LIVE)
LIST = "From,To,Gbps\n" + ROWS
MATRIX = ",Alder,Birch,Cedar,Dunes\nAlder,0,20,30,0\nBirch,0,0,0,10\nCedar,40,0,0,0\nDunes,0,0,0,0\n"
SPANS = "Alder,Birch,40\nBirch,Cedar,40\nCedar,Dunes,40\nDunes,Alder,40\n"
FORMS = {
    "csv": lambda rows: "".join(";".join(map(str, row[::-1])) + "\n" for row in rows),
    "workbook": lambda rows: workbook(Sheet=[["A title"], [], *rows]),
    "node-link": lambda rows: json.dumps(
        {"nodes": RING, "demands": [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]}
    ),
}


def lightpaths(content, **options):
    return len(read(content, **{"ring": RING, "rate": 10} | options).arcs)


def message_of(content, **options):
    with pytest.raises(InputError) as caught:
        lightpaths(content, **options)
    return str(caught.value)


def with_column(header, values):
    return [
        ["From", "To", "Gbps", header],
        *([*row, value] for row, value in zip(LIVE + DEAD, values, strict=False)),
    ]


def pasted(flag):
    name, value = shlex.split(flag)
    return {name.removeprefix("--"): value}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
@pytest.mark.parametrize(
    ("header", "live", "dead"),
    [
        ("Order status", "Done", "Open"),
        ("Zustand", "an", "aus"),
        ("Active?", 1, 0),
        ("Deleted", "", "x"),
        ("Flag", "Y", "N"),
        ("Site status", "up", "down"),
        ("Termination date", "", "2024-01-01"),
        ("Loppui", "", "1.2.2024"),
        ("Vuosi", 2026, 2027),
        ("Traffic scenario", "Base", "High"),
        ("Ring ID", 1, 2),
        ("Tila", "ok", "cancelled"),
        ("Tila", "Live", "Planned"),
        ("State", "OK", "NA"),
        ("Ring (A/B)", "A", "B"),
        ("Cost scenario", "Low", "High"),
        ("Target year", 2026, 2027),
        ("End", "", "2024-01-01"),
        ("Shutdown date", "", "2024-01-01"),
        ("Effective to", "", "1 Mar 2024"),
        ("Area", "North ring", "South ring"),
        ("Auftragsstatus", "a", "b"),
        ("Estado del cliente", "Alta", "Baja"),
        ("Outcome", "Won", "Lost"),
        ("Type", "Existing", "Future"),
        ("Customer active", "Y", "N"),
        ("Customer end date", "", "2024-01-01"),
        ("Valid to", "9999-12-31", "2024-01-01"),
        ("RFS year", 2026, 2027),
    ],
)
def test_a_column_that_picks_rows_is_never_passed_over(form, header, live, dead):
    content, where = form(with_column(header, [live] * 4 + [dead] * 2)), f"{header}={live}"
    message = message_of(content)
    assert f"in 4 rows; '{dead}' in 2 rows" in message
    assert f"--where {shlex.quote(where)}, or read all with --ignore {shlex.quote(header)}" in message
    assert (lightpaths(content, where=where), lightpaths(content, ignore=header)) == (10, 15)
    assert lightpaths(form(with_column(header, [live] * 4))) == 10


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Customer", ["Cancelled Ltd", "Acme"]),
        ("Notes", ["was ceased", ""]),
        ("Order year", [2024, 2025]),
        ("In service date", ["2024-01-01", ""]),
        ("A End State", ["TX", "CA"]),
        ("State", ["TX", "OK"]),
        ("State/Province", ["New York", "Ontario"]),
        ("Valid to", ["9999-12-31"] * 2),
        ("Contract term (months)", [12, 36]),
        ("Use case", ["Backup", "Video"]),
        ("Prioridad", ["Alta", "Baja"]),
        ("Project", ["Copper retirement", "Apollo"]),
        ("Job", [75001, 75002]),
        ("Price per Mbps", [1, 2]),
        ("Contract value", [10, 20]),
        ("Order placed", ["2024-01-01", ""]),
        ("Last order date", ["2024-01-01", ""]),
        ("Why", ["replaces a cancelled order", ""]),
        ("Status", ["Live", "LIVE"]),
        ("Cancelled", ["No", ""]),
        ("Cease date", ["NULL", "NaN"]),
        ("Valid to", ["9999-12-31", ""]),
        ("Delivered", ["2024-01-01", ""]),
        ("Billing cycle", ["Monthly", "Annual"]),
    ],
)
def test_other_columns_stop_nothing(header, values):
    assert lightpaths(FORMS["csv"](with_column(header, values * 3))) == 15


@pytest.mark.parametrize(
    "header", ["Order amount", "Gbps with margin", "Traffic received", "Traffic on ring"]
)
def test_an_amount_with_a_word_of_money_or_remarks_is_still_the_amount(header):
    assert lightpaths(LIST.replace("Gbps", header)) == 10


def test_between_blanks_a_unit_belongs_to_its_amount():
    assert lightpaths("Alder -> Birch 25 Gbps\nBirch -> Cedar 500 Mbps\n") == 4


def test_a_first_site_with_no_traffic_is_told_from_a_header(tmp_path):
    ring, roads = tmp_path / "ring.txt", "From,To,Gbps\nPark Road,Dock,5\n"
    ring.write_text("Mill Road\nPark Road\nDock\n", "utf-8")
    assert read(roads, ring=ring, rate=10).nodes == 3
    ring.write_text("Hut name\nPark Road\nDock\nElm\nFir\n", "utf-8")  # though others have no traffic either
    assert "'Hut name', has no traffic" in message_of(roads, ring=ring)
    ring.write_text("\n".join(["Elm", *RING]), "utf-8")
    assert "--ring Elm,Alder,Birch,Cedar,Dunes" in message_of(LIST, ring=ring)


def test_the_same_pairs_may_be_ordered_again():
    rows = ROWS.replace("\n", ",2024-01-01\n") + ROWS.replace("\n", ",2025-01-01\n")
    assert lightpaths("From,To,Gbps,Order date\n" + rows) == 18
    assert "--where Date=2024-01-01" in message_of("From,To,Gbps,Date\n" + rows)


def test_leaving_one_value_out_does_not_settle_the_others():
    content = FORMS["csv"](with_column("Status", ["Live"] * 4 + ["Cancelled", "Planned"]))
    assert "'Live' in 4 rows; 'Planned' in 1 row)" in message_of(content, where="Status!=Cancelled")
    assert "('Cancelled' in 1 row)" in message_of(content, where="Status!=Live,Planned")
    assert lightpaths(content, where="Status=Live,Planned") == 12
    assert "one column 'Sttus'" in message_of(content, ignore="Sttus")


def extra(header, value):
    return LIST.replace("\n", f",{value}\n").replace(f"Gbps,{value}", f"Gbps,{header}")


@pytest.mark.parametrize(
    ("content", "options", "flag", "expected"),
    [
        (
            "From,To,Gbps,Fall\n" + ROWS.replace("\n", ",a\n") + ROWS.replace("\n", ",b\n"),
            {},
            "--where Fall=a",
            10,
        ),
        (LIST + "\n" + LIST, {}, "--where section=1", 10),
        (LIST + "Cancelled\nAlder,Birch,30\n", {}, "--where section=1", 10),
        (LIST + "Out of service\nAlder,Birch,30\n", {}, "--where section=1", 10),
        (LIST + "# Proposed\nAlder,Birch,30\n", {}, "--where section=1", 10),
        (extra("Growth", "low") + ROWS.replace("\n", ",high\n"), {}, "--where Growth=low", 10),
        (LIST.replace("Gbps", "Year 2"), {}, "--columns 'From,To,Year 2'", 10),
        (LIST.replace("Gbps", "Current"), {}, "--columns From,To,Current", 10),
        (LIST.replace("Gbps", "Ref traffic"), {}, "--columns 'From,To,Ref traffic'", 10),
        (extra("Gbps", 1), {}, "--columns From,To,3", 10),
        (extra("Direction", "Z->A"), {}, "--ignore Direction", 10),
        (extra("SLA", "Protected"), {}, "--protection upsr", 10),
        ("To \\ From" + MATRIX, {}, "--format matrix", 10),
        ("Latency (ms)" + MATRIX, {}, "--format matrix", 10),
        (
            "From,To,Current service,New service\nAlder,Birch,OC-3,OC-12\n",
            {"rate": None, "line": 48},
            "--columns 'From,To,service=New service'",
            1,
        ),
        (LIST + "\nFrom,To,Mbps\nAlder,Dunes,5\n", {}, "--table 2", 1),
        (LIST.replace("Gbps", "Määrä"), {}, "--columns 'From,To,Määrä'", 10),
        ("起点,终点,带宽\n" + ROWS, {}, "--columns '起点,终点,带宽'", 10),
        (extra("Stk", 2), {}, "--columns From,To,Gbps,quantity=Stk", 18),
        (extra("Stk", 2), {}, "--ignore Stk", 10),
        (extra("Qty", 2), {"columns": "1,2,3"}, "--columns From,To,Gbps,quantity=Qty", 18),
        (extra("Way", "duplex"), {}, "--routing free", 6),
        (extra("Protection", "SNCP"), {}, "--protection none", 10),
        (LIST + "Alder,Dunes,\n", {}, "--where 'Gbps!='", 10),
        (extra("Qty", 1) + "Alder,Dunes,10,\n", {"rows": "traffic"}, "--where 'Qty!='", 10),
        ("From,To,km\n" + ROWS, {}, "--columns From,To", 4),
        ("From,To,Capacity\n" + SPANS, {}, "--columns From,To,Capacity", 16),
        (SPANS, {}, "--columns 1,2,3", 16),
        ("Distance" + MATRIX, {}, "--format matrix", 10),
        (MATRIX.rpartition("Dunes,0")[0], {}, "--format matrix", 10),
        ("0,1,20\n1,0,10\n2,1,0\n", {"ring": None}, "--format list", 3),
        ("From,To,Wavelengths\nAlder,Birch,1\n", {"rate": None, "line": 4}, "--rate 1", 1),
        (
            "From,To,Service,Demand\nAlder,Birch,OC-3,2\n",
            {"rate": None, "line": 48},
            "--columns From,To,quantity=Demand,service=Service",
            2,
        ),
    ],
    ids=lambda value: value if str(value).startswith("--") else "",
)
def test_the_flag_in_the_error_settles_it(content, options, flag, expected):
    assert flag in message_of(content, **options)
    assert lightpaths(content, **options | pasted(flag)) == expected


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (LIST + "Total,,130\n", {}, "line 6: the total, 130, is not the sum of the demands, 87"),
        (MATRIX + "Total,40,20,70,10\n", {}, "line 6, column 4: the total is not the sum of its column, 30"),
        (",A,B,Tot\nA,0,9,5\nB,2,0,2\nTot,2,5,17\n", {"ring": None}, "may be a grand total"),
        (LIST + "Alder,Elm,87\n", {"ring": "as-listed"}, "line 6: 'Elm' has the sum of the other rows"),
        (LIST + "\nElm,Fir,70\n", {"ring": "as-listed"}, "line 7: ['Elm', 'Fir'] stand apart"),
        (LIST + "Elm,Fir,\n", {"ring": "as-listed"}, "line 6, column 3: expected a service or an amount"),
        (LIST + "Alder;Dunes;50\n", {}, "line 6, column 2: expected the target"),
        ("Dunes,Alder,50\n" + LIST, {}, "line 1: ['Dunes', 'Alder', '50'] is like a demand"),
        ("from,to\n#1,2\n2,3\n", {"ring": None}, "line 2: '#1' may be a site"),
        (LIST, {"rate": None, "line": 48}, "the header says Gb/s, not slots"),
        (
            "From,To,Type,Qty\nAlder,Birch,ESCON,28\n",
            {"rate": None, "line": 48},
            "'Type' names no known service",
        ),
        ("From,To,Service\nProtected (UPSR)\nAlder,Birch,OC-3\n", {"line": 48}, "is not applied to the rows"),
        ("OC-3 circuits" + MATRIX, {"rate": None, "line": 48}, "speaks of OC-3"),
        ("From,To,Gbps\n", {}, "there is no traffic"),
        ("<table><tr><td>From", {}, "web page"),
        (LIST, {"encoding": "klingon"}, "unknown encoding"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_other_doubts_name_their_place(content, options, message):
    assert message in message_of(content, **options)


def test_a_year_that_is_written_once_holds_for_its_group():
    content = (
        "Year,From,To,Gbps\n2026,Alder,Birch,10\n,Alder,Cedar,10\n2027,Alder,Birch,20\n,Alder,Cedar,30\n"
    )
    assert lightpaths(content, where="Year=2027") == 5


@pytest.mark.parametrize("columns", [None, "From,To,Débit"])
def test_a_column_of_units_is_known_by_its_cells(columns):
    assert (
        lightpaths("From,To,Débit,Unité\nAlder,Birch,500,Mbps\nAlder,Cedar,20,Gbps\n", columns=columns) == 3
    )


def test_demands_that_speak_of_fibre_do_not_give_way_to_another_sheet():
    demands, old = [["From", "To", "Gbps", "Fibre km"], [*LIVE[0], 9]], [["From", "To", "Gbps"], LIVE[1]]
    assert "any of the sheets 'Demands', 'Old'" in message_of(workbook(Demands=demands, Old=old))
    assert lightpaths("Acme Fibre Ltd\n" + extra("km", 9)) == 10


def test_one_error_lists_every_doubt():
    content = "From;To;Gbps;Status;Year\nAlder;Birch;1.500;Live;2026\nAlder;Cedar;2;Gone;2027\n"
    heading, *doubts = message_of(content, ring=None).split("\n- ")
    assert heading == "input: 4 things need settling:"
    flags = ("--where Status=Live", "--where Year=2026", "--decimal", "--ring")
    assert all(flag in doubt for flag, doubt in zip(flags, doubts, strict=True))


def test_every_report_shows_what_was_left_out(tmp_path):
    ringfast.solve(read("Draft\n" + LIST, ring=RING, rate=10), threads=1).save(tmp_path / "plan.json")
    plan, phrase = ringfast.load(tmp_path / "plan.json"), "text above the table (line 1)"
    for name in ("plan.html", "plan.xlsx"):
        plan.export(tmp_path / name)
    with ZipFile(tmp_path / "plan.xlsx") as book:
        assert any(phrase.encode() in book.read(part) for part in book.namelist())
    assert phrase in (tmp_path / "plan.html").read_text("utf-8")
    assert phrase in str(plan)
