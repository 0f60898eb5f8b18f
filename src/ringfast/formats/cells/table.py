"""The one table under every tabular format: a grid of texts that knows where each came from."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int32s
from ringfast.errors import InputError

from .scan import number_cells, split_cells

Mask = NDArray[np.bool_]
Kind = Literal["text", "sheet", "rows"]

_FIRST_LOOK = 100  # rows, in which most columns show that they are not empty


class NumberText(str):
    """The text of what was stored as a number, so that its point is a decimal point in any locale."""

    __slots__ = ()


class Formula(str):
    """The text of a formula that has no stored result. As an empty cell, it would pass unnoticed."""

    __slots__ = ()


class Marks(NamedTuple):
    """What a sheet says of its cells beside their values. Rows count from 1, and columns from 0."""

    hidden_rows: Sequence[int] = ()
    hidden_columns: Sequence[int] = ()
    merged: Sequence[tuple[int, int, int, int]] = ()  # the first row and column, and the last
    stale: Sequence[tuple[int, int]] = ()  # formulas whose stored 0 may never have been computed


NO_MARKS = Marks()


@dataclass(frozen=True)
class CellTable:
    """Cells as codes into ``texts``, so that a text that repeats is examined once. Code 0 is empty.

    No row is empty. Rows may differ in length; the short ones are padded with empty cells.
    """

    cells: Int32s
    texts: NDArray[np.object_]
    lines: Int32s  # each row's number in its source
    lengths: Int32s  # how many cells each row has in its source, empty ones included
    columns: Int32s  # each column's position in its source, from 0
    kind: Kind
    separator: str = ""  # of a text
    title: str = ""  # of a sheet
    marks: Marks = NO_MARKS

    @property
    def height(self) -> int:
        return len(self.lines)

    @property
    def width(self) -> int:
        return len(self.columns)

    def text(self, row: int, column: int) -> str:
        return str(self.texts[self.cells[row, column]])

    def row(self, row: int) -> list[str]:
        return list(self.texts[self.cells[row]])

    def filled(self, row: int) -> list[str]:
        """The row's texts, without the empty ones."""
        return [text for text in self.row(row) if text]

    def rows(self, chosen: slice | Mask) -> CellTable:
        return replace(self, cells=self.cells[chosen], lines=self.lines[chosen], lengths=self.lengths[chosen])

    def only_columns(self, chosen: slice | Mask | NDArray[np.intp]) -> CellTable:
        return replace(self, cells=self.cells[:, chosen], columns=self.columns[chosen])

    def without_empty_columns(self) -> CellTable:
        used = np.asarray(self.cells[:_FIRST_LOOK].any(axis=0))
        if not used.all():
            used[~used] = self.cells[:, ~used].any(axis=0)
        return self if used.all() else self.only_columns(used)

    def distinct(self, codes: Int32s) -> tuple[list[str], Int32s]:
        """The texts of these cells, each code once as it first appears, and every cell's index among them."""
        cells = np.ascontiguousarray(codes, np.int32).ravel()
        first, index = number_cells(cells, len(self.texts))
        return self.texts[cells[first]].tolist(), index.reshape(np.shape(codes))

    def where(self, codes: Int32s, test: Callable[[str], object]) -> Mask:
        """Which of these cells pass the test."""
        texts, index = self.distinct(codes)
        passed = np.fromiter(map(bool, map(test, texts)), bool, len(texts))
        return passed[index] if passed.any() else np.zeros(index.shape, bool)

    def pairs(self, one: int, other: int) -> Int32s:
        """Two columns side by side."""
        return np.stack([self.cells[:, one], self.cells[:, other]], axis=1)

    def gaps(self) -> NDArray[np.intp]:
        """The rows that follow an empty line. A text with one after every line has none."""
        if not self.height or self.lines[-1] - self.lines[0] < self.height:
            return np.empty(0, np.intp)
        steps = np.diff(self.lines)
        spacing = 2 if self.kind == "text" and len(steps) > 2 and steps.min() == 2 else 1
        return np.flatnonzero(steps > spacing) + 1

    def extent(self) -> str:
        """Where the whole table stands."""
        if self.kind == "sheet":
            first, last = (f"{self.column_name(end)}{self.lines[end]}" for end in (0, -1))
            return f"sheet {self.title!r}, cells {first} to {last}"
        return self.place(0, 0 if self.columns[0] else None) + f" to {self.place(-1)}" * (self.height > 1)

    def column_name(self, column: int) -> str:
        """Its letter in a sheet, or else its number: from 1 in files, from 0 in Python."""
        position = int(self.columns[column])
        return _letters(position) if self.kind == "sheet" else str(position + (self.kind == "text"))

    def place(self, row: int, column: int | None = None) -> str:
        """A row or cell as its owner would look for it: from 1 in files, from 0 in Python."""
        sheet = f"sheet {self.title!r}, " if self.title else ""
        line = f"{sheet}{'line' if self.kind == 'text' else 'row'} {self.lines[row]}"
        if column is None:
            return line
        if self.kind == "sheet":
            return f"{sheet}cell {self.column_name(column)}{self.lines[row]}"
        return f"{line}, column {self.column_name(column)}"

    def fault(self, row: int, column: int | None, message: str) -> InputError:
        return InputError(f"{self.place(row, column)}: {message}")


class Texts(NamedTuple):
    """The distinct texts of some cells, each cell's index among them, and where the k-th cell stands."""

    texts: list[str]
    of_cell: Int32s
    place: Callable[[int], str]
    separator: str = ","  # of the cells, which hints at the decimal mark

    def where(self, text: int) -> str:
        return self.place(int((self.of_cell == text).argmax()))

    def fault(self, text: int, message: object) -> InputError:
        return InputError(f"{self.where(text)}: {message}")


def split_table(text: bytes, separator: str) -> CellTable:
    """The table in UTF-8 text. The separator " " stands for any run of blanks."""
    try:
        codes, widths, lines, texts = split_cells(text, ord(separator))
    except ValueError as error:
        raise InputError(f"line {error.args[0]}: a quotation mark is never closed") from None
    return _grid(codes, widths, lines, texts, "text", separator)


def table_of(rows: Iterable[tuple[int, Sequence[str]]], kind: Kind) -> CellTable:
    """The table of these numbered rows of stripped texts."""
    known = {"": 0}
    codes: list[int] = []
    widths, lines = [], []
    for line, row in rows:
        codes += [known.setdefault(text, len(known)) for text in row]
        widths.append(len(row))
        lines.append(line)
    codes_, widths_, lines_ = (np.array(values, np.int32) for values in (codes, widths, lines))
    return _grid(codes_, widths_, lines_, list(known), kind)


def _grid(
    codes: Int32s, widths: Int32s, lines: Int32s, texts: list[str], kind: Kind, separator: str = ""
) -> CellTable:
    height, width = len(widths), int(widths.max(initial=0))
    if height * width > 8 * len(codes) + 10_000_000:
        raise InputError(f"line {lines[widths.argmax()]}: {width:,} cells, far more than the other rows have")
    strings = np.fromiter(texts, object, len(texts))
    if texts.count("") > 1:  # cells of nothing but blanks
        codes = np.where((strings == "")[codes], 0, codes)
    if height * width == len(codes):
        cells = codes.reshape(height, width)
    else:
        cells = np.zeros((height, width), np.int32)
        cells[np.arange(width) < widths[:, None]] = codes
    table = CellTable(cells, strings, lines, widths, np.arange(width, dtype=np.int32), kind, separator)
    if not cells.all():
        table = table.rows(np.asarray(cells.any(axis=1)))
    return table.without_empty_columns()


def _letters(position: int) -> str:
    return (_letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)
