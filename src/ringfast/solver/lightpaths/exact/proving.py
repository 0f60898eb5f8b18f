"""Closing the last gap of a search with no limit: over columns where prices allow, or else over flows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ringfast.solver.engine.branching import STAGE, settle
from ringfast.solver.engine.budget import Meter
from ringfast.solver.engine.search import Search
from ringfast.solver.lightpaths.packing.prices import Prices
from ringfast.solver.lightpaths.packing.tuning import TOLERANCE
from ringfast.solver.lightpaths.trails.pool import Trails

from .column_tree import ColumnTree
from .flow_model import flow_question
from .flows import model_size
from .reach import Reach


@dataclass(frozen=True)
class Listing:
    widest_slack: int = 2  # in ADMs. With more, the columns are too many, and distances could overflow.
    steps_per_column: int = 5000  # to sharpen the prices, and again to list the columns
    slice_steps: float = 20e6  # of the tree's search, between reports of progress


LISTING = Listing()


class Prover:
    """``settled`` holds the trails that some optimal plan has. ``prices`` are of this very problem."""

    def __init__(self, search: Search[Trails], settled: Trails, prices: Prices | None) -> None:
        self.search, self.run, self.settled, self.prices = search, search.run, settled, prices
        self._tree: tuple[int, ColumnTree] | None = None  # with the ADMs that it asks for
        self._too_many = 0, 0  # the slack that last gave too many columns, and the most allowed

    def attempt(self, reach: Reach, meanwhile: Callable[[], object]) -> None:
        """Under a time limit the result depends on the clock anyway, so ``meanwhile`` runs beside HiGHS."""
        run = self.run
        over_columns = self.prices is not None and self._over_columns(self.prices, reach)
        if run.over() or not run.may_branch or (over_columns and reach.nodes is None):
            return
        if model_size(run.problem, int((self.settled.remaining() > 0).sum())) <= reach.flows:
            question = flow_question(
                run.problem, self.settled, run.adms - 1, partial(self.search.offer, STAGE)
            )
            settle(
                run, question, reach.nodes, meanwhile if run.budget.timed and reach.nodes is None else None
            )

    def _over_columns(self, prices: Prices, reach: Reach) -> bool:
        """The nearer the LP's bound, the fewer the columns. So try each count of ADMs in turn, from below.

        Return whether a tree is under way.
        """
        run, steps = self.run, reach.steps
        while steps > 0 and not run.over():
            tree = self._tree_for(prices, reach.columns)
            if tree is None:
                return False
            meter = Meter(run.budget, min(steps, LISTING.slice_steps))
            packing, steps = tree.search(meter), steps - meter.steps
            if packing is not None:
                self.search.offer(STAGE, prices.relaxation.trails(tree.columns, packing))
            elif tree.exhausted:
                run.prove(STAGE, run.lower_bound + 1)
        return True

    def _tree_for(self, prices: Prices, most: int) -> ColumnTree | None:
        """The search for a plan of as many ADMs as the bound, or None if that takes over so many columns.

        A packing's reduced costs and the prices of its unused room add up to total - scale * value. So that
        slack caps each column's reduced cost.
        """
        run, steps, scale = self.run, LISTING.steps_per_column * most, prices.relaxation.scale
        if self._tree and self._tree[0] == run.lower_bound:
            return self._tree[1]
        if prices.columns.rows > most:
            return None
        prices.improve(lambda: prices.error < TOLERANCE.branching, run.team, Meter(run.budget, steps))
        run.raise_bound("prices", prices.bound())
        if run.over() or not (proof := prices.proof):
            return None
        wanted = prices.relaxation.unpacked - run.lower_bound
        slack = proof.total - wanted * scale
        if slack > LISTING.widest_slack * scale or self._too_many == (slack, most):
            return None
        columns = prices.every_column(slack, most, Meter(run.budget, steps))
        if columns is None:
            self._too_many = slack, most
            return None
        run.report(STAGE)
        self._tree = run.lower_bound, ColumnTree(columns, proof.price / scale, wanted)
        return self._tree[1]
