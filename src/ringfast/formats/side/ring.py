"""The ring order that a caller gives: a number of nodes, their names, a comma-separated list, or a file."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from ringfast._support.arrays import is_whole
from ringfast._support.files import errors_in, read_bytes
from ringfast._support.limits import check_nodes
from ringfast.errors import InputError
from ringfast.formats.cells.delimited import find_separator
from ringfast.formats.cells.encoding import to_utf8
from ringfast.formats.cells.json_text import parse_json
from ringfast.formats.cells.table import CellTable, split_table
from ringfast.formats.cells.workbook import is_workbook, read_sheets
from ringfast.formats.words.headers import heads_both_ends, is_name_header, is_total
from ringfast.formats.words.names import key, tidy
from ringfast.formats.words.numbers import is_number

_LINES = "\x01"  # a separator that leaves each line whole
_TOP_ROWS = 8  # where a header may stand, below a title


class GivenRing(NamedTuple):
    """Names in clockwise order. Where a file can be read in several ways, the traffic's names pick one."""

    readings: list[list[str]]
    source: str
    counted: bool = False  # the names are only numbers, from 0 in the first reading

    def keys(self) -> set[str]:
        return set(map(key, self.readings[0]))


def given_ring(ring: Any) -> GivenRing:
    if isinstance(ring, os.PathLike) or (isinstance(ring, str) and _is_path(ring)):
        with errors_in(ring):
            return GivenRing(file_readings(read_bytes(ring)), f"from {Path(ring).name}")
    if is_whole(ring) or (isinstance(ring, str) and re.fullmatch(r"\s*[0-9]{1,18}\s*", ring)):
        return _counted(int(ring))
    if isinstance(ring, str):
        return GivenRing([_listed(ring)], "as given")
    if not isinstance(ring, Iterable) or isinstance(ring, bytes | dict | set | frozenset):
        raise InputError(f'ring must be the node names in clockwise order, or "as-listed", not {ring!r:.60}')
    names = list(ring)
    for name in names:
        if not (isinstance(name, str) or is_whole(name)):
            raise InputError(f"a name on the ring must be a string or a whole number, not {name!r:.60}")
    return GivenRing(
        [[name.strip() if isinstance(name, str) else str(int(name)) for name in names]], "as given"
    )


def _counted(nodes: int) -> GivenRing:
    """Nodes numbered from 0, or from 1 where the traffic names the last of those."""
    if nodes < 1:
        raise InputError(f"a ring needs at least one node, not {nodes}")
    check_nodes(nodes)
    numbers = list(map(str, range(nodes + 1)))
    return GivenRing([numbers[:-1], numbers[1:]], "the node numbers, in numeric order", counted=True)


def _is_path(text: str) -> bool:
    return os.path.exists(text)  # noqa: PTH110 (Path.exists raises for a list too long to be a path)


def _listed(text: str) -> list[str]:
    table = split_table(to_utf8(text.encode(errors="replace")), ",")
    if table.cells.size < 2:
        raise InputError(
            f'--ring {text!r:.200} is not a file, a comma-separated list of names, or "as-listed"'
        )
    if table.height == 1 and table.columns[-1] >= table.width:
        raise InputError(f"--ring {text!r:.200} has an empty name")
    return _all_cells(table)


def file_readings(data: bytes) -> list[list[str]]:
    if is_workbook(data):
        readings = _sheet_readings(read_sheets(data))
    elif (text := to_utf8(data)).lstrip().startswith((b'["', b"[\n", b"[\r", b"[ ")):
        readings = given_ring(parse_json(text)).readings
    else:
        text = b"\n".join(
            b"" if line.lstrip().startswith(b"#") else line.rstrip(b" ,;") for line in text.splitlines()
        )
        separator = find_separator(text)
        tables = [split_table(text, each) for each in (separator, _LINES)]
        # Without a header, blanks and commas may well be part of a name that has a line to itself.
        split = tables[0]
        if split.height > 1 and split.width > 1 and (separator == " " or _name_columns(split) is None):
            tables.reverse()
        readings = [names for table in tables for names in _table_readings(table)]
    if not any(readings):
        raise InputError("expected the node names in clockwise order, but the file is empty")
    return [names for names in readings if names]


def _sheet_readings(sheets: list[CellTable]) -> list[list[str]]:
    """The sheets of sites first. The workbook may hold the traffic too, whose columns are no ring."""
    ranked = []
    for sheet in sheets:
        top = [sheet.row(row) for row in range(min(sheet.height, _TOP_ROWS))]
        if any(map(heads_both_ends, top)):
            continue
        matrix = any(is_matrix_header(texts, sheet) for texts in top)
        ranked.append(((matrix, _name_columns(sheet) is None, not is_name_header(sheet.title)), sheet))
    if sheets and not ranked:
        raise InputError(
            'expected a sheet of sites, with their names in clockwise order under the header "Site"'
        )
    ranked.sort(key=lambda pair: pair[0])
    return [names for _, sheet in ranked if sheet.height for names in _table_readings(sheet)]


def is_matrix_header(texts: list[str], table: CellTable) -> bool:
    """Whether the row's texts come again down the table's first column."""
    labels = {text for text in texts[1:] if text and not is_number(text)}
    return len(labels & set(table.texts[table.cells[: len(texts) + _TOP_ROWS, 0]])) > 1


def _table_readings(table: CellTable) -> list[list[str]]:
    """The column under a header such as "Site"; else one of the first columns; else every cell."""
    headed = headed_names(table)
    first_columns = range(min(table.width, 3) if table.height > 1 else 0)
    readings = list(headed)
    if not headed or table.width == 1:  # where "City" may turn out to be a name
        readings += [*(_column(table, column) for column in first_columns), _all_cells(table)]
    return readings


def headed_names(table: CellTable) -> list[list[str]]:
    """The names in each column that has a header such as "Site"."""
    start, columns = _name_columns(table) or (0, [])
    end = table.height - (table.width > 1 and is_total(table.filled(-1)[0])) if columns else 0
    return [_column(table.rows(slice(start, end)), column) for column in columns]


def _name_columns(table: CellTable) -> tuple[int, list[int]] | None:
    """The row below the header, and the columns that it calls names or sites. A title may stand above."""
    for row in range(min(table.height - 1, _TOP_ROWS)):
        columns = [column for column, text in enumerate(table.row(row)) if is_name_header(text)]
        if columns and len(table.filled(row)) >= min(2, len(table.filled(row + 1))):
            return row + 1, columns
        if table.width == 1 and len(table.text(row, 0).split()) < 3:  # no title, but a name
            break
    return None


def _column(table: CellTable, column: int) -> list[str]:
    return [tidy(text) for text in table.texts[table.cells[:, column]] if text]


def _all_cells(table: CellTable) -> list[str]:
    return [tidy(text) for text in table.texts[table.cells.ravel()] if text]
