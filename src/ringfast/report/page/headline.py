"""The figures that a manager looks for, as tiles."""

from collections.abc import Iterator
from html import escape

from ringfast.report.claims import caveat, cost_gap, optimal
from ringfast.report.order import Order
from ringfast.report.spectrum import spectrum
from ringfast.report.text import counted, money, percent, printable, share


def headline(order: Order) -> str:
    return f'<ul class="headline">{"".join(_tiles(order))}</ul>'


def _tiles(order: Order) -> Iterator[str]:
    plan, room = order.plan, spectrum(order.plan)
    if order.prices:
        cost = "no price" if order.cost is None else money(order.cost, order.currency)
        lacking = (
            f"leaves out {counted(len(order.unpriced), 'part')} with no price" if order.unpriced else None
        )
        yield _tile("Cost", cost, "of the parts to add" if plan.in_service else "of the parts", lacking)
    if by_cost := plan.minimised == "cost":
        least = f"no plan costs less than {money(plan.cost_bound or 0, order.currency)}"
        yield _tile("Cost gap", optimal(plan) if plan.optimal else cost_gap(plan), least)
    if plan.in_service:
        yield _tile("ADMs to add", plan.added_adms, f"for {plan.adms} in all")
    else:
        yield _tile("ADMs", plan.adms)
    short = f"{-room.left} more are needed" if room.left < 0 else None
    yield _tile("Channels left", max(room.left, 0), f"of {room.at_hand}", short)
    fill = order.hops.overall_fill() if plan.instance.groomed else plan.instance.assumptions.fill
    if fill is not None:
        yield _tile("Fill", share(fill), "of the lit capacity")
    if by_cost:
        return
    yield _tile("Lower bound", plan.lower_bound, "no plan has fewer ADMs", caveat(plan))
    if plan.optimal:
        yield _tile("Gap", optimal(plan), doubt=caveat(plan))
    else:
        excess = f"at most {counted(plan.adms - plan.lower_bound, 'ADM')} above the optimum"
        yield _tile("Gap", percent(plan.gap), excess, caveat(plan))


def _tile(label: str, figure: object, gloss: str | None = None, doubt: str | None = None) -> str:
    small = f" <small>{escape(doubt or gloss or '')}</small>" if doubt or gloss else ""
    kind = ' class="unchecked"' if doubt else ""
    return f"<li{kind}><b>{escape(printable(str(figure)))}</b> {label}{small}</li>"
