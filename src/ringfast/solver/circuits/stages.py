"""The stages of "auto" and "exact" for one problem. Each does nothing once plan and bound have met."""

from __future__ import annotations

from ringfast._support.arrays import Int32s
from ringfast.model.plan import Assignment
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.engine.run import Run
from ringfast.solver.engine.search import Move, Search

from .effort import REACH, Effort
from .exact.proving import Prover, ask_highs
from .kinds import Kinds
from .search.annealing import NO_PIECES, TURN_STEPS, Annealing, Draft
from .search.tuning import HOT, WARM

TIDYING_SHARE = 0.04  # of a time limit


class Stages:
    """Building this gives the run a first plan, if the rules let one be found at once."""

    def __init__(self, run: Run) -> None:
        self.run, self.kinds = run, Kinds(run.problem)
        self.search = Search(run, Draft(run.problem.most_adms + 1), self._lay_out)
        self.prover, self.spells, self.out_of_time = Prover(run, self.kinds), 0, False
        self.cycle = HOT if run.problem.grooming else WARM
        self.annealings = [self._annealing(NO_PIECES)]
        # The caller's own run finishes its first plan whatever the clock says. One aside from it need not.
        meter = Meter(run.budget if run.label else Budget())
        self.search.offer("first plan", self.annealings[0].completed(meter))
        self.effort = Effort.of(run, self.kinds, self.search.state.adms)

    def start_from(self, stage: str, segments: Int32s) -> None:
        """Take as much of a plan as keeps the rules, complete it, and search on from it if it is no worse."""
        annealing = self._annealing(self.kinds.pieces_of(segments))
        draft = annealing.completed(Meter(self.run.budget))
        if self.cycle is WARM and draft.pieces is not None:
            draft = annealing.descended(Meter(self.run.budget, self.effort.tidying))
        if draft.adms <= self.search.state.adms:
            self.annealings = [annealing]
            self.search.offer(stage, draft)

    def solve(self) -> None:
        run, clock = self.run, self.run.budget
        run.budget = clock.share(1 - TIDYING_SHARE)
        try:
            while not run.over() and (run.lasting or not self.spells):
                self.spell()
            self.out_of_time = run.budget.spent()
        finally:
            run.budget = clock
        self.wind_up()
        drafts = [self.search.state, *(annealing.best() for annealing in self.annealings)]
        if drafts := [draft for draft in drafts if draft.pieces is not None and draft.adms <= run.adms]:
            _tidy(
                run,
                self.kinds,
                min(drafts, key=lambda draft: draft.rank(self.kinds)).pieces,
                self.effort.tidying,
            )

    def spell(self) -> None:
        """Search and price side by side, and then perhaps ask HiGHS. Later spells are longer."""
        run, effort = self.run, self.effort.in_spell(self.spells)
        self._play(effort)
        self.prover.certify(Meter(run.budget))
        self.prover.report()
        if not self.spells:
            most = REACH.default_variables if run.best else REACH.modest_variables
            ask_highs(self.search, self.kinds, most, REACH.default_nodes)
            if run.best is None:
                self._play(effort.for_a_first_plan())
        elif not self.prover.active:
            most = REACH.exact_variables if run.method.persists else REACH.modest_variables
            ask_highs(self.search, self.kinds, most, REACH.nodes_in(self.spells))
        self.spells += 1

    def wind_up(self) -> None:
        """Complete the layouts that are in the middle of a cycle."""
        for annealing in self.annealings:
            if annealing.cycling and self.run.adms > self.run.lower_bound:
                self.search.offer("annealing", annealing.completed(Meter(Budget())))

    def _play(self, effort: Effort) -> None:
        """Rounds in which the prover has one thread, while it may, and the search has the others."""
        run, search, prover = self.run, self.search, self.prover
        began = search.span
        while not run.over():
            allowed = effort.pricing if prover.pricing else effort.branching
            proving = prover.active and search.span < began + allowed
            annealings = self._annealings(max(1, run.team.muster() - proving))
            left = began + effort.steps - search.span
            for annealing in annealings:
                if not annealing.cycling and left >= effort.least_cycle:
                    annealing.begin(self.cycle, min(effort.cycle, left), run.budget)
            moves: list[tuple[str, Move[Draft]]] = [("annealing", one) for one in annealings if one.cycling]
            if not moves:
                return
            prover.turn_steps = min(effort.cycle, TURN_STEPS)
            search.play([("site sets", prover), *moves] if proving else moves)
            prover.report()

    def _annealings(self, count: int) -> list[Annealing]:
        best = self.search.state.pieces
        while len(self.annealings) < count:
            self.annealings.append(self._annealing(NO_PIECES if best is None else best))
        return self.annealings[:count]

    def _annealing(self, start: Int32s) -> Annealing:
        return Annealing(self.kinds, self.search.next_turn(self.run.team).seed, start)

    def _lay_out(self, draft: Draft) -> Assignment:
        assert draft.pieces is not None
        return self.kinds.lay_out(draft.pieces)


def tidy(run: Run, kinds: Kinds, segments: Int32s) -> None:
    """For a plan that was made without these stages."""
    _tidy(run, kinds, kinds.pieces_of(segments), Effort.of(run, kinds, run.adms).tidying)


def _tidy(run: Run, kinds: Kinds, pieces: Int32s | None, steps: float) -> None:
    if pieces is not None and len(pieces) and not run.budget.spent():
        draft = Annealing(kinds, run.options.seed, pieces).tidied(run.budget, steps)
        if draft.pieces is not None and draft.adms <= run.adms:
            run.replace("tidying", kinds.lay_out(draft.pieces))
