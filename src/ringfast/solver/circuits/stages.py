"""The stages of "auto" and "exact" for one problem. Each does nothing once plan and bound have met."""

from __future__ import annotations

import math
from functools import cached_property, partial
from operator import attrgetter

from ringfast._support.arrays import Bools, Int32s
from ringfast.model.plan import Assignment
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.engine.run import Run, laid_out
from ringfast.solver.engine.search import Move, Search

from .effort import RATES, REACH, Effort
from .exact.proving import Prover, ask_highs
from .kinds import Kinds
from .layout.sizing import NO_PIECES
from .search.annealing import TURN_STEPS, Annealing, Draft
from .search.tuning import MENDING
from .slots.assigning import with_slots
from .starts.entries import Entry, entries, first_entry, from_best

TIDYING_SHARE = 0.04  # of a time limit
FIRST_TIDYING_STEPS = 3e6  # of a plan that no search has worked on
FIRST_TURN_STEPS = 5e5
HOPEFUL_SPELLS = 3  # for "exact" to meet a bound that can rise no further
LAGGING = 0.04  # of the best cost: a thread whose own best is further behind starts again from the best


class Stages:
    """Building this gives the run a first plan, if the rules let one be found at once."""

    def __init__(self, run: Run) -> None:
        self.run, self.kinds = run, Kinds(run.problem)
        self.search = Search(run, Draft.none(self.kinds), self._lay_out, attrgetter("cost"))
        self.prover, self.spells, self.out_of_time = Prover(run, self.kinds), 0, False
        self.annealings: list[Annealing] = []  # one for each thread
        self.more_entries: list[Entry] = []
        # The caller's own run finishes its first plan whatever the clock says. One aside from it need not.
        meter = Meter(run.budget if run.label else Budget())
        self.search.offer("first plan", first_entry(self.kinds)(self._seed()).completed(meter))
        self.effort = Effort.of(run, self.kinds, self.search.state.adms)
        if run.budget.timed and not run.label:  # so that no time limit gives less than a wide gap does
            _tidy(run, self.kinds, self.search.state.pieces, self._tidying_steps(), Budget())

    def start_from(
        self, stage: str, segments: Int32s, capacities: int | None = None, hubs: Bools | None = None
    ) -> Draft:
        """Take as much of a plan as keeps the rules, complete it, and go on from it if it is no worse.

        Return it as it was completed. Only the ``hubs`` may hand over, if they are given.
        """
        kinds = self.kinds if hubs is None else self.kinds.varied(hubs)
        annealing = Annealing(kinds, self._seed(), kinds.pieces_of(segments, capacities), style=MENDING)
        best = draft = annealing.completed(Meter(self.run.budget))
        if not self.run.problem.grooming and draft.pieces is not None:
            best = annealing.descended(Meter(self.run.budget, self.effort.tidying))
        if best.cost <= self.search.state.cost:
            self.search.offer(stage, best)
        return draft

    def take(self, start: Assignment) -> None:
        """The caller's own plan, which keeps the rules. It is searched on from, best or not."""
        pieces = self.kinds.pieces_of(start.segments, start.capacities)
        annealing = Annealing(self.kinds, 0, pieces, style=MENDING)
        if (draft := annealing.completed(Meter(Budget()))).pieces is not None:
            self.search.offer("start", draft)
            self.more_entries.append(partial(from_best, self.kinds, draft))
        # Its own time slots may be ones that the search would not find. With none, it may not fit any.
        if not self.run.problem.costs and (slotted := with_slots(self.run.problem, start)):
            self.run.improve("start", start.adms, laid_out(slotted))

    def shorten(self, steps: float) -> None:
        """To one search of at most so many steps, for a plan that is only compared with another."""
        self.effort = self.effort.at_most(steps)

    def solve(self, lasting: bool = True) -> None:
        """One spell more; or as many as the run lasts for."""
        run, clock, first = self.run, self.run.budget, self.spells
        run.budget = clock.share(1 - TIDYING_SHARE)
        try:
            while not run.over() and (self.spells == first or (lasting and run.lasting)):
                self.spell()
            self.out_of_time = run.budget.spent()
        finally:
            run.budget = clock
        self.wind_up()

    def spell(self) -> None:
        """Search and price side by side, and then perhaps ask HiGHS. Later spells are longer."""
        run, effort = self.run, self.effort.in_spell(self.spells)
        self._play(effort, [] if self.spells else self._entries())
        self.prover.certify(Meter(run.budget))
        self.prover.report()
        if not self.spells:
            most = REACH.default_variables if run.best else REACH.modest_variables
            ask_highs(self.search, self.kinds, most, REACH.default_nodes)
            if run.best is None:
                self._play(effort.for_a_first_plan(max(1, run.options.effort)), [])
        elif not self.prover.active:
            most = REACH.exact_variables if run.method.persists else REACH.modest_variables
            ask_highs(self.search, self.kinds, most, REACH.nodes_in(self.spells))
        self.spells += 1
        if self.spells >= HOPEFUL_SPELLS and not run.budget.timed and self._bound_is_final():
            run.may_branch = False

    def _bound_is_final(self) -> bool:
        """No spell raises a bound on cost. One on ADMs is by load, so it cannot pass a plan by load."""
        return bool(self.run.problem.costs) or self._adms_by_load <= self.run.lower_bound

    @cached_property
    def _adms_by_load(self) -> float:
        """Those of a plan without time slots, where they apply."""
        if self.run.problem.blocks is None:
            return math.inf
        stages = Stages(run := self.run.aside("by load", self.run.problem._replace(blocks=None), 1))
        stages.solve(lasting=False)
        return run.adms

    def wind_up(self) -> None:
        """Complete the layouts that are in the middle of a cycle."""
        for annealing in self.annealings:
            if annealing.cycling and self.run.cost > self.run.target:
                self.search.offer("annealing", annealing.completed(Meter(Budget())))

    def tidy(self) -> None:
        drafts = [self.search.state, *(annealing.best() for annealing in self.annealings)]
        if drafts := [draft for draft in drafts if draft.pieces is not None and draft.cost <= self.run.cost]:
            best = min(drafts, key=lambda draft: draft.rank(self.kinds))
            _tidy(self.run, self.kinds, best.pieces, self._tidying_steps(), self.run.budget)

    def _tidying_steps(self) -> float:
        return self.effort.tidying if self.spells else min(self.effort.tidying, FIRST_TIDYING_STEPS)

    def _entries(self) -> list[Entry]:
        return [*entries(self.kinds, self.search.state, self.effort.small), *self.more_entries]

    def _play(self, effort: Effort, entered: list[Entry]) -> None:
        began, threads = self.search.span, self.run.team.muster()
        if len(entered) > 1:
            share = RATES.racing_for_cost if self.run.problem.costs else RATES.racing
            self._race(entered, effort, began, share / math.ceil(len(entered) / threads))
        elif entered:
            self.annealings = [entered[0](self._seed()) for _ in range(threads)]
        while not self.run.over():
            proving = self._is_proving(effort, began)
            left = began + effort.steps - self.search.span
            busy = max(1, threads - proving)
            for thread in range(busy):
                if thread >= len(self.annealings) or not self.annealings[thread].cycling:
                    self._renew(thread, effort, left)
            if not self._turn(self.annealings[:busy], effort, proving):
                return

    def _race(self, entered: list[Entry], effort: Effort, began: int, share: float) -> None:
        """Give each entry a cycle of this share of the spell. The best are left, one for each thread."""
        run, leaders, self.annealings = self.run, list[Annealing](), []
        seconds = share * run.budget.remaining()
        while (entered or self.annealings) and not run.over():
            proving = self._is_proving(effort, began)
            while entered and len(self.annealings) < max(1, run.team.size - proving):
                self.annealings.append(entered.pop(0)(self._seed()))
                part = min(1, seconds / max(run.budget.remaining(), 1e-9)) if run.budget.timed else 1
                self.annealings[-1].begin(share * effort.steps, run.budget.share(part), capped=False)
            self._turn(self.annealings, effort, proving)
            leaders += [each for each in self.annealings if not each.cycling]
            leaders = sorted(leaders, key=lambda each: each.annealer.best_cost)[: run.team.size]
            self.annealings = [each for each in self.annealings if each.cycling]
        self.annealings += leaders

    def _renew(self, thread: int, effort: Effort, left: float) -> None:
        """Begin a thread's next cycle, if what is left of the spell is worth one."""
        if left < min(effort.cycle / 2, effort.steps / 4):
            return
        best = self.search.state
        if thread >= len(self.annealings) or self._lags(self.annealings[thread]):
            leader = min(self.annealings, key=lambda each: each.annealer.best_cost, default=None)
            kinds, style = (leader.kinds, leader.style) if leader else (self.kinds, None)
            start = NO_PIECES if best.pieces is None else best.pieces
            self.annealings[thread : thread + 1] = [Annealing(kinds, self._seed(), start, style=style)]
        annealing = self.annealings[thread]
        annealing.begin(
            min(effort.cycle, left), self.run.budget, capped=effort.small and annealing.cycles % 2 == 1
        )

    def _lags(self, annealing: Annealing) -> bool:
        """On a small ring threads go their own ways, for variety."""
        behind = annealing.annealer.best_cost > (1 + LAGGING) * self.search.state.cost
        return behind and annealing.cycles > 0 and (not self.effort.small or bool(self.run.problem.costs))

    def _is_proving(self, effort: Effort, began: int) -> bool:
        """The prover has one thread while it may, and the search has the others."""
        allowed = effort.pricing if self.prover.pricing else effort.branching
        return self.prover.active and self.search.span < began + allowed

    def _turn(self, annealings: list[Annealing], effort: Effort, proving: bool) -> bool:
        moves: list[tuple[str, Move[Draft]]] = [("annealing", each) for each in annealings if each.cycling]
        if moves:
            # Turns start short, as a small ring is often settled in the first few.
            self.prover.turn_steps = min(
                max(self.search.span / 2, FIRST_TURN_STEPS), effort.cycle, TURN_STEPS
            )
            for annealing in annealings:
                annealing.turn_steps = self.prover.turn_steps
            self.search.play([("site sets", self.prover), *moves] if proving else moves)
            self.prover.report()
        return bool(moves)

    def _seed(self) -> int:
        return self.search.next_turn(self.run.team).seed

    def _lay_out(self, draft: Draft) -> Assignment:
        assert draft.pieces is not None
        return laid_out_with_slots(self.kinds, draft.pieces)


def laid_out_with_slots(kinds: Kinds, pieces: Int32s) -> Assignment:
    assignment = with_slots(kinds.problem, kinds.lay_out(pieces))
    assert assignment, "the search keeps only plans that have time slots"
    return assignment


def tidy(run: Run, kinds: Kinds, segments: Int32s) -> None:
    """For a plan that was made without these stages."""
    _tidy(run, kinds, kinds.pieces_of(segments), Effort.of(run, kinds, run.adms).tidying, run.budget)


def _tidy(run: Run, kinds: Kinds, pieces: Int32s | None, steps: float, budget: Budget) -> None:
    if pieces is not None and len(pieces) and not budget.spent():
        draft = Annealing(kinds, run.options.seed, pieces, style=MENDING).tidied(budget, steps)
        if draft.pieces is not None and draft.cost <= run.cost:
            price = draft.cost if run.problem.costs else None
            run.replace("tidying", laid_out_with_slots(kinds, draft.pieces), price)
