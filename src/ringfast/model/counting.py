"""Counts over arcs and segments that need no search."""

import numpy as np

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
    ends = (segments[:, 3:].astype(np.int64) * nodes + segments[:, 1:3]).ravel()
    ends.sort()
    return int(np.count_nonzero(ends[1:] != ends[:-1])) + bool(len(ends))


def adms_of(segments: Int32s, installed: Int32s | None = None) -> Int32s:
    """A row (wavelength, node) for each ADM that a segment ends at or that is installed, in order."""
    keys = (segments[:, 3:].astype(np.int64) << 32 | segments[:, 1:3]).ravel()
    if installed is not None:
        keys = np.r_[keys, installed[:, 0].astype(np.int64) << 32 | installed[:, 1]]
    keys.sort()
    keys = keys[np.diff(keys, prepend=-1) != 0]
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF]).astype(np.int32)
