"""A table of sites: their order, the km to the next, the room for ADMs, and where hand-overs may be."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ringfast._support.files import errors_in, read_bytes, source_name
from ringfast.errors import InputError
from ringfast.formats.ledger import Ledger
from ringfast.formats.words.headers import (
    heads_both_ends,
    is_name_header,
    is_total,
    role,
    tells_of_length,
    words,
)
from ringfast.formats.words.names import Directory, is_no_name, key, tidy
from ringfast.formats.words.numbers import is_number
from ringfast.model.sites import Site

from .lengths import link_lengths
from .records import Records, Roles, first_of_each, headed, tables_in, without_remarks
from .ring import GivenRing, file_readings, is_matrix_header

_YES = {
    "yes",
    "y",
    "true",
    "t",
    "1",
    "x",
    "ok",
    "allowed",
    "ja",
    "j",
    "oui",
    "si",
    "sí",
    "wahr",
    "vrai",
    "✓",
    "✔",
}
_NO = {
    "no",
    "n",
    "false",
    "f",
    "0",
    "-",
    "\u2013",
    "none",
    "not allowed",
    "nein",
    "non",
    "falsch",
    "faux",
    "✗",
    "✘",
}
_NO_LIMIT = {"", "-", "\u2013", "\u2014", "none", "n/a", "any", "unlimited", "no limit", "inf", "∞"}
_HAND_OVER = re.compile(
    r"hand ?(over|off)|cross ?connect|\b(xc|dxc|dcs|dacs|oxc|hub)s?\b|\bsplit|groom|\bswitch"
)
_ORDER = {"position", "pos", "order", "seq", "sequence"}


class SiteRules(NamedTuple):
    """What --sites says. A mapping from Python has rules, and no ring."""

    ring: GivenRing | None
    rules: Mapping[Any, Site]
    km: list[float] | None = None  # from each site of the ring to the next


def given_sites(source: Any, ledger: Ledger) -> SiteRules:
    if isinstance(source, Mapping):
        return SiteRules(None, source)
    name = Path(source_name(source)).name
    with errors_in(source):
        data = read_bytes(source)
        found = sorted(headed(tables_in(data), _roles), key=_rank, reverse=True)
        if found and (len(found[0].roles) > 1 or found[0].body.width > 1):
            return _read(found[0], ledger, name)
        readings = file_readings(data)
    if any(
        table.width > 1 and table.height > 1 and is_number(table.text(-1, 1)) for table in tables_in(data)
    ):
        ledger.doubt(
            f"only the order of the sites was read from {name}, as it has no header such as "
            "Site, km to next, Max ADMs, Hand-over"
        )
    return SiteRules(GivenRing(readings, f"from {name}"), {})


def _role(header: str) -> str | None:
    found = words(header)
    if tells_of_length(header) or found in (["span"], ["span", "to", "next"]):
        return "km"
    if {"adm", "adms"} & set(found) or "adms" in header.casefold():
        return "room" if not {"installed", "existing", "used", "price", "cost"} & set(found) else None
    if _HAND_OVER.search(" ".join(found)):
        return "hand_over"
    if found in (["room"], ["max"], ["limit"], ["shelves"], ["max", "shelves"]):
        return "room"
    if "next" in found or role(header) == "target":
        return "next"
    if is_name_header(header) or role(header) == "source" or found in (["office"], ["pop"], ["clli"]):
        return "name"
    return "order" if _ORDER.intersection(found) else None


def _roles(header: list[str]) -> Roles | None:
    roles = first_of_each(header, _role)
    names = [column for column, text in enumerate(header) if _role(text) == "name"]
    if any(map(is_number, header)) or not (names or (len(roles) > 1 and 0 not in roles.values())):
        return None
    if heads_both_ends(header) and ("km" not in roles or "amount" in map(role, header)):
        return None  # the traffic itself
    # Of "Site ID" and "Site name", the traffic is likelier to use the name.
    return roles | {"name": min(names, key=lambda column: "name" not in words(header[column]), default=0)}


def _rank(records: Records) -> tuple[bool, bool, int]:
    return not is_matrix_header(records.header, records.body), "next" not in records.roles, len(records.roles)


def _read(records: Records, ledger: Ledger, name: str) -> SiteRules:
    records.refuse_shifted_rows()
    records = without_remarks(records, lambda row: _is_remark(records, row), ledger, name)
    rows = _in_order(records)
    closed = len(rows) > 2 and key(records.text(rows[0], "name")) == key(records.text(rows[-1], "name"))
    km = link_lengths(records, rows, closed)
    rows = rows[: len(rows) - closed]
    if not rows:
        raise InputError("expected a row for each site below the header")
    names = [tidy(records.text(row, "name")) for row in rows]
    Directory(names, lambda site: records.body.place(rows[site], records.roles["name"]))
    _check_neighbours(records, rows, names)
    _account_for_columns(records, ledger, name)
    rules = {
        site: Site(_room(records, row), _hand_over(records, row))
        for site, row in zip(names, rows, strict=True)
    }
    others = [column for column in records.spare_columns() if is_name_header(records.header[column])]
    aliases = [[tidy(records.body.text(row, column)) for row in rows] for column in others]
    return SiteRules(GivenRing([names, *aliases], f"from {name}"), rules, km)


def _is_remark(records: Records, row: int) -> bool:
    """A total, or a sentence on a row of its own."""
    site, (first, *others) = records.text(row, "name"), records.body.filled(row)
    last = row == records.body.height - 1
    if is_total(site or first) or (last and not site and others == [] and records.text(row, "km")):
        return True
    return not others and (":" in first or first[0] in "*#" or first.endswith(".") * len(first.split()) > 2)


def _in_order(records: Records) -> list[int]:
    rows = range(records.body.height)
    if "order" in records.roles and all(is_number(records.text(row, "order")) for row in rows):
        return sorted(rows, key=lambda row: records.number(row, "order", "a position"))
    following = {key(records.text(row, "name")): row for row in rows}
    walk = list(rows[:1])
    while "next" in records.roles and 0 < len(walk) < len(rows):
        if not (row := following.get(key(records.text(walk[-1], "next")))):
            break
        walk.append(row)
    return walk if len(set(walk)) == len(rows) else list(rows)


def _check_neighbours(records: Records, rows: list[int], names: list[str]) -> None:
    for row, following in zip(rows, [*names[1:], names[0]], strict=True):
        if (stated := records.text(row, "next")) and key(stated) != key(following):
            raise records.fault(row, "next", f"expected the next site, {following!r:.60}, not {stated!r:.60}")


def _room(records: Records, row: int) -> int | None:
    if records.text(row, "room").casefold() in _NO_LIMIT:
        return None
    return records.whole(row, "room", "a whole number of ADMs, or an empty cell for no limit")


def _hand_over(records: Records, row: int) -> bool:
    text = records.text(row, "hand_over")
    if not text:
        return _blank_allows(records)
    if key(text) not in _YES | _NO:
        raise records.fault(row, "hand_over", f"expected yes or no for hand-overs, not {text!r:.60}")
    return (key(text) in _YES) != _negated(records)


def _negated(records: Records) -> bool:
    return words(records.header[records.roles["hand_over"]])[0] in ("no", "without")


def _blank_allows(records: Records) -> bool:
    """An empty cell is no rule, unless the column has only ticks, and so marks the hubs."""
    if "hand_over" not in records.roles or _negated(records):
        return True
    texts, _ = records.body.distinct(records.body.cells[:, records.roles["hand_over"]])
    stated = {key(text) for text in texts if text}
    return not stated or not stated <= _YES


def _account_for_columns(records: Records, ledger: Ledger, name: str) -> None:
    body, spare = records.body, records.spare_columns()

    def may_be_rule(column: int) -> bool:
        texts = [text for text in body.distinct(body.cells[:, column])[0] if not is_no_name(text)]
        ruled = all(is_number(text) or key(text) in _YES | _NO for text in texts)
        return ruled and role(records.header[column]) not in ("id", "other") and bool(column)

    for doubtful in (False, True):
        places = [repr(records.header[column]) for column in spare if may_be_rule(column) == doubtful]
        hint = 'rules go under the headers "km to next", "Max ADMs" and "Hand-over"' * doubtful
        ledger.leave_out_named(f"columns of {name}", places, hint=hint)
    if not _blank_allows(records) and not body.cells[:, records.roles["hand_over"]].all():
        ledger.doubt(
            f"{name} says yes to hand-overs at some sites and nothing at the others, which was read as no; "
            "write yes or no in each row"
        )
