"""Like circuits are planned together, and only a finished plan tells them apart."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Bools, Floats, Int32s
from ringfast.model.circuits import Protection
from ringfast.model.costs import Costs
from ringfast.model.counting import adms_of
from ringfast.model.plan import Assignment
from ringfast.model.problem import Kept, Problem
from ringfast.solver.engine.run import NO_PRICE

NOTHING_KEPT = Kept(np.empty((0, 4), np.int32), np.empty((0, 2), np.int32))


class Kinds:
    """The circuits that are still to be placed, grouped by all that a plan must know of them.

    Wavelengths are numbered from 0 here, those in service first. A plan is a table of *pieces*, with rows
    (kind, copies, origin, termination, wavelength, line). The pieces of a route follow each other clockwise.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.kept = problem, problem.kept or NOTHING_KEPT
        self.capacity, self.rules = problem.circuits().capacity, problem.site_rules()
        self.in_service = np.unique(self.kept.adms[:, 0])
        self.costs = problem.costs or _counting(problem, len(self.in_service))
        new = np.ones(len(problem.arcs), bool)
        new[self.kept.segments[:, 0]] = False
        circuits = np.flatnonzero(new).astype(np.int32)
        columns = [column[circuits] for column in _traits(problem, self.costs)]
        order, starts = group(columns)
        self.circuits = circuits[order]  # kind by kind
        self.copies = np.diff(np.r_[starts, len(circuits)]).astype(np.int32)
        *traits, self.split_prices = (column[order[starts]] for column in columns)
        self.table = np.column_stack(traits).astype(np.int32)
        self.origin, self.termination, self.size, self.protection, self.free, self.splittable, _ = (
            self.table.T
        )
        # The line that new wavelengths start with: the cheapest for each slot.
        per_slot = (self.costs.adm + 2 * self.costs.optic + 1) / self.costs.capacity
        self.usual_line = int(np.argmin(np.where(self.costs.offered, per_slot, np.inf)))

    def varied(self, hubs: Bools, usual_line: int | None = None) -> Kinds:
        """For a search in which only these sites hand over."""
        other = copy(self)
        other.rules = self.rules._replace(hand_over=self.rules.hand_over & hubs)
        other.usual_line = self.usual_line if usual_line is None else usual_line
        return other

    @property
    def usual_capacity(self) -> int:
        return int(self.costs.capacity[self.usual_line])

    @property
    def splits(self) -> bool:
        return bool(self.rules.hand_over.any() and self.splittable.any())

    @property
    def to_beat(self) -> int:
        """More than any plan costs."""
        return NO_PRICE if self.problem.costs else self.problem.most_adms + 1

    @cached_property
    def slots(self) -> Floats:
        """What each kind takes of the two sides of an ADM. A protected circuit takes its size twice."""
        return np.asarray(self.size * np.where(self.protection == Protection.NONE, 1.0, 2.0) * self.copies)

    @cached_property
    def slots_at(self) -> Floats:
        """The same by the sites at which they end."""
        return np.asarray(
            np.bincount(self.table[:, :2].ravel(), self.slots.repeat(2), self.problem.nodes), float
        )

    def __len__(self) -> int:
        return len(self.copies)

    @cached_property
    def installed(self) -> Int32s:
        """A row (wavelength, node) for each installed ADM."""
        wavelength, node = self.kept.adms.T
        return np.column_stack([np.searchsorted(self.in_service, wavelength), node]).astype(np.int32)

    @cached_property
    def fixed(self) -> Int32s:
        """A row (origin, termination, size, protection, wavelength) for each kept segment."""
        circuit, origin, termination, wavelength = self.kept.segments.T
        _, sizes, protection = self.problem.circuits()
        columns = origin, termination, sizes[circuit], protection[circuit]
        return np.column_stack([*columns, np.searchsorted(self.in_service, wavelength)]).astype(np.int32)

    @property
    def all_round(self) -> Bools:
        return np.asarray(self.protection == Protection.UPSR)

    def starts(self, pieces: Int32s) -> Bools:
        """Whether each piece is the first of its route. No route passes an end of its own circuit."""
        kind, _, origin, *_ = pieces.T
        return np.asarray((origin == self.origin[kind]) | (origin == self.termination[kind]))

    def adms(self, pieces: Int32s) -> int:
        return len(adms_of(pieces[:, 1:5], self.installed))

    def pieces_of(self, segments: Int32s, capacities: Int32s | int | None = None) -> Int32s:
        """The pieces for a plan's segments. Those of kept circuits are left out.

        ``capacities`` tells the line of each segment or of all. By default it is the largest.
        """
        kind = np.full(len(self.problem.arcs), -1, np.int32)
        kind[self.circuits] = np.repeat(np.arange(len(self)), self.copies)
        unkept = kind[segments[:, 0]] >= 0
        circuit, origin, termination, number = segments[unkept].T
        capacity = np.broadcast_to(self.capacity if capacities is None else capacities, len(segments))[unkept]
        line = np.argmax(capacity[:, None] == self.costs.capacity, axis=1)
        new = np.setdiff1d(number, self.in_service)
        after = len(self.in_service) + np.searchsorted(new, number)
        wavelength = np.where(np.isin(number, new), after, np.searchsorted(self.in_service, number))
        return np.column_stack(
            [kind[circuit], np.ones_like(circuit), origin, termination, wavelength, line]
        ).astype(np.int32)

    def dark(self, count: int) -> Int32s:
        """The lowest numbers of wavelengths that are not in service."""
        numbers = np.arange(count + len(self.in_service), dtype=np.int32)
        return np.setdiff1d(numbers, self.in_service, assume_unique=True)[:count]

    def lay_out(self, pieces: Int32s) -> Assignment:
        """Deal the routes of each kind out to its circuits, and add the kept segments."""
        first = np.flatnonzero(self.starts(pieces))
        order = np.argsort(pieces[first, 0], kind="stable")
        route = np.repeat(order, pieces[first[order], 1])[np.argsort(self.circuits)]
        legs = np.diff(np.r_[first, len(pieces)])[route]
        piece = np.repeat(first[route] - (legs.cumsum() - legs), legs) + np.arange(legs.sum())
        circuit, wavelength = np.repeat(np.sort(self.circuits), legs), self._numbered(pieces[:, 4])
        segments, lines = np.column_stack([circuit, pieces[piece, 2:4], wavelength[piece]]), pieces[piece, 5]
        if len(self.kept.segments):
            segments = np.vstack([self.kept.segments, segments])
            order = np.argsort(segments[:, 0], kind="stable")
            segments, lines = segments[order], np.r_[self.costs.kept_lines[self.fixed[:, 4]], lines][order]
        lit = len(np.unique(np.r_[wavelength, self.kept.segments[:, 3]]))
        capacities = self.costs.capacity[lines].astype(np.int32) if len(self.costs.capacity) > 1 else None
        return Assignment(segments, self.adms(pieces), lit, capacities=capacities)

    def _numbered(self, wavelength: Int32s) -> Int32s:
        """A wavelength in service gets its own number back, and a new one the lowest that is free."""
        old = len(self.in_service)
        used, place = np.unique(np.r_[np.arange(old), wavelength], return_inverse=True)
        return np.asarray(np.r_[self.in_service, self.dark(len(used) - old)][place[old:]], np.int32)


def _traits(problem: Problem, costs: Costs) -> list[NDArray[Any]]:
    """By arc: the columns of the table of kinds, and then the price of a split."""
    (origin, termination), (_, sizes, protection) = problem.arcs.T, problem.circuits()
    every = np.ones(len(origin), bool)
    free, splittable = every & problem.free, every
    if problem.limits:
        free, splittable = free & ~problem.limits.pinned, ~problem.limits.whole
    turned = free & (termination < origin)
    ends = np.where(turned, termination, origin), np.where(turned, origin, termination)
    blocks = every if problem.blocks is None else problem.blocks
    return [*ends, sizes, protection, free, splittable, blocks, costs.hand_over]


def _counting(problem: Problem, in_service: int) -> Costs:
    """The costs by which a plan costs its ADMs, the installed ones too."""
    capacity, kept = problem.circuits().capacity, problem.kept or NOTHING_KEPT
    live = np.full(in_service, capacity) if kept.capacities is None else kept.capacities
    capacities = np.union1d(live, [capacity]).astype(np.int64)
    free = np.zeros_like(capacities)
    return Costs(
        fixed=len(kept.adms),
        capacity=capacities,
        adm=free + 1,
        optic=free,
        regenerator=free,
        offered=capacities == capacity,
        cross_connect=np.zeros(problem.nodes, np.int64),
        hand_over=np.zeros(len(problem.arcs), np.int64),
        farthest=np.empty(0, np.int32),
        kept_lines=np.searchsorted(capacities, live).astype(np.int32),
        optics=np.zeros((len(kept.adms), 2), np.uint8),
        regenerators=np.empty(0, np.int64),
    )


def group(columns: Sequence[NDArray[Any]]) -> tuple[Int32s, Int32s]:
    """An order that brings equal rows together, and where each group starts in it."""
    varying = [columns[0], *(column for column in columns[1:] if (column != column[:1]).any())]
    order = np.lexsort(varying[::-1])
    fresh = np.arange(len(order)) == 0
    for column in varying:
        fresh[1:] |= column[order[1:]] != column[order[:-1]]
    return order.astype(np.int32), np.flatnonzero(fresh).astype(np.int32)
