"""From traffic files to a folder of plans.

Files are read and plans written here, so workers need not share a file system. The plans are the
only record of what is done: one is kept if it verifies and holds this very instance, its
assumptions, the options, the prices and the ring in service.
"""

from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from time import monotonic, perf_counter
from typing import NamedTuple

from ringfast.api.instance import Instance
from ringfast.api.keeping import beside_kept
from ringfast.api.plan import Plan
from ringfast.api.reading import load
from ringfast.api.solving import solve
from ringfast.errors import Infeasible, InputError, InvalidPlan, NoPlanFound
from ringfast.model.in_service import InService
from ringfast.model.instance import Assumptions, InstanceData
from ringfast.model.options import Options, Stop
from ringfast.model.prices import PriceList
from ringfast.model.services import line_named
from ringfast.verify import verify

from .results import Result, recorded_seconds, succeeded, write_results

# Reading runs ahead of solving only this far, so that a batch of any length fits in memory.
_MOST_TASKS = 2_000
_MOST_LIGHTPATHS = 50_000_000
_SAVE_SECONDS = 2.0
_CHECK_SECONDS = 0.5  # an executor that has broken may never settle its futures


class _Task(NamedTuple):
    file: str
    lightpaths: int


class Workers(NamedTuple):
    """``check`` raises BrokenExecutor once the executor is lost. ``watcher`` makes a task's ``stop``."""

    executor: Executor
    check: Callable[[], None] = lambda: None
    watcher: Callable[[], Stop] | None = None


class Batch:
    """The files in ``plans``, each with the path of its plan in ``folder``, and their ``results`` so far."""

    def __init__(
        self,
        plans: Mapping[str, Path],
        folder: Path,
        read: Callable[[str], Instance],
        options: Options,
        keep: str | None = None,
        prices: PriceList | None = None,
        reach: float | None = None,
    ) -> None:
        self.results = {file: Result(file, method=options.method, seed=options.seed) for file in plans}
        self._keep, self._ordering = keep, (prices, reach)
        self._plans, self._folder, self._read, self._options = plans, folder, read, options
        self._earlier_seconds = recorded_seconds(folder)
        self._running: dict[Future[tuple[Plan, float]], _Task] = {}
        self._saved_at = monotonic()
        self._on_result: Callable[[Result], object] = lambda result: None
        self._check: Callable[[], None] = lambda: None

    def run(self, workers: Workers, on_result: Callable[[Result], object]) -> None:
        """Give every file a result. However this ends, the table on disk says what is done.

        If the workers are lost, the other files are left pending.
        """
        self._on_result, self._check = on_result, workers.check
        try:
            self._solve_all(workers)
        except (KeyboardInterrupt, BrokenExecutor):
            for future in list(self._running):
                if future.done() and not future.cancelled() and not future.exception():
                    self._finish(future)
            raise
        finally:
            write_results(self.results.values(), self._folder)

    def _solve_all(self, workers: Workers) -> None:
        for file in self._plans:
            self._start(file, workers)
            self._collect(timeout=0)
            while self._full():
                self._collect(_CHECK_SECONDS)
        while self._running:
            self._collect(_CHECK_SECONDS)

    def _start(self, file: str, workers: Workers) -> None:
        path = self._plans[file]
        try:
            instance = self._read(file)
            instance, live = beside_kept(instance, self._options, self._keep)
            plan = _kept(path, instance, self._options, live)
            if plan and (plan.prices, plan.reach) == self._ordering:
                result = succeeded(file, plan, path, self._earlier_seconds.get(path.name), resumed=True)
            else:
                task = partial(
                    _solve_and_verify, instance, self._options, live, workers.watcher, *self._ordering
                )
                future = workers.executor.submit(task)
                self._running[future] = _Task(file, len(instance.arcs))
                return
        except Exception as error:
            self._check()
            result = _failed(file, error)
        self._record(result)

    def _full(self) -> bool:
        held = sum(task.lightpaths for task in self._running.values())
        return len(self._running) >= _MOST_TASKS or held >= _MOST_LIGHTPATHS

    def _collect(self, timeout: float) -> None:
        done = wait(self._running, timeout, FIRST_COMPLETED).done
        self._check()
        for future in done:
            self._finish(future)

    def _finish(self, future: Future[tuple[Plan, float]]) -> None:
        file = self._running[future].file
        try:
            plan, seconds = future.result()
            plan.save(self._plans[file])
            result = succeeded(file, plan, self._plans[file], seconds, resumed=False)
        except Exception as error:
            result = _failed(file, error)
        del self._running[future]
        self._record(result)

    def _record(self, result: Result) -> None:
        result = replace(result, method=self._options.method, seed=self._options.seed)
        self.results[result.file] = result
        self._on_result(result)
        if monotonic() - self._saved_at > _SAVE_SECONDS:
            write_results(self.results.values(), self._folder)
            self._saved_at = monotonic()


def _solve_and_verify(
    instance: Instance,
    options: Options,
    live: InService | None,
    watcher: Callable[[], Stop] | None,
    prices: PriceList | None,
    reach: float | None,
) -> tuple[Plan, float]:
    start = perf_counter()
    plan = solve(
        instance,
        **asdict(options),
        keep=live,
        prices=prices,
        reach=reach,
        stop=watcher() if watcher else None,
    )
    seconds = perf_counter() - start
    verify(plan)
    return plan, seconds


def _kept(path: Path, instance: Instance, options: Options, live: InService | None) -> Plan | None:
    """The plan that an earlier run left at this path, if solving again would be redoing it."""
    try:
        plan = load(path)
        older = plan.slots is None and "time_slots" not in plan.instance.later_arguments()
        older &= plan.in_service is None or plan.in_service.literal_ids
        then, now = _problem(plan.instance, plan.in_service, older), _problem(instance, live, older)
        if plan.options != options or then != now:
            return None
        if plan.stopped in ("interrupted", "cancelled"):
            return None
        # Instances are equal whatever was assumed in reading them, but the saved plan states it.
        if not _still_true(plan.instance.assumptions, instance.assumptions):
            return None
        verify(plan)
    except (InputError, InvalidPlan, OSError):
        return None
    return plan


def _problem(instance: Instance, live: InService | None, older: bool) -> tuple[object, ...]:
    """What must be the same. An id is the same as 7 or as "7", and stored plans have both.

    A plan that is ``older`` than time slots has none, and calls an SDH line by its SONET name.
    """

    def plain(ring: InstanceData) -> InstanceData:
        ring = ring.replace(ids=map(str, ring.ids)) if ring.ids else ring
        if older and ring.groomed:
            return ring.replace(time_slots=False, line=line_named(ring.line) or ring.line)
        return ring

    if live and older:  # nor any idle parts but ADMs
        live = InService(live.instance, live.segments, live.adms, live.channels)
    return plain(instance), live and replace(live, instance=plain(live.instance))


def _still_true(stated: Assumptions, now: Assumptions) -> bool:
    """Releases word what was read in their own ways, and format version 1 gave no fill."""
    return replace(stated, read_as=now.read_as) in (now, replace(now, fill=None))


def _failed(file: str, error: Exception) -> Result:
    if isinstance(error, InputError | Infeasible | NoPlanFound | BrokenExecutor):
        reason = str(error)
    elif isinstance(error, CancelledError):
        reason = "the executor cancelled the solve"
    else:
        reason = f"{type(error).__name__}: {error}".removesuffix(": ")
    return Result(file, "failed", error=reason)
