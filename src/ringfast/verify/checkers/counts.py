"""The kinds that need no prices, only counts of arcs and ends."""

import numpy as np

from ringfast.model.certificate import Certificate
from ringfast.model.problem import Problem, Rule

from .checker import Checker
from .core import core_of


def _deficiency(problem: Problem, _: Certificate) -> int:
    departures, arrivals = (np.bincount(ends, minlength=problem.nodes) for ends in problem.arcs.T)
    return len(problem.arcs) + int(np.abs(arrivals - departures).sum()) // 2


def _parity(problem: Problem, _: Certificate) -> int:
    return len(problem.arcs) + int((np.bincount(problem.arcs.ravel()) % 2).sum()) // 2


def _counting(problem: Problem, _: Certificate) -> int:
    """m + blue + def - v. A cycle or path uses a blue arc, a red arc or two ends, and three arcs or ends."""
    core = core_of(problem.unlimited())
    arcs, blue, deficiency = int(core.copies.sum()), core.blue(), int(core.surplus().clip(0).sum())
    most_columns = min(blue, arcs - blue + deficiency, (arcs + 2 * deficiency) // 3)
    return len(problem.arcs) + blue + deficiency - most_columns


DEFICIENCY = Checker("deficiency", _deficiency, needs=Rule.FIXED_DIRECTIONS)
PARITY = Checker("parity", _parity, needs=Rule(0))
COUNTING = Checker("counting", _counting, needs=Rule.FIXED_DIRECTIONS)
