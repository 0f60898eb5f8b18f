"""How long the search works, in counted steps of about 7 ns, and how far HiGHS is asked to go."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from ringfast.solver.engine.run import Run

from .bounds.site_sets import MOST_SITES
from .kinds import Kinds
from .search.annealing import LEAST_HUBS, goes_by_hops


@dataclass(frozen=True)
class Rates:
    """The steps of each thread in a default call. They go by the ADMs that a first plan adds."""

    least: float = 1e6
    per_squared_adm: float = 3e4  # a small ring is soon searched out
    usual: float = 1.05e8  # under a second
    per_adm: float = 4e5  # a large ring needs more, ...
    per_adm_with_splits: float = 6e5
    most: float = 4.2e8  # ... but no more than a caller will wait for, ...
    narrow_gap: float = 0.03  # ... and not on few sites, or if its first plan is this close already
    cached_circuits: int = 30_000  # past these, a step takes longer
    per_circuit: float = 800  # the least in which pushes settle
    after_unsplit: float = 0.72  # of the steps, where the search without splits has had its turn
    for_cost: float = 0.55  # likewise where the search for the fewest ADMs has, ...
    for_cost_if_small: float = 3e5  # ... but for each squared ADM on a small ring, which has many entries
    per_lightpath: float = 3e3  # lightpaths leave little to choose, and their callers expect speed
    few_lightpaths: float = 2e6
    many_lightpaths: float = 1e7
    tiny_ring: int = 16  # ADMs. Up to here, many short cycles do best.
    cycle_per_adm: float = 3e5  # a longer cycle is no better than two of these
    most_cycles: int = 8
    cycle_growth: float = 1.3  # from spell to spell on a ring that has several, while the spells double
    racing: float = 0.25  # of the first spell, for the entries' short cycles
    racing_for_cost: float = 0.55
    branching: float = 0.3  # of the first spell: the tree soon adds an ADM to the bound, and more are dear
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


@dataclass(frozen=True)
class Trial:
    """A short search that tells whether the whole one could beat a plan in hand."""

    share: float = 0.08  # of the whole one's steps
    gain: float = 0.15  # the most that the whole one is taken to save on it

    def is_close(self, trial_cost: int, best_cost: int) -> bool:
        return (1 - self.gain) * trial_cost < best_cost


TRIAL = Trial()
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
    small: bool  # so that a whole search costs little
    after_unsplit: bool  # the search without splits is likely to be close, and so comes first

    @classmethod
    def of(cls, run: Run, kinds: Kinds, first_adms: int) -> Effort:
        problem, circuits = run.problem, int(kinds.copies.sum())
        added = max(1, min(first_adms - len(kinds.installed), 2 * circuits))
        small, sites = _small_ring_steps(added) <= RATES.usual, kinds.slots_at > 0
        few_hubs = kinds.rules.hand_over[sites].sum() < LEAST_HUBS * sites.sum()
        after_unsplit = problem.split and (small or few_hubs or sites.sum() <= MOST_SITES)
        steps = (
            _circuit_steps(run, circuits, added, int(sites.sum()), after_unsplit)
            if problem.grooming
            else _lightpath_steps(circuits, added)
        )
        if problem.costs and problem.grooming:
            steps = max(
                RATES.for_cost * steps, min(RATES.for_cost_if_small * added**2, RATES.for_cost * RATES.usual)
            )
        steps *= run.options.effort
        tidying = RATES.tidying * steps + RATES.least / 4
        cycles = min(max(1, int(steps / RATES.cycle_per_adm / added)), RATES.most_cycles)
        cycles = RATES.most_cycles if added <= RATES.tiny_ring else cycles
        pricing, branching = steps, RATES.branching * steps
        if problem.split and added > RATES.tiny_ring:
            # The tree then seldom gains anything, and the linear program little if every site hands over.
            pricing, branching = (RATES.pricing_with_splits if kinds.rules.hand_over.all() else 1) * steps, 0
        if problem.free and not small and kinds.rules.hand_over.all() and goes_by_hops(kinds):
            pricing = 0  # the bound by hops is then the stronger
        return cls(steps, steps / cycles, pricing, branching, tidying, small, after_unsplit)

    def at_most(self, steps: float) -> Effort:
        return replace(self, steps=min(self.steps, steps), cycle=min(self.cycle, steps))

    def in_spell(self, spell: int) -> Effort:
        """Spells double. Once the search has had its best chances, the bound keeps a thread throughout."""
        spell = min(spell, RATES.longest_spell)
        growth = RATES.cycle_growth if self.cycle < self.steps else 2
        steps, cycle = self.steps * 2**spell, self.cycle * growth**spell
        if spell < RATES.searching_spells:
            return replace(self, steps=steps, cycle=cycle, pricing=steps if spell else self.pricing)
        return replace(self, steps=steps, cycle=cycle, pricing=steps, branching=steps)

    def for_a_first_plan(self, factor: float) -> Effort:
        """A caller would rather wait a little than get nothing."""
        steps = factor * RATES.usual / 2
        cycle = max(self.cycle, steps / RATES.most_cycles)
        return replace(self, steps=steps, cycle=cycle, pricing=steps, branching=steps)


def _small_ring_steps(added: int) -> float:
    return RATES.least + RATES.per_squared_adm * added**2


def _circuit_steps(run: Run, circuits: int, added: int, sites: int, after_unsplit: bool) -> float:
    steps = min(_small_ring_steps(added), RATES.usual)
    if sites > MOST_SITES and run.adms > (1 + RATES.narrow_gap) * run.lower_bound:
        per_adm = RATES.per_adm_with_splits if run.problem.split else RATES.per_adm
        steps = max(steps, min(per_adm * added, RATES.most))
    if circuits > RATES.cached_circuits:
        least = min(steps, RATES.per_circuit * circuits)
        steps = max(least, steps * math.sqrt(RATES.cached_circuits / circuits))
    return min(steps, RATES.after_unsplit * max(steps, RATES.usual)) if after_unsplit else steps


def _lightpath_steps(circuits: int, added: int) -> float:
    few = min(_small_ring_steps(added), RATES.few_lightpaths)
    return max(few, min(RATES.per_lightpath * circuits, RATES.many_lightpaths))
