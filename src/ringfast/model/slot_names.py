"""Time slots as technicians write them: "STS 1-12, 25", or on an SDH line "VC-4 1-4, 9.1".

The word in front keeps a spreadsheet from taking "1-12" for a date.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from ringfast.errors import InputError

from .services import SONET, known_line

PER_VC4 = 3
_UNIT = re.compile(
    r"(?P<vc4>(?:vc|au)[- ]?4s?)|(?P<sts>sts(?:-1s?(?=\s+[#\d]|\s*[#:]))?|(?:time ?)?slots?|ts)"
)
_SLOT = r"(\d{1,7})(?:\.([123]))?"
_RANGE = re.compile(rf"{_SLOT}(?:-{_SLOT})?")


def unit_of(line: str | None, capacity: int) -> str:
    """What a line's slots are called."""
    known = known_line(line)
    if not (known and known.name and known.family == SONET and known.slots == capacity):
        return "slots"
    return "VC-4" if known.name.startswith("STM") else "STS"


def slots_text(slots: Sequence[int], unit: str) -> str:
    """The second VC-3 of VC-4 number 9 is 9.2.

    >>> slots_text([1, 2, 3, 4, 5, 6, 26], "STS"), slots_text([1, 2, 3, 4, 5, 6, 26], "VC-4")
    ('STS 1-6, 26', 'VC-4 1-2, 9.2')
    """
    return f"{unit} {', '.join(_vc4_ranges(slots) if unit == 'VC-4' else ranges(slots))}" if slots else ""


def ranges(numbers: Iterable[int], prefix: str = "") -> Iterator[str]:
    """Rising numbers as runs, such as "0-3" and "7"."""
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        low, *rest = (number for _, number in run)
        yield f"{prefix}{low}-{prefix}{rest[-1]}" if rest else f"{prefix}{low}"


def slots_in(text: str, unit: str, size: int | None, block: int) -> list[int]:
    """The slots of a circuit of this size, or just the first of each of its blocks.

    Bare numbers are in the line's ``unit``. On SDH they are STS-1s if there is one for each slot.

    >>> slots_in("13", "STS", 3, 3), slots_in("5 to 6", "VC-4", 6, 3), slots_in("VC-4 9.2", "STS", 1, 1)
    ([13, 14, 15], [13, 14, 15, 16, 17, 18], [26])
    """
    stated = _UNIT.match(bare := text.casefold().lstrip("' "))
    bare = re.sub(r"\s*(?:[-\u2010-\u2015\u2212]|\.\.|to)\s*", "-", _UNIT.sub(" ", bare).lstrip(" -"))
    found = [_RANGE.fullmatch(part) for part in re.split(r"(?:[\s,;&+#:']|and)+", bare) if part]
    runs = [[int(number or 0) for number in match.groups()] for match in found if match]
    if not found or len(runs) < len(found) or any(0 < run[2] < run[0] for run in runs):
        raise InputError(
            f"expected time slots such as {slots_text(range(1, 13), unit)!r}, not {text!r:.60}; "
            "the word in front keeps a spreadsheet from taking them for a date"
        )
    slots = [slot for low, _, high, _ in runs for slot in range(low, (high or low) + 1)]
    thirds = any(run[1] or run[3] for run in runs)
    if stated["vc4"] if stated else unit == "VC-4" and (thirds or len(slots) != size or size < PER_VC4):
        slots = [slot for run in runs for slot in _in_vc4s(*run)]
        starts = slots[::PER_VC4] if not thirds else []
    elif thirds:
        raise InputError(f"{text!r:.60} has no whole numbers; write a VC-3 as in 'VC-4 9.2'")
    else:
        starts = slots
    if len(slots) != size == len(starts) * block:
        slots = [start + step for start in starts for step in range(block)]
    return sorted(slots)


def _in_vc4s(low: int, first: int, high: int, last: int) -> range:
    high, last = (high, last) if high else (low, first)
    return range(PER_VC4 * (low - 1) + (first or 1), PER_VC4 * (high - 1) + (last or PER_VC4) + 1)


def _vc4_ranges(slots: Sequence[int]) -> Iterator[str]:
    vc4s = [(vc4 + 1, list(held)) for vc4, held in groupby(slots, lambda slot: (slot - 1) // PER_VC4)]
    for whole, run in groupby(vc4s, lambda each: len(each[1]) == PER_VC4):
        if whole:
            yield from ranges(vc4 for vc4, _ in run)
        else:
            yield from (f"{vc4}.{(slot - 1) % PER_VC4 + 1}" for vc4, held in run for slot in held)
