"""``ringfast verify`` and ``ringfast report``, which start from a saved plan."""

import click

from ringfast.formats.saved.plan_json import load
from ringfast.report.text import counted, percent
from ringfast.verify import verify

from . import flags
from .deliver import deliver
from .destinations import check_outputs


@click.command("verify")
@click.argument("file", metavar="PLAN.json")
def verify_command(file: str) -> None:
    """Check a saved plan from first principles.

    Its segments, its counts and the certificate of its lower bound are checked by code that shares
    nothing with the solver. A fault is named, and gives exit status 1.
    """
    plan = load(file)
    verdict = verify(plan)
    click.echo(
        f"The plan is valid: {counted(verdict.adms, 'ADM')} on {counted(plan.wavelengths, 'wavelength')}, "
        f"with {counted(plan.splits, 'split')}."
    )
    gap = verdict.adms / verdict.certified_bound - 1 if verdict.certified_bound else 0
    outcome = f"a gap of {percent(gap)}" if gap else "so the plan is optimal"
    click.echo(f"Its certificate proves a lower bound of {verdict.certified_bound}, {outcome}.")
    for claim in verdict.unchecked:
        click.echo(f"Left unchecked: {claim}.")


@click.command("report")
@click.argument("file", metavar="PLAN.json")
@flags.outputs
def report_command(file: str, outputs: tuple[str, ...]) -> None:
    """Summarise a saved plan, and write it in other forms."""
    check_outputs(outputs, inputs=(file,))
    deliver(load(file), outputs)
