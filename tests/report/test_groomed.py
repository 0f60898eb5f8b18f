"""What the tables, summary, pictures and files say of circuits that share wavelengths."""

import pickle
import re
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
import openpyxl
import pytest
from plans import HOSTILE, groomed, loads, next_year, one_each, scattered, triangle

import ringfast
from ringfast.formats.side.live import read_in_service
from ringfast.report import workbook
from ringfast.report.order import Order
from ringfast.report.pictures.links import lit_shares
from ringfast.report.pictures.scene import Scene
from ringfast.report.tables import all_tables
from ringfast.report.tables.spans import fill_table
from ringfast.report.text import printable, share
from ringfast.report.workbook import CUT_SHORT, MAX_CHARACTERS


def cells(table, *columns):
    return [tuple(row[column] for column in columns) for row in table]


def words(plan):
    return " ".join(str(plan).split())


def test_segments_gain_service_size_protection_and_km_after_the_plain_columns():
    table = groomed().segment_table()
    further = "service", "size", "protection", "km", "time_slots", "line"
    assert table.columns == (*triangle().segment_table().columns, *further)
    assert cells(table, "id", "direction", "channel", "service", "size", "protection", "km")[1:] == [
        ("ds3", "clockwise", "C21", "DS3", 1, "upsr", 30),
        ("oc12", "counterclockwise", "C22", "OC-12", 12, "blsr", 50),
        ("gbe", "clockwise", "C23", "GbE", 21, "none", 30),
        ("gbe", "clockwise", "C24", "GbE", 21, "none", 30),
    ]


def test_an_adm_has_its_channel_neighbours_and_circuits():
    columns = ("node", "channel", "west", "west_km", "east", "east_km", "services", "circuits")
    assert cells(groomed().adm_table(), *columns)[:3] == [
        ("A", "C21", "C", 70, "C", 30, "2 x DS3", "ds3 x 2"),
        ("A", "C23", None, None, "C", 30, "1 x GbE", "gbe"),
        ("B", "C22", "D", 50, "D", 50, "1 x OC-12", "oc12"),
    ]


def test_a_span_has_its_channels_and_what_a_cut_takes_down():
    assert cells(
        groomed().span_table(), "west", "east", "km", "channels", "slots_by_channel", "lost_in_a_cut"
    ) == [
        ("A", "B", 10, "C21-C23", "C21 2/48, C22 12/24, C23 21/48", "gbe"),
        ("B", "C", 20, "C21-C23", "C21 2/48, C22 0/24, C23 21/48", "gbe"),
        ("C", "D", 30, "C21-C22, C24", "C21 2/48, C22 0/24, C24 21/48", "gbe"),
        ("D", "A", 40, "C21-C22", "C21 2/48, C22 12/24", None),
    ]


@pytest.mark.parametrize("seed", range(40))
def test_fill_and_equipment_match_a_walk_along_every_segment(seed):
    plan = scattered(seed)
    slots, nodes = loads(plan), plan.instance.nodes
    halved = {row["wavelength"] for row in plan.segment_table() if row["protection"] == "blsr"}
    fill = np.full((plan.wavelengths, nodes), np.nan)
    for (wavelength, link), load in slots.items():
        fill[wavelength, link] = load / (50 if wavelength in halved else 100)
    assert np.allclose(np.array([row[3:] for row in fill_table(plan).rows()], float), fill, equal_nan=True)
    assert np.allclose(lit_shares(Scene(plan), 1, nodes), np.nan_to_num(fill))
    adms = set(map(tuple, plan.adm_places.tolist()))
    for link, (span, site) in enumerate(zip(plan.span_table(), plan.equipment_table(), strict=True)):
        here = {place: load for place, load in slots.items() if place[1] == link}
        assert (span["channels_lit"], span["slots"]) == (len(here), sum(here.values()))
        assert site["passed_through"] == len(here.keys() - adms)
        lost = [
            str(circuit)
            for circuit, origin, termination, _ in plan.segments.tolist()
            if plan.instance.protection[circuit] == "none"
            and (link - origin) % nodes < (termination - origin) % nodes
        ]
        assert (span["unprotected"], span["lost_in_a_cut"] or "") == (len(lost), ", ".join(lost))


def test_the_summary_gives_sizes_protection_fill_cross_connects_and_the_saving():
    plan = groomed(assumptions=ringfast.Assumptions(read_as=("a list", "3 demands")))
    classic = ringfast.solve(plan.instance, method="point-to-point").adms
    for line in (
        "Line OC-48: 48 slots on each wavelength Read a list 3 demands Traffic 4 circuits of 35 slots in all",
        "2 x DS3 (1 slot), 1 x OC-12 (12 slots), 1 x GbE (21 slots) Protection 2 upsr, 1 blsr, 1 unprotected",
        "Channels C21-C24; 36 of 40 left Fill 22% of",
        "a cross-connect is needed at C (1)",
    ):
        assert line in words(plan)
    assert re.search(f"Saving .*point-to-point(, which)? takes {classic}", words(plan))


@pytest.mark.parametrize(("fill", "noted"), [(0.12, True), (0.9, False), (None, False)])
def test_lightpaths_that_are_mostly_empty_point_to_a_line(fill, noted):
    text = words(triangle(assumptions=ringfast.Assumptions(fill=fill)))
    assert ("fills only 12% of its lightpaths. With --line" in text) == noted


def test_the_summary_of_a_kept_plan_gives_the_changes():
    plan = next_year(channels="C21-C30")
    ringfast.verify(plan)
    assert "ADMs to add 1, beside 8 installed, of which 2 will be idle" in words(plan)
    assert f"Circuits 3 kept, 1 added, 1 released Fresh plan {plan.fresh_adms} ADMs" in words(plan)
    assert "Channels C21-C24; 6 of 10 left" in words(plan)


def test_a_fill_is_never_rounded_to_empty_or_full():
    assert list(map(share, (0, 0.001, 0.5, 0.999, 1))) == ["0%", "<1%", "50%", ">99%", "100%"]


def test_the_chart_shows_channels_fills_and_protection():
    (axes,) = groomed().plot("links").axes
    assert [label.get_text() for label in axes.get_yticklabels()] == ["C21", "C22", "C23", "C24"]
    assert {"4%", "50%", "0%", "44%"} <= {text.get_text() for text in axes.texts}
    assert [text.get_text() for text in axes.get_legend().texts][2:] == ["unprotected", "upsr", "blsr"]


def test_wavelength_numbers_with_holes_take_a_row_each_and_keep_their_channels(tmp_path):
    ring = ringfast.Instance(3, [(0, 1), (0, 1)])
    live = ringfast.InService(
        ring, np.array([(0, 0, 1, 5), (1, 0, 1, 900)], np.int32), channels={5: "C40", 900: "H22"}
    )
    plan = ringfast.solve(ring, keep=live)
    assert [label.get_text() for label in plan.plot("links").axes[0].get_yticklabels()] == ["C40", "H22"]
    assert cells(plan.equipment_table(), "wavelengths_dropped", "channels_dropped")[0] == (
        "5, 900",
        "C40, H22",
    )
    assert "C40, H22; 78 of 80 left" in words(plan)


@pytest.mark.parametrize("suffix", ["xlsx", "csv"])
@pytest.mark.parametrize(
    "names",
    [
        "ABCD",
        ("=1+1", "a_x0041_b", "Zürich, West", "007"),
        ("_x0041_x0042_", "<r>&</r>", "http://a.example", "a_x000D_"),
    ],
)
def test_the_segment_table_reads_back_as_the_ring_in_service(tmp_path, suffix, names):
    plan = groomed(list(names))
    plan.export(tmp_path / f"live.{suffix}")
    live = read_in_service(tmp_path / f"live.{suffix}", plan.instance)
    assert live == ringfast.InService(plan.instance, plan.segments, channels=plan.channels)


def test_a_workbook_carries_the_idle_adms_into_the_year_after(tmp_path):
    plan = next_year()
    plan.export(tmp_path / "live.xlsx")
    live = read_in_service(tmp_path / "live.xlsx", plan.instance)
    assert (live.adms.tolist(), live.channels) == (plan.adm_places.tolist(), plan.channels)
    assert [row["node"] for row in plan.adm_table() if row["status"] == "idle"] == ["B", "D"]


@pytest.mark.parametrize(
    "name",
    [
        "_x000D_",
        "_x0041_x0042_",
        "_x005F_x0041_",
        "<r><t>a</t></r>",
        "<r></r>",
        "{=1}",
        "mailto:a",
        " a\r\n",
        "1e3",
    ],
)
def test_a_spreadsheet_sees_each_name_as_its_text(tmp_path, name):
    one_each([name, "B"], [(0, 1)]).export(tmp_path / "plan.xlsx")
    with ZipFile(tmp_path / "plan.xlsx") as book:
        sheet = ElementTree.fromstring(book.read("xl/worksheets/sheet2.xml"))
    cell = sheet.find(".//{*}c[@r='C2']")
    runs = [re.sub("_x([0-9A-F]{4})_", lambda code: chr(int(code[1], 16)), run) for run in cell.itertext()]
    assert (cell.get("t"), "".join(runs)) == ("inlineStr", printable(name))
    assert sheet.find(".//{*}f") is sheet.find(".//{*}hyperlink") is None


@pytest.mark.parametrize("letter", ["a", "\N{SATELLITE}"])
def test_a_cell_that_is_cut_short_says_so(tmp_path, letter):
    one_each(2, [(0, 1)], ids=[letter * 40_000]).export(tmp_path / "plan.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Segments"]["B2"].value
    assert cell.endswith(letter + CUT_SHORT)
    assert len(cell.encode("utf-16-le")) <= 2 * MAX_CHARACTERS


def test_a_further_sheet_that_is_too_long_is_left_out_and_named(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 6)
    triangle().export(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Summary", "Segments", "Equipment", "ADMs", "Spans"]
    assert sum(row[0] == "Left out" for row in book["Summary"].values) == 2


def test_names_and_services_stay_text_in_the_workbook_and_the_page(tmp_path):
    plan = groomed(HOSTILE[:4], services=HOSTILE[:4], ids=HOSTILE[3:], line=HOSTILE[1])
    for suffix in ("xlsx", "html"):
        plan.export(tmp_path / f"plan.{suffix}", prices={"ADM": 1}, reach=50)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row if cell.value} == {"s", "n"}
    page = (tmp_path / "plan.html").read_text("utf-8")
    assert ("<script" in page, "\x1b" in page, "=1+1 to &lt;script&gt;" in page) == (False, False, True)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "png", "html"])
def test_a_ring_whose_circuits_are_all_released_has_every_output(tmp_path, suffix):
    live = groomed()
    nothing = live.instance.replace(arcs=[], ids=None, sizes=[], protection=[], services=None)
    plan = ringfast.solve(nothing, keep=live)
    plan.export(tmp_path / f"plan.{suffix}", prices={"ADM": 1}, reach=50)
    assert "0 kept, 0 added, 4 released" in words(plan)
    assert [row["action"] for row in plan.work_order()] == ["release"] * 3


def test_every_table_pickles_and_slices():
    for table in all_tables(Order(next_year(), {"ADM": 5}, 50)):
        assert list(pickle.loads(pickle.dumps(table))) == list(table)
        assert [table[-1], *table[1:3]] == [list(table)[-1], *list(table)[1:3]]


@pytest.mark.parametrize(
    "name", ["segment_table", "equipment_table", "parts_table", "work_order", "adm_table", "span_table"]
)
def test_a_column_holds_the_cells_of_the_rows(name):
    for plan in (next_year(), triangle(ids=["x", 7, 2**70])):
        table = getattr(plan, name)()
        for column in table.columns:
            assert table[column].tolist() == [row[column] for row in table]
    with pytest.raises(KeyError, match="no column 'absent'; choose from"):
        table["absent"]


def test_a_column_of_numbers_is_numeric_and_the_caller_s_own():
    table = triangle(ids=[7, 8, 9]).segment_table()
    assert [table[name].dtype.name for name in ("wavelength", "id", "thz", "channel")] == [
        "int64",
        "int64",
        "float64",
        "object",
    ]
    table["wavelength"][:] = 9
    assert table["wavelength"].max() == 1
