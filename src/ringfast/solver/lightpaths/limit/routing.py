"""Directions for duplex lightpaths that load the links least."""

from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int32s
from ringfast.model.counting import link_loads

from .loads import cover, heaviest_run


class Cut(NamedTuple):
    """The two links around the nodes from first to last, and how many lightpaths must use one of them."""

    lightpaths: int
    first: int
    last: int


def heaviest_cut(nodes: int, arcs: Int32s) -> Cut:
    """The cut that the most lightpaths cross, of which there must be one."""
    return Cut(*heaviest_run(nodes, np.minimum(*arcs.T), np.maximum(*arcs.T)))


def least_load_routing(nodes: int, arcs: Int32s) -> NDArray[np.bool_]:
    """Which arcs to reverse for the least possible link load.

    Start with every chord off the last link, and take a link of the greatest load. To bring that load
    down to a target, some best routing turns only chords of that link: as many as the excess, or one more.
    """
    if not len(arcs):
        return np.zeros(0, bool)
    chords = np.sort(arcs, axis=1)
    loads = link_loads(nodes, chords)
    peak = int(loads.argmax())
    on_peak = np.flatnonzero((chords[:, 0] <= peak) & (peak < chords[:, 1]))
    on_peak = on_peak[np.argsort(chords[on_peak, 1], kind="stable")]
    turned = np.zeros(len(arcs), bool)
    least = (heaviest_cut(nodes, arcs).lightpaths + 1) // 2
    for attempt in count():
        target = least + attempt // 2
        turns = loads[peak] - target + attempt % 2
        # A link loses the turned chords that it had, and gains the others. Those that reach
        # furthest clockwise do most for the links beyond the peak.
        needed = (loads[: peak + 1] + turns - target + 1) // 2
        turned[on_peak] = cover(chords[on_peak, 0], needed.astype(np.int32))
        if link_loads(nodes, np.where(turned[:, None], chords[:, ::-1], chords)).max() <= target:
            break
    return np.asarray(turned ^ (arcs[:, 1] < arcs[:, 0]))


def lightest_arcs(nodes: int, arcs: Int32s) -> Int32s:
    """The arcs, turned for the least possible link load."""
    return np.ascontiguousarray(np.where(least_load_routing(nodes, arcs)[:, None], arcs[:, ::-1], arcs))


def least_load(nodes: int, arcs: Int32s) -> int:
    return int(link_loads(nodes, lightest_arcs(nodes, arcs)).max())
