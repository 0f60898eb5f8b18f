"""A small table whose columns are known by their headers, from a text file or a workbook."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from ringfast.errors import InputError
from ringfast.formats.cells.delimited import SEPARATORS, find_separator
from ringfast.formats.cells.encoding import to_utf8
from ringfast.formats.cells.scan import Spelling
from ringfast.formats.cells.table import CellTable, NumberText, split_table
from ringfast.formats.cells.workbook import is_workbook, read_sheets
from ringfast.formats.ledger import Ledger
from ringfast.formats.words.numbers import parse_number

MOST_TITLE_ROWS = 20

Roles = dict[str, int]


@dataclass(frozen=True)
class Records:
    """The rows below a header, and the column of each role."""

    body: CellTable
    header: list[str]
    roles: Roles

    def text(self, row: int, role: str) -> str:
        """The row's cell in that role, or "" if there is no such column."""
        return self.body.texts[self.body.cells[row, self.roles[role]]] if role in self.roles else ""

    def fault(self, row: int, role: str | None, message: str) -> InputError:
        return self.body.fault(row, self.roles.get(role or ""), message)

    def number(self, row: int, role: str, what: str, text: str | None = None) -> Decimal:
        """The number in a cell. In "1,250" the comma is a decimal mark only between semicolons."""
        text = self.text(row, role) if text is None else text
        try:
            number = parse_number(text, what)
        except InputError as error:
            raise self.fault(row, role, str(error)) from None
        unusual = Spelling.POINT if self.body.separator == ";" else Spelling.COMMA
        in_doubt = number.spelling == unusual + Spelling.MAYBE_GROUPED and type(text) is not NumberText
        if in_doubt or number.power is not None:
            hint = ", whose mark may set off thousands; write it without one" * in_doubt
            raise self.fault(row, role, f"expected {what}, not {text!r:.60}{hint}")
        return number.exact()

    def whole(self, row: int, role: str, what: str, most: int = 2**31 - 1) -> int:
        number = self.number(row, role, what)
        if number > most or number != int(number):
            raise self.fault(row, role, f"expected {what}, not {self.text(row, role)!r:.60}")
        return int(number)

    def spare_columns(self) -> list[int]:
        """Those that hold something, and have no role."""
        used = set(self.roles.values())
        return [
            each for each in range(self.body.width) if each not in used and self.body.cells[:, each].any()
        ]

    def refuse_shifted_rows(self) -> None:
        """A cell past the header means that a row has shifted, as with a comma in a name or a number."""
        width = max(column for column, text in enumerate(self.header) if text) + 1
        for row in self.body.cells[:, width:].nonzero()[0].tolist() if self.body.kind == "text" else ():
            raise self.fault(
                row, None, f"expected {width} cells; put quotes round one that holds the separator"
            )


def tables_in(data: bytes) -> list[CellTable]:
    """A workbook's sheets, or a text under each separator that it holds, the likeliest first."""
    if is_workbook(data):
        return read_sheets(data)
    text = to_utf8(data)
    likeliest = find_separator(text)
    others = [each for each in SEPARATORS if each != likeliest and each.encode() in text]
    tables = [split_table(text, likeliest)]
    for separator in others:
        try:
            tables.append(split_table(text, separator))
        except InputError:
            continue
    if not tables[0].height:
        raise InputError("the file is empty")
    return sorted(tables, key=lambda table: table.separator == " ")


def headed(tables: list[CellTable], roles_of: Callable[[list[str]], Roles | None]) -> Iterator[Records]:
    """The tables that have a row near their top which ``roles_of`` takes for their header."""
    for table in tables:
        for row in range(min(table.height, MOST_TITLE_ROWS)):
            if roles := roles_of(table.row(row)):
                yield Records(table.rows(slice(row + 1, None)), table.row(row), roles)
                break


def first_of_each(header: list[str], role_of: Callable[[str], str | None]) -> Roles:
    """For each role, the first column that has it."""
    roles: Roles = {}
    for column, text in enumerate(header):
        if text and (role := role_of(text)):
            roles.setdefault(role, column)
    return roles


def without_remarks(records: Records, is_remark: Callable[[int], bool], ledger: Ledger, name: str) -> Records:
    """The records without comments, repeats of the header, and the rows that ``is_remark`` picks."""
    body = records.body
    kept = body.lines > 0
    for row in range(body.height):
        texts = body.row(row)
        commented = next(filter(None, texts)).startswith("# ")
        kept[row] = not (commented or texts == records.header or is_remark(row))
    ledger.leave_out(f"remarks in {name}", [body.place(row) for row in (~kept).nonzero()[0].tolist()])
    return Records(body.rows(kept), records.header, records.roles)
