"""Users' names as harmless text, and the figures that every output words alike."""

import re

# Control codes, line separators, overrides of the writing direction, and what UTF-8 or XML cannot hold.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text with each character that a terminal or parser would act on spelt as its escape."""
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def shortened(text: str, width: int) -> str:
    """The text without its middle if it is too long. Names that start alike often differ at the end."""
    tail = width // 4
    return text if len(text) <= width else f"{text[: width - tail - 3]}...{text[-tail:]}"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def percent(gap: float) -> str:
    """A gap to two decimals. One that is not zero never reads as zero, which would claim an optimum."""
    return "<0.01%" if 0 < gap < 0.00005 else f"{gap:.2%}"
