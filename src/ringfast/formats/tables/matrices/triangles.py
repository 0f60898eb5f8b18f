"""Triangles whose rows all start in the first column, made into the squares that they stand for."""

from dataclasses import replace

import numpy as np

from ringfast.formats.cells.table import CellTable
from ringfast.formats.words.numbers import is_number

from .layout import is_mark, is_value

_FEWEST_STEPS = 3


def as_square(table: CellTable) -> CellTable:
    """The table with zeros in its missing half, if its rows of amounts form a staircase."""
    if min(table.width, table.height) < _FEWEST_STEPS or abs(table.height - table.width) > 2:
        return table
    headed = not any(map(is_value, table.filled(0))) and len(table.filled(0)) >= _FEWEST_STEPS
    top, first = int(headed), table.text(table.height // 2, 0)
    left = int(bool(first) and not (is_value(first) or is_mark(first)))
    steps = table.cells[top:, left:]
    lengths = np.count_nonzero(steps, axis=1)
    rising = bool(lengths[-1] > lengths[0])
    if (
        lengths.max() < _FEWEST_STEPS
        or (np.diff(lengths) != (1 if rising else -1)).any()
        or lengths.min() > 1
    ):
        return table
    if steps[np.arange(steps.shape[1]) >= lengths[:, None]].any() or (headed and rising):
        return table  # no staircase, or one that already stands under its labels
    (rows,) = lengths.nonzero()
    edge = table.texts[steps[rows, lengths[rows] - 1 if rising else 0]]
    if not all(is_value(text) or is_mark(text) for text in edge):
        return table
    strict = any(is_number(text) and text.strip("0.,") for text in edge)  # it leaves out the diagonal
    size = int(lengths.max()) + strict
    missing = size - len(lengths)  # the row that would have no amounts
    if missing < 0 or (missing and left and not headed) or (headed and len(table.filled(0)) < size):
        return table
    return _filled_out(table, (top, left), lengths.tolist(), size, rising)


def _filled_out(
    table: CellTable, corner: tuple[int, int], lengths: list[int], size: int, rising: bool
) -> CellTable:
    top, left = corner
    order = np.arange(table.height)
    if size > len(lengths) and not left:
        order = np.r_[0, order] if rising else np.r_[order, order[-1]]
        lengths = [0, *lengths] if rising else [*lengths, 0]
    width = max(table.width, left + size)
    source = np.pad(table.cells[order], ((0, 0), (0, width - table.width)))
    cells = source.copy()
    cells[top:, left : left + size] = len(table.texts)
    for row, length in enumerate(lengths, top):
        start = left + (0 if rising else size - length)
        cells[row, start : start + length] = source[row, left : left + length]
    if len(lengths) < size:  # the last node has no row; a blank cell says that none was cut off
        cells[top, left] = 0
    columns = np.r_[table.columns, table.columns[-1] + 1 + np.arange(width - table.width)].astype(np.int32)
    return replace(
        table,
        cells=cells,
        texts=np.append(table.texts, "0"),
        lines=table.lines[order],
        lengths=np.full(len(order), columns[-1] + 1, np.int32),
        columns=columns,
    )
