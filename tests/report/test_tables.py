import csv

import openpyxl
import pandas as pd
import pytest
from plans import HOSTILE, hostile, one_each, triangle

import ringfast
from ringfast.report import workbook
from ringfast.report.text import printable


def csv_rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def listed(ranges):
    bounds = [[int(end) for end in run.split("-")] for run in ranges.split(", ") if run]
    return {wavelength for run in bounds for wavelength in range(run[0], run[-1] + 1)}


def test_the_csv_has_a_row_for_each_segment(tmp_path):
    triangle(("Århus", "B, b", "C"), ids=["x", "y", 7]).export(tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text("utf-8").splitlines() == [
        "lightpath,id,source,target,part,origin,termination,direction,links,wavelength,channel,thz,nm",
        "0,x,Århus,C,1,Århus,C,clockwise,2,0,C21,192.1,1560.61",
        '1,y,C,"B, b",1,C,Århus,clockwise,1,0,C21,192.1,1560.61',
        '1,y,C,"B, b",2,Århus,"B, b",clockwise,1,1,C22,192.2,1559.79',
        '2,7,"B, b",Århus,1,"B, b",Århus,clockwise,2,1,C22,192.2,1559.79',
    ]


def test_a_reversed_lightpath_is_told_from_its_source():
    ring = ringfast.Instance(list("ABCDE"), [("A", "B")], routing="free")
    table = ringfast.Plan.from_segments(ring, [(0, 1, 3, 0), (0, 3, 0, 1)]).segment_table()
    assert [(row["part"], row["origin"], row["termination"], row["direction"]) for row in table] == [
        (2, "D", "B", "counterclockwise"),
        (1, "A", "D", "counterclockwise"),
    ]


@pytest.mark.parametrize(
    ("wavelengths", "last"),
    [
        (40, ("C60", 196.0, 1529.55)),
        (41, ("C41", 194.1, 1544.53)),
        (80, ("H60", 196.05, 1529.16)),
        (81, (None, None, None)),
    ],
)
def test_channels_come_from_the_widest_grid_that_fits(wavelengths, last):
    row = one_each(2, [(0, 1)] * wavelengths).segment_table()[-1]
    assert (row["channel"], row["thz"], row["nm"]) == last


@pytest.mark.parametrize("family", ["uniform", "local", "hub"])
def test_the_equipment_matches_a_walk_along_every_segment(family):
    plan = ringfast.solve(ringfast.generate(family, 12, 90), method="paper")
    dropped, passing, hand_overs = [set() for _ in range(12)], [set() for _ in range(12)], [0] * 12
    for lightpath, origin, termination, wavelength in plan.segments.tolist():
        dropped[origin].add(wavelength)
        dropped[termination].add(wavelength)
        for step in range(1, (termination - origin) % 12):
            passing[(origin + step) % 12].add(wavelength)
        hand_overs[origin] += origin != plan.instance.arcs[lightpath, 0]
    for node, row in enumerate(plan.equipment_table()):
        assert (row["node"], row["adms"], row["hand_overs"]) == (node, len(dropped[node]), hand_overs[node])
        assert row["passed_through"] == len(passing[node])
        assert listed(row["wavelengths_dropped"]) == dropped[node]
        assert listed(row["wavelengths_passed_through"]) == passing[node]


def test_a_long_table_streams_every_row_and_counts_in_place_of_lists(tmp_path):
    plan = one_each(["A", "B", "C"], [(0, 2)] * 45_000)
    plan.export(tmp_path / "plan.csv")
    assert [int(row["wavelength"]) for row in csv_rows(tmp_path / "plan.csv")] == list(range(45_000))
    assert list(plan.equipment_table()[1].values()) == ["B", 0, 45_000, 0, None, None]


def test_a_table_is_a_sequence_that_pandas_takes():
    table = triangle().segment_table()
    assert table[1:3] == list(table)[1:3]
    assert pd.DataFrame(table).to_dict("records") == list(table)
    with pytest.raises(IndexError):
        table[4]


def test_tables_in_python_keep_names_exactly():
    assert tuple(row["node"] for row in hostile().equipment_table()) == HOSTILE


def test_no_name_in_a_csv_is_a_formula(tmp_path):
    hostile().export(tmp_path / "plan.csv")
    rows = csv_rows(tmp_path / "plan.csv")
    assert [rows[row]["id"] for row in (0, 1, 5)] == ["'=1+1", HOSTILE[1], "' @SUM(A1)"]
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for row in rows for cell in row.values())


def test_the_workbook_holds_the_summary_and_the_tables(tmp_path):
    plan = triangle(ids=["x", 7, 2**60 + 1])
    plan.export(tmp_path / "plan.XLSX")
    book = openpyxl.load_workbook(tmp_path / "plan.XLSX")
    assert book.sheetnames == ["Summary", "Segments", "Equipment", "Parts", "Work order", "ADMs", "Spans"]
    assert ("ADMs", 4) in book["Summary"].values
    header, *rows = book["Segments"].values
    assert (header, rows[:3]) == (plan.segment_table().columns, list(plan.segment_table().rows())[:3])
    assert rows[3][1] == str(2**60 + 1)
    assert list(book["Equipment"].values)[1] == ("A", 2, 0, 1, "0-1", None)


def test_no_name_in_a_workbook_is_a_formula(tmp_path):
    hostile().export(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row if cell.value} == {"s", "n"}
    assert [cell.value for cell in book["Equipment"]["A"][1:]] == list(map(printable, HOSTILE))


def test_a_plan_too_long_for_a_sheet_is_refused_and_the_old_file_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 4)
    (tmp_path / "plan.xlsx").write_text("old", "utf-8")
    with pytest.raises(ringfast.InputError, match=r"4 segments do not fit .* use \.csv"):
        triangle().export(tmp_path / "plan.xlsx")
    assert [path.read_text("utf-8") for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx", "svg", "png", "html"])
def test_an_empty_plan_has_every_output(tmp_path, suffix):
    one_each(1, []).export(tmp_path / f"plan.{suffix}")
    assert (tmp_path / f"plan.{suffix}").stat().st_size > 0


def test_an_unknown_suffix_lists_the_known_ones(tmp_path):
    with pytest.raises(ringfast.InputError, match=r"choose from \.json, \.csv"):
        triangle().export(tmp_path / "plan.docx")
