"""How the command ends: a line on standard error and an exit status, never a traceback."""

import signal
import warnings
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from typing import Any

import click

from ringfast.errors import Infeasible, InputError, InputWarning, InvalidPlan, NoPlanFound

from .signals import Stop
from .streams import abandon_unwritten, prepare_streams
from .terminal import tell

NO_PLAN = 1
BAD_INPUT = 2
SIGNALLED = 128  # plus the signal's number, as shells report it
CLOSED_PIPE = 141  # as they report SIGPIPE

# The first row that fits an error gives the start of its message, and the status.
_FAILURES: tuple[tuple[type[Exception], str, int], ...] = (
    (InvalidPlan, "Invalid plan", NO_PLAN),
    (Infeasible, "No plan", NO_PLAN),
    (NoPlanFound, "No plan", NO_PLAN),
    (BrokenExecutor, "Error", NO_PLAN),
    (InputError, "Error", BAD_INPUT),
    (OSError, "Error", BAD_INPUT),
)


class Program(click.Group):
    """A group that gives each way of failing its exit status, and shows warnings as plain lines."""

    def main(self, *args: Any, **kwargs: Any) -> Any:
        prepare_streams()
        try:
            return super().main(*args, **kwargs)
        except OSError as error:  # from writing the help, the version or a usage message
            tell(f"Error: {error}")
            raise SystemExit(BAD_INPUT) from None
        finally:
            abandon_unwritten()

    def invoke(self, ctx: click.Context) -> Any:
        stop = Stop()
        try:
            with stop.listening(), _plain_warnings():
                return super().invoke(ctx)
        except (KeyboardInterrupt, Exception) as error:
            message, status = _ending(error, stop.first)
        if message:
            tell(message)
        raise click.exceptions.Exit(status)


def _ending(error: BaseException, stopped_by: int | None) -> tuple[str, int]:
    """The last message and the exit status. An error that has none is raised again."""
    # A signal may arrive as any error: a module that it hits while loading raises one of its own.
    if stopped_by or isinstance(error, KeyboardInterrupt):
        lost = f" Error: {error}" if isinstance(error, InputError | InvalidPlan) else ""
        return f"Interrupted.{lost}", SIGNALLED + (stopped_by or signal.SIGINT)
    if isinstance(error, BrokenPipeError):
        return "", CLOSED_PIPE
    if isinstance(error, MemoryError):
        return "Error: out of memory", NO_PLAN
    for kind, opening, status in _FAILURES:
        if isinstance(error, kind):
            return f"{opening}: {error}", status
    raise error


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
