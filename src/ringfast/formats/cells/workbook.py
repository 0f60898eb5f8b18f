"""The sheets of an .xlsx workbook as tables, through openpyxl."""

import re
import warnings
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from io import BytesIO
from typing import Any

from ringfast._support.extras import require
from ringfast.errors import InputError
from ringfast.formats.words.names import key

from .table import CellTable, NumberText, table_of

MAX_UNPACKED_BYTES = 1_000_000_000
MAX_INFLATION = 100  # sheets of real data unpack to 5 to 30 times their size
MAX_ROWS = 1 << 20  # as in Excel
MAX_CELLS = 20_000_000
_HARMLESS_BYTES = 10_000_000
_UNCOMPUTED = re.compile(rb"(?:</f>|<f [^<>]*/>)\s*(?:</c>|<v\s*/>|<v></v>)")


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_sheets(data: bytes, wanted: str | None) -> list[CellTable]:
    """The visible sheets that are not empty, or only the one wanted, by name or by number from 1."""
    require("excel", "reading a workbook")
    import openpyxl

    try:
        uncomputed = _inspect(data)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and features that it skips
            with (
                closing(openpyxl.load_workbook(BytesIO(data), read_only=True, data_only=True)) as values,
                closing(
                    openpyxl.load_workbook(BytesIO(data), read_only=True) if uncomputed else values
                ) as formulas,
            ):
                tables = {
                    title: table_of(_rows(values[title], formulas[title]), "sheet")
                    for title in _titles(values, wanted)
                }
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zipfile, zlib, the XML parser and openpyxl each have their own
        raise InputError(f"not a readable .xlsx workbook ({error!s:.100})") from None
    return [replace(table, title=title) for title, table in tables.items() if table.height]


def _inspect(data: bytes) -> bool:
    """Refuse a workbook that inflates, and say whether it has formulas that were never computed."""
    from zipfile import ZipFile

    with ZipFile(BytesIO(data)) as archive:
        parts = archive.infolist()
        size = sum(part.file_size for part in parts)  # zipfile unpacks no more than a part declares
        if size > min(MAX_UNPACKED_BYTES, max(_HARMLESS_BYTES, MAX_INFLATION * len(data))):
            raise InputError(f"the workbook unpacks to {size:,} bytes, past the limit; save the sheet as CSV")
        uncomputed = False
        for part in parts:
            if part.filename.endswith((".xml", ".rels")):
                with archive.open(part) as stream:
                    xml = stream.read(part.file_size)
                if b"<!ENTITY" in xml:
                    raise InputError("the workbook declares XML entities, which no spreadsheet does")
                uncomputed |= b"<f" in xml and bool(_UNCOMPUTED.search(xml))
    return uncomputed


def _titles(book: Any, wanted: str | None) -> list[str]:
    if wanted is None:
        return [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
    titles = [sheet.title for sheet in book.worksheets]
    found = [title for title in titles if key(title) == key(wanted)]
    found += [title for number, title in enumerate(titles, 1) if str(number) == wanted]
    if not found:
        raise InputError(f"there is no sheet {wanted!r:.60}; the sheets are {', '.join(map(repr, titles))}")
    return found[:1]


def _rows(values: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    """A formula with no stored result stays as its text, for a reader to refuse; blank, it would pass."""
    values.reset_dimensions()  # many programs state them wrongly
    formulas.reset_dimensions()
    rows = values.iter_rows(values_only=True)
    if formulas is not values:
        rows = map(_with_formulas, values.iter_rows(), formulas.iter_rows(values_only=True))
    cells = 0
    for number, row in enumerate(rows, 1):
        cells += len(row)
        if number > MAX_ROWS or cells > MAX_CELLS:
            raise InputError(
                f"sheet {values.title!r} is past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells"
            )
        if row:
            yield number, ["" if value is None else _text(value) for value in row]


def _with_formulas(cells: Any, formulas: Any) -> list[object]:
    # A formula whose result is the empty string has the type "str".
    return [
        formula if cell.value is None and cell.data_type != "str" else cell.value
        for cell, formula in zip(cells, formulas, strict=True)
    ]


def _text(value: object) -> str:
    # A spreadsheet shows 15 digits: its 0.1 + 0.2 is 0.3 to the person who made it.
    return NumberText(f"{value:.15g}") if isinstance(value, float) else str(value).strip()
