"""Where each of a file's nodes sits on the ring, and the sites' rules and km in that order."""

from collections.abc import Callable, Mapping, Sequence
from shlex import quote
from typing import Any, NamedTuple

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.errors import InputError
from ringfast.model.sites import Site, not_on_ring
from ringfast.traffic.ledger import NAMES_LISTED
from ringfast.traffic.rows import Traffic

from .request import Request
from .side.ring import GivenRing
from .words.names import Directory, key, node_number, tidy
from .words.vocabulary import LABELS, NAMES, says

Rules = tuple[Mapping[Any, Site], Sequence[float] | None]


class Nodes(NamedTuple):
    """The nodes of a file, as it declares them or else as they first appear."""

    names: Sequence[str]
    place: Callable[[int], str]  # where a name stands
    declared: str | None = None  # by what, as a phrase. If by nothing, several names may spell one node.
    unnamed: bool = False  # the names are only the positions 0, 1, ...
    aliases: Sequence[str] = ()  # other names by which a ring may list them
    links: Sequence[Sequence[int]] = ()
    ring: GivenRing | None = None  # from another table of the file, for names that have no other order


class Demands(NamedTuple):
    """What every reader hands on: rows of traffic between nodes that are not yet on a ring."""

    nodes: Nodes
    traffic: Traffic
    picked: bool = False  # --where has been applied to them


class Ring(NamedTuple):
    nodes: int | list[str]  # as Instance takes them
    position: Int32s  # of each of the file's names
    source: str  # of the order, as a phrase


def unnamed_nodes(count: int, declared: str) -> Nodes:
    return Nodes(list(map(str, range(count))), "position {}".format, declared, unnamed=True)


def lay_out(nodes: Nodes, request: Request) -> Ring:
    """The given order, else a cycle of links, else the declared order, else that of the nodes' numbers."""
    if request.ring:
        return _given(nodes, request.ring, request)
    if not nodes.names:
        raise InputError("there are no demands, and so no nodes; give the ring with --ring")
    if nodes.declared:
        cycle = None if request.as_listed else cycle_of(len(nodes.names), nodes.links)
        order = cycle or range(len(nodes.names))
        names = len(order) if nodes.unnamed else [nodes.names[node] for node in order]
        source = "the file's links, which form a ring" if cycle else nodes.declared
        return Ring(names, np.argsort(order).astype(np.int32), source)
    shown = list(map(tidy, nodes.names))
    numbers = list(map(node_number, shown))
    if None not in numbers and not request.as_listed:
        _, first, position = np.unique(np.array(numbers), return_index=True, return_inverse=True)
        return Ring(
            [shown[node] for node in first], position.astype(np.int32), "the node numbers, in numeric order"
        )
    if nodes.ring:
        return _given(nodes, nodes.ring, request)
    if not request.as_listed:
        node = numbers.index(None)
        request.ledger.doubt(
            f"{nodes.place(node)}: {shown[node]!r:.60} is not a node number, and a list of named pairs "
            "has no ring order; give it with --ring A,B,C or --ring FILE, or take the names as they come "
            "with --ring as-listed"
        )
    seen: dict[str, tuple[int, str]] = {}
    listed = [seen.setdefault(key(name), (len(seen), name))[0] for name in shown]
    return Ring([name for _, name in seen.values()], np.array(listed, np.int32), "as listed in the file")


def _given(nodes: Nodes, ring: GivenRing, request: Request) -> Ring:
    faults = []
    for names in ring.readings:
        try:
            position = np.array(_positions(nodes, names), np.int32)
        except InputError as error:
            faults.append((len(set(map(key, names)) & set(map(key, nodes.names))), error))
            continue
        if names[0] in ring.may_be_headers and 0 not in position:
            _doubt_first_line(names, len(set(position)), ring.source, request)
        return Ring(len(names) if ring.counted and names[0] == "0" else names, position, ring.source)
    raise max(faults, key=lambda fault: fault[0])[1]


def _doubt_first_line(names: list[str], busy: int, source: str, request: Request) -> None:
    """Where many sites have no traffic, it says nothing that the first has none; but its words may."""
    if 3 * busy >= 2 * (len(names) - 1) or says(names[0], LABELS | NAMES | {"list", "office"}):
        flag = f", or pass --ring {quote(','.join(names))}" * (len(names) <= NAMES_LISTED)
        request.ledger.doubt(
            f"the first line of the ring {source}, {names[0]!r:.60}, has no traffic, and may be a header or "
            f'a site; if it is a header, write "Site" in its place; if a site, write "Site" above it{flag}'
        )


def _positions(nodes: Nodes, names: list[str]) -> Sequence[int | None]:
    ring = Directory(names, lambda node: f"name {node + 1} of the ring")
    if alike := [name for name in ring.look_alikes() if name not in nodes.names]:
        raise InputError(f"node {alike[0]!r:.200} is on the ring twice, in different spellings")
    found = list(map(ring.find, nodes.names))
    if None in found and nodes.aliases and None not in (aliased := list(map(ring.find, nodes.aliases))):
        found = aliased
    if None in found and nodes.unnamed:
        if len(names) != len(found):
            raise InputError(f"the file has {len(found):,} unnamed nodes, but the ring names {len(names):,}")
        return range(len(names))
    if None in found:
        name = nodes.names[node := found.index(None)]
        hint = "; if its letters are garbled, name the file's encoding with --encoding" * (not name.isascii())
        raise InputError(f"{nodes.place(node)}: {not_on_ring(name, names)}{hint}")
    if nodes.declared and len(set(found)) < len(found):
        raise InputError("two of the file's nodes fit the same name on the ring")
    return found


def cycle_of(count: int, links: Sequence[Sequence[int]]) -> list[int] | None:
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


def site_rules(ring: Ring, request: Request, own: Rules = ({}, None)) -> Rules:
    """The rules by node, and the km of each link. Those of --sites go before the file's ``own``."""
    count, given = ring.nodes if isinstance(ring.nodes, int) else len(ring.nodes), request.sites
    sites: dict[Any, Site] = {int(ring.position[node]): site for node, site in own[0].items()}
    km = own[1] and _along(own[1], ring.position, count)
    if own[1] and not km and not (given and given.km):
        request.ledger.leave_out("the lengths of the links, which this order does not have", '"km"')
    if given is None:
        return sites, km
    if given.ring is None:
        nodes = {name: node for node, name in enumerate(() if isinstance(ring.nodes, int) else ring.nodes)}
        return sites | {nodes.get(name, name): site for name, site in given.rules.items()}, km
    position = np.arange(count, dtype=np.int32)
    if given.ring is not request.ring:
        names = list(map(str, range(count))) if isinstance(ring.nodes, int) else ring.nodes
        position = np.array(_positions(Nodes(given.ring.readings[0], lambda _: "--sites"), names), np.int32)
    if given.km and not (km := _along(given.km, position, count)):
        raise InputError(
            "--ring and --sites list the sites in different orders, so the km do not fit; drop --ring"
        )
    return sites | dict(zip(position.tolist(), given.rules.values(), strict=False)), km


def _along(km: Sequence[float], position: Int32s, nodes: int) -> list[float] | None:
    """The lengths in the new order, if that is the same ring from another start or the other way round."""
    following = np.roll(position, -1)
    for start, end in ((position, following), (following, position)):
        if len(km) == nodes and ((start + 1) % nodes == end).all():
            return [km[link] for link in np.argsort(start).tolist()]
    return None
