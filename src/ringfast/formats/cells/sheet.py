"""What the readers of the three kinds of workbook share: their interface, and the limits on a sheet."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol
from zipfile import ZipFile

from ringfast.errors import InputError

from .table import Formula, Marks, NumberText

MAX_UNPACKED_BYTES = 1_000_000_000
MAX_INFLATION = 100  # sheets of real data unpack to 5 to 30 times their size
MAX_ROWS = 1 << 20  # as in Excel
MAX_COLUMNS = 1 << 14
MAX_CELLS = 20_000_000
_HARMLESS_BYTES = 10_000_000

Rows = Iterable[Sequence[object]]


class Book(Protocol):
    visible: dict[str, bool]  # for each sheet, by its title

    def sheet(self, title: str) -> tuple[Rows, Marks]:
        """Every row from the first, with its cells from column A."""

    def close(self) -> None: ...


def unpacked(archive: ZipFile, packed_size: int) -> dict[str, bytes]:
    """The parts of a workbook, unless it inflates."""
    parts = archive.infolist()
    size = sum(part.file_size for part in parts)  # zipfile unpacks no more than a part declares
    if size > min(MAX_UNPACKED_BYTES, max(_HARMLESS_BYTES, MAX_INFLATION * packed_size)):
        raise InputError(f"the workbook unpacks to {size:,} bytes, past the limit; save the sheet as CSV")
    found = {}
    for part in parts:
        with archive.open(part) as stream:
            found[part.filename] = stream.read(part.file_size)
        if part.filename.endswith((".xml", ".rels")) and b"<!ENTITY" in found[part.filename]:
            raise InputError("the workbook declares XML entities, which no spreadsheet does")
    return found


def check_size(title: str, rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise InputError(f"sheet {title!r} is past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")


def limited(rows: Rows, title: str) -> Iterator[tuple[int, list[str]]]:
    """The rows as texts, each with its number."""
    cells = 0
    for number, row in enumerate(rows, 1):
        cells += len(row)
        check_size(title, number, cells)
        if row:
            yield number, ["" if value is None else _text(value) for value in row]


def _text(value: object) -> str:
    if type(value) is Formula:
        return value
    # A spreadsheet shows 15 digits: its 0.1 + 0.2 is 0.3 to the person who made it.
    return NumberText(f"{value:.15g}") if isinstance(value, float) else str(value).strip()
