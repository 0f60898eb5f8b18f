"""A small table whose columns are known by their headers, from a text file or a workbook."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from shlex import quote
from typing import Any

import numpy as np

from ringfast.errors import InputError
from ringfast.formats.cells.delimited import SEPARATORS, find_separator, split_table
from ringfast.formats.cells.encoding import is_utf8, to_utf8
from ringfast.formats.cells.header import find_header
from ringfast.formats.cells.json_text import parse_json
from ringfast.formats.cells.table import CellTable
from ringfast.formats.cells.workbook import is_workbook, read_sheets
from ringfast.formats.words.names import header_key
from ringfast.formats.words.numbers import small_number, usual_mark
from ringfast.traffic.ledger import Ledger, places

Roles = dict[str, int]


@dataclass(frozen=True)
class SideFiles:
    """What the caller says that holds for the files beside the traffic too."""

    ledger: Ledger = field(default_factory=Ledger)
    encoding: str | None = None  # of those that are not UTF-8
    ignore: tuple[str, ...] = ()
    ignored: set[str] = field(default_factory=set)  # those of them that a side file has a column for

    def text(self, data: bytes) -> bytes:
        return to_utf8(data, None if is_utf8(data) else self.encoding)

    def doubt(self, header: str, message: str) -> None:
        """Unless --ignore names the column."""
        if not self.ignores(header):
            self.ledger.doubt(f"{message}; or pass --ignore {quote(header)}")

    def ignores(self, header: str) -> bool:
        """Whether --ignore names the column. If so, the traffic need have none of that name."""
        names = {each for each in self.ignore if header_key(each) == header_key(header)}
        self.ignored.update(names)
        return bool(names)

    def mapping(self, data: bytes) -> Any:
        """The object in a JSON file, or None for any other."""
        text = b"" if is_workbook(data) else self.text(data)
        return parse_json(text) if text.lstrip().startswith(b"{") else None

    def tables(self, data: bytes, skipped: tuple[str, ...] = ()) -> list[CellTable]:
        """A workbook's sheets, or a text under each separator that it holds, the likeliest first."""
        if is_workbook(data):
            return read_sheets(data, skipped=skipped)
        tables = [split_table(text := self.text(data), likeliest := find_separator(text))]
        if not tables[0].height:
            raise InputError("the file is empty")
        for separator in (each for each in SEPARATORS if each != likeliest and each.encode() in text):
            with suppress(InputError):
                tables.append(split_table(text, separator))
        return sorted(tables, key=lambda table: table.separator == " ")


class Records:
    """The rows below a header, and the column of each role."""

    def __init__(self, body: CellTable, header: list[str], roles: Roles) -> None:
        self.body, self.header, self.roles = body, header, roles
        self._mark = cache(lambda role: usual_mark(body.column(roles[role]), body.separator))

    def text(self, row: int, role: str) -> str:
        """The row's cell in that role, or "" if there is no such column."""
        return self.body.text(row, self.roles[role]) if role in self.roles else ""

    def fault(self, row: int, role: str | None, message: str) -> InputError:
        return self.body.fault(row, self.roles.get(role or ""), message)

    def number(self, row: int, role: str, what: str, text: str | None = None) -> Decimal:
        try:
            return small_number(self.text(row, role) if text is None else text, what, self._mark(role))
        except InputError as error:
            raise self.fault(row, role, str(error)) from None

    def whole(self, row: int, role: str, what: str, most: int = 2**31 - 1) -> int:
        number = self.number(row, role, what)
        if number > most or number != int(number):
            raise self.fault(row, role, f"expected {what}, not {self.text(row, role)!r:.60}")
        return int(number)

    def without_remarks(self, is_remark: Callable[[int], bool], ledger: Ledger, name: str) -> "Records":
        """Without comments, repeats of the header, and the rows that ``is_remark`` picks."""
        body, remarks = self.body, np.zeros(self.body.height, bool)
        for row in range(body.height):
            texts = body.row(row)
            remarks[row] = (
                next(filter(None, texts)).startswith("# ") or texts == self.header or is_remark(row)
            )
        width = max((column for column, text in enumerate(self.header) if text), default=body.width) + 1
        if body.kind == "text" and (shifted := body.cells[:, width:].any(axis=1) & ~remarks).any():
            found = f"expected {width} cells; put quotes round one that holds the separator"
            raise self.fault(int(shifted.argmax()), None, found)
        ledger.leave_out(f"remarks in {name}", places(remarks, body.place))
        doubt_struck(body := body.rows(~remarks), list(self.roles.values()), ledger, name)
        return Records(body, self.header, self.roles)


def doubt_struck(body: CellTable, columns: list[int], ledger: Ledger, name: str) -> None:
    if found := places(body.struck()[:, columns].sum(axis=1) > 0, body.place):
        ledger.doubt(f"{name} has struck-out rows ({found}); delete them, or take the line away")


def headed(tables: list[CellTable], roles_of: Callable[[list[str]], Roles | None]) -> Iterator[Records]:
    """The tables that have a header in which ``roles_of`` finds its columns."""
    for table in tables:
        if header := find_header(table, lambda header: roles_of(header.texts)):
            yield Records(table.below(header.end), header.texts, roles_of(header.texts) or {})


def first_of_each(header: list[str], role_of: Callable[[str], str | None]) -> Roles:
    """For each role, the first column that has it."""
    roles: Roles = {}
    for column, text in enumerate(header):
        if text and (role := role_of(text)):
            roles.setdefault(role, column)
    return roles
