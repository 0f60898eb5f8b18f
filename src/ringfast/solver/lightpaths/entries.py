"""The functions that the table of methods names. Each reports every better plan and bound to its run.

One that can search on returns its stages, for further epochs.
"""

from collections.abc import Callable, Iterator

from ringfast._support.arrays import Int32s
from ringfast.model.plan import Assignment
from ringfast.solver.engine.budget import Budget
from ringfast.solver.engine.run import Run

from .bounds.simple import simple_bound
from .earlier.assign_first import assign_first
from .earlier.cut_first import cut_first
from .earlier.iterative_matching import iterative_matching
from .paper.phases import paper
from .search.stages import Stages

Entry = Callable[[Run], Stages | None]


def _auto(run: Run) -> Stages:
    stages = Stages(run)
    stages.epoch()
    return stages


def _earlier(plans: Callable[[int, Int32s, Budget], Iterator[Assignment]]) -> Entry:
    def entry(run: Run) -> None:
        run.bound = simple_bound(run.problem)
        run.offer_each(run.method.name, plans(run.problem.nodes, run.problem.arcs, run.budget))

    return entry


ENTRIES: dict[str, Entry] = {
    "auto": _auto,
    "paper": paper,
    "cut_first": _earlier(cut_first),
    "assign_first": _earlier(assign_first),
    "iterative_matching": _earlier(iterative_matching),
}
