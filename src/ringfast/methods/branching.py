"""Branch and bound: either find a better plan than the search's, or prove that there is none."""

import math
from contextlib import closing
from typing import NamedTuple

from .._kernels.budget import Meter
from .._kernels.trails import Trails
from .column_model import ColumnModel
from .flow_model import FlowModel
from .highs import optimise
from .prices import Prices
from .search import Search

STAGE = "branch and bound"


class Reach(NamedTuple):
    """The largest models to try, in variables, and the nodes to give them if no clock ends the search."""

    columns: int
    flows: int
    nodes: int | None


REACHES = {
    "tiny": Reach(1500, 1500, 200),
    "small": Reach(4000, 4000, 200),
    "any": Reach(300_000, 3_000_000, None),
}


def branch_and_bound(search: Search, pairs: Trails | None, prices: Prices | None, reach_name: str) -> None:
    """``pairs`` are the trails that are safe to settle first."""
    run, reach = search.run, REACHES[reach_name]
    # The nearer the LP's bound, the fewer the columns. So try each count of ADMs in turn, from below.
    while prices and pairs and not run.over():
        meter = Meter(run.budget, 3000 * reach.columns)
        columns = ColumnModel.build(prices, pairs, run.lower_bound, reach.columns, meter)
        if columns is None:
            break
        if not _settle(search, columns, run.lower_bound, reach):
            return
    settled = pairs or Trails(search.trails.pool)
    if not run.over() and FlowModel.size(settled, run.free) <= reach.flows:
        _settle(
            search, FlowModel.build(settled, run.adms - 1, run.options.split, run.free), run.adms - 1, reach
        )


def _settle(search: Search, problem: ColumnModel | FlowModel, adms: int, reach: Reach) -> bool:
    """Look for the best plan of at most so many ADMs. Return whether the question was settled."""
    run, model = search.run, problem.model
    if not len(model.cost):
        run.prove(STAGE, adms + 1)
        return True
    seconds = run.budget.remaining() / 2 if run.budget.timed and run.options.method == "auto" else math.inf
    with closing(optimise(model, None if run.budget.timed else reach.nodes, run.budget, seconds)) as outcomes:
        for outcome in outcomes:
            if outcome.solution is not None:
                search.offer(STAGE, problem.trails(outcome.solution))
            if outcome.proven:
                run.prove(STAGE, adms + 1 if outcome.solution is None else run.adms)
            if outcome.proven or run.over():
                return True
    return False
