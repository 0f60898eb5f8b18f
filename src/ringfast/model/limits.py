"""Limits on single circuits: the longest route, a fixed direction, and no hand-over."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from math import inf
from numbers import Real
from typing import Any, Literal, get_args

import numpy as np

from ringfast.errors import InputError

from .circuits import one_each

Direction = Literal["clockwise", "counterclockwise"]
DIRECTIONS: tuple[Direction, Direction] = get_args(Direction)
NO_LIMITS = {"max_km": None, "directions": None, "splittable": True}  # the keywords, and their defaults


def checked_limits(given: dict[str, Any], arcs: int) -> dict[str, Any]:
    """Those of the keywords that limit anything, each with one value for all arcs or a tuple for each."""
    checks: dict[str, Callable[[Any], Any]] = {"max_km": _km, "directions": _direction, "splittable": _flag}
    limits = {}
    for name, value in given.items():
        if value is NO_LIMITS[name]:
            continue
        for_all = isinstance(value, str) or not isinstance(value, Iterable)
        values: list[Any] = []
        try:
            for each in [value] if for_all else one_each(name, value, arcs):
                values.append(checks[name](each))
        except ValueError as fault:
            if isinstance(fault, InputError):
                raise
            place = name if for_all else f"{name} row {len(values)}"
            raise InputError(f"{place}: expected {fault}, not {each!r:.60}") from None
        if any(each is not NO_LIMITS[name] for each in values):
            limits[name] = values[0] if for_all else tuple(values)
    return limits


def _km(value: Any) -> float | None:
    if value is None or value != value or value == inf:  # NaN is a data frame's empty cell
        return None
    if isinstance(value, bool) or not (isinstance(value, Real | Decimal) and 0 <= float(value) < inf):
        raise ValueError("a number of km, or None")
    return float(value)


def _direction(value: Any) -> str | None:
    if value is not None and not (isinstance(value, str) and value in DIRECTIONS):
        raise ValueError('"clockwise", "counterclockwise" or None')
    return value and str(value)


def _flag(value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise ValueError("True or False")
    return bool(value)
