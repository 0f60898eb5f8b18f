"""Where a matrix starts, and where it has its labels."""

from typing import NamedTuple

from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.tables.margins import MOST_TITLE_ROWS, title_rows
from ringfast.formats.traffic.amounts import is_plainly_amount
from ringfast.formats.words.headers import is_name_header, is_total, role
from ringfast.formats.words.names import key, node_number
from ringfast.formats.words.numbers import is_number

NO_TRAFFIC = frozenset(["", "-", "--", "---", "\u2013", "\u2014"])
_MARKS = frozenset(["x", "xx", "xxx", "\u00d7", "*", ".", "\u00b7", "/", "\\", "#", "n/a", "n.a."])
_WIDEST = 200  # cells of a row that are looked at
_NO_FLAGS = Request()


class Layout(NamedTuple):
    start: int  # the first row below any title
    column_labels: bool
    row_labels: bool
    matched: bool = False  # the labels are the same both ways, or are those of the given ring
    pivot: bool = False  # the rows and the columns have different labels
    label_position: int | None = None  # of the row labels in the source, if they do not come first

    def body(self, table: CellTable) -> CellTable:
        """The amounts of a table that starts with its labels."""
        return table.rows(slice(int(self.column_labels), None)).only_columns(
            slice(int(self.row_labels), None)
        )


def find_layout(table: CellTable, request: Request) -> Layout:
    """The layout that the table has if it is a matrix."""
    for row in range(min(table.height - 1, MOST_TITLE_ROWS)):
        if labels_both_ways(table, row):
            return Layout(row, True, True, matched=True)
        if (column := _column_of_labels(table, row)) is not None:
            return Layout(row, True, True, matched=True, label_position=int(table.columns[column]))
        if _heads_pivot_table(table, row, request):
            return Layout(row, True, True, matched=bool(request.ring), pivot=True)
    start = _first_numbers(table, title_rows(table, request))
    rest = table.rows(slice(start, None)).without_empty_columns()
    row_labels = _mostly_words(list(rest.texts[rest.cells[:MOST_TITLE_ROWS, 0]]))
    above = table.filled(start - 1) if start else []
    if len(above) >= max(2, rest.width - row_labels - 1) and not above[0].startswith("#"):
        sentence = table.separator == " " and len(above) != rest.width - row_labels
        if not sentence:
            return Layout(start - 1, True, row_labels)
    return Layout(start, not row_labels and _counts_columns(rest), row_labels)


def labels_both_ways(table: CellTable, row: int) -> bool:
    """Whether this row's labels come again as the first cells of the rows below, which hold numbers."""
    texts = table.row(row)
    column = next(column for column, text in enumerate(table.row(row + 1)) if text)
    if len(table.filled(row)) < 2 or not _holds_numbers(table.row(row + 1)[column + 1 :]):
        return False
    below = [key(text) for text in table.texts[table.cells[row + 1 : row + table.width + 2, column]]]
    labels = [key(text) for text in texts if text and not is_total(text)]
    if not all(map(is_number, labels[1:])):
        return sum(not is_number(label) for label in set(labels) & set(below)) > 1
    below = [text for text in below if text and not is_total(text)]
    corner = texts[column]
    if is_number(corner):  # then it is the first label, in a header that is one cell short
        return bool(table.lengths[row] < table.lengths[row + 1]) and _same_once_each(labels, below)
    labels = labels[1:] if corner else labels
    # A blank or a mark in the corner is not of a piece with a diagonal of numbers.
    numbered = column + 1 < table.width and all(map(is_number, table.row(row + 1)[column : column + 2]))
    if numbered and len(set(labels)) == len(labels) >= max(3, len(table.filled(row + 1)) - 2):
        return True
    return corner not in NO_TRAFFIC - {""} and _same_once_each(labels, below)


def _heads_pivot_table(table: CellTable, row: int, request: Request) -> bool:
    """Whether the row names the targets of a matrix that has rows and columns only where there is traffic."""
    corner, *labels = table.row(row)[:_WIDEST]
    fewest = 1 if any(map(is_total, labels)) or (table.width == 2 and not corner) else 2
    labels = [text for text in labels if text and not is_total(text)]
    first, *values = table.row(row + 1)[:_WIDEST]
    if (
        len(labels) < fewest
        or is_mark(first)
        or any(map(is_value, [first, *labels]))
        or request.on_ring(corner)
    ):
        return False
    if not (any(map(is_value, values)) and _holds_numbers(values)):
        return False
    if request.ring:
        return request.on_ring(first) and 2 * sum(map(request.on_ring, labels)) > len(labels)
    # Else it could be the header of a list, whose names would then stand in two columns.
    below = table.cells[row + 1 : row + MOST_TITLE_ROWS, 1]
    amounts = table.where(below, lambda text: is_mark(text) or is_value(text)).all()
    return (
        bool(amounts)
        and not any(map(role, labels))
        and (not corner or (len(labels) > 2 and not is_name_header(corner)))
    )


def is_mark(text: str) -> bool:
    """Whether the text only fills a cell that has no amount."""
    return text in NO_TRAFFIC or text.casefold() in _MARKS


def is_value(text: str) -> bool:
    return is_number(text) or is_plainly_amount(text, _NO_FLAGS) or text.startswith("=")


def _same_once_each(labels: list[str], others: list[str]) -> bool:
    return sorted(labels) == sorted(others) == sorted(set(others))


def _column_of_labels(table: CellTable, row: int) -> int | None:
    """The column that repeats three or more of this row's names, in a matrix with further columns."""
    names = {key(text) for text in table.filled(row) if not is_number(text)}
    worded = [column for column, text in enumerate(table.row(row + 1)) if key(text) in names]
    for column in worded[:1]:
        below = table.texts[table.cells[row + 1 : row + table.width + 2, column]]
        if len(names & set(map(key, below))) > 2 and any(map(is_number, table.row(row + 1))):
            return column
    return None


def _first_numbers(table: CellTable, start: int) -> int:
    """The first row that is mostly numbers, apart from a label."""
    for row in range(start, min(table.height, start + MOST_TITLE_ROWS)):
        texts = table.filled(row)
        full = table.separator != " " or len(texts) >= len(table.filled(min(row + 1, table.height - 1)))
        if _holds_numbers(texts[1:]) and (
            is_number(texts[0]) or texts[0] in NO_TRAFFIC or (full and len(texts) > 2)
        ):
            return row
    return start


def _holds_numbers(texts: list[str]) -> bool:
    """Whether the texts are numbers, allowing for a mark on the diagonal or a slip."""
    filled = [text for text in texts[:_WIDEST] if not is_mark(text)]
    numbers = sum(map(is_value, filled))
    return numbers == len(filled) or numbers > max(1, len(filled) // 2)


def _mostly_words(texts: list[str]) -> bool:
    labels = [text for text in texts if not is_total(text)]
    blanks = NO_TRAFFIC | {text for text in labels if is_mark(text) and labels.count(text) > 1}
    return 2 * sum(text not in blanks and not is_number(text) for text in labels) > len(labels)


def _counts_columns(table: CellTable) -> bool:
    """Whether a row 0, 1, 2, ... or 1, 2, 3, ... stands above a square with nothing on its diagonal."""
    size = table.width
    if table.kind == "rows" or size < 4 or table.height != size + 1:
        return False
    counted = list(map(node_number, table.row(0))) in (list(range(size)), list(range(1, size + 1)))
    return counted and has_empty_diagonal(table.rows(slice(1, None)))


def has_empty_diagonal(table: CellTable) -> bool:
    return all(not text.strip("0.,") or not is_number(text) for text in table.texts[table.cells.diagonal()])
