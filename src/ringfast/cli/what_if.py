"""``ringfast what-if``."""

from collections.abc import Sequence
from typing import Any

import click

from ringfast.errors import InputError, NoPlanFound
from ringfast.report.claims import footnote, starred
from ringfast.report.outputs import TABLE_SUFFIXES, export_table
from ringfast.report.table import Table
from ringfast.report.text import money, percent, share
from ringfast.runs.what_if import BAD_INPUT, VARIED, combinations, table_of, what_if

from . import flags
from .answers import print_json
from .destinations import check_outputs
from .progress import progress_bar
from .signals import uninterrupted
from .terminal import print_table


@flags.repeatable(VARIED)
@click.command("what-if")
@click.argument("file")
@flags.reading
@flags.method
@flags.limits
@flags.keep
@flags.ordering
@flags.minimise
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    metavar="PATH",
    help="Write the table as .csv or .xlsx. May be repeated.",
)
@flags.progress
@click.option("--json", "as_json", is_flag=True, help="Print the rows as a JSON list.")
def what_if_command(file: str, outputs: tuple[str, ...], progress: str, as_json: bool, **given: Any) -> None:
    """Tabulate ADMs, channels and cost over choices.

    There is a row for each combination of the repeated --line, --rate, --protection, --growth and --sites.
    A row is marked where the channels run out. The time limit is for each row.
    """
    check_outputs(outputs, (file, given["keep"], given["prices"], *flags.side_files(given)), TABLE_SUFFIXES)
    done: list[dict[str, Any]] = []
    try:
        with progress_bar("Solving", len(combinations(*map(given.get, VARIED))), progress) as advance:

            def note(row: dict[str, Any]) -> None:
                done.append(row)
                advance()

            table = what_if(file, on_row=note, **given)
    except KeyboardInterrupt:
        _show(table_of(done), given, as_json)
        raise
    if all(row["status"] == BAD_INPUT for row in table) and len({row["note"] for row in table}) == 1:
        raise InputError(table[0]["note"])
    with uninterrupted():
        _deliver(table, outputs, given, as_json)
    if all(row["adms"] is None for row in table):
        refused = all(row["status"] == BAD_INPUT for row in table)
        raise (InputError if refused else NoPlanFound)("no combination has a plan")


def _deliver(table: Table, outputs: Sequence[str], given: dict[str, Any], as_json: bool) -> None:
    failures = []
    for path in outputs:
        try:
            export_table(table, path)
        except InputError as error:
            failures.append(str(error))
    _show(table, given, as_json)
    if failures:
        raise InputError("; ".join(failures))


def _show(table: Table, given: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print_json(list(table))
        return
    varied = [name for name in VARIED if len(given[name]) > (name != "line")]
    by_cost = any(row["minimised"] == "cost" for row in table)
    hidden = {
        "To add": not given["keep"],
        "Cost": not given["prices"],
        "Gap": by_cost,
        "Cost gap": not by_cost,
    }
    headings = [heading for heading in _figures(dict.fromkeys(table.columns)) if not hidden.get(heading)]
    rows = ([*map(row.get, varied), *map(_figures(row).get, headings), _remarks(row)] for row in table)
    print_table([name.capitalize() for name in varied], headings, rows)


def _figures(row: dict[str, Any]) -> dict[str, object]:
    solved, doubt = row["adms"] is not None, row["unchecked"]
    return {
        "Circuits": row["circuits"],
        "ADMs": row["adms"],
        "To add": row["added_adms"],
        "Gap": starred(percent(row["gap"]), doubt) if solved else None,
        "Channels": row["channels"],
        "Left": row["channels_left"],
        "Fill": None if row["fill"] is None else share(row["fill"]),
        "Cost": None if row["cost"] is None else money(row["cost"], row["currency"]),
        "Cost gap": None if row["cost_gap"] is None else percent(row["cost_gap"]),
    }


def _remarks(row: dict[str, Any]) -> str:
    note = row["note"] if row["adms"] is not None else f"{row['status']}: {row['note']}"
    return "; ".join(filter(None, (note, footnote(row["unchecked"]) * (row["minimised"] != "cost"))))
