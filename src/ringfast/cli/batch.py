"""``ringfast batch``."""

from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from ringfast.api.reading import read
from ringfast.errors import InputError
from ringfast.model.options import Options
from ringfast.report.claims import footnote, starred
from ringfast.report.text import counted, money, percent, printable
from ringfast.runs.batch.many import default_workers
from ringfast.runs.batch.results import CSV_NAME, JSONL_NAME, Result, plan_paths
from ringfast.runs.batch.run import Batch, Workers

from . import flags
from .deliver import Ordering
from .destinations import check_apart, check_writable
from .exits import NO_PLAN
from .progress import progress_bar
from .terminal import print_table, tell


@click.command("batch")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("-o", "--output", metavar="DIR", required=True, help="The folder for plans and results.")
@flags.reading
@flags.method
@flags.limits
@flags.keep
@flags.ordering
@flags.minimise
@flags.progress
@click.option(
    "--workers",
    type=click.IntRange(min=1),
    metavar="N",
    help="Processes on this machine.  [default: cores / threads]",
)
@click.option("--scheduler", metavar="ADDRESS", help="Solve on the Dask cluster with this scheduler.")
def batch_command(
    files: tuple[str, ...],
    output: str,
    keep: str | None,
    prices: str | None,
    reach: float | None,
    progress: str,
    workers: int | None,
    scheduler: str | None,
    **given: Any,
) -> None:
    """Solve many files, on this machine or a cluster.

    DIR gets a plan for each file, results.csv and results.jsonl. A bad file fails its own row only,
    and gives exit status 1. Run the same command again to resume: finished plans are kept, unless
    their traffic, assumptions, options, prices or plan in service have changed.
    """
    if scheduler is not None and workers:
        raise click.UsageError("--workers is for this machine; a cluster has its own.")
    reading, solving = flags.divide(given)
    options, folder = Options(**solving), Path(output)
    ordering = Ordering(prices, reach)
    plans = plan_paths(files, folder)
    check_apart(
        [*plans.values(), folder / CSV_NAME, folder / JSONL_NAME],
        (*files, keep, prices, *flags.side_files(reading)),
    )
    with _workers(workers or default_workers(options), scheduler) as pool:
        _make_folder(folder)
        check_writable(folder / CSV_NAME)
        check_writable(folder / JSONL_NAME)
        results = _run(
            Batch(
                plans,
                folder,
                lambda file: read(file, **reading),
                options,
                keep,
                ordering.prices,
                ordering.reach,
            ),
            pool,
            progress,
        )
    _report(
        results, folder / CSV_NAME, "Circuits" if reading["line"] else "Lightpaths", keeps=keep is not None
    )


@contextmanager
def _workers(count: int, scheduler: str | None) -> Iterator[Workers]:
    # Multiprocessing and asyncio take a while to load, and no other subcommand needs them.
    if scheduler is None:
        from ringfast.runs.batch.workers import LocalWorkers

        with LocalWorkers(count) as local:
            yield Workers(local)
    else:
        from ringfast.runs.batch.cluster import cluster

        with cluster(scheduler) as remote:
            yield remote


def _run(batch: Batch, workers: Workers, progress: str) -> list[Result]:
    try:
        with progress_bar("Solving", len(batch.results), progress) as advance:

            def note(result: Result) -> None:
                if result.error is not None:
                    tell(f"Failed: {_about(result.file, result.error)}")
                advance()

            batch.run(workers, note)
    except (KeyboardInterrupt, BrokenExecutor):
        tell(f"{_tally(list(batch.results.values()))}. Run the same command again to resume.")
        raise
    return list(batch.results.values())


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None


def _about(file: str, message: str) -> str:
    return message if message.startswith(file) else f"{file}: {message}"


def _report(results: list[Result], table: Path, traffic: str, keeps: bool) -> None:
    priced = any(result.cost is not None for result in results)
    costs = ["Cost", "Cost gap"] * priced
    figures = (
        traffic,
        *costs,
        "ADMs",
        *["To add"] * keeps,
        "Bound",
        "Gap",
        "Wavelengths",
        "Splits",
        "Seconds",
    )
    print_table(("File", "Status"), figures, (_row(result, keeps, priced) for result in results))
    click.echo(printable(f"{_tally(results)}. The results are in {table}."))
    if any(result.status == "failed" for result in results):
        raise click.exceptions.Exit(NO_PLAN)


def _row(result: Result, keeps: bool, priced: bool) -> tuple[object, ...]:
    costs = [
        None if result.cost is None else money(result.cost),
        None if result.cost_gap is None else percent(result.cost_gap),
    ]
    return (
        result.file,
        "kept" if result.resumed else result.status,
        result.lightpaths,
        *costs * priced,
        result.adms,
        *[result.added_adms] * keeps,
        None if result.lower_bound is None else starred(result.lower_bound, result.unchecked),
        None if result.gap is None else starred(percent(result.gap), result.unchecked),
        result.wavelengths,
        result.splits,
        None if result.seconds is None else f"{result.seconds:.3f}",
        footnote(result.unchecked),
    )


def _tally(results: list[Result]) -> str:
    counts = {
        "solved": sum(result.status == "ok" and not result.resumed for result in results),
        "kept from an earlier run": sum(result.resumed for result in results),
        "failed": sum(result.status == "failed" for result in results),
        "pending": sum(result.status == "pending" for result in results),
    }
    parts = ", ".join(f"{count} {outcome}" for outcome, count in counts.items() if count)
    return f"{counted(len(results), 'file')}: {parts}"
