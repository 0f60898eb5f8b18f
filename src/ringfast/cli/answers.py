"""Standard output under ``--json``, which holds one JSON document: the result, or else the error."""

import json
from contextlib import suppress

import click

_OWED = "ringfast.json_owed"  # a key of the context's ``meta``, which a group and its subcommand share


def expect_json(context: click.Context, expected: bool) -> None:
    context.meta[_OWED] = expected


def answering() -> None:
    """Call this before a result is printed, so that no later error is printed after it."""
    expect_json(click.get_current_context(), False)


def print_json(document: object, indent: int | None = 2) -> None:
    answering()
    click.echo(json.dumps(document, indent=indent))


def answer_with_error(context: click.Context, kind: str, message: str) -> None:
    if context.meta.get(_OWED):
        with suppress(OSError):  # standard error and the exit status still tell of it
            click.echo(json.dumps({"error": kind, "message": message}))
