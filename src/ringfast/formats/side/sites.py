"""A table of sites: their order, the km to the next, the room for ADMs, and where hand-overs may be."""

import re
from collections.abc import Mapping
from decimal import Decimal
from itertools import filterfalse, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from ringfast._support.files import errors_in, read_bytes, source_name
from ringfast.errors import InputError
from ringfast.formats.words.answers import yes_or_no
from ringfast.formats.words.headers import (
    heads_both_ends,
    is_name_header,
    is_total,
    role,
    tells_of_fibre,
    tells_of_length,
)
from ringfast.formats.words.limits import NO_LIMIT, split_measure
from ringfast.formats.words.names import Directory, is_no_name, key, tidy
from ringfast.formats.words.numbers import is_number
from ringfast.formats.words.vocabulary import says, words
from ringfast.model.sites import LONGEST_LINK_KM, Site

from .records import Records, Roles, SideFiles, first_of_each, headed
from .ring import GivenRing, is_matrix_header, ring_in_file
from .site_order import doubt_rows, heads_positions, in_order, is_note

_HAND_OVER = re.compile(
    r"hand ?(over|off)|cross ?connect|\b(xc|dxc|dcs|dacs|oxc|hub)s?\b|\bsplit|groom|\bswitch"
)
_FACTS = "x y elevation altitude population staffed generator fibres fibers model order"
_RULES_HINT = 'rules go under the headers "km to next", "Max ADMs" and "Hand-over"'


class SiteRules(NamedTuple):
    """What --sites says. A mapping from Python has rules, and no ring."""

    ring: GivenRing | None
    rules: Mapping[Any, Site]
    km: list[float] | None = None  # from each site of the ring to the next


def given_sites(source: Any, side: SideFiles) -> SiteRules:
    if isinstance(source, Mapping):
        return SiteRules(None, source)
    name = Path(source_name(source)).name
    with errors_in(source):
        tables = side.tables(data := read_bytes(source))
        found = max(headed(tables, _roles), key=_rank, default=None)
        if found and found.body.tight().width > 1 and (len(found.roles) > 1 or found.body.separator != " "):
            rows = found.without_remarks(lambda row: _is_remark(found, row), side.ledger, name)
            return _read(rows, side, name)
        if any(table.width > 1 and table.height > 1 and is_number(table.text(-1, 1)) for table in tables):
            side.ledger.doubt(f"{name} has numbers, but no header; {_RULES_HINT}; or pass it as --ring")
        return SiteRules(ring_in_file(data, name, side), {})


def _role(header: str) -> str | None:
    phrase = " ".join(words(header))
    if tells_of_length(header) or phrase in ("span", "span to next", "span m"):
        return "km"
    if says(header, "adm adms") or "adms" in header.casefold():
        return None if says(header, "installed existing used price cost type model vendor") else "room"
    if _HAND_OVER.search(phrase):
        return "hand_over"
    if phrase in ("room", "max", "limit", "shelves", "max shelves"):
        return "room"
    if (says(header, "next") and not says(header, "review audit visit date")) or role(header) == "target":
        return "next"
    if heads_positions(header):
        return "order"
    if is_name_header(header) or role(header) == "source" or phrase == "office":
        return "name"
    return "unit" if phrase in ("unit", "units") else None


def _roles(header: list[str]) -> Roles | None:
    roles = first_of_each(header, _role)
    names = [column for column, text in enumerate(header) if _role(text) == "name"]
    # Beside rules, the names are in the first column that has none, whatever its header.
    unknown = [at for at, text in enumerate(header[:2]) if (text or not at) and at not in roles.values()]
    ruled = len(roles) > 1 or roles.keys() & {"km", "room"}
    if any(map(is_number, header)) or not (names or (ruled and unknown)):
        return None
    if heads_both_ends(header) and ("km" not in roles or "amount" in map(role, header)):
        return None  # the traffic itself
    lengths = [column for column, text in enumerate(header) if _role(text) == "km"]
    if lengths:  # of several, that to the next site, or else that of the fibre
        roles["km"] = min(
            lengths, key=lambda at: (not says(header[at], "next"), not tells_of_fibre(header[at]))
        )
    # Of "Site ID" and "Site name", the traffic is likelier to use the name.
    names = names or [column for column in unknown if header[column]] or unknown
    return roles | {
        "name": min(names, key=lambda at: (says(header[at], "ring"), not says(header[at], "name")))
    }


def _rank(records: Records) -> tuple[bool, bool, int]:
    return not is_matrix_header(records.header, records.body), "next" not in records.roles, len(records.roles)


def _is_remark(records: Records, row: int) -> bool:
    """A total, or a sentence on a row of its own."""
    site, (first, *others) = records.text(row, "name"), records.body.filled(row)
    bare_sum = row == records.body.height - 1 and not (site or others) and records.text(row, "km")
    return bool(is_total(site or first) or bare_sum or ((":" in first or is_note(first)) and not others))


def _read(records: Records, side: SideFiles, name: str) -> SiteRules:
    body, rows = records.body, in_order(records)
    closed = len(rows) > 2 and key(records.text(rows[0], "name")) == key(records.text(rows[-1], "name"))
    km, rows = _lengths(records, rows, closed), rows[: len(rows) - closed]
    if not rows:
        raise InputError("expected a row for each site below the header")
    names = [tidy(records.text(row, "name")) for row in rows]
    Directory(names, lambda site: body.place(rows[site], records.roles["name"]))
    for row, following in zip(rows, [*names[1:], names[0]], strict=True):
        if (stated := records.text(row, "next")) and key(stated) != key(following):
            raise records.fault(row, "next", f"expected the next site, {following!r:.60}, not {stated!r:.60}")
    spare = [at for at in range(body.width) if at not in records.roles.values() and body.cells[:, at].any()]
    _account_for_spare(records, spare, side, name)
    doubt_rows(records, side, name)
    rules = map(Site, [_room(records, row) for row in rows], _hand_overs(records, rows, side))
    aliases = [
        [tidy(body.text(row, at)) for row in rows] for at in spare if is_name_header(records.header[at])
    ]
    return SiteRules(GivenRing([names, *aliases], f"from {name}"), dict(zip(names, rules, strict=True)), km)


def _account_for_spare(records: Records, spare: list[int], side: SideFiles, name: str) -> None:
    side.ledger.leave_out_named(f"columns of {name}", [repr(records.header[column]) for column in spare])
    for column in spare:
        header, texts = records.header[column], filterfalse(is_no_name, records.body.column(column))
        ruled = column and all(is_number(text) or yes_or_no(text) is not None for text in texts)
        if ruled and role(header) not in ("id", "other") and not says(header, _FACTS):
            side.doubt(header, f"{header!r:.60} in {name} may be a rule; {_RULES_HINT}")
        side.ignores(header)


def _room(records: Records, row: int) -> int | None:
    if NO_LIMIT.fullmatch(records.text(row, "room")):
        return None
    return records.whole(row, "room", "a whole number of ADMs, or an empty cell for no limit")


def _hand_overs(records: Records, rows: list[int], side: SideFiles) -> list[bool]:
    """An empty cell is no rule, unless the column has only ticks, and so marks the hubs."""
    answers = {row: yes_or_no(text) for row in rows if (text := records.text(row, "hand_over"))}
    for row in (row for row, answer in answers.items() if answer is None):
        raise records.fault(
            row, "hand_over", f"expected yes or no for hand-overs, not {records.text(row, 'hand_over')!r:.60}"
        )
    negated = bool(answers) and words(records.header[records.roles["hand_over"]])[0] in ("no", "without")
    if ticks := not negated and set(answers.values()) == {True} and len(answers) < len(rows):
        side.ledger.state("hand-overs only at the sites that are ticked for them")
    return [answers[row] != negated if row in answers else not ticks for row in rows]


def _lengths(records: Records, rows: list[int], closed: bool) -> list[float] | None:
    """The km to the next site, also from a column of km from the site before or from the first."""
    if not any(records.text(row, "km") for row in rows):
        return None
    header = records.header[records.roles["km"]]
    backwards = says(header, "previous prev last")
    blank = rows[0 if backwards else -1] if closed and not says(header, "cumulative start") else None
    km = [
        _km(records, row, header) if row != blank or records.text(row, "km") else Decimal(0) for row in rows
    ]
    running = says(header, "cumulative chainage hub") or (km[0] == 0 and km == sorted(set(km)))
    if not (says(header, "next") or backwards) and len(km) > 2 and running:
        if not closed or km != sorted(set(km)):
            found = "these km count from the first site, and leave out the link back to it"
            raise records.fault(
                rows[-1], "km", f'{found}; add the first site again as the last row, or give "km to next"'
            )
        return [float(there - here) for here, there in pairwise(km)]
    return list(map(float, (km[1:] + km[:1] if backwards else km)[: len(km) - closed]))


def _km(records: Records, row: int, header: str) -> Decimal:
    text, header = records.text(row, "km"), records.text(row, "unit") or header
    figure, unit = split_measure(text, header)
    length = records.number(row, "km", "the length of a link in km", figure) * (unit or 1)
    if length > LONGEST_LINK_KM:
        raise records.fault(row, "km", f"a link may be at most {LONGEST_LINK_KM:,} km long, not {text:.60}")
    return length
