"""The record of parts: what a plan needs, what is installed, and the difference, which is to be bought."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ringfast._support.arrays import Int32s, Int64s

from .counting import coded
from .hops import Hops, continues, hand_overs, place_keys
from .instance import InstanceData
from .lines import Lines
from .parts import Kind, Part
from .regenerators import regenerators
from .services import FOUR_FIBRE, counted_service, service_named

KINDS = (Kind.ADM, Kind.OPTIC, Kind.REGENERATOR, Kind.CROSS_CONNECT, Kind.PORT, Kind.HAND_OVER)  # by code
ADM, OPTIC, REGENERATOR, CROSS_CONNECT, PORT, HAND_OVER = range(len(KINDS))
SIDES = ("east", "west")
WHOLE_SITE = 2**31  # in place of the wavelength of a part that serves them all, so that it sorts last


@dataclass(frozen=True, eq=False)
class Equipment:
    """A row (node, wavelength, kind, detail, quantity) for each lot of parts, sorted and each lot once.

    ``detail`` is a line optic's side, a port's or hand-over's place in ``services``, and else 0. A part
    on a wavelength is of that wavelength's line.
    """

    rows: Int64s = field(default_factory=lambda: np.empty((0, 5), np.int64))
    services: tuple[str, ...] = ()

    @classmethod
    def of(cls, *lots: Iterable[Any], services: Sequence[str] = ()) -> Equipment:
        """From lots that each have the five columns, as arrays or single values. Like rows add up."""
        rows = np.vstack([np.column_stack(np.broadcast_arrays(*lot)) for lot in lots]).astype(np.int64)
        return cls()._merged(cls(rows, tuple(services)), np.add)

    def __or__(self, other: Equipment) -> Equipment:
        """Enough for either."""
        return self._merged(other, np.maximum)

    def __add__(self, other: Equipment) -> Equipment:
        return self._merged(other, np.add)

    def __sub__(self, other: Equipment) -> Equipment:
        """What the other lacks."""
        return self._merged(other, np.subtract)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Equipment) and not (len((self - other).rows) or len((other - self).rows))

    def __hash__(self) -> int:
        return len(self.rows)

    def of_kind(self, kind: int) -> Int64s:
        return np.asarray(self.rows[self.rows[:, 2] == kind])

    def places(self, kind: int) -> Int64s:
        """Where ADMs, optics or regenerators are, as ``place_keys`` numbers them."""
        node, wavelength, *_ = self.of_kind(kind).T
        return place_keys(wavelength, node)

    def parts(self, lines: Lines) -> tuple[list[Part], Int64s]:
        """The parts that a price list names, and which of them each row has."""
        _, wavelength, kind, detail, _ = self.rows.T
        parts = [line_part(each, name) for each in KINDS[:CROSS_CONNECT] for name in lines.names]
        on_a_line = kind * len(lines.names) + lines.codes(wavelength)
        at_a_site = len(parts) + (kind >= PORT) + (kind == HAND_OVER) * len(self.services) + detail
        parts += [
            Part(Kind.CROSS_CONNECT),
            *(Part(each, name) for each in KINDS[PORT:] for name in self.services),
        ]
        distinct = {part: code for code, part in enumerate(dict.fromkeys(parts))}
        codes = np.array([distinct[part] for part in parts], np.int64)
        return list(distinct), codes[np.where(wavelength == WHOLE_SITE, at_a_site, on_a_line)]

    def totals(self, lines: Lines) -> dict[Part, int]:
        """How many of each part, where there is any."""
        parts, index = self.parts(lines)
        counts = np.bincount(index, self.rows[:, 4], len(parts)).astype(np.int64).tolist()
        return {part: count for part, count in zip(parts, counts, strict=True) if count}

    def _merged(self, other: Equipment, combine: Callable[[Any, Any], Any]) -> Equipment:
        codes: dict[Part, tuple[int, str]] = {}  # a service is the same however it is spelt
        rows = np.vstack([self.rows, other.rows])
        for side, part in ((self, rows[: len(self.rows)]), (other, rows[len(self.rows) :])):
            new = [
                codes.setdefault(Part(Kind.PORT, name).key, (len(codes), name))[0] for name in side.services
            ]
            ports = part[:, 2] >= PORT
            part[ports, 3] = np.array(new, np.int64)[part[ports, 3]]
        order = np.lexsort((rows[:, 2] << 32 | rows[:, 3], rows[:, 0] << 32 | rows[:, 1]))
        rows, theirs = rows[order], order >= len(self.rows)
        opens = np.diff(rows[:, :4], axis=0, prepend=-1).any(axis=1)
        lot, merged = opens.cumsum() - 1, rows[opens]
        merged[:, 4] = combine(*(np.bincount(lot, rows[:, 4] * side) for side in (~theirs, theirs)))
        return Equipment(merged[merged[:, 4] > 0], tuple(name for _, name in codes.values()))


def needs(instance: InstanceData, segments: Int32s, hops: Hops) -> Equipment:
    """All the ADMs, and the optics, cross-connects and ports that this traffic uses."""
    pairs = hops.lines.fibre_pairs(hops.wavelength)
    return ports(instance) + Equipment.of(
        (hops.node, hops.wavelength, ADM, 0, 1),
        (hops.node, hops.wavelength, OPTIC, 0, hops.lit * pairs),
        (hops.node, hops.wavelength, OPTIC, 1, hops.lit[hops.west] * pairs),
        (np.flatnonzero(hand_overs(instance.nodes, segments)), WHOLE_SITE, CROSS_CONNECT, 0, 1),
    )


def ports(instance: InstanceData, circuits: Any = slice(None)) -> Equipment:
    """A client port at each end of these circuits, or of each DS1 or E1 that a bundle holds."""
    services, counts, codes = clients(instance)
    codes = codes[circuits]
    lots = ((ends, WHOLE_SITE, PORT, codes, counts[codes]) for ends in instance.arcs[circuits].T)
    return Equipment.of(*lots, services=services)


def handed_over(instance: InstanceData, segments: Int32s) -> Equipment:
    """A hand-over for each split of these circuits."""
    (services, _, codes), (circuit, node, *_) = clients(instance), segments[continues(segments)].T
    return Equipment.of((node, WHOLE_SITE, HAND_OVER, codes[circuit], 1), services=services)


def clients(instance: InstanceData) -> tuple[list[str], Int64s, Int64s]:
    """The services as parts name them, how many of each a circuit holds, and each circuit's service."""
    services, codes = services_of(instance)
    kinds = list(map(counted_service, services))
    return [_port_for(name) for name, _ in kinds], np.array([count for _, count in kinds], np.int64), codes


def line_part(kind: Kind, line: str | None) -> Part:
    """A four-fibre line has ADMs of its own, and the optics and regenerators of the two-fibre one."""
    return Part(kind, (line or "").removesuffix(FOUR_FIBRE * (kind is not Kind.ADM)))


def regenerators_for(instance: InstanceData, hops: Hops, reach: float | None, there: Equipment) -> Equipment:
    """Those that keep the hops within reach, making use of any that are ``there``."""
    if reach is None or instance.km is None or not len(hops):
        return Equipment()
    places = regenerators(instance.km, hops, reach, there.places(REGENERATOR))
    return Equipment.of((places & 0xFFFFFFFF, places >> 32, REGENERATOR, 0, 1))


def services_of(instance: InstanceData) -> tuple[list[str], Int64s]:
    """The distinct services, and each circuit's. One with no name goes by its size, as in "3-slot"."""
    if instance.services is None:
        sizes, codes = np.unique(instance.sizes, return_inverse=True)
        return [f"{size}-slot" if instance.groomed else "" for size in sizes.tolist()], codes
    named = zip(instance.services, instance.sizes.tolist(), strict=True)
    return coded(name or (f"{size}-slot" if instance.groomed else "") for name, size in named)


def _port_for(service: str) -> str:
    """However 10GbE is mapped, its port is the same."""
    return "10GbE" if (service_named(service) or "").startswith("10GbE in") else service
