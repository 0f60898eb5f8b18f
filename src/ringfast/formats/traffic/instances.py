"""The last stage: traffic or ready-made arcs on a ring, with the account of how they were read."""

from typing import Any, cast

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.errors import InputError
from ringfast.formats.request import Request
from ringfast.formats.words.numbers import plain
from ringfast.model.circuits import PROTECTIONS
from ringfast.model.instance import Assumptions, InstanceData, Routing
from ringfast.model.services import LINES, OTN, SERVICES, line_of_slots

from .circuits import on_a_line, on_lightpaths
from .growth import grow
from .lightpaths import pooled
from .ring_order import Ring, lay_out
from .rows import Arcs, Nodes, Traffic, unnamed_nodes
from .shares import shares_of
from .site_rules import Rules, site_rules


def from_traffic(traffic: Traffic, request: Request) -> InstanceData:
    if not traffic.picked:
        _refuse_where(request)
    ring = lay_out(traffic.nodes, request)
    pairs = ring.position.take(traffic.pairs)
    each = shares_of(traffic, pairs[:, 0] != pairs[:, 1], request)
    if request.rows == "circuits" or (request.rows is None and request.line and traffic.listed):
        arcs = (on_a_line if request.line else on_lightpaths)(traffic, pairs, each, request)
        arcs = arcs._replace(symmetric=not request.duplex and _mirrored(arcs.pairs))
    else:
        arcs = pooled(traffic, pairs, each, request)
    if request.line and request.line.name is None and request.line.family and traffic.amounts.slots:
        request.ledger.state(f"services sized as on an OC-{request.line.slots} line")
    rate = None if request.rate is None or traffic.amounts.blank.all() else plain(request.rate)
    line = (request.line.slots, request.line.name) if request.line else (1, None)
    return _instance(ring, arcs, site_rules(ring, request), request, request.routed, line, rate)


def from_lightpaths(
    listed: InstanceData, routing: str, request: Request, *, has_protection: bool = False
) -> InstanceData:
    """An arc list or instance JSON, whose rows are arcs already, on the ring and line that were asked for."""
    _refuse_where(request)
    nodes: Any = listed.names or listed.nodes
    source = "the file's list of nodes" if listed.names else "the node numbers, in numeric order"
    ring = Ring(nodes, np.arange(listed.nodes if listed.sites or listed.km else 0, dtype=np.int32), source)
    pairs = listed.arcs
    if request.ring:
        ring = lay_out(
            Nodes(nodes, "node {}".format, source) if listed.names else unnamed_nodes(nodes, source), request
        )
        pairs = ring.position[pairs]
    protection = listed.protection_codes if listed.groomed else None
    if request.protection is not None and has_protection:
        request.ledger.state("every arc states its protection, so --protection changes none")
    elif request.protection:
        protection = np.full(len(pairs), request.protection, np.uint8)
    arcs = grow(Arcs(pairs, listed.ids, protection, _sizes(listed, request), listed.services), request)
    arcs = arcs._replace(symmetric=routing == "clockwise" and _mirrored(arcs.pairs))
    line = (request.line.slots, request.line.name) if request.line else (listed.capacity, listed.line)
    rules = site_rules(ring, request, (listed.sites, listed.km))
    return _instance(ring, arcs, rules, request, routing, line, None)


def _refuse_where(request: Request) -> None:
    if request.where:
        raise InputError("--where picks the rows of a demand list, and this is none")


def _sizes(listed: InstanceData, request: Request) -> Int32s | None:
    """The sizes as stated, but by service where the line that was asked for has other slots."""
    line, before = request.line, LINES.get(listed.line or "") or line_of_slots(listed.capacity)
    if not listed.groomed or line is None:
        return listed.sizes if listed.groomed else None
    other_slots = bool(listed.line and line.name and line.family != before.family)
    sizes, services = listed.sizes.copy(), np.array(listed.services or [""] * len(listed.arcs), object)
    for text in dict.fromkeys(services.tolist()):
        service = line.service(text)
        usual = service in SERVICES and before.family == OTN == line.family and line.name != before.name
        if service and (other_slots or usual or line.has_own(service)):
            sizes[services == text] = line.size(service)
        elif other_slots:
            raise InputError(
                f"arcs row {int((services == text).argmax())}: "
                f"the size is in slots of {listed.line}, and there is "
                f"no known service by which to size it on {line.name}; give its slots with --services"
            )
    return sizes


def _instance(
    ring: Ring,
    arcs: Arcs,
    rules: Rules,
    request: Request,
    routing: str,
    line: tuple[int, str | None],
    rate: str | None,
) -> InstanceData:
    ledger = request.ledger
    if not len(arcs.pairs):
        ledger.doubt("there is no traffic: no demands were found, or all are empty or 0")
    return InstanceData(
        ring.nodes,
        arcs.pairs,
        routing=cast("Routing", routing),
        ids=arcs.ids,
        assumptions=Assumptions(
            ring.source, rate, tuple(ledger.left_out), arcs.symmetric, tuple(ledger.read_as), arcs.fill
        ),
        sizes=arcs.sizes,
        capacity=line[0],
        protection="none" if arcs.protection is None else np.array(PROTECTIONS, object)[arcs.protection],
        line=line[1],
        services=arcs.services,
        sites=rules[0],
        km=rules[1],
    )


def _mirrored(arcs: Int32s) -> bool:
    """Whether there are as many arcs each way between every pair."""
    origin, termination = arcs.T
    if not len(arcs) or origin.sum(dtype=np.int64) != termination.sum(dtype=np.int64):
        return False
    there, back = (np.sort(one.astype(np.int64) << 32 | other) for one, other in (arcs.T, arcs.T[::-1]))
    return np.array_equal(there, back)
