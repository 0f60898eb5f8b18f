"""``ringfast compare``."""

from io import BytesIO
from typing import Any

import click

from ringfast._support.files import errors_in, read_bytes, source_name
from ringfast.api.instance import Instance
from ringfast.api.reading import read
from ringfast.errors import NoPlanFound
from ringfast.model.options import Options
from ringfast.report.claims import basis, bound_caveat, footnote, starred
from ringfast.report.summary import as_text, assumed
from ringfast.report.text import percent
from ringfast.report.traffic import noun
from ringfast.runs.compare import Trial, compare, variants, with_best_bounds
from ringfast.verify import verify

from . import flags
from .answers import print_json
from .progress import progress_bar
from .terminal import print_table, tell

_FIGURES = ("adms", "lower_bound", "gap", "optimal", "wavelengths", "splits", "stopped")


@click.command("compare")
@click.argument("file")
@flags.reading
@flags.limits
@flags.progress
@click.option("--json", "as_json", is_flag=True, help="Print the rows as a JSON list.")
def compare_command(file: str, progress: str, as_json: bool, **given: Any) -> None:
    """Run every method and variant on the traffic in FILE.

    The first row is the default solve. The others show what the earlier methods or the classic
    designs need, and what splitting and a free choice of direction are worth. Each gap is to the best
    bound in the table for that row's problem. The time limit is for each row.
    """
    reading, limits = flags.divide(given)
    options = Options(**limits)  # a bad value is refused before a long read
    with errors_in(file):
        content = BytesIO(read_bytes(file))  # a pipe can be read only once
    content.name = source_name(file)

    def routed(routing: str | None) -> Instance:
        # The routing decides how many lightpaths a demand needs, so each starts from the file.
        content.seek(0)
        keywords: dict[str, Any] = reading | {"routing": routing}
        if routing != reading["routing"] and not (reading["line"] or reading["rows"]):
            keywords["rows"] = "traffic"  # as the first reading took them
        return read(content, **keywords)

    instance = routed(reading["routing"])
    trials: list[Trial] = []
    try:
        with progress_bar("Comparing", len(list(variants(instance, options))), progress) as advance:

            def keep(trial: Trial) -> None:
                trials.append(trial)
                advance()

            compare(instance, reroute=routed, on_trial=keep, **limits)
    except KeyboardInterrupt:
        _show(instance, trials, as_json)
        raise
    _show(instance, trials, as_json)
    if not any(trial.plan for trial in trials):
        raise NoPlanFound("no method or variant met the limit")


def _show(instance: Instance, trials: list[Trial], as_json: bool) -> None:
    trials = with_best_bounds(trials)
    for trial in trials:
        if trial.plan:
            verify(trial.plan)
    if as_json:
        print_json([_as_json(trial) for trial in trials])
        return
    click.echo(as_text(assumed(instance)) + "\n")
    traffic = f"{noun(instance).capitalize()}s"
    figures = (traffic, "ADMs", "Change", "Bound", "Gap", "Wavelengths", "Splits", "Seconds")
    print_table(("Method", "Routing", "Splitting"), figures, (_as_row(trial, trials[0]) for trial in trials))
    for trial in trials:
        if trial.error:
            variant = trial.routing if trial.split else f"{trial.routing}, unsplit"
            tell(f"No plan from {trial.method} ({variant}): {trial.error}")


def _as_json(trial: Trial) -> dict[str, object]:
    return {
        "method": trial.method,
        "routing": trial.routing,
        "split": trial.split,
        "lightpaths": len(trial.plan.instance.arcs) if trial.plan else None,
        **{name: getattr(trial.plan, name, None) for name in _FIGURES},
        "seconds": round(trial.seconds, 6),
        "error": trial.error,
        "best_bound": trial.best_bound,
        "best_gap": trial.best_gap,
        "best_unchecked": _doubt(trial),
        **basis(trial.plan),
    }


def _doubt(trial: Trial) -> str | None:
    return bound_caveat(trial.best_bound or 0, trial.best_certified_bound or 0)


def _as_row(trial: Trial, first: Trial) -> tuple[object, ...]:
    variant = (trial.method, trial.routing, "yes" if trial.split else "no")
    plan, seconds = trial.plan, f"{trial.seconds:.3f}"
    if plan is None:
        return (*variant, *[None] * 7, seconds, "")
    change = f"{plan.adms - first.plan.adms:+}" if first.plan and trial is not first else None
    doubt = _doubt(trial)
    costs = (
        plan.adms,
        change,
        starred(trial.best_bound, doubt),
        starred(percent(trial.best_gap or 0), doubt),
    )
    return (
        *variant,
        len(plan.instance.arcs),
        *costs,
        plan.wavelengths,
        plan.splits,
        seconds,
        footnote(doubt),
    )
