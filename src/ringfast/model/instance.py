"""The question: a ring and its traffic."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, Self, TypedDict, Unpack, get_args

import numpy as np

from ringfast._support.arrays import Bytes, Int32s, is_whole, read_only, whole_rows
from ringfast._support.limits import check_circuits, check_lightpaths, check_nodes
from ringfast.errors import InputError

from .circuits import (
    PROTECTIONS,
    ProtectionName,
    checked_capacity,
    checked_protection,
    checked_services,
    checked_sizes,
)
from .renaming import moved_by_name
from .services import Line, known_line, service_sizes
from .sites import Site, checked_km, checked_sites, milestones, not_on_ring

Routing = Literal["clockwise", "shortest", "free"]
ROUTINGS: tuple[Routing, ...] = get_args(Routing)


@dataclass(frozen=True)
class Assumptions:
    """What a reader took as given in turning traffic into lightpaths, for the summary to state."""

    ring_order: str | None = None  # where the order of the nodes came from, as a phrase
    rate: str | None = None  # the traffic on one wavelength, as an exact decimal
    left_out: tuple[str, ...] = ()  # a phrase for each kind of row that gave no lightpath
    symmetric: bool = False  # the same traffic both ways between every pair
    read_as: tuple[str, ...] = ()  # phrases for what was read as source, target and amount, and the total
    fill: float | None = None  # the share of its lightpaths that the traffic fills, where that is known


class Changes(TypedDict, total=False):
    """The arguments of an instance, as ``replace`` takes them."""

    nodes: int | Iterable[str]
    arcs: Any
    routing: Routing
    ids: Iterable[str | int] | None
    assumptions: Assumptions | None
    sizes: Any
    capacity: int | None
    protection: ProtectionName | Iterable[str]
    line: str | None
    services: Iterable[str] | None
    sites: Mapping[Any, Site] | None
    km: Iterable[float] | None


@dataclass(frozen=True, init=False, eq=False, repr=False)
class InstanceData:
    """A ring and its traffic, validated and immutable. Users hold it as an ``Instance``."""

    nodes: int
    names: tuple[str, ...] | None
    arcs: Int32s
    routing: Routing
    ids: tuple[str | int, ...] | None
    assumptions: Assumptions
    _for_all: dict[str, Any]  # the arguments that were left out, or given as one value for all arcs
    _sizes_given: bool
    capacity: int = 1
    line: str | None = None
    services: tuple[str, ...] | None = None
    km: tuple[float, ...] | None = None
    _sizes: Int32s | None = None
    _protection: Bytes | None = None
    _sites: tuple[tuple[int, Site], ...] = ()

    def __init__(
        self,
        nodes: int | Iterable[str],
        arcs: Any,
        *,
        routing: Routing = "clockwise",
        ids: Iterable[str | int] | None = None,
        assumptions: Assumptions | None = None,
        sizes: Any = None,
        capacity: int | None = None,
        protection: ProtectionName | Iterable[str] = "none",
        line: str | None = None,
        services: Iterable[str] | None = None,
        sites: Mapping[Any, Site] | None = None,
        km: Iterable[float] | None = None,
    ) -> None:
        check_routing(routing)
        count, names = _ring(nodes)
        rows = _arcs(count, names, arcs)
        km = None if km is None else checked_km(km, count)
        if not isinstance(line, str | None):
            raise InputError(f"line is the line's name, not {line!r:.60}; give its slots as capacity")
        services = None if services is None else checked_services(services, len(rows))
        known = known_line(line)
        if known and capacity is None and (sizes is not None or services is not None):
            capacity = known.slots
        slots = 1 if capacity is None else checked_capacity(capacity)
        sizes_given = sizes is not None
        if known and services is not None and slots > 1 and not sizes_given:
            sizes = service_sizes(known, services)
        given = {"capacity": capacity, "sizes": sizes, "protection": protection}
        vars(self).update(
            nodes=count,
            names=names,
            arcs=read_only(shorter_way(count, rows, km) if routing == "shortest" else rows),
            routing=routing,
            ids=None if ids is None else _ids(ids, len(rows)),
            assumptions=assumptions or Assumptions(),
            line=line,
            services=services,
            km=km,
            _sites=() if sites is None else checked_sites(sites, count, names),
            _sizes_given=sizes_given,
            _for_all={name: value for name, value in given.items() if value is None or np.isscalar(value)},
            **_grooming(len(rows), sizes, slots, protection),
        )

    @property
    def groomed(self) -> bool:
        """Whether the arcs are circuits, with sizes and protection, and not plain lightpaths."""
        return self._sizes is not None

    @property
    def sizes(self) -> Int32s:
        """Each arc's slots."""
        return np.broadcast_to(np.int32(1), len(self.arcs)) if self._sizes is None else self._sizes

    @cached_property
    def protection(self) -> tuple[str, ...]:
        """Each arc's protection."""
        return tuple(map(PROTECTIONS.__getitem__, self.protection_codes.tolist()))

    @property
    def protection_codes(self) -> Bytes:
        """The same as an array: 0 for "none", 1 for "upsr" and 2 for "blsr"."""
        return np.broadcast_to(np.uint8(0), len(self.arcs)) if self._protection is None else self._protection

    @property
    def sites(self) -> dict[int, Site]:
        """The nodes that have a rule, by index."""
        return dict(self._sites)

    def replace(self, **changes: Unpack[Changes]) -> Self:
        """The same instance with some of its arguments changed.

        Circuits, site rules and km follow their nodes' names to a new order. One size or protection for all
        holds for new arcs too. A capacity and sizes that are those of the line and services follow them.

        >>> Instance(4, [(0, 3)]).replace(routing="shortest", capacity=48)
        <Instance: 4 nodes, 1 circuits on 48 slots, shortest>
        """
        if isinstance(services := changes.get("services"), Iterator):
            changes["services"] = tuple(services)  # they are read twice
        same = ("arcs", "routing", "ids", "assumptions", "line", "services", "sites", "km")
        arguments: dict[str, Any] = {name: getattr(self, name) for name in same}
        arguments |= self._slot_arguments(changes) | changes
        count, names = _ring(changes["nodes"]) if "nodes" in changes else (self.nodes, self.names)
        if names and self.names and (moved := moved_by_name(self, names, changes.keys())):
            arguments |= moved
            if "assumptions" not in changes:
                arguments["assumptions"] = replace(self.assumptions, ring_order=None)
        arguments["nodes"] = names or count
        return type(self)(**arguments)

    def _slot_arguments(self, changes: Changes) -> dict[str, Any]:
        """The capacity, sizes and protection for ``replace``, with None for what is to be worked out anew."""
        lightpaths = {} if self.groomed else {"sizes": 1, "protection": "none"}
        for_all = lightpaths | self._for_all
        slots = for_all | {
            name: getattr(self, name) for name in ("sizes", "protection") if name not in for_all
        }
        old, new = known_line(self.line), known_line(changes.get("line", self.line))
        if not (old and new and changes.keys() & {"line", "services"}):
            return slots
        if self.capacity == old.slots:
            slots["capacity"] = new.slots
        services = changes.get("services", self.services)
        if services is not None and self.groomed and self.sizes.tolist() == _known_sizes(old, self.services):
            # Sizes that the user gave stay where the new services have none.
            slots["sizes"] = (_known_sizes(new, services) or slots["sizes"]) if self._sizes_given else None
        return slots

    def name(self, node: int) -> str:
        """The node's name, or its number where the ring has no names."""
        return self.names[node] if self.names else str(node)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, InstanceData)
            and self._labels() == other._labels()
            and all(np.array_equal(*pair) for pair in zip(self._arrays(), other._arrays(), strict=True))
        )

    def __hash__(self) -> int:
        return hash((self.nodes, self.routing, len(self.arcs)))

    def __repr__(self) -> str:
        traffic = f"circuits on {self.capacity} slots" if self.groomed else "lightpaths"
        return f"<Instance: {self.nodes} nodes, {len(self.arcs)} {traffic}, {self.routing}>"

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        for array in self._arrays():
            read_only(array)

    def _labels(self) -> tuple[object, ...]:
        ring = self.nodes, self.names, self._sites, self.km, self.capacity, self.line
        return ring, self.routing, self.ids, self.services

    def _arrays(self) -> tuple[Any, ...]:
        return self.arcs, self.sizes, self.protection_codes


def check_routing(routing: object) -> None:
    if not isinstance(routing, str) or routing not in ROUTINGS:
        raise InputError(f"unknown routing {routing!r:.60}; choose from {', '.join(ROUTINGS)}")


def shorter_way(nodes: int, arcs: Int32s, km: tuple[float, ...] | None = None) -> Int32s:
    """The arcs, each turned round if that makes it shorter, by km or else links. A tie stays as it is."""
    if km is None:
        longer = (arcs[:, 1] - arcs[:, 0]) % nodes > nodes // 2
    else:
        at = milestones(km)
        longer = 2 * (at[arcs[:, 1]] - at[arcs[:, 0]] + at[-1] * (arcs[:, 1] < arcs[:, 0])) > at[-1]
    return np.ascontiguousarray(np.where(longer[:, None], arcs[:, ::-1], arcs))


def _known_sizes(line: Line, services: Any) -> list[int] | None:
    try:
        return service_sizes(line, checked_services(services, len(services)))
    except (InputError, TypeError):
        return None


def _grooming(circuits: int, sizes: Any, capacity: int, protection: Any) -> dict[str, Any]:
    """Nothing for plain lightpaths, which so cost no more memory than their arcs."""
    if capacity > 1:
        check_circuits(circuits)
    elif sizes is None and isinstance(protection, str) and protection == "none":
        return {}
    codes = checked_protection(protection, circuits)
    slots = checked_sizes(sizes, capacity, codes)
    if capacity == 1 and not codes.any():
        return {}
    check_circuits(circuits)
    return {"capacity": capacity, "_sizes": read_only(slots), "_protection": read_only(codes.copy())}


def _ring(nodes: Any) -> tuple[int, tuple[str, ...] | None]:
    if is_whole(nodes):
        count, names = int(nodes), None
    elif isinstance(nodes, Iterable) and not isinstance(nodes, str | bytes | set | frozenset):
        names = _names(nodes)
        count = len(names)
    else:
        raise InputError(f"nodes must be a whole number or the names in clockwise order, not {nodes!r:.60}")
    if count < 1:
        raise InputError(f"a ring needs at least one node, not {count}")
    check_nodes(count)
    return count, names


def _names(nodes: Iterable[object]) -> tuple[str, ...]:
    listed = tuple(nodes)
    for index, name in enumerate(listed):
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"node {index}: a name must be a non-empty string, not {name!r:.60}")
    names = tuple(map(str, listed))
    if len(set(names)) < len(names):
        twin = Counter(names).most_common(1)[0][0]
        first = names.index(twin)
        raise InputError(f"nodes {first} and {names.index(twin, first + 1)} have the same name, {twin!r}")
    return names


def _arcs(nodes: int, names: tuple[str, ...] | None, arcs: Any) -> Int32s:
    index = {name: node for node, name in enumerate(names or ())}

    def node_called(name: str) -> int:
        if name not in index:
            raise not_on_ring(name, index) if names else InputError(f"{name!r:.60} is not a node number")
        return index[name]

    if isinstance(arcs, np.ndarray | list | tuple) and getattr(arcs, "ndim", 1) > 0:
        check_lightpaths(len(arcs))
    table = whole_rows(arcs, 2, "arcs", node_called)
    check_lightpaths(len(table))
    if len(table) and (int(table.min()) < 0 or int(table.max()) >= nodes):
        row, column = np.argwhere((table < 0) | (table >= np.int64(nodes)))[0]
        raise InputError(f"arcs row {row}: node {table[row, column]} is not on the ring of 0 to {nodes - 1}")
    rows = np.array(table, dtype=np.int32, order="C")
    if (loops := rows[:, 0] == rows[:, 1]).any():
        row = loops.argmax()
        node = repr(names[rows[row, 0]]) if names else rows[row, 0]
        raise InputError(f"arcs row {row}: origin and termination are the same node, {node}")
    return rows


def _ids(ids: Any, lightpaths: int) -> tuple[str | int, ...]:
    if isinstance(ids, str | bytes | dict | set) or not isinstance(ids, Iterable):
        raise InputError(f"ids must list one label for each lightpath, not {ids!r:.60}")
    labels = tuple(ids)
    if len(labels) != lightpaths:
        raise InputError(f"there are {len(labels)} ids for {lightpaths} lightpaths")
    if set(map(type, labels)) <= {str, int}:
        return labels
    for row, label in enumerate(labels):
        if not (isinstance(label, str) or is_whole(label)):
            raise InputError(f"ids row {row}: an id must be a string or a whole number, not {label!r:.60}")
    return tuple(str(label) if isinstance(label, str) else int(label) for label in labels)
