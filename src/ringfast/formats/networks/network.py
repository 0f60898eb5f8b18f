"""A file that declares its nodes, links and demands apart, as SNDlib and node-link files do."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.errors import InputError
from ringfast.formats.amounts import Texts, parse_amounts
from ringfast.formats.cells.table import NumberText
from ringfast.formats.request import Request
from ringfast.formats.ring_order import Demands, Nodes, cycle_of
from ringfast.formats.words.names import Directory, tidy
from ringfast.formats.words.numbers import parse_number
from ringfast.model.sites import not_on_ring
from ringfast.traffic.ledger import counted
from ringfast.traffic.rows import Traffic

SNDLIB = "an SNDlib network: each demand's source, target, and value times routing unit"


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

    def read(self, request: Request, *, needs_rate: bool = False) -> Demands:
        if not self.nodes:
            raise InputError("the file declares no nodes")
        ids = Directory([tidy(node.id) for node in self.nodes], lambda node: self.nodes[node].place)
        names, links = [tidy(node.name) for node in self.nodes], _ends(self.links, ids).tolist()
        if links and (request.ring or request.as_listed or not cycle_of(len(names), links)):
            request.ledger.leave_out(
                f"the network's {counted(len(links), 'link')}", f"from {self.links[0].place}"
            )
        named = all(names) and len(set(names)) == len(names)
        nodes = Nodes(
            names if named else ids.names, ids.place, "the file's list of nodes", False, ids.names, links
        )
        texts, rows = [demand.amount for demand in self.demands], np.arange(len(self.demands), dtype=np.int32)
        cells = Texts(texts, rows, lambda row: self.demands[row].place)
        if "" in texts and any(texts):
            raise InputError(
                cells.at(texts.index(""), "expected an amount of traffic, as other demands have")
            )
        labels = [demand.id or demand.place for demand in self.demands]
        labelled = np.array(labels, object) if any(demand.id for demand in self.demands) else None
        pairs = _ends(self.demands, ids)
        return Demands(
            nodes, Traffic(pairs, parse_amounts(cells, request), cells.place, labelled, needs_rate)
        )


def product(unit: str, value: str, place: str) -> str:
    """The traffic of an SNDlib demand, which counts in its routing unit."""
    try:
        one, other = parse_number(unit, "a routing unit"), parse_number(value)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    return NumberText(value if unit == "1" else f"{one.digits * other.digits}e{-one.places - other.places}")


def node_of(name: str, place: str, nodes: Directory) -> int:
    if (node := nodes.find(name)) is None:
        raise InputError(f"{place}: {not_on_ring(name, nodes.names)}")
    return node


def _ends(edges: list[Edge], nodes: Directory) -> Int32s:
    return np.array(
        [node_of(name, edge.place, nodes) for edge in edges for name in edge[1:3]], np.int32
    ).reshape(-1, 2)
