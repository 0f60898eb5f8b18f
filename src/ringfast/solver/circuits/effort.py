"""How long the search works, in counted steps of about 6 ns, and how far HiGHS is asked to go."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from ringfast.solver.engine.run import Run

from .kinds import Kinds


@dataclass(frozen=True)
class Rates:
    """The steps of each thread in a default call. They go by the ADMs that a first plan adds."""

    least: float = 1e6
    per_squared_adm: float = 4e4  # a small ring is soon searched out
    usual: float = 1.4e8  # about a second
    per_adm: float = 4e5  # a large ring needs more, ...
    most: float = 5e8  # ... but no more than a caller will wait for
    narrow_gap: float = 0.03  # ... and not if its first plan is this close already
    cached_circuits: int = 30_000  # past these, a step takes longer
    with_splits: float = 0.55  # of the usual or more, as the search without them has had its turn
    per_lightpath: float = 3e3  # lightpaths leave little to choose, and their callers expect speed
    few_lightpaths: float = 2e6
    many_lightpaths: float = 1e7
    small_ring: int = 16  # ADMs. Up to here, many short cycles do best.
    cycle_per_adm: float = 2.5e5  # a longer cycle is no better than two of these
    most_cycles: int = 8
    cycle_growth: float = 1.3  # from spell to spell, while the spells double
    branching: float = 0.25  # of the first spell: the tree soon adds an ADM to the bound, and more are dear
    pricing_with_splits: float = 0.4
    searching_spells: int = 2
    longest_spell: int = 30
    tidying: float = 0.05


@dataclass(frozen=True)
class Reach:
    """The largest compact models that HiGHS is asked about, and the nodes that it gets."""

    default_variables: int = 250
    modest_variables: int = 3000  # if the search found no plan, or has time left
    default_nodes: int = 100
    exact_variables: int = 30_000
    first_nodes: int = 2000  # in the second spell
    growth: int = 4

    def nodes_in(self, spell: int) -> int:
        return int(min(self.first_nodes * self.growth ** (spell - 1), 2**31 - 1))


RATES = Rates()
REACH = Reach()


@dataclass(frozen=True)
class Effort:
    """The steps of a spell; of a cycle, the linear program and the tree in it; and of the last tidying."""

    steps: float
    cycle: float
    pricing: float
    branching: float
    tidying: float

    @classmethod
    def of(cls, run: Run, kinds: Kinds, first_adms: int) -> Effort:
        circuits = int(kinds.copies.sum())
        added = max(1, min(first_adms - len(kinds.installed), 2 * circuits))
        groomed = run.problem.grooming is not None
        steps = _circuit_steps(run, circuits, added) if groomed else _lightpath_steps(circuits, added)
        tidying = RATES.tidying * steps + RATES.least / 4
        if run.budget.timed and groomed and RATES.per_adm * added >= RATES.most:
            return cls(
                math.inf, math.inf, math.inf, math.inf, tidying
            )  # one cycle, which the clock will hurry along
        cycles = min(max(1, int(steps / RATES.cycle_per_adm / added)), RATES.most_cycles)
        cycles = RATES.most_cycles if added <= RATES.small_ring else cycles
        if run.problem.split and added > RATES.small_ring:
            # The tree then seldom gains anything, and the linear program little if every site hands over.
            pricing = RATES.pricing_with_splits if kinds.rules.hand_over.all() else 1
            return cls(steps, steps / cycles, pricing * steps, 0, tidying)
        return cls(steps, steps / cycles, steps, RATES.branching * steps, tidying)

    @property
    def least_cycle(self) -> float:
        """What is left of a spell must be worth a cycle."""
        return self.cycle / 2

    def in_spell(self, spell: int) -> Effort:
        """Spells double. Once the search has had its best chances, the bound keeps a thread throughout."""
        spell = min(spell, RATES.longest_spell)
        steps, cycle = self.steps * 2**spell, self.cycle * RATES.cycle_growth**spell
        if spell < RATES.searching_spells:
            return replace(self, steps=steps, cycle=cycle, pricing=steps if spell else self.pricing)
        return Effort(steps, cycle, steps, steps, self.tidying)

    def for_a_first_plan(self) -> Effort:
        """A caller would rather wait a little than get nothing."""
        steps = RATES.usual / 2
        return Effort(steps, max(self.cycle, steps / RATES.most_cycles), steps, steps, self.tidying)


def _small_ring_steps(added: int) -> float:
    return RATES.least + RATES.per_squared_adm * added**2


def _circuit_steps(run: Run, circuits: int, added: int) -> float:
    steps = min(_small_ring_steps(added), RATES.usual)
    if run.adms > (1 + RATES.narrow_gap) * run.lower_bound:
        steps = max(steps, min(RATES.per_adm * added, RATES.most))
    steps *= min(1, math.sqrt(RATES.cached_circuits / max(circuits, 1)))
    return min(steps, RATES.with_splits * max(steps, RATES.usual)) if run.problem.split else steps


def _lightpath_steps(circuits: int, added: int) -> float:
    few = min(_small_ring_steps(added), RATES.few_lightpaths)
    return max(few, min(RATES.per_lightpath * circuits, RATES.many_lightpaths))
