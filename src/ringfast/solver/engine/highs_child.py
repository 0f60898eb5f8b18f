"""One run of HiGHS, and the main of the child process that can hold it."""

import os
import pickle
import sys
from collections.abc import Callable
from threading import Event, Thread
from typing import Any

import numpy as np

from ringfast._support.arrays import Int64s

from .model import Model, Outcome

OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.5,  # costs are whole
    # The search has usually found the optimum, so the time should go to proving it.
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_detect_symmetry": False,
    "mip_pool_soft_limit": 50,
    "mip_pscost_minreliable": 2,
}

Post = Callable[[Outcome], object]


def serve() -> None:
    """The child's main. It exits when its input closes, so it cannot outlive a killed parent."""
    model, most_nodes = pickle.load(sys.stdin.buffer)

    def post(outcome: Outcome) -> None:
        pickle.dump(outcome, sys.stdout.buffer)
        sys.stdout.buffer.flush()

    def leave_with_parent() -> None:
        sys.stdin.buffer.read()
        os._exit(0)

    Thread(target=leave_with_parent, daemon=True).start()
    post(Outcome())  # a sign of life
    run_highs(model, most_nodes, post, Event())
    os._exit(0)


def run_highs(model: Model, most_nodes: int | None, post: Post, stop: Event) -> None:
    """Post each better solution, and then a final outcome whatever happens."""
    try:
        outcome = _solve(model, most_nodes, post, stop)
    except Exception as error:
        outcome = Outcome(final=True, failure=f"HiGHS raised {error!r}")
    post(outcome)


def _solve(model: Model, most_nodes: int | None, post: Post, stop: Event) -> Outcome:
    import highspy

    highs, statuses = _load(highspy, model, most_nodes), highspy.HighsModelStatus
    highs.cbMipImprovingSolution.subscribe(lambda event: post(Outcome(_whole(event.data_out.mip_solution))))
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stop.is_set()))
    highs.run()
    found = highs.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    status = highs.getModelStatus()
    proven = status == (statuses.kOptimal if found else statuses.kInfeasible)
    expected = proven or stop.is_set() or (most_nodes is not None and status == statuses.kSolutionLimit)
    return Outcome(
        _whole(highs.getSolution().col_value) if found else None,
        final=True,
        proven=proven,
        failure=None if expected else f"HiGHS ended with {highs.modelStatusToString(status)!r}",
    )


def _load(highspy: Any, model: Model, most_nodes: int | None) -> Any:
    highs = highspy.Highs()
    for name, value in {**OPTIONS, **({"mip_max_nodes": most_nodes} if most_nodes else {})}.items():
        highs.setOptionValue(name, value)
    count, nothing = len(model.cost), np.empty(0, np.int32)
    lower, matrix = np.zeros(count), (len(model.rows), model.first[:-1], model.rows, model.values)
    statuses = (
        highs.addRows(
            len(model.row_lower), model.row_lower, model.row_upper, 0, nothing, nothing, np.empty(0)
        ),
        highs.addCols(count, model.cost, lower, model.upper, *matrix),
        highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8)),
    )
    if highspy.HighsStatus.kError in statuses:  # what is left of such a model would prove anything
        raise ValueError("the model was refused")
    return highs


def _whole(values: Any) -> Int64s:
    return np.array(np.rint(values), np.int64)
