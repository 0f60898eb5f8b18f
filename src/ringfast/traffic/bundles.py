"""How many lightpaths each row of traffic opens, and whose ids they bear.

A row opens a lightpath for each whole wavelength of its traffic. What is over is pooled with the
other rows of its ordered pair, its bundle, so that the bundle needs ceil(traffic / rate) in all.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int32s, Int64s

from .loops import join_ids
from .rows import Labels


class Bundles:
    """Rows grouped by ordered pair. ``whole`` and ``rest`` are each row's traffic, divided by ``rate``."""

    def __init__(self, nodes: int, pairs: Int32s, whole: Int64s, rest: NDArray[Any], rate: int) -> None:
        narrow = np.min_scalar_type(nodes**2)  # which NumPy sorts by radix
        keys = pairs[:, 0].astype(narrow) * narrow.type(nodes) + pairs[:, 1].astype(narrow)
        self._order = np.argsort(keys, kind="stable")
        keys = keys[self._order]
        self._first = np.flatnonzero(np.r_[len(keys) > 0, keys[1:] != keys[:-1]])
        self._sizes = np.diff(self._first, append=len(keys))
        self._keys = keys[self._first].astype(np.int64)
        self._reverse = _find(self._keys, self._keys % nodes * nodes + self._keys // nodes)
        self._rate = rate
        # From here on, rows are in sorted order.
        self._rest, self._pooled, self._opens = rest, rest, np.zeros(len(rest), bool)
        if rest.any():
            self._pool(rest[self._order])
        self._counts = whole[self._order] + self._opens
        self._needs = self._sum(self._counts)
        self._over = self._pooled[self._first + self._sizes - 1] % rate  # on a part-filled last lightpath

    def _pool(self, rest: NDArray[Any]) -> None:
        """Add up what is over along each bundle, and find the rows at which that opens another lightpath."""
        self._rest, self._pooled = rest, np.cumsum(rest)
        self._pooled -= self._spread(self._pooled[self._first] - rest[self._first])
        filled = ((self._pooled + (self._rate - 1)) // self._rate).astype(np.int64, copy=False)
        self._opens = np.diff(filled, prepend=0) > 0
        self._opens[self._first] = filled[self._first] > 0

    def counts(self) -> Int64s:
        """The lightpaths that each row opens in its own direction."""
        return self._in_file_order(self._counts)

    def leads(self) -> NDArray[np.bool_]:
        """The rows of the direction that needs more lightpaths, or of the earlier one where both tie."""
        return self._in_file_order(self._spread(self._leading()))

    def symmetric(self) -> bool:
        over, used = self._over, self._needs > 0
        reverse = self._reverse[used]
        same = (reverse >= 0) & (self._needs[used] == self._needs[reverse]) & (over[used] == over[reverse])
        return bool(used.any() and same.all())

    def carried(self, *, duplex: bool) -> float:
        """The traffic in wavelengths; if duplex, that of the larger direction of each pair."""
        traffic = self._needs - ((self._rate - self._over) % self._rate / self._rate).astype(float)
        if duplex:
            traffic = np.maximum(traffic, np.where(self._reverse < 0, 0, traffic[self._reverse]))
            return float(traffic[self._leading()].sum())
        return float(traffic.sum())

    def labels(self, ids: Labels, *, duplex: bool) -> Labels:
        """Each lightpath's id: those of the rows whose traffic it carries, joined by "+"."""
        counts = self.counts()
        ends = np.cumsum(counts)[self._order]
        riders, hosts = self._riders()
        if not (duplex or len(riders)):
            return ids.repeat(counts)
        rows = np.r_[np.arange(len(counts)).repeat(counts), self._order[riders]]
        lightpaths = np.r_[np.arange(counts.sum()), ends[hosts] - 1]
        if duplex:
            lightpaths = self._leaders(ends)[lightpaths]
        members = np.sort(lightpaths << 32 | rows)
        return join_ids(ids.tolist(), members >> 32, members & 0xFFFFFFFF)

    def _leaders(self, ends: Int64s) -> Int64s:
        """The leading lightpath of each: the k-th of both directions are one duplex lightpath."""
        each = np.arange(self._counts.sum())
        in_file = each + (ends - np.cumsum(self._counts)).repeat(self._counts)
        starts = np.cumsum(self._needs) - self._needs
        to_leader = np.where(self._leading(), 0, starts[self._reverse] - starts)
        leaders = np.empty_like(each)
        leaders[in_file] = in_file[each + to_leader.repeat(self._needs)]
        return leaders

    def _riders(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The rows that fill up an earlier row's last lightpath, and those earlier rows."""
        partial = self._rest > 0
        crowded = self._spread(self._sum(partial & ~self._opens) > 0)  # else each has one to itself
        riders = np.flatnonzero(partial & crowded & ((self._pooled - self._rest) % self._rate > 0))
        last_to_open = np.maximum.accumulate(np.where(self._opens, np.arange(len(partial)), 0))
        return riders, last_to_open[riders - 1]

    def _leading(self) -> NDArray[np.bool_]:
        opposite = np.where(self._reverse < 0, -1, self._needs[self._reverse])
        row = self._order[self._first]
        return np.asarray((self._needs > opposite) | ((self._needs == opposite) & (row < row[self._reverse])))

    def _sum(self, values: NDArray[Any]) -> Int64s:
        return np.asarray(np.add.reduceat(values, self._first, dtype=np.int64))

    def _spread(self, values: NDArray[Any]) -> NDArray[Any]:
        return values.repeat(self._sizes)

    def _in_file_order(self, values: NDArray[Any]) -> NDArray[Any]:
        unsorted = np.empty_like(values)
        unsorted[self._order] = values
        return unsorted


def _find(keys: Int64s, wanted: Int64s) -> Int64s:
    """The index of each wanted key among the sorted keys, or -1."""
    found = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    return np.where(keys[found] == wanted, found, -1)
