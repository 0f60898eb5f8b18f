"""The methods by name. Each takes a Run, and reports every better plan and bound to it."""

from collections.abc import Callable, Iterator

from .._kernels.budget import Budget
from ..arrays import Int32s
from ..counting import simple_bound
from ..options import PAPER, SEARCHING
from ..plan import Assignment
from .assign_first import assign_first
from .auto import auto
from .cut_first import cut_first
from .free import auto_free
from .iterative_matching import iterative_matching
from .paper import paper
from .run import Run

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
