"""The list of circuits beside the live ones: what it takes over from them, and where the two disagree."""

from collections import Counter
from typing import TypeVar

import numpy as np

from ringfast._support.arrays import Bools, Int64s
from ringfast.errors import Infeasible, InputError, InvalidPlan
from ringfast.model.bundles import bundled
from ringfast.model.in_service import InService
from ringfast.model.instance import InstanceData, shorter_way
from ringfast.model.labels import members_of
from ringfast.model.matching import Pairing, changes
from ringfast.model.options import Options
from ringfast.model.routes import open_ways
from ringfast.model.services import ALSO_IN_SERVICE, counted_service, service_named
from ringfast.verify.slots import check_slots

Wanted = TypeVar("Wanted", bound=InstanceData)

_FEW = 3  # so many circuits may be changed in the same way on purpose, unless they are all there are
_TWO_STEPS = "If that is meant, first plan without them, and keep that plan"


def as_in_service(wanted: Wanted, live: InService) -> Wanted:
    """The traffic, with the bundles, sizes and ways round that its live circuits already have."""
    return _same_ways(_same_sizes(bundled(wanted, live.instance), live), live)


def refuse_wholesale_changes(wanted: InstanceData, live: InService) -> None:
    """A slip in the list must not release the ring and build it again."""
    then, rows = live.instance, live.rows_for(wanted)
    rebuilt = [change for change in changes(then, wanted, rows) if rows[change.wanted] < 0]
    for trait in Counter(trait for change in rebuilt for trait in change.what):
        alike = [change for change in rebuilt if trait in change.what]
        unstated = trait == "protection" and wanted.protected_alike
        if unstated or _wholesale(then, [change.live for change in alike]):
            example = f"{then.called(alike[0].live)} changes its {alike[0]}"
            hint = "The list states no protection for each circuit; add that column. " * unstated
            raise InputError(_disagreement(then, len(alike), trait, f"{example}. {hint}{_TWO_STEPS}"))
    pairing = Pairing(then, wanted, rows)
    renamed = pairing.pair(*pairing.kind)
    if wanted.ids and _wholesale(then, pairing.rows[renamed].tolist()):
        example = f"{then.called(pairing.rows[renamed[0]])} is now {wanted.ids[renamed[0]]!r:.60}"
        hint = "Give the list the same ids, or no column of ids"
        raise InputError(_disagreement(then, len(renamed), "id", f"{example}. {hint}. {_TWO_STEPS}"))
    pairing = Pairing(then, wanted, rows)
    again = pairing.pair(pairing.ends)
    if _wholesale(then, pairing.rows[again].tolist()):
        example = f"{then.called(pairing.rows[again[0]]):.60} gives way to {wanted.called(again[0]):.60}"
        hint = "See that the list has the same ids, services and protection"
        raise InputError(_disagreement(then, len(again), "details", f"{example}. {hint}. {_TWO_STEPS}"))


def check_kept_circuits(wanted: InstanceData, live: InService, options: Options) -> None:
    """Each must meet the routing, its own limits, and the rules on hand-overs."""
    segments, rows = live.kept_segments(live.rows_for(wanted))
    circuit, origin, _, _ = segments.T
    later = np.diff(circuit, prepend=-1) == 0

    def called(segment: int) -> str:
        return f"{wanted.called(circuit[segment])} is in service and"

    forward, backward = open_ways(wanted)
    allowed = np.where(origin == wanted.arcs[circuit, 0], forward[circuit], backward[circuit])
    for segment in np.flatnonzero(~later & ~allowed)[:1].tolist():
        way = wanted.directions and wanted.directions[circuit[segment]]
        if wanted.routing != "free" and not way:
            raise InputError(f"{called(segment)} runs against {wanted.routing} routing; use --routing free")
        broken = f"does not run {way}" if way else "goes further than its limit in km"
        raise Infeasible(f"{called(segment)} {broken}; to move it, give it a new id")
    for segment in np.flatnonzero(later & ~np.array(wanted.splittable, bool)[circuit])[:1].tolist():
        raise Infeasible(f"{called(segment)} is handed over, against its limit; to move it, give it a new id")
    closed = [node for node, site in wanted.sites.items() if not site.hand_over]
    for segment in np.flatnonzero(later & (np.isin(origin, closed) | (not options.split))).tolist():
        rule = "which has no hand-over" if options.split else "but splits are not allowed"
        raise Infeasible(f"{called(segment)} is split at site {wanted.name(origin[segment])}, {rule}")
    if wanted.time_slots:
        try:
            check_slots(wanted, segments, live.slots.of(rows), live.wavelength_lines, called)
        except InvalidPlan as fault:
            raise InputError(f"{fault}; give its block with --services, or to move it, a new id") from None


def _wholesale(then: InstanceData, circuits: list[int]) -> bool:
    """Whether these are most of the live circuits, with or without counting those in each bundle.

    Those that share an id were one row of a list.
    """
    counts = [counted_service(name)[1] for name in then.services or [""] * len(then.arcs)]
    most = 2 * len(circuits) > len(counts) or 2 * sum(counts[each] for each in circuits) > sum(counts)
    if not most:
        return False
    rows = len(circuits)
    if then.ids:
        rows = len({member for each in circuits for member in members_of(then.ids[each], counts[each])})
    return rows > _FEW or 1 < rows <= len(circuits) == len(counts)


def _disagreement(then: InstanceData, count: int, trait: str, more: str) -> str:
    return (
        f"{count} of the {len(then.arcs)} circuits in service differ from the list in their {trait}, and "
        f"would be released and built again: {more}"
    )


def _same_sizes(wanted: Wanted, live: InService) -> Wanted:
    then, rows = live.instance, live.rows_for(wanted)
    if not wanted.services or (rows >= 0).all():
        return wanted
    pairing, named = Pairing(then, wanted, rows), zip(wanted.services, wanted.sizes.tolist(), strict=True)
    other = [ALSO_IN_SERVICE.get((service_named(name) or "", size), 0) for name, size in named]
    ids = pairing.loose_ids() if pairing.has_ids else pairing.ends
    found = pairing.pair(
        pairing.ends, pairing.protection, ids, pairing.service_codes(), np.r_[then.sizes, other]
    )
    if not len(found):
        return wanted
    sizes, blocks = wanted.sizes.copy(), wanted.blocks.copy()
    sizes[found], blocks[found] = then.sizes[pairing.rows[found]], then.blocks[pairing.rows[found]]
    return wanted.replace(sizes=sizes, blocks=blocks)


def _same_ways(wanted: Wanted, live: InService) -> Wanted:
    """A live circuit is still the shortest at a tie, and stays if it was so before the ring changed."""
    if wanted.routing != "shortest":
        return wanted
    directions = np.array(wanted.directions or [None] * len(wanted.arcs), object)
    turned = _against(wanted, live, live.rows_for(wanted)) & ~directions.astype(bool)
    arcs = np.where(turned[:, None], wanted.arcs[:, ::-1], wanted.arcs)
    if live.instance.routing == "shortest":
        directions[turned & (shorter_way(wanted.nodes, arcs, wanted.km) != arcs).any(axis=1)] = "clockwise"
    return wanted.replace(arcs=arcs, directions=directions) if turned.any() else wanted


def _against(wanted: InstanceData, live: InService, rows: Int64s) -> Bools:
    """The arcs whose live circuit runs the other way round."""
    circuit, origin, _, _ = live.kept_segments(rows)[0].T
    first, against = np.diff(circuit, prepend=-1) > 0, np.zeros(len(rows), bool)
    against[circuit[first]] = origin[first] != wanted.arcs[circuit[first], 0]
    return against
