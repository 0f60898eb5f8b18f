"""From instances to plans, side by side."""

import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial
from typing import Any, Literal, Unpack, cast, overload

from ringfast._support.files import FilePath
from ringfast.api.instance import Instance
from ringfast.api.keeping import read_kept
from ringfast.api.plan import Plan
from ringfast.errors import InputError
from ringfast.model.in_service import InService
from ringfast.model.options import Options, SolveOptions, Stop
from ringfast.model.plan import Progress
from ringfast.model.regenerators import check_reach
from ringfast.report.order import Prices, price_list, warn_of_strangers
from ringfast.solver.engine.run import usable_cores

from .gathering import Gathering, Job

Keep = Plan | InService | FilePath | None


class BatchOptions(SolveOptions, total=False):
    """The keywords of ``solve`` that hold for a whole batch."""

    progress: Callable[[Progress], object] | None
    prices: Prices
    reach: float | None


@overload
def solve_many(
    instances: Iterable[Instance],
    *,
    executor: Executor | None = None,
    keep: Keep | Sequence[Keep] = None,
    stop: Stop | None = None,
    on_outcome: Callable[[int, Plan | Exception], object] | None = None,
    return_exceptions: Literal[False] = False,
    **options: Unpack[BatchOptions],
) -> list[Plan]: ...
@overload
def solve_many(
    instances: Iterable[Instance],
    *,
    executor: Executor | None = None,
    keep: Keep | Sequence[Keep] = None,
    stop: Stop | None = None,
    on_outcome: Callable[[int, Plan | Exception], object] | None = None,
    return_exceptions: bool,
    **options: Unpack[BatchOptions],
) -> list[Plan | Exception]: ...
def solve_many(
    instances: Iterable[Instance],
    *,
    executor: Executor | None = None,
    keep: Keep | Sequence[Keep] = None,
    stop: Stop | None = None,
    on_outcome: Callable[[int, Plan | Exception], object] | None = None,
    return_exceptions: bool = False,
    **options: Unpack[BatchOptions],
) -> list[Plan] | list[Plan | Exception]:
    """Return ``[solve(instance, **options) for instance in instances]``, computed side by side.

    Without an ``executor`` it uses threads, which the kernels let run in parallel, so a script needs
    no ``__main__`` guard. An executor that is passed is left open. ``keep`` is one plan in service for
    all, or a list with one for each. ``stop`` need not pickle. ``on_outcome`` is called in the caller's
    thread as each solve ends, with its index and its plan or error.

    The first instance to fail, in input order, raises its own error with a note of its index, and the
    other solves are ended. That error, or Ctrl-C, has ``plans``: each finished plan in its place, and None
    elsewhere. With ``return_exceptions``, every solve runs, and an error takes its plan's place in the list.
    """
    solving: dict[str, Any] = dict(options)
    progress = solving.pop("progress", None)
    prices, reach = solving.pop("prices", None), solving.pop("reach", None)
    checked = Options(**solving)
    solving |= {"prices": price_list(prices), "reach": reach}  # read once, and here
    _check(executor, stop, progress)
    abandoned = threading.Event()
    solving["progress"] = partial(_report, abandoned, progress) if progress and executor is None else progress
    jobs = _jobs(instances, keep, checked, solving)
    threads = ThreadPoolExecutor(default_workers(checked), "ringfast")
    gathering = Gathering(threads if executor is None else executor, stop, on_outcome)
    try:
        gathering.run(jobs, go_on=return_exceptions)
    except BaseException as error:
        vars(error)["plans"] = [each if isinstance(each, Plan) else None for each in gathering.outcomes]
        raise
    finally:
        abandoned.set()
        threads.shutdown(wait=False)
    return cast("list[Plan | Exception]", gathering.outcomes)


def default_workers(options: Options) -> int:
    """As many solves as fill the cores. A batch never changes ``threads``, since plans may depend on it."""
    return max(1, usable_cores() // (options.threads or 1))


def _check(executor: object, stop: object, progress: object) -> None:
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {executor!r:.60}")
    if stop is not None and not callable(getattr(stop, "is_set", None)):
        raise InputError(f"stop must have a method is_set, as a threading.Event has, not {stop!r:.60}")
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of one argument, not {progress!r:.60}")


def _jobs(instances: Iterable[Instance], keep: Any, options: Options, solving: dict[str, Any]) -> list[Job]:
    """Find every fault that can be found before any work is done."""
    if not isinstance(instances, Iterable):
        raise InputError(f"expected a list of instances, not {type(instances).__name__}")
    listed = list(instances)
    kept = list(keep) if isinstance(keep, list | tuple) else [keep] * len(listed)
    if len(kept) != len(listed):
        raise InputError(f"keep lists {len(kept)} plans for {len(listed)} instances")
    jobs = []
    for index, (instance, live) in enumerate(zip(listed, kept, strict=True)):
        if not isinstance(instance, Instance):
            raise InputError(f"instance {index}: expected an Instance, not {type(instance).__name__}")
        try:
            options.check_for(instance, keeps=live is not None)
            options.check_prices(instance, bool(solving["prices"]))
            check_reach(solving["reach"], instance)
            if solving["prices"]:
                warn_of_strangers(solving["prices"], instance)
            live = read_kept(live, instance)  # here, as workers need not share a file system
        except InputError as error:
            raise InputError(f"instance {index}: {error}") from None
        jobs.append((instance, solving | {"keep": live}))
    return jobs


def _report(abandoned: threading.Event, progress: Callable[[Progress], object], state: Progress) -> None:
    """A solve takes a moment to stop, and by then the caller has moved on."""
    if not abandoned.is_set():
        progress(state)
