"""The sheets of a workbook as tables, whichever of the three kinds it is."""

import warnings
from collections.abc import Callable, Collection, Iterator
from functools import partial
from io import StringIO
from typing import Any

from ringfast._support.extras import require
from ringfast.errors import InputError
from ringfast.formats.words.names import title_called
from ringfast.traffic.ledger import Ledger

from .ods import ods_sheets
from .sheet import Sheet, unpacked
from .table import CellTable

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


def read_sheets(
    data: bytes, wanted: str | None = None, ledger: Ledger | None = None, skipped: Collection[str] = ()
) -> list[CellTable]:
    """The visible sheets that are not empty, or only the one wanted, by name or by number from 1."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and features that it skips
            sheets = list(_sheets(data))
            titles = [title for title, _, _ in sheets]
            chosen = [title for title, visible, _ in sheets if visible and title not in skipped]
            chosen = chosen if wanted is None else [title_called(wanted, titles, "sheet")]
            tables = [fill(Sheet(title)).table() for title, _, fill in sheets if title in chosen]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # every library has its own
        kind = ".xls workbook with no password" if data.startswith(_COMPOUND) else ".xlsx workbook, or .ods"
        raise InputError(f"not a readable {kind} ({error!s:.100})") from None
    if ledger:
        unread = [repr(title) for title in titles if title not in chosen]
        ledger.leave_out_named("hidden sheets" if wanted is None else "other sheets", unread)
    return [table for table in tables if table.height]


def _sheets(data: bytes) -> Iterator[tuple[str, bool, Callable[[Sheet], Sheet]]]:
    """Each sheet's title, whether it is visible, and the function that puts its cells on a Sheet."""
    if data.startswith(_COMPOUND):
        require("excel", "reading an .xls workbook", "xlrd")
        from xlrd import open_workbook

        book = open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=StringIO())
        yield from ((each.name, not each.visibility, partial(_fill_xls, each)) for each in book.sheets())
    elif "content.xml" in (parts := unpacked(data)):
        yield from ods_sheets(parts)
    else:
        require("excel", "reading a workbook")
        from .xlsx import xlsx_sheets

        yield from xlsx_sheets(parts)


def _fill_xls(source: Any, sheet: Sheet) -> Sheet:
    import xlrd

    book, marks = source.book, sheet.marks
    marks.hidden_rows += [row + 1 for row, about in source.rowinfo_map.items() if about.hidden]
    marks.hidden_columns += [column for column, about in source.colinfo_map.items() if about.hidden]
    marks.merged += [(top + 1, left, bottom, right - 1) for top, bottom, left, right in source.merged_cells]
    converters: dict[int, Callable[[Any], object]] = {
        xlrd.XL_CELL_ERROR: lambda code: xlrd.error_text_from_code.get(code, "#N/A"),
        xlrd.XL_CELL_DATE: lambda days: xlrd.xldate_as_datetime(days, book.datemode),
        xlrd.XL_CELL_BOOLEAN: bool,
    }
    for row, cells in enumerate(source.get_rows(), 1):
        for column, cell in enumerate(cells):
            value = converters[cell.ctype](cell.value) if cell.ctype in converters else cell.value
            style = book.xf_list[cell.xf_index]
            shown = book.format_map[style.format_key].format_str or ""
            sheet.put(row, column, value, shown, book.font_list[style.font_index].struck_out)
    return sheet
