"""The sheets of a ring in service: their columns, and their cells in the terms of a given ring."""

import re
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable
from ringfast.formats.side.records import Records, Roles, first_of_each, headed
from ringfast.formats.words import headers
from ringfast.formats.words.headers import is_total
from ringfast.formats.words.names import Directory
from ringfast.formats.words.vocabulary import says, words
from ringfast.model.instance import InstanceData
from ringfast.model.labels import label_key
from ringfast.model.lines import may_stay, way_out
from ringfast.model.services import known_line, line_named, service_named
from ringfast.model.sites import not_on_ring
from ringfast.traffic.ledger import Ledger

_Value = TypeVar("_Value")

_OWN = "id source target origin termination direction links wavelength channel thz size node line part side"
_HEADERS = {
    **{name: name for name in _OWN.split()},
    **dict.fromkeys(("lightpath", "circuit"), "number"),
    **dict.fromkeys(("itu channel", "itu", "ch", "lambda", "dwdm channel", "channel no"), "channel"),
    **dict.fromkeys(("frequency", "frequency thz"), "thz"),
    **dict.fromkeys(("dir", "working direction", "route direction"), "direction"),
    **dict.fromkeys(("line rate", "line type", "line speed"), "line"),
    "slots": "size",
    "site": "node",
}
_TIME_SLOTS = re.compile(
    r"(first |start |assigned )?(time ?slots?|ts|tsa|sts( 1)?|vc 4|au 4|slot)( ?(time ?)?slots?| s)?"
    r"( (numbers?|nos?|range|assignments?|positions?))?"
)
_GUARDED = re.compile(r"^'(?=\s*[=+\-@])")  # how a CSV file keeps a name from being taken for a formula


def segment_sheet(tables: list[CellTable], ledger: Ledger) -> Records:
    ordered = sorted(tables, key=lambda table: table.title != "Segments")
    for records in headed(ordered, _segment_roles):
        sizes = records.body.column(records.roles["size"]) if "size" in records.roles else []
        if "time_slots" not in records.roles and any(
            re.search(r"\d\s*(-|to|\.\.)\s*\d", text) for text in sizes
        ):
            records.roles["time_slots"] = records.roles.pop("size")  # under the header Slots
        return _without_remarks(records, ledger)
    raise InputError(
        "expected a saved plan, or a segment table with columns for the two ends, the direction, "
        "and the wavelength or channel"
    )


def parts_sheets(tables: list[CellTable], title: str, ledger: Ledger) -> list[Records]:
    sheets = [table for table in tables if table.title.casefold() == title]
    found = headed(sheets, lambda header: roles if "node" in (roles := _roles(header)) else None)
    return [_without_remarks(records, ledger) for records in found]


def column(records: Records, parse: Callable[[int], _Value], *roles: str) -> list[_Value]:
    """What ``parse`` makes of each row. It sees only the first of the rows that agree in these roles."""
    cells = records.body.cells[:, [records.roles[role] for role in roles if role in records.roles]]
    if not cells.size:
        return [parse(0)] * len(cells) if len(cells) else []
    _, first, index = np.unique(cells, axis=0, return_index=True, return_inverse=True)
    values = {row: parse(row) for row in sorted(first.tolist())}
    return [values[row] for row in first[index.ravel()].tolist()]


def texts(records: Records, role: str) -> list[str]:
    return column(records, lambda row: _GUARDED.sub("", records.text(row, role)), role)


def wholes(records: Records, role: str, what: str, most: int = 2**31 - 1) -> list[int | None]:
    return column(
        records, lambda row: records.whole(row, role, what, most) if records.text(row, role) else None, role
    )


def nodes(records: Records, role: str, ring: InstanceData, needed: bool = False) -> list[int | None]:
    names = Directory([ring.name(node) for node in range(ring.nodes)], str)

    def node(row: int) -> int | None:
        if not ((text := records.text(row, role)) or needed):
            return None
        if (found := names.find(text)) is not None or (
            found := names.find(_GUARDED.sub("", text))
        ) is not None:
            return found
        if len(alike := [name for name in names.names if label_key(name) == label_key(text) != ""]) == 1:
            return names.find(alike[0])
        fault = not_on_ring(text, names.names) if text else "expected a node's name, but the cell is empty"
        raise records.fault(row, role, str(fault))

    return column(records, node, role)


def summary_facts(tables: list[CellTable]) -> dict[str, str]:
    sheets = [table for table in tables if table.title == "Summary" and table.width > 1]
    return {label: text for table in sheets for label, text, *_ in map(table.row, range(table.height))}


def stated_lines(
    sheets: list[Records], wavelengths: list[list[int]], summary: str, wanted: InstanceData
) -> dict[int, str] | None:
    """The wavelengths of slower lines, or None if no line is stated.

    Workbooks of format version 2 state it only in their summary.
    """
    stated: dict[int, tuple[str, str]] = {}
    for records, numbers in zip(sheets, wavelengths, strict=True):
        rows = {
            pair: row
            for row, pair in reversed(list(enumerate(zip(numbers, texts(records, "line"), strict=True))))
        }
        for (number, text), row in sorted(rows.items(), key=lambda item: item[1]):
            name = text if _slots_of(text) else service_named(text) or ""  # as for 2.5G
            if _slots_of(name):
                line = _checked_line(name, place := records.body.place(row), wanted)
                if (first := stated.setdefault(number, (line, place)))[0] != line:
                    raise InputError(f"{place}: wavelength {number} has another line at {first[1]}")
    lines, used = {line for line, _ in stated.values()}, {number for each in wavelengths for number in each}
    if not lines and _slots_of(text := summary.partition(" on each")[0]):
        lines = {_checked_line(text, "sheet 'Summary'", wanted)}
    if (unstated := used - stated.keys()) and len(lines or wanted.lines) > 1:
        raise InputError(
            f"wavelength {min(unstated)} could have any of several lines; name it in a column Line"
        )
    if not lines:
        return None
    found = dict.fromkeys(unstated, min(lines)) | {number: line for number, (line, _) in stated.items()}
    return {number: line for number, line in sorted(found.items()) if line}


def _checked_line(text: str, place: str, wanted: InstanceData) -> str:
    """The name of a slower line, or nothing for the traffic's own."""
    name, slots = text.partition(":")[0], _slots_of(text)
    if slots == wanted.capacity and len({line_named(name), line_named(wanted.line)} - {None}) < 2:
        return ""
    if (line := may_stay(name, wanted)) and line.slots == slots:
        return str(line.name)
    now = wanted.line or f"{wanted.capacity} slots" if wanted.groomed else "whole lightpaths"
    raise InputError(
        f"{place}: the line in service is {name:.60}, and the traffic is for {now}; {way_out(name, wanted)}"
    )


def _slots_of(line: str) -> int | None:
    known, counted = known_line(line), re.search(r"\b(\d{1,9}) slots?$", line)
    return known.slots if known else int(counted[1]) if counted else None


def _without_remarks(records: Records, ledger: Ledger) -> Records:
    def is_remark(row: int) -> bool:
        if any(records.text(row, role) for role in ("origin", "termination", "source", "target", "node")):
            return False
        first, *others = records.body.filled(row)
        return is_total(first) or (not others and len(first.split()) > 1)

    return records.without_remarks(is_remark, ledger, "the table")


def _role(header: str) -> str | None:
    phrase = " ".join(words(header.casefold()))
    if phrase in _HEADERS or _TIME_SLOTS.fullmatch(phrase):
        return _HEADERS.get(phrase, "time_slots")
    tests = {
        "service": headers.is_service_header,
        "protection": headers.is_protection_header,
        "quantity": headers.is_quantity_header,
    }
    return next((role for role, test in tests.items() if test(header)), None)


def _roles(header: list[str]) -> Roles:
    shelved = any(says(text, "shelf card") for text in header)  # then a Slot holds a card
    roles = first_of_each(header, lambda text: None if shelved and words(text) == ("slot",) else _role(text))
    return roles if roles.keys() & {"wavelength", "channel", "thz"} else {}


def _segment_roles(header: list[str]) -> Roles | None:
    """Ends and ids also go by the headers of a list of circuits. A second pair of ends is the segment's."""
    if not (roles := _roles(header)):
        return None
    spare = [index for index, text in enumerate(header) if text and index not in roles.values()]
    for end, later in (("source", "origin"), ("target", "termination")):
        found = [index for index in spare if headers.role(header[index]) == end]
        roles = dict(zip([role for role in (end, later) if role not in roles], found, strict=False)) | roles
    if ids := [index for index in spare if headers.role(header[index]) == "id"]:
        roles.setdefault("id", min(ids, key=lambda index: headers.id_rank(header[index])))
    return (
        roles if {"source", "target"} <= roles.keys() or {"origin", "termination"} <= roles.keys() else None
    )
