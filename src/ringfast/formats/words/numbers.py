"""Numbers as people write them, with or without a unit, read as exact decimals."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int64s
from ringfast.errors import InputError
from ringfast.formats.cells.scan import Spelling
from ringfast.formats.cells.table import NumberText
from ringfast.traffic.rows import UNITS

MOST_DIGITS = 400  # on either side of the decimal mark: room for any float, and no more
MARKS = {".": Spelling.POINT, ",": Spelling.COMMA}
GIGA = 9
NO_RESULT = "a formula with no stored result; open the workbook and save it again"

_POWERS = {unit[0].lower(): power for power, unit in UNITS.items()}
_GROUPING = "' \u00a0\u2009\u2019\u202f"
_RATE = r"[kmgt](?:b|bits?)?(?:ps|/s|/sec)?|bps|bits?/s|gb?e|gige?"
_NUMBERS = {
    mark: re.compile(
        rf"(?P<sign>[-+\u2212]?)(?=[{mark}]?[0-9])"
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?:[{other}{_GROUPING}][0-9]{{3}})+)"
        rf"(?:[{mark}](?P<fraction>[0-9]*))?(?:e(?P<exponent>[-+]?[0-9]+))?(?:\s*(?P<unit>{_RATE}))?",
        re.IGNORECASE,
    )
    for mark, other in (".,", ",.")
}
_UNIT_IN_HEADER = re.compile(
    r"(?<![^\W_])([kmgt]?(?:bps|b/s|bits?(?:/s)?)|[kmgt]b|gig|(?<=[(\[])[kmgt](?=[)\]]))(?![a-z])",
    re.IGNORECASE,
)
_TIMES = (
    re.compile(r"(?P<times>[0-9]{1,9})\s*[x\u00d7*]\s*(?P<what>\S.*)", re.IGNORECASE),
    re.compile(r"(?P<what>.*?\S)\s*\(?[x\u00d7*]\s*(?P<times>[0-9]{1,9})\)?", re.IGNORECASE),
)
_LONGEST_PRODUCT = 60
_FLOAT_DIGITS = range(16, 21)  # as programs print a binary float in full
_TRUSTED_DIGITS = 13  # of those, after a few sums and products


class Number(NamedTuple):
    """``digits / 10 ** places``, with the Spelling that says which decimal mark it needs or leaves open."""

    digits: int
    places: int
    spelling: int
    power: int | None  # of ten, of its unit in bits a second

    def exact(self) -> Decimal:
        return Decimal(f"{self.digits}e{-self.places}")


def without_noise(digits: NDArray[Any], places: Int64s) -> tuple[NDArray[Any], Int64s]:
    """Round off the last digits of floats, so that 110.00000000000001 is 110."""
    length = sum(digits >= 10**power for power in range(_FLOAT_DIGITS.stop))
    cut = np.isin(length, _FLOAT_DIGITS) * np.minimum(length - _TRUSTED_DIGITS, places).clip(0)
    return (digits + (scale := (10**cut).astype(digits.dtype)) // 2) // scale, places - cut


def decimal_mark(spellings: set[int], usual: str | None = None) -> str | None:
    """The mark that a column's numbers show to be decimal, or if they show none, the ``usual`` one.

    It settles those such as 1.234, where the other mark sets off thousands. With None they stay in doubt.
    """
    shown = [mark for mark, spelling in MARKS.items() if spelling in spellings]
    return usual if not shown else shown[0] if len(shown) == 1 else None


def spellings_of(texts: Iterable[str]) -> set[int]:
    """The spellings of those that were typed as numbers."""
    typed = {text.lstrip("-\u2212") for text in texts if type(text) is str and len(text) < MOST_DIGITS}
    return {parse_number(text).spelling for text in typed if is_number(text) and "e" not in text.lower()}


def open_mark(spelling: int) -> str:
    """The mark in a number such as 1.234 that could be either kind, or else ""."""
    return "".join(mark for mark, flag in MARKS.items() if spelling == flag + Spelling.MAYBE_GROUPED)


def is_number(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in _NUMBERS.values())


def unit_of(text: str) -> int | None:
    """The power of ten of the unit in an amount such as "10G", if the text is an amount with one."""
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _NUMBERS.values())), None)
    return _POWERS[match["unit"][0].casefold()] if match and match["unit"] else None


def unit_in(header: str) -> int | None:
    """The power of ten of the unit that a header such as "Traffic (Mb/s)" states."""
    match = _UNIT_IN_HEADER.search(header[:200])
    return _POWERS[match[1][0].casefold()] if match else None


def split_times(text: str) -> tuple[int | None, str]:
    """(2, "OC-48") for "2 x OC-48" or "OC-48 x2", and (None, text) for a text that is no product."""
    for pattern in _TIMES if len(text) <= _LONGEST_PRODUCT else ():
        if match := pattern.fullmatch(text):
            return int(match["times"]), match["what"]
    return None, text


def parse_number(text: str, what: str = "an amount of traffic") -> Number:
    if len(text) > 3 * MOST_DIGITS or not is_number(text):
        hint = f", {NO_RESULT}" * text.startswith("=")
        raise InputError(f"expected {what}, not {text!r:.60}{hint}")
    readings = {mark: match for mark, pattern in _NUMBERS.items() if (match := pattern.fullmatch(text))}
    mark = max(readings, key=lambda mark: readings[mark]["fraction"] is not None)
    match = readings[mark]
    fraction = match["fraction"] or ""
    digits = int(re.sub(r"\D", "", match["whole"]) + fraction)
    places = len(fraction) - int(match["exponent"] or 0) if digits else 0
    if digits and match["sign"] not in ("", "+"):
        raise InputError(f"an amount cannot be negative, as {text:.60} is")
    if not -MOST_DIGITS <= places <= MOST_DIGITS:
        raise InputError(f"{text:.60} is too {'large' if places < 0 else 'small'}: past the limit of 1e±400")
    spelling: int = MARKS[mark]
    if len(readings) == 2 and not match["exponent"]:
        spelling = spelling + Spelling.MAYBE_GROUPED if fraction else Spelling.WHOLE
    elif match["fraction"] is None and not re.search("[.,]", text):
        spelling = Spelling.WHOLE
    if len(str(digits)) in _FLOAT_DIGITS:
        rounded = without_noise(np.array([digits], object), np.array([places]))
        digits, places = (int(each[0]) for each in rounded)
    return Number(digits, places, spelling, unit_of(text))


def usual_mark(texts: Iterable[str], separator: str) -> str | None:
    """The decimal mark of a column of lengths or the like, which are too small to set off thousands."""
    return decimal_mark(spellings_of(texts), "," if separator == ";" else ".")


def small_number(text: str, what: str, mark: str | None) -> Decimal:
    """A number of such a column, which is no rate."""
    number = parse_number(text, what)
    in_doubt = type(text) is not NumberText and open_mark(number.spelling) not in ("", mark)
    if in_doubt or number.power is not None:
        hint = ", whose mark may set off thousands; write it without one" * in_doubt
        raise InputError(f"expected {what}, not {text!r:.60}{hint}")
    return number.exact()


def plain(number: Decimal) -> str:
    """The number with no exponent and no zeros at the end of its fraction."""
    text = f"{number:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text
