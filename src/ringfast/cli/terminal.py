"""What the command shows besides a summary. Rich is loaded only where there is something for it to draw."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from ringfast.plan import Progress
from ringfast.report.text import percent, printable

if TYPE_CHECKING:
    import rich.progress

_UNWRAPPED = 10_000  # a table in a file or a pipe has no width to keep to


def tell(message: str) -> None:
    """A line on standard error, which a live display makes room for."""
    print(printable(message), file=sys.stderr, flush=True)


def watched() -> bool:
    return sys.stderr.isatty()


@contextmanager
def live_figures() -> Iterator[Callable[[Progress], None] | None]:
    """A ``progress`` callback that shows ADMs, bound and gap; None where nobody is watching."""
    if not watched():
        yield None
        return
    with _display() as display:
        line = display.add_task("starting", total=None)

        def show(state: Progress) -> None:
            gap = percent(state.adms / state.lower_bound - 1 if state.lower_bound else 0)
            figures = f"{state.adms} ADMs, bound {state.lower_bound}, gap {gap} ({state.stage})"
            display.update(line, description=figures)

        yield show


@contextmanager
def progress_bar(title: str, total: int) -> Iterator[Callable[[], None]]:
    """A function to call as each of ``total`` steps ends."""
    if not watched():
        yield lambda: None
        return
    from rich.progress import BarColumn, MofNCompleteColumn

    with _display(BarColumn(), MofNCompleteColumn()) as display:
        bar = display.add_task(title, total=total)
        yield lambda: display.advance(bar)


def _display(*columns: rich.progress.ProgressColumn) -> rich.progress.Progress:
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.SpinnerColumn("line"),
        progress.TextColumn("{task.description}", markup=False),
        *columns,
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )


def print_table(left: Sequence[str], right: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Columns of words headed ``left``, then columns of figures headed ``right``. None is a dash."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(*left, box=None, pad_edge=False)
    for heading in right:
        table.add_column(heading, justify="right")
    for row in rows:
        table.add_row(*(Text("-" if cell is None else printable(str(cell))) for cell in row))
    console = Console(width=_UNWRAPPED)
    with console.capture() as captured:
        console.print(table)
    click.echo(captured.get(), nl=False)
