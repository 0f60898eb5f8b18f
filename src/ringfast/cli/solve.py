"""``ringfast solve``."""

from time import perf_counter
from typing import Any

import click

from ringfast.api.plan import Interrupted
from ringfast.api.reading import read
from ringfast.api.solving import solve
from ringfast.errors import InputError
from ringfast.model.options import Options

from . import flags
from .deliver import Ordering, deliver
from .destinations import check_outputs
from .progress import live_figures
from .signals import uninterrupted


@click.command("solve")
@click.argument("file")
@flags.reading
@flags.method
@flags.limits
@flags.keep
@click.option("--start", metavar="FILE", help="A saved plan of this traffic, to search on from.")
@flags.ordering
@flags.minimise
@flags.outputs
@flags.progress
@click.option("--json", "as_json", is_flag=True, help="Print the plan as JSON, in place of the summary.")
def solve_command(
    file: str,
    keep: str | None,
    start: str | None,
    prices: str | None,
    reach: float | None,
    outputs: tuple[str, ...],
    progress: str,
    as_json: bool,
    **given: Any,
) -> None:
    """Find and verify a plan for the traffic in FILE.

    FILE may be '-' for standard input. Ctrl-C or SIGTERM ends the search and keeps the best plan so far.
    """
    reading, options = flags.divide(given)
    Options(**options)  # a bad value is refused before a long read
    check_outputs(outputs, inputs=(file, keep, prices, *flags.side_files(reading)))
    ordering = Ordering(prices, reach)
    instance = read(file, **reading)
    ordering.check_for(instance)
    began = perf_counter()
    try:
        with live_figures(progress) as report:
            plan = solve(
                instance,
                keep=keep,
                start=start,
                progress=report,
                prices=ordering.prices,
                reach=reach,
                **options,
            )
    except Interrupted as interruption:
        plan = interruption.plan
    except InputError as error:
        if "plan" not in vars(error):  # one that lights a span beyond the reach still has some outputs
            raise
        plan = vars(error)["plan"]
    with uninterrupted():
        deliver(plan, outputs, ordering, as_json=as_json, seconds=perf_counter() - began)
    if plan.stopped == "interrupted":
        raise KeyboardInterrupt
