"""The work order. Circuits are released first, as new ones may take their slots and ports."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Int64s
from ringfast.model.circuits import PROTECTIONS
from ringfast.model.counting import coded, numbered
from ringfast.model.equipment import OPTIC, SIDES, WHOLE_SITE, services_of
from ringfast.model.hops import place_keys
from ringfast.model.in_service import InService
from ringfast.model.limits import DIRECTIONS
from ringfast.model.plan import PlanData
from ringfast.model.purchases import released
from ringfast.report.order import Order
from ringfast.report.spectrum import channel_label
from ringfast.report.table import Cell, RowTable, Table
from ringfast.report.traffic import noun

from .columns import node_cell
from .segments import slots_cell


class _Step(NamedTuple):
    action: str
    quantity: int
    item: str
    node: Cell
    to: Cell = None
    channel: Cell = None
    id: Cell = None
    protection: Cell = None
    detail: Cell = None
    time_slots: Cell = None  # a column only where they apply


def work_of(order: Order) -> Table:
    plan, changes = order.plan, order.changes
    now = {change.wanted: f"changes its {change}" for change in changes}
    altered = np.array([circuit for circuit in now if plan.kept_from[circuit] >= 0], np.int64)
    stages: list[_Circuits | _Installs] = [
        _Installs(order),
        _Circuits("change", plan, altered, now),
        _Circuits("connect", plan, np.flatnonzero(plan.kept_from < 0), now),
    ]
    if live := plan.in_service:
        then = {change.live: f"is built again, and changes its {change}" for change in changes}
        stages.insert(0, _Circuits("release", live, released(plan), then))
    columns = ("step", *_Step._fields)[: None if plan.instance.time_slots else -1]
    return RowTable("Work order", columns, sum(map(len, stages)), partial(_row, stages, len(columns)))


def _row(stages: "list[_Circuits | _Installs]", columns: int, index: int) -> tuple[Cell, ...]:
    place = index
    for stage in stages:
        if place < len(stage):
            break
        place -= len(stage)
    return (index + 1, *stage.step(place))[:columns]


class _Installs:
    """A step for each purchase. The optics of an ADM's two sides share one."""

    def __init__(self, order: Order) -> None:
        self._plan, self._hops, self._rows = order.plan, order.hops, order.purchases.rows
        self._parts, self._part = order.purchases.parts(order.plan.wavelength_lines)
        opens = np.diff(np.column_stack([self._rows[:, :2], self._part]), axis=0, prepend=-1).any(axis=1)
        self._first = np.r_[np.flatnonzero(opens), len(self._rows)]

    def __len__(self) -> int:
        return len(self._first) - 1

    def step(self, index: int) -> _Step:
        plan, rows = self._plan, self._rows[self._first[index] : self._first[index + 1]]
        node, wavelength, kind, *_ = rows[0].tolist()
        return _Step(
            "install",
            int(rows[:, 4].sum()),
            self._parts[self._part[self._first[index]]].name,
            node_cell(plan.instance, node),
            channel=None if wavelength == WHOLE_SITE else channel_label(plan.channels, wavelength),
            detail=self._facing(rows) if kind == OPTIC else self._warning(rows),
        )

    def _facing(self, optics: Int64s) -> str:
        hops, name = self._hops, self._plan.instance.name
        adm = np.searchsorted(hops.keys, place_keys(optics[:1, 1], optics[:1, 0]))[0]
        far = hops.node[[hops.east[adm], hops.west[adm]]]
        return ", ".join(f"{SIDES[side]} to {name(far[side])}" for side in optics[:, 3].tolist())

    def _warning(self, rows: Int64s) -> str | None:
        if not (live := self._plan.in_service):
            return None
        track = np.flatnonzero(live.hops.numbers == rows[0, 1])
        lit = len(track) and live.hops.lit[live.hops.at(track, rows[:1, 0])][0]
        return "breaks into a channel that is lit" if lit else None


class _Circuits:
    """A step for each of these circuits. Those with no time slots share one if all else is the same."""

    def __init__(
        self, action: str, ring: PlanData | InService, circuits: Int64s, remarks: dict[int, str]
    ) -> None:
        self._action, self._ring, self._remarks = action, ring, remarks
        self._slots = ring.slots if isinstance(ring, InService) else ring.stated_slots
        self._first = np.searchsorted(ring.segments[:, 0], np.arange(len(ring.instance.arcs) + 1))
        self._services, self._codes = services_of(ring.instance)
        _, examples, counts = np.unique(self._lots(circuits), return_index=True, return_counts=True)
        order = np.argsort(examples)
        self._examples, self._counts = circuits[examples[order]], counts[order]

    def __len__(self) -> int:
        return len(self._counts)

    def step(self, index: int) -> _Step:
        ring, circuit = self._ring, int(self._examples[index])
        instance, pieces = ring.instance, range(self._first[circuit], self._first[circuit + 1])
        source, target = instance.arcs[circuit].tolist()
        if turned := bool(ring.segments[pieces[0], 1] != source):
            pieces = pieces[::-1]
        channels = [channel_label(ring.channels, int(ring.segments[piece, 3])) for piece in pieces]
        slots = [slots_cell(ring.segments, self._slots, ring.wavelength_lines, piece) for piece in pieces]
        detail = [DIRECTIONS[turned]] + [
            f"hand over to {channel}{f' ({taken})' * bool(taken)} at "
            + instance.name(ring.segments[piece, 1 + turned])
            for piece, channel, taken in zip(pieces[1:], channels[1:], slots[1:], strict=True)
        ]
        return _Step(
            self._action,
            int(self._counts[index]),
            f"{self._services[self._codes[circuit]]} {noun(instance)}".lstrip(),
            node_cell(instance, source),
            node_cell(instance, target),
            channels[0],
            instance.ids[circuit] if instance.ids else None,
            PROTECTIONS[instance.protection_codes[circuit]] if instance.groomed else None,
            "; ".join(filter(None, [*detail, self._remarks.get(circuit)])),
            slots[0],
        )

    def _lots(self, circuits: Int64s) -> Int64s:
        """A number for each circuit, which is refined by its first segment, its second, and so on."""
        instance, segments = self._ring.instance, self._ring.segments
        labels = coded(instance.ids)[1] if instance.ids else self._codes
        kinds = (labels, self._codes, instance.sizes, instance.protection_codes, instance.arcs[:, 0])
        lots, alone = numbered(*(column[circuits] for column in kinds)), self._slots.known
        going, piece, unused = np.arange(len(circuits)), self._first[circuits], len(circuits)
        while len(going):
            own = np.where(alone[piece], piece, -1)
            lots[going] = unused + numbered(lots[going], own, *segments[piece, 1:].T)
            unused += len(going)
            more = piece + 1 < self._first[circuits[going] + 1]
            going, piece = going[more], piece[more] + 1
        return lots
