"""A plan as an Excel workbook: summary, segments and equipment, a sheet each."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any, BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from ringfast.errors import InputError
from ringfast.plan import Plan

from .parts import equipment_table, segment_table
from .summary import facts
from .table import Cell, Table
from .text import printable

MAX_ROWS = 1_048_576  # Excel's limit, with the header
_EXACT = 10**15  # Excel rounds whole numbers from here up
_BOLD = Font(name="Calibri", size=11, bold=True)


def write_workbook(plan: Plan, stream: BinaryIO) -> None:
    for count, what in ((len(plan.segments), "segments"), (plan.instance.nodes, "nodes")):
        if count >= MAX_ROWS:
            raise InputError(f"{count:,} {what} do not fit an Excel sheet of {MAX_ROWS:,} rows; use .csv")
    book = Workbook(write_only=True)
    try:
        _fill_and_save(book, plan, stream)
    except BaseException as error:
        for sheet in book.worksheets:
            _discard(sheet)
        # openpyxl writes through lxml if that is installed, which has an error of its own for a full disk.
        if type(error).__name__ == "SerialisationError":
            raise OSError(f"a temporary file failed with {error}") from None
        raise


def _fill_and_save(book: Workbook, plan: Plan, stream: BinaryIO) -> None:
    _add_summary(book, plan)
    _add_table(book, segment_table(plan))
    _add_table(book, equipment_table(plan))
    # Workbook.save leaves its archive open on failure, to write to a closed stream when collected.
    with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
        ExcelWriter(book, archive).write_data()


def _discard(sheet: Any) -> None:
    """End a sheet's generators and remove its temporary file. openpyxl would do so at exit, and noisily."""
    with suppress(Exception):
        sheet._rows.close()
    with suppress(Exception):
        sheet._writer.close()
    with suppress(Exception):
        sheet._writer.cleanup()


def _add_summary(book: Workbook, plan: Plan) -> None:
    sheet = _new_sheet(book, "Summary", (14, 100))
    for paragraph in facts(plan):
        for label, text in paragraph:
            sheet.append([_bold(sheet, label), _literal(sheet, int(text) if text.isdecimal() else text)])
        sheet.append([])


def _add_table(book: Workbook, table: Table) -> None:
    sample = zip(table.columns, *table.rows(printable, limit=200), strict=True)
    widths = [min(60, 4 + max(len(str(cell)) for cell in column)) for column in sample]
    sheet = _new_sheet(book, table.title, widths)
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.columns))}{len(table) + 1}"
    sheet.append([_bold(sheet, name) for name in table.columns])
    for row in table.rows(printable):
        sheet.append([_literal(sheet, cell) for cell in row])


def _new_sheet(book: Workbook, title: str, widths: Iterable[int]) -> Any:
    sheet = book.create_sheet(title)
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    return sheet


def _bold(sheet: Any, text: str) -> object:
    cell = WriteOnlyCell(sheet, text)
    cell.font = _BOLD
    return cell


def _literal(sheet: Any, value: Cell) -> object:
    """The value in a form that openpyxl will not make into a formula or an error, nor Excel round."""
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "#")):
        cell = WriteOnlyCell(sheet, value)
        cell.data_type = "s"
        cell.quotePrefix = True  # it stays text when someone edits it, too
        return cell
    return str(value) if isinstance(value, int) and abs(value) >= _EXACT else value
