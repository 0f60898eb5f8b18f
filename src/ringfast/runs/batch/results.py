"""A batch's folder: a plan for each file, and one table of results as CSV and as JSON Lines."""

import hashlib
import json
import os
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, astuple, dataclass, fields
from pathlib import Path

from ringfast._support.files import atomic_write
from ringfast.api.plan import Plan
from ringfast.report.claims import basis
from ringfast.report.csv_file import inert, write_rows

CSV_NAME = "results.csv"
JSONL_NAME = "results.jsonl"
_STEM_BYTES = 200  # leaves room for a tag and the suffix in a name of 255


@dataclass(frozen=True)
class Result:
    """One file's row. ``status`` is "ok", "failed", or "pending" if the batch ended before it.

    The fields are the columns, which programs may read by position, so a new one goes last.
    """

    file: str
    status: str = "pending"
    nodes: int | None = None
    lightpaths: int | None = None
    adms: int | None = None
    lower_bound: int | None = None
    gap: float | None = None
    optimal: bool | None = None
    wavelengths: int | None = None
    splits: int | None = None
    stopped: str | None = None
    seconds: float | None = None
    resumed: bool = False
    plan: str | None = None
    error: str | None = None
    certified_bound: int | None = None
    proof: str | None = None
    unchecked: str | None = None
    method: str | None = None
    seed: int | None = None
    added_adms: int | None = None
    minimised: str | None = None
    cost: float | None = None
    cost_bound: float | None = None
    cost_gap: float | None = None


def succeeded(file: str, plan: Plan, saved_as: Path, seconds: float | None, resumed: bool) -> Result:
    return Result(
        file,
        "ok",
        nodes=plan.instance.nodes,
        lightpaths=len(plan.instance.arcs),
        adms=plan.adms,
        lower_bound=plan.lower_bound,
        gap=plan.gap,
        optimal=plan.optimal,
        wavelengths=plan.wavelengths,
        splits=plan.splits,
        stopped=plan.stopped,
        seconds=None if seconds is None else round(seconds, 4),
        resumed=resumed,
        plan=saved_as.name,
        **basis(plan),
        added_adms=plan.added_adms,
        minimised=plan.minimised,
        cost=plan.cost,
        cost_bound=plan.cost_bound,
        cost_gap=plan.cost_gap,
    )


def plan_paths(files: Iterable[str], folder: Path) -> dict[str, Path]:
    """Where each file's plan goes. A file that is named twice appears once.

    Files of one stem are told apart by a digest of their paths, which unlike a counter does not
    change with their order.
    """
    first: dict[str, str] = {}
    for file in files:
        first.setdefault(os.path.normpath(Path(file).absolute()), file)
    stems = {whole: os.fsencode(Path(whole).stem)[:_STEM_BYTES].decode(errors="ignore") for whole in first}
    uses = Counter(stem.casefold() for stem in stems.values())  # some file systems ignore case
    paths = {}
    for whole, stem in stems.items():
        tag = "-" + hashlib.sha256(os.fsencode(whole)).hexdigest()[:8] if uses[stem.casefold()] > 1 else ""
        paths[first[whole]] = folder / f"{stem}{tag}.plan.json"
    return paths


def write_results(results: Iterable[Result], folder: Path) -> None:
    listed = list(results)
    with atomic_write(folder / JSONL_NAME) as stream:
        stream.writelines(json.dumps(asdict(result)).encode() + b"\n" for result in listed)
    with atomic_write(folder / CSV_NAME) as stream:
        rows = ([inert(cell) if isinstance(cell, str) else cell for cell in astuple(row)] for row in listed)
        write_rows((field.name for field in fields(Result)), rows, stream)


def recorded_seconds(folder: Path) -> dict[str, float]:
    """How long each plan took in an earlier run, by its name. Plans hold no timings themselves."""
    seconds = {}
    with suppress(OSError), (folder / JSONL_NAME).open("rb") as lines:
        for line in lines:
            with suppress(ValueError, TypeError, KeyError):
                row = json.loads(line)
                seconds[row["plan"]] = float(row["seconds"])
    return seconds
