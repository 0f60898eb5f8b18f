"""The last step for any plan: verify it, write its files, and show it."""

import sys
from collections.abc import Sequence

import click

from ringfast.api.instance import Instance
from ringfast.api.plan import Plan, order_for
from ringfast.errors import InputError
from ringfast.formats.saved.plan_json import write_plan
from ringfast.model.regenerators import check_reach
from ringfast.report.claims import caveat
from ringfast.report.order import Order, price_list, warn_of_strangers
from ringfast.report.outputs import shows_order
from ringfast.report.summary import Fact, as_text, summary
from ringfast.report.text import printable
from ringfast.verify import verify

from .answers import answering
from .destinations import write_outputs
from .terminal import watched


class Ordering:
    """The prices and the reach. They are read and checked first, so that a fault in them costs no solve."""

    def __init__(self, prices: str | None, reach: float | None) -> None:
        self.prices, self.reach = price_list(prices), check_reach(reach)

    def check_for(self, instance: Instance) -> None:
        check_reach(self.reach, instance)
        if self.prices:
            warn_of_strangers(self.prices, instance)


def deliver(
    plan: Plan,
    outputs: Sequence[str],
    ordering: Ordering,
    *,
    as_json: bool = False,
    seconds: float | None = None,
) -> None:
    closing = [] if seconds is None else [Fact("Time", f"{seconds:.3f} s")]
    closing.extend(_verified(plan))
    # Files come first: a reader that closes the pipe early must not cost them.
    order, faults = _order(plan, ordering)
    wanted = [path for path in outputs if not (faults and shows_order(path))]
    written, failures = write_outputs(plan, wanted, prices=order.prices, reach=order.reach)
    failures += [*faults, *(f"{path} was not written" for path in outputs if path not in wanted)]
    closing.extend(Fact("Wrote", printable(path)) for path in written)
    if as_json:
        answering()
        write_plan(order.plan, sys.stdout.buffer)
        sys.stdout.flush()
    if not as_json or watched():
        click.echo(f"{summary(order)}\n\n{as_text(closing)}", err=as_json)
    if failures:
        raise InputError("; ".join(failures))


def _order(plan: Plan, ordering: Ordering) -> tuple[Order, list[str]]:
    """A span beyond the reach rules out the order, and costs no output that shows only the plan."""
    order = order_for(plan, ordering.prices, ordering.reach)
    try:
        if order.reach is not None:
            _ = order.inventory
    except InputError as error:
        return order_for(plan), [str(error)]
    return order, []


def _verified(plan: Plan) -> list[Fact]:
    unchecked = [Fact("Unchecked", claim) for claim in verify(plan).unchecked]
    doubt = caveat(plan)
    reservation = f", but the bound of {plan.lower_bound} {doubt}" if doubt else ""
    slots = ", time slots" * bool(plan.stated_slots.known.any())
    rest = "counts, cost and certificates" if plan.prices else "counts and certificate"
    return [Fact("Verified", f"segments{slots}, {rest} are valid{reservation}"), *unchecked]
