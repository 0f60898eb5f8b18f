"""Like circuits are planned together, and only a finished plan tells them apart."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ringfast._support.arrays import Bools, Int32s
from ringfast.model.circuits import Protection
from ringfast.model.counting import adms_of
from ringfast.model.plan import Assignment
from ringfast.model.problem import Kept, Problem

NOTHING_KEPT = Kept(np.empty((0, 4), np.int32), np.empty((0, 2), np.int32))


class Kinds:
    """The circuits that are still to be placed, grouped by their ends, size and protection.

    Wavelengths are numbered from 0 here, those in service first. A plan is a table of *pieces*, with rows
    (kind, copies, origin, termination, wavelength). The pieces of one route follow each other clockwise.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.kept = problem, problem.kept or NOTHING_KEPT
        self.capacity, sizes, protection = problem.circuits()
        self.rules = problem.site_rules()
        new = np.ones(len(problem.arcs), bool)
        new[self.kept.segments[:, 0]] = False
        circuits = np.flatnonzero(new).astype(np.int32)
        origin, termination = problem.arcs[circuits].T
        if problem.free:
            origin, termination = np.minimum(origin, termination), np.maximum(origin, termination)
        rows = np.column_stack([origin, termination, sizes[circuits], protection[circuits]])
        order, starts = group(rows)
        self.circuits = circuits[order]  # kind by kind
        self.copies = np.diff(np.r_[starts, len(rows)]).astype(np.int32)
        self.table = np.ascontiguousarray(rows[order[starts]], np.int32)
        self.origin, self.termination, self.size, self.protection = self.table.T
        self.in_service = np.unique(self.kept.adms[:, 0])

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
        return len(adms_of(pieces[:, 1:], self.installed))

    def pieces_of(self, segments: Int32s) -> Int32s:
        """The pieces for a plan's segments. Those of kept circuits are left out."""
        kind = np.full(len(self.problem.arcs), -1, np.int32)
        kind[self.circuits] = np.repeat(np.arange(len(self)), self.copies)
        circuit, origin, termination, number = segments[kind[segments[:, 0]] >= 0].T
        new = np.setdiff1d(number, self.in_service)
        after = len(self.in_service) + np.searchsorted(new, number)
        wavelength = np.where(np.isin(number, new), after, np.searchsorted(self.in_service, number))
        return np.column_stack(
            [kind[circuit], np.ones_like(circuit), origin, termination, wavelength]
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
        segments = np.column_stack([circuit, pieces[piece, 2:4], wavelength[piece]])
        if len(self.kept.segments):
            segments = np.vstack([self.kept.segments, segments])
            segments = segments[np.argsort(segments[:, 0], kind="stable")]
        lit = len(np.unique(np.r_[wavelength, self.kept.segments[:, 3]]))
        return Assignment(segments, self.adms(pieces), lit)

    def _numbered(self, wavelength: Int32s) -> Int32s:
        """A wavelength in service gets its own number back, and a new one the lowest that is free."""
        old = len(self.in_service)
        used, place = np.unique(np.r_[np.arange(old), wavelength], return_inverse=True)
        return np.asarray(np.r_[self.in_service, self.dark(len(used) - old)][place[old:]], np.int32)


def group(rows: Int32s) -> tuple[Int32s, Int32s]:
    """An order that brings equal rows together, and where each group starts in it."""
    order = np.lexsort(rows.T[::-1])
    fresh = np.ones(len(rows), bool)
    fresh[1:] = (rows[order[1:]] != rows[order[:-1]]).any(axis=1)
    return order.astype(np.int32), np.flatnonzero(fresh).astype(np.int32)
