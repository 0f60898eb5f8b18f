"""Users' names as harmless text, and the figures that every output words alike."""

import re
from collections.abc import Sequence
from decimal import Decimal

# Control codes, line separators, overrides of the writing direction, and what UTF-8 or XML cannot hold.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text with each character that a terminal or parser would act on written as its escape."""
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


def share(fraction: float) -> str:
    """A fill in whole percent. One that is neither empty nor full never reads as either."""
    return "<1%" if 0 < fraction < 0.01 else ">99%" if 0.99 < fraction < 1 else f"{fraction:.0%}"


def listed(names: Sequence[str], most: int) -> str:
    return ", ".join(names[:most]) + f", and {len(names) - most} more" * (len(names) > most)


def money(amount: Decimal | float, currency: str | None = None) -> str:
    """Cents are shown only where there are any."""
    figure = f"{amount:,.2f}".removesuffix(".00")
    return f"{figure} {currency}" if currency else figure
