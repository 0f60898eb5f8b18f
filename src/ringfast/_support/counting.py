"""Counts over arcs and segments that need no search."""

import numpy as np

from .arrays import Int32s, Int64s


def link_loads(nodes: int, arcs: Int32s) -> Int64s:
    """How many of the clockwise arcs use each link. Link i joins node i to node i + 1."""
    blue = np.count_nonzero(arcs[:, 1] < arcs[:, 0])
    return blue - np.cumsum(surplus(nodes, arcs))


def surplus(nodes: int, arcs: Int32s) -> Int64s:
    """Arrivals less departures at each node."""
    return np.bincount(arcs[:, 1], minlength=nodes) - np.bincount(arcs[:, 0], minlength=nodes)


def count_adms(nodes: int, segments: Int32s) -> int:
    """The distinct (wavelength, node) pairs at which a segment starts or ends."""
    ends = (segments[:, 3:].astype(np.int64) * nodes + segments[:, 1:3]).ravel()
    ends.sort()
    return int(np.count_nonzero(ends[1:] != ends[:-1])) + bool(len(ends))
