"""The one table under every tabular format: a grid of texts that knows where each came from."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Bools, Int32s
from ringfast.errors import InputError

from .scan import code_cells, number_cells

Kind = Literal["text", "sheet", "rows"]


class NumberText(str):
    """The text of what was stored as a number, so that its point is a decimal point in any locale."""


class Formula(str):
    """The text of a formula that has no stored result. As an empty cell, it would pass unnoticed."""


@dataclass
class Marks:
    """What a sheet says of its cells beside their values. Rows count from 1, and columns from 0."""

    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # the first cell, and the last
    struck: list[tuple[int, int]] = field(default_factory=list)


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
    title: str = ""  # of a sheet, or the key of a list in JSON
    marks: Marks = field(default_factory=Marks)

    @property
    def height(self) -> int:
        return len(self.lines)

    @property
    def width(self) -> int:
        return len(self.columns)

    def text(self, row: int, column: int) -> str:
        return self.texts[self.cells[row, column]]  # type: ignore[no-any-return]

    def row(self, row: int) -> list[str]:
        return list(self.texts[self.cells[row]])

    def column(self, column: int, start: int = 0, end: int | None = None) -> list[str]:
        return list(self.texts[self.cells[start:end, column]])

    def filled(self, row: int) -> list[str]:
        """The row's texts, without the empty ones. There are none past the last row."""
        return [text for text in self.row(row) if text] if row < self.height else []

    def rows(self, chosen: slice | NDArray[Any]) -> CellTable:
        return replace(self, cells=self.cells[chosen], lines=self.lines[chosen], lengths=self.lengths[chosen])

    def below(self, start: int) -> CellTable:
        return self.rows(slice(start, None))

    def only_columns(self, chosen: slice | NDArray[Any]) -> CellTable:
        return replace(self, cells=self.cells[:, chosen], columns=self.columns[chosen])

    def tight(self) -> CellTable:
        """Without the rows and columns that are empty."""
        if self.cells.all() and self.cells.size:
            return self
        return self.rows(np.asarray(self.cells.any(axis=1))).only_columns(np.asarray(self.cells.any(axis=0)))

    def distinct(self, codes: Int32s) -> tuple[list[str], Int32s]:
        """The texts of these cells, each code once as it first appears, and every cell's index among them."""
        cells = np.ascontiguousarray(codes, np.int32).ravel()
        first, index = number_cells(cells, len(self.texts))
        return self.texts[cells[first]].tolist(), index.reshape(np.shape(codes))

    def where(self, codes: Int32s, test: Callable[[str], object]) -> Bools:
        """Which of these cells pass the test."""
        texts, index = self.distinct(codes)
        return np.fromiter(map(bool, map(test, texts)), bool, len(texts))[index]

    def gaps(self) -> list[int]:
        """The rows that follow an empty line. A text with one after every line has none."""
        if not self.height or self.lines[-1] - self.lines[0] < self.height:
            return []
        steps = np.diff(self.lines)
        spacing = 2 if self.kind == "text" and len(steps) > 2 and steps.min() == 2 else 1
        return list((np.flatnonzero(steps > spacing) + 1).tolist())

    def struck(self) -> Bools:
        """Which cells are struck out."""
        marked = [row << 32 | column for row, column in self.marks.struck]
        return np.isin(self.lines[:, None].astype(np.int64) << 32 | self.columns, marked) & (self.cells > 0)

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
        """A row or cell as its owner would look for it."""
        line = self.lines[row]
        if self.kind == "sheet":
            cell = f"row {line}" if column is None else f"cell {self.column_name(column)}{line}"
            return f"sheet {self.title!r}, {cell}"
        place = "the header" if line < 0 else f"{'line' if self.kind == 'text' else 'row'} {line}"
        place = f'"{self.title}", {place}' if self.title else place
        return place if column is None else f"{place}, column {self.column_name(column)}"

    def fault(self, row: int, column: int | None, message: str) -> InputError:
        return InputError(f"{self.place(row, column)}: {message}")


def table_of(rows: Iterable[list[str]], kind: Kind, first: int = 1) -> tuple[CellTable, int]:
    """The table of these rows, which count from ``first``, and their number with the empty ones."""
    codes, lengths, texts = code_cells(rows)
    lines = np.flatnonzero(lengths).astype(np.int32)
    count, lengths, width = len(lengths), lengths[lines], int(lengths.max(initial=0))
    if len(lines) * width > 8 * len(codes) + 10_000_000:
        raise InputError(
            f"line {lines[lengths.argmax()] + first}: {width:,} cells, far more than the other rows"
        )
    cells = np.zeros((len(lines), width), np.int32)
    if cells.size == len(codes):
        cells = codes.reshape(cells.shape)
    else:
        cells[np.arange(width) < lengths[:, None]] = codes
    strings, columns = np.fromiter(texts, object, len(texts)), np.arange(width, dtype=np.int32)
    return CellTable(cells, strings, lines + first, lengths, columns, kind).tight(), count


def _letters(position: int) -> str:
    return (_letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)
