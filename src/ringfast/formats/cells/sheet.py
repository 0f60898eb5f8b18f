"""What the readers of the three kinds of workbook share: a sheet to put cells on, and the limits."""

import re
from collections import defaultdict
from dataclasses import replace
from functools import lru_cache
from io import BytesIO
from zipfile import ZipFile

import numpy as np

from ringfast.errors import InputError
from ringfast.formats.words.numbers import is_number, unit_of
from ringfast.traffic.rows import UNITS

from .table import CellTable, Marks, NumberText, table_of

MAX_UNPACKED_BYTES = 1_000_000_000
MAX_INFLATION = 100  # sheets of real data unpack to 5 to 30 times their size
MAX_ROWS, MAX_COLUMNS = 1 << 20, 1 << 14  # as in Excel
MAX_CELLS = 20_000_000
_CYRILLIC = str.maketrans("кКМГТбитс", "kkMGTbits")  # for rates in Russian
_HARMLESS_BYTES = 10_000_000


class Sheet:
    """Cells by row from 1 and column from 0, as the person who made them sees them."""

    def __init__(self, title: str) -> None:
        self.title, self.marks = title, Marks()
        self._rows: defaultdict[int, list[str]] = defaultdict(list)
        self._width = 0

    def put(
        self, row: int, column: int, value: object, number_format: str = "", struck: bool = False
    ) -> None:
        if value is None or value == "":
            return
        if type(value) in (int, float):
            value = NumberText(repr(value).removesuffix(".0") + _unit_shown(number_format))
        cells, self._width = self._rows[row], max(self._width, column + 1)
        if row > MAX_ROWS or len(self._rows) * self._width > MAX_CELLS:
            raise InputError(
                f"sheet {self.title!r} is past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells"
            )
        if len(cells) != column:
            cells += [""] * (column - len(cells))
        cells[column : column + 1] = [value if isinstance(value, str) else str(value)]
        if struck:
            self.marks.struck.append((row, column))

    def table(self) -> CellTable:
        """A merged cell stands for each of its rows. Only an amount also stands for each of its columns."""
        rows = (self._rows.get(row, []) for row in range(1, max(self._rows, default=0) + 1))
        table = replace(table_of(rows, "sheet")[0], title=self.title, marks=self.marks)
        for top, left, bottom, right in self.marks.merged:
            row, end = np.searchsorted(table.lines, [top, bottom + 1])
            column, last = np.searchsorted(table.columns, [left, right + 1])
            if row < end and column < last and (table.lines[row], table.columns[column]) == (top, left):
                across = is_number(table.text(row, column)) and table.cells[row, :column].any()
                table.cells[row:end, column : last if across else column + 1] = table.cells[row, column]
        return table


def unpacked(data: bytes) -> dict[str, bytes]:
    """The parts of a workbook, unless it inflates."""
    with ZipFile(BytesIO(data)) as archive:
        size = sum(part.file_size for part in archive.infolist())  # zipfile unpacks no more than is declared
        if size > min(MAX_UNPACKED_BYTES, max(_HARMLESS_BYTES, MAX_INFLATION * len(data))):
            raise InputError(f"the workbook unpacks to {size:,} bytes, past the limit; save the sheet as CSV")
        parts = {part.filename: archive.open(part).read(part.file_size) for part in archive.infolist()}
    if any(b"<!ENTITY" in part for name, part in parts.items() if name.endswith((".xml", ".rels"))):
        raise InputError("the workbook declares XML entities, which no spreadsheet does")
    return parts


@lru_cache
def _unit_shown(number_format: str) -> str:
    """The unit of the stored number under a format such as 0" Mb/s". Each comma after it divides by 1000."""
    first = re.sub(r'\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|["\\]', r"\1", number_format.partition(";")[0])
    shown = re.fullmatch(r"\s*([^0#]*?)\s*(?:General|[0#?,.]*[0#?])(,*)\s*(.*?)\s*", first)
    unit = shown and re.split(r"\s+\(", shown[3] or shown[1])[0].strip("()").translate(_CYRILLIC)
    power = unit_of(f"1 {unit}") if unit else None
    if not (shown and unit) or power is None or (len(unit) == 1 and (shown[2] or unit not in "MGT")):
        return ""  # a lone letter may as well mean metres, or thousands in a price
    return f" {UNITS[max(0, power - 3 * len(shown[2]))].replace('b/s', 'bps') if shown[2] else unit}"
