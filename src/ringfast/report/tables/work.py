"""The work order. Circuits are released first, as new ones may take their slots and ports."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int32s, Int64s
from ringfast.model.circuits import PROTECTIONS
from ringfast.model.instance import InstanceData
from ringfast.report.hops import place_keys
from ringfast.report.order import Order
from ringfast.report.order.catalogue import Kind
from ringfast.report.order.purchases import ANY_WAVELENGTH, new_sides, released
from ringfast.report.spectrum import channel_label
from ringfast.report.table import Cell, RowTable, Table
from ringfast.report.traffic import coded, noun, services_of

from .columns import DIRECTIONS, node_cell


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


def work_of(order: Order) -> Table:
    steps = _Steps(order)
    return RowTable("Work order", ("step", *_Step._fields), sum(map(len, steps.stages)), steps.row)


class _Steps:
    def __init__(self, order: Order) -> None:
        plan = order.plan
        new = np.flatnonzero(plan.kept_from < 0)
        self.stages: list[_Circuits | _Installs] = [
            _Installs(order),
            _Circuits("connect", plan.instance, plan.segments, new, plan.channels),
        ]
        if live := plan.in_service:
            self.stages.insert(
                0, _Circuits("release", live.instance, live.segments, released(plan), plan.channels)
            )

    def row(self, index: int) -> tuple[Cell, ...]:
        place = index
        for stage in self.stages:
            if place < len(stage):
                break
            place -= len(stage)
        return index + 1, *stage.step(place)


class _Installs:
    """A step for each purchase."""

    def __init__(self, order: Order) -> None:
        self._plan, self._hops, self._bought = order.plan, order.hops, order.purchases
        bought, before = self._bought, order.hops_before
        self._new_sides = new_sides(order.hops, before)
        self._adm = np.searchsorted(order.hops.keys, place_keys(bought.wavelength, bought.node))
        self._on_live_hop = np.isin(bought.wavelength, before.numbers)
        wavelength, node = bought.wavelength[self._on_live_hop], bought.node[self._on_live_hop]
        self._on_live_hop[self._on_live_hop] = before.lit[
            before.at(np.searchsorted(before.numbers, wavelength), node)
        ]

    def __len__(self) -> int:
        return len(self._adm)

    def step(self, index: int) -> _Step:
        bought = self._bought
        part, wavelength = bought.parts[bought.part[index]], int(bought.wavelength[index])
        return _Step(
            "install",
            int(bought.quantity[index]),
            part.name,
            node_cell(self._plan.instance, int(bought.node[index])),
            channel=None if wavelength == ANY_WAVELENGTH else channel_label(self._plan.channels, wavelength),
            detail=self._detail(index, part.kind),
        )

    def _detail(self, index: int, kind: Kind) -> str | None:
        if kind is not Kind.OPTIC:
            return "breaks into a channel that is lit" if self._on_live_hop[index] else None
        hops, adm = self._hops, self._adm[index]
        sides = zip(("east", "west"), self._new_sides, (hops.east, hops.west), strict=True)
        name = self._plan.instance.name
        return ", ".join(f"{side} to {name(hops.node[far[adm]])}" for side, new, far in sides if new[adm])


class _Circuits:
    """A step for each lot of these circuits that have the same id, kind and route."""

    def __init__(
        self,
        action: str,
        instance: InstanceData,
        segments: Int32s,
        circuits: Int64s,
        channels: dict[int, str],
    ) -> None:
        self._action, self._instance, self._segments, self._channels = action, instance, segments, channels
        self._first = np.searchsorted(segments[:, 0], np.arange(len(instance.arcs) + 1))
        self._services, self._codes = services_of(instance)
        _, examples, counts = np.unique(self._lots(circuits), return_index=True, return_counts=True)
        order = np.argsort(examples)
        self._examples, self._counts = circuits[examples[order]], counts[order]

    def __len__(self) -> int:
        return len(self._counts)

    def step(self, index: int) -> _Step:
        instance, circuit = self._instance, int(self._examples[index])
        source, target = instance.arcs[circuit].tolist()
        route = self._segments[self._first[circuit] : self._first[circuit + 1], 1:].tolist()
        if turned := route[0][0] != source:
            route = [(end, start, wavelength) for start, end, wavelength in reversed(route)]
        channels = [channel_label(self._channels, wavelength) for _, _, wavelength in route]
        hand_overs = (
            f"hand over to {channel} at {instance.name(start)}"
            for (start, _, _), channel in zip(route[1:], channels[1:], strict=True)
        )
        return _Step(
            self._action,
            int(self._counts[index]),
            f"{self._services[self._codes[circuit]]} {noun(instance)}".lstrip(),
            node_cell(instance, source),
            node_cell(instance, target),
            channels[0],
            instance.ids[circuit] if instance.ids else None,
            PROTECTIONS[instance.protection_codes[circuit]] if instance.groomed else None,
            "; ".join((DIRECTIONS[turned], *hand_overs)),
        )

    def _lots(self, circuits: Int64s) -> Int64s:
        """A number for each circuit, which is refined by its first segment, its second, and so on."""
        instance = self._instance
        labels = coded(instance.ids)[1] if instance.ids else self._codes
        kinds = (labels, self._codes, instance.sizes, instance.protection_codes, instance.arcs[:, 0])
        lots = _numbered(*(column[circuits] for column in kinds))
        going, piece, unused = np.arange(len(circuits)), self._first[circuits], len(circuits)
        while len(going):
            lots[going] = unused + _numbered(lots[going], *self._segments[piece, 1:].T)
            unused += len(going)
            more = piece + 1 < self._first[circuits[going] + 1]
            going, piece = going[more], piece[more] + 1
        return lots


def _numbered(*columns: NDArray[Any]) -> Int64s:
    """For each row, a number below the count of rows that only equal rows share."""
    order = np.lexsort(columns)
    changes = np.any([column[order][1:] != column[order][:-1] for column in columns], axis=0)
    numbers = np.zeros(len(order), np.int64)
    numbers[order[1:]] = changes.cumsum()
    return numbers
