"""A pool of threads that makes do with those that the system lets it start."""

from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial
from typing import Any, ParamSpec, TypeVar

_P = ParamSpec("_P")
_T = TypeVar("_T")


class Threads(Executor):
    """Up to ``most`` threads. While not even one starts, ``submit`` runs each task itself."""

    def __init__(self, most: int) -> None:
        self._new_pool = partial(ThreadPoolExecutor, most, thread_name_prefix="ringfast")
        self._pool: ThreadPoolExecutor | None = None  # once there, it has a thread

    def submit(self, fn: Callable[_P, _T], /, *args: _P.args, **kwargs: _P.kwargs) -> Future[_T]:
        future: Future[_T] = Future()
        task = partial(_settle, future, partial(fn, *args, **kwargs))
        if not self._queue(task):
            task()
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if self._pool:
            self._pool.shutdown(wait, cancel_futures=cancel_futures)

    def _queue(self, task: Callable[[], None]) -> bool:
        """Whether a thread will run the task. A pool queues it first, and then tries to add a thread."""
        pool = self._pool or self._new_pool()
        try:
            pool.submit(task)
        except RuntimeError:
            return self._pool is not None
        self._pool = pool
        return True


def _settle(future: Future[Any], task: Callable[[], object]) -> None:
    if not future.set_running_or_notify_cancel():
        return
    try:
        future.set_result(task())
    except BaseException as error:
        future.set_exception(error)
        if not isinstance(error, Exception):
            raise  # Ctrl-C, where the caller runs the task
