"""A read-only table whose rows are made only when asked for, so that one of millions can be streamed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import repeat
from types import MappingProxyType
from typing import Any, Literal, NamedTuple, Self, overload

import numpy as np
from numpy.typing import NDArray

Cell = str | int | float | None
Row = dict[str, Cell]
Style = Literal["share", "money"]

_BLOCK = 20_000


class Column(NamedTuple):
    """A whole number for each row, and what each stands for where it is not the cell itself."""

    codes: NDArray[Any]
    meaning: Callable[[int], Cell] | None = None

    def cells(self, part: slice, escape: Callable[[str], str]) -> list[Cell]:
        if self.meaning is None:
            return list(self.codes[part].tolist())
        distinct, places = np.unique(self.codes[part], return_inverse=True)
        meanings = map(self.meaning, distinct.tolist())
        cells = [escape(cell) if isinstance(cell, str) else cell for cell in meanings]
        return list(np.array(cells, object)[places].tolist())

    def array(self) -> NDArray[Any]:
        if self.meaning is not None:
            distinct, places = np.unique(self.codes, return_inverse=True)
            return _array(list(map(self.meaning, distinct.tolist())))[places]
        if self.codes.dtype == object:
            return _array(self.codes.tolist())
        return self.codes.astype(np.int64 if self.codes.dtype.kind in "iu" else self.codes.dtype)


def _array(cells: list[Cell]) -> NDArray[Any]:
    """Numbers where all the cells are, and otherwise the cells themselves."""
    kinds = set(map(type, cells))
    try:
        return np.array(
            cells, np.int64 if kinds == {int} else float if kinds in ({float}, {int, float}) else object
        )
    except OverflowError:
        return np.array(cells, object)


class Table(Sequence[Row]):
    """A sequence of rows, each a dict by column name. ``table[name]`` is a whole column, as an array."""

    styles: Mapping[str, Style] = MappingProxyType({})  # how a page or a workbook shows a column's figures
    totals = 0  # the rows at the end that sum up the others

    def __init__(self, title: str, **columns: Column) -> None:
        self.title = title
        self.columns = tuple(columns)
        self._columns: Mapping[str, Column] = columns

    def styled(self, style: Style, *columns: str) -> Self:
        self.styles = {**self.styles, **dict.fromkeys(columns, style)}
        return self

    def rows(
        self, escape: Callable[[str], str] = str, limit: int | None = None
    ) -> Iterator[tuple[Cell, ...]]:
        """The first ``limit`` rows, or all, as tuples, with every text passed through ``escape``."""
        stop = len(self) if limit is None else min(limit, len(self))
        for start in range(0, stop, _BLOCK):
            yield from self._block(slice(start, min(start + _BLOCK, stop)), escape)

    def __len__(self) -> int:
        return len(self._columns[self.columns[0]].codes)

    def __iter__(self) -> Iterator[Row]:
        return map(dict, map(zip, repeat(self.columns), self.rows()))  # with no Python call for each row

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...
    @overload
    def __getitem__(self, index: str) -> NDArray[Any]: ...
    def __getitem__(self, index: int | slice | str) -> Row | list[Row] | NDArray[Any]:
        if isinstance(index, str):
            if index not in self.columns:
                raise KeyError(f"no column {index!r:.60}; choose from {', '.join(self.columns)}")
            return self._column(index)
        if isinstance(index, slice):
            return list(map(self._named, self._block(index, str)))
        row = range(len(self))[index]
        return self[row : row + 1][0]

    def __repr__(self) -> str:
        return f"<Table of {self.title.lower()}: {len(self)} rows of {', '.join(self.columns)}>"

    def _block(self, part: slice, escape: Callable[[str], str]) -> Iterator[tuple[Cell, ...]]:
        return zip(*(column.cells(part, escape) for column in self._columns.values()), strict=True)

    def _column(self, name: str) -> NDArray[Any]:
        return self._columns[name].array()

    def _named(self, cells: tuple[Cell, ...]) -> Row:
        return dict(zip(self.columns, cells, strict=True))


class RowTable(Table):
    """A table whose cells are made a row at a time, by a function of the row's number."""

    def __init__(
        self, title: str, columns: Sequence[str], count: int, row: Callable[[int], Sequence[Cell]]
    ) -> None:
        super().__init__(title, **dict.fromkeys(columns, Column(np.empty(0))))
        self._count, self._row = count, row

    def __len__(self) -> int:
        return self._count

    def _block(self, part: slice, escape: Callable[[str], str]) -> Iterator[tuple[Cell, ...]]:
        for row in map(self._row, range(self._count)[part]):
            yield tuple(escape(cell) if isinstance(cell, str) else cell for cell in row)

    def _column(self, name: str) -> NDArray[Any]:
        place = self.columns.index(name)
        return _array([row[place] for row in self.rows()])
