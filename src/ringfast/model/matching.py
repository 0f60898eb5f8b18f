"""Which wanted circuits are live ones, and which are live ones that have changed."""

from collections import defaultdict
from operator import ne
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int64s

from .circuits import PROTECTIONS
from .counting import coded, numbered
from .instance import InstanceData
from .labels import label_key, members_of
from .services import PER_STS1, counted_service, service_named, squeezed


class Change(NamedTuple):
    """A live circuit that the list now has otherwise. ``what`` maps each trait to its old and new value."""

    live: int
    wanted: int
    what: dict[str, tuple[str, str]]

    def __str__(self) -> str:
        return ", ".join(f"{trait} from {old} to {new}" for trait, (old, new) in self.what.items())


class Pairing:
    """Pairs circuits off, in rounds. ``rows`` has the live circuit of each wanted one, or -1.

    A trait is an array with a number for each live circuit, and then for each wanted one.
    """

    def __init__(self, live: InstanceData, wanted: InstanceData, rows: Int64s | None = None) -> None:
        self.live, self.wanted, self._count = live, wanted, len(live.arcs)
        self.rows = np.full(len(wanted.arcs), -1) if rows is None else rows.copy()
        first, last = np.vstack([live.arcs, wanted.arcs]).astype(np.int64).T
        if wanted.routing != "clockwise":  # a duplex circuit is the same from either end
            first, last = np.minimum(first, last), np.maximum(first, last)
        self.ends = first * wanted.nodes + last
        self.size = np.r_[live.sizes, wanted.sizes]
        self.protection = np.r_[live.protection_codes, wanted.protection_codes]
        self.kind = self.ends, self.size, self.protection
        self.has_ids = live.ids is not None and wanted.ids is not None
        self.ids = (*live.ids, *wanted.ids) if live.ids is not None and wanted.ids is not None else ()
        self.services = [name for side in (live, wanted) for name in side.services or [""] * len(side.arcs)]

    def waiting(self) -> Int64s:
        """The places in a trait of the circuits that have no pair yet."""
        alone = np.r_[np.ones(self._count, bool), self.rows < 0]
        alone[self.rows[self.rows >= 0]] = False
        return np.flatnonzero(alone)

    def pair(self, *traits: NDArray[Any], among: NDArray[Any] | None = None) -> Int64s:
        """Pair up in order those that agree in all the traits, and return the wanted ones."""
        waiting = self.waiting()
        waiting = waiting if among is None else waiting[among[waiting]]
        old = int(np.searchsorted(waiting, self._count))
        if not 0 < old < len(waiting):
            return waiting[:0]
        keys = numbered(*(trait[waiting] for trait in traits))
        live, new = np.argsort(keys[:old], kind="stable"), np.argsort(keys[old:], kind="stable")
        had, wants = keys[live], keys[old + new]
        place = np.searchsorted(had, wants) + np.arange(len(wants)) - np.searchsorted(wants, wants)
        found = np.append(had, -1)[place.clip(max=old)] == wants
        paired = waiting[old + new[found]] - self._count
        self.rows[paired] = waiting[live[place[found]]]
        return np.sort(paired)

    def loose_ids(self) -> Int64s:
        """A trait for those that wait, with 0 for a circuit that has no id of its own."""
        codes, waiting = np.zeros(len(self.ends), np.int64), self.waiting()
        codes[waiting] = coded(["", *(label_key(self.ids[each]) for each in waiting.tolist())])[1][1:]
        return codes

    def service_codes(self) -> Int64s:
        """A trait, with 0 for a service that has no name."""
        names, codes = coded(self.services)
        return np.asarray(coded(["", *(_service_key(name) for name in names)])[1][1:][codes])

    def members(self, each: int) -> list[str]:
        """The keys of the ids in a bundle. Any other circuit has none."""
        service, count = counted_service(self.services[each])
        bundle = self.has_ids and service in PER_STS1
        return sorted(map(label_key, members_of(self.ids[each], count))) if bundle else []

    def regrouped(self, circuit: int) -> bool:
        """Whether a wanted bundle holds other circuits than its live one."""
        both = int(self.rows[circuit]), self._count + circuit
        return all(" x " in self.services[each] for each in both) and ne(*map(self.members, both))

    def pair_bundles(self) -> None:
        """A bundle is the same for as long as any of its circuits stays."""
        holders: defaultdict[object, list[int]] = defaultdict(list)
        for each in self.waiting().tolist():
            for member in self.members(each):
                kind = counted_service(self.services[each])[0], *(trait[each] for trait in self.kind)
                if each < self._count:
                    holders[kind, member].append(each)
                elif free := [row for row in holders[kind, member] if row not in self.rows]:
                    self.rows[each - self._count] = free[0]
                    break


def matched(live: InstanceData, wanted: InstanceData, literally: bool = False) -> Int64s:
    """For each wanted circuit, the live one that it is, or -1.

    They have the same ends, size and protection, and the same id where both have one. Those that agree
    best pair up first. Up to format version 2, ids were taken ``literally`` and services played no part.
    """
    pairing = Pairing(live, wanted)
    same = (*pairing.kind, *[coded(map(str, pairing.ids))[1]] * pairing.has_ids)
    if not literally and (live.services or wanted.services):
        pairing.pair(*same, pairing.service_codes())
    pairing.pair(*same)
    if pairing.has_ids and not literally:
        ids = pairing.loose_ids()
        pairing.pair(*pairing.kind, ids, pairing.service_codes())
        pairing.pair(*pairing.kind, ids)
        pairing.pair_bundles()
        is_live = np.arange(len(ids)) < len(live.arcs)
        for side in (is_live, ~is_live):  # one with no id may be any on the other side
            pairing.pair(*pairing.kind, among=side | (ids == 0))
    return pairing.rows


def changes(live: InstanceData, wanted: InstanceData, rows: Int64s) -> list[Change]:
    """The kept circuits that have another service, and the released ones that are wanted in another form."""
    pairing = Pairing(live, wanted, rows)
    services, kept = pairing.service_codes(), np.flatnonzero(rows >= 0)
    old, new = services[rows[kept]], services[len(live.arcs) + kept]
    regrouped = np.array([pairing.regrouped(each) for each in kept.tolist()], bool)
    changed = [kept[regrouped | ((old != new) & (old > 0) & (new > 0))]]
    ids = pairing.loose_ids() if pairing.has_ids else 0 * services
    for traits in ((pairing.ends, pairing.size), (pairing.ends,), ()):
        changed.append(pairing.pair(ids, *traits, among=ids > 0))
    changed.append(pairing.pair(pairing.ends, pairing.size, services, among=ids == 0))
    return [_change(pairing, services, each) for each in np.sort(np.concatenate(changed)).tolist()]


def _change(pairing: Pairing, services: Int64s, circuit: int) -> Change:
    live, wanted, row = pairing.live, pairing.wanted, int(pairing.rows[circuit])
    both, what = (row, len(live.arcs) + circuit), {}
    if pairing.ends[both[0]] != pairing.ends[both[1]]:
        what["ends"] = ["-".join(map(live.name, arc)) for arc in (live.arcs[row], wanted.arcs[circuit])]
    if 0 != services[both[0]] != services[both[1]] != 0:
        what["service"] = [pairing.services[each] for each in both]
    elif live.sizes[row] != wanted.sizes[circuit]:
        what["slots"] = [str(pairing.size[each]) for each in both]
    if pairing.regrouped(circuit):
        what["circuits"] = [str(pairing.ids[each]) for each in both]
    if live.protection_codes[row] != wanted.protection_codes[circuit]:
        what["protection"] = [PROTECTIONS[pairing.protection[each]] for each in both]
    return Change(row, circuit, {trait: (old, new) for trait, (old, new) in what.items()})


def _service_key(name: str) -> str:
    """The same for every spelling, and for a bundle of one."""
    service, count = counted_service(name)
    return squeezed(name) if count > 1 else service_named(service) or squeezed(service)
