"""The rows of a segment table, and of any sheet of ADMs beside it, in the terms of a given ring."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable
from ringfast.formats.side.records import Records, Roles, first_of_each, headed
from ringfast.formats.words.answers import protection_named
from ringfast.formats.words.headers import is_total, words
from ringfast.formats.words.names import Directory
from ringfast.model.instance import InstanceData
from ringfast.model.sites import not_on_ring
from ringfast.traffic.ledger import Ledger
from ringfast.traffic.rows import UNSTATED

from .channels import Wavelengths

_HEADERS = {
    **{name: name for name in ("id", "source", "target", "part", "origin", "termination", "direction")},
    **{
        name: name
        for name in ("links", "wavelength", "channel", "thz", "service", "size", "protection", "node")
    },
    "lightpath": "number",
    "circuit": "number",
    "circuit id": "id",
    "slots": "size",
    "site": "node",
}
_DIRECTIONS = {
    **dict.fromkeys(("clockwise", "cw", "east"), False),
    **dict.fromkeys(("counterclockwise", "anticlockwise", "ccw", "acw", "west"), True),
}
_GUARDED = re.compile(r"^'(?=\s*[=+\-@])")  # how a CSV file keeps a name from being taken for a formula


@dataclass
class SegmentRow:
    """A segment as its circuit travels it. What the table does not state is None, or ""."""

    place: str
    number: str
    id: str
    ends: tuple[int, int] | None
    part: str
    origin: int
    termination: int
    turned: bool  # it runs counterclockwise
    wavelength: int
    service: str
    size: int | None
    protection: int | None

    @property
    def clockwise_ends(self) -> tuple[int, int]:
        return (self.termination, self.origin) if self.turned else (self.origin, self.termination)


class Adm(NamedTuple):
    place: str
    wavelength: int
    node: int


class SegmentTable(NamedTuple):
    rows: list[SegmentRow]
    adms: list[Adm]
    channels: dict[int, str]

    @property
    def has_ids(self) -> bool:
        return any(row.id for row in self.rows)

    def called(self, wavelength: int) -> str:
        channel = self.channels.get(wavelength)
        return f"wavelength {wavelength}" + f" ({channel})" * bool(channel)


def read_segment_table(tables: list[CellTable], ring: InstanceData, ledger: Ledger) -> SegmentTable:
    segments = _segment_records(tables, ledger)
    sheets = [table for table in tables if table.title.casefold() == "adms"]
    installed = [_without_remarks(records, ledger) for records in headed(sheets, _adm_roles)]
    wavelengths = Wavelengths(segments, installed)
    nodes = Directory([ring.name(node) for node in range(ring.nodes)], str)
    rows = [_row(segments, row, nodes, ring, wavelengths) for row in range(segments.body.height)]
    _check_links(segments, rows, ring.nodes)
    adms = [
        Adm(records.body.place(row), wavelengths.of(records, row), _node(records, row, "node", nodes))
        for records in installed
        for row in range(records.body.height)
    ]
    used = {each.wavelength for each in rows} | {adm.wavelength for adm in adms}
    return SegmentTable(
        rows, adms, {number: name for number, name in wavelengths.channels() if number in used}
    )


def _segment_records(tables: list[CellTable], ledger: Ledger) -> Records:
    found = sorted(headed(tables, _segment_roles), key=lambda records: records.body.title != "Segments")
    if not found:
        raise InputError(
            "expected a saved plan, or a segment table with the columns origin, termination, direction, "
            "and wavelength or channel"
        )
    return _without_remarks(found[0], ledger)


def _without_remarks(records: Records, ledger: Ledger) -> Records:
    def is_remark(row: int) -> bool:
        first, *others = records.body.filled(row)
        placed = any(records.text(row, role) for role in ("origin", "termination", "node"))
        return not placed and (is_total(first) or (not others and len(first.split()) > 1))

    return records.without_remarks(is_remark, ledger, "the table")


def _roles(header: list[str]) -> Roles:
    roles = first_of_each(header, lambda text: _HEADERS.get(" ".join(words(text.casefold()))))
    return roles if roles.keys() & {"wavelength", "channel", "thz"} else {}


def _segment_roles(header: list[str]) -> Roles | None:
    roles = _roles(header)
    if {"source", "target"} <= roles.keys():  # which are enough where nothing is split
        return {"origin": roles["source"], "termination": roles["target"]} | roles
    return roles if {"origin", "termination"} <= roles.keys() else None


def _adm_roles(header: list[str]) -> Roles | None:
    return roles if "node" in (roles := _roles(header)) else None


def _row(
    records: Records, row: int, nodes: Directory, ring: InstanceData, wavelengths: Wavelengths
) -> SegmentRow:
    def text(role: str) -> str:
        return records.text(row, role)

    def pair(*roles: str) -> tuple[int, int] | None:
        if not any(map(text, roles)):
            return None
        one, other = (_node(records, row, role, nodes) for role in roles)
        if one == other:
            raise records.fault(row, None, f"the {' and the '.join(roles)} are the same node")
        return one, other

    ends = pair("source", "target")
    if (piece := pair("origin", "termination") or ends) is None:
        raise records.fault(row, "origin", "expected a node's name, but the cell is empty")
    return SegmentRow(
        records.body.place(row),
        text("number"),
        _GUARDED.sub("", text("id")),
        ends,
        text("part"),
        *piece,
        turned=_turned(records, row, piece, ring),
        wavelength=wavelengths.of(records, row),
        service=_GUARDED.sub("", text("service")),
        size=records.whole(row, "size", "a whole number of slots") if text("size") else None,
        protection=_protection(records, row),
    )


def _node(records: Records, row: int, role: str, nodes: Directory) -> int:
    text = records.text(row, role)
    node = nodes.find(text)
    node = nodes.find(_GUARDED.sub("", text)) if node is None else node
    if node is None:
        fault = not_on_ring(text, nodes.names) if text else "expected a node's name, but the cell is empty"
        raise records.fault(row, role, str(fault))
    return node


def _turned(records: Records, row: int, piece: tuple[int, int], ring: InstanceData) -> bool:
    text, links = records.text(row, "direction"), (piece[1] - piece[0]) % ring.nodes
    turned = _DIRECTIONS.get("".join(words(text))) if text not in _DIRECTIONS else _DIRECTIONS[text]
    if not text and ring.routing == "clockwise":
        return False
    if not text and records.text(row, "links") and 2 * links != ring.nodes:
        return records.whole(row, "links", "a whole number of links") != links
    if turned is None:
        raise records.fault(
            row, "direction", f"expected the direction, clockwise or counterclockwise, not {text!r:.60}"
        )
    if turned and ring.routing == "clockwise":
        raise records.fault(
            row,
            "direction",
            "this segment runs counterclockwise, but the routing is clockwise; pass --routing free",
        )
    return turned


def _protection(records: Records, row: int) -> int | None:
    text = records.text(row, "protection")
    code = protection_named(text) if text else UNSTATED
    if code is None:
        raise records.fault(row, "protection", f"unknown protection {text!r:.60}; write none, upsr or blsr")
    return code if code >= 0 else None


def _check_links(records: Records, rows: list[SegmentRow], nodes: int) -> None:
    """A ring in another order shows in the links, as does an edit that was left half done."""
    for index, row in enumerate(rows):
        (start, end), text = row.clockwise_ends, records.text(index, "links")
        if text and records.whole(index, "links", "a whole number of links") != (end - start) % nodes:
            raise InputError(
                f"{row.place}: the segment states {text} links, but has {(end - start) % nodes} on this "
                "ring, so the table may be for another order of the sites; give that order with --ring or "
                "--sites, or correct or empty the cells under links"
            )
