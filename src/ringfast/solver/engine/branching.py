"""Branch and bound: either find a plan of at most so many ADMs, or prove that there is none."""

import warnings
from collections.abc import Callable
from contextlib import closing
from typing import NamedTuple

from ringfast._support.arrays import Int64s

from .highs import optimise
from .model import Model
from .run import Run

STAGE = "branch and bound"


class Question(NamedTuple):
    """A model that has a solution exactly if some plan has at most ``adms``."""

    model: Model
    adms: int
    offset: int  # a solution stands for a plan of at most this plus its cost
    offer: Callable[[Int64s], object]  # gives the run that plan


def settle(run: Run, question: Question, most_nodes: int | None, beside: Callable[[], object] | None) -> bool:
    """Return whether the question was settled. ``beside`` is called again and again while HiGHS works."""
    model = question.model
    if not len(model.cost):  # HiGHS takes no such model, whose one candidate is all zeros
        if ((model.row_lower <= 0) & (model.row_upper >= 0)).all():
            return False
        run.prove(STAGE, question.adms + 1)
        return True
    run.report(STAGE)
    with closing(optimise(model, most_nodes, run.budget)) as outcomes:
        for solution, final, proven, failure in outcomes:
            if solution is not None:
                question.offer(solution)
            if proven:
                best = question.adms + 1 if solution is None else question.offset + int(model.cost @ solution)
                run.prove(STAGE, best)
            if failure:
                run.may_branch = False
                warnings.warn(f"branch and bound is given up, as {failure}", RuntimeWarning, stacklevel=1)
            if proven or run.over():
                return True
            if beside and solution is None and not final:
                beside()
    return False
