"""Branch and price on how many wavelengths have ADMs at given sites.

Once all those counts are whole, so is the number of wavelengths with each site set. That is a *design*: it
carries the traffic if circuits may be divided, and the caller can try to fit the whole ones to it.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ringfast._support.arrays import Floats, Int32s
from ringfast.solver.circuits.bounds.site_sets import (
    AT_LEAST,
    AT_MOST,
    BLSR_BIT,
    MOST_COUNTS,
    Count,
    SiteSets,
    as_rows,
    whole,
)
from ringfast.solver.engine.budget import Meter


@dataclass(frozen=True)
class Branching:
    whole_within: float = 1e-3
    trusted: int = 2  # a count's own gains outweigh those of its like once it has been tried so often
    node_steps: float = 60_000  # that the kernel does not count
    size_weight: float = 0.3  # before any is tried, each further site makes a count so much less promising


BRANCHING = Branching()
EVERY_BIT = 2 * BLSR_BIT - 1


class Node(NamedTuple):
    counts: list[Count]
    basis: Any  # of its parent's solution
    objective: float  # likewise
    distance: float  # by which its last count moves that solution


class SetTree:
    """A search, depth first, for a design of at most ``adms``. It can be paused at any step."""

    def __init__(self, program: SiteSets, root: Node, adms: int, gains: Gains) -> None:
        self.program, self.adms, self.gains = program, adms, gains
        self.waiting, self.started = [root], False
        self.refuted = True  # every node so far was cut off, so if none waits, there is no such plan
        self._leaf, self._refuted_before = root, True
        bits = [1 << site for site in range(len(program.sites))] + [BLSR_BIT] * program.has_blsr
        self.patterns = np.unique([0, *(one | other for one in bits for other in bits)])

    def designs(self, meter: Meter) -> Iterator[Int32s]:
        """Yield the site sets of each design's wavelengths, until the meter stops or no node waits."""
        master = self.program.master
        while self.waiting and not meter.spend(int(BRANCHING.node_steps)):
            node = self.waiting[-1]
            if not self.started:
                master.start(as_rows(node.counts), node.basis)
                self.started = True
            master.decide(meter, self.adms)
            cut_off = whole(master.bound) > self.adms
            if not (cut_off or master.converged):
                return
            self.waiting.pop()
            self.started = False
            if node.distance:
                self.gains.record(
                    node.counts[-1], (min(master.objective, self.adms + 0.5) - node.objective) / node.distance
                )
            if not cut_off and not self._branch(node.counts):
                self.refuted, self._refuted_before = False, self.refuted
                self._leaf = Node(node.counts, master.basis(), master.objective, 0)
                sets, amounts = master.wavelengths()
                yield np.repeat(sets, np.rint(amounts).astype(int))

    def rule_out(self, design: Int32s) -> None:
        """The last design has no plan. Any in its branch has fewer of one of its sets, or more in all."""
        leaf, (sets, copies) = self._leaf, np.unique(design, return_counts=True)
        if len(leaf.counts) + len(sets) >= MOST_COUNTS:
            return
        counts, children = list(leaf.counts), []
        for members, count in zip(sets.tolist(), copies.tolist(), strict=True):
            children.append([*counts, Count(EVERY_BIT, members, AT_MOST, count - 1)])
            counts.append(Count(EVERY_BIT, members, AT_LEAST, count))
        children.append([*counts, Count(0, 0, AT_LEAST, len(design) + 1)])
        self.waiting += [leaf._replace(counts=child) for child in children]
        self.refuted = self._refuted_before

    def _branch(self, counts: list[Count]) -> bool:
        master = self.program.master
        basis, objective = master.basis(), master.objective
        if broken := self.program.broken_counts(counts):
            self.waiting.append(Node(counts + broken, basis, objective, 0))
            return True
        sets, amounts = master.wavelengths()
        patterns, counted = _fractional(self.patterns, sets, amounts)
        if not len(patterns):
            patterns, counted = _fractional(sets, sets, amounts)
        if not len(patterns) or len(counts) >= MOST_COUNTS:
            return False
        choices = [_sides(*each) for each in zip(patterns.tolist(), counted.tolist(), strict=True)]
        sides = max(choices, key=lambda sides: math.prod(self.gains.expected(*side) for side in sides))
        for count, distance in sorted(sides, key=lambda side: -self.gains.expected(*side)):
            self.waiting.append(Node([*counts, count], basis, objective, distance))
        return True


class Gains:
    """Pseudo-costs: how much each count has raised the objective, for each wavelength that it moved."""

    def __init__(self) -> None:
        self._seen: defaultdict[tuple[int, int], list[float]] = defaultdict(lambda: [0.0, 0.0])

    def record(self, count: Count, gain: float) -> None:
        for key in ((count.care, count.sign), (-1 - count.care.bit_count(), count.sign)):
            self._seen[key][0] += max(gain, 0)
            self._seen[key][1] += 1

    def expected(self, count: Count, distance: float) -> float:
        """Until a count has been tried, it is judged by those of as many sites."""
        total, times = self._seen[count.care, count.sign]
        alike, alike_times = self._seen[-1 - count.care.bit_count(), count.sign]
        prior = (alike + BRANCHING.size_weight ** count.care.bit_count()) / (alike_times + 1)
        return distance * (total + BRANCHING.trusted * prior) / (times + BRANCHING.trusted) + 1e-3


def _fractional(patterns: Int32s, sets: Int32s, amounts: Floats) -> tuple[Int32s, Floats]:
    counted = ((sets & patterns[:, None]) == patterns[:, None]) @ amounts
    off = np.abs(counted - np.rint(counted)) > BRANCHING.whole_within
    return patterns[off], counted[off]


def _sides(pattern: int, counted: float) -> list[tuple[Count, float]]:
    below = math.floor(counted)
    return [
        (Count(pattern, pattern, AT_MOST, below), counted - below),
        (Count(pattern, pattern, AT_LEAST, below + 1), below + 1 - counted),
    ]
