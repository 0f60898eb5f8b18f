"""From instances to plans, side by side."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, Executor, Future
from functools import partial
from typing import Any

from ringfast._engine.run import usable_cores
from ringfast.errors import InputError
from ringfast.instance import Instance
from ringfast.options import Options
from ringfast.plan import Plan, Progress
from ringfast.solve import solve

from .threads import Threads


def solve_many(
    instances: Iterable[Instance], *, executor: Executor | None = None, **options: Any
) -> list[Plan]:
    """Return ``[solve(instance, **options) for instance in instances]``, computed side by side.

    Without an ``executor`` it uses threads, which the kernels let run in parallel, so a script needs
    no ``__main__`` guard. An executor that is passed is left open. The first instance to fail, in
    input order, raises its own error with a note of its index; solves not yet begun are cancelled.
    """
    progress = options.pop("progress", None)
    checked = Options(**{name: value for name, value in options.items() if name != "keep"})
    listed = _listed(instances, checked)
    if executor is not None:
        if isinstance(executor, type) or not hasattr(executor, "submit"):
            raise InputError(f"executor must be a concurrent.futures.Executor, not {executor!r:.60}")
        return _gather(executor, listed, options | {"progress": progress})
    abandoned = threading.Event()
    threads = Threads(default_workers(checked))
    try:
        return _gather(threads, listed, options | {"progress": partial(_watch, abandoned, progress)})
    finally:
        abandoned.set()
        threads.shutdown(wait=False)


def default_workers(options: Options) -> int:
    """As many solves as fill the cores. A batch never changes ``threads``, since plans may depend on it."""
    return max(1, usable_cores() // (options.threads or 1))


def _listed(instances: Iterable[Instance], options: Options) -> list[Instance]:
    """Find every fault that can be found before any work is done."""
    if not isinstance(instances, Iterable):
        raise InputError(f"expected a list of instances, not {type(instances).__name__}")
    listed = list(instances)
    for index, instance in enumerate(listed):
        if not isinstance(instance, Instance):
            raise InputError(f"instance {index}: expected an Instance, not {type(instance).__name__}")
        try:
            options.check_for(instance)
        except InputError as error:
            raise InputError(f"instance {index}: {error}") from None
    return listed


def _gather(executor: Executor, instances: list[Instance], options: dict[str, Any]) -> list[Plan]:
    futures: list[Future[Plan]] = []
    plans: list[Plan] = []
    try:
        for instance in instances:
            # One opaque callable: Dask would look inside arguments, and takes some keywords for its own.
            futures.append(executor.submit(partial(solve, instance, **options)))
            if futures[-1].done() and futures[-1].exception():
                break  # with no thread to be had, a solve ends before the next is submitted
        plans.extend(future.result() for future in futures)
    except BaseException as error:
        for future in futures:
            future.cancel()
        if isinstance(error, Exception):
            error.add_note(f"raised for instance {len(plans)} of solve_many")
        raise
    return plans


def _watch(
    abandoned: threading.Event, progress: Callable[[Progress], object] | None, state: Progress
) -> None:
    """Only the main thread sees Ctrl-C, so a solve in another learns of it here."""
    if abandoned.is_set():
        raise CancelledError
    if progress:
        progress(state)
