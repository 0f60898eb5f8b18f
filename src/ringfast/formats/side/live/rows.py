"""The rows of a segment table."""

from typing import Any, NamedTuple

import numpy as np

from ringfast.errors import InputError
from ringfast.formats.side.records import Records
from ringfast.formats.words.answers import protection_named
from ringfast.formats.words.limits import runs_counterclockwise
from ringfast.model.circuits import Protection
from ringfast.model.instance import InstanceData, shorter_way
from ringfast.model.labels import label_key
from ringfast.traffic.rows import UNSTATED

from .sheets import column, nodes, texts, wholes

_MOST_COPIES = 100_000  # of one row; more fit no line
_MOST_REMOVED = 8  # sites since the table was written, for its links still to be believed
_MOST_COMPARED = 200  # sites, likewise


class SegmentRow(NamedTuple):
    """A segment as its circuit travels it. What the table does not state is None, or ""."""

    place: str
    number: str
    id: str
    ends: tuple[int, int] | None
    origin: int
    termination: int
    turned: bool  # it runs counterclockwise
    links: int | None
    wavelength: int
    service: str
    size: int | None
    protection: int | None
    time_slots: str
    copy: tuple[int, int] = (0, 1)  # which of how many, where the row has a quantity

    @property
    def clockwise_ends(self) -> tuple[int, int]:
        return (self.termination, self.origin) if self.turned else (self.origin, self.termination)


def segment_rows(records: Records, ring: InstanceData, wavelengths: list[int]) -> list[SegmentRow]:
    ends = _pairs(records, ring, "source", "target")
    pieces = [
        piece or whole
        for piece, whole in zip(_pairs(records, ring, "origin", "termination"), ends, strict=True)
    ]
    if None in pieces:
        raise records.fault(pieces.index(None), "origin", "expected a node's name, but the cell is empty")
    numbers, ids = texts(records, "number"), texts(records, "id")
    if "id" not in records.roles and _are_ids(records, numbers, ring):
        numbers, ids = ids, numbers
    links = wholes(records, "links", "a whole number of links")
    protection = column(records, lambda row: _protection(records, row), "protection")
    turned = column(
        records,
        lambda row: _turned(records, row, pieces[row], links[row], protection[row], ring),
        *("direction", "links", "protection", "source", "target", "origin", "termination"),
    )
    rows = map(
        SegmentRow,
        *(map(records.body.place, range(len(ids))), numbers, ids, ends, *zip(*pieces, strict=True)),
        *(turned, links, wavelengths, texts(records, "service")),
        *(wholes(records, "size", "a whole number of slots"), protection, texts(records, "time_slots")),
    )
    counts = [
        1 if count is None else count for count in wholes(records, "quantity", "a quantity", _MOST_COPIES)
    ]
    return [
        row if count == 1 else row._replace(copy=(copy, count))
        for row, count in zip(rows, counts, strict=True)
        for copy in range(count)
    ]


def check_links(rows: list[SegmentRow], nodes: int) -> bool:
    """Return whether they show that sites were added or removed.

    A ring in another order shows in the links, as does an edit that was left half done.
    """
    stated = {(*row.clockwise_ends, row.links): row for row in reversed(rows) if row.links is not None}
    wrong = [row for (start, end, links), row in stated.items() if links != (end - start) % nodes]
    if wrong and not _fit_some_ring(np.array(list(stated)), nodes):
        row = min(wrong, key=rows.index)
        start, end = row.clockwise_ends
        raise InputError(
            f"{row.place}: the segment states {row.links} links, but has {(end - start) % nodes} on this "
            "ring, so the table may be for another order of the sites; give that order with --ring or "
            "--sites, or correct or empty the cells under links"
        )
    return bool(wrong)


def _fit_some_ring(routes: Any, nodes: int) -> bool:
    """Whether these rows (start, end, links) hold with their sites in this order, and any others between.

    For each size of ring these are bounds on differences of positions, which hold if no cycle is negative.
    """
    sites, ends = np.unique(routes[:, :2], return_inverse=True)
    (start, end), count = ends.reshape(-1, 2).T, len(sites)
    for size in range(count, nodes + _MOST_REMOVED + 1) if count <= _MOST_COMPARED >= nodes - count else ():
        onward, most = routes[:, 2] - size * (end < start), np.full((count, count), np.inf)
        most[np.arange(1, count), np.arange(count - 1)], most[0, -1] = -1, size - 1
        np.minimum.at(most, (np.r_[start, end], np.r_[end, start]), np.r_[onward, -onward])
        for via in range(count):
            most = np.minimum(most, most[:, via, None] + most[via])
            if (most.diagonal() < 0).any():
                break
        else:
            return True
    return False


def _are_ids(records: Records, numbers: list[str], wanted: InstanceData) -> bool:
    """A column Circuit may hold ids, where our own column lightpath never does."""
    theirs = "number" in records.roles and records.header[records.roles["number"]].casefold() != "lightpath"
    return theirs and not set(map(label_key, numbers)).isdisjoint(map(label_key, wanted.ids or ()))


def _pairs(records: Records, ring: InstanceData, *roles: str) -> list[Any]:
    pairs = list(zip(*(nodes(records, role, ring) for role in roles), strict=True))
    for row, pair in enumerate(pairs):
        if pair.count(None) == 1:
            raise records.fault(row, roles[pair.index(None)], "expected a node's name, but the cell is empty")
        if pair[0] == pair[1] is not None:
            raise records.fault(row, None, f"the {' and the '.join(roles)} are the same node")
    return [None if None in pair else pair for pair in pairs]


def _turned(
    records: Records, row: int, piece: Any, links: int | None, protection: int | None, ring: InstanceData
) -> bool:
    text, clockwise = records.text(row, "direction"), (piece[1] - piece[0]) % ring.nodes
    if not text and ring.routing == "clockwise":
        return False
    if not text and links is not None and 2 * clockwise != ring.nodes:
        return bool(links != clockwise)
    if not text and protection == Protection.UPSR:  # it takes its slots all round, whichever way it works
        return bool(shorter_way(ring.nodes, np.array([piece]), ring.km)[0, 0] != piece[0])
    if (turned := runs_counterclockwise(text)) is None:
        fault = f"expected the direction, clockwise or counterclockwise, not {text!r:.60}"
        raise records.fault(
            row, "direction", fault + "; add a column Direction" * ("direction" not in records.roles)
        )
    if turned and ring.routing == "clockwise":
        fault = "this segment runs counterclockwise, but the routing is clockwise; pass --routing free"
        raise records.fault(row, "direction", fault)
    return turned


def _protection(records: Records, row: int) -> int | None:
    text = records.text(row, "protection")
    code = protection_named(text) if text else UNSTATED
    if code is None:
        raise records.fault(row, "protection", f"unknown protection {text!r:.60}; write none, upsr or blsr")
    return code if code >= 0 else None
