"""The last stage: demands or ready-made arcs on a ring, with the account of how they were read."""

from dataclasses import replace
from typing import Any

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.errors import InputError
from ringfast.model.bundles import bundled
from ringfast.model.circuits import PROTECTIONS
from ringfast.model.instance import Assumptions, InstanceData
from ringfast.model.services import (
    OTN,
    PER_STS1,
    SERVICES,
    Line,
    counted_service,
    known_line,
    line_of_slots,
    squeezed,
)
from ringfast.traffic.arcs import arcs_for, grown, is_mirrored
from ringfast.traffic.rows import UNSTATED, Arcs

from .request import Request
from .ring_order import Demands, Nodes, Ring, lay_out, site_rules, unnamed_nodes
from .words.numbers import plain

_NO_LIST = "--where picks the rows of a demand list, and this is none"


def from_demands(demands: Demands, request: Request) -> InstanceData:
    if request.where and not demands.picked:
        raise InputError(_NO_LIST)
    ring, traffic, line = lay_out(demands.nodes, request), demands.traffic, request.line
    arcs = arcs_for(replace(traffic, pairs=ring.position.take(traffic.pairs)), request)
    stated: dict[str, Any] = {}
    if line and line.name is None and line.family and traffic.amounts.slots:
        request.ledger.state(f"services sized as on an OC-{line.slots} line")
        stated["time_slots"] = not request.capacity_only or None
    if line and line.name == "OTU2" and "10GbE" in traffic.amounts.services.values():
        request.ledger.state("10GbE is mapped into ODU2, as an ODU2e does not fit an OTU2")
    if traffic.protection is None or (traffic.protection == UNSTATED).all():
        stated["protection"] = PROTECTIONS[request.protection or 0]
    if line and line.family and arcs.sizes is not None and "services" in arcs.details:
        stated["services"] = services = arcs.details["services"].copy()
        for service in (service for service in PER_STS1 if not line.has_own(service)):
            services[(services == service) & (arcs.sizes == 1)] = f"1 x {service}"
        stated["services"] = services if services.any() else None
    rate = plain(request.rate) if request.rate and not traffic.amounts.blank.all() else None
    return bundled(_instance(ring, arcs, request, rate, stated))


def from_arcs(listed: InstanceData, request: Request, *, has_protection: bool = False) -> InstanceData:
    """An arc list or instance JSON, whose rows are arcs already, on the ring and line that were asked for."""
    if request.where:
        raise InputError(_NO_LIST)
    nodes: Any = listed.names or listed.nodes
    source = "the file's list of nodes" if listed.names else "the node numbers, in numeric order"
    ring = Ring(nodes, np.arange(listed.nodes if listed.sites or listed.km else 0, dtype=np.int32), source)
    if request.ring:
        named = Nodes(nodes, "node {}".format, source) if listed.names else unnamed_nodes(nodes, source)
        ring = lay_out(named, request)
    protection = listed.protection_codes if listed.groomed else None
    if request.protection is not None and has_protection:
        request.ledger.state("every arc states its protection, so --protection changes none")
    elif request.protection:
        protection = np.full(len(listed.arcs), request.protection, np.uint8)
    pairs = ring.position[listed.arcs] if request.ring else listed.arcs
    ids = None if listed.ids is None else np.array(listed.ids, object)
    stated = listed.later_arguments() | ({"services": listed.services} if listed.services else {})
    sizes, line = _sizes(listed, request), request.line
    if line and (line.own or not np.array_equal(listed.sizes, 1 if sizes is None else sizes)):
        stated.pop("blocks", None)
    if line and line.name is None and line.family and listed.services:
        stated.setdefault("time_slots", True)
    if not has_protection:
        stated["protection"] = PROTECTIONS[request.protection or 0]
    details = {
        name: np.array(stated.pop(name), object) for name in list(stated) if type(stated[name]) is tuple
    }
    arcs = grown(Arcs(pairs, ids, protection, sizes, details), request)
    return _instance(
        ring,
        arcs._replace(symmetric=not request.duplex and is_mirrored(arcs.pairs)),
        request,
        None,
        stated,
        listed,
    )


def _sizes(listed: InstanceData, request: Request) -> Int32s | None:
    """The sizes as stated, but by service where the line that was asked for has other slots."""
    line, before = request.line, known_line(listed.line) or line_of_slots(listed.capacity)
    if not listed.groomed or line is None:
        return listed.sizes if listed.groomed else None
    other_slots = bool(listed.line and line.name and line.family != before.family)
    sizes, services = listed.sizes.copy(), np.array(listed.services or [""] * len(listed.arcs), object)
    for text in dict.fromkeys(services.tolist()):
        service = line.service(counted_service(text)[0])
        usual = (
            service in SERVICES
            and before.family == OTN == line.family
            and (line.name != before.name or line.choice != listed.lines)
        )
        if service and (other_slots or usual or line.has_own(service)):
            sizes[services == text] = line.size(service)
        elif other_slots:
            raise InputError(
                f"arcs row {int((services == text).argmax())}: the size is in slots of {listed.line}, and "
                f"there is no known service to size it by on {line.name}; give its slots with --services"
            )
    return sizes


def _instance(
    ring: Ring,
    arcs: Arcs,
    request: Request,
    rate: str | None,
    given: dict[str, Any],
    listed: InstanceData | None = None,
) -> InstanceData:
    """What is ``given``, by the keyword of Instance, goes before what the arcs have."""
    sites, km = site_rules(ring, request, (listed.sites, listed.km) if listed else ({}, None))
    stated: dict[str, Any] = {name: column.tolist() for name, column in arcs.details.items()}
    if not any(stated.get("services", ())):
        stated.pop("services", None)
    if km is None and not np.isinf(np.array(stated.get("max_km", ()), float)).all():
        raise InputError(
            "a limit in km or on latency needs the length of each span; give --sites a column of km, "
            "or pass the limit's column over with --ignore"
        )
    if request.line:
        stated |= {"capacity": request.line.slots, "line": request.line.choice or request.line.name}
    elif listed:
        stated |= {"capacity": listed.capacity, "line": listed.lines or listed.line}
    if arcs.protection is not None and "protection" not in given:
        stated["protection"] = np.array(PROTECTIONS, object)[arcs.protection]
    stated |= {"routing": request.routed, "ids": None if arcs.ids is None else arcs.ids.tolist()}
    stated |= given | ({} if request.time_slots is None else {"time_slots": request.time_slots})
    if request.line and request.line.own and "services" in arcs.details:
        stated["blocks"] = _own_blocks(request.line, arcs)
    left_out, read_as = tuple(request.ledger.left_out), tuple(request.ledger.read_as)
    assumptions = Assumptions(ring.source, rate, left_out, arcs.symmetric, read_as, arcs.fill)
    return InstanceData(
        ring.nodes, arcs.pairs, assumptions=assumptions, sizes=arcs.sizes, sites=sites, km=km, **stated
    )


def _own_blocks(line: Line, arcs: Arcs) -> list[int | None]:
    """Those that --services gives, for the circuits that it sizes."""
    services = arcs.details["services"].tolist()
    own = {text: line.own.get(squeezed(line.service(text) or "")) for text in set(services)}
    sizes = np.broadcast_to(1 if arcs.sizes is None else arcs.sizes, len(services)).tolist()
    return [
        each.block if each and each.slots == size else None
        for each, size in zip(map(own.get, services), sizes, strict=True)
    ]
