"""A ring that already carries traffic: its live circuits, their segments, and the ADMs that are installed."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ringfast._support.arrays import Int32s, Int64s, read_only

from .counting import adms_of
from .instance import InstanceData


@dataclass(frozen=True, eq=False, repr=False)
class InService:
    """What ``solve(keep=...)`` builds on. A plan holds a copy, so that anyone can check that nothing moved.

    ``segments`` are those of a plan for ``instance``. ``adms`` has a row (wavelength, node) for each
    installed ADM, the idle ones too. ``channels`` maps a wavelength to its channel, where it has one.
    """

    instance: InstanceData
    segments: Int32s
    adms: Int32s = field(default_factory=lambda: np.empty((0, 2), np.int32))
    channels: dict[int, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        vars(self).update(
            segments=read_only(self.segments), adms=read_only(adms_of(self.segments, self.adms))
        )

    def rows_for(self, wanted: InstanceData) -> Int64s:
        """For each wanted circuit, the live one that it is, or -1.

        Circuits are the same if their ends, size and protection are, and their ids where both sides have
        ids. Such circuits pair up in order.
        """
        live, new = _keys(self.instance, wanted)
        order = np.argsort(live, kind="stable")
        by_key = np.argsort(new, kind="stable")
        keys = new[by_key]
        place = np.searchsorted(live[order], keys) + np.arange(len(keys)) - np.searchsorted(keys, keys)
        found = np.append(live[order], -1)[place.clip(max=len(live))] == keys
        rows = np.full(len(new), -1)
        rows[by_key[found]] = order[place[found]]
        return rows

    def kept_segments(self, rows: Int64s) -> Int32s:
        """The segments of the circuits that are still wanted, under their new numbers and sorted by them."""
        number = np.full(len(self.instance.arcs), -1, np.int32)
        number[rows[rows >= 0]] = np.flatnonzero(rows >= 0)
        segments = np.column_stack([number[self.segments[:, 0]], self.segments[:, 1:]])
        segments = segments[segments[:, 0] >= 0]
        return segments[np.argsort(segments[:, 0], kind="stable")]

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, InService)
            and (self.instance, self.channels) == (other.instance, other.channels)
            and np.array_equal(self.segments, other.segments)
            and np.array_equal(self.adms, other.adms)
        )

    def __hash__(self) -> int:
        return hash((self.instance, len(self.adms)))

    def __reduce__(self) -> tuple[Any, ...]:
        return InService, (self.instance, self.segments, self.adms, self.channels)

    def __repr__(self) -> str:
        return f"<InService: {len(self.instance.arcs)} circuits, {len(self.adms)} ADMs>"


def _keys(live: InstanceData, wanted: InstanceData) -> tuple[Int64s, Int64s]:
    """A number for each circuit of either side, which just the same circuits share."""
    both = (live, wanted)
    first, last = np.vstack([side.arcs for side in both]).astype(np.int64).T
    if wanted.routing != "clockwise":  # a duplex circuit is the same from either end
        first, last = np.minimum(first, last), np.maximum(first, last)
    keys = first * wanted.nodes + last
    if wanted.groomed or live.groomed:
        keys = _refined(keys, np.concatenate([side.sizes * 3 + side.protection_codes for side in both]))
    if live.ids is not None and wanted.ids is not None:
        numbers: dict[str, int] = {}  # as text, since a spreadsheet may turn "7" into 7
        labels = [numbers.setdefault(str(label), len(numbers)) for label in (*live.ids, *wanted.ids)]
        keys = _refined(keys, np.array(labels, np.int64))
    return keys[: len(live.arcs)], keys[len(live.arcs) :]


def _refined(keys: Int64s, more: Int64s) -> Int64s:
    return np.unique(keys, return_inverse=True)[1] * (int(more.max(initial=0)) + 1) + more
