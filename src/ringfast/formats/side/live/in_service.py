"""The ring in service, from a saved plan or from a table of its segments."""

from typing import Any

import numpy as np

from ringfast._support.files import Source, errors_in, read_bytes
from ringfast.errors import InputError
from ringfast.formats.saved.plan_json import plan_from
from ringfast.formats.side.records import SideFiles
from ringfast.model.circuits import PROTECTIONS
from ringfast.model.in_service import InService
from ringfast.model.instance import InstanceData, shorter_way

from .circuits import Circuit, live_circuits
from .loads import check_wavelengths
from .rows import SegmentTable, read_segment_table


def read_in_service(source: Source, instance: InstanceData) -> InService:
    """The ring in service that ``instance`` is to be added to: a saved plan, or a segment table.

    A table may have been edited. One that is infeasible, or is for another ring, is refused by row.
    """
    side = SideFiles()
    with errors_in(source), side.ledger.stopping():
        if (document := side.mapping(data := read_bytes(source))) is not None:
            return _from_plan(document, instance)
        table = read_segment_table(side.tables(data), instance, side.ledger)
        circuits = live_circuits(table, instance)
        check_wavelengths(table, circuits, instance)
    return _assembled(table, circuits, instance)


def _from_plan(document: dict[str, Any], wanted: InstanceData) -> InService:
    plan = plan_from(document)
    live = plan.instance
    if live.nodes != wanted.nodes:
        raise InputError(f"the plan in service has {live.nodes} nodes, but this ring has {wanted.nodes}")
    names = live.names or ()
    first = names.index(wanted.name(0)) if wanted.name(0) in names else 0
    turned = names[first:] + names[:first] == wanted.names  # listed from another site, which solve allows
    for node in range(live.nodes) if live.names != wanted.names and not turned else ():
        if live.name(node) != wanted.name(node):
            raise InputError(
                f"the plan in service has {live.name(node)!r:.60} where this ring has "
                f"{wanted.name(node)!r:.60}; give both the same order with --ring or --sites"
            )
    if live.capacity != wanted.capacity:
        raise InputError(
            f"the plan in service has {live.capacity} slots on a wavelength, but this one has "
            f"{wanted.capacity}; give both the same --line"
        )
    if live.names != wanted.names and not turned:  # the same numbers, which only one side has as names
        live = live.replace(nodes=wanted.names or wanted.nodes)
    return InService(live, plan.segments, plan.adm_places, plan.channels)


def _assembled(table: SegmentTable, circuits: list[Circuit], wanted: InstanceData) -> InService:
    segments = [
        (number, *row.clockwise_ends, row.wavelength)
        for number, circuit in enumerate(circuits)
        for row in circuit.clockwise_rows
    ]
    arcs = np.array([circuit.arc for circuit in circuits], np.int32).reshape(-1, 2)
    routing = wanted.routing
    if routing == "shortest":  # which would turn round a live circuit that takes the longer way
        routes = np.array([circuit.route for circuit in circuits], np.int32).reshape(-1, 2)
        shortest = np.array_equal(shorter_way(wanted.nodes, routes, wanted.km), routes)
        arcs, routing = (routes, routing) if shortest else (arcs, "free")
    named = any(circuit.service for circuit in circuits)
    live = wanted.replace(
        arcs=arcs,
        routing=routing,
        ids=[circuit.id for circuit in circuits] if table.has_ids else None,
        sizes=[circuit.size for circuit in circuits],
        protection=[PROTECTIONS[circuit.protection] for circuit in circuits],
        services=[circuit.service for circuit in circuits] if named else None,
        sites=None,
        assumptions=None,
    )
    adms = np.array([(adm.wavelength, adm.node) for adm in table.adms], np.int32).reshape(-1, 2)
    return InService(live, np.array(segments, np.int32).reshape(-1, 4), adms, table.channels)
