"""Workbooks: which sheet, what a formula is worth, and those that would take all memory."""

import re
import sys

import openpyxl
import pytest
from samples import DATA, read, read_warned, saved, sheet_xml, traffic, with_sheet_xml, workbook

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
    monkeypatch.setattr("ringfast.formats.cells.sheet.MAX_CELLS", 100_000)
    with pytest.raises(InputError, match=message):
        read(edited(workbook(Sheet=LIST), old, new))


def test_a_missing_extra_is_named(monkeypatch):
    data = workbook(Sheet=LIST)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match="'excel' extra"):
        read(data)


def styled(rows, change):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    return saved(book)


def test_a_stored_zero_is_doubted_only_where_the_workbook_asks_to_be_computed():
    data = workbook(Sheet=[*LIST, [2, 1, "=1-1"], [1, 3, "=1+1"]])
    data = edited(data, rb"(1-1</f>)(<v ?/>|<v></v>)", rb"\1<v>0</v>")
    with pytest.raises(InputError, match=r"cell C3: .*no stored result"):
        read(edited(data, rb"(1\+1</f>)(<v ?/>|<v></v>)", rb"\1<v>0</v>"))
    instance, warned = read_warned(edited(data, rb"(1\+1</f>)(<v ?/>|<v></v>)", rb"\1<v>2</v>"))
    assert (traffic(instance), "cell C3: this formula was read as its stored 0" in warned) == (
        {"1>2": 3, "1>3": 2},
        True,
    )


@pytest.mark.parametrize(
    ("cell", "message"),
    [(b'<c r="A3" t="str"><f>B1</f></c>', "=B1"), (b'<c r="A3"><f t="shared" si="0"/></c>', "=")],
)
def test_a_name_may_be_a_formula_with_no_result(cell, message):
    data = edited(workbook(Sheet=[*LIST, [7, 1, 1]]), rb'<c r="A3".*?</c>', cell)
    with pytest.raises(InputError, match=f"cell A3: .*'{message}'.*save it again"):
        read(data, ring="as-listed")


def test_escaped_characters():
    rows = [["from", "to"], ["A_x000D_", "_x005F_x0041_"], ["_xD83D__xDE00_", "A"]]
    assert read(workbook(Sheet=rows), ring="as-listed").names == ("A", "_x0041_", "\N{GRINNING FACE}")


def test_hidden_rows_and_columns_of_a_matrix():
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["D"].hidden = True

    data = styled([[None, "A", "B", "C"], ["A", 0, 1, 2], ["B", 4, 0, 0], ["C", 8, 0, 0]], hide)
    instance, warned = read_warned(data)
    assert (len(instance.arcs), "row 3" in warned, "column D" in warned) == (15, True, True)
    assert (len(read(data, hidden="skip").arcs), read_warned(data, hidden="read")) == (9, (instance, ""))


def test_merged_titles_stay_titles_and_merged_amounts_count_for_each_cell():
    def merge(sheet):
        for area in ("A1:D1", "C3:D3"):
            sheet.merge_cells(area)

    rows = [[2027], [None, "A", "B", "C"], ["A", 0, 2], ["B", 1, 0, 0], ["C", 0, 0, 0]]
    instance, warned = read_warned(styled(rows, merge))
    assert (traffic(instance), "merged" in warned) == ({"A>B": 2, "A>C": 2, "B>A": 1}, True)


def ods(rows):
    """The sample workbook with other rows, in which a cell is its text or its attributes and text."""
    xml = ""
    for attributes, *cells in rows:
        xml += f"<table:table-row {attributes}>"
        for stated, text in (
            cell if isinstance(cell, tuple) else ('office:value-type="string"', cell) for cell in cells
        ):
            xml += f"<table:table-cell {stated}>{text and f'<text:p>{text}</text:p>'}</table:table-cell>"
        xml += "</table:table-row>"
    data = (DATA / "untidy" / "calc-1.ods").read_bytes()
    content = re.sub(b"<table:table-row>.*</table:table-row>", xml.encode(), sheet_xml(data, "content.xml"))
    return with_sheet_xml(data, content, "content.xml")


ODS_HEADER = ["", "Source", "Target", "Gbps"]
MARKED = {
    "xls": (DATA / "marked.xls").read_bytes(),
    "ods": ods(
        [
            ODS_HEADER,
            ["", ('office:value-type="string" table:number-rows-spanned="2"', "A"), "B", "20"],
            ["", ("", ""), "C", ('office:value-type="float" office:value="30"', "30,0")],
            ['table:visibility="filter"', "B", "C", "10"],
            ['table:number-rows-repeated="1048000"', ('table:number-columns-repeated="1024"', "")],
        ]
    ),
}


@pytest.mark.parametrize("kind", MARKED)
def test_merged_and_hidden_cells_in_other_workbooks(kind):
    instance, warned = read_warned(MARKED[kind], ring="A,B,C", rate=10)
    assert (traffic(instance), "hidden or filtered rows" in warned) == ({"A>B": 2, "A>C": 3, "B>C": 1}, True)
    assert "B>C" not in traffic(read(MARKED[kind], ring="A,B,C", rate=10, hidden="skip"))


def test_a_hidden_sheet_is_named_and_may_be_asked_for():
    assert read(MARKED["xls"], ring="A,B,C", hidden="read").assumptions.left_out == (
        "hidden sheets ('Faulty')",
    )
    with pytest.raises(
        InputError, match="sheet 'Faulty', cell C2: expected an amount of traffic, not '#REF!'"
    ):
        read(MARKED["xls"], ring="A,B,C", sheet="Faulty")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["", "A", "B", ('table:formula="of:=1/0" calcext:value-type="error"', "")], "cell C2: .*'#N/A'"),
        (["", "A", "B", ('table:formula="of:=1+1"', "")], "cell C2: .*no stored result"),
        (
            [
                'table:number-rows-repeated="1000000"',
                ('office:value="1" table:number-columns-repeated="9999"', ""),
            ],
            "past the limit",
        ),
    ],
)
def test_faulty_cells_in_ods_are_not_empty(row, message):
    with pytest.raises(InputError, match=message):
        read(ods([ODS_HEADER, row]), ring="A,B")


@pytest.mark.parametrize(("kind", "module"), [("xls", "xlrd"), ("ods", "python_calamine")])
def test_each_kind_names_its_library(monkeypatch, kind, module):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=f"needs {module}.*'excel' extra"):
        read(MARKED[kind])
