"""The sheets of a workbook as tables, whichever of the three kinds it is."""

from contextlib import closing
from dataclasses import replace
from importlib import import_module

import numpy as np

from ringfast.errors import InputError
from ringfast.formats.ledger import Ledger
from ringfast.formats.words.names import key
from ringfast.formats.words.numbers import is_number

from .sheet import Book, limited
from .table import CellTable, table_of

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


def read_sheets(data: bytes, wanted: str | None = None, ledger: Ledger | None = None) -> list[CellTable]:
    """The visible sheets that are not empty, or only the one wanted, by name or by number from 1."""
    kind = "xls" if data.startswith(_COMPOUND) else "xlsx"
    try:
        if kind == "xlsx" and _is_ods(data):
            kind = "ods"
        with closing(import_module(f"{__package__}.{kind}").open_book(data)) as book:
            titles = _titles(book, wanted)
            tables = [_table(book, title) for title in titles]
    except (InputError, MemoryError, KeyboardInterrupt):
        raise
    except BaseException as error:  # every library has its own, and a panic in Rust is no Exception
        hint = "; if it has a password, save it without" * (kind == "xls")
        raise InputError(f"not a readable .{kind} workbook ({error!s:.100}){hint}") from None
    if ledger:
        unread = [repr(title) for title in book.visible if title not in titles]
        ledger.leave_out_named("hidden sheets" if wanted is None else "other sheets", unread)
    return [table for table in tables if table.height]


def _is_ods(data: bytes) -> bool:
    from io import BytesIO
    from zipfile import ZipFile

    with ZipFile(BytesIO(data)) as archive:
        return "content.xml" in archive.namelist()


def _titles(book: Book, wanted: str | None) -> list[str]:
    if wanted is None:
        return [title for title, visible in book.visible.items() if visible]
    found = [title for title in book.visible if key(title) == key(wanted)]
    found += [title for number, title in enumerate(book.visible, 1) if str(number) == wanted]
    if not found:
        listed = ", ".join(map(repr, book.visible))
        raise InputError(f"there is no sheet {wanted!r:.60}; the sheets are {listed}")
    return found[:1]


def _table(book: Book, title: str) -> CellTable:
    rows, marks = book.sheet(title)
    table = replace(table_of(limited(rows, title), "sheet"), title=title, marks=marks)
    _fill_merged(table)
    return table


def _fill_merged(table: CellTable) -> None:
    """A merged cell stands for each of its rows. Only an amount also stands for each of its columns."""
    for top, left, bottom, right in table.marks.merged:
        row, end = np.searchsorted(table.lines, [top, bottom + 1])
        column, last = np.searchsorted(table.columns, [left, right + 1])
        if row < end and column < last and (table.lines[row], table.columns[column]) == (top, left):
            across = is_number(table.text(row, column)) and table.cells[row, :column].any()
            table.cells[row:end, column : last if across else column + 1] = table.cells[row, column]
