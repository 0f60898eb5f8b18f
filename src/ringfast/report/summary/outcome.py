"""What the plan needs, how near the optimum that is, and what it saves."""

from collections.abc import Iterator

import numpy as np

from ringfast.model.bundles import is_bundle
from ringfast.model.channels import grid_for
from ringfast.model.hops import hand_overs
from ringfast.model.matching import Change
from ringfast.model.plan import PlanData
from ringfast.report.claims import caveat, qualified
from ringfast.report.order import Order
from ringfast.report.spectrum import channel_list, spectrum
from ringfast.report.text import counted, listed, percent, share
from ringfast.report.traffic import is_plain, noun

from .fact import NAMES_LISTED, Fact
from .given import site_name

BOUND_LABELS = ("Lower bound", "Gap")
_CHANGES_LISTED = 100


def outcome(order: Order) -> Iterator[Fact]:
    plan = order.plan
    yield Fact("ADMs", str(plan.adms))
    yield from _changes(order)
    yield from _bound(plan)
    yield Fact("Wavelengths", f"{plan.wavelengths}, against a link load of {plan.link_load}")
    if plan.slower or plan.instance.lines:
        for line in filter(None, order.hops.lines.names[::-1]):
            if numbers := [
                w for w in order.hops.numbers.tolist() if plan.slower.get(w, plan.instance.line) == line
            ]:
                yield Fact("Lines", f"{line} on {channel_list(plan.channels, numbers)}")
    yield from _channels(plan)
    if plan.instance.groomed and (fill := order.hops.overall_fill()) is not None:
        yield Fact("Fill", f"{share(fill)} of the usable slots on lit spans")
    yield from _time_slots(plan)
    yield Fact("Splits", str(plan.splits))
    if not is_plain(plan):
        yield Fact("Hand-overs", _cross_connects(plan))
    if len(plan.instance.arcs) and plan.minimised != "cost":
        yield Fact("Saving", _saving(order))


def _changes(order: Order) -> Iterator[Fact]:
    plan = order.plan
    if not (live := plan.in_service):
        return
    idle = int(order.hops.idle.sum())
    installed = f"{len(live.adms)} installed" + f", of which {idle} will be idle" * bool(idle)
    yield Fact("ADMs to add", f"{plan.added_adms}, beside {installed}")
    kept = int((plan.kept_from >= 0).sum())
    added, released = len(plan.instance.arcs) - kept, len(live.instance.arcs) - kept
    yield Fact(f"{noun(plan.instance).capitalize()}s", f"{kept} kept, {added} added, {released} released")
    told = list(dict.fromkeys(_change(order, change) for change in order.changes))
    yield from (Fact("Changed", text) for text in told[:_CHANGES_LISTED])
    if len(told) > _CHANGES_LISTED:
        yield Fact("Changed", f"and {len(told) - _CHANGES_LISTED} more, which the work order lists")
    yield from (Fact("In service", phrase) for phrase in live.notes)
    if plan.fresh_adms is not None:
        yield Fact("Fresh plan", f"{counted(plan.fresh_adms, 'ADM')}, the best found for an empty ring")


def _change(order: Order, change: Change) -> str:
    assert order.plan.in_service
    fate = (
        "it stays in place" if order.plan.kept_from[change.wanted] >= 0 else "it is released and built again"
    )
    return f"{order.plan.in_service.instance.called(change.live)}: {change}; {fate}"


def _time_slots(plan: PlanData) -> Iterator[Fact]:
    if plan.instance.time_slots and len(plan.segments):
        unknown = int((~plan.stated_slots.known).sum())
        given = f"not known for {unknown} of {counted(len(plan.segments), 'segment')}"
        yield Fact("Time slots", given if unknown else "each segment has its own, from end to end")


def _bound(plan: PlanData) -> Iterator[Fact]:
    if plan.minimised == "cost":
        yield Fact("Lower bound", qualified(counted(plan.lower_bound, "ADM"), caveat(plan)) + ", at any cost")
    elif doubt := caveat(plan):
        yield Fact("Lower bound", qualified(str(plan.lower_bound), doubt))
        yield Fact("Gap", qualified(percent(plan.gap) + (", optimal in ADMs" if plan.optimal else ""), doubt))
    else:
        yield Fact("Lower bound", f"{plan.lower_bound}, by a {plan.certificate.kind} certificate")
        yield Fact("Gap", percent(plan.gap) + (", proven optimal in ADMs" if plan.optimal else ""))
    if any(map(is_bundle, set(plan.instance.services or ()))):
        yield Fact("Gap", "the bound is for these bundles of DS1 or E1, each planned as one circuit")


def _channels(plan: PlanData) -> Iterator[Fact]:
    if is_plain(plan):
        if plan.wavelengths and (grid := grid_for(plan.wavelengths)):
            names = list(plan.channels.values())
            yield Fact("Channels", f"{names[0]} to {names[-1]} on the {grid.spacing_ghz} GHz grid")
    elif plan.channels:
        room = spectrum(plan)
        left = f"{room.left} of {room.at_hand} left" if room.left >= 0 else f"{-room.left} too few"
        yield Fact("Channels", f"{channel_list(plan.channels, plan.channels)}; {left}")


def _cross_connects(plan: PlanData) -> str:
    counts = hand_overs(plan.instance.nodes, plan.segments)
    sites = [f"{site_name(plan.instance, node)} ({counts[node]})" for node in np.flatnonzero(counts).tolist()]
    return (
        f"a cross-connect is needed at {listed(sites, NAMES_LISTED)}"
        if sites
        else "no site needs a cross-connect"
    )


def _saving(order: Order) -> str:
    design, adms, proviso = _yardstick(order)
    if (saved := adms - order.plan.adms) < 0:
        return f"none: {design} takes {adms}{proviso}"
    return f"{counted(saved, 'ADM')} ({saved / adms:.1%}) over {design}, which takes {adms}{proviso}"


def _yardstick(order: Order) -> tuple[str, int, str]:
    """What a planner would build without a solver, its ADMs, and what makes the comparison unequal."""
    instance, proviso = order.plan.instance, " on an empty ring" * bool(order.plan.in_service)
    if design := order.baseline:
        return "point-to-point", design.adms, proviso + " and breaks a limit" * (not design.keeps_the_rules)
    return f"a pair for each {noun(instance)}", 2 * len(instance.arcs), proviso
