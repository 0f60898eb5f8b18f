""".xls workbooks, through xlrd, which tells of merged, hidden and faulty cells."""

from io import StringIO
from typing import Any

from ringfast._support.extras import require

from .sheet import Book, Rows
from .table import Marks


def open_book(data: bytes) -> Book:
    require("excel", "reading an .xls workbook", "xlrd")
    return _Book(data)


class _Book:
    def __init__(self, data: bytes) -> None:
        import xlrd

        # It logs to standard output unless it is given somewhere else.
        self._book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=StringIO()
        )
        self.visible = {sheet.name: not sheet.visibility for sheet in self._book.sheets()}

    def sheet(self, title: str) -> tuple[Rows, Marks]:
        sheet = self._book.sheet_by_name(title)
        marks = Marks(
            [row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden],
            [column for column, about in sheet.colinfo_map.items() if about.hidden],
            [(top + 1, left, bottom, right - 1) for top, bottom, left, right in sheet.merged_cells],
        )
        return (list(map(self._value, row)) for row in sheet.get_rows()), marks

    def close(self) -> None:
        self._book.release_resources()

    def _value(self, cell: Any) -> object:
        import xlrd

        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
