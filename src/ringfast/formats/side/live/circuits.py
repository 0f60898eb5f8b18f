"""The circuits of a segment table: its rows chained into routes, with what the table leaves unsaid."""

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from ringfast.errors import InputError
from ringfast.formats.words.names import node_number
from ringfast.model.circuits import Protection, size_fault
from ringfast.model.instance import InstanceData
from ringfast.model.labels import bundle_id, label_key
from ringfast.model.services import (
    ALSO_IN_SERVICE,
    PER_STS1,
    SERVICES,
    known_line,
    line_of_slots,
    service_named,
)
from ringfast.model.slot_names import slots_in, unit_of

from .rows import SegmentRow


@dataclass
class Circuit:
    rows: list[SegmentRow]  # from its source to its target
    id: str | int = ""
    service: str = ""
    size: int = 1
    protection: int = Protection.NONE
    block: int = 1
    slots: list[list[int]] = field(default_factory=list)  # of each of its clockwise rows

    @property
    def arc(self) -> tuple[int, int]:
        return self.rows[0].origin, self.rows[-1].termination

    @property
    def route(self) -> tuple[int, int]:
        """Its ends in clockwise order."""
        return self.arc[::-1] if self.rows[0].turned else self.arc

    @property
    def clockwise_rows(self) -> list[SegmentRow]:
        return self.rows[::-1] if self.rows[0].turned else self.rows


def live_circuits(rows: list[SegmentRow], wanted: InstanceData) -> list[Circuit]:
    """The circuits in the order of their numbers, on which their pairing with like circuits rests."""
    groups = defaultdict(list)
    for index, row in enumerate(rows):
        alone = row.ends is None and not (row.number or row.id)
        groups[index if alone else (row.number, row.id, row.ends)].append(row)
    circuits = [Circuit(route) for group in groups.values() for route in _routes(group, wanted)]
    circuits.sort(key=lambda circuit: (not circuit.rows[0].number, node_number(circuit.rows[0].number) or 0))
    matches = _Wanted(wanted).matches(circuits)
    for circuit, match in zip(circuits, matches, strict=True):
        _complete(circuit, match, wanted)
    return _bundled(circuits)


def _routes(rows: list[SegmentRow], ring: InstanceData) -> Iterator[list[SegmentRow]]:
    """Chain rows of the same ends and id. They are several circuits where a row had a quantity."""
    source, target = rows[0].ends or _outer_ends(rows)
    if len(rows) == 1 and (rows[0].origin, rows[0].termination) == (source, target):
        yield rows
        return
    leaving: defaultdict[tuple[int, bool], deque[SegmentRow]] = defaultdict(deque)
    for row in rows:
        if row.origin != source:
            leaving[row.origin, row.turned].append(row)
    for first in (row for row in rows if row.origin == source):
        route = [first]
        while (last := route[-1]).termination != target:
            if not (following := leaving[last.termination, last.turned]):
                raise InputError(
                    f"{last.place}: the route from {ring.name(source)!r:.60} to {ring.name(target)!r:.60} "
                    f"breaks off at {ring.name(last.termination)!r:.60}; expected a row that goes on in the "
                    "same direction"
                )
            route.append(following.popleft())
        if (
            sum((end - start) % ring.nodes for start, end in (row.clockwise_ends for row in route))
            > ring.nodes
        ):
            raise InputError(f"{first.place}: the route passes its target, and goes round the ring again")
        yield route
    for stray in (row for waiting in leaving.values() for row in waiting):
        raise InputError(
            f"{stray.place}: the route from {ring.name(source)!r:.60} to {ring.name(target)!r:.60} is "
            f"broken; expected a row that reaches {ring.name(stray.origin)!r:.60} in the same direction"
        )


def _outer_ends(rows: list[SegmentRow]) -> tuple[int, int]:
    origins, terminations = [row.origin for row in rows], [row.termination for row in rows]
    source = next(iter(set(origins) - set(terminations)), origins[0])
    return source, next(iter(set(terminations) - set(origins)), terminations[-1])


class _Wanted:
    """Finds the wanted circuit that a live one stands for: by id and ends, or else by ends, each once."""

    def __init__(self, wanted: InstanceData) -> None:
        self._duplex = wanted.routing != "clockwise"
        self._has_ids, self._services = wanted.ids is not None, wanted.services
        self._kinds = list(zip(wanted.sizes.tolist(), wanted.protection_codes.tolist(), strict=True))
        self._claimed = [False] * len(wanted.arcs)
        self._like: defaultdict[object, deque[int]] = defaultdict(deque)
        self._ends = [self._pair(*arc) for arc in wanted.arcs.tolist()]
        for index, ends in enumerate(self._ends):
            self._like[ends].append(index)
            if wanted.ids:
                self._like[ends, label_key(wanted.ids[index])].append(index)

    def matches(self, circuits: list[Circuit]) -> list[int | None]:
        found: list[int | None] = [None] * len(circuits)
        labels = [label_key(circuit.rows[0].id) for circuit in circuits]
        for by_id in (True, False):
            for index, circuit in enumerate(circuits):
                label, ends = labels[index], self._pair(*circuit.arc)
                if by_id == bool(label and self._has_ids):
                    found[index] = self._claim(circuit, self._like[(ends, label) if by_id else ends])
        return found

    def _claim(self, circuit: Circuit, like: deque[int]) -> int | None:
        while like and self._claimed[like[0]]:
            like.popleft()
        size, protection = circuit.rows[0].size, circuit.rows[0].protection
        service = None if size or not self._services else service_named(circuit.rows[0].service)
        for index in like:
            kind = self._kinds[index]
            if service and self._services and service_named(self._services[index]) != service:
                continue  # then its size cannot be taken over
            if not self._claimed[index] and size in (None, kind[0]) and protection in (None, kind[1]):
                self._claimed[index] = True
                return index
        return None

    def _pair(self, one: int, other: int) -> tuple[int, int]:
        return (other, one) if self._duplex and other < one else (one, other)


def _complete(circuit: Circuit, match: int | None, wanted: InstanceData) -> None:
    """Take the id, service, size and protection from the rows, or else from the wanted circuit."""
    first = circuit.rows[0]
    line = known_line(wanted.line) or line_of_slots(wanted.capacity)
    circuit.id, known = first.id or first.place, line.service(first.service)
    if match is not None:
        circuit.id = wanted.ids[match] if wanted.ids else circuit.id
        circuit.service = wanted.services[match] if wanted.services else ""
        circuit.size, circuit.protection = int(wanted.sizes[match]), int(wanted.protection_codes[match])
        circuit.block = int(wanted.blocks[match])
    elif first.size is None and known and wanted.capacity > 1:
        circuit.size = line.size(known) if line.sizes(known) else 1
        circuit.block = SERVICES[known].block or circuit.size if wanted.time_slots else 1
    circuit.service = known or first.service or circuit.service
    circuit.size = _agreed(circuit, "size", circuit.size)
    circuit.protection = _agreed(circuit, "protection", circuit.protection)
    sized = match is not None or first.size is not None or known is not None
    circuit.slots = [_slots(row, circuit, sized, wanted) for row in circuit.clockwise_rows]
    if first.size is None and ALSO_IN_SERVICE.get((circuit.service, circuit.size)) == len(circuit.slots[0]):
        sized = False
    circuit.size = circuit.size if sized else len(circuit.slots[0]) or 1
    if fault := size_fault(circuit.size, circuit.protection, wanted.capacity):
        raise InputError(f"{first.place}: {fault}")


def _slots(row: SegmentRow, circuit: Circuit, sized: bool, wanted: InstanceData) -> list[int]:
    """The circuits of a row that has a quantity share out its slots in order."""
    if not (row.time_slots.strip("-?") and wanted.time_slots):
        return []
    (copy, copies), unit = row.copy, unit_of(wanted.line, wanted.capacity)
    if _is_tributary(circuit):
        copy, copies = copy // PER_STS1[circuit.service], -(-copies // PER_STS1[circuit.service])
    try:
        slots = slots_in(row.time_slots, unit, circuit.size * copies if sized else None, circuit.block)
    except InputError as error:
        raise InputError(f"{row.place}: {error}") from None
    if len(slots) % copies:
        raise InputError(f"{row.place}: {len(slots)} time slots cannot be shared by {copies} circuits")
    return slots[copy * len(slots) // copies : (copy + 1) * len(slots) // copies]


def _is_tributary(circuit: Circuit) -> bool:
    return circuit.service in PER_STS1 and circuit.rows[0].size is None and circuit.size == 1


def _bundled(circuits: list[Circuit]) -> list[Circuit]:
    """An inventory lists DS1 and E1 circuits singly. Those on the same route and slots are one bundle."""
    alike = defaultdict(list)
    for circuit in filter(_is_tributary, circuits):
        route = [(*row.clockwise_ends, row.wavelength) for row in circuit.clockwise_rows]
        alike[circuit.service, circuit.protection, str((route, circuit.slots))].append(circuit)
    circuits = [circuit for circuit in circuits if not _is_tributary(circuit)]
    for (service, *_), members in alike.items():
        for start in range(0, len(members), PER_STS1[service]):
            bundle = members[start : start + PER_STS1[service]]
            bundle[0].id, bundle[0].service = (
                bundle_id(each.id for each in bundle),
                f"{len(bundle)} x {service}",
            )
            circuits.append(bundle[0])
    return circuits


def _agreed(circuit: Circuit, what: str, default: int) -> int:
    stated = [(row.place, value) for row in circuit.rows if (value := getattr(row, what)) is not None]
    for place, value in stated:
        if value != stated[0][1]:
            raise InputError(f"{place}: the {what} differs from that of the same circuit at {stated[0][0]}")
    return int(stated[0][1]) if stated else default
