"""Growth of traffic that comes in whole circuits or lightpaths."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int64s
from ringfast._support.limits import check_circuits, check_lightpaths
from ringfast.formats.request import Request

from .rows import Arcs

_Label = TypeVar("_Label")


def grow(arcs: Arcs, request: Request) -> Arcs:
    if request.growth == 1:
        return arcs
    kinds = [kind for kind in (arcs.sizes, arcs.protection) if kind is not None]
    order = grown_order([*kinds, *arcs.pairs.T], request)
    return Arcs(
        arcs.pairs[order],
        _picked(arcs.ids, order),
        None if arcs.protection is None else arcs.protection[order],
        None if arcs.sizes is None else arcs.sizes[order],
        _picked(arcs.services, order),
    )


def grown_order(kinds: list[NDArray[Any]], request: Request) -> Int64s:
    """The circuits that stay, in order, and then those that each new one copies.

    Circuits are alike if all their ``kinds`` are. The rounding of one lot of like circuits is carried into
    the next, so the total is right to within half a circuit, and that of each size to within one.
    """
    before = len(kinds[0])
    numerator, denominator = request.growth.as_integer_ratio()
    after = (2 * before * numerator + denominator) // (2 * denominator)
    (check_circuits if request.line else check_lightpaths)(after)
    noun = "circuits" if request.line or request.rows == "circuits" else "lightpaths"
    request.ledger.state(f"growth of {request.growth} takes {before} {noun} to {after}, in lots of like ones")
    order = np.lexsort(kinds[::-1])
    starts = np.flatnonzero(
        np.any([np.diff(kind[order].astype(np.int64), prepend=-1) for kind in kinds], axis=0)
    )
    ends = np.r_[starts, before]
    had = np.diff(ends)
    has = np.diff(((2 * ends.astype(object) * numerator + denominator) // (2 * denominator)).astype(np.int64))
    turn = np.arange(after) - (has.cumsum() - has).repeat(has)
    copied = order[starts.repeat(has) + turn % had.repeat(has)]
    new = turn >= had.repeat(has)
    return np.concatenate([np.sort(copied[~new]), np.sort(copied[new])])


def _picked(labels: Sequence[_Label] | None, order: Int64s) -> list[_Label] | None:
    return None if labels is None else [labels[index] for index in order.tolist()]
