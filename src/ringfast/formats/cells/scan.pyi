from collections.abc import Iterable
from enum import IntFlag

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int32s, Int64s

class Spelling(IntFlag):
    OTHER = 0
    WHOLE = 1
    POINT = 2
    COMMA = 4
    MAYBE_GROUPED = 8

def code_cells(rows: Iterable[list[str]]) -> tuple[Int32s, Int32s, list[str]]: ...
def number_cells(codes: Int32s, texts: int) -> tuple[Int64s, Int32s]: ...
def plain_decimals(texts: list[str]) -> tuple[Int64s, Int64s, NDArray[np.uint8]]: ...
def integer_rows(text: bytes, start: int, columns: int) -> tuple[Int32s, int] | None: ...
