"""How the plan was made."""

from collections.abc import Iterator

from ringfast.model.methods import EXTERNAL
from ringfast.model.plan import CUT_SHORT, Phase, PlanData
from ringfast.report.claims import PHASES_CAVEAT, caveat, optimal, qualified
from ringfast.report.text import counted, percent

from .fact import Fact

_STOPS = {
    "optimal": "{}, as plan and bound met",
    "finished": "finished its work",
    "time-limit": "time-limit reached",
    "gap": "at the gap that was asked for",
    "cancelled": "cancelled; this is the best plan found until then",
    "interrupted": "interrupted; this is the best plan found until then",
}


def method(plan: PlanData) -> Iterator[Fact]:
    if plan.options.method == EXTERNAL:
        yield Fact("Method", "a plan made elsewhere")
        return
    yield Fact("Method", ", ".join(_choices(plan)))
    doubt = caveat(plan) if (plan.stopped, plan.minimised) == ("optimal", "adms") else None
    yield Fact("Stopped", qualified(_STOPS[plan.stopped].format(optimal(plan)), doubt))
    yield from _phases(plan)


def _phases(plan: PlanData) -> Iterator[Fact]:
    phases = [phase for phase in plan.phases if phase.arcs or phase.adms or phase.name.endswith(CUT_SHORT)]
    if not phases:
        return
    yield Fact("Phases", PHASES_CAVEAT)
    width = max(len(phase.name) + 1 for phase in phases)
    for phase in phases:
        yield Fact("Phases", f"{phase.name + ':':{width}} {_contribution(phase, len(str(plan.adms)))}")


def _choices(plan: PlanData) -> Iterator[str]:
    options = plan.options
    yield options.method
    if plan.prices:
        yield "for the least cost" if plan.minimised == "cost" else "for the fewest ADMs"
    if not options.split:
        yield "without splitting"
    if options.transform:
        yield "with the transformations"
    if options.cut_link is not None:
        yield f"cut link {options.cut_link}"
    if options.max_wavelengths is not None:
        yield f"at most {counted(options.max_wavelengths, 'wavelength')}"
    if options.channels is not None:
        yield f"channels {options.channels}"
    if options.max_adms_per_wavelength is not None:
        yield f"at most {options.max_adms_per_wavelength} ADMs on a wavelength"
    if options.ties == "random":
        yield "random ties"
    if options.gap is not None:
        yield f"to a gap of {percent(options.gap)}"
    if options.time_limit is not None:
        yield f"time limit {options.time_limit:g} s"
    if options.seed:
        yield f"seed {options.seed}"


def _contribution(phase: Phase, digits: int) -> str:
    if phase.arcs:
        return f"{phase.adms:{digits + 1}} ADMs for {counted(phase.arcs, 'arc')}"
    return f"{phase.adms:+{digits + 1}} ADMs"
