"""From the sheets of a segment table to the ring in service."""

from typing import Any

import numpy as np

from ringfast.errors import InputError, InvalidPlan
from ringfast.formats.cells.table import CellTable
from ringfast.formats.side.records import Records
from ringfast.model.circuits import PROTECTIONS
from ringfast.model.counting import adms_of, coded
from ringfast.model.equipment import (
    ADM,
    CROSS_CONNECT,
    HAND_OVER,
    KINDS,
    OPTIC,
    PORT,
    SIDES,
    WHOLE_SITE,
    Equipment,
)
from ringfast.model.in_service import InService
from ringfast.model.instance import InstanceData, shorter_way, with_routes
from ringfast.model.lines import Lines
from ringfast.model.parts import part_named
from ringfast.model.time_slots import TimeSlots
from ringfast.traffic.ledger import Ledger
from ringfast.verify.slots import check_slots

from .channels import Wavelengths
from .circuits import Circuit, live_circuits
from .loads import check_wavelengths
from .rows import check_links, segment_rows
from .sheets import column, nodes, parts_sheets, segment_sheet, stated_lines, summary_facts, texts, wholes


def from_tables(tables: list[CellTable], wanted: InstanceData, ledger: Ledger) -> InService:
    sheet, adm_sheets, facts = (
        segment_sheet(tables, ledger),
        parts_sheets(tables, "adms", ledger),
        summary_facts(tables),
    )
    wavelengths, sheets = Wavelengths(sheet, adm_sheets), [sheet, *adm_sheets]
    slower = stated_lines(sheets, list(map(wavelengths.of, sheets)), facts.get("Line", ""), wanted)
    lines = Lines.of(wanted, slower)
    if slower is None and wanted.groomed:
        ledger.state(f"the table names no line, so it is taken for {lines.label(0)}")
    if not adm_sheets:
        ledger.state("the table lists only segments, so no part is taken to be installed and idle")
    rows = segment_rows(sheet, wanted, wavelengths.of(sheet))
    ring_changed, circuits = check_links(rows, wanted.nodes), live_circuits(rows, wanted)
    listed: list[Any] = [
        (records.body.place(row), *adm)
        for records in adm_sheets
        for row, adm in enumerate(
            zip(wavelengths.of(records), nodes(records, "node", wanted, True), strict=True)
        )
    ]
    ordered = [(number, row) for number, circuit in enumerate(circuits) for row in circuit.clockwise_rows]
    segments = _table([(number, *row.clockwise_ends, row.wavelength) for number, row in ordered], 4)
    adms = adms_of(segments, _table([adm[1:] for adm in listed], 2))
    used = set(adms[:, 0].tolist())
    channels = {number: name for number, name in wavelengths.channels() if number in used}
    check_wavelengths(rows, circuits, listed, channels, wanted, lines)
    instance = _instance(circuits, wanted, ring_changed)
    slots = TimeSlots.listed([row for circuit in circuits for row in circuit.slots], len(segments))
    try:
        check_slots(instance, segments, slots, lines, lambda segment: ordered[segment][1].place)
    except InvalidPlan as fault:
        raise InputError(str(fault)) from None
    parts = Equipment()
    for records in parts_sheets(tables, "installed", ledger):
        parts |= _parts(records, wanted, adms, channels)
    notes = tuple(ledger.read_as)
    return InService(
        instance, segments, adms, channels, slots, parts, "Reach" in facts, notes=notes, slower=slower or {}
    )


def _table(rows: list[Any], columns: int) -> Any:
    return np.array(rows, np.int32).reshape(-1, columns)


def _instance(circuits: list[Circuit], wanted: InstanceData, ring_changed: bool) -> InstanceData:
    arcs, routing = _table([circuit.arc for circuit in circuits], 2), wanted.routing
    if routing == "shortest":  # which a live circuit may have been before the ring changed
        routes = _table([circuit.route for circuit in circuits], 2)
        shortest = ring_changed or np.array_equal(shorter_way(wanted.nodes, routes, wanted.km), routes)
        arcs, routing = (routes, routing) if shortest else (arcs, "free")
    named, has_ids = any(each.service for each in circuits), any(each.rows[0].id for each in circuits)
    return with_routes(
        wanted,
        arcs,
        routing=routing,
        ids=[circuit.id for circuit in circuits] if has_ids else None,
        sizes=[circuit.size for circuit in circuits],
        protection=[PROTECTIONS[circuit.protection] for circuit in circuits],
        services=[circuit.service for circuit in circuits] if named else None,
        blocks=[circuit.block for circuit in circuits],
        directions=None,
        splittable=True,
        sites=None,
        assumptions=None,
    )


def _parts(records: Records, ring: InstanceData, adms: Any, channels: dict[int, str]) -> Equipment:
    """A part on a wavelength goes with the ADM or the wavelength, if its rows were deleted."""
    numbers = {name: number for number, name in channels.items()}

    def lot(row: int) -> tuple[int, int, int]:
        kind, side = (
            KINDS.index(part_named(records.text(row, "part")).kind),
            records.text(row, "side").lower(),
        )
        if kind in (ADM, HAND_OVER) or (kind == PORT and "port" not in records.text(row, "part").lower()):
            raise records.fault(
                row, "part", f"expected one of {', '.join(each.value for each in KINDS[1:HAND_OVER])}"
            )
        if kind == OPTIC and side not in SIDES:
            raise records.fault(row, "side", f"expected east or west, not {side!r:.60}")
        if kind in (CROSS_CONNECT, PORT):
            return WHOLE_SITE, kind, 0
        if records.text(row, "wavelength") or not records.text(row, "channel"):
            wavelength = records.whole(row, "wavelength", "a wavelength's number")
        else:
            wavelength = numbers.get(records.text(row, "channel").upper(), -1)
        return wavelength, kind, SIDES.index(side) if kind == OPTIC else 0

    lots = column(records, lot, "part", "side", "wavelength", "channel")
    wavelength, kind, side = np.array(lots, np.int64).reshape(-1, 3).T
    node, (services, codes) = (
        np.array(nodes(records, "node", ring, True), np.int64),
        coded(texts(records, "service")),
    )
    counts = np.array([1 if count is None else count for count in wholes(records, "quantity", "a quantity")])
    at_adm = np.isin(wavelength * ring.nodes + node, adms[:, 0].astype(np.int64) * ring.nodes + adms[:, 1])
    there = np.where(kind == OPTIC, at_adm, np.isin(wavelength, [*adms[:, 0].tolist(), WHOLE_SITE]))
    return Equipment.of(
        (node, wavelength, kind, np.where(kind == PORT, codes, side), counts * there), services=services
    )
