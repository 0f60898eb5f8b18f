"""Ctrl-C, SIGTERM and SIGHUP all stop the command alike, as a KeyboardInterrupt in the main thread."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic
from types import FrameType

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
_UNCLAIMED = (signal.SIG_DFL, signal.default_int_handler)  # not SIG_IGN, as under nohup
_ECHO_SECONDS = 1.0  # timeout(1) and a closing terminal each send their signal twice


class Stop:
    """The signal handler of one command. ``first`` is the signal that asked it to stop, if any has."""

    def __init__(self) -> None:
        self.first: int | None = None
        self._latest = -inf
        self._holding = False

    def __call__(self, number: int, _frame: FrameType | None) -> None:
        if number != signal.SIGINT and monotonic() < self._latest + _ECHO_SECONDS:
            return
        self.first, self._latest = self.first or number, monotonic()
        if not self._holding:
            raise KeyboardInterrupt
        self._holding = False

    @contextmanager
    def listening(self) -> Iterator[None]:
        handlers = {number: signal.getsignal(number) for number in _SIGNALS if _in_main_thread()}
        replaced = {number: handler for number, handler in handlers.items() if handler in _UNCLAIMED}
        try:
            for number in replaced:
                signal.signal(number, self)
            yield
        finally:
            for number, handler in replaced.items():
                signal.signal(number, handler)

    @contextmanager
    def held(self) -> Iterator[None]:
        self._holding = True
        try:
            yield
        finally:
            signalled, self._holding = not self._holding, False
        if signalled:
            raise KeyboardInterrupt


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back one signal until the block ends. A second one is not kept waiting."""
    stop = next((each for each in map(signal.getsignal, _SIGNALS) if isinstance(each, Stop)), None)
    with (stop if stop and _in_main_thread() else Stop()).held():
        yield


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
