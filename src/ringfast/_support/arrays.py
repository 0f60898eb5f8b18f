"""Users' array-likes as tables of whole numbers, checked before they are narrowed."""

from collections.abc import Callable, Iterable, Sized
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import InputError

Bools = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Int32s = NDArray[np.int32]
Int64s = NDArray[np.int64]
Floats = NDArray[np.floating[Any]]

_Array = TypeVar("_Array", bound=NDArray[Any])
_LARGEST = 2**62


def read_only(array: _Array) -> _Array:
    array.setflags(write=False)
    return array


def is_whole(value: object) -> bool:
    """Whether this is an integer, or a float with no fraction. True and False are neither."""
    if isinstance(value, bool):
        return False
    return isinstance(value, Integral) or (isinstance(value, Real) and float(value).is_integer())


def whole_rows(
    rows: Any, columns: int, what: str, from_text: Callable[[str], int] | None = None
) -> NDArray[np.integer[Any]]:
    """Return rows as a (k, columns) integer array, which may share memory with them.

    ``what`` names the table in errors. ``from_text`` turns a string into a number, or raises InputError.
    """
    table = np.asarray(rows) if hasattr(rows, "__array__") else _listed(rows, columns, what)
    if table.shape in ((0,), (0, columns)):
        return np.empty((0, columns), np.int32)
    if table.ndim != 2 or table.shape[1] != columns:
        raise InputError(f"{what} must have shape (m, {columns}), not {table.shape}")
    if np.ma.is_masked(rows):
        raise InputError(f"{what} row {np.ma.getmaskarray(rows).any(axis=1).argmax()}: a value is masked")
    if table.dtype.kind in "iu":
        return table
    if table.dtype.kind == "f" and (np.abs(table) < np.float64(_LARGEST)).all() and (table % 1 == 0).all():
        return table.astype(np.int64)
    whole = np.empty(table.shape, np.int64)
    for index, row in enumerate(table.tolist()):
        try:
            whole[index] = [_whole(value, from_text) for value in row]
        except InputError as error:
            raise InputError(f"{what} row {index}: {error}") from None
    return whole


def _listed(rows: object, columns: int, what: str) -> NDArray[Any]:
    """Nested sequences as an array, without NumPy's habit of turning True or 2 into 1 or "2"."""
    if isinstance(rows, str | bytes | dict) or not isinstance(rows, Iterable):
        raise InputError(f"{what} must be rows of {columns} values, not {type(rows).__name__}")
    values: list[object] = []
    for index, row in enumerate(rows):
        if type(row) not in (list, tuple) or len(row) != columns:
            _check_row(row, columns, f"{what} row {index}")
        values.extend(row)
    plain = set(map(type, values)) == {int} and max(map(abs, values)) < _LARGEST  # type: ignore[arg-type]
    return np.fromiter(values, np.int64 if plain else object, len(values)).reshape(-1, columns)


def _check_row(row: object, columns: int, place: str) -> None:
    ordered = isinstance(row, Iterable) and not isinstance(row, str | bytes | dict | set | frozenset)
    if not (ordered and isinstance(row, Sized) and getattr(row, "ndim", 1) == 1 and len(row) == columns):
        raise InputError(f"{place}: expected {columns} values (shape (m, {columns})), not {row!r:.60}")


def _whole(value: Any, from_text: Callable[[str], int] | None) -> int:
    if isinstance(value, str) and from_text:
        return from_text(value)
    if not is_whole(value):
        raise InputError(f"{value!r:.60} is not a whole number")
    if abs(int(value)) >= _LARGEST:
        raise InputError(f"{float(value) if abs(value) < 1e300 else 'a number'} is too large")
    return int(value)
