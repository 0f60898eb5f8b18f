"""Totals told by arithmetic, which is the same in every language."""

import numpy as np

from ringfast._support.arrays import Floats, Int32s
from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.traffic.amounts import is_amount, table_amounts

_EXACT = 1e-6
ROUNDED = 0.01  # how far a total may be from the sum of amounts that are shown rounded


def values_of(table: CellTable, codes: Int32s, request: Request) -> Floats:
    """The cells as floats, with 0 for a word. All are 0 if one is faulty: reading in earnest will name it."""
    plain = Request(decimal=request.decimal)
    amounts = np.where(table.where(codes, lambda text: text.isdigit() or is_amount(text, plain)), codes, 0)
    try:
        return table_amounts(table, amounts.ravel(), str, plain).as_floats().reshape(codes.shape)
    except InputError:
        return np.zeros(codes.shape)


def adds_up(total: Floats | float, sums: Floats | float, *, rounded: bool = False) -> bool:
    """Whether the totals are those sums, and are not all 0."""
    return bool(np.any(total)) and bool(np.allclose(sums, total, rtol=ROUNDED if rounded else _EXACT, atol=0))
