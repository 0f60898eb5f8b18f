"""The processes that the batch command runs on, on this machine."""

import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from typing import Any, ParamSpec, TypeVar

_P = ParamSpec("_P")
_T = TypeVar("_T")

_ATTEMPTS = 2


class LocalWorkers(Executor):
    """Worker processes, of which one may die and cost no task but its own.

    A ProcessPoolExecutor breaks whole at one death, and cannot end a worker that is busy.
    So here each worker is fed through a pipe by one thread. A task whose worker died is tried once more
    on a new one. Shutting down ends the workers at once, busy or not, as does the death of this process.
    """

    def __init__(self, workers: int) -> None:
        self._threads = ThreadPoolExecutor(workers, "ringfast")
        self._workers: dict[int, _Worker] = {}  # by the thread that feeds each
        self._lock = threading.Lock()  # so that no worker starts after the others have been ended
        self._closed = False

    def submit(self, fn: Callable[_P, _T], /, *args: _P.args, **kwargs: _P.kwargs) -> Future[_T]:
        try:
            return self._threads.submit(self._run, partial(fn, *args, **kwargs))
        except RuntimeError as error:
            raise BrokenExecutor(f"cannot start a worker: {error}; try fewer --workers") from None

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with self._lock:
            self._closed = True
            for worker in self._workers.values():
                worker.process.kill()
        self._threads.shutdown(cancel_futures=True)
        while self._workers:
            self._workers.popitem()[1].close()

    def _run(self, task: Callable[[], Any]) -> Any:
        for _ in range(_ATTEMPTS):
            worker = self._own_worker()
            try:
                worker.pipe.send(task)
                result, error = worker.pipe.recv()
            except (EOFError, OSError):
                with self._lock:
                    self._workers.pop(threading.get_ident()).close()
                continue
            if error is not None:
                raise error
            return result
        raise BrokenExecutor("the worker process died on each attempt, perhaps for want of memory")

    def _own_worker(self) -> "_Worker":
        thread = threading.get_ident()
        with self._lock:
            if self._closed:
                raise CancelledError
            if thread not in self._workers:
                try:
                    self._workers[thread] = _Worker()
                except OSError as error:
                    raise BrokenExecutor(f"cannot start a worker process: {error.strerror}") from None
            return self._workers[thread]


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end,))
        with far_end, _terminal_signals_blocked():
            self.process.start()

    def close(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


@contextmanager
def _terminal_signals_blocked() -> Iterator[None]:
    """A terminal signals the workers too. They inherit this mask, so even one that is starting is deaf."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGHUP})
    try:
        resource_tracker.ensure_running()  # the first worker would start it, which unblocks SIGINT
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Connection) -> None:
    """A worker's main: answer each task with its result and its error."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.formatwarning = lambda message, *_, **__: f"Warning: {message}\n"
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(_outcome(pipe.recv()))


def _outcome(task: Callable[[], object]) -> tuple[object, Exception | None]:
    try:
        return task(), None
    except Exception as error:
        return None, error


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
