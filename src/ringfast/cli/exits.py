"""How the command ends: a line on standard error and an exit status, never a traceback."""

import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import click

from ringfast.errors import Infeasible, InputError, InputWarning, InvalidPlan, NoPlanFound

from .terminal import tell

NO_PLAN = 1
BAD_INPUT = 2
INTERRUPTED = 130  # as shells report SIGINT
CLOSED_PIPE = 141  # and SIGPIPE


class Program(click.Group):
    """A group that gives each way of failing its exit status, and shows warnings as plain lines."""

    def invoke(self, ctx: click.Context) -> Any:
        _prepare_streams()
        try:
            with _plain_warnings():
                return super().invoke(ctx)
        except BrokenPipeError:
            _abandon_output()
            raise click.exceptions.Exit(CLOSED_PIPE) from None
        except KeyboardInterrupt:
            message, status = "Interrupted.", INTERRUPTED
        except InvalidPlan as error:
            message, status = f"Invalid plan: {error}", NO_PLAN
        except (Infeasible, NoPlanFound) as error:
            message, status = f"No plan: {error}", NO_PLAN
        except MemoryError:
            message, status = "Error: out of memory", NO_PLAN
        except (InputError, OSError) as error:
            message, status = f"Error: {error}", BAD_INPUT
            _abandon_output()
        tell(message)
        raise click.exceptions.Exit(status)


def _prepare_streams() -> None:
    for name in ("stdin", "stdout", "stderr"):
        if getattr(sys, name) is None:  # closed by whatever started the command
            setattr(sys, name, Path(os.devnull).open("r+"))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for names that the terminal cannot show


def _abandon_output() -> None:
    """Drop what cannot be written, or Python would try again at exit and print its own complaint."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextmanager
def _plain_warnings() -> Iterator[None]:
    seen = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in seen:
            seen.add(str(message))
            tell(f"Warning: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = show
        yield


@contextmanager
def finishing() -> Iterator[None]:
    """Hold back one Ctrl-C until the block ends, so that it cannot cost a plan already found."""
    main = threading.current_thread() is threading.main_thread()
    if not main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    # The first Ctrl-C puts the usual handler back, so a second one is not kept waiting.
    signal.signal(signal.SIGINT, lambda *_: signal.signal(signal.SIGINT, signal.default_int_handler))
    try:
        yield
    finally:
        pressed = signal.signal(signal.SIGINT, signal.default_int_handler) is signal.default_int_handler
    if pressed:
        raise KeyboardInterrupt
