"""Prepares the process if it is the ``ringfast`` command, and leaves any other program alone.

Python imports the package, and with it NumPy, before any line of the command runs. So the package
imports this module first, and it acts on being imported.
"""

import os
import signal
import sys
from contextlib import suppress
from types import FrameType


def quit_at_once(number: int, _frame: FrameType | None) -> None:
    """Nothing needs saving yet, and an exception could be swallowed or disguised by a module as it loads."""
    with suppress(OSError):
        os.write(2, b"Interrupted.\n")
    os._exit(128 + number)


def _run_as_module() -> bool:
    """While ``python -m NAME`` looks for its module, "-m" stands for the name in ``sys.argv``."""
    if sys.argv[:1] != ["-m"] or len(sys.orig_argv) <= len(sys.argv):
        return False
    name = sys.orig_argv[-len(sys.argv)]
    return (name.partition("m")[2] if name.startswith("-") else name) == "ringfast"  # as in -Imringfast


def _run_as_script() -> bool:
    """The script that an installer writes has the command's name, and imports ``ringfast.cli``."""
    if not sys.argv or not sys.argv[0].removesuffix(".exe").endswith("ringfast"):
        return False
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__") != "__main__":
        frame = frame.f_back
    return frame is not None and "ringfast.cli" in frame.f_code.co_names


if _run_as_module() or _run_as_script():
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, quit_at_once)
    # Nothing here gains from OpenBLAS's threads, and it ends the process if they cannot start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
