"""A file that declares its nodes, links and demands apart, as SNDlib and node-link files do."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.errors import InputError
from ringfast.formats.cells.table import NumberText, Texts
from ringfast.formats.ledger import counted
from ringfast.formats.request import Request
from ringfast.formats.traffic.amounts import parse_amounts
from ringfast.formats.traffic.ring_order import cycle_of
from ringfast.formats.traffic.rows import Nodes, Traffic
from ringfast.formats.words.names import Directory, is_no_name, tidy
from ringfast.formats.words.numbers import parse_number
from ringfast.model.sites import not_on_ring


class Node(NamedTuple):
    place: str
    id: str
    name: str = ""


class Edge(NamedTuple):
    """A link or a demand."""

    place: str
    source: str
    target: str
    amount: str = ""
    id: str = ""


@dataclass
class Network:
    nodes: list[Node] = field(default_factory=list)
    links: list[Edge] = field(default_factory=list)
    demands: list[Edge] = field(default_factory=list)

    def traffic(self, request: Request, *, needs_rate: bool) -> Traffic:
        if not self.nodes:
            raise InputError("the file declares no nodes")
        ids = Directory([tidy(node.id) for node in self.nodes], self._node_place)
        names = [tidy(node.name) for node in self.nodes]
        named = all(names) and len(set(names)) == len(names)
        links = [_ends(link, ids) for link in self.links]
        if links and (request.ring or request.as_listed or not cycle_of(len(names), links)):
            request.ledger.leave_out(
                f"the network's {counted(len(links), 'link')}", [f"from {self.links[0].place}"]
            )
        nodes = Nodes(
            names if named else ids.names,
            self._node_place,
            "the file's list of nodes",
            False,
            ids.names,
            links,
        )
        pairs = np.array([_ends(demand, ids) for demand in self.demands], np.int32)
        return _traffic(nodes, pairs, self.demands, request, needs_rate=needs_rate)

    def _node_place(self, node: int) -> str:
        return self.nodes[node].place


def listed_traffic(demands: list[Edge], request: Request, unit: int) -> Traffic:
    """The traffic of demands whose nodes are not declared."""
    seen: dict[str, tuple[int, str]] = {}
    for demand in demands:
        if is_no_name(demand.source) or is_no_name(demand.target):
            raise InputError(f"{demand.place}: expected the names of two nodes")
    pairs = [[seen.setdefault(name, (len(seen), each.place))[0] for name in each[1:3]] for each in demands]
    nodes = Nodes(list(seen), [place for _, place in seen.values()].__getitem__)
    return _traffic(
        nodes, np.array(pairs, np.int32), demands, request, needs_rate=True, listed=True, unit=unit
    )


def doubt_undirected(request: Request) -> None:
    if request.routing is None and not request.duplex:
        request.ledger.doubt(
            "the graph is undirected, but each edge was read as one way, from the end that it lists first; "
            "pass --routing free for duplex circuits, or --routing clockwise"
        )


def product(unit: str, value: str, place: str) -> str:
    """The traffic of an SNDlib demand, which counts in its routing unit."""
    if unit == "1":
        return NumberText(value)
    try:
        one, other = parse_number(unit, "a routing unit"), parse_number(value)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    return NumberText(f"{one.digits * other.digits}e{-one.places - other.places}")


def _traffic(
    nodes: Nodes,
    pairs: Int32s,
    demands: list[Edge],
    request: Request,
    *,
    needs_rate: bool,
    listed: bool = False,
    unit: int | None = None,
) -> Traffic:
    def place(demand: int) -> str:
        return demands[demand].place

    cells = Texts([demand.amount for demand in demands], np.arange(len(demands), dtype=np.int32), place)
    labelled = any(demand.id for demand in demands)
    ids = np.array([demand.id or demand.place for demand in demands], object) if labelled else None
    return Traffic(
        nodes, pairs.reshape(-1, 2), parse_amounts(cells, request), place, ids, needs_rate, listed, unit=unit
    )


def _ends(edge: Edge, nodes: Directory) -> tuple[int, int]:
    source, target = nodes.find(edge.source), nodes.find(edge.target)
    if source is None or target is None:
        unknown = edge.source if source is None else edge.target
        raise InputError(f"{edge.place}: {not_on_ring(unknown, nodes.names)}")
    return source, target
