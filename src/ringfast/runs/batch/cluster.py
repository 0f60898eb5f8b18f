"""A Dask cluster, as the executor of the batch command."""

import asyncio
import logging
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from typing import Any

from ringfast._support.extras import require
from ringfast.errors import InputError

from .halts import DaskHalt
from .run import Workers

_CONNECT_SECONDS = 10


@contextmanager
def cluster(address: str) -> Iterator[Workers]:
    """The scheduler reruns a dead worker's tasks by itself. Its own death loses them all."""
    require("cluster", "--scheduler")
    dask: Any = import_module("distributed")  # its functions have no type hints
    with _unlogged():
        try:
            asyncio.run(_knock(dask, address))
            client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, TypeError, ValueError, RuntimeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        with client:
            halt, check = DaskHalt(client), partial(_check, client, address, client.scheduler_info()["id"])
            try:
                yield Workers(client.get_executor(pure=False), check, halt.watcher)
            finally:
                if client.status == "running":
                    halt.abandon()


def _check(client: Any, address: str, scheduler: str) -> None:
    """Raise BrokenExecutor if the scheduler has gone. One that took its place knows none of the tasks."""
    with suppress(Exception):  # a lost connection raises many kinds
        if client.status == "running" and client.scheduler_info()["id"] == scheduler:
            return
    raise BrokenExecutor(f"lost the Dask scheduler at {address}")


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
