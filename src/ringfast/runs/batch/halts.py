"""How a batch tells its running solves to stop, wherever they run.

An Event cannot be pickled, and a copy of one would never be set. So each kind of executor gets a halt of its
own. The caller holds it, and each task takes a copy of its ``watcher``, to make the ``stop`` of its solve.
"""

import sys
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from time import monotonic
from typing import Any
from uuid import uuid4

from ringfast.model.options import Stop

from .threads import Threads

POLL_SECONDS = 0.05  # between looks at a stop that takes a call to the system or the network


class Halt:
    """For solves in this process's threads."""

    def __init__(self) -> None:
        self._event = threading.Event()
        self.watcher: Callable[[], Stop] = lambda: self._event

    def set(self) -> None:
        """Make the solves return their best plans."""
        self._event.set()

    def abandon(self) -> None:
        """End solves whose futures have been cancelled."""
        self.set()

    def close(self) -> None:
        """Tidy up, once no future is pending."""


class FileHalt(Halt):
    """For other processes on this machine: a file, which exists once they are to stop."""

    def __init__(self) -> None:
        self._path = Path(tempfile.gettempdir(), f"ringfast-stop-{uuid4().hex}")
        self.watcher = partial(_Polled, self._path.exists)

    def set(self) -> None:
        self._path.touch()

    def abandon(self) -> None:
        with suppress(OSError):  # the error that ended the batch matters more
            self.set()

    def close(self) -> None:
        with suppress(OSError):
            self._path.unlink()


class DaskHalt(Halt):
    """For Dask's workers: an event on the scheduler, if the caller may want to set it."""

    def __init__(self, client: Any, settable: bool) -> None:
        name = f"ringfast-stop-{uuid4().hex}"
        self._shared = import_module("distributed").Event(name, client)
        self._is_set = False
        self.watcher = partial(DaskStop, name, settable)

    def set(self) -> None:
        self._is_set = True
        self._shared.set()

    def abandon(self) -> None:
        """The workers see for themselves that their tasks are cancelled."""

    def close(self) -> None:
        if self._is_set:
            with suppress(Exception):  # the scheduler may be gone, and the event with it
                self._shared.clear()


class DaskStop:
    """Made in a task on a Dask worker. It is set once that task is cancelled, or its client has gone."""

    def __init__(self, event: str | None = None, settable: bool = False) -> None:
        dask = import_module("distributed")
        worker = dask.get_worker()
        self._task = worker.state.tasks.get(worker.get_current_task())
        self._asked = _Polled(dask.Event(event, dask.get_client()).is_set) if settable else None

    def is_set(self) -> bool:
        cancelled = self._task is not None and self._task.state == "cancelled"
        return cancelled or bool(self._asked and self._asked.is_set())


class _Polled:
    """Kernels ask far more often than is worth a look."""

    def __init__(self, look: Callable[[], bool]) -> None:
        self._look, self._is_set, self._next_look = look, False, 0.0

    def is_set(self) -> bool:
        if not self._is_set and monotonic() >= self._next_look:
            self._next_look = monotonic() + POLL_SECONDS
            self._is_set = self._look() or self._is_set
        return self._is_set


def halt_for(executor: Executor, settable: bool) -> Halt:
    if isinstance(executor, Threads | ThreadPoolExecutor):
        return Halt()
    dask = sys.modules.get("distributed.cfexecutor")
    if dask and isinstance(executor, dask.ClientExecutor):
        return DaskHalt(executor._client, settable)  # it has no public way to its client
    return FileHalt()
