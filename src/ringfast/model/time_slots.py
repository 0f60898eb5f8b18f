"""Which slots each segment takes, on a line where a circuit keeps them from end to end."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from ringfast._support.arrays import Bools, Int32s, Int64s, is_whole, whole_rows
from ringfast.errors import InputError

from .circuits import one_each
from .services import SERVICES, service_named

BLOCKS = (1, 3, 6, 12, 24, 48, 192, 768)  # each divides the next


class SlotBlocks(NamedTuple):
    """Segment k has a block at each of ``starts[first[k]:first[k + 1]]``, in rising order and counted from 0.

    A segment whose slots are not known has none. Solvers work with these, and plans hold ``TimeSlots``.
    """

    first: Int64s
    starts: Int32s

    def of(self, segments: Int64s) -> SlotBlocks:
        """Those of some segments, in the order given."""
        return SlotBlocks(*_picked(self.first, self.starts, segments))


@dataclass(frozen=True, eq=False)
class TimeSlots:
    """Segment k has the slots ``numbers[first[k]:first[k + 1]]``, from 1, or none if they are not known."""

    first: Int64s
    numbers: Int32s

    @classmethod
    def unknown(cls, segments: int) -> TimeSlots:
        return cls(np.zeros(segments + 1, np.int64), np.empty(0, np.int32))

    @classmethod
    def listed(cls, rows: Any, segments: int) -> TimeSlots:
        """From a list of slots for each segment. Whether they are right is for ``verify`` to say."""
        lists = rows.tolist() if isinstance(rows, np.ndarray) else rows
        lists = [() if row is None else row for row in one_each("time_slots", lists, segments, "segment")]
        for index, row in enumerate(lists):
            if isinstance(row, str | bytes | dict) or not isinstance(row, Iterable):
                raise InputError(f"time_slots row {index}: expected a list of slots, not {row!r:.60}")
        lists = [list(row) for row in lists]
        flat = list(chain.from_iterable(lists))
        if set(map(type, flat)) - {int} or max(map(abs, flat), default=0) >= 2**31:
            for slot in (slot for slot in flat if not (is_whole(slot) and abs(slot) < 2**31)):
                raise InputError(f"time_slots: {slot!r:.60} is not the number of a slot")
        numbers, counts = np.array(flat, np.int32), np.array(list(map(len, lists)), np.int64)
        order = np.lexsort((numbers, np.arange(segments).repeat(counts)))
        return cls(np.r_[0, counts.cumsum()], numbers[order])

    @classmethod
    def from_blocks(cls, slots: SlotBlocks, blocks: Int32s) -> TimeSlots:
        """``blocks`` has each segment's block size, here and in ``as_blocks``."""
        counts = np.diff(slots.first)
        widths = blocks.repeat(counts).astype(np.int64)
        numbers = (slots.starts + 1 - (widths.cumsum() - widths)).repeat(widths) + np.arange(widths.sum())
        return cls(np.r_[0, (counts * blocks).cumsum()], numbers.astype(np.int32))

    def as_blocks(self, blocks: Int32s) -> SlotBlocks:
        counts, slots = np.diff(self.first), self.numbers - 1
        return SlotBlocks(np.r_[0, (counts // blocks).cumsum()], slots[slots % blocks.repeat(counts) == 0])

    @property
    def known(self) -> Bools:
        return np.diff(self.first) > 0

    def of(self, segments: Int64s) -> TimeSlots:
        """Those of some segments, in the order given."""
        return TimeSlots(*_picked(self.first, self.numbers, segments))

    def row(self, segment: int) -> list[int]:
        return list(self.numbers[self.first[segment] : self.first[segment + 1]].tolist())

    def rows(self) -> tuple[tuple[int, ...], ...]:
        numbers = self.numbers.tolist()
        return tuple(tuple(numbers[start:end]) for start, end in pairwise(self.first.tolist()))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, TimeSlots)
            and np.array_equal(self.first, other.first)
            and np.array_equal(self.numbers, other.numbers)
        )

    def __hash__(self) -> int:
        return hash((len(self.first), len(self.numbers)))


def usual_blocks(sizes: Int32s, services: Sequence[str] | None) -> Int32s:
    """Each circuit's block: its service's where that divides its size, or else the largest that does."""
    blocks = np.ones(len(sizes), np.int32)
    for block in BLOCKS[1:]:
        blocks[sizes % block == 0] = block
    if not services:
        return blocks
    known = {text: SERVICES.get(service_named(text) or "") for text in set(services)}
    by_name = {text: (service and (service.block or service.sts1)) or 0 for text, service in known.items()}
    own = np.array([by_name[text] for text in services], np.int32)
    return np.where((own > 0) & (sizes % own.clip(1) == 0), own, blocks)


def checked_blocks(blocks: Any, sizes: Int32s, usual: Int32s) -> Int32s:
    """From one block size, or one for each circuit. None stands for the usual one."""
    listed = [blocks] * len(sizes) if is_whole(blocks) else one_each("blocks", blocks, len(sizes))
    filled = [[default if block is None else block] for block, default in zip(listed, usual, strict=True)]
    chosen = whole_rows(filled, 1, "blocks")[:, 0]
    for row in np.flatnonzero(~np.isin(chosen, BLOCKS) | (sizes % chosen.clip(1) > 0))[:1].tolist():
        raise InputError(f"blocks row {row}: {block_fault(int(chosen[row]), int(sizes[row]))}")
    return chosen.astype(np.int32)


def block_fault(block: int, size: int) -> str | None:
    if block not in BLOCKS:
        return f"a block has {', '.join(map(str, BLOCKS[:-1]))} or {BLOCKS[-1]} slots, not {block}"
    return f"a circuit of {size} slots is not made of whole blocks of {block}" if size % block else None


def _picked(first: Int64s, values: Int32s, rows: Int64s) -> tuple[Int64s, Int32s]:
    counts = np.diff(first)[rows]
    picked = np.r_[0, counts.cumsum()]
    return picked, values[np.repeat(first[rows] - picked[:-1], counts) + np.arange(picked[-1])]
