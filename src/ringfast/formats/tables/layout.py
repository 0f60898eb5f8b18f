"""Whether a table is a matrix, where it starts, and where it has its labels."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ringfast.formats.amounts import is_value
from ringfast.formats.cells.header import MOST_TITLE_ROWS, WIDEST
from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.words.headers import is_name_header, is_total, role
from ringfast.formats.words.names import is_run, key, node_number
from ringfast.formats.words.numbers import is_number

from .margins import title_rows

NO_TRAFFIC = frozenset(["", "-", "--", "---", "\u2013", "\u2014"])
_MARKS = frozenset(["x", "xx", "xxx", "\u00d7", "*", ".", "\u00b7", "/", "\\", "#", "n/a", "n.a."])
_FEW_ROWS = 10  # so few that a total or a comment could tip the balance
_FEWEST_STEPS = 3  # of a triangle


class Layout(NamedTuple):
    start: int  # the first row below any title
    column_labels: bool
    row_labels: bool
    matched: bool = False  # the labels are the same both ways, or are those of the given ring
    pivot: bool = False  # the rows and the columns have different labels
    label_position: int | None = None  # of the row labels in the source, if they do not come first

    def body(self, table: CellTable) -> CellTable:
        """The amounts of a table that starts with its labels."""
        return table.below(self.column_labels).only_columns(slice(self.row_labels, None))


def is_mark(text: str) -> bool:
    """Whether the text only fills a cell that has no amount."""
    return text in NO_TRAFFIC or text.casefold() in _MARKS


def has_empty_diagonal(table: CellTable) -> bool:
    return all(
        not text.strip("0.,eE+") or not is_number(text) for text in table.texts[table.cells.diagonal()]
    )


def find_layout(table: CellTable, request: Request) -> Layout:
    """The layout that the table has if it is a matrix."""
    for row in range(min(table.height - 1, MOST_TITLE_ROWS)):
        if labels_both_ways(table, row):
            return Layout(row, True, True, matched=True)
        names = {key(text) for text in table.filled(row) if not is_number(text)}
        for column in [column for column, text in enumerate(table.row(row + 1)) if key(text) in names][:1]:
            again = names & set(map(key, table.column(column, row + 1, row + table.width + 2)))
            if len(again) > 2 and any(map(is_number, table.row(row + 1))):
                return Layout(row, True, True, matched=True, label_position=int(table.columns[column]))
        if _heads_pivot_table(table, row, request):
            return Layout(row, True, True, matched=bool(request.ring), pivot=True)
    start = _first_numbers(table, title_rows(table, request))
    rest, above = table.below(start).tight(), table.filled(start - 1) if start else []
    first = [text for text in rest.column(0, 0, MOST_TITLE_ROWS) if not is_total(text)]
    blanks = NO_TRAFFIC | {text for text in first if is_mark(text) and first.count(text) > 1}
    labelled = 2 * sum(text not in blanks and not is_number(text) for text in first) > len(first)
    sentence = table.separator == " " and len(above) != rest.width - labelled
    if len(above) >= max(2, rest.width - labelled - 1) and not (above[0].startswith("#") or sentence):
        return Layout(start - 1, True, labelled)
    # A row 0, 1, 2, ... may stand above a square with nothing on its diagonal.
    counted = table.kind != "rows" and rest.height - 1 == rest.width > 3 and counts_up(rest.row(0))
    return Layout(start, counted and not labelled and has_empty_diagonal(rest.below(1)), labelled)


def counts_up(texts: list[str]) -> bool:
    """Whether these are the numbers from 0 or from 1."""
    return any(list(map(node_number, texts)) == list(range(first, first + len(texts))) for first in (0, 1))


def labels_both_ways(table: CellTable, row: int) -> bool:
    """Whether this row's labels come again as the first cells of the rows below, which hold numbers."""
    texts, following = table.row(row), table.row(row + 1)
    column = next(column for column, text in enumerate(following) if text)
    if len(table.filled(row)) < 2 or not _holds_numbers(following[column + 1 :]):
        return False
    firsts = table.column(column, row + 1, row + table.width + 2)
    below = [key(text) for text in firsts if text and not is_total(text)]
    labels, corner = [key(text) for text in texts if text and not is_total(text)], texts[column]
    if not all(map(is_number, labels[1:])):
        return sum(not is_number(label) for label in set(labels) & set(below)) > 1
    labels = labels[1:] if corner and not is_number(corner) else labels
    same = sorted(labels) == sorted(below) == sorted(set(below))
    if is_number(corner):  # then it is the first label, in a header that is one cell short
        return same and bool(table.lengths[row] < table.lengths[row + 1])
    # A blank or a mark in the corner is not of a piece with a diagonal of numbers.
    numbered = column + 1 < table.width and all(map(is_number, following[column : column + 2]))
    distinct = len(set(labels)) == len(labels) >= max(3, len(table.filled(row + 1)) - 2)
    return (numbered and distinct) or (same and corner not in NO_TRAFFIC - {""})


def is_matrix(table: CellTable, layout: Layout, request: Request) -> bool:
    """A list with no header has few columns, so only small squares leave doubt."""
    if layout.matched or layout.pivot:
        return True
    body = table.below(layout.start + layout.column_labels)
    if body.height < _FEW_ROWS:
        body = body.rows(~body.where(body.cells[:, 0], lambda text: is_total(text) or text[:1] == "#"))
    body = body.tight()
    amounts = body.filled(0)[layout.row_labels :]
    numeric = 2 * sum(map(is_number, amounts)) > len(amounts)
    rows = [list(map(node_number, body.row(row)[:3])) for row in range(min(body.height, _FEW_ROWS))]
    pairs = body.width == 4 and all(None not in row and row[1] != row[2] for row in rows)
    if pairs and is_run([row[0] for row in rows]):
        # An id and two ends, unless there is a diagonal of zeros.
        return body.height < 5 and has_empty_diagonal(body.only_columns(slice(4 - body.height, None)))
    if len(amounts) > 3 or 3 < body.width >= body.height - 1:
        return numeric
    if layout.row_labels:
        return layout.column_labels and numeric and body.height <= 2 * body.width
    if body.height != body.width or body.width < 2 or layout.column_labels:
        return body.height == body.width > 1 and has_empty_diagonal(body)
    if any(None in row[:2] for row in rows):
        return sum(map(is_number, body.texts[body.cells.ravel()])) >= body.cells.size - body.height > 2
    if not has_empty_diagonal(body) or all(row[0] != row[1] for row in rows):
        request.ledger.doubt(
            f"{body.place(0)}: {body.height} rows of {body.width} numbers with no header may be a matrix "
            "or a demand list; say which with --format matrix or --format list"
        )
    return True


def as_square(table: CellTable) -> CellTable:
    """The table with zeros in its missing half, if its rows of amounts form a staircase."""
    if min(table.width, table.height) < _FEWEST_STEPS or abs(table.height - table.width) > 2:
        return table
    top = int(not any(map(is_value, table.filled(0))) and len(table.filled(0)) >= _FEWEST_STEPS)
    left = int(not (is_value(first := table.text(table.height // 2, 0)) or is_mark(first)))
    steps = table.cells[top:, left:]
    lengths = np.count_nonzero(steps, axis=1)
    rising, (rows,) = bool(lengths[-1] > lengths[0]), lengths.nonzero()
    staircase = (
        lengths.min() <= 1 and lengths.max() >= _FEWEST_STEPS and (np.diff(lengths) == 2 * rising - 1).all()
    )
    if not staircase or steps[np.arange(steps.shape[1]) >= lengths[:, None]].any() or (top and rising):
        return table
    edge = table.texts[steps[rows, lengths[rows] - 1 if rising else 0]]
    no_diagonal = any(is_number(text) and text.strip("0.,") for text in edge)
    size = int(lengths.max()) + no_diagonal
    missing = size - len(lengths)  # the row that would have no amounts
    unfit = missing < 0 or (missing and left and not top) or (top and len(table.filled(0)) < size)
    if unfit or not all(is_value(text) or is_mark(text) for text in edge):
        return table
    order = np.arange(table.height)
    if missing and not left:
        order = np.r_[0, order] if rising else np.r_[order, -1]
        lengths = np.r_[0, lengths] if rising else np.r_[lengths, 0]
    wider = max(0, left + size - table.width)
    source = np.pad(table.cells[order], ((0, 0), (0, wider)))
    cells = source.copy()
    cells[top:, left : left + size] = len(table.texts)
    for row, length in enumerate(lengths.tolist(), top):
        start = left + (0 if rising else size - length)
        cells[row, start : start + length] = source[row, left : left + length]
    if len(lengths) < size:  # the last node has no row, and a blank says that none was cut off
        cells[top, left] = 0
    columns = np.r_[table.columns, table.columns[-1] + 1 + np.arange(wider)].astype(np.int32)
    full = np.full(len(order), columns[-1] + 1, np.int32)
    return replace(
        table.rows(order), cells=cells, texts=np.append(table.texts, "0"), lengths=full, columns=columns
    )


def _heads_pivot_table(table: CellTable, row: int, request: Request) -> bool:
    """Whether the row names the targets of a matrix that has rows and columns only where there is traffic."""
    (corner, *labels), (first, *values) = table.row(row)[:WIDEST], table.row(row + 1)[:WIDEST]
    fewest = 1 if any(map(is_total, labels)) or (table.width == 2 and not corner) else 2
    labels = [text for text in labels if text and not is_total(text)]
    named = len(labels) >= fewest and not (is_mark(first) or any(map(is_value, [first, *labels])))
    if not (named and any(map(is_value, values)) and _holds_numbers(values)) or request.on_ring(corner):
        return False
    if request.ring:
        return request.on_ring(first) and 2 * sum(map(request.on_ring, labels)) > len(labels)
    # Else it could be the header of a list, whose names would then stand in two columns.
    amounts = all(is_mark(text) or is_value(text) for text in table.column(1, row + 1, row + MOST_TITLE_ROWS))
    free_corner = not corner or (len(labels) > 2 and not is_name_header(corner))
    return amounts and free_corner and not any(map(role, labels))


def _first_numbers(table: CellTable, start: int) -> int:
    """The first row that is mostly numbers, apart from a label."""
    for row in range(start, min(table.height, start + MOST_TITLE_ROWS)):
        first, *others = table.filled(row)
        full = table.separator != " " or len(others) + 1 >= len(table.filled(row + 1))
        if _holds_numbers(others) and (is_number(first) or first in NO_TRAFFIC or (full and len(others) > 1)):
            return row
    return start


def _holds_numbers(texts: list[str]) -> bool:
    """Whether the texts are numbers, allowing for a mark on the diagonal or a slip."""
    filled = [text for text in texts[:WIDEST] if not is_mark(text)]
    numbers = sum(map(is_value, filled))
    return numbers == len(filled) or numbers > max(1, len(filled) // 2)
