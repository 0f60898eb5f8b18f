"""Workbooks: which sheet, what a formula is worth, and those that would take all memory."""

import re

import openpyxl
import pytest
from openpyxl.styles import Font
from samples import DATA, read, saved, sheet_xml, traffic, with_sheet_xml, workbook

from ringfast import InputError

LIST = [["from", "to", "count"], [1, 2.0, 3]]
MATRIX = [[None, "A", "B"], ["A", None, 2], ["B", 1, None]]


def edited(data, old, new):
    xml, found = re.subn(old, new, sheet_xml(data), count=1)
    assert found
    return with_sheet_xml(data, xml)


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


def styled(rows, change):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    return saved(book)


def test_escaped_characters():
    rows = [["from", "to"], ["A_x000D_", "_x005F_x0041_"], ["_xD83D__xDE00_", "A"]]
    assert read(workbook(Sheet=rows), ring="as-listed").names == ("A", "_x0041_", "\N{GRINNING FACE}")


def strike(*cells):
    return lambda sheet: [setattr(sheet[cell], "font", Font(strike=True)) for cell in cells]


def hide(sheet):
    sheet.row_dimensions[3].hidden = sheet.column_dimensions["D"].hidden = True


SQUARE = [[None, "A", "B", "C"], ["A", 0, 1, 2], ["B", 4, 0, 0], ["C", 8, 0, 0]]
NOTED = [["from", "to", "count", "Notes"], [1, 2, 1, "old"], [2, 3, 6], [3, 1, 8]]


@pytest.mark.parametrize(
    ("rows", "change", "message", "shown"),
    [
        (SQUARE, hide, r"(?s)hidden .*row 3.*column D", 9),
        (SQUARE, strike("B4"), "struck-out cells .*B4", 7),
        (SQUARE, strike("A2"), "struck-out cells .*C2", 12),
        (NOTED, strike("D2", "C3"), r"struck-out rows \(sheet 'Sheet', row 3\)", 9),
    ],
)
def test_what_is_hidden_or_struck_out_needs_a_choice(rows, change, message, shown):
    data = styled(rows, change)
    with pytest.raises(InputError, match=message):
        read(data)
    assert [len(read(data, hidden=choice).arcs) for choice in ("skip", "read")] == [shown, 15]


@pytest.mark.parametrize(
    ("shown", "stored"), [('0" Mb/s"', 12_000), (r"#,##0\ \M\b\p\s", 12_000), ('0.0,," Gb/s"', 12e6)]
)
def test_a_unit_in_a_number_format_counts(shown, stored):
    def change(sheet):
        sheet["C2"].number_format, sheet["C3"].number_format = '0 "Gbps"', shown

    data = styled([["from", "to", "traffic"], [1, 2, 25], [2, 1, stored]], change)
    assert traffic(read(data, rate=10)) == {"1>2": 3, "2>1": 2}


def test_a_stored_zero_is_no_result_where_the_workbook_asks_to_be_computed():
    data = edited(workbook(Sheet=[*LIST, [2, 1, "=1+1"]]), b"<v ?/>|<v></v>", b"<v>0</v>")
    with pytest.raises(InputError, match=r"cell C3: .*no stored result"):
        read(data)


def test_styles_in_ods():
    styles = """<office:automatic-styles><number:number-style style:name="N1"><number:number/>
    <number:text> Mb/s</number:text></number:number-style>
    <style:style style:name="unit" style:data-style-name="N1"/>
    <style:style style:name="gone">
    <style:text-properties style:text-line-through-style="solid"/></style:style>
    </office:automatic-styles>"""
    styles = styles.replace("styles>", 'styles xmlns:number="n" xmlns:style="s">', 1).replace("\n    ", "")
    amount = 'office:value-type="float" office:value="12000" table:style-name="unit"'
    gone = 'office:value-type="string" table:style-name="gone"'
    rows = [ODS_HEADER, ["", "A", "B", "20"], ["", "B", "A", (amount, "")], ["", (gone, "A"), "B", "50"]]
    assert traffic(read(ods(rows, styles), ring="A,B", rate=10, hidden="skip")) == {"A>B": 2, "B>A": 2}


def ods(rows, styles=""):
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
    content = content.replace(b"<office:body", styles.encode() + b"<office:body")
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
    with pytest.raises(InputError, match="hidden or filtered rows"):
        read(MARKED[kind], ring="A,B,C", rate=10)
    assert traffic(read(MARKED[kind], ring="A,B,C", rate=10, hidden="read")) == {"A>B": 2, "A>C": 3, "B>C": 1}
    assert "B>C" not in traffic(read(MARKED[kind], ring="A,B,C", rate=10, hidden="skip"))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (
            ["", "A", "B", ('table:formula="of:=1/0" xmlns:calcext="c" calcext:value-type="error"', "")],
            "cell C2: .*'#N/A'",
        ),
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
def test_faulty_cells_in_ods_are_not_empty(monkeypatch, row, message):
    monkeypatch.setattr("ringfast.formats.cells.sheet.MAX_CELLS", 50_000)
    with pytest.raises(InputError, match=message):
        read(ods([ODS_HEADER, row]), ring="A,B")
