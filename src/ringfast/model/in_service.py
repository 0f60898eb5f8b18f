"""A ring that already carries traffic: its live circuits, their segments and slots, and its parts."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np

from ringfast._support.arrays import Int32s, Int64s, read_only

from .counting import adms_of
from .equipment import Equipment, needs
from .hops import Hops
from .instance import InstanceData
from .lines import Lines
from .matching import matched
from .time_slots import TimeSlots

_NO_SLOTS = TimeSlots.unknown(0)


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
    slots: TimeSlots = _NO_SLOTS
    recorded: Equipment = field(default_factory=Equipment)  # parts that are installed, beside those in use
    regenerated: bool = False  # it was ordered for a reach, so the record has all its regenerators
    literal_ids: bool = False  # it is in a plan of format version 2, whose circuits were matched so
    notes: tuple[str, ...] = ()  # what was taken as given in reading a table, for the summary
    slower: dict[int, str] = field(default_factory=dict)  # the lines that are not the instance's own

    def __post_init__(self) -> None:
        vars(self).update(
            segments=read_only(self.segments), adms=read_only(adms_of(self.segments, self.adms))
        )
        if not len(self.slots.numbers):
            vars(self).update(slots=TimeSlots.unknown(len(self.segments)))

    @property
    def time_slots(self) -> tuple[tuple[int, ...], ...] | None:
        """As a plan has them."""
        return self.slots.rows() if self.instance.time_slots else None

    @property
    def wavelength_lines(self) -> Lines:
        return Lines.of(self.instance, self.slower)

    @cached_property
    def hops(self) -> Hops:
        return Hops(self.instance, self.segments, self.adms, self.wavelength_lines)

    @cached_property
    def equipment(self) -> Equipment:
        """All that is installed, idle or not."""
        return needs(self.instance, self.segments, self.hops) | self.recorded

    def rows_for(self, wanted: InstanceData) -> Int64s:
        """For each wanted circuit, the live one that it is, or -1. The last answer is remembered."""
        asked, rows = vars(self).get("_matched", (None, None))
        if asked is not wanted:
            rows = read_only(matched(self.instance, wanted, self.literal_ids))
            vars(self)["_matched"] = wanted, rows
        return np.asarray(rows)

    def kept_segments(self, rows: Int64s) -> tuple[Int32s, Int64s]:
        """The segments of the circuits still wanted, sorted by their new numbers; and their rows here."""
        number = np.full(len(self.instance.arcs), -1, np.int32)
        number[rows[rows >= 0]] = np.flatnonzero(rows >= 0)
        circuit = number[self.segments[:, 0]]
        order = np.argsort(circuit, kind="stable")[np.count_nonzero(circuit < 0) :]
        return np.column_stack([circuit[order], self.segments[order, 1:]]), order

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, InService)
            and (self.instance, self.channels, self.slots) == (other.instance, other.channels, other.slots)
            and np.array_equal(self.segments, other.segments)
            and self.slower == other.slower
            and np.array_equal(self.adms, other.adms)
            and (self.regenerated, self.equipment) == (other.regenerated, other.equipment)
        )

    def __hash__(self) -> int:
        return hash((self.instance, len(self.adms)))

    def __reduce__(self) -> tuple[Any, ...]:
        return InService, tuple(getattr(self, each.name) for each in fields(self))

    def __repr__(self) -> str:
        return f"<InService: {len(self.instance.arcs)} circuits, {len(self.adms)} ADMs>"
