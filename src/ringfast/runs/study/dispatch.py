"""Handing a study's tasks to an executor, and getting them back or giving them up."""

import pickle
from collections.abc import Callable, Iterable
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait
from functools import partial

from ringfast.model.options import Stop
from ringfast.runs.batch.halts import POLL_SECONDS, Halt, halt_for

from .trials import CANCELLED, Outcome, described

Task = Callable[[Stop], Outcome]
GRACE_SECONDS = 1.0  # after a stop, for the running tasks to hand in their best plans


def gather(executor: Executor, tasks: Iterable[Task], stop: Stop | None) -> list[Outcome]:
    """An outcome for each task, whatever becomes of it. The stop is relayed, so it need not pickle."""
    halt, futures = halt_for(executor, has_stop=stop is not None), list[Future[Outcome]]()
    stopped = stop.is_set if stop is not None else lambda: False
    try:
        for task in tasks:
            sent = partial(_perform, task, halt.watcher)
            futures.append(_settled(Outcome(error=CANCELLED)) if stopped() else _submit(executor, sent))
        for future in futures:
            while not (future.done() or stopped()):
                wait([future], POLL_SECONDS)
        if late := [future for future in futures if not future.done()]:
            halt.set()
            wait(late, GRACE_SECONDS)
        return [_outcome(future) for future in futures]
    finally:
        _give_up(halt, [future for future in reversed(futures) if not future.done()])


def _perform(task: Task, watcher: Callable[[], Stop]) -> Outcome:
    """One opaque callable goes to the executor, since Dask would look inside arguments."""
    return Outcome(error=CANCELLED) if (stop := watcher()).is_set() else task(stop)


def _submit(executor: Executor, task: Callable[[], Outcome]) -> Future[Outcome]:
    try:
        return executor.submit(task)
    except (BrokenExecutor, pickle.PicklingError, TypeError) as error:  # some executors pickle at once
        return _settled(Outcome(error=described(error)))


def _settled(outcome: Outcome) -> Future[Outcome]:
    future: Future[Outcome] = Future()
    future.set_result(outcome)
    return future


def _outcome(future: Future[Outcome]) -> Outcome:
    try:
        return future.result() if future.done() else Outcome(error=CANCELLED)
    except CancelledError:
        return Outcome(error=CANCELLED)
    except Exception as error:
        return Outcome(error=described(error))


def _give_up(halt: Halt, unfinished: list[Future[Outcome]]) -> None:
    """The halt must outlast every task that may yet look at it."""
    running = [future for future in unfinished if not future.cancel()]

    def close_if_last(_: object = None) -> None:
        if all(future.done() for future in running):
            halt.close()

    if running:
        halt.abandon()
    for future in running:
        future.add_done_callback(close_if_last)
    close_if_last()
