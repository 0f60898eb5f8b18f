"""``ringfast score``."""

import re
from typing import Any

import click

from ringfast._support.files import errors_in, read_bytes
from ringfast.api.plan import Plan
from ringfast.api.reading import read
from ringfast.api.solving import lower_bound
from ringfast.errors import InputError, InvalidPlan
from ringfast.formats.cells.encoding import to_utf8
from ringfast.formats.cells.json_text import member, parse_json
from ringfast.model.options import Options

from . import flags
from .deliver import Ordering, deliver
from .destinations import check_outputs

_COLUMNS = ["lightpath", "origin", "termination", "wavelength"]
_SEPARATOR = re.compile(r"\s*[,;]\s*|\s+")
_NUMBER = re.compile(r"-?[0-9]{1,18}")


@click.command("score")
@click.argument("file")
@click.argument("segments")
@flags.reading
@flags.split
@flags.time_limit
@flags.ordering
@flags.outputs
@click.option("--json", "as_json", is_flag=True, help="Print the plan as JSON, in place of the summary.")
def score_command(
    file: str,
    segments: str,
    prices: str | None,
    reach: float | None,
    outputs: tuple[str, ...],
    as_json: bool,
    **given: Any,
) -> None:
    """Judge a plan made elsewhere for the traffic in FILE.

    SEGMENTS has a row of four numbers from 0 for each clockwise segment: lightpath, origin, termination
    and wavelength. It is a JSON list, or lines of text. The plan is checked, counted and set against a
    lower bound, which is what --time-limit is for. A fault is named, and gives exit status 1.
    """
    if file == segments == "-":
        raise click.UsageError("Only one of FILE and SEGMENTS can be standard input.")
    reading, options = flags.divide(given)
    Options(**options)  # a bad value is refused before a long read
    check_outputs(outputs, inputs=(file, segments, prices, *flags.side_files(reading)))
    ordering, instance = Ordering(prices, reach), read(file, **reading)
    ordering.check_for(instance)
    with errors_in(segments):
        plan = Plan.from_segments(instance, **_stated(to_utf8(read_bytes(segments))))
    if plan.splits and not options["split"]:
        raise InvalidPlan(f"splits are not allowed, and the plan has {plan.splits}")
    plan = Plan.from_segments(
        instance, plan.segments, bound=lower_bound(instance, **options), time_slots=plan.time_slots
    )
    deliver(plan, outputs, ordering, as_json=as_json)


def _stated(text: bytes) -> dict[str, Any]:
    """The segments, with any time slots that a JSON object has beside them."""
    if not text.lstrip().startswith((b"[", b"{")):
        return {"segments": _rows(text)}
    if not isinstance(document := parse_json(text), dict):
        return {"segments": document}
    return {"segments": member(document, "segments", list), "time_slots": document.get("time_slots")}


def _rows(text: bytes) -> list[list[int]]:
    rows = []
    for number, line in enumerate(text.decode(errors="replace").splitlines(), 1):
        cells = _SEPARATOR.split(line.partition("#")[0].strip())
        if len(cells) == len(_COLUMNS) and all(map(_NUMBER.fullmatch, cells)):
            rows.append(list(map(int, cells)))
        elif cells != [""] and [cell.casefold() for cell in cells] != _COLUMNS:
            raise InputError(
                f"line {number}: expected four numbers ({', '.join(_COLUMNS)}), not {line!r:.60}"
            )
    return rows
