"""``ringfast solve``."""

from time import perf_counter
from typing import Any

import click

from ringfast.errors import Interrupted
from ringfast.formats import read
from ringfast.options import Options
from ringfast.solve import solve

from . import flags
from .deliver import deliver
from .destinations import check_outputs
from .signals import uninterrupted
from .terminal import live_figures


@click.command("solve")
@click.argument("file")
@flags.reading
@flags.method
@flags.limits
@flags.outputs
@click.option("--json", "as_json", is_flag=True, help="Print the plan as JSON, in place of the summary.")
def solve_command(file: str, outputs: tuple[str, ...], as_json: bool, **given: Any) -> None:
    """Find and verify a plan for the traffic in FILE.

    FILE may be '-' for standard input. Ctrl-C or SIGTERM ends the search and keeps the best plan so far.
    """
    reading, options = flags.divide(given)
    Options(**options)  # a bad value is refused before a long read
    check_outputs(outputs, inputs=(file, *flags.side_files(reading)))
    instance = read(file, **reading)
    start = perf_counter()
    try:
        with live_figures() as progress:
            plan = solve(instance, progress=progress, **options)
    except Interrupted as interruption:
        plan = interruption.plan
    with uninterrupted():
        deliver(plan, outputs, as_json=as_json, seconds=perf_counter() - start)
    if plan.stopped == "interrupted":
        raise KeyboardInterrupt
