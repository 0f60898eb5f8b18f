"""Workbooks: which sheet, what a formula is worth, and those that would take all memory."""

import re
import sys

import pytest
from samples import read, sheet_xml, traffic, with_sheet_xml, workbook

from ringfast import InputError

LIST = [["from", "to", "count"], [1, 2.0, 3]]
MATRIX = [[None, "A", "B"], ["A", None, 2], ["B", 1, None]]


def edited(data, old, new):
    xml, found = re.subn(old, new, sheet_xml(data), count=1)
    assert found
    return with_sheet_xml(data, xml)


@pytest.mark.parametrize(("rows", "expected"), [(LIST, {"1>2": 3}), (MATRIX, {"A>B": 2, "B>A": 1})])
def test_the_only_sheet_with_traffic_is_found(rows, expected):
    sites = [["Site", "km"], ["A", 0], ["B", 12]]
    instance = read(workbook(Cover=[["A plan"], ["by", "us"]], Sites=sites, Empty=[], Traffic=rows))
    assert traffic(instance) == expected
    assert instance.assumptions.left_out == ("other sheets ('Cover'; 'Sites')",)


def test_several_sheets_of_traffic_need_a_choice():
    data = workbook(Now=LIST, Later=MATRIX)
    with pytest.raises(InputError, match=r"'Now', 'Later'.*--sheet"):
        read(data)
    assert read(data, sheet="later") == read(data, sheet=2) == read(workbook(Only=MATRIX))
    with pytest.raises(InputError, match="no sheet 'Never'; the sheets are 'Now', 'Later'"):
        read(data, sheet="Never")


def test_an_error_names_the_cell():
    with pytest.raises(InputError, match="sheet 'Traffic', cell AC3: expected an amount"):
        read(workbook(Traffic=[[None] * 26 + row for row in [*LIST, [2, 1, "many"]]]))


def test_a_formula_counts_as_its_stored_result():
    data = workbook(Sheet=[*LIST, [2, 1, "=1+1"], ["Total", None, "=SUM(C2:C3)"]])
    with pytest.raises(InputError, match=r"cell C3: .*'=1\+1'.*save it again"):
        read(data)
    assert traffic(read(edited(data, b"<v ?/>|<v></v>", b"<v>2</v>"))) == {"1>2": 3, "2>1": 2}


def test_a_false_size_is_not_believed():
    assert traffic(read(edited(workbook(Sheet=LIST), b'ref="A1:C2"', b'ref="A1:A1"'))) == {"1>2": 3}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"<sheetData>", b" " * 12_000_000 + b"<sheetData>", "unpacks to"),
        (b"<worksheet", b'<!DOCTYPE worksheet [<!ENTITY a "b">]><worksheet', "entities"),
        (b'<row r="2"', b'<row r="2000000000"', "past the limit"),
        (b"</sheetData>", b'<row><c r="XFD3"><v>1</v></c></row>' * 2000 + b"</sheetData>", "past the limit"),
        (b"</sheetData>", b"", "not a readable .xlsx workbook"),
    ],
    ids=["inflates", "entities", "far row", "far columns", "broken"],
)
def test_unreasonable_workbooks_are_refused(monkeypatch, old, new, message):
    monkeypatch.setattr("ringfast.formats.cells.workbook.MAX_CELLS", 100_000)
    with pytest.raises(InputError, match=message):
        read(edited(workbook(Sheet=LIST), old, new))


def test_a_missing_extra_is_named(monkeypatch):
    data = workbook(Sheet=LIST)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match="'excel' extra"):
        read(data)
