"""The lengths of a ring's links, from a column of a table of sites."""

import re
from decimal import Decimal
from itertools import pairwise

from ringfast.formats.words.headers import (
    words,
)
from ringfast.model.sites import LONGEST_LINK_KM

from .records import Records

KM_IN_A_MILE = Decimal("1.609344")
_UNIT = re.compile(r"(.*?)\s*(km|mi|miles?)?", re.IGNORECASE | re.DOTALL)


def link_lengths(records: Records, rows: list[int], closed: bool) -> list[float] | None:
    """The km to the next site, also from a column of km from the site before or from the first."""
    if not any(records.text(row, "km") for row in rows):
        return None
    header = set(words(records.header[records.roles["km"]]))
    backwards = bool(header & {"previous", "prev", "last"})
    blank = rows[0 if backwards else -1] if closed and not header & {"cumulative", "start"} else None
    km = [_km(records, row) if row != blank or records.text(row, "km") else Decimal(0) for row in rows]
    if "next" not in header and len(km) > 2 and km[0] == 0 and km == sorted(set(km)) and not backwards:
        if not closed:
            raise records.fault(
                rows[-1],
                "km",
                "these km count from the first site, and leave out the link back to it; "
                'add the first site again as the last row, or give "km to next"',
            )
        return [float(there - here) for here, there in pairwise(km)]
    if backwards:
        km = km[1:] + km[:1]
    return list(map(float, km[: len(km) - closed]))


def _km(records: Records, row: int) -> Decimal:
    text = records.text(row, "km")
    match = _UNIT.fullmatch(text)
    assert match
    length = records.number(row, "km", "the length of a link in km", match[1] if match[2] else text)
    units = words(match[2] or records.header[records.roles["km"]])
    length *= (
        KM_IN_A_MILE if {"mi", "mile", "miles"} & set(units) else Decimal("0.001") if "m" in units else 1
    )
    if length > LONGEST_LINK_KM:
        raise records.fault(row, "km", f"a link may be at most {LONGEST_LINK_KM:,} km long, not {text:.60}")
    return length
