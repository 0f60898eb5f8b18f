"""Rows as traffic, which adds up and may be divided: into lightpaths, or on a line into one-slot circuits."""

from fractions import Fraction

import numpy as np

from ringfast._support.arrays import Bools, Int32s, Int64s
from ringfast._support.limits import MAX_CIRCUITS, MAX_LIGHTPATHS
from ringfast.errors import InputError
from ringfast.formats.request import Request

from .bundles import Bundles
from .growth import grow
from .packing import pack
from .rows import Arcs, Traffic
from .shares import RATE_HINT, Shares, protection_of, refuse_misfits, refuse_too_many

# A warning needs only one case, so a long list is searched for it only so far.
_PAIRS_TRIED = 8
_CIRCUITS_TRIED = 20_000


def pooled(traffic: Traffic, pairs: Int32s, each: Shares, request: Request) -> Arcs:
    """ceil(traffic / rate) arcs for each ordered pair; if duplex, those of the larger direction."""
    counted_already = traffic.amounts.blank.all() or (request.rate is None and request.line is None)
    shares = each.scaled(traffic.copies(), Fraction(1 if counted_already else request.growth))
    refuse_too_many(shares, traffic)
    nodes, protection = int(pairs.max(initial=0)) + 1, protection_of(traffic, request)
    if protection is None:
        bundles = Bundles(nodes, pairs, *shares)
    else:  # as if each protection had a ring of its own
        bundles = Bundles(3 * nodes, pairs + nodes * protection[:, None].astype(np.int32), *shares)
    counts = bundles.counts()
    may_be_circuits = traffic.listed and request.rows is None
    may_be_circuits &= traffic.ids is not None or traffic.copies() is not None
    if may_be_circuits and each.rest.any():
        _doubt_divided(traffic, pairs, each, request)
    if request.duplex:
        leads = bundles.leads()
        _account_for_ways_back(traffic, pairs, ~leads & (shares.rounded_up() > 0), may_be_circuits, request)
        counts *= leads
        pairs = np.column_stack([np.minimum(*pairs.T), np.maximum(*pairs.T)])
    total = checked_total(counts, request)
    if protection is not None:
        refuse_misfits(traffic, np.sign(counts), protection, request)
    known = total and request.rate is not None and request.line is None and not counted_already
    arcs = Arcs(
        pairs.repeat(counts, axis=0),
        None if traffic.ids is None else bundles.labels(traffic.ids, duplex=request.duplex),
        None if protection is None else protection.repeat(counts),
        symmetric=bundles.symmetric(),
        fill=round(bundles.carried(duplex=request.duplex) / total, 9) if known else None,
    )
    if request.growth != 1 and not counted_already:
        request.ledger.state(f"every amount times {request.growth}, for growth")
    return grow(arcs, request) if counted_already else arcs


def checked_total(counts: Int64s, request: Request) -> int:
    most, what = (MAX_CIRCUITS, "circuits") if request.line else (MAX_LIGHTPATHS, "lightpaths")
    if (total := int(counts.sum(dtype=float))) > most:
        hint = f"; {RATE_HINT}" if request.rate is None or request.line is None else ""
        raise InputError(f"the traffic needs {total:,} {what}, past the limit of {most:,}{hint}")
    return total


def _account_for_ways_back(
    traffic: Traffic, pairs: Int32s, merged: Bools, may_be_circuits: bool, request: Request
) -> None:
    """Say which rows were taken for the way back of another, where they look like circuits of their own."""
    bare = np.flatnonzero(merged & traffic.amounts.blank[traffic.amounts.of_row])
    places = list(map(traffic.place, bare[:3]))
    request.ledger.leave_out(
        "rows that are the way back of another row's duplex circuit", places, count=len(bare)
    )
    for row in np.flatnonzero(merged)[:_PAIRS_TRIED].tolist() if may_be_circuits else ():
        (opposite,) = ((pairs[:, 0] == pairs[row, 1]) & (pairs[:, 1] == pairs[row, 0])).nonzero()
        if len(opposite) and (traffic.ids is None or traffic.ids[row] not in traffic.ids[opposite]):
            request.ledger.doubt(
                f"{traffic.place(row)} was read as the way back of {traffic.place(int(opposite[0]))}, and "
                "gets no capacity of its own; if each row is a circuit, pass --rows circuits, and if not, "
                "--rows traffic"
            )
            return


def _doubt_divided(traffic: Traffic, pairs: Int32s, each: Shares, request: Request) -> None:
    """Warn if circuits smaller than a wavelength fit their lightpaths only by being divided."""
    keys = pairs[:, 0].astype(np.int64) << 32 | pairs[:, 1]
    (rows,) = ((each.whole == 0) & (each.rest > 0)).nonzero()
    if len(rows) > _CIRCUITS_TRIED:
        rows = rows[np.isin(keys[rows], keys[rows[:_PAIRS_TRIED]])][:_CIRCUITS_TRIED]
    if (copies := traffic.copies()) is not None:
        rows = rows.repeat(copies[rows].clip(max=_CIRCUITS_TRIED // max(1, len(rows))))
    if not len(rows):
        return
    _, first, bundle = np.unique(keys[rows], return_index=True, return_inverse=True)
    packed = np.unique(pack(bundle, each.rest[rows], each.one), return_index=True)[1]
    sums = np.zeros(len(first), each.rest.dtype)
    np.add.at(sums, bundle, each.rest[rows])
    if (short := np.bincount(bundle[packed]) > -(-sums // each.one)).any():
        request.ledger.doubt(
            f"{traffic.place(int(rows[first[short]].min()))}: the rows between these sites were added up, "
            "so a circuit may be divided between lightpaths; to keep each whole pass --rows circuits or "
            "--line, and to add them up, --rows traffic"
        )
