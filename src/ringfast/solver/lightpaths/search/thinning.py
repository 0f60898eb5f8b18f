"""Plans for split traffic that is too dense to price: take random triangles, and dive on what they leave.

The prices are of the rest alone, so they give no bound.
"""

import math
from dataclasses import dataclass

import numpy as np

from ringfast.model.problem import Problem
from ringfast.solver.engine.budget import Meter
from ringfast.solver.engine.search import Turn
from ringfast.solver.lightpaths.bounds.fixed import SPLIT_WORK_PER_EDGE, Split
from ringfast.solver.lightpaths.packing.prices import Prices
from ringfast.solver.lightpaths.packing.tuning import LOWERING, TOLERANCE
from ringfast.solver.lightpaths.paper.short_chains import take_tight_singles
from ringfast.solver.lightpaths.trails.pool import Trails
from ringfast.solver.lightpaths.trails.trail_lists import TrailList, gather, has_short_arcs

from .diving import DIVING, Diver, share_for
from .effort import Effort
from .triangles import take_triangles


@dataclass(frozen=True)
class Thinning:
    least_edges: int = 100_000
    fewest: float = 4  # triangles through each arc, for traffic to be dense
    triangles: float = 8  # through each arc that is left: with fewer the dive loses ADMs, and more are slow
    dearest_round: float = 2  # times the usual most, as few rounds are needed


THINNING = Thinning()


def is_dense(problem: Problem, settled: Trails) -> bool:
    """With d arcs out of each of n nodes, an arc is in about d * d / n triangles, unless arcs are short."""
    if problem.free or not problem.split or settled.pool.edges < THINNING.least_edges:
        return False
    degree = int(np.count_nonzero(settled.remaining())) / problem.nodes
    return degree**2 >= THINNING.fewest * problem.nodes and not has_short_arcs(settled.pool)


def _thinned(settled: Trails, effort: Effort, seed: int, meter: Meter) -> Trails:
    """Tight single arcs and triangles use three rows each, as few as any column."""
    pool, nodes = settled.pool, settled.pool.nodes
    kept = gather(pool, TrailList.of(settled))
    take_tight_singles(kept)
    degree = min(math.sqrt(THINNING.triangles * effort.care * nodes), _affordable_degree(effort, nodes))
    take_triangles(kept, int(pool.lightpaths - kept.arcs - degree * nodes) // 3, seed, meter)
    return kept


def dive_on_part(settled: Trails, effort: Effort, turn: Turn[Trails]) -> Trails:
    rest = Split(_thinned(settled, effort, turn.seed, turn.meter()))
    if not rest.edges or rest.round_work > 2 * THINNING.dearest_round * effort.round:  # too few triangles
        return turn.state
    prices = Prices(rest, effort.round_by_default)
    prices.min_price.least = LOWERING.guiding
    prices.improve(lambda: prices.within(TOLERANCE.guiding), turn.team, turn.meter(effort.pricing))
    if not prices.rounds:
        return turn.state
    steps = min(effort.total, effort.speed * turn.budget.remaining())
    return Diver(prices, max(share_for(prices, steps), DIVING.fixed_share / effort.care)).afresh(turn)


def _affordable_degree(effort: Effort, nodes: int) -> float:
    """A round takes d * (work per edge + d / 2) steps for each node."""
    steps = THINNING.dearest_round * effort.round / nodes
    return math.sqrt(SPLIT_WORK_PER_EDGE**2 + 2 * steps) - SPLIT_WORK_PER_EDGE
