"""Node-link JSON with demands, as topohub and NetworkX write it, and GNPy's requests for paths."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from ringfast.errors import InputError
from ringfast.formats.amounts import unit_of_rate
from ringfast.formats.cells.json_text import member
from ringfast.formats.cells.table import NumberText
from ringfast.formats.request import Request
from ringfast.formats.ring_order import Demands
from ringfast.formats.side.ring import GivenRing
from ringfast.formats.tables.in_memory import read_rows
from ringfast.formats.tables.margins import doubt_duplex
from ringfast.formats.words import headers
from ringfast.formats.words.names import Directory
from ringfast.formats.words.pickers import picker
from ringfast.traffic.rows import UNITS

from .network import Edge, Network, Node, node_of

# On a link these describe the fibre as often as the traffic, so they count only if --columns names them.
_OF_LINKS = ("weight", "capacity", "bandwidth", "width", "speed", "rate", "channels", "wavelengths", "slots")
_PARTS = {"links", "edges", "graph", "demands"}
_GNPY_ENDS = ("source", "destination")
_TRANSCEIVER = "trx "  # GNPy's name for the transceiver at a site is this and the site's


def is_node_link(document: dict[str, Any]) -> bool:
    """Whether it has nodes and more. Rows of nothing but numbers for nodes with names are a matrix."""
    nodes, rows = document.get("nodes"), document.get("demands")
    if isinstance(nodes, list) and isinstance(rows, list) and len(rows) == len(nodes) > 1:
        square = all(
            isinstance(row, list) and len(row) == len(nodes) and str not in map(type, row) for row in rows
        )
        if square and (len(nodes) > 4 or all(isinstance(node, str) and not node.isdigit() for node in nodes)):
            return False
    return "nodes" in document and bool(document.keys() & _PARTS)


def read_node_link(document: dict[str, Any], request: Request) -> Demands:
    if not document.keys() & _PARTS:
        raise InputError(
            'expected "arcs" (instance JSON), or "links" or "edges" with demands (node-link JSON)'
        )
    nodes = [
        _node(node, f'"nodes" item {index}') for index, node in enumerate(member(document, "nodes", list))
    ]
    section = "links" if "links" in document else "edges"
    links = member(document, section, list, [])
    stated = member(document, "graph", dict, {}).get("demands", document.get("demands"))
    others = [f'"{key}"' for key in document if key not in {"nodes", "directed", "multigraph", *_PARTS}]
    request.ledger.leave_out_named("keys", others)
    request.ledger.state(
        f"node-link JSON, with its demands {'on its edges' if stated is None else 'listed apart'}"
    )
    if stated is None:
        if document.get("directed") is False:
            doubt_duplex("the graph is undirected", request)
        return _from_records(Network(nodes), links, section, request)
    network = Network(nodes, [_edge(link, f'"{section}" item {index}') for index, link in enumerate(links)])
    if isinstance(stated, list) and stated and all(isinstance(each, dict) for each in stated):
        return _from_records(network, stated, "demands", request)
    if isinstance(stated, list):
        network.demands = [_edge(each, f'"demands" item {index}') for index, each in enumerate(stated)]
    elif isinstance(stated, dict) and all(isinstance(targets, dict) for targets in stated.values()):
        rows = [[source, *demand] for source, targets in stated.items() for demand in targets.items()]
        network.demands = [_edge(row, f"the demand from {row[0]:.60} to {row[1]:.60}") for row in rows]
    else:
        raise InputError('"demands" must be {source: {target: amount}} or a list')
    return network.read(request)


def _from_records(network: Network, records: list[Any], section: str, request: Request) -> Demands:
    """Demands as objects are a list like any other, between the declared nodes."""

    def is_read(key: str) -> bool:
        telling = (picker, headers.is_protection_header, headers.is_service_header)
        traffic = headers.role(key) not in (None, "other") and key.lower() not in _OF_LINKS
        listed = section == "demands" and not headers.tells_of_length(key)
        return listed or traffic or key in request.columns.values() or any(test(key) for test in telling)

    keys = dict.fromkeys(key for each in records if isinstance(each, dict) for key in each)
    read = set(filter(is_read, keys))
    if section != "demands" and not (request.columns or "amount" in map(headers.role, read)):
        raise InputError(
            'expected "arcs", or "demands" in the graph or on its edges; '
            "if the edges are the demands, name their keys with --columns source,target[,amount[,id]]"
        )
    request.ledger.leave_out_named("keys of the demands", [f'"{key}"' for key in keys if key not in read])
    nodes = network.read(request).nodes
    rows = [
        {key: row[key] for key in row if key in read} if isinstance(row, dict) else row for row in records
    ]
    listed, traffic, _ = read_rows(rows, replace(request, ring=GivenRing([list(nodes.aliases)], "")), section)
    ids = Directory(nodes.aliases, nodes.place)
    position = np.array(
        [node_of(name, listed.place(at), ids) for at, name in enumerate(listed.names)], np.int32
    )
    circuits = bool(traffic.details or traffic.quantity is not None)
    return Demands(nodes, replace(traffic, pairs=position[traffic.pairs], listed=circuits), picked=True)


def _node(node: object, place: str) -> Node:
    stated = node if isinstance(node, dict) else {"id": node}
    name = stated.get("name")
    return Node(place, _text(stated.get("id", name), f'{place}, "id"'), name if isinstance(name, str) else "")


def _edge(edge: object, place: str) -> Edge:
    values = [edge.get("source"), edge.get("target")] if isinstance(edge, dict) else edge
    if not (isinstance(values, list) and 2 <= len(values) <= 4):
        raise InputError(f'{place}: expected an object with "source" and "target", not {edge!r:.60}')
    return Edge(place, *(_text(value, place) for value in values))


def _text(value: object, place: str) -> str:
    if type(value) not in (str, int, float) or value == "":
        raise InputError(f"{place}: expected a name or a number, not {value!r:.60}")
    return value.strip() if isinstance(value, str) else NumberText(value)


def read_requests(document: dict[str, Any], request: Request) -> Demands:
    """The bandwidths are in bit/s there, and in Gb/s in GNPy's workbooks, so the rate may be in either."""
    unit, rows = unit_of_rate(request.rate), []
    for index, stated in enumerate(member(document, "path-request", list)):
        try:
            if not isinstance(stated, dict):
                raise InputError(f"expected an object, not {stated!r:.60}")
            ends = {end: member(stated, end, str).removeprefix(_TRANSCEIVER) for end in _GNPY_ENDS}
            constraints = member(stated, "path-constraints", dict)
            bandwidth = member(constraints, "te-bandwidth", dict).get("path_bandwidth")
            if type(bandwidth) not in (int, float):
                raise InputError(f'expected a number as "path_bandwidth", not {bandwidth!r:.60}')
        except InputError as error:
            raise InputError(f'"path-request" item {index}: {error}') from None
        amount = {f"path_bandwidth in {UNITS[unit]}": Decimal(str(bandwidth)).scaleb(-unit)}
        rows.append(ends | amount | {key: stated.get(key) for key in ("request-id", "bidirectional")})
    request.ledger.leave_out("the requests' optical settings and constraints on their paths", "all of them")
    demands = read_rows(rows, request, "path-request")
    return demands._replace(traffic=replace(demands.traffic, needs_rate=True))
