"""A Dask cluster, as the executor of the batch command."""

import asyncio
import logging
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from importlib import import_module
from typing import Any, ParamSpec, TypeVar

from ringfast._support.extras import require
from ringfast.errors import InputError

_P = ParamSpec("_P")
_T = TypeVar("_T")

_CONNECT_SECONDS = 10


class Cluster(Executor):
    """The scheduler reruns a dead worker's tasks by itself. Its own death loses them all."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._executor: Executor = client.get_executor(pure=False)
        self._link = client.scheduler_comm

    def submit(self, fn: Callable[_P, _T], /, *args: _P.args, **kwargs: _P.kwargs) -> Future[_T]:
        return self._executor.submit(fn, *args, **kwargs)

    def check(self) -> None:
        """Raise BrokenExecutor if the scheduler has gone. One that took its place knows none of the tasks."""
        if self._client.status != "running" or self._link.closed():
            raise BrokenExecutor(f"lost the Dask scheduler at {self._address}")


@contextmanager
def cluster(address: str) -> Iterator[Cluster]:
    require("cluster", "--scheduler")
    dask: Any = import_module("distributed")  # its functions have no type hints
    with _unlogged():
        try:
            asyncio.run(_knock(dask, address))
            client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, TypeError, ValueError, RuntimeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        with client:
            yield Cluster(client, address)


async def _knock(dask: Any, address: str) -> None:
    """Try the address first, since a Client that fails to start can hang the interpreter's exit."""
    security = dask.Security().get_connection_args("client")
    connection = await dask.comm.connect(address, _CONNECT_SECONDS, **security)
    await connection.close()


@contextmanager
def _unlogged() -> Iterator[None]:
    """Dask logs tracebacks for a broken connection, which the batch reports in a line of its own."""
    before = logging.root.manager.disable
    logging.disable()
    try:
        yield
    finally:
        logging.disable(before)
