"""Amounts of traffic as people write them, read as exact decimals."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int32s, Int64s
from ringfast.errors import InputError

from .scan import Spelling, plain_decimals
from .table import CellTable, NumberText

MOST_DIGITS = 400  # on either side of the decimal mark: room for any float, and no more

_GROUPING = "' \u00a0\u2009\u2019\u202f"
_UNIT = r"(?:\s*(?P<unit>[kmgt](?:b|bit)?(?:ps|/s)?|bps|bit/s))?"
_NUMBERS = {
    mark: re.compile(
        rf"(?P<sign>[-+\u2212]?)(?=[{mark}]?[0-9])"
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?:[{other}{_GROUPING}][0-9]{{3}})+)"
        rf"(?:[{mark}](?P<fraction>[0-9]*))?(?:e(?P<exponent>[-+]?[0-9]+))?{_UNIT}",
        re.IGNORECASE,
    )
    for mark, other in (".,", ",.")
}
_FLAGS = {".": Spelling.POINT, ",": Spelling.COMMA}


class Amounts(NamedTuple):
    """Distinct amounts, each ``digits / 10 ** places`` or blank, and which of them each row has."""

    digits: NDArray[Any]  # 64-bit, or Python's integers where those are too narrow
    places: Int64s  # negative for a multiple of ten
    blank: NDArray[np.bool_]
    of_row: Int32s
    unit: str = ""  # as written after every amount

    def as_floats(self) -> NDArray[np.float64]:
        with np.errstate(all="ignore"):
            values = np.minimum(self.digits, 10**18).astype(float) * 10.0 ** -self.places.clip(-99, 99)
        return np.asarray(values[self.of_row])


class Number(NamedTuple):
    digits: int
    places: int
    spelling: int
    unit: str


def no_amounts(rows: int) -> Amounts:
    return Amounts(np.zeros(1, np.int64), np.zeros(1, np.int64), np.ones(1, bool), np.zeros(rows, np.int32))


def is_number(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in _NUMBERS.values())


def unit_of(text: str) -> str:
    """The unit in an amount such as "10G", or "" if the text is not an amount with one."""
    matches = (pattern.fullmatch(text) for pattern in _NUMBERS.values())
    return next((match["unit"] or "" for match in matches if match), "")


def table_amounts(
    table: CellTable, codes: Int32s, place: Callable[[int], str], decimal: str | None
) -> Amounts:
    """The amounts in these cells. ``place`` says where the k-th of them stands."""
    texts, index = table.distinct(codes)
    # What 1.234 and 1,234 are taken for when no other amount shows the decimal mark.
    usual = "," if table.separator == ";" else "."
    return parse_amounts(texts, index, place, mark=decimal, usual=usual)


def parse_amounts(
    texts: list[str],
    index: Int32s,
    place: Callable[[int], str],
    *,
    mark: str | None = None,
    usual: str = ".",
) -> Amounts:
    """Read ``texts[index]``, whose decimal ``mark`` may be given."""

    def fault(text: int, message: str) -> InputError:
        return InputError(f"{place(int((index == text).argmax()))}: {message}")

    digits, places, spellings = plain_decimals(texts)
    blank = np.zeros(len(texts), bool)
    units = {}
    for text in np.flatnonzero(spellings == Spelling.OTHER).tolist():
        try:
            number = parse_number(texts[text] or "0")
        except InputError as error:
            raise fault(text, str(error)) from None
        if number.digits >= 2**62 and digits.dtype != object:
            digits = digits.astype(object)
        digits[text], places[text], spellings[text], units[text] = number
        blank[text] = not texts[text]
    if NumberText in set(map(type, texts)):
        spellings[[type(text) is NumberText for text in texts]] = Spelling.WHOLE
    places[_grouped(texts, spellings, mark, usual, fault)] = 0
    return Amounts(digits, places, blank, index, _common_unit(texts, units, digits, fault))


def parse_number(text: str) -> Number:
    """One amount, with the Spelling that says which decimal mark it needs or leaves open."""
    if len(text) > 3 * MOST_DIGITS or not is_number(text):
        hint = ", a formula with no stored result; open the workbook and save it again" * text.startswith("=")
        raise InputError(f"expected an amount of traffic, not {text!r:.60}{hint}")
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
    spelling: int = _FLAGS[mark]
    if len(readings) == 2 and not match["exponent"]:
        spelling = spelling + Spelling.MAYBE_GROUPED if fraction else Spelling.WHOLE
    elif match["fraction"] is None and not re.search("[.,]", text):
        spelling = Spelling.WHOLE
    return Number(digits, places, spelling, match["unit"] or "")


def _grouped(
    texts: list[str],
    spellings: NDArray[np.uint8],
    mark: str | None,
    usual: str,
    fault: Callable[..., InputError],
) -> NDArray[np.bool_]:
    """Which texts use their one mark to set off thousands, judging by the flag or by the other texts."""
    shown = [sign for sign, flag in _FLAGS.items() if (spellings == flag).any()]
    open_ = {sign: spellings == flag + Spelling.MAYBE_GROUPED for sign, flag in _FLAGS.items()}
    other = {".": ",", ",": "."}
    if mark and other[mark] in shown:
        text = int((spellings == _FLAGS[other[mark]]).argmax())
        raise fault(text, f"expected {mark!r} as the decimal mark, not {texts[text]!r:.60}")
    if mark or len(shown) == 1:
        return np.asarray(open_[other[mark or shown[0]]])
    unsettled = open_[other[usual]] | (open_[usual] & bool(shown))
    if unsettled.any():
        text = int(unsettled.argmax())
        raise fault(
            text,
            f"in {texts[text]!r:.60} the mark may be a decimal mark or set off thousands; "
            "say which is the decimal mark with --decimal point or --decimal comma",
        )
    return np.asarray(unsettled)


def _common_unit(
    texts: list[str], units: dict[int, str], digits: NDArray[Any], fault: Callable[..., InputError]
) -> str:
    """The unit that follows the amounts. It must follow all of them, as the rate is in a single unit."""
    unit = next(filter(None, units.values()), "")
    for text in np.flatnonzero(digits).tolist() if unit else ():
        if units.get(text, "")[:1].lower() != unit[0].lower():
            first = next(text for text in units if units[text])
            raise fault(
                first, f"expected all amounts in one unit, not {texts[first]!r:.60} and {texts[text]!r:.60}"
            )
    return unit
