"""What the benchmarks share: clocks, memory, fresh processes and Markdown tables."""

import argparse
import multiprocessing
import re
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from time import perf_counter
from typing import Any, TypeVar

Result = TypeVar("Result")


def timed(step: Callable[..., Result], *arguments: Any, **options: Any) -> tuple[Result, float]:
    start = perf_counter()
    result = step(*arguments, **options)
    return result, perf_counter() - start


def peak_megabytes() -> float:
    # Not getrusage, whose figure a child inherits from its parent.
    status = Path("/proc/self/status")
    peak = re.search(r"VmHWM:\s*(\d+)", status.read_text("utf-8")) if status.exists() else None
    return int(peak[1]) / 1024 if peak else float("nan")


def in_fresh_process(step: Callable[..., Result], *arguments: Any) -> Result:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        return fresh.submit(step, *arguments).result()


def print_heading(*titles: str) -> None:
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def run_tables(description: str, tables: Iterable[Callable[[], None]]) -> None:
    """Print the tables that the command line names, or all."""
    named = {table.__name__.removesuffix("_table"): table for table in tables}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"any of {', '.join(named)}; default: all")
    for name in parser.parse_args().tables or named:
        named[name]()
