"""The light on the ring. A hop runs from an ADM to the next one clockwise, or east, on its wavelength.

Traffic joins and leaves a wavelength only at ADMs, so all the spans of a hop are equally full. Working by
hops takes memory for the ADMs, and not for wavelengths times spans.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Bools, Int32s, Int64s

from .circuits import Protection
from .counting import link_loads
from .instance import InstanceData
from .lines import Lines


class Hops:
    """The ADMs, in order of wavelength and node, and the hop that leaves each to the east.

    The wavelengths that have ADMs are ``numbers``. Beside a ring in service these may have holes, so each
    ADM also has a ``track``, its wavelength's place among them. ``protection`` is by track.
    """

    def __init__(self, instance: InstanceData, segments: Int32s, adms: Int32s, lines: Lines) -> None:
        self.nodes, self.lines = instance.nodes, lines
        self.wavelength, self.node = adms.T
        self.keys = place_keys(self.wavelength, self.node)
        opens = np.diff(self.wavelength, prepend=-1) != 0
        self.numbers, self.track = self.wavelength[opens], opens.cumsum() - 1
        self.east = np.arange(1, len(adms) + 1)
        self.east[np.roll(opens, -1)] = np.flatnonzero(opens)
        self.west = np.empty_like(self.east)
        self.west[self.east] = np.arange(len(adms))
        self.links = (self.node[self.east] - self.node - 1) % self.nodes + 1
        # For each segment, the ADMs at its two ends.
        self.ends = np.searchsorted(self.keys, place_keys(segments[:, 3:], segments[:, 1:3]))
        codes = instance.protection_codes[segments[:, 0]]
        self.protection = np.zeros(len(self.numbers), np.uint8)
        for code in (Protection.UPSR, Protection.BLSR):
            self.protection[self.track[self.ends[codes == code, 0]]] = code
        self.slots = self._slots(instance.sizes[segments[:, 0]], codes == Protection.UPSR)
        protection, capacity = self.protection[self.track], lines.capacities(self.wavelength)
        self.usable = np.where(protection == Protection.BLSR, capacity // 2, capacity)
        # Protection goes the other way round, so a wavelength that has any is lit on every span.
        self.lit = (self.slots > 0) | (protection != Protection.NONE)

    def __len__(self) -> int:
        return len(self.keys)

    @property
    def fill(self) -> NDArray[Any]:
        """Each hop's share of its usable slots that is taken."""
        return np.asarray(self.slots / self.usable)

    @property
    def idle(self) -> Bools:
        """The ADMs at which no segment ends."""
        return np.asarray(np.bincount(self.ends.ravel(), minlength=len(self)) == 0)

    def overall_fill(self) -> float | None:
        """The same share over all lit spans of all wavelengths."""
        lit = self.links * self.lit.astype(float)
        return float((lit * self.slots).sum() / (lit * self.usable).sum()) if lit.any() else None

    def by_link(self, amounts: NDArray[Any] | None = None) -> Int64s:
        """For each link, the lit hops on it, or the sum of their amounts."""
        arcs = np.column_stack([self.node, self.node[self.east]])[self.lit]
        return link_loads(self.nodes, arcs, None if amounts is None else amounts[self.lit])

    def lit_on(self, link: int) -> Int64s:
        """The lit hops that cross a link."""
        return np.flatnonzero(self.lit & ((link - self.node) % self.nodes < self.links))

    def at(self, tracks: NDArray[Any], nodes: NDArray[Any]) -> Int64s:
        """The hop of each track that crosses the link east of each node."""
        last = np.searchsorted(self.track, tracks, "right") - 1
        found = np.searchsorted(self.keys, place_keys(self.numbers[tracks], nodes), "right") - 1
        return np.where((found >= 0) & (self.track[found] == tracks), found, last)

    def _slots(self, sizes: Int32s, both_ways: Bools) -> Int64s:
        start, end = self.ends.T
        routed = np.where(both_ways, 0, sizes)
        change = np.bincount(start, routed, len(self)) - np.bincount(end, routed, len(self))
        all_round = np.bincount(self.track[start], sizes * (both_ways | (end < start)), len(self.numbers))
        return np.asarray(change.cumsum() + all_round[self.track], np.int64)


def place_keys(wavelength: NDArray[Any], node: NDArray[Any]) -> Int64s:
    """One number for each place, which sorts by wavelength and then by node."""
    return np.asarray(wavelength.astype(np.int64) << 32 | node)


def continues(segments: Int32s) -> Bools:
    """Whether each segment takes over from the one before, at a split."""
    return np.asarray(np.diff(segments[:, 0], prepend=-1) == 0)


def hand_overs(nodes: int, segments: Int32s) -> Int64s:
    """The splits at each node. A node that has any needs a cross-connect."""
    return np.bincount(segments[continues(segments), 1], minlength=nodes)
