"""From rows of traffic to arcs: as whole circuits, or as traffic that adds up and may be divided."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Bools, Bytes, Int32s, Int64s
from ringfast._support.limits import MAX_CIRCUITS, MAX_LIGHTPATHS, check_circuits, check_lightpaths
from ringfast.errors import InputError
from ringfast.model.circuits import Protection, size_fault
from ringfast.model.counting import coded, numbered
from ringfast.model.limits import DIRECTIONS, NO_LIMITS

from .bundles import Bundles
from .ledger import places
from .loops import first_fit, join_ids
from .rows import UNSTATED, Arcs, Terms, Traffic
from .shares import PAST_ANY_LIMIT, RATE_HINT, Shares, in_bundles, refuse_too_much, shares_of

_FINEST = 2**60  # the parts of a wavelength, where exact shares are too long for 64 bits
_PAIRS_TRIED, _CIRCUITS_TRIED = 8, 20_000  # a doubt needs only one case, so a long list is sampled
_ROWS_HINT = "if each row is a circuit, pass --rows circuits or --line, and if they add up, --rows traffic"


def arcs_for(traffic: Traffic, terms: Terms) -> Arcs:
    each, protection = shares_of(traffic, terms), _protection(traffic, terms)
    if terms.rows == "traffic" or not (terms.rows or (terms.line and traffic.listed)):
        return _pooled(traffic, in_bundles(each, traffic, terms), protection, terms)
    copies = traffic.copies()
    counts = (each.rounded_up() > 0) * (np.int64(1) if copies is None else copies.clip(max=PAST_ANY_LIMIT))
    arcs = (_on_a_line if terms.line else _on_lightpaths)(traffic, each, counts, protection, terms)
    return arcs._replace(symmetric=not terms.duplex and is_mirrored(arcs.pairs))


def grown(arcs: Arcs, terms: Terms) -> Arcs:
    """Whole arcs after growth."""
    kinds = [arcs.sizes, arcs.protection, *arcs.pairs.T]
    return arcs if terms.growth == 1 else arcs.picked(_grown_order(kinds, terms))


def is_mirrored(pairs: Int32s) -> bool:
    """Whether there are as many arcs each way between every pair."""
    if not len(pairs) or pairs[:, 0].sum(dtype=np.int64) != pairs[:, 1].sum(dtype=np.int64):
        return False
    return np.array_equal(np.sort(_pair_keys(pairs)), np.sort(_pair_keys(pairs[:, ::-1])))


def pack(bundles: NDArray[Any], sizes: NDArray[Any], room: int) -> Int64s:
    """A lightpath for each circuit, shared only within its bundle, by first fit in order of falling size."""
    if room > _FINEST:
        sizes, room = -(-sizes.astype(object) * _FINEST // room), _FINEST
    sizes = sizes.astype(np.int64)
    order = np.lexsort((-sizes, bundles))
    lightpaths = np.empty(len(order), np.int64)
    lightpaths[order] = first_fit(bundles[order].astype(np.int64), sizes[order], room)
    return lightpaths


def _on_a_line(
    traffic: Traffic, each: Shares, counts: Int64s, protection: Bytes | None, terms: Terms
) -> Arcs:
    """So many circuits for each row, of its size rounded up to whole slots."""
    sizes, amounts, details = each.rounded_up(), traffic.amounts, dict(traffic.details)
    _refuse_misfits(traffic, sizes * (counts > 0), protection, terms)
    if amounts.services:
        named = np.full(len(amounts.digits), "", object)
        named[list(amounts.services)] = list(amounts.services.values())
        stated = details.get("services", np.array(""))
        details["services"] = np.where(stated == "", named[amounts.of_row], stated)
    rows = _circuit_rows(counts, [sizes, protection, _pair_keys(traffic.pairs, terms.duplex)], terms)
    return Arcs(traffic.pairs, traffic.ids, protection, sizes, details).picked(rows)


def _on_lightpaths(
    traffic: Traffic, each: Shares, counts: Int64s, protection: Bytes | None, terms: Terms
) -> Arcs:
    """A circuit smaller than a wavelength shares one only with circuits between the same ends."""
    _refuse_misfits(traffic, np.sign(counts), protection, terms)
    if terms.rate is None:  # the amounts count circuits
        counts, each = counts * each.whole, each._replace(whole=np.ones_like(each.whole))
    needs, keys = each.rounded_up(), _pair_keys(traffic.pairs, terms.duplex)
    if large := places((needs > 1) & (counts > 0), traffic.place):
        terms.ledger.state(f"circuits larger than a wavelength have several lightpaths each ({large})")
    rows = _circuit_rows(counts, [traffic.amounts.of_row, protection, keys], terms)
    _checked_total(needs[rows], terms, RATE_HINT)
    carried = float(each.whole[rows].sum() + (each.rest[rows] / each.one).sum())
    rows = rows.repeat(needs[rows])
    sizes = np.where(each.whole[rows] > 0, np.array(each.one, each.rest.dtype), each.rest[rows])
    kinds, limits = _kinds(traffic, protection, terms)
    bins = pack(keys[rows] if kinds is None else numbered(keys[rows], kinds[rows]), sizes, each.one)
    _, first, lightpath = np.unique(bins, return_index=True, return_inverse=True)
    order = np.argsort(first[lightpath], kind="stable")
    ids = None if traffic.ids is None else join_ids(traffic.ids.tolist(), lightpath[order], rows[order])
    known = len(first) and terms.rate and not traffic.amounts.blank.all()
    arcs = Arcs(traffic.pairs, None, protection, None, limits).picked(rows[np.sort(first)])
    return arcs._replace(ids=ids, fill=round(carried / len(first), 9) if known else None)


def _pooled(traffic: Traffic, each: Shares, protection: Bytes | None, terms: Terms) -> Arcs:
    """ceil(traffic / rate) arcs for each ordered pair; if duplex, those of the larger direction."""
    counted_already = traffic.amounts.blank.all() or not (terms.rate or terms.line)
    shares = each.scaled(copies := traffic.copies(), Fraction(1 if counted_already else terms.growth))
    refuse_too_much(shares, traffic)
    pairs, nodes = traffic.pairs, int(traffic.pairs.max(initial=0)) + 1
    kinds, limits = _kinds(traffic, protection, terms, ends_sorted=terms.duplex)
    if kinds is None:
        bundles = Bundles(nodes, pairs, *shares)
    else:  # as if each kind had a ring of its own
        rings = int(kinds.max(initial=0)) + 1
        bundles = Bundles(rings * nodes, pairs + nodes * kinds[:, None].astype(np.int32), *shares)
    counts = bundles.counts()
    may_be_circuits = traffic.listed and not terms.rows and (traffic.ids is not None or copies is not None)
    if may_be_circuits and each.rest.any():
        _doubt_divided(traffic, each, terms)
    if terms.duplex:
        leads = bundles.leads()
        _account_for_ways_back(traffic, ~leads & (shares.rounded_up() > 0), may_be_circuits, terms)
        counts *= leads
        pairs = np.column_stack([np.minimum(*pairs.T), np.maximum(*pairs.T)])
    total = _checked_total(counts, terms, "check the amounts and --rate" if terms.rate else RATE_HINT)
    if protection is not None:
        _refuse_misfits(traffic, np.sign(counts), protection, terms)
    known = total and terms.rate and not (terms.line or counted_already)
    arcs = Arcs(
        pairs.repeat(counts, axis=0),
        None if traffic.ids is None else bundles.labels(traffic.ids, duplex=terms.duplex),
        None if protection is None else protection.repeat(counts),
        details={name: column.repeat(counts) for name, column in limits.items()},
        symmetric=bundles.symmetric(),
        fill=round(bundles.carried(duplex=terms.duplex) / total, 9) if known else None,
    )
    if terms.growth != 1 and not counted_already:
        terms.ledger.state(f"every amount times {terms.growth}, for growth")
    return grown(arcs, terms) if counted_already else arcs


def _kinds(
    traffic: Traffic, protection: Bytes | None, terms: Terms, ends_sorted: bool = False
) -> tuple[NDArray[Any] | None, dict[str, NDArray[Any]]]:
    """A number for the rows that may share a lightpath, by their protection and limits; and those limits.

    Duplex rows are compared by their direction from the lower end, which is given too if ``ends_sorted``.
    """
    limits = {name: column for name, column in traffic.details.items() if name in NO_LIMITS}
    compared = dict(limits)
    if terms.duplex and "directions" in limits:
        opposite = dict(zip(DIRECTIONS, DIRECTIONS[::-1], strict=True))
        turned = np.array(list(map(opposite.get, limits["directions"])), object)
        compared["directions"] = np.where(np.greater(*traffic.pairs.T), turned, limits["directions"])
    if not limits:
        return protection, limits
    columns = [*compared.values(), *([] if protection is None else [protection])]
    return coded(zip(*columns, strict=True))[1], compared if ends_sorted else limits


def _account_for_ways_back(traffic: Traffic, merged: Bools, may_be_circuits: bool, terms: Terms) -> None:
    pairs, ids, place = traffic.pairs, traffic.ids, traffic.place
    bare = merged & traffic.amounts.blank[traffic.amounts.of_row]
    terms.ledger.leave_out("rows that are the way back of another row's duplex circuit", places(bare, place))
    for row in np.flatnonzero(merged)[:_PAIRS_TRIED].tolist() if may_be_circuits else ():
        (opposite,) = ((pairs[:, 0] == pairs[row, 1]) & (pairs[:, 1] == pairs[row, 0])).nonzero()
        if len(opposite) and (ids is None or ids[row] not in ids[opposite]):
            found = f"{place(row)} may be the way back of {place(int(opposite[0]))}, or another circuit"
            terms.ledger.doubt(f"{found}; {_ROWS_HINT}")
            return


def _doubt_divided(traffic: Traffic, each: Shares, terms: Terms) -> None:
    """Circuits smaller than a wavelength may fit their lightpaths only by being divided."""
    keys = _pair_keys(traffic.pairs)
    (rows,) = ((each.whole == 0) & (each.rest > 0)).nonzero()
    if len(rows) > _CIRCUITS_TRIED:
        rows = rows[np.isin(keys[rows], keys[rows[:_PAIRS_TRIED]])][:_CIRCUITS_TRIED]
    if (copies := traffic.copies()) is not None:
        rows = rows.repeat(copies[rows].clip(max=_CIRCUITS_TRIED // max(1, len(rows))))
    _, first, bundle = np.unique(keys[rows], return_index=True, return_inverse=True)
    packed = np.unique(pack(bundle, each.rest[rows], each.one), return_index=True)[1]
    sums = np.zeros(len(first), each.rest.dtype)
    np.add.at(sums, bundle, each.rest[rows])
    if len(rows) and (short := np.bincount(bundle[packed]) > -(-sums // each.one)).any():
        place = traffic.place(int(rows[first[short]].min()))
        terms.ledger.doubt(f"{place}: adding up the rows of this pair would divide a circuit; {_ROWS_HINT}")


def _protection(traffic: Traffic, terms: Terms) -> Bytes | None:
    """Each row's protection: its own, or else that of the terms."""
    if traffic.protection is None:
        return np.full(len(traffic.pairs), terms.protection, np.uint8) if terms.protection else None
    unstated = traffic.protection == UNSTATED
    if terms.protection is not None and not unstated.any():
        terms.ledger.state("every row states its protection, so --protection changes none")
    return np.where(unstated, terms.protection or 0, traffic.protection).astype(np.uint8)


def _refuse_misfits(traffic: Traffic, sizes: Int64s, protection: Bytes | None, terms: Terms) -> None:
    """Each row's circuits, of so many slots, must fit a wavelength under their protection."""
    capacity = terms.line.slots if terms.line else 1
    room = np.where(protection == Protection.BLSR, capacity // 2, capacity)
    for row in np.flatnonzero(sizes > room)[:1].tolist():
        fault = size_fault(int(sizes[row]), 0 if protection is None else protection[row], capacity)
        if terms.line is None:
            fault = "a blsr fills only half a wavelength, and so needs --line; or protect lightpaths by upsr"
        elif sizes[row] > capacity and int(traffic.amounts.of_row[row]) not in traffic.amounts.slots:
            hint = f"; if the amounts are not slots, {RATE_HINT}" * (terms.rate is None)
            fault = f"{fault} with --rows traffic{hint}"
        raise InputError(f"{traffic.place(row)}: {fault}")


def _checked_total(counts: Int64s, terms: Terms, hint: str) -> int:
    most, what = (MAX_CIRCUITS, "circuits") if terms.line else (MAX_LIGHTPATHS, "lightpaths")
    if (total := int(counts.sum(dtype=float))) > most:
        raise InputError(f"the traffic needs {total:,} {what}, past the limit of {most:,}; {hint}")
    return total


def _circuit_rows(counts: Int64s, kinds: list[NDArray[Any] | None], terms: Terms) -> Int64s:
    """The row of each circuit, after any growth."""
    _checked_total(counts, terms, "check the quantities, or read fewer rows with --where")
    rows = np.arange(len(counts)).repeat(counts)
    if terms.growth == 1:
        return rows
    return rows[_grown_order([kind[rows] for kind in kinds if kind is not None], terms)]


def _grown_order(stated: list[Any], terms: Terms) -> Int64s:
    """The circuits that stay, in order, and then those that each new one copies.

    Circuits are alike if they agree in all the ``stated`` columns. The rounding of one lot of like circuits
    is carried into the next, so the total is right to within half a circuit, and each size's to within one.
    """
    kinds = [kind.astype(np.int64) for kind in stated if kind is not None]
    before, (numerator, denominator) = len(kinds[0]), terms.growth.as_integer_ratio()
    after = (2 * before * numerator + denominator) // (2 * denominator)
    (check_circuits if terms.line else check_lightpaths)(after)
    noun = "circuits" if terms.line or terms.rows == "circuits" else "lightpaths"
    terms.ledger.state(f"growth of {terms.growth} takes {before} {noun} to {after}, in lots of like ones")
    order = np.lexsort(kinds[::-1])
    starts = np.flatnonzero(np.any([np.diff(kind[order], prepend=-1) for kind in kinds], axis=0))
    ends = np.r_[starts, before]
    had = np.diff(ends)
    has = np.diff(((2 * ends.astype(object) * numerator + denominator) // (2 * denominator)).astype(np.int64))
    turn = np.arange(after) - (has.cumsum() - has).repeat(has)
    copied = order[starts.repeat(has) + turn % had.repeat(has)]
    new = turn >= had.repeat(has)
    return np.concatenate([np.sort(copied[~new]), np.sort(copied[new])])


def _pair_keys(pairs: Int32s, either_way: bool = False) -> Int64s:
    ends = np.sort(pairs, axis=1) if either_way else pairs
    return np.asarray(ends[:, 0].astype(np.int64) << 32 | ends[:, 1])
