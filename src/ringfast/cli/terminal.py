"""Messages and tables on the terminal. Rich is loaded only where there is something for it to draw."""

import sys
from collections.abc import Iterable, Sequence

import click

from ringfast.report.text import printable

from .streams import Expendable

_UNWRAPPED = 10_000  # a table in a file or a pipe has no width to keep to


def tell(message: str) -> None:
    """A line on standard error, which a live display makes room for."""
    print(printable(message), file=Expendable(sys.stderr), flush=True)


def watched() -> bool:
    return sys.stderr.isatty()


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
