"""Counts over arcs and segments that need no search."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int32s, Int64s


def link_loads(nodes: int, arcs: Int32s, slots: Int64s | None = None) -> Int64s:
    """How many of the clockwise arcs use each link, or their slots. Link i joins node i to node i + 1."""
    blue = arcs[:, 1] < arcs[:, 0]
    on_last = int(np.count_nonzero(blue) if slots is None else slots[blue].sum())
    return on_last - np.cumsum(surplus(nodes, arcs, slots))


def surplus(nodes: int, arcs: Int32s, slots: Int64s | None = None) -> Int64s:
    """Arrivals less departures at each node."""
    difference = np.bincount(arcs[:, 1], slots, nodes) - np.bincount(arcs[:, 0], slots, nodes)
    return difference.astype(np.int64, copy=False)


def count_adms(nodes: int, segments: Int32s) -> int:
    """The distinct (wavelength, node) pairs at which a segment starts or ends."""
    return len(_adm_keys(nodes, segments))


def adms_of(segments: Int32s, installed: Int32s | None = None) -> Int32s:
    """A row (wavelength, node) for each ADM that a segment ends at or that is installed, in order."""
    keys = _adm_keys(2**32, segments, installed)
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF]).astype(np.int32)


def _adm_keys(stride: int, segments: Int32s, installed: Int32s | None = None) -> Int64s:
    """wavelength * stride + node for each ADM, in order. Sorting is far faster than ``np.unique``."""
    keys = (segments[:, 3:].astype(np.int64) * stride + segments[:, 1:3]).ravel()
    if installed is not None:
        keys = np.r_[keys, installed[:, 0].astype(np.int64) * stride + installed[:, 1]]
    keys.sort()
    is_first = np.ones(len(keys), bool)
    is_first[1:] = keys[1:] != keys[:-1]
    return np.compress(is_first, keys)


def coded(labels: Iterable[Any]) -> tuple[list[Any], Int64s]:
    """The distinct labels as they first appear, and each one's place among those."""
    places: dict[Any, int] = {}
    codes = np.array([places.setdefault(label, len(places)) for label in labels], np.int64)
    return list(places), codes


def numbered(*columns: NDArray[Any]) -> Int64s:
    """For each row, a number below the count of rows that only equal rows share."""
    order = np.lexsort(columns)
    changes = np.any([column[order][1:] != column[order][:-1] for column in columns], axis=0)
    numbers = np.zeros(len(order), np.int64)
    numbers[order[1:]] = changes.cumsum()
    return numbers
