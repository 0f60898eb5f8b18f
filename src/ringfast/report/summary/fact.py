"""A line of the summary. Counts have no thousands separators, so that they can be searched for and pasted."""

from collections.abc import Iterable
from textwrap import fill
from typing import NamedTuple

from ringfast.report.text import printable

NAMES_LISTED = 16  # a SONET ring's limit, so a real ring is always listed whole
_LABEL_WIDTH = 13
_NOTE_WIDTH = 100


class Fact(NamedTuple):
    label: str
    text: str


def cleaned(paragraph: Iterable[Fact]) -> list[Fact]:
    return [Fact(label, printable(text)) for label, text in paragraph]


def as_text(paragraph: Iterable[Fact]) -> str:
    """Facts as lines, with their texts in a column. A label that repeats is written once."""
    lines, previous = [], None
    for label, text in paragraph:
        heading = ("" if label == previous else label).ljust(_LABEL_WIDTH)
        lines.append(_wrapped(heading, text) if label == "Note" else heading + text)
        previous = label
    return "\n".join(lines)


def _wrapped(heading: str, text: str) -> str:
    return fill(
        text,
        _NOTE_WIDTH,
        initial_indent=heading,
        subsequent_indent=" " * _LABEL_WIDTH,
        break_on_hyphens=False,
    )
