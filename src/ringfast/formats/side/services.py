"""The user's own services: a name and a number of slots each, from a small table or a mapping."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ringfast._support.arrays import is_whole
from ringfast._support.files import errors_in, read_bytes, source_name
from ringfast._support.limits import MAX_SLOTS
from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable
from ringfast.formats.words.numbers import is_number, unit_in
from ringfast.formats.words.vocabulary import says, words
from ringfast.model.services import LINES, Line, OwnService, line_named, service_named, squeezed
from ringfast.model.time_slots import block_fault

from .records import Records, Roles, SideFiles, first_of_each, headed

# The words that head each column. The first role that fits is taken.
_COLUMNS = {
    "block": "block blocks",
    "size": "size sizes slots slot sts timeslots tributaries",
    "name": "service services name client signal type circuit interface",
}
_SLOTS = "a whole number of slots from 1 up"
Entry = tuple[str, str, Any, int | None]  # a place, a name, a size and a block


def own_services(source: Any, line: Line, side: SideFiles) -> dict[str, OwnService]:
    """Each service's name and slots, by its squeezed name. One that is built in keeps its usual name."""
    if isinstance(source, Mapping):
        return _checked((f"service {name!r:.60}", name, size, None) for name, size in source.items())
    with errors_in(source):
        if (mapping := side.mapping(data := read_bytes(source))) is not None:
            return own_services(mapping, line, side)
        tables, listed = side.tables(data), list[tuple[str, OwnService]]()
        for each in (*line.slower, line):
            records = _records(tables, each).without_remarks(
                lambda _: False, side.ledger, source_name(source)
            )
            listed += _checked(_rows(records, each)).items()
        return dict(sorted(listed, key=lambda item: item[1].slots))  # of several lines, the largest size


def _records(tables: list[CellTable], line: Line) -> Records:
    def roles_of(header: list[str]) -> Roles | None:
        """A table for several lines has a column of sizes for each, or a column that names the line."""
        roles = first_of_each(header, _role)
        for column, text in enumerate(header):
            if (
                line.name
                and line_named(text) == line_named(line.name)
                and not any(map(str.isdecimal, header))
            ):
                roles["size"] = column
        return roles if {"name", "size"} <= roles.keys() else None

    for records in headed(tables, roles_of):
        return records
    for table in tables:
        if table.width == 2 and is_number(table.text(-1, 1)) and unit_in(table.text(0, 1)) is None:
            return Records(table.below(not is_number(table.text(0, 1))), [], {"name": 0, "size": 1})
    raise InputError(
        "expected a row for each service with its size in slots, under the headers Service and Slots"
    )


def _role(header: str) -> str | None:
    fitting = (role for role, listed in _COLUMNS.items() if says(header, listed) and unit_in(header) is None)
    return "line" if words(header) == ("line",) else next(fitting, None)


def _rows(records: Records, line: Line) -> Iterator[Entry]:
    for row in range(records.body.height):
        if (stated := records.text(row, "line")) and line_named(stated) is None:
            raise records.fault(row, "line", f"unknown line {stated!r:.60}; choose from {', '.join(LINES)}")
        if not stated or line_named(stated) == line_named(line.name):
            block = records.whole(row, "block", _SLOTS) if records.text(row, "block") else None
            yield (
                records.body.place(row),
                records.text(row, "name"),
                records.whole(row, "size", _SLOTS),
                block,
            )


def _checked(entries: Iterable[Entry]) -> dict[str, OwnService]:
    own: dict[str, OwnService] = {}
    for place, text, size, block in entries:
        if not (isinstance(text, str) and text.strip()):
            raise InputError(f"{place}: expected the name of a service, not {text!r:.60}")
        if not (is_whole(size) and 1 <= size <= MAX_SLOTS):
            raise InputError(f"{place}: expected {_SLOTS}, not {size!r:.60}")
        if block is not None and (fault := block_fault(block, size)):
            raise InputError(f"{place}: {fault}")
        name = service_named(text) or text.strip()
        if own.setdefault(squeezed(name), OwnService(name, int(size), block))[1:] != (size, block):
            raise InputError(f"{place}: {text!r:.60} is listed twice, with different sizes")
    return own
