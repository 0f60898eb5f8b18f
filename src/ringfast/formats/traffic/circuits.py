"""Rows as circuits, each of which stays whole: on a line, or on lightpaths between its own ends."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Bools, Int32s, Int64s
from ringfast.errors import InputError
from ringfast.formats.cells.scan import join_ids
from ringfast.formats.request import Request

from .growth import grown_order
from .lightpaths import checked_total
from .packing import pack
from .rows import Arcs, Labels, Traffic
from .shares import Shares, protection_of, refuse_misfits


def on_a_line(traffic: Traffic, pairs: Int32s, each: Shares, request: Request) -> Arcs:
    """So many circuits for each row, of its size rounded up to whole slots."""
    sizes, protection = each.rounded_up(), protection_of(traffic, request)
    counts = _copies(traffic, sizes > 0)
    blank = traffic.amounts.blank
    if blank.any() and not blank.all():
        for row in np.flatnonzero(blank[traffic.amounts.of_row] & (counts > 0))[:1].tolist():
            raise InputError(f"{traffic.place(row)}: expected a service or an amount, but the cell is empty")
    refuse_misfits(traffic, sizes * (counts > 0), protection, request)
    rows = _circuit_rows(counts, pairs, [sizes, *([] if protection is None else [protection])], request)
    services = _services(traffic)
    return Arcs(
        pairs[rows],
        None if traffic.ids is None else traffic.ids[rows].tolist(),
        None if protection is None else protection[rows],
        sizes[rows],
        None if services is None else services[rows].tolist(),
    )


def on_lightpaths(traffic: Traffic, pairs: Int32s, each: Shares, request: Request) -> Arcs:
    """A circuit smaller than a wavelength shares one only with circuits between the same ends."""
    protection, counts = protection_of(traffic, request), _copies(traffic, each.rounded_up() > 0)
    refuse_misfits(traffic, np.sign(counts), protection, request)
    if request.rate is None:  # the amounts count circuits
        counts, each = counts * each.whole, each._replace(whole=np.ones_like(each.whole))
    needs, codes = each.rounded_up(), np.zeros(len(pairs), np.uint8) if protection is None else protection
    for row in np.flatnonzero((needs > 1) & (counts > 0))[:1].tolist():
        request.ledger.doubt(
            f"{traffic.place(row)}: this circuit is larger than a wavelength, and was given "
            f"{needs[row]} lightpaths of its own; to keep it whole, raise --rate"
        )
    rows = _circuit_rows(counts, pairs, [traffic.amounts.of_row, codes], request)
    checked_total(needs[rows], request)
    carried = float(each.whole[rows].sum() + (each.rest[rows] / each.one).sum())
    rows = rows.repeat(needs[rows])
    bundle = _pair_keys(pairs[rows], request) * 3 + codes[rows]
    bins = pack(
        bundle, np.where(each.whole[rows] > 0, np.array(each.one, each.rest.dtype), each.rest[rows]), each.one
    )
    _, first, lightpath = np.unique(bins, return_index=True, return_inverse=True)
    lightpath, leading = first[lightpath], rows[np.sort(first)]
    order = np.argsort(lightpath, kind="stable")
    known = len(first) and request.rate is not None and not traffic.amounts.blank.all()
    return Arcs(
        pairs[leading],
        None if traffic.ids is None else join_ids(traffic.ids.tolist(), lightpath[order], rows[order]),
        None if protection is None else protection[leading],
        fill=round(carried / len(first), 9) if known else None,
    )


def _copies(traffic: Traffic, has_traffic: Bools) -> Int64s:
    copies = traffic.copies()
    return np.asarray(has_traffic * (1 if copies is None else copies.clip(max=2**31)), np.int64)


def _circuit_rows(counts: Int64s, pairs: Int32s, kinds: list[NDArray[Any]], request: Request) -> Int64s:
    """The row of each circuit, after any growth."""
    checked_total(counts, request)
    rows = np.arange(len(counts)).repeat(counts)
    if request.growth == 1:
        return rows
    return rows[grown_order([*(kind[rows] for kind in kinds), _pair_keys(pairs[rows], request)], request)]


def _pair_keys(pairs: Int32s, request: Request) -> Int64s:
    ends = np.sort(pairs, axis=1) if request.duplex else pairs
    return np.asarray(ends[:, 0].astype(np.int64) << 32 | ends[:, 1])


def _services(traffic: Traffic) -> Labels | None:
    """Each row's service, or "" where it has none."""
    amounts = traffic.amounts
    names = np.full(len(amounts.digits), "", object)
    names[list(amounts.services)] = list(amounts.services.values())
    found = names[amounts.of_row]
    if traffic.services is not None:
        found = np.where(traffic.services == "", found, traffic.services)
    return found if (found != "").any() else None
