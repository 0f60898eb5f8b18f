"""The executors that the batch command runs on: processes on this machine, or a Dask cluster."""

import asyncio
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any, ParamSpec, TypeVar

from ringfast._support.extras import require
from ringfast.errors import InputError

_P = ParamSpec("_P")
_T = TypeVar("_T")

_ATTEMPTS = 2
_CONNECT_SECONDS = 10


class LocalWorkers(Executor):
    """Worker processes, of which one may die and cost no task but its own.

    One death breaks a whole ProcessPoolExecutor, so here each worker is a pool of one, fed by a
    thread. A task whose worker died is tried once more on a new one. Shutting down ends the workers
    at once, busy or not, and so does the death of this process.
    """

    def __init__(self, workers: int) -> None:
        self._context = multiprocessing.get_context("spawn")
        self._lifeline, self._held_end = self._context.Pipe(duplex=False)
        self._threads = ThreadPoolExecutor(workers)
        self._pools: dict[int, ProcessPoolExecutor] = {}

    def submit(self, fn: Callable[_P, _T], /, *args: _P.args, **kwargs: _P.kwargs) -> Future[_T]:
        return self._threads.submit(self._run, fn, args, kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._held_end.close()
        self._threads.shutdown()
        for pool in self._pools.values():
            pool.shutdown()
        self._lifeline.close()

    def _run(self, task: Callable[..., _T], args: Any, kwargs: Any) -> _T:
        thread = threading.get_ident()
        for _ in range(_ATTEMPTS):
            if self._held_end.closed:
                break
            if thread not in self._pools:
                self._pools[thread] = self._new_pool()
            with suppress(BrokenExecutor):
                return self._pools[thread].submit(task, *args, **kwargs).result()
            self._pools.pop(thread).shutdown()
        raise BrokenExecutor("the worker process died on each attempt, perhaps for want of memory")

    def _new_pool(self) -> ProcessPoolExecutor:
        pool = ProcessPoolExecutor(1, self._context, _follow, (self._lifeline,))
        if hasattr(signal, "pthread_sigmask"):
            # A terminal sends Ctrl-C to the workers too. They inherit this thread's mask, so even
            # one that is still starting leaves the signal to the parent.
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        return pool


def _follow(lifeline: Connection) -> None:
    """In a worker: exit when the parent lets go of its end of the pipe."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def cluster(address: str) -> Iterator[Executor]:
    """An executor on the Dask scheduler at this address, which itself reruns a dead worker's tasks."""
    require("cluster", "--scheduler")
    dask: Any = import_module("distributed")  # its functions have no type hints
    try:
        asyncio.run(_knock(dask, address))
    except (OSError, TypeError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False) as client:
        yield client.get_executor(pure=False)


async def _knock(dask: Any, address: str) -> None:
    """Try the address first, since a Client that fails to start can hang the interpreter's exit."""
    security = dask.Security().get_connection_args("client")
    connection = await dask.comm.connect(address, _CONNECT_SECONDS, **security)
    await connection.close()
