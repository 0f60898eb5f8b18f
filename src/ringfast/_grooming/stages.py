"""The stages of "auto" and "exact" for one problem. Each does nothing once plan and bound have met."""

from __future__ import annotations

from dataclasses import dataclass

from ringfast._engine.budget import Budget, Meter
from ringfast._engine.run import Run
from ringfast._engine.search import Move, Search
from ringfast._support.arrays import Int32s
from ringfast.plan import Assignment

from .exact.proving import Prover, ask_highs
from .kinds import Kinds
from .search.chain import NO_PIECES, Chain, Draft
from .search.tuning import HOT, WARM


@dataclass(frozen=True)
class Effort:
    """The steps that each thread takes in a default call. They go by the ADMs that a first plan adds."""

    least: float = 1e6
    per_squared_adm: float = 4e4  # a small ring is soon searched out
    usual: float = 1.5e8  # about a second
    per_adm: float = 5e5  # a large ring needs more, ...
    most: float = 5e8  # ... but no more than a caller will wait for
    with_splits: float = 0.6  # of that, as the search without them has had its turn
    per_lightpath: float = 1e4  # lightpaths leave little to choose, and their callers expect speed
    few_lightpaths: float = 4e6
    tidying: float = 0.05  # of the search
    default_variables: int = 700  # HiGHS is asked about so small a model even in a default call, ...
    planless_variables: int = 5000  # ... or about one so small, if the search found no plan
    default_nodes: int = 300
    most_variables: int = 100_000
    first_nodes: int = 2000  # in a later spell; and four times as many in each after it


EFFORT = Effort()
TIDYING_SHARE = 0.04  # of a time limit


class Stages:
    """Building this gives the run a first plan, if the rules let one be found at once."""

    def __init__(self, run: Run, start: Assignment | None = None, warm: bool = False) -> None:
        """The search goes on from ``start``, which may break rules. If ``warm``, it keeps most of it."""
        self.run, self.kinds = run, Kinds(run.problem)
        self.search = Search(run, Draft(run.problem.most_adms + 1), self._lay_out)
        self.prover, self.cycle, self.spells = Prover(run, self.kinds), WARM if warm else HOT, 0
        self._start = NO_PIECES if start is None else self.kinds.pieces_of(start.segments)
        self.chains = [self._chain(self._start)]
        self.search.offer("first plan", self.chains[0].completed(Meter(Budget())))
        self.steps = self._effort()

    def solve(self) -> None:
        run = self.run
        clock = run.budget
        run.budget = clock.share(1 - TIDYING_SHARE)
        try:
            self.spell()
            while run.lasting and not run.over():
                self.spell()
            self.out_of_time = run.budget.spent()
        finally:
            run.budget = clock
        self.wind_up()
        self.tidy()

    def spell(self) -> None:
        """Search and price side by side, and then perhaps ask HiGHS. Later spells have longer cycles."""
        self.spells += 1
        self._play(self.steps * 2 ** (self.spells - 1))
        run, first = self.run, self.spells == 1
        if run.best is None and first and not run.over():
            self._play(EFFORT.usual / 4)
        self.prover.certify(Meter(run.budget))
        self.prover.report()
        if first:
            most = EFFORT.default_variables if run.best else EFFORT.planless_variables
            ask_highs(self.search, self.kinds, most, EFFORT.default_nodes, None)
        elif not self.prover.active:
            nodes = EFFORT.first_nodes * 4 ** min(self.spells - 2, 8)
            ask_highs(self.search, self.kinds, EFFORT.most_variables, nodes, None)

    def wind_up(self) -> None:
        """Complete the layouts that are in the middle of a cycle."""
        for chain in self.chains:
            if chain.cycling and self.run.adms > self.run.lower_bound:
                self.search.offer("annealing", chain.completed(Meter(Budget())))

    def tidy(self) -> None:
        run, pieces = self.run, self.search.state.pieces
        if pieces is None or self.search.state.adms > run.adms or run.budget.spent() or not len(pieces):
            return
        tidied = self._chain(pieces).tidied(run.budget, EFFORT.tidying * self.steps + EFFORT.least / 4)
        if tidied.pieces is not None and tidied.adms <= run.adms:
            run.replace("tidying", self._lay_out(tidied))

    def _play(self, steps: float) -> None:
        """Rounds of so many steps in all. The prover has a thread, or on one thread every other turn."""
        run, search = self.run, self.search
        end, pricing = search.steps + steps, steps
        while not run.over():
            proving = self.prover.active and pricing > 0
            chains = self._chains(max(1, run.team.muster() - proving))
            for chain in chains:
                if not chain.cycling and search.steps + (length := self._length(end - search.steps)) <= end:
                    chain.begin(self.cycle, length, run.budget)
            moves: list[tuple[str, Move[Draft]]] = [("annealing", chain) for chain in chains if chain.cycling]
            if not moves:
                return
            search.play([("site sets", self.prover)] * proving + moves)
            self.prover.report()

    def _length(self, left: float) -> float:
        """Of a cycle. A remnant that is too short to be of use comes out longer than what is left."""
        whole = self.steps * 2 ** (self.spells - 1)
        added = min(self.search.state.adms - len(self.kinds.installed), 2 * int(self.kinds.copies.sum()))
        ideal = min(
            self.cycle.steps_per_adm * added, EFFORT.per_squared_adm * added**2 / 8 + EFFORT.least / 8
        )
        ideal *= 1.3 ** (self.spells - 1)
        if self.run.budget.timed and ideal > whole:  # the clock will hurry it
            return left if left < whole else min(ideal, left)
        return max(min(ideal, left), min(ideal, whole) / 3)

    def _chains(self, count: int) -> list[Chain]:
        while len(self.chains) < count:
            self.chains.append(self._chain(self._start if self.cycle is WARM else self._best_pieces()))
        return self.chains[:count]

    def _best_pieces(self) -> Int32s:
        return self._start if self.search.state.pieces is None else self.search.state.pieces

    def _chain(self, start: Int32s) -> Chain:
        return Chain(self.kinds, self.search.next_turn(self.run.team).seed, start)

    def _effort(self) -> float:
        problem, circuits = self.run.problem, int(self.kinds.copies.sum())
        added = min(self.search.state.adms - len(self.kinds.installed), 2 * circuits)
        steps = min(EFFORT.least + EFFORT.per_squared_adm * added**2, EFFORT.usual)
        if not problem.grooming:
            return min(max(min(steps, EFFORT.few_lightpaths), EFFORT.per_lightpath * circuits), EFFORT.usual)
        steps = max(steps, min(EFFORT.per_adm * added - EFFORT.usual / 2, EFFORT.most))
        if self.run.budget.timed and added * self.cycle.steps_per_adm > steps:
            return added * self.cycle.steps_per_adm * 8
        return steps * (EFFORT.with_splits if problem.split else 1)

    def _lay_out(self, draft: Draft) -> Assignment:
        assert draft.pieces is not None
        return self.kinds.lay_out(draft.pieces)
