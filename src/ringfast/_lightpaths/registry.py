"""The methods by name. Each takes a Run, and reports every better plan and bound to it."""

from collections.abc import Callable, Iterator

from ringfast._engine.budget import Budget
from ringfast._engine.run import Run
from ringfast._support.arrays import Int32s
from ringfast._support.counting import simple_bound
from ringfast.options import PAPER, SEARCHING
from ringfast.plan import Assignment

from .auto import auto
from .earlier.assign_first import assign_first
from .earlier.cut_first import cut_first
from .earlier.iterative_matching import iterative_matching
from .free import auto_free
from .paper.phases import paper

Method = Callable[[Run], None]


def _search(run: Run) -> None:
    (auto_free if run.free else auto)(run)


def _earlier(plans: Callable[[int, Int32s, Budget], Iterator[Assignment]]) -> Method:
    def method(run: Run) -> None:
        nodes, arcs, _ = run.ring
        run.bound = simple_bound(nodes, arcs, free=False)
        run.offer_each(run.options.method, plans(nodes, arcs, run.budget))

    return method


METHODS: dict[str, Method] = {
    **dict.fromkeys(SEARCHING, _search),
    **dict.fromkeys(PAPER, paper),
    "cut-first": _earlier(cut_first),
    "assign-first": _earlier(assign_first),
    "iterative-matching": _earlier(iterative_matching),
}
