"""``ringfast verify`` and ``ringfast report``, which start from a saved plan."""

import click

from ringfast.api.plan import Plan
from ringfast.api.reading import load
from ringfast.report.claims import cost_gap
from ringfast.report.text import counted, money, percent, printable
from ringfast.report.traffic import noun
from ringfast.verify import Verdict, verify

from . import flags
from .answers import print_json
from .deliver import Ordering, deliver
from .destinations import check_outputs


@click.command("verify")
@click.argument("file", metavar="PLAN.json")
@click.option("--json", "as_json", is_flag=True, help="Print the verdict as a JSON object.")
def verify_command(file: str, as_json: bool) -> None:
    """Check a saved plan from first principles.

    Its segments, its counts and the certificate of its lower bound are checked by code that shares
    nothing with the solver. A fault is named, and gives exit status 1.
    """
    plan = load(file)
    verdict = verify(plan)
    gap = verdict.adms / verdict.certified_bound - 1 if verdict.certified_bound else 0.0
    if as_json:
        counts = {"wavelengths": plan.wavelengths, "splits": plan.splits}
        costs = {name: getattr(plan, name) for name in ("cost", "cost_bound", "cost_gap") if plan.prices}
        optimal = {
            "optimal": plan.optimal if plan.minimised == "cost" else not gap,
            "minimised": plan.minimised,
        }
        print_json({"valid": True, **verdict._asdict(), "gap": gap, **optimal, **counts, **costs})
    else:
        _tell_verdict(plan, verdict, gap)


def _tell_verdict(plan: Plan, verdict: Verdict, gap: float) -> None:
    click.echo(
        f"The plan is valid: {counted(verdict.adms, 'ADM')} on {counted(plan.wavelengths, 'wavelength')}, "
        f"with {counted(plan.splits, 'split')}."
    )
    if plan.instance.time_slots and (unknown := int((~plan.stated_slots.known).sum())):
        click.echo(
            f"With no time slots on record, {counted(unknown, 'segment')} could be checked only by load."
        )
    if plan.in_service:
        kept = counted(int((plan.kept_from >= 0).sum()), noun(plan.instance))
        click.echo(f"It keeps {kept} unmoved, and adds {counted(plan.added_adms, 'ADM')} to those installed.")
    if plan.prices and plan.cost is not None:
        cost = printable(money(plan.cost, plan.prices.currency))
        click.echo(f"Its parts come to {cost}, by the prices saved with it.")
    if plan.cost_bound is not None:
        outcome = "so the plan is optimal in cost" if plan.cost_gap == 0 else f"a gap of {cost_gap(plan)}"
        click.echo(f"A certificate proves that no plan costs less than {money(plan.cost_bound)}, {outcome}.")
    outcome = f"a gap of {percent(gap)}" if gap else "so the plan is optimal in ADMs"
    unit = " ADMs" * bool(plan.prices)
    click.echo(f"Its certificate proves a lower bound of {verdict.certified_bound}{unit}, {outcome}.")
    for claim in verdict.unchecked:
        click.echo(f"Left unchecked: {claim}.")


@click.command("report")
@click.argument("file", metavar="PLAN.json")
@flags.ordering
@flags.outputs
def report_command(file: str, prices: str | None, reach: float | None, outputs: tuple[str, ...]) -> None:
    """Summarise a saved plan, and write it in other forms."""
    check_outputs(outputs, inputs=(file, prices))
    ordering, plan = Ordering(prices, reach), load(file)
    ordering.check_for(plan.instance)
    deliver(plan, outputs, ordering)
