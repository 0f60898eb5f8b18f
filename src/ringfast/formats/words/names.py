"""When two spellings name the same node."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cached_property

from ringfast.errors import InputError

_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_NUMBERED = re.compile(r"(?!.*,000$)\+?(\d{1,18})(?:[.,]0*)?")  # "1,000" may well be a thousand
_SCIENTIFIC = re.compile(r"\d(\.\d{1,30})?[eE]\+[01]\d")  # as numpy.savetxt writes; "2E1" is a name
_NO_VALUE = re.compile(r"NaN|#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NULL!|NUM!)")


def tidy(name: str) -> str:
    """The name as it is shown: composed accents, single blanks, and 1 for 1.0."""
    if not name.isascii():
        name = unicodedata.normalize("NFC", _INVISIBLE.sub("", name))
    name = " ".join(name.split())
    number = None if name.isascii() and name.isalnum() else node_number(name)  # 007 keeps its zeros
    return name if number is None else str(number)


def key(name: str) -> str:
    """What is left of a name without letter case, stray blanks and the spelling of a number."""
    if name.isascii() and name[:1].isalpha():
        return " ".join(name.lower().split())
    name = tidy(name)
    number = node_number(name)
    return unicodedata.normalize("NFKC", name.casefold()) if number is None else str(number)


def node_number(name: str) -> int | None:
    """The number that a text such as 7, 07, 7.0 or 7e+00 spells, if it is whole."""
    if name.isdecimal() and len(name) <= 18:
        return int(name)
    if match := _NUMBERED.fullmatch(name):
        return int(match[1])
    if _SCIENTIFIC.fullmatch(name) and (number := Decimal(name)) < 10**18 and number == int(number):
        return int(number)
    return None


def is_run(numbers: Sequence[int | None]) -> bool:
    """Whether three or more numbers count up by one, as those of rows do."""
    first = numbers[0] if len(numbers) > 2 else None
    return first is not None and list(numbers) == list(range(first, first + len(numbers)))


def is_no_name(text: str) -> bool:
    """Whether a cell is empty, or holds what a spreadsheet or a data frame shows for a missing value."""
    return not text or bool(_NO_VALUE.fullmatch(text)) or not (text.isascii() or tidy(text))


class Directory:
    """Finds nodes by name: spelled exactly, or else in any way that fits only one of them."""

    def __init__(self, names: Sequence[str], place: Callable[[int], str]) -> None:
        self.names, self.place = names, place
        self._exact: dict[str, int] = {}
        for node, name in enumerate(names):
            if is_no_name(name):
                raise InputError(f"{place(node)}: expected a node's name, not {name!r}")
            if (first := self._exact.setdefault(name, node)) != node:
                raise InputError(
                    f"{place(node)}: node {name!r:.200} is listed twice, first at {place(first)}"
                )

    def find(self, name: str) -> int | None:
        node = self._exact.get(name)
        return self._loose.get(key(name)) if node is None else node

    @cached_property
    def _loose(self) -> dict[str, int | None]:
        nodes: dict[str, int | None] = {}
        for node, loose in enumerate(map(key, self.names)):
            nodes[loose] = None if loose in nodes else node
        return nodes

    def look_alikes(self) -> list[str]:
        """The names that only their exact spelling tells from another."""
        if len(self._loose) == len(self.names):
            return []
        return [name for name in self.names if self._loose[key(name)] is None]


def title_called(wanted: str, titles: Sequence[str], what: str) -> str:
    """The sheet or layer that --sheet names: by its title, or else by its number from 1."""
    known = {str(number): title for number, title in enumerate(titles, 1)} | {
        key(each): each for each in titles
    }
    if key(wanted) not in known:
        listed = ", ".join(map(repr, titles))
        raise InputError(f"there is no {what} {wanted!r:.60}; the {what}s are {listed:.300}")
    return known[key(wanted)]


def header_key(header: str) -> str:
    """What is left of the header of a column, for a flag to name it by."""
    return key(header.replace("_", " "))
