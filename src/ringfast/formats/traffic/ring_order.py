"""Where each of a file's nodes sits on the ring."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.errors import InputError
from ringfast.formats.request import Request
from ringfast.formats.side.ring import GivenRing
from ringfast.formats.words.names import Directory, key, node_number, tidy
from ringfast.model.sites import not_on_ring

from .rows import Nodes


class Ring(NamedTuple):
    nodes: int | list[str]  # as Instance takes them
    position: Int32s  # of each of the file's names
    source: str  # of the order, as a phrase


def lay_out(nodes: Nodes, request: Request) -> Ring:
    """The given order, else a cycle of links, else the declared order, else that of the nodes' numbers."""
    if request.ring:
        return _given(nodes, request.ring)
    if not nodes.names:
        raise InputError("there are no demands, and so no nodes; give the ring with --ring")
    if nodes.ring and None in (node_number(tidy(name)) for name in nodes.names):
        return _given(nodes, nodes.ring)
    if nodes.declared is None:
        return _as_listed(nodes) if request.as_listed else _by_number(nodes)
    cycle = None if request.as_listed else cycle_of(len(nodes.names), nodes.links)
    if cycle:
        position = np.argsort(cycle).astype(np.int32)
        return Ring([nodes.names[node] for node in cycle], position, "the file's links, which form a ring")
    position = np.arange(len(nodes.names), dtype=np.int32)
    return Ring(len(position) if nodes.unnamed else list(nodes.names), position, nodes.declared)


def _given(nodes: Nodes, ring: GivenRing) -> Ring:
    faults = []
    for names in ring.readings:
        try:
            position = np.array(_positions(nodes, names), np.int32)
            return Ring(len(names) if ring.counted and names[0] == "0" else names, position, ring.source)
        except InputError as error:
            faults.append((len(set(map(key, names)) & set(map(key, nodes.names))), error))
    raise max(faults, key=lambda fault: fault[0])[1]


def _positions(nodes: Nodes, names: list[str]) -> list[int | None]:
    ring = Directory(names, lambda node: f"name {node + 1} of the ring")
    if alike := [name for name in ring.look_alikes() if name not in nodes.names]:
        raise InputError(f"node {alike[0]!r:.200} is on the ring twice, in different spellings")
    found = list(map(ring.find, nodes.names))
    if None in found and nodes.aliases and None not in (aliased := list(map(ring.find, nodes.aliases))):
        found = aliased
    if None in found and nodes.unnamed:
        if len(names) != len(found):
            raise InputError(f"the file has {len(found):,} unnamed nodes, but the ring names {len(names):,}")
        return list(range(len(names)))
    if None in found:
        node = found.index(None)
        raise InputError(f"{nodes.place(node)}: {not_on_ring(nodes.names[node], names)}")
    if nodes.declared and len(set(found)) < len(found):
        raise InputError("two of the file's nodes fit the same name on the ring")
    return found


def _as_listed(nodes: Nodes) -> Ring:
    seen: dict[str, tuple[int, str]] = {}
    position = [seen.setdefault(key(name), (len(seen), tidy(name)))[0] for name in nodes.names]
    return Ring([name for _, name in seen.values()], np.array(position, np.int32), "as listed in the file")


def _by_number(nodes: Nodes) -> Ring:
    names = list(map(tidy, nodes.names))
    numbers = list(map(node_number, names))
    if None in numbers:
        node = numbers.index(None)
        raise InputError(
            f"{nodes.place(node)}: {names[node]!r:.60} is not a node number, and a list of named pairs "
            "has no ring order; give it with --ring A,B,C or --ring FILE, or take the names as they come "
            "with --ring as-listed"
        )
    _, first, position = np.unique(np.array(numbers), return_index=True, return_inverse=True)
    return Ring(
        [names[node] for node in first], position.astype(np.int32), "the node numbers, in numeric order"
    )


def cycle_of(count: int, links: Sequence[tuple[int, int]]) -> list[int] | None:
    """The nodes from the first towards its earlier neighbour, if the links are one cycle through all."""
    neighbours: list[set[int]] = [set() for _ in range(count if links else 0)]
    for one, other in links:
        if one != other:
            neighbours[one].add(other)
            neighbours[other].add(one)
    if {len(adjacent) for adjacent in neighbours} != {2}:
        return None
    cycle = [0, min(neighbours[0])]
    while (following := sum(neighbours[cycle[-1]]) - cycle[-2]) != 0:
        cycle.append(following)
    return cycle if len(cycle) == count else None
