"""How the command ends: a line on standard error and an exit status, never a traceback."""

import signal
import warnings
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

import click

from ringfast.errors import Infeasible, InputError, InputWarning, InvalidPlan, NoPlanFound

from .answers import answer_with_error, expect_json
from .repeats import refuse_repeats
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


class _Ending(NamedTuple):
    """The last line is ``opening`` and then ``message``. A program is told the ``kind`` of error."""

    status: int
    kind: str
    opening: str
    message: str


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

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        if command and not ctx.resilient_parsing:
            expect_json(ctx, "--json" in rest)
            refuse_repeats(command.context_class(command, ctx, name), rest)
        return name, command, rest

    def invoke(self, ctx: click.Context) -> Any:
        stop = Stop()
        try:
            with stop.listening(), _plain_warnings():
                return super().invoke(ctx)
        except (KeyboardInterrupt, Exception) as error:
            if isinstance(error, click.UsageError):  # which Click goes on to show, with the usage
                answer_with_error(ctx, "UsageError", error.format_message())
            ending = _ending(error, stop.first)
        if ending.status != CLOSED_PIPE:
            tell(ending.opening + ending.message)
            answer_with_error(ctx, ending.kind, ending.message)
        raise click.exceptions.Exit(ending.status)


def _ending(error: BaseException, stopped_by: int | None) -> _Ending:
    """An error that has none is raised again."""
    # A signal may arrive as any error: a module that it hits while loading raises one of its own.
    if stopped_by or isinstance(error, KeyboardInterrupt):
        lost = f" Error: {error}" if isinstance(error, InputError | InvalidPlan) else ""
        return _Ending(SIGNALLED + (stopped_by or signal.SIGINT), "Interrupted", "", f"Interrupted.{lost}")
    if isinstance(error, BrokenPipeError):
        return _Ending(CLOSED_PIPE, "OSError", "", "")
    if isinstance(error, MemoryError):
        return _Ending(NO_PLAN, "MemoryError", "Error: ", "out of memory")
    for kind, opening, status in _FAILURES:
        if isinstance(error, kind):
            return _Ending(status, kind.__name__, f"{opening}: ", str(error))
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
