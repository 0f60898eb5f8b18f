"""What the command shows besides a summary. Rich is loaded only where there is something for it to draw."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO, cast

import click

from ringfast.plan import Progress
from ringfast.report.claims import bound_caveat, qualified
from ringfast.report.text import percent, printable

from .streams import Expendable

if TYPE_CHECKING:
    import rich.progress

_UNWRAPPED = 10_000  # a table in a file or a pipe has no width to keep to
_BRANCHING = "branch and bound"  # the stage whose bounds have no certificate


def tell(message: str) -> None:
    """A line on standard error, which a live display makes room for."""
    print(printable(message), file=Expendable(sys.stderr), flush=True)


def watched() -> bool:
    return sys.stderr.isatty()


class Figures:
    """Words the reports of one solve. A report has one bound, so the stage that raised it tells its kind."""

    def __init__(self) -> None:
        self._bound = self._certified = 0

    def describe(self, state: Progress) -> str:
        if state.lower_bound > self._bound and state.stage != _BRANCHING:
            self._certified = state.lower_bound
        self._bound = state.lower_bound
        gap = percent(state.adms / self._bound - 1 if self._bound else 0)
        figures = f"{state.adms} ADMs, bound {self._bound}, gap {gap}"
        return qualified(figures, bound_caveat(self._bound, self._certified) or state.stage)


@contextmanager
def live_figures() -> Iterator[Callable[[Progress], None] | None]:
    """A ``progress`` callback that shows ADMs, bound and gap; None where nobody is watching."""
    if not watched():
        yield None
        return
    with _display() as display:
        line = display.add_task("starting", total=None)
        figures = Figures()
        yield lambda state: display.update(line, description=figures.describe(state), refresh=_still(display))


@contextmanager
def progress_bar(title: str, total: int) -> Iterator[Callable[[], None]]:
    """A function to call as each of ``total`` steps ends."""
    if not watched():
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


def print_table(left: Sequence[str], right: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Columns of words headed ``left``, of figures headed ``right``, and of footnotes. None is a dash."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(*left, box=None, pad_edge=False)
    for heading in right:
        table.add_column(heading, justify="right")
    table.add_column()
    for row in rows:
        table.add_row(*(Text("-" if cell is None else printable(str(cell))) for cell in row))
    console = Console(width=_UNWRAPPED)
    with console.capture() as captured:
        console.print(table)
    click.echo("\n".join(line.rstrip() for line in captured.get().splitlines()))
