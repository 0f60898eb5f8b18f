"""Branch and bound: either find a better plan than the search's, or prove that there is none."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from typing import NamedTuple

from ringfast._engine.budget import Meter
from ringfast._engine.highs import optimise
from ringfast._engine.search import Search
from ringfast._lightpaths.bounds.prices import Prices
from ringfast._lightpaths.trails.pool import Trails

from .column_model import ColumnModel
from .flow_model import FlowModel

STAGE = "branch and bound"
VARIABLES_A_SECOND = 300_000  # building a model cannot be cut short
SONET_NODES = 16  # the most on one SONET ring


class Reach(NamedTuple):
    """The largest models to try, in variables, and the nodes of the search tree to allow them."""

    columns: int
    flows: int
    nodes: int | None

    @classmethod
    def after(cls, spells: int, search: Search) -> Reach:
        """What is worth trying after so many spells of search, which is far cheaper where it succeeds."""
        run = search.run
        if spells >= 3:
            largest = 1_500_000 if run.options.method == "exact" else 30_000
            most = int(min(largest, run.budget.remaining() * VARIABLES_A_SECOND))
            return cls(min(most, 300_000), most, None)
        if spells == 2:
            return cls(0, 0, 0)
        if run.ring.nodes <= SONET_NODES:
            return cls(4000, 900 if run.free else 4000, 100) if spells else cls(400, 0, 100)
        return cls(2000, 0, 500) if spells and run.options.method == "exact" else cls(400, 400 * spells, 100)


class Branching:
    """``settled`` holds the trails that some optimal plan is known to have."""

    def __init__(self, search: Search, settled: Trails, prices: Prices | None) -> None:
        self.search, self.run, self.settled, self.prices = search, search.run, settled, prices

    def attempt(self, reach: Reach, meanwhile: Callable[[], object]) -> None:
        """Under a time limit the result depends on the clock anyway, so ``meanwhile`` runs beside HiGHS."""
        run, beside = self.run, meanwhile if self.run.budget.timed and reach.nodes is None else None
        flows = FlowModel.size(self.settled, run.free)
        # The nearer the LP's bound, the fewer the columns. So try each count of ADMs in turn, from below.
        while not run.over() and (columns := self._column_model(min(reach.columns, 2 * flows))):
            if not self._settle(columns, run.lower_bound, reach, beside):
                return
        if not run.over() and flows <= reach.flows:
            model = FlowModel.build(self.settled, run.adms - 1, run.options.split, run.free)
            self._settle(model, run.adms - 1, reach, beside)

    def _column_model(self, most: int) -> ColumnModel | None:
        if self.prices is None or not self.prices.settled or self.prices.graph.edges > most:
            return None
        meter = Meter(self.run.budget, 5000 * most)
        self.prices.sharpen(Meter(self.run.budget, 5000 * most))
        self.run.raise_bound("prices", self.prices.bound())
        if self.run.over():
            return None
        return ColumnModel.build(self.prices, self.settled, self.run.lower_bound, most, meter)

    def _settle(
        self, problem: ColumnModel | FlowModel, adms: int, reach: Reach, beside: Callable[[], object] | None
    ) -> bool:
        """Look for the best plan of at most so many ADMs. Return whether the question was settled."""
        run = self.run
        if not len(problem.model.cost):
            run.prove(STAGE, adms + 1)
            return True
        run.report(STAGE)
        with closing(optimise(problem.model, reach.nodes, run.budget)) as outcomes:
            for outcome in outcomes:
                if outcome.solution is not None:
                    self.search.offer(STAGE, problem.trails(outcome.solution))
                if outcome.proven:
                    run.prove(STAGE, adms + 1 if outcome.solution is None else problem.adms(outcome.solution))
                if outcome.proven or run.over():
                    return True
                if beside and outcome.solution is None:
                    beside()
                run.remind(STAGE)
        return False
