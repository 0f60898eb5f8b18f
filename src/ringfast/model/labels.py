"""When two ids name the same circuit, and the ids of bundles."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

_ESCAPE = re.compile(r"\\(?:[tnr]|x[0-9a-f]{2}|u[0-9a-f]{4})")  # as tables spell control characters
_BREAK = re.compile(
    r"[\s\x00-\x1f\x7f-\x9f_\-\u00ad\u200b-\u2015\u202a-\u202e\u2060-\u2069\ud800-\udfff\ufeff-\uffff]+"
)
_PLACE = re.compile(r"""((sheet ['"].*['"]|".*"), )?(line|row) \d+""")


def label_key(label: object) -> str:
    """What is left of an id after retyping, or a trip through a spreadsheet.

    It is empty for a row that had no id, and so was called by its place, which any edit shifts.

    >>> [label_key(label) for label in ("Ckt-01 a", "'=1", "a\\tb", "007", 7, "1-2", "line 5")]
    ['ckt01a', '=1', 'ab', '7', '7', '1 2', '']
    """
    text = str(label)
    if _PLACE.fullmatch(text):
        return ""
    bare = _BREAK.sub(" ", _ESCAPE.sub(" ", unicodedata.normalize("NFKC", text).casefold()).lstrip("'"))
    bare = re.sub(r"(?<!\d) | (?!\d)", "", bare)
    return number[1] if (number := re.fullmatch(r"0*(\d+)(\.0*)?", bare)) else bare or text


def bundle_id(members: Iterable[object]) -> str:
    """The ids of a bundle's circuits as one.

    >>> bundle_id(["A", "B", "B"])
    'A + B x 2'
    """
    counts = Counter(re.sub(r" ([+x]) ", r"\1", str(member)) for member in members)  # its key stays the same
    return " + ".join(label + f" x {count}" * (count > 1) for label, count in counts.items())


def members_of(label: object, count: int) -> list[str]:
    """The id of each of a bundle's circuits. If the label does not list so many, it is the id of all."""
    members: list[str] = []
    for part in str(label).split(" + "):
        several = re.fullmatch(r"(.*) x ([1-9][0-9]?)", part, re.DOTALL)
        members += [several[1]] * int(several[2]) if several else [part]
    return members if len(members) == count else [str(label)] * count
