"""A plan as an Excel workbook: the summary and each table, a sheet each. Text is always stored as text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from itertools import islice
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO, NamedTuple

import xlsxwriter  # type: ignore[import-untyped]

from ringfast.errors import InputError

from .order import Order
from .summary import Fact, facts
from .table import Cell, Style, Table
from .tables import all_tables
from .text import printable

MAX_ROWS = 1_048_576  # Excel's limit, with the header
MAX_CHARACTERS = 32_767  # in a cell, counted in UTF-16
CUT_SHORT = " ... [cut short]"
_EXACT = 10**15  # Excel rounds whole numbers from here up
_FORMULA_SIGNS = ("=", "+", "-", "@", "#")
_NUMBER_FORMATS = {None: "General", "share": "0%", "money": "#,##0.00"}
_ESCAPE_LIKE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # a spreadsheet would read _x0041_ as "A"

_SUMMARY_WIDTHS = (16, 120)
_ROWS_MEASURED = 200
_WIDEST, _WIDEST_SHARE = 60, 14
_MARGIN = 4  # for a filter's button, or a figure's indent
_MONEY_MARKS = 5  # commas and cents
_LONGEST_WRAPPED = 400  # a longer list would make its row fill the screen
_LINE_POINTS, _MOST_LINES = 15, 20
_RAGGED = 3  # the characters that a wrapped line leaves unused


class _Look(NamedTuple):
    width: int
    style: Style | None = None
    bold: bool = False
    wrapped: bool = False
    right: bool = False


class _Sheet(xlsxwriter.worksheet.Worksheet):  # type: ignore[misc]
    @staticmethod
    def _escape_control_characters(text: str) -> str:
        """XlsxWriter's own misses the second of "_x0041_x0042_". ``printable`` leaves nothing else to do."""
        return _ESCAPE_LIKE.sub("_x005F_", text)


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
    with _workbook(stream) as book:
        _add_summary(book, [*facts(order), left_out])
        for table in tables:
            if len(table) < MAX_ROWS:
                _add_table(book, table)


def write_table(table: Table, stream: BinaryIO) -> None:
    with _workbook(stream) as book:
        _add_table(book, table)


@contextmanager
def _workbook(stream: BinaryIO) -> Iterator[Any]:
    """Rows wait in temporary files. They are zipped in memory, as a zip file that fails cannot be closed."""
    with TemporaryDirectory(prefix="ringfast-", ignore_cleanup_errors=True) as folder:
        options = {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
        yield (book := xlsxwriter.Workbook(zipped := BytesIO(), options))
        try:
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None  # the OSError
    stream.write(zipped.getbuffer())


def _add_summary(book: Any, paragraphs: Iterable[list[Fact]]) -> None:
    rows: list[tuple[Cell, Cell]] = []
    for paragraph in filter(None, paragraphs):
        rows += [(label, int(text) if text.isdecimal() else text) for label, text in paragraph]
        rows.append((None, None))
    looks = _Look(_SUMMARY_WIDTHS[0], bold=True), _Look(_SUMMARY_WIDTHS[1], wrapped=True)
    _write_rows(book, _add_sheet(book, "Summary", looks), 0, looks, rows)


def _add_table(book: Any, table: Table) -> None:
    """The header stays in view, repeats on paper, and filters the rows."""
    sample = [*table[:_ROWS_MEASURED], *table[-1:]]  # a total comes last
    looks = [_look(name, table.styles.get(name), [row[name] for row in sample]) for name in table.columns]
    sheet, rows, body = _add_sheet(book, table.title, looks), table.rows(), len(table) - table.totals
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.autofilter(0, 0, len(table), len(looks) - 1)
    _write_rows(book, sheet, 0, [look._replace(bold=True, wrapped=True) for look in looks], [table.columns])
    _write_rows(book, sheet, 1, looks, islice(rows, body))
    _write_rows(book, sheet, 1 + body, [look._replace(bold=True) for look in looks], rows)


def _add_sheet(book: Any, title: str, looks: Sequence[_Look]) -> Any:
    sheet = book.add_worksheet(title, _Sheet)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    for column, look in enumerate(looks):
        sheet.set_column(column, column, look.width)
    return sheet


def _look(name: str, style: Style | None, cells: list[Cell]) -> _Look:
    """A column's look, from a sample of its cells."""
    longest = max((len(str(cell)) for cell in cells if cell is not None), default=0)
    numeric = bool(style) or (longest > 0 and not any(isinstance(cell, str) for cell in cells))
    if style == "share":  # its heading may wrap
        width = min(len(name), _WIDEST_SHARE)
    else:
        width = min(max(len(name), longest + _MONEY_MARKS * (style == "money")), _WIDEST)
    wrapped = width < longest <= _LONGEST_WRAPPED and not numeric
    return _Look(width + _MARGIN + numeric, style, wrapped=wrapped, right=numeric)


def _write_rows(
    book: Any, sheet: Any, first: int, looks: Sequence[_Look], rows: Iterable[Sequence[Cell]]
) -> None:
    plain, quoted = ([_format(book, look, quote) for look in looks] for quote in (False, True))
    wrapped = [(column, look.width - _RAGGED) for column, look in enumerate(looks) if look.wrapped]
    for number, row in enumerate(rows, first):
        # LibreOffice does not always make room for wrapped text, so the lines are estimated.
        if wrapped and (lines := max(len(str(row[column])) // width + 1 for column, width in wrapped)) > 1:
            sheet.set_row(number, _LINE_POINTS * min(lines, _MOST_LINES))
        for column, cell in enumerate(row):
            if cell is None or cell == "":
                continue
            if isinstance(cell, str) or abs(cell) >= _EXACT:
                text = printable(str(cell))
                formats = quoted if text.startswith(_FORMULA_SIGNS) else plain
                sheet.write_string(number, column, _fitted(text), formats[column])
            else:
                sheet.write_number(number, column, cell, plain[column])


def _format(book: Any, look: _Look, quoted: bool) -> Any:
    """A ``quoted`` cell stays text when someone edits it, too."""
    return book.add_format(
        {
            "num_format": _NUMBER_FORMATS[look.style],
            "bold": look.bold,
            "text_wrap": look.wrapped,
            "align": "right" if look.right else "left",
            "indent": 2 if look.right else 1,  # keeps a figure off the text beside it
            "valign": "top",
            "quote_prefix": quoted,
        }
    )


def _fitted(text: str) -> str:
    """A text that is too long for a cell says so at its end."""
    if 2 * len(text) > MAX_CHARACTERS and len(units := text.encode("utf-16-le")) > 2 * MAX_CHARACTERS:
        return units[: 2 * (MAX_CHARACTERS - len(CUT_SHORT))].decode("utf-16-le", "ignore") + CUT_SHORT
    return text
