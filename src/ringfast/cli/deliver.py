"""The last step for any plan: verify it, write its files, and show it."""

import sys
from collections.abc import Iterable

import click

from ringfast.errors import InputError
from ringfast.formats.saved.plan_json import write_plan
from ringfast.plan import Plan
from ringfast.report.claims import caveat
from ringfast.report.summary import Fact, as_text
from ringfast.report.text import printable
from ringfast.verify import verify

from .destinations import write_outputs
from .terminal import watched


def deliver(
    plan: Plan, outputs: Iterable[str], *, as_json: bool = False, seconds: float | None = None
) -> None:
    closing = [] if seconds is None else [Fact("Time", f"{seconds:.3f} s")]
    closing.extend(_verified(plan))
    # Files come first: a reader that closes the pipe early must not cost them.
    written, failures = write_outputs(plan, outputs)
    closing.extend(Fact("Wrote", printable(path)) for path in written)
    if as_json:
        write_plan(plan, sys.stdout.buffer)
        sys.stdout.flush()
    if not as_json or watched():
        click.echo(f"{plan}\n\n{as_text(closing)}", err=as_json)
    if failures:
        raise InputError("; ".join(failures))


def _verified(plan: Plan) -> list[Fact]:
    unchecked = [Fact("Unchecked", claim) for claim in verify(plan).unchecked]
    doubt = caveat(plan)
    reservation = f", but the bound of {plan.lower_bound} {doubt}" if doubt else ""
    return [Fact("Verified", f"segments, counts and certificate are valid{reservation}"), *unchecked]
