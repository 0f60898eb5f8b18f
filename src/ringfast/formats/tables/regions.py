"""Cuts a sheet or a text into the tables that stand on it, and bares each of what would hide its shape."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ringfast.formats.amounts import is_amount, is_value
from ringfast.formats.cells.header import MOST_TITLE_ROWS, WIDEST
from ringfast.formats.cells.table import CellTable, table_of
from ringfast.formats.request import Request
from ringfast.formats.words.headers import end_role, heads_both_ends, is_name_header
from ringfast.formats.words.names import key, node_number
from ringfast.formats.words.numbers import is_number, unit_of
from ringfast.formats.words.vocabulary import words

from .layout import NO_TRAFFIC, as_square, counts_up, find_layout, is_mark, labels_both_ways
from .margins import doubt_duplex
from .roles import list_header

# A long table was made by a program, and has no others below it unless empty lines set them off.
_ROWS_SEARCHED, _GAPS_SEARCHED, _COLUMNS_SEARCHED = 2000, 200, 12
_TITLE_ROWS = 3  # between an empty line and the header that follows
_ARROW = re.compile(r"(<?[-=]{1,2}>|<[-=]{1,2}|[\u2190\u2192\u2194\u21d2\u21d4\u27f6\u2794]|(?<!\S)>(?!\S))")
_BACKWARDS, _BOTH_WAYS = re.compile("<[-=]+|\u2190"), re.compile("<.+>|[\u2194\u21d4]")


def regions(table: CellTable, request: Request) -> list[CellTable]:
    """Each table with its title. A list goes on past a repeat of its header, and past an empty line."""
    starts = [0]
    for start, header in _possible_starts(table):
        above = table.rows(slice(starts[-1], start))
        holds_table = np.count_nonzero(np.count_nonzero(above.cells[: 2 * MOST_TITLE_ROWS], axis=1) > 1) > 1
        if holds_table and _is_new_header(table, header, above, request):
            starts.append(start)
    below = (table.rows(slice(start, end)).tight() for start, end in pairwise([*starts, table.height]))
    return [region for each in below for region in _side_by_side(each, request)]


def bared(table: CellTable, request: Request) -> CellTable:
    """The table without a leading count, arrows, a data frame's index, a row of units or a missing half."""
    table = _without_arrows(table, request)
    if list_header(table, request):
        return table
    if table.height > 1 and table.row(0) == ["", "", "0"]:  # the header that pandas gives a stacked matrix
        return table.below(1)
    table = _without_count(table, request)
    if request.format == "list" or request.columns:
        return table
    return as_square(_without_units(without_index(table, request), request))


def without_index(table: CellTable, request: Request) -> CellTable:
    """Without the row numbers that pandas or R saved beside a matrix, whose columns have other labels."""
    corner, *labels = table.row(0)
    unnamed = words(corner) in ((), ("unnamed", "0"), ("index",)) and table.height > 2
    twice = table.width > 2 and len(set(labels[1:]).intersection(table.column(1, 1, WIDEST))) > 1
    numbered = counts_up(table.column(0, 1)) or (twice and all(map(is_number, table.column(0, 1))))
    if unnamed and labels and labels[0] and not is_number(labels[0]) and numbered:
        request.ledger.leave_out("the numbers of the rows", f"column {table.column_name(0)}")
        return table.only_columns(slice(1, None))
    return table


def _possible_starts(table: CellTable) -> list[tuple[int, int]]:
    """Where a table might start, and the row that would be its header."""
    top = table.cells[:_ROWS_SEARCHED, :_COLUMNS_SEARCHED]
    ends = table.where(
        top, lambda text: text[:1].isalpha() and not text[-1].isdigit() and (end := end_role(text)) and end[1]
    )
    # With no empty line above it, only a title that has its row to itself is known for one.
    headed = np.flatnonzero(ends.sum(axis=1) > 1)[:_GAPS_SEARCHED].tolist()
    starts = {row: row - (row > 0 and len(table.filled(row - 1)) == 1) for row in headed}
    for gap in table.gaps()[:_GAPS_SEARCHED]:
        for row in range(gap, min(gap + _TITLE_ROWS + 1, table.height - 1)):
            texts = table.filled(row)[:_COLUMNS_SEARCHED]
            if any(map(is_number, texts[1:])):
                break
            starts |= {row: gap} if len(texts) > 1 else {}
    return sorted((start, row) for row, start in starts.items())


def _is_new_header(table: CellTable, row: int, above: CellTable, request: Request) -> bool:
    texts, below = table.filled(row), table.filled(row + 1)
    if texts[0].startswith("#"):
        return False
    if heads_both_ends(texts):
        earlier = (list(map(key, above.filled(each))) for each in range(min(above.height, MOST_TITLE_ROWS)))
        return (table.separator != " " or len(texts) == len(below)) and list(map(key, texts)) not in earlier
    if not below or labels_both_ways(table, row):
        return bool(below)
    if len(texts) < len(below) or any(request.on_ring(text) or is_amount(text, request) for text in texts):
        return False
    known = set(map(key, above.distinct(above.cells[:_ROWS_SEARCHED, :_COLUMNS_SEARCHED])[0]))
    over_numbers = any(
        text and is_number(value) for text, value in zip(table.row(row), table.row(row + 1), strict=True)
    )
    return is_name_header(texts[0]) or (over_numbers and not known.intersection(map(key, texts[:2])))


def _side_by_side(table: CellTable, request: Request) -> list[CellTable]:
    for column in (np.flatnonzero(np.diff(table.columns) > 1) + 1)[:_COLUMNS_SEARCHED].tolist():
        if _stands_apart(table, column, request):
            left, right = (table.only_columns(part).tight() for part in (slice(column), slice(column, None)))
            return [left, *_side_by_side(right, request)]
    return [table]


def _stands_apart(table: CellTable, column: int, request: Request) -> bool:
    """Whether what follows an empty column is another table, and not more columns of this one."""
    if header := list_header(table, request):
        left, right = header.texts[:column], header.texts[column:]
        return heads_both_ends(left) and (heads_both_ends(right) or is_name_header(right[0]))
    layout = find_layout(table, request)
    rows = set(map(key, table.column(0, layout.start + 1, _ROWS_SEARCHED))) - {""}
    labels = list(map(key, table.row(layout.start)))
    here, beyond = rows.intersection(labels[:column]), rows.intersection(labels[column:])
    return layout.matched and layout.label_position is None and len(here) > 1 and beyond <= here


def _without_count(table: CellTable, request: Request) -> CellTable:
    """Check and drop a first line that counts the nodes or rows of a table with no header."""
    counts, rest = list(map(node_number, table.filled(0)[:3])), table.below(1)
    if table.kind == "rows" or table.height < 3 or not table.cells[0, 0] or None in counts or len(counts) > 2:
        return table
    labels = counts == [rest.width] == [rest.height - 1] == [len(rest.filled(0))]
    if len(rest.filled(0)) < 3 or not (labels or is_number(rest.filled(0)[-1])):
        return table
    if len(counts) == 1 and find_layout(table, request).matched:
        return table  # a year, perhaps, as the title of a labelled matrix
    if len(counts) == 2 and (request.format == "list" or counts[1] != rest.height or not rest.cells.all()):
        return table  # a demand with no amount
    nodes = rest.width <= 4 and len(set(map(key, rest.distinct(rest.cells[:, :2])[0])))
    if not (counts[-1] == rest.height or counts == [nodes] or labels):
        raise table.fault(
            0, None, f"states {counts[0]:,} rows, but {rest.height:,} follow: the file may be cut short"
        )
    request.ledger.leave_out("a count of the nodes or rows", table.place(0))
    return rest.tight()


def _without_arrows(table: CellTable, request: Request) -> CellTable:
    """Make "A -> B 25" the row A, B, 25, whether the arrow has a cell of its own or shares one."""
    top = np.asarray(table.where(table.cells[:MOST_TITLE_ROWS, :3], _ARROW.search).any(axis=1))
    header = list_header(table, request) if top.any() else None
    if 2 * top.sum() < len(top) or (header and table.separator != " "):
        return table
    rows = []
    for row in range(table.height):
        # Split at the arrow, and strip what may stand before the amount, as in "A -> B: 25".
        parts = [
            part for cell in table.row(row) for part in _ARROW.split(cell) if part.strip(" :=") or not cell
        ]
        cells = [part.strip(" :") for part in parts]
        if len(cells) > 2 and _ARROW.fullmatch(arrow := cells[1]):
            cells[:3] = cells[2::-2] if _BACKWARDS.fullmatch(arrow) else cells[:3:2]
            if _BOTH_WAYS.fullmatch(arrow):
                doubt_duplex(f"{arrow!r} marks rows as duplex", request)
        elif any(map(_ARROW.fullmatch, cells)):
            found = f"expected 'A -> B' and an amount, not {' '.join(cells)!r:.100}"
            raise table.fault(row, None, f"{found}; put commas between the source, the target and the amount")
        elif len(table.filled(row)) > 1 and table.separator != " " and not top[:row].any():  # "Route, Gbps"
            cells[:1] = "From", "To"
        rows.append(cells)
    marks = replace(table.marks, merged=[], struck=[(row, 0) for row, _ in table.marks.struck])
    split = table_of(rows, table.kind, first=0)[0]
    return replace(
        split, lines=table.lines[split.lines], separator=table.separator, title=table.title, marks=marks
    )


def _without_units(table: CellTable, request: Request) -> CellTable:
    """Drop a row that has a unit under each label of a matrix."""
    for row in range(1, min(table.height - 1, 10)):
        (label, *texts), below = table.row(row)[:WIDEST], table.text(row + 1, 0)
        units = [text.strip("()[]") for text in texts if not is_mark(text)]
        known = all(unit[:1].isalpha() and unit_of(f"1 {unit}") is not None for unit in units)
        # A row of dashes is a node's, unless it has no label either and stands right below the labels.
        dashes = label in NO_TRAFFIC and not any(map(is_value, [below, *table.row(row - 1)[:WIDEST]]))
        if known and (len(units) > 1 or (dashes and not is_mark(below))):
            request.ledger.leave_out("a row of units", table.place(row))
            return table.rows(np.arange(table.height) != row)
    return table
