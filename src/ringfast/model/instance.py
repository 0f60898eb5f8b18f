"""The question: a ring and its traffic."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, Self, TypedDict, Unpack, get_args

import numpy as np

from ringfast._support.arrays import Bytes, Int32s, read_only
from ringfast._support.limits import check_circuits
from ringfast.errors import InputError

from .arcs import checked_arcs, checked_ids, checked_ring
from .circuits import (
    PROTECTIONS,
    ProtectionName,
    checked_capacity,
    checked_protection,
    checked_services,
    checked_sizes,
)
from .limits import NO_LIMITS, Direction, checked_limits
from .renaming import moved_by_name
from .services import SONET, Line, given_line, line_of_slots, service_sizes
from .sites import Site, checked_km, checked_sites, milestones
from .time_slots import checked_blocks, usual_blocks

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
    line: str | Sequence[str] | None
    services: Iterable[str] | None
    sites: Mapping[Any, Site] | None
    km: Iterable[float] | None
    time_slots: bool | None
    blocks: Any
    max_km: Any
    directions: Direction | Iterable[str | None] | None
    splittable: bool | Iterable[bool]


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
    _limits: dict[str, Any]  # those that were given: one value for all arcs, or a tuple
    capacity: int = 1
    line: str | None = None
    lines: tuple[str, ...] = ()  # where there is a choice, from the slowest up. The last is `line`.
    services: tuple[str, ...] | None = None
    km: tuple[float, ...] | None = None
    time_slots: bool = False
    _blocks: Int32s | None = None  # where they are not the usual ones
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
        line: str | Sequence[str] | None = None,
        services: Iterable[str] | None = None,
        sites: Mapping[Any, Site] | None = None,
        km: Iterable[float] | None = None,
        time_slots: bool | None = None,
        blocks: Any = None,
        max_km: Any = None,
        directions: Direction | Iterable[str | None] | None = None,
        splittable: bool | Iterable[bool] = True,
    ) -> None:
        check_routing(routing)
        count, names = checked_ring(nodes)
        rows = checked_arcs(count, names, arcs)
        km = None if km is None else checked_km(km, count)
        if not isinstance(line, str | list | tuple | None):
            raise InputError(f"line is the line's name, not {line!r:.60}; give its slots as capacity")
        services = None if services is None else checked_services(services, len(rows))
        known = given_line(line)
        if known and (known.slower or not isinstance(line, str)):
            line = known.name
        if known and capacity is None and (sizes is not None or services is not None):
            capacity = known.slots
        slots = 1 if capacity is None else checked_capacity(capacity)
        if known and known.slower and slots != known.slots:
            raise InputError(
                "a choice of lines is for circuits, with sizes or services, and takes its capacity from "
                "the lines; for whole lightpaths, name one line"
            )
        sizes_given = sizes is not None
        if known and services is not None and slots > 1 and not sizes_given:
            sizes = service_sizes(known, services)
        if not isinstance(time_slots, bool | np.bool_ | None):
            raise InputError(f"time_slots must be True, False or None, not {time_slots!r:.60}")
        limits = checked_limits(
            dict(zip(NO_LIMITS, (max_km, directions, splittable), strict=True)), len(rows)
        )
        if "max_km" in limits and km is None:
            raise InputError("max_km needs the length of each span; give km, or --sites with a column of km")
        if routing == "shortest":  # an arc with a direction of its own stays as it was given
            directed = np.array(limits.get("directions"), object).astype(bool).reshape(-1, 1)
            rows = np.where(directed, rows, shorter_way(count, rows, km))
        given = {"capacity": capacity, "sizes": sizes, "protection": protection}
        given |= {"time_slots": time_slots, "blocks": blocks}
        vars(self).update(
            nodes=count,
            names=names,
            arcs=read_only(rows),
            routing=routing,
            ids=None if ids is None else checked_ids(ids, len(rows)),
            assumptions=assumptions or Assumptions(),
            line=line,
            lines=known.choice if known else (),
            services=services,
            km=km,
            _sites=() if sites is None else checked_sites(sites, count, names),
            _sizes_given=sizes_given,
            _for_all={name: value for name, value in given.items() if value is None or np.isscalar(value)},
            _limits=limits,
            **_grooming(len(rows), sizes, slots, protection),
        )
        if slots > 1 and (time_slots or (time_slots is None and known and known.family == SONET)):
            vars(self).update(time_slots=True, _blocks=_own_blocks(blocks, self.sizes, services))
            for arc in np.flatnonzero(self.blocks > slots // known.fibre_pairs)[:1].tolist() if known else ():
                raise InputError(
                    f"{self.called(arc)} is one block, and too large for one pair of the fibres of {line}"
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

    @cached_property
    def blocks(self) -> Int32s:
        """Each arc's block size. Without time slots it is 1, as slots may scatter."""
        if not self.time_slots:
            return np.broadcast_to(np.int32(1), len(self.arcs))
        return read_only(usual_blocks(self.sizes, self.services)) if self._blocks is None else self._blocks

    @cached_property
    def max_km(self) -> tuple[float | None, ...] | None:
        """Each arc's longest working route, if any has one."""
        return self._limit("max_km") if "max_km" in self._limits else None

    @cached_property
    def directions(self) -> tuple[Direction | None, ...] | None:
        """The way that each arc must go from its origin, if any must."""
        return self._limit("directions") if "directions" in self._limits else None

    @cached_property
    def splittable(self) -> tuple[bool, ...]:
        """Whether each arc may be handed over."""
        return self._limit("splittable")

    def _limit(self, name: str) -> tuple[Any, ...]:
        given = self._limits.get(name, NO_LIMITS[name])
        return given if isinstance(given, tuple) else (given,) * len(self.arcs)

    @property
    def limited(self) -> bool:
        """Whether any arc has a limit of its own."""
        return bool(self._limits)

    @property
    def protected_alike(self) -> bool:
        """Whether one protection was given for all arcs, or none at all."""
        return "protection" in self._for_all

    def later_arguments(self) -> dict[str, Any]:
        """The arguments on time slots and limits, as they were given and without those at their default."""
        time_slots, blocks = self._for_all.get("time_slots"), self._for_all.get("blocks")
        listed = None if self._blocks is None else tuple(self._blocks.tolist())
        given = {
            "time_slots": None if time_slots is None else bool(time_slots),
            "blocks": listed if blocks is None else int(blocks),
        }
        return {name: value for name, value in given.items() if value is not None} | self._limits

    def replace(self, **changes: Unpack[Changes]) -> Self:
        """The same instance with some of its arguments changed.

        Circuits, site rules and km follow their nodes' names to a new order. One size or protection for all
        holds for new arcs too. A capacity and sizes that are those of the line and services follow them.

        >>> Instance(4, [(0, 3)]).replace(routing="shortest", capacity=48)
        <Instance: 4 nodes, 1 circuits on 48 slots, shortest>
        """
        if isinstance(services := changes.get("services"), Iterator):
            changes["services"] = tuple(services)  # they are read twice
        same = ("arcs", "routing", "ids", "assumptions", "services", "sites", "km")
        arguments: dict[str, Any] = {name: getattr(self, name) for name in same}
        arguments["line"] = self.lines or self.line
        arguments |= self.later_arguments() | self._slot_arguments(changes) | changes
        count, names = checked_ring(changes["nodes"]) if "nodes" in changes else (self.nodes, self.names)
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
        for_all = {name: for_all[name] for name in ("capacity", "sizes", "protection") if name in for_all}
        slots = for_all | {
            name: getattr(self, name) for name in ("sizes", "protection") if name not in for_all
        }
        old = given_line(self.lines or self.line)
        if self.line is None and self.services and (unnamed := line_of_slots(self.capacity)).family:
            old = unnamed
        new = given_line(changes["line"]) if "line" in changes else old
        if not (old and new and changes.keys() & {"line", "services"}):
            return slots
        if self.capacity == old.slots:
            slots["capacity"] = new.slots
        services = changes.get("services", self.services)
        if services is None or self.services is None or not self.groomed:
            return slots
        usual, later = _known_sizes(old, self.services), _known_sizes(new, services)
        if self.sizes.tolist() == usual:
            # Sizes that the user gave stay where the new services have none.
            slots["sizes"] = (slots["sizes"] if None in later else later) if self._sizes_given else None
        elif len(later) == len(usual) and self.capacity == old.slots and "sizes" not in self._for_all:
            sizes = zip(self.sizes.tolist(), usual, later, strict=True)
            slots["sizes"] = [(then or size) if size == before else size for size, before, then in sizes]
        return slots

    def name(self, node: int) -> str:
        """The node's name, or its number where the ring has no names."""
        return self.names[node] if self.names else str(node)

    def called(self, arc: int) -> str:
        """An arc as a message names it: by its id or else its number, and by its ends."""
        label = self.ids[arc] if self.ids else arc
        label = label if str(label).isprintable() else repr(label)
        return f"circuit {label} ({' to '.join(map(self.name, self.arcs[arc].tolist()))})"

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
        ring = self.nodes, self.names, self._sites, self.km, self.capacity, self.line, self.lines
        limits = self.limited and (self.max_km, self.directions, self.splittable)
        return ring, self.routing, self.ids, self.services, self.time_slots, limits

    def _arrays(self) -> tuple[Any, ...]:
        return self.arcs, self.sizes, self.protection_codes, self.blocks


def with_routes(instance: InstanceData, arcs: Int32s, **changes: Any) -> InstanceData:
    """The instance with these arcs, none of them turned round: one that is not the shortest is directed."""
    moved = instance.replace(arcs=arcs, max_km=None, **changes)
    if not (turned := (moved.arcs != arcs).any(axis=1)).any():
        return moved
    return moved.replace(
        arcs=arcs, directions=np.where(turned, "clockwise", np.array(moved.directions, object))
    )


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


def _known_sizes(line: Line, services: Any) -> list[int | None]:
    """The slots of each service on the line, or None where it has none."""
    listed, sizes = checked_services(services, len(services)) if isinstance(services, Sized) else [""], {}
    for service in set(listed):
        with suppress(InputError):
            sizes[service] = service_sizes(line, [service])[0]
    return list(map(sizes.get, listed))


def _own_blocks(blocks: Any, sizes: Int32s, services: tuple[str, ...] | None) -> Int32s | None:
    if blocks is None:
        return None
    chosen = checked_blocks(blocks, sizes, usual := usual_blocks(sizes, services))
    return None if np.array_equal(chosen, usual) else read_only(chosen)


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
