"""The flags that several subcommands share. The library checks their values."""

from collections.abc import Callable, Iterable
from dataclasses import fields
from typing import Any, TypeVar

import click

from ringfast.model.options import METHODS, Options
from ringfast.report.outputs import SUFFIXES

from .progress import MODES
from .reading_flags import FILES, READING

_Command = TypeVar("_Command", bound=Callable[..., Any])


def _cut_link(_context: click.Context, _flag: click.Parameter, text: str | None) -> int | str | None:
    try:
        return text if text in (None, "all") else int(str(text))
    except ValueError:
        raise click.BadParameter(f"{text!r} is neither a link's number nor 'all'") from None


split = click.option(
    "--split/--no-split", default=True, help="Whether a lightpath may change wavelength on its way."
)
time_limit = click.option(
    "--time-limit", type=float, metavar="SECONDS", help="Search this long, not for a fixed effort."
)

# Each is named as the argument of ``solve`` that it becomes.
_METHOD = (
    click.option(
        "--method", type=click.Choice(METHODS), default="auto", show_default=True, help="What runs."
    ),
    split,
    click.option("--transform", is_flag=True, help="Merge, combine and split chains after the method."),
    click.option(
        "--ties",
        type=click.Choice(("first", "random")),
        default="first",
        help="How the paper's methods make their free choices.",
    ),
    click.option(
        "--cut-link",
        metavar="N|all",
        callback=_cut_link,
        help="The blue link of the paper's methods; 'all' tries each and keeps the best.",
    ),
)
_LIMITS = (
    click.option("--max-wavelengths", type=int, metavar="N", help="Use at most this many wavelengths."),
    click.option("--channels", metavar="LIST", help="The ITU channels at hand, as in C21-C40,C45."),
    click.option(
        "--max-adms-per-wavelength",
        type=int,
        metavar="N",
        help="Put at most this many ADMs on one wavelength.",
    ),
    time_limit,
    click.option("--gap", type=float, metavar="FRACTION", help="Stop at this proven gap, such as 0.005."),
    click.option(
        "--effort", type=float, default=1.0, metavar="FACTOR", help="Search this many times as long."
    ),
    click.option("--seed", type=int, default=0, metavar="N", help="The search's random seed.  [default: 0]"),
    click.option("--threads", type=int, metavar="N", help="Threads for one solve.  [default: all cores]"),
)

_ORDERING = (
    click.option("--prices", metavar="FILE", help="The price of each part."),
    click.option("--reach", type=float, metavar="KM", help="Add regenerators to keep each hop within this."),
)

minimise = click.option(
    "--minimise",
    type=click.Choice(("adms", "cost")),
    help="What to search for.  [default: cost, with --prices]",
)
keep = click.option(
    "--keep", metavar="FILE", help="The plan in service, which stays as it is: JSON, CSV or a workbook."
)
progress = click.option(
    "--progress",
    type=click.Choice(MODES),
    default="auto",
    help="On standard error: a display if that is a terminal, JSON Lines, or nothing.  [default: auto]",
)
outputs = click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    metavar="PATH",
    help=f"Write the plan as {', '.join(SUFFIXES)}, by the suffix. May be repeated.",
)


def _together(flags: Iterable[Callable[[Any], Any]]) -> Callable[[_Command], _Command]:
    def decorate(command: _Command) -> _Command:
        for flag in reversed(tuple(flags)):
            command = flag(command)
        return command

    return decorate


reading = _together(READING)
method = _together(_METHOD)
limits = _together(_LIMITS)
ordering = _together(_ORDERING)


def repeatable(names: Iterable[str]) -> Callable[[click.Command], click.Command]:
    """Let these shared flags take several values, in one subcommand."""

    def decorate(command: click.Command) -> click.Command:
        for flag in command.params:
            if isinstance(flag, click.Option) and flag.name in names:
                flag.multiple, flag.help = True, f"{flag.help} May be repeated."
        return command

    return decorate


def divide(flags: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The values of the shared flags, as the arguments of ``read`` and those of ``solve``."""
    names = {field.name for field in fields(Options)}
    for_read = {name: value for name, value in flags.items() if name not in names}
    return for_read, {name: value for name, value in flags.items() if name in names}


def side_files(for_read: dict[str, Any]) -> list[str | None]:
    given = (for_read[name] for name in FILES)
    return [file for files in given for file in (files if isinstance(files, tuple) else [files])]
