"""Which columns of a demand list hold the source, the target, the amount and the id."""

from collections import Counter
from typing import NamedTuple

from ringfast.errors import InputError
from ringfast.formats.cells.amounts import is_number, unit_of
from ringfast.formats.cells.headers import (
    Role,
    end_role,
    heads_both_ends,
    id_rank,
    is_unit_header,
    role,
    words,
)
from ringfast.formats.cells.names import key
from ringfast.formats.cells.table import CellTable
from ringfast.formats.traffic.request import Request

from .margins import MOST_TITLE_ROWS, names_node, title_rows

COLUMNS_HINT = "name the columns with --columns source,target[,amount[,id]], by header or by number"
_SAMPLE_ROWS = 1000


class ListColumns(NamedTuple):
    source: int
    target: int
    amount: int | None = None
    id: int | None = None


def find_header(table: CellTable, request: Request) -> int | None:
    """The first row that heads a source and a target column, or the columns that the request names."""
    named = {_loose(name) for name in request.columns or () if name and not name.isdecimal()}
    rows = range(min(table.height, MOST_TITLE_ROWS))
    if not named:
        return next((row for row in rows if _is_header(table, row, request)), None)
    row = max(rows, key=lambda row: (len(named & set(map(_loose, table.row(row)))), -row))
    if not named & set(map(_loose, table.row(row))):
        row = find_header(table, Request()) or title_rows(table, request)
    return row


def _is_header(table: CellTable, row: int, request: Request) -> bool:
    texts = table.filled(row)[:100]
    below = table.filled(row + 1)[:100] if row + 1 < table.height else []
    ends = {text: end for text in texts if (end := end_role(text))}
    if {side for side, _ in ends.values()} != {"source", "target"} or heads_both_ends(below):
        return False
    if heads_both_ends(texts):
        # Between blanks, a title such as "Traffic from east to west" also falls into cells.
        return table.separator != " " or len(texts) == len(below) or all(map(role, texts))
    # "Site A, Site B" may be a header or a demand. It is a header if nothing below looks like it.
    if any(map(is_number, texts)) or any(names_node(text, table, row, request) for text in ends):
        return False
    if any(role(text) in ("amount", "id") for text in texts):
        return True
    stems = {word for text in ends for word in words(text) if len(word) > 1}
    numbered = bool(below) and all(map(is_number, below)) and len(texts) == 2
    return numbered or (bool(stems and below) and not any(stems & set(words(text)) for text in below))


def headed_columns(table: CellTable, request: Request) -> ListColumns:
    """The columns by the words in the table's first row. Doubt about the amounts is an error."""
    headers = table.row(0)
    roles = list(map(role, headers))

    def having(wanted: Role) -> list[int]:
        return [column for column, found in enumerate(roles) if found == wanted]

    source, target = (_only(table, _surest(headers, having(side)), side) for side in ("source", "target"))
    ids = sorted(having("id"), key=lambda column: id_rank(headers[column]))
    width = max(column for column, header in enumerate(headers) if header) + 1
    spare = [column for column in range(width) if column not in (source, target, *ids)]
    numeric = [column for column in spare if _holds_numbers(table, column)]
    if amounts := [column for column in numeric if roles[column] == "amount"]:
        # A column headed "Demand" holds labels where another holds the numbers.
        ids += [column for column in spare if column not in numeric and words(headers[column]) == ["demand"]]
        amount = _only(table, amounts, "amount")
        for column in spare:
            if column not in numeric and is_unit_header(headers[column]):
                _require_one_unit(table, column, amount)
        return ListColumns(source, target, amount, next(iter(ids), None))
    # "Service" heads ids, unless they read 10G and 100G.
    rates = [column for column in ids if (texts := _sample(table, column)) and all(map(unit_of, texts))]
    for column in numeric + rates:
        if roles[column] != "other" and (column or headers[column]):  # a data frame's index has no header
            raise table.fault(
                0, column, f"cannot tell whether {headers[column]!r:.60} is traffic; {COLUMNS_HINT}"
            )
    request.leave_out("numbers that are not traffic", [table.place(0, column) for column in numeric])
    return ListColumns(source, target, next(iter(having("amount")), None), next(iter(ids), None))


def named_columns(table: CellTable, names: tuple[str, ...]) -> ListColumns:
    """The columns that --columns gives, by their header in the first row or by their number from 1."""
    headers = list(map(_loose, table.row(0)))
    found: list[int | None] = []
    for name in names:
        matches = [column for column, header in enumerate(headers) if header == _loose(name)]
        if name.isdecimal() and not (matches and name.isascii() and len(name) > 3):  # a year is a header
            matches = [column for column, place in enumerate(table.columns) if str(place + 1) == name]
        if name and len(matches) != 1:
            listed = ", ".join(map(repr, table.filled(0)[:20]))
            raise table.fault(
                0, None, f"expected one column {name!r:.60}, but found {len(matches)} among {listed:.300}"
            )
        found.append(matches[0] if name else None)
    if max(Counter(column for column in found if column is not None).values()) > 1:
        raise InputError("--columns names the same column twice")
    return ListColumns(*found)  # type: ignore[arg-type]


def _surest(headers: list[str], columns: list[int]) -> list[int]:
    return [column for column in columns if (end := end_role(headers[column])) and end[1]] or columns


def _only(table: CellTable, columns: list[int], what: str) -> int:
    if len(columns) != 1:
        listed = " and ".join(f"{table.text(0, column)!r:.60}" for column in columns[:5])
        raise table.fault(0, None, f"the {what} could be any of {listed}; {COLUMNS_HINT}")
    return columns[0]


def _require_one_unit(table: CellTable, column: int, amount: int) -> None:
    """The rate is in a single unit, so 1 Gbps and 100 Mbps cannot be added as they stand."""
    (rows,) = ((table.cells[:, column] > 0) & table.where(table.cells[:, amount], is_number)).nonzero()
    if not len(rows):
        return

    def size(unit: str) -> str:
        return key(unit_of(f"1 {unit}")[:1] or unit)

    first = table.text(rows[0], column)
    differs = table.where(table.cells[rows, column], lambda unit: size(unit) != size(first))
    if differs.any():
        row = rows[differs.argmax()]
        raise table.fault(
            row,
            column,
            f"expected all amounts in one unit, not {first!r:.60} and {table.text(row, column)!r:.60}; "
            f"convert them, or if this column is not their unit, {COLUMNS_HINT}",
        )


def _sample(table: CellTable, column: int) -> list[str]:
    codes = table.cells[1:, column]
    return list(table.texts[codes[codes > 0][:_SAMPLE_ROWS]])


def _holds_numbers(table: CellTable, column: int) -> bool:
    texts = _sample(table, column)
    return any(is_number(text) or (text.startswith("=") and table.kind == "sheet") for text in texts)


def _loose(header: str) -> str:
    return key(header.replace("_", " "))
