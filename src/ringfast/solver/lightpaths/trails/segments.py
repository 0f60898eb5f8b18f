"""Operations on tables of segments, whose rows start (lightpath, origin, termination)."""

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int32s, Int64s


def whole(arcs: Int32s) -> Int32s:
    """A segment (lightpath, origin, termination, 0) for each arc."""
    rows = np.zeros((len(arcs), 4), np.int32)
    rows[:, 0], rows[:, 1:3] = np.arange(len(arcs)), arcs
    return rows


def passing_over(segments: Int32s, node: int | Int32s) -> NDArray[np.bool_]:
    """Which segments have the node, or each its own node, strictly inside."""
    origin, termination = segments[:, 1], segments[:, 2]
    after, before = origin < node, node < termination
    return np.where(origin < termination, after & before, after | before)


def split_at(segments: Int32s, chosen: NDArray[np.bool_], node: int | Int32s) -> tuple[Int32s, Int64s]:
    """Cut each chosen segment in two at a node. Return the new table, and the rows of the second halves."""
    rows = np.repeat(segments, 1 + chosen, axis=0)
    second = np.flatnonzero(chosen)
    second += 1 + np.arange(len(second))
    rows[second - 1, 2] = rows[second, 1] = node
    return rows, second


def fuse(segments: Int32s) -> Int32s:
    """Make one segment of neighbouring fragments of a lightpath that agree in the last column."""
    is_first = np.ones(len(segments), bool)
    is_first[1:] = (segments[1:, 0] != segments[:-1, 0]) | (segments[1:, 3] != segments[:-1, 3])
    rows = segments[is_first]
    rows[:, 2] = segments[np.roll(is_first, -1), 2]
    return rows


def clockwise_order(nodes: int, segments: Int32s) -> tuple[Int64s, Int64s]:
    """The rows in order of wavelength and then origin, and the row after each of those on its wavelength."""
    order = np.argsort(segments[:, 3].astype(np.int64) * nodes + segments[:, 1])
    first = np.flatnonzero(np.diff(segments[order, 3], prepend=-1))
    following = np.roll(order, -1)
    following[np.roll(first, -1) - 1] = order[first]
    return order, following
