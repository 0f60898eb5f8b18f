"""How a batch tells its running solves to stop, wherever they run.

An Event cannot be pickled, and a copy of one would never be set. So each kind of executor gets a halt of its
own. The caller holds it, and each task takes a copy of its ``watcher``, to make the ``stop`` of its solve.
"""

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

from ringfast.errors import InputError
from ringfast.model.options import Stop

POLL_SECONDS = 0.05  # between looks at a stop that takes a call to the system
_DASK_POLL_SECONDS = 0.2  # each look is a message to the scheduler, from every running solve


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
        self.watcher = partial(_Polled, self._path.exists, POLL_SECONDS)

    def set(self) -> None:
        self._path.touch()

    def abandon(self) -> None:
        with suppress(OSError):  # the error that ended the batch matters more
            self.set()

    def close(self) -> None:
        with suppress(OSError):
            self._path.unlink()


class DaskHalt(Halt):
    """For Dask's workers: an event on the client's scheduler.

    It is never cleared, since a cancelled future is done while its task still runs.
    """

    def __init__(self, client: Any) -> None:
        name = f"ringfast-stop-{uuid4().hex}"
        self._shared = import_module("distributed").Event(name, client)
        self.watcher = partial(_watch_on_worker, name)

    def set(self) -> None:
        self._shared.set()

    def abandon(self) -> None:
        with suppress(Exception):  # the scheduler may be gone, and the tasks with it
            self.set()


def _watch_on_worker(event: str) -> Stop:
    dask = import_module("distributed")
    return _Polled(dask.Event(event, dask.get_client()).is_set, _DASK_POLL_SECONDS)


class _Polled:
    """Kernels ask far more often than is worth a look."""

    def __init__(self, look: Callable[[], bool], seconds: float) -> None:
        self._look, self._seconds, self._is_set, self._next_look = look, seconds, False, 0.0

    def is_set(self) -> bool:
        if not self._is_set and monotonic() >= self._next_look:
            self._next_look = monotonic() + self._seconds
            self._is_set = self._look() or self._is_set
        return self._is_set


def halt_for(executor: Executor, has_stop: bool) -> Halt:
    if isinstance(executor, ThreadPoolExecutor):
        return Halt()
    if type(executor).__module__.partition(".")[0] == "distributed":
        with suppress(ValueError):  # Dask's executor has no public way to its own client
            return DaskHalt(import_module("distributed").Client.current())
        if has_stop:
            raise InputError("stop reaches Dask through its current client; use `with client.as_current():`")
    return FileHalt()
