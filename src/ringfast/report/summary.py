"""A plan in a dozen lines: what was assumed, what came out, and what deserves a second look.

The text, the workbook and the page all show these same facts. Counts have no thousands separators,
so that they can be searched for and pasted.
"""

from collections.abc import Iterable, Iterator
from textwrap import fill
from typing import NamedTuple

from ringfast.channels import GRIDS, Grid, grid_for
from ringfast.instance import Instance
from ringfast.methods import EXTERNAL
from ringfast.plan import CUT_SHORT, Phase, Plan

from .claims import PHASES_CAVEAT, caveat, qualified
from .text import counted, percent, printable, shortened

_NAMES_LISTED = 16  # a SONET ring's limit, so a real ring is always listed whole
_LABEL_WIDTH = 13
_ROUTINGS = {
    "clockwise": "clockwise, from each origin to its termination",
    "shortest": "shortest: duplex circuits, each the shorter way round",
    "free": "free: duplex circuits, each in the direction that the plan picks",
}
_STOPS = {
    "optimal": "optimal, as plan and bound met",
    "finished": "finished its work",
    "time-limit": "time-limit reached",
    "gap": "at the gap that was asked for",
    "cancelled": "cancelled; this is the best plan found until then",
    "interrupted": "interrupted; this is the best plan found until then",
}


class Fact(NamedTuple):
    label: str
    text: str


def facts(plan: Plan) -> list[list[Fact]]:
    """The summary in paragraphs, free of control codes."""
    paragraphs = map(_cleaned, (_assumed(plan.instance), _outcome(plan), _method(plan), _notes(plan)))
    return [paragraph for paragraph in paragraphs if paragraph]


def assumed(instance: Instance) -> list[Fact]:
    """The first paragraph alone, which needs no plan."""
    return _cleaned(_assumed(instance))


def summary(plan: Plan) -> str:
    return "\n\n".join(map(as_text, facts(plan)))


def as_text(paragraph: Iterable[Fact]) -> str:
    """Facts as lines, with their texts in a column. A label that repeats is written once."""
    lines, previous = [], None
    for label, text in paragraph:
        heading = ("" if label == previous else label).ljust(_LABEL_WIDTH)
        lines.append(_wrapped(heading, text) if label == "Note" else heading + text)
        previous = label
    return "\n".join(lines)


def _cleaned(paragraph: Iterable[Fact]) -> list[Fact]:
    return [Fact(label, printable(text)) for label, text in paragraph]


def _wrapped(heading: str, text: str) -> str:
    return fill(
        text, 100, initial_indent=heading, subsequent_indent=" " * _LABEL_WIDTH, break_on_hyphens=False
    )


def _assumed(instance: Instance) -> Iterator[Fact]:
    assumptions = instance.assumptions
    yield Fact("Ring", f"{counted(instance.nodes, 'node')}: {_node_list(instance)}")
    yield Fact(
        "Ring order",
        assumptions.ring_order or ("as given" if instance.names else "the node numbers, in numeric order"),
    )
    yield Fact("Routing", _ROUTINGS[instance.routing])
    if assumptions.rate is not None:
        yield Fact("Rate", f"{assumptions.rate} on each wavelength, in the traffic's own unit")
    yield Fact("Traffic", counted(len(instance.arcs), "lightpath"))
    for rows in assumptions.left_out:
        yield Fact("Left out", rows)


def _node_list(instance: Instance) -> str:
    if instance.names is None:
        return f"0 to {instance.nodes - 1}"
    names = instance.names
    listed = names if len(names) <= _NAMES_LISTED else (*names[:5], "...", names[-1])
    return ", ".join(shortened(name, 60) for name in listed)


def _outcome(plan: Plan) -> Iterator[Fact]:
    yield Fact("ADMs", str(plan.adms))
    yield from _bound(plan)
    yield Fact("Wavelengths", f"{plan.wavelengths}, against a link load of {plan.link_load}")
    if plan.wavelengths and (grid := grid_for(plan.wavelengths)):
        names = list(plan.channels.values())
        yield Fact("Channels", f"{names[0]} to {names[-1]} on the {grid.spacing_ghz} GHz grid")
    yield Fact("Splits", str(plan.splits))
    if pairs := 2 * len(plan.instance.arcs):
        saved = pairs - plan.adms
        share = f"{counted(saved, 'ADM')} ({saved / pairs:.1%})"
        yield Fact("Saving", f"{share} over a pair for each lightpath, which takes {pairs}")


def _bound(plan: Plan) -> Iterator[Fact]:
    if doubt := caveat(plan):
        yield Fact("Lower bound", qualified(str(plan.lower_bound), doubt))
        yield Fact("Gap", qualified(percent(plan.gap) + (", optimal" if plan.optimal else ""), doubt))
    else:
        yield Fact("Lower bound", f"{plan.lower_bound}, by a {plan.certificate.kind} certificate")
        yield Fact("Gap", percent(plan.gap) + (", proven optimal" if plan.optimal else ""))


def _method(plan: Plan) -> Iterator[Fact]:
    if plan.options.method == EXTERNAL:
        yield Fact("Method", "a plan made elsewhere")
        return
    yield Fact("Method", ", ".join(_choices(plan)))
    yield Fact(
        "Stopped", qualified(_STOPS[plan.stopped], caveat(plan) if plan.stopped == "optimal" else None)
    )
    yield from _phases(plan)


def _phases(plan: Plan) -> Iterator[Fact]:
    phases = [phase for phase in plan.phases if phase.arcs or phase.adms or phase.name.endswith(CUT_SHORT)]
    if not phases:
        return
    yield Fact("Phases", PHASES_CAVEAT)
    width = max(len(phase.name) + 1 for phase in phases)
    for phase in phases:
        yield Fact("Phases", f"{phase.name + ':':{width}} {_contribution(phase, len(str(plan.adms)))}")


def _choices(plan: Plan) -> Iterator[str]:
    options = plan.options
    yield options.method
    if not options.split:
        yield "without splitting"
    if options.transform:
        yield "with the transformations"
    if options.cut_link is not None:
        yield f"cut link {options.cut_link}"
    if options.max_wavelengths is not None:
        yield f"at most {counted(options.max_wavelengths, 'wavelength')}"
    if options.time_limit is not None:
        yield f"time limit {options.time_limit:g} s"
    if options.seed:
        yield f"seed {options.seed}"


def _contribution(phase: Phase, digits: int) -> str:
    if phase.arcs:
        return f"{phase.adms:{digits + 1}} ADMs for {counted(phase.arcs, 'arc')}"
    return f"{phase.adms:+{digits + 1}} ADMs"


def _notes(plan: Plan) -> Iterator[Fact]:
    if outgrown := [grid for grid in GRIDS if plan.wavelengths > grid.channels]:
        yield Fact("Note", _channel_note(plan, outgrown[-1]))
    if plan.instance.assumptions.symmetric and plan.instance.routing == "clockwise":
        yield Fact(
            "Note",
            "The traffic is symmetric, and each direction got its own clockwise lightpath. "
            "If these are duplex circuits, --routing free may be what is meant.",
        )


def _channel_note(plan: Plan, outgrown: Grid) -> str:
    note = f"The plan needs more than {outgrown.channels} channels"
    if grid := grid_for(plan.wavelengths):
        note += f", so it takes the {grid.channels}-channel, {grid.spacing_ghz} GHz grid."
    else:
        note += ", so it fits neither the 40- nor the 80-channel grid."
    if plan.link_load <= outgrown.channels:
        note += f" The link load is low enough to try --max-wavelengths {outgrown.channels}."
    return note
