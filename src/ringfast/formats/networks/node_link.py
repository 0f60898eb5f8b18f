"""Node-link JSON with demands, as topohub and NetworkX write it."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

from ringfast.errors import InputError
from ringfast.formats.cells.json_text import member
from ringfast.formats.request import Request
from ringfast.formats.traffic.rows import Traffic
from ringfast.formats.words.headers import is_protection_header, is_quantity_header, is_service_header, role

from .network import Edge, Network, Node, doubt_undirected

# On a link these describe the fibre as often as the traffic, so they count only if --columns names them.
_OF_LINKS = ("weight", "capacity", "bandwidth", "width", "speed", "rate", "channels", "wavelengths", "slots")
_OF_CIRCUITS = (is_protection_header, is_quantity_header, is_service_header)


def is_node_link(document: dict[str, Any]) -> bool:
    """Whether it has nodes and more. Rows of nothing but numbers for nodes with names are a matrix."""
    nodes, rows = document.get("nodes"), document.get("demands")
    if isinstance(nodes, list) and isinstance(rows, list) and len(rows) == len(nodes) > 1:
        square = all(
            isinstance(row, list) and len(row) == len(nodes) and str not in map(type, row) for row in rows
        )
        if square and (len(nodes) > 4 or all(isinstance(node, str) and not node.isdigit() for node in nodes)):
            return False
    return "nodes" in document and bool(document.keys() & {"links", "edges", "graph", "demands"})


def read_node_link(document: dict[str, Any], request: Request) -> Traffic:
    if not document.keys() & {"links", "edges", "graph", "demands"}:
        raise InputError(
            'expected "arcs" (instance JSON), or "links" or "edges" with demands (node-link JSON)'
        )
    nodes = [
        _node(node, f'"nodes" item {index}') for index, node in enumerate(member(document, "nodes", list))
    ]
    section = "links" if "links" in document else "edges"
    links = member(document, section, list, [])
    graph = member(document, "graph", dict, {})
    demands = graph.get("demands", document.get("demands"))
    known = ("nodes", section, "graph", "demands", "directed", "multigraph")
    request.ledger.leave_out_named("keys", [f'"{key}"' for key in document if key not in known])
    request.ledger.state(
        f"node-link JSON, with its demands {'on its edges' if demands is None else 'listed apart'}"
    )
    if demands is None and document.get("directed") is False:
        doubt_undirected(request)
    if demands is None:
        return Network(nodes, [], _demands_on_links(links, section, request)).traffic(
            request, needs_rate=False
        )
    edges = [
        _edge(link, f'"{section}" item {index}', ("source", "target")) for index, link in enumerate(links)
    ]
    return Network(nodes, edges, list(_demands(demands, request))).traffic(request, needs_rate=False)


def _node(node: object, place: str) -> Node:
    if not isinstance(node, dict):
        return Node(place, _text(node, place))
    name = node.get("name")
    return Node(place, _text(node.get("id", name), f'{place}, "id"'), name if isinstance(name, str) else "")


def _demands(demands: object, request: Request) -> Iterator[Edge]:
    """Demands as {source: {target: amount}}, or as a list of objects or of [source, target, amount]."""
    if isinstance(demands, list):
        spare: dict[str, None] = {}
        for index, demand in enumerate(demands):
            place = f'"demands" item {index}'
            keys = _named(request) or _keys(demand, place, ())
            spare |= dict.fromkeys(_spare_keys(demand, keys))
            yield _edge(demand, place, keys)
        _account_for_keys(spare, request)
    elif isinstance(demands, dict) and all(isinstance(targets, dict) for targets in demands.values()):
        for source, targets in demands.items():
            for target, amount in targets.items():
                place = f"the demand from {source:.60} to {target:.60}"
                yield Edge(place, _text(source, place), _text(target, place), _text(amount, place))
    else:
        raise InputError('"demands" must be {source: {target: amount}} or a list')


def _demands_on_links(links: list[Any], section: str, request: Request) -> list[Edge]:
    """A graph with no table of demands is read as a graph of traffic, if its edges have amounts."""
    places = [f'"{section}" item {index}' for index in range(len(links))]
    keys = [
        _named(request) or _keys(link, place, _OF_LINKS) for link, place in zip(links, places, strict=True)
    ]
    if not request.columns and not any(found[2] for found in keys):
        raise InputError(
            'expected "arcs", or "demands" in the graph or on its edges; '
            "if the edges are the demands, name their keys with --columns source,target[,amount[,id]]"
        )
    if not request.columns and not all(found[2] for found in keys):
        place = places[[found[2] for found in keys].index("")]
        raise InputError(f"{place}: expected an amount of traffic, as other edges have")
    _account_for_keys(dict.fromkeys(chain.from_iterable(map(_spare_keys, links, keys))), request)
    return list(map(_edge, links, places, keys))


def _spare_keys(edge: object, keys: tuple[str, ...]) -> list[str]:
    return [key for key in edge if key not in keys] if isinstance(edge, dict) else []


def _account_for_keys(spare: dict[str, None], request: Request) -> None:
    """Only a list has its services, quantities and protection read."""
    telling = [key for key in spare if any(test(key) for test in _OF_CIRCUITS)]
    request.ledger.leave_out_named("keys of the demands", [f'"{key}"' for key in spare if key not in telling])
    hint = "to have them read, give the demands as a list of records, with --line"
    request.ledger.leave_out_named("keys of the demands", [f'"{key}"' for key in telling], hint=hint)


def _named(request: Request) -> tuple[str, ...]:
    return tuple(
        request.columns.get(name, "") for name in ("source", "target", "amount", "id") if request.columns
    )


def _keys(edge: object, place: str, ignored: tuple[str, ...]) -> tuple[str, ...]:
    """The keys of an object's source, target, amount and id, found as headers are."""
    if not isinstance(edge, dict):
        return "source", "target", "", ""
    roles = {key: role(key) for key in edge if key.lower() not in ignored}
    found = [
        [key for key in roles if roles[key] == wanted] for wanted in ("source", "target", "amount", "id")
    ]
    unknown = [key for key in roles if roles[key] is None and type(edge[key]) in (int, float) and not ignored]
    if len(found[2]) > 1 or (unknown and not found[2]):
        listed = " or ".join(map(repr, found[2] or unknown))
        raise InputError(
            f"{place}: cannot tell if {listed:.200} is the traffic; name the keys with --columns"
        )
    return tuple(
        keys[0] if keys else default
        for keys, default in zip(found, ("source", "target", "", ""), strict=True)
    )


def _edge(edge: object, place: str, keys: tuple[str, ...]) -> Edge:
    if isinstance(edge, list) and 2 <= len(edge) <= 4:
        return Edge(place, *(_text(value, place) for value in edge))
    if not isinstance(edge, dict):
        raise InputError(f'{place}: expected an object with "source" and "target", not {edge!r:.60}')
    return Edge(place, *(_text(edge.get(key), f'{place}, "{key}"') if key else "" for key in keys))


def _text(value: object, place: str) -> str:
    if type(value) not in (str, int, float) or value == "":
        raise InputError(f"{place}: expected a name or a number, not {value!r:.60}")
    return str(value).strip()
