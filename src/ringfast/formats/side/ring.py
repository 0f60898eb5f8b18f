"""The ring order that a caller gives: a number of nodes, their names, a comma-separated list, or a file."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ringfast._support.arrays import is_whole
from ringfast._support.files import errors_in, read_bytes
from ringfast._support.limits import check_nodes
from ringfast.errors import InputError
from ringfast.formats.cells.delimited import find_separator, split_table
from ringfast.formats.cells.header import Header, find_header
from ringfast.formats.cells.json_text import parse_json
from ringfast.formats.cells.table import CellTable
from ringfast.formats.cells.workbook import is_workbook, read_sheets
from ringfast.formats.words.headers import heads_both_ends, is_name_header, is_total
from ringfast.formats.words.names import tidy
from ringfast.formats.words.numbers import is_number
from ringfast.formats.words.vocabulary import LABELS, says, words

from .records import Records, SideFiles, first_of_each
from .site_order import doubt_rows, heads_positions, in_order, is_note

_LINES = "\x01"  # a separator that leaves each line whole
_HEADERS = "ring sites nodes column unnamed list"
_TOP_ROWS = 8  # where a header may stand, below a title


class GivenRing(NamedTuple):
    """Names in clockwise order. Where a file can be read in several ways, the traffic's names pick one."""

    readings: list[list[str]]
    source: str
    counted: bool = False  # the names are only numbers, from 0 in the first reading
    may_be_headers: tuple[str, ...] = ()  # first names, unless the traffic has them


def given_ring(ring: Any, side: SideFiles) -> GivenRing:
    # Path.exists would raise for a list too long to be a path.
    if isinstance(ring, os.PathLike) or (isinstance(ring, str) and os.path.exists(ring)):  # noqa: PTH110
        with errors_in(ring):
            return ring_in_file(read_bytes(ring), Path(ring).name, side)
    if is_whole(ring) or (isinstance(ring, str) and re.fullmatch(r"\s*[0-9]{1,18}\s*", ring)):
        if int(ring) < 1:
            raise InputError(f"a ring needs at least one node, not {ring}")
        check_nodes(int(ring))
        numbers = list(map(str, range(int(ring) + 1)))  # from 0, or from 1 where the traffic names the last
        return GivenRing([numbers[:-1], numbers[1:]], "the node numbers, in numeric order", counted=True)
    if isinstance(ring, str):
        table = split_table(ring.encode(errors="replace"), ",")
        if table.cells.size < 2:
            raise InputError(
                f'--ring {ring!r:.200} is not a file, a comma-separated list of names, or "as-listed"'
            )
        if table.height == 1 and table.columns[-1] >= table.width:
            raise InputError(f"--ring {ring!r:.200} has an empty name")
        return GivenRing([_names(table.texts[table.cells.ravel()])], "as given")
    if not isinstance(ring, Iterable) or isinstance(ring, bytes | dict | set | frozenset):
        raise InputError(f'ring must be the node names in clockwise order, or "as-listed", not {ring!r:.60}')
    names = list(ring)
    for name in names:
        if not (isinstance(name, str) or is_whole(name)):
            raise InputError(f"a name on the ring must be a string or a whole number, not {name!r:.60}")
    return GivenRing(
        [[name.strip() if isinstance(name, str) else str(int(name)) for name in names]], "as given"
    )


def ring_in_file(data: bytes, name: str, side: SideFiles) -> GivenRing:
    text = b"" if is_workbook(data) else side.text(data).lstrip()
    if text.startswith((b'["', b"[\n", b"[\r", b"[ ")):
        return given_ring(parse_json(text), side)._replace(source=f"from {name}")
    tables = _site_sheets(read_sheets(data)) if is_workbook(data) else _text_tables(text)
    readings = [names for table in tables for names in _readings(table) if names]
    if tables and (sites := _site_rows(tables[0])):
        doubt_rows(sites, side, name)
    if not readings:
        raise InputError("expected the node names in clockwise order, but the file is empty")
    sure = text.startswith(b"#") or _header(tables[0])
    columns = [each for each in readings if any(len(each) == table.height > 1 for table in tables)]
    doubtful = [first for first, *rest in columns if not sure and not _is_built_like(first, rest)]
    return GivenRing(readings, f"from {name}", may_be_headers=tuple(doubtful))


def _is_built_like(first: str, names: list[str]) -> bool:
    """Whether a first line is plainly a site: N1 above N2, LON above PAR, or Mill Road above Park Road."""
    shape, *shapes = (re.sub(r"\d+", "0", re.sub("[A-Z]", "A", name)) for name in (first, *names))
    headlike = first.isdigit() or says(first, _HEADERS)  # as in "Ring 1", "Sites 2027" and "Column1"
    if shape in shapes or (re.search(r"\d", first) and not headlike):
        return True
    shared = any(says(name, frozenset(words(first))) for name in names)
    return shared and len(words(first)) > 1 and not says(first, LABELS | {"list"})


def is_matrix_header(texts: list[str], table: CellTable) -> bool:
    """Whether the row's texts come again down the table's first column."""
    labels = {text for text in texts[1:] if text and not is_number(text)}
    return len(labels.intersection(table.column(0, 0, len(texts) + _TOP_ROWS))) > 1


def headed_names(table: CellTable) -> list[list[str]]:
    """The names in each column that has a header such as "Site"."""
    if not (sites := _site_rows(table)):
        return []
    body = sites.body.rows(np.array(in_order(sites), int))
    return [_names(body.column(at)) for at, text in enumerate(sites.header) if is_name_header(text)]


def _site_rows(table: CellTable) -> Records | None:
    """The rows under a header such as "Site", without totals and notes."""
    if not (header := _header(table)):
        return None
    body, texts = table.below(header.end), header.texts
    lone = [
        is_total(first) or (not others and is_note(first))
        for first, *others in map(body.filled, range(body.height))
    ]
    roles = first_of_each(
        texts, lambda text: "order" if heads_positions(text) else "next" if says(text, "next") else None
    )
    names = [at for at, text in enumerate(texts) if is_name_header(text)]
    name = min(names, key=lambda at: (says(texts[at], "ring"), says(texts[at], LABELS - {"name"})))
    return Records(body.rows(~np.array(lone, bool)), texts, roles | {"name": name})


def _header(table: CellTable) -> Header | None:
    def heads_names(header: Header) -> bool:
        wide = len(table.filled(header.start)) >= min(2, len(table.filled(header.end)))
        titled = table.width > 1 or all(len(text.split()) > 2 for text in table.column(0, 0, header.start))
        near_top = header.end < min(table.height, _TOP_ROWS + 1)
        return any(map(is_name_header, header.texts)) and wide and titled and near_top

    return find_header(table, heads_names)


def _text_tables(text: bytes) -> list[CellTable]:
    """In cells, and in whole lines. Without a header, blanks and commas may well be part of a name."""
    text = b"\n".join(b"" if line.lstrip()[:1] == b"#" else line.rstrip(b" ,;") for line in text.splitlines())
    cells, lines = (split_table(text, each) for each in (find_separator(text), _LINES))
    whole_first = min(cells.cells.shape) > 1 and (cells.separator == " " or not _header(cells))
    return [lines, cells] if whole_first else [cells, lines]


def _site_sheets(sheets: list[CellTable]) -> list[CellTable]:
    """The sheets of sites first. The workbook may hold the traffic too, whose columns are no ring."""

    def rank(sheet: CellTable) -> tuple[bool, bool, bool]:
        matrix = find_header(sheet, lambda header: is_matrix_header(header.texts, sheet))
        return bool(matrix), not _header(sheet), not is_name_header(sheet.title)

    others = [
        sheet for sheet in sheets if not find_header(sheet, lambda header: heads_both_ends(header.texts))
    ]
    if sheets and not others:
        raise InputError(
            'expected a sheet of sites, with their names in clockwise order under the header "Site"'
        )
    return sorted(others, key=rank)


def _readings(table: CellTable) -> list[list[str]]:
    """The column under a header such as "Site"; else one of the first columns; else every cell."""
    readings = headed_names(table)
    if table.height > 1 and (not readings or table.width == 1):  # where "City" may turn out to be a name
        # Words above a row with numbers are a header, in whatever language.
        numbers = [any(map(is_number, table.row(row))) for row in (0, 1)]
        start = int(table.width > 1 and numbers == [False, True])
        readings += [_names(table.column(column, start)) for column in range(min(table.width, 3))]
    if table.width == 1 or not _header(table):
        readings.append(_names(table.texts[table.cells.ravel()]))
    return readings


def _names(texts: Iterable[str]) -> list[str]:
    return [tidy(text) for text in texts if text]
