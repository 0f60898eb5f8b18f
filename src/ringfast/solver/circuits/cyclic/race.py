"""A search under each symmetry. After each round, the worse half of them drop out."""

from __future__ import annotations

from itertools import islice

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.model.problem import Problem
from ringfast.solver.engine.budget import Meter

from .bases import Bases, pair_orbits
from .symmetries import Symmetry, symmetries
from .traffic import Traffic

STEPS = 1.5e8  # about a second, ...
STEPS_PER_CIRCUIT = 3e5  # ... but a small ring is soon searched out
STEPS_PER_PAIR = 3  # to set a search up
SETTING_UP = 0.2  # the most of all steps that go to that
MOST_SEARCHES = 64
MOST_BASES = 2000  # if each kind of circuit had its own
FAVOUR = 4  # times the steps of others, for a symmetry with one layer and no added site
FINALISTS = 8  # until only so many are left, those favourites stay


def cyclic_plan(problem: Problem, meter: Meter, seed: int) -> Int32s | None:
    """The segments of an unsplit plan, which may break site rules and limits.

    None if the traffic is not symmetric, a ring is kept, or the meter stops before there is a plan.
    """
    if problem.kept or (traffic := Traffic.of(problem)) is None:
        return None
    steps, sites = min(STEPS, STEPS_PER_CIRCUIT * len(problem.arcs)), len(traffic.nodes)
    count = min(MOST_SEARCHES, 1 + int(SETTING_UP * steps / STEPS_PER_PAIR / sites**2))
    likeliest = islice(symmetries(sites, traffic.any_order), count)
    entrants = [_Entrant(traffic, symmetry, seed) for symmetry in likeliest]
    _race(entrants, meter, steps, traffic.fewest_adms)
    best = min(entrants, key=_Entrant.adms, default=None)
    return best.segments() if best else None


def _race(entrants: list[_Entrant], meter: Meter, steps: float, fewest: int) -> None:
    rounds = max(1, (len(entrants) - 1).bit_length())
    for _ in range(rounds):
        share = steps / rounds / sum(entrant.weight for entrant in entrants)
        for entrant in entrants:
            entrant.search(meter, int(share * entrant.weight), fewest)
            if meter.stopped or entrant.adms() <= fewest:
                return
        entrants = sorted(entrants, key=_Entrant.promise)
        if len(entrants) > FINALISTS:  # a perfect design comes all at once, with no promise before it
            entrants.sort(key=lambda entrant: -entrant.weight)
        entrants = entrants[: (len(entrants) + 1) // 2]


class _Entrant:
    def __init__(self, traffic: Traffic, symmetry: Symmetry, seed: int) -> None:
        self.traffic, self.symmetry, self.seed = traffic, symmetry, seed
        self.real = len(traffic.nodes) / symmetry.sites  # the share of ADMs that are not at added sites
        self.weight = FAVOUR if self.real == symmetry.layers == 1 else 1
        self.bases: Bases | None = None

    def search(self, meter: Meter, steps: int, fewest: int) -> None:
        if self.bases is None and not meter.spend(STEPS_PER_PAIR * self.symmetry.sites**2):
            self.bases = self._set_up()
        if self.bases:
            self.bases.search(meter, steps, fewest)

    def _set_up(self) -> Bases | None:
        traffic = self.traffic
        orbit, orbits = pair_orbits(self.symmetry.generators(), traffic.directed)
        distance = (orbits[:, 1] - orbits[:, 0]) % self.symmetry.sites
        copies = traffic.copies[:, np.minimum(distance, 1) if traffic.any_order else distance].T
        owner, place = np.nonzero(copies)
        size, copies = traffic.size_list[place].astype(np.int64), copies[owner, place]
        if np.ceil(copies / (traffic.capacity // size)).sum() > MOST_BASES:
            return None
        kinds = np.column_stack([owner, size, copies, size * orbits[owner, 2]])
        return Bases(traffic, self.symmetry, orbit, kinds, self.seed % 2**64)

    def adms(self) -> float:
        return self.real * self.bases.best_adms if self.bases else np.inf

    def promise(self) -> float:
        """The ADMs, less some of the next saving if little has had to wait for it."""
        if not self.bases:
            return np.inf
        waiting = self.bases.least_waiting / self.symmetry.order / int(self.traffic.size_list[-1])
        return self.adms() - self.symmetry.order / self.symmetry.powers / (1 + waiting)

    def segments(self) -> Int32s | None:
        """Lay out all images of the bases."""
        if not self.bases or self.bases.best is None:
            return None
        symmetry, sites = self.symmetry, self.symmetry.sites
        base, origin, termination, size, copies, turn = self.bases.best.astype(np.int64).T
        turns = zip(*symmetry.turns(self.traffic.most_sites), strict=True)
        coset = np.array([symmetry.cosets(*each) for each in turns])[turn].T
        a, b = (symmetry.image(end, np.arange(symmetry.order)) for end in (origin, termination))
        if self.traffic.all_round:
            a, b = np.minimum(a, b), np.maximum(a, b)
        # A turn may map a pair to itself, and then it rides only once.
        key = ((np.arange(len(base)) * sites**2 + coset) * sites + a) * sites + b
        once = np.unique(key, return_index=True)[1]
        rider = once % len(base)
        places = [a.flat[once], b.flat[once], size[rider], base[rider] * sites**2 + coset.flat[once]]
        return self.traffic.deal(np.column_stack(places).repeat(copies[rider], axis=0))
