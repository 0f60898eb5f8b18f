"""The whole problem as one integer program, with a variable for each way to put each kind on each wavelength.

It is weak and large, and so serves only the smallest rings, where the site sets leave the question open.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from ringfast._support.arrays import Bools, Int32s, Int64s
from ringfast.model.circuits import BLSR_ADMS, Protection
from ringfast.model.problem import UNLIMITED
from ringfast.solver.circuits.bounds.nodes import ANY, least_adms
from ringfast.solver.circuits.kinds import Kinds
from ringfast.solver.engine.model import Model, Term


class Leg(NamedTuple):
    """A segment that circuits of one kind may take on their way clockwise from ``start``."""

    kind: int
    start: int
    origin: int
    termination: int


def wavelengths_for(kinds: Kinds, adms: int) -> int:
    """If some plan has at most so many ADMs, one has at most so many wavelengths."""
    problem, old = kinds.problem, len(kinds.in_service)
    most = old + max(adms - len(kinds.installed), 2) // 2
    if not problem.split:
        most = min(most, old + int(kinds.copies.sum()))
    elif adms >= problem.most_adms:
        # Any plan will do, so between sites of unlimited room a circuit may go alone.
        room = kinds.rules.room
        most = min(most, old + int(room[room < UNLIMITED].sum(dtype=np.int64)) + int(kinds.copies.sum()))
    return most if problem.max_wavelengths is None else min(most, problem.max_wavelengths)


def variables_for(kinds: Kinds, adms: int) -> float:
    """About as many as the model would have."""
    hubs, problem = int(kinds.rules.hand_over.sum()), kinds.problem
    legs = len(kinds) * (1 + problem.free) * (1 + hubs + hubs**2 / 6)
    return wavelengths_for(kinds, adms) * (legs + problem.nodes)


class Compact:
    """Its solutions are the plans of at most ``adms``, as far as ``wavelengths_for`` lets them be."""

    def __init__(self, kinds: Kinds, adms: int) -> None:
        self.kinds, self.nodes, self.wavelengths = kinds, kinds.problem.nodes, wavelengths_for(kinds, adms)
        self.legs = list(self._legs())
        places = np.arange(self.wavelengths * (self.nodes + 1 + len(self.legs))).reshape(self.wavelengths, -1)
        self.adm, self.blsr = places[:, : self.nodes], places[:, self.nodes]
        self.flow = places[:, self.nodes + 1 :]
        self.kind = np.array([leg.kind for leg in self.legs], int)
        self.most = np.minimum(kinds.copies, kinds.costs.capacity.max() // kinds.size)[self.kind]
        self._upper = np.ones(places.size)
        self._upper[self.flow] = self.most
        self._terms: list[Term] = []
        self._ranges: list[tuple[float, float]] = []
        self._route()
        self._count_adms(adms)
        for wavelength in range(self.wavelengths):
            self._share(wavelength)
            self._protect(wavelength)

    def model(self, minimising: bool = True) -> Model:
        cost = np.zeros(len(self._upper))
        cost[self.adm] = minimising
        least, most = np.transpose(self._ranges)
        return Model.of(cost, self._upper, least, most, self._terms)

    def pieces(self, solution: Int64s) -> Int32s:
        """Follow each kind's flow from its start, one circuit at a time."""
        onward: defaultdict[tuple[int, int, int], list[tuple[int, int]]] = defaultdict(list)
        for wavelength, index in np.argwhere(solution[self.flow]).tolist():
            leg = self.legs[index]
            onward[leg[:3]] += [(leg.termination, wavelength)] * solution[self.flow[wavelength, index]]
        rows = []
        for kind, start, _ in [key for key in onward if key[1] == key[2]]:
            while onward[kind, start, start]:
                node = start
                while node == start or node not in self.kinds.table[kind, :2]:
                    termination, wavelength = onward[kind, start, node].pop()
                    rows.append([kind, 1, node, termination, wavelength, self.kinds.usual_line])
                    node = termination
        return np.array(rows, np.int32).reshape(-1, 6)

    def _legs(self) -> Iterator[Leg]:
        kinds, nodes = self.kinds, self.nodes
        for kind, (one, other, _, protection, free, splittable, _) in enumerate(kinds.table.tolist()):
            turns = free and (kinds.problem.split or protection != Protection.UPSR)
            for start, stop in [(one, other), (other, one)][: 1 + turns]:
                passed = (start + np.arange(1, (stop - start) % nodes)) % nodes
                stops = [start, *passed[kinds.rules.hand_over[passed] & bool(splittable)].tolist(), stop]
                yield from (Leg(kind, start, *ends) for ends in combinations(stops, 2))

    def _require(self, least: float, most: float, *parts: tuple[Any, Any]) -> None:
        """A row: the sum of each part's variables times its factors lies in this range."""
        for variables, factors in parts:
            variables, factors = np.broadcast_arrays(variables, factors)
            self._terms.append(Term(len(self._ranges), variables.ravel(), factors.ravel()))
        self._ranges.append((least, most))

    def _only_with(self, flows: Int64s, switches: Any, most: Int32s) -> None:
        """A row for each flow: it is 0 unless its switch is on."""
        rows = len(self._ranges) + np.arange(len(flows))
        self._terms += [Term(rows, flows), Term(rows, switches, -most)]
        self._ranges += [(-np.inf, 0)] * len(flows)

    def _route(self) -> None:
        """All copies set out, and what reaches a hub goes on."""
        balance: defaultdict[tuple[int, ...], dict[int, int]] = defaultdict(dict)
        for index, (kind, start, origin, termination) in enumerate(self.legs):
            balance[(kind,) if origin == start else (kind, start, origin)][index] = 1
            if termination not in self.kinds.table[kind, :2]:
                balance[kind, start, termination][index] = -1
        for key, factors in balance.items():
            copies = int(self.kinds.copies[key[0]]) * (len(key) == 1)
            self._require(copies, copies, (self.flow[:, list(factors)], list(factors.values())))

    def _count_adms(self, adms: int) -> None:
        kinds = self.kinds
        self._require(0, adms, (self.adm, 1))
        for node, least in enumerate(least_adms(kinds.problem)[ANY].tolist()):
            self._require(least, np.inf, (self.adm[:, node], 1))
            self._require(0, int(kinds.rules.room[node]), (self.adm[:, node], 1))
        self._require(len(kinds.installed), np.inf, (self.adm[*kinds.installed.T], 1))
        for wavelength in range(self.wavelengths):
            self._require(0, min(kinds.rules.per_wavelength, self.nodes), (self.adm[wavelength], 1))
            if wavelength > len(kinds.in_service):  # new ones are alike, so they may come in order of size
                self._require(0, np.inf, (self.adm[wavelength - 1], 1), (self.adm[wavelength], -1))

    def _share(self, wavelength: int) -> None:
        """Segments end at ADMs, and fit the links."""
        kinds, flow, adm = self.kinds, self.flow[wavelength], self.adm[wavelength]
        _, _, origin, termination = np.array(self.legs).T
        size, all_round = kinds.size[self.kind], kinds.all_round[self.kind]
        fixed = kinds.fixed[kinds.fixed[:, 4] == wavelength]
        live = wavelength < len(kinds.in_service)
        capacity = int(kinds.costs.capacity[kinds.costs.kept_lines[wavelength]]) if live else kinds.capacity
        for ends in (origin, termination):
            self._only_with(flow, adm[ends], self.most)
        for node in range(self.nodes):
            on = all_round | self._crossing(origin, termination, node)
            kept = fixed[:, 2] @ (
                (fixed[:, 3] == Protection.UPSR) | self._crossing(fixed[:, 0], fixed[:, 1], node)
            )
            halving = (self.blsr[wavelength], capacity - capacity // 2)
            self._require(0, capacity - kept, (flow[on], size[on]), halving)
            # These are implied, but they tighten the bound.
            for near, far in ((origin, termination), (termination, origin)):
                ending = (near == node) | (all_round & (far == node))
                self._require(-np.inf, 0, (flow[ending], size[ending]), (adm[node], -capacity))

    def _protect(self, wavelength: int) -> None:
        kinds, flow, blsr = self.kinds, self.flow[wavelength], self.blsr[wavelength]
        size, protection = kinds.size[self.kind], kinds.protection[self.kind]
        kept = kinds.fixed[kinds.fixed[:, 4] == wavelength, 3]
        wanted = Protection.BLSR in kept or Protection.BLSR in protection
        self._require(Protection.BLSR in kept, wanted and Protection.UPSR not in kept, (blsr, 1))
        upsr = protection == Protection.UPSR
        largest = int(kinds.costs.capacity.max())
        self._require(0, largest, (flow[upsr], size[upsr]), (blsr, largest))
        halving = protection == Protection.BLSR
        self._only_with(flow[halving], blsr, self.most[halving])
        if self.nodes > BLSR_ADMS:
            self._require(0, self.nodes, (self.adm[wavelength], 1), (blsr, self.nodes - BLSR_ADMS))

    def _crossing(self, origin: Any, termination: Any, link: int) -> Bools:
        return np.asarray((link - origin) % self.nodes < (termination - origin) % self.nodes)
