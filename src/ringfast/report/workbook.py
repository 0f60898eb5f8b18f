"""A plan as an Excel workbook: the summary and each table, a sheet each."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from ringfast.errors import InputError

from .order import Order
from .summary import Fact, facts
from .table import Cell, Table
from .tables import all_tables
from .text import printable

MAX_ROWS = 1_048_576  # Excel's limit, with the header
MAX_CHARACTERS = 32_767  # in a cell, counted in UTF-16
CUT_SHORT = " ... [cut short]"
_EXACT = 10**15  # Excel rounds whole numbers from here up
_ESCAPE_LIKE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # a spreadsheet would read _x0041_ as "A"
_FORMATS = {"share": "0%", "money": "#,##0.00"}
_BOLD = Font(name="Calibri", size=11, bold=True)
_WRAPPED = Alignment(horizontal="left", vertical="top", wrap_text=True)
_SUMMARY_WIDTHS = (14, 110)
_WIDEST = 60
_ROWS_MEASURED = 200


def write_workbook(order: Order, stream: BinaryIO) -> None:
    plan = order.plan
    for count, what in ((len(plan.segments), "segments"), (plan.instance.nodes, "nodes")):
        if count >= MAX_ROWS:
            raise InputError(f"{count:,} {what} do not fit an Excel sheet of {MAX_ROWS:,} rows; use .csv")
    tables = list(all_tables(order))
    left_out = [
        Fact("Left out", f"the sheet {table.title!r}, whose {len(table)} rows do not fit")
        for table in tables
        if len(table) >= MAX_ROWS
    ]
    with _book(stream) as book:
        _add_summary(book, [*facts(order), left_out])
        for table in tables:
            if len(table) < MAX_ROWS:
                _add_table(book, table)


def write_table(table: Table, stream: BinaryIO) -> None:
    with _book(stream) as book:
        _add_table(book, table)


@contextmanager
def _book(stream: BinaryIO) -> Iterator[Workbook]:
    book = Workbook(write_only=True)
    try:
        yield book
        # Workbook.save leaves its archive open on failure, to write to a closed stream when collected.
        with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
            ExcelWriter(book, archive).write_data()
    except BaseException as error:
        for sheet in book.worksheets:
            _discard(sheet)
        # openpyxl writes through lxml if that is installed, which has an error of its own for a full disk.
        if type(error).__name__ == "SerialisationError":
            raise OSError(f"a temporary file failed with {error}") from None
        raise


def _discard(sheet: Any) -> None:
    """End a sheet's generators and remove its temporary file. openpyxl would do so at exit, and noisily."""
    with suppress(Exception):
        sheet._rows.close()
    with suppress(Exception):
        sheet._writer.close()
    with suppress(Exception):
        sheet._writer.cleanup()


def _add_summary(book: Workbook, paragraphs: Iterable[list[Fact]]) -> None:
    sheet = _new_sheet(book, "Summary", _SUMMARY_WIDTHS)
    for paragraph in filter(None, paragraphs):
        for label, text in paragraph:
            value = int(text) if text.isdecimal() else _as_stored(text)
            heading = _cell(sheet, label, font=_BOLD, alignment=_WRAPPED)
            sheet.append([heading, _cell(sheet, value, alignment=_WRAPPED)])
        sheet.append([])


def _add_table(book: Workbook, table: Table) -> None:
    sample = [*table[:_ROWS_MEASURED], *table[-1:]]  # a total comes last
    widths = (_width(table, name, [row[name] for row in sample]) for name in table.columns)
    sheet = _new_sheet(book, table.title, widths)
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.columns))}{len(table) + 1}"
    sheet.append([_cell(sheet, _as_stored(name), font=_BOLD, alignment=_WRAPPED) for name in table.columns])
    formats = [_FORMATS.get(table.styles.get(name, "")) for name in table.columns]
    for row in table.rows(_as_stored):
        sheet.append([_literal(sheet, cell, shown) for cell, shown in zip(row, formats, strict=True)])


def _width(table: Table, name: str, cells: list[Cell]) -> int:
    """With room for a filter's button, and for the commas and cents of money. A share's heading may wrap."""
    style = table.styles.get(name)
    if style == "share":
        return min(len(name) + 4, 16)
    return min(_WIDEST, max([len(name) + 4, *(len(str(cell)) + (7 if style else 2) for cell in cells)]))


def _new_sheet(book: Workbook, title: str, widths: Iterable[int]) -> Any:
    sheet = book.create_sheet(title)
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    # On paper, a row stays on one page.
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    return sheet


def _as_stored(text: str) -> str:
    """The text as a workbook must spell it. One that is too long for a cell says so at its end."""
    text = _ESCAPE_LIKE.sub("_x005F_", printable(text))
    if 2 * len(text) > MAX_CHARACTERS and len(units := text.encode("utf-16-le")) > 2 * MAX_CHARACTERS:
        return units[: 2 * (MAX_CHARACTERS - len(CUT_SHORT))].decode("utf-16-le", "ignore") + CUT_SHORT
    return text


def _literal(sheet: Any, value: Cell, number_format: str | None) -> object:
    """The value in a form that Excel will not round. Most need no cell of their own, which is far quicker."""
    if isinstance(value, str):
        return _cell(sheet, value) if _looks_active(value) else value
    if isinstance(value, int) and abs(value) >= _EXACT:
        return str(value)
    return _cell(sheet, value, number_format=number_format) if number_format and value is not None else value


def _cell(sheet: Any, value: Cell, **style: object) -> object:
    cell = WriteOnlyCell(sheet, value)
    if isinstance(value, str) and _looks_active(value):
        cell.data_type = "s"
        cell.quotePrefix = True  # it stays text when someone edits it, too
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell


def _looks_active(text: str) -> bool:
    """Whether openpyxl or a spreadsheet would take it for a formula or an error."""
    return text.startswith(("=", "+", "-", "@", "#"))
