"""Progress on standard error: a live display on a terminal, or JSON Lines for a program."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import TYPE_CHECKING, Any, TextIO, cast

from ringfast.model.plan import Progress
from ringfast.report.claims import bound_caveat, qualified
from ringfast.report.text import money, percent

from .streams import Expendable
from .terminal import tell, watched

if TYPE_CHECKING:
    import rich.progress

MODES = ("auto", "jsonl", "none")
_BRANCHING = "branch and bound"  # the stage whose bounds have no certificate


class Figures:
    """Words the reports of one solve. A report has one bound, so the stage that raised it tells its kind."""

    def __init__(self) -> None:
        self._bound = self._certified = 0

    def record(self, state: Progress) -> dict[str, Any]:
        if state.lower_bound > self._bound and state.stage != _BRANCHING:
            self._certified = state.lower_bound
        self._bound = state.lower_bound
        costs = {}
        if state.cost is not None:
            gap = state.cost / state.cost_bound - 1 if state.cost_bound else None if state.cost else 0.0
            costs = {"cost": state.cost, "cost_bound": state.cost_bound, "cost_gap": gap}
        return {
            "stage": state.stage,
            "seconds": round(state.seconds, 6),
            "adms": int(state.adms),
            "lower_bound": int(state.lower_bound),
            "gap": state.adms / self._bound - 1 if self._bound else 0.0,
            "unchecked": bound_caveat(self._bound, self._certified),
            **costs,
        }

    def describe(self, state: Progress) -> str:
        record = self.record(state)
        if state.cost is not None:
            gap = f", gap {percent(record['cost_gap'])}" if state.cost_bound else ""
            return qualified(
                f"cost {money(state.cost)}, bound {money(state.cost_bound or 0)}{gap}, {state.adms} ADMs",
                state.stage,
            )
        figures = f"{state.adms} ADMs, bound {state.lower_bound}, gap {percent(record['gap'])}"
        return qualified(figures, record["unchecked"] or state.stage)


@contextmanager
def live_figures(mode: str) -> Iterator[Callable[[Progress], None] | None]:
    """A ``progress`` callback that shows ADMs, bound and gap; None where nobody is watching."""
    figures = Figures()
    if mode == "jsonl":
        yield lambda state: tell(json.dumps(figures.record(state)))
    elif mode == "none" or not watched():
        yield None
    else:
        with _display() as display:
            line = display.add_task("starting", total=None)
            yield lambda state: display.update(
                line, description=figures.describe(state), refresh=_still(display)
            )


@contextmanager
def progress_bar(title: str, total: int, mode: str) -> Iterator[Callable[[], None]]:
    """A function to call as each of ``total`` steps ends."""
    if mode == "jsonl":
        done = count(1)
        yield lambda: tell(json.dumps({"done": next(done), "total": total}))
        return
    if mode == "none" or not watched():
        yield lambda: None
        return
    from rich.progress import BarColumn, MofNCompleteColumn

    with _display(BarColumn(), MofNCompleteColumn()) as display:
        bar = display.add_task(title, total=total)
        yield lambda: display.update(bar, advance=1, refresh=_still(display))


@contextmanager
def _display(*columns: rich.progress.ProgressColumn) -> Iterator[rich.progress.Progress]:
    from rich import progress
    from rich.console import Console

    display = progress.Progress(
        progress.SpinnerColumn("line"),
        progress.TextColumn("{task.description}", markup=False),
        *columns,
        progress.TimeElapsedColumn(),
        console=Console(file=cast("TextIO", Expendable(sys.stderr))),
        transient=True,
        redirect_stdout=False,
    )
    try:
        try:
            display.start()
        except RuntimeError:  # the last step of starting is the thread that redraws
            display.live.auto_refresh = False
        yield display
    finally:
        display.stop()


def _still(display: rich.progress.Progress) -> bool:
    """Whether the display has no thread, and so must be redrawn at each change."""
    return not display.live.auto_refresh
