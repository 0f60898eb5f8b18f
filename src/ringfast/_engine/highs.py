"""Integer programs on HiGHS, in a thread or a child process, so that the caller can always walk away.

HiGHS can ignore its time limit and its callbacks for many seconds. It looks often enough on the
smallest models, which get a thread and start at once. The others get a process, which can be killed.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import IO, Any, NamedTuple

import numpy as np

from ringfast._support.arrays import Floats, Int32s, Int64s

from .budget import Budget

THREAD_COLUMNS = 2000
OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.5,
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
CHILD = f"import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); import {__name__} as m; m.serve()"


class Model(NamedTuple):
    """Minimise cost . x over whole 0 <= x <= upper, with row_lower <= A x <= row_upper. A is by columns."""

    cost: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    first: Int32s
    rows: Int32s
    values: Floats


class Outcome(NamedTuple):
    solution: Int64s | None
    final: bool = False  # the solver will say no more
    proven: bool = False  # no solution is better than this one; with None, there is none


Post = Callable[[Outcome], object]


def optimise(model: Model, most_nodes: int | None, budget: Budget) -> Generator[Outcome, None, None]:
    """Yield each better solution, an empty outcome while there is none, and a final one if time allows."""
    inbox: SimpleQueue[Outcome] = SimpleQueue()
    worker = _thread if len(model.cost) <= THREAD_COLUMNS or not sys.executable else _process
    outcome = Outcome(None)
    with worker(model, most_nodes, inbox.put):
        while not (outcome.final or budget.spent()):
            try:
                outcome = inbox.get(timeout=0.005)
            except Empty:
                outcome = Outcome(None)
            yield outcome


@contextmanager
def _thread(model: Model, most_nodes: int | None, post: Post) -> Iterator[None]:
    stop = Event()
    Thread(target=_run, args=(model, most_nodes, post, stop), name="ringfast-highs").start()
    try:
        yield
    finally:
        stop.set()


@contextmanager
def _process(model: Model, most_nodes: int | None, post: Post) -> Iterator[None]:
    """The child has a session of its own, so that Ctrl-C at a terminal reaches only the parent."""
    pipe = subprocess.PIPE
    child = subprocess.Popen(
        [sys.executable, "-P", "-c", CHILD],
        stdin=pipe,
        stdout=pipe,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    relay = Thread(target=_relay, args=(child.stdin, child.stdout, (model, most_nodes), post), daemon=True)
    try:
        relay.start()
        yield
    finally:
        child.kill()
        relay.join()
        with suppress(OSError), child:
            pass  # closes the pipes and reaps the child


def _relay(to_child: IO[bytes], from_child: IO[bytes], job: object, post: Post) -> None:
    try:
        for message in (sys.path, job):
            pickle.dump(message, to_child)
        to_child.flush()
        while True:
            post(pickle.load(from_child))
    except (OSError, EOFError, pickle.UnpicklingError):
        post(Outcome(None, final=True))


def serve() -> None:
    """The child's main. It exits when its input closes, so it cannot outlive a killed parent."""
    model, most_nodes = pickle.load(sys.stdin.buffer)

    def post(outcome: Outcome) -> None:
        pickle.dump(outcome, sys.stdout.buffer)
        sys.stdout.buffer.flush()

    Thread(target=_run, args=(model, most_nodes, post, Event()), daemon=True).start()
    sys.stdin.buffer.read()
    os._exit(0)


def _run(model: Model, most_nodes: int | None, post: Post, stop: Event) -> None:
    outcome = Outcome(None, final=True)
    try:
        import highspy

        highs = _load(highspy, model, most_nodes)
        highs.cbMipImprovingSolution.subscribe(
            lambda event: post(Outcome(_whole(event.data_out.mip_solution)))
        )
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stop.is_set()))
        highs.run()
        found = highs.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        ending = highspy.HighsModelStatus.kOptimal if found else highspy.HighsModelStatus.kInfeasible
        solution = _whole(highs.getSolution().col_value) if found else None
        outcome = Outcome(solution, final=True, proven=highs.getModelStatus() == ending)
    finally:
        post(outcome)


def _load(highspy: Any, model: Model, most_nodes: int | None) -> Any:
    highs = highspy.Highs()
    for name, value in {**OPTIONS, **({"mip_max_nodes": most_nodes} if most_nodes else {})}.items():
        highs.setOptionValue(name, value)
    count, nothing = len(model.cost), np.empty(0, np.int32)
    highs.addRows(len(model.row_lower), model.row_lower, model.row_upper, 0, nothing, nothing, np.empty(0))
    lower = np.zeros(count)
    highs.addCols(
        count, model.cost, lower, model.upper, len(model.rows), model.first[:-1], model.rows, model.values
    )
    highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
    return highs


def _whole(values: Any) -> Int64s:
    return np.array(np.rint(values), np.int64)
