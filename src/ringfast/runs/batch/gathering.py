"""Solves that are under way on an executor, and what has come of them."""

from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

from ringfast.api.instance import Instance
from ringfast.api.plan import Plan
from ringfast.api.solving import solve
from ringfast.model.options import Stop

from .halts import POLL_SECONDS, halt_for

Outcome = Plan | Exception
Job = tuple[Instance, dict[str, Any]]


class Gathering:
    """``outcomes`` has a plan or an error for each job that has ended, and None for the others."""

    def __init__(
        self, executor: Executor, stop: Stop | None, on_outcome: Callable[[int, Outcome], object] | None
    ) -> None:
        self.outcomes: list[Outcome | None] = []
        self._executor, self._stop, self._on_outcome = executor, stop, on_outcome
        self._halt = halt_for(executor, has_stop=stop is not None)
        self._futures: list[Future[Plan]] = []
        self._ended: SimpleQueue[int] = SimpleQueue()

    def run(self, jobs: list[Job], go_on: bool) -> None:
        """Unless told to ``go_on``, raise the error of the first job to fail, in the jobs' order."""
        self.outcomes = [None] * len(jobs)
        try:
            self._submit(jobs)
            for index in range(len(self._futures)):
                while self.outcomes[index] is None:
                    self._wait()
                if isinstance(error := self.outcomes[index], Exception):
                    error.add_note(f"raised for instance {index} of solve_many")
                    if not go_on:
                        raise error
        except BaseException:
            self._abandon()
            raise
        self._halt.close()

    def _submit(self, jobs: list[Job]) -> None:
        for index, (instance, options) in enumerate(jobs):
            self._relay_stop()
            # One opaque callable: Dask would look inside arguments, and takes some keywords for its own.
            future = self._executor.submit(partial(_solve, instance, options, self._halt.watcher))
            self._futures.append(future)
            future.add_done_callback(partial(self._note_end, index))

    def _note_end(self, index: int, _: Future[Plan]) -> None:
        self._ended.put(index)

    def _wait(self) -> None:
        self._relay_stop()
        with suppress(Empty):
            index = self._ended.get(timeout=POLL_SECONDS)
            outcome = self.outcomes[index] = _outcome(self._futures[index])
            if self._on_outcome:
                self._on_outcome(index, outcome)

    def _relay_stop(self) -> None:
        if self._stop is not None and self._stop.is_set():
            self._stop = None
            self._halt.set()

    def _abandon(self) -> None:
        for future in self._futures:
            future.cancel()
        for index, future in enumerate(self._futures):
            if future.done() and not future.cancelled() and not future.exception():
                self.outcomes[index] = future.result()
        self._halt.abandon()
        for future in self._futures:
            if not future.done():
                future.add_done_callback(self._close_if_last)
        self._close_if_last()

    def _close_if_last(self, _: object = None) -> None:
        if all(future.done() for future in self._futures):
            self._halt.close()


def _outcome(future: Future[Plan]) -> Outcome:
    try:
        return future.result()
    except Exception as error:
        return error


def _solve(instance: Instance, options: dict[str, Any], watcher: Callable[[], Stop]) -> Plan:
    return solve(instance, **options, stop=watcher())
