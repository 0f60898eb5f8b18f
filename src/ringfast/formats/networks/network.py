"""A file that declares its nodes, links and demands apart, as SNDlib and node-link files do."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ringfast.errors import InputError
from ringfast.formats.cells.amounts import parse_amounts
from ringfast.formats.cells.names import Directory, tidy
from ringfast.formats.traffic.rows import Nodes, Traffic
from ringfast.sites import not_on_ring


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

    def traffic(self, *, needs_rate: bool) -> Traffic:
        if not self.nodes:
            raise InputError("the file declares no nodes")
        ids = Directory([tidy(node.id) for node in self.nodes], self._node_place)
        names = [tidy(node.name) for node in self.nodes]
        named = all(names) and len(set(names)) == len(names)
        links = [_ends(link, ids) for link in self.links]
        nodes = Nodes(
            names if named else ids.names,
            self._node_place,
            "the file's list of nodes",
            False,
            ids.names,
            links,
        )
        pairs = np.array([_ends(demand, ids) for demand in self.demands], np.int32).reshape(-1, 2)
        index = np.arange(len(pairs), dtype=np.int32)
        amounts = parse_amounts([demand.amount for demand in self.demands], index, self._demand_place)
        labels = np.array([demand.id or demand.place for demand in self.demands], object)
        labelled = any(demand.id for demand in self.demands)
        return Traffic(nodes, pairs, amounts, self._demand_place, labels if labelled else None, needs_rate)

    def _node_place(self, node: int) -> str:
        return self.nodes[node].place

    def _demand_place(self, demand: int) -> str:
        return self.demands[demand].place


def _ends(edge: Edge, nodes: Directory) -> tuple[int, int]:
    source, target = nodes.find(edge.source), nodes.find(edge.target)
    if source is None or target is None:
        unknown = edge.source if source is None else edge.target
        raise InputError(f"{edge.place}: {not_on_ring(unknown, nodes.names)}")
    return source, target
