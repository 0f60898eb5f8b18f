"""The headers and cells of limits on single circuits, as people type them."""

import re
from decimal import Decimal

from .vocabulary import words

KM_PER_MS = Decimal(200)  # light takes 5 microseconds a km
_MOST = r"\b(max|maximum|limit|longest|budget|allowed|required|requirement|sla|target)\b"
_HEADERS = {
    "max_latency": rf"(?=.*{_MOST}).*\b(latency|delay|rtt|rtd)\b.*",
    "max_km": rf"(?=.*{_MOST}).*\b(kms?|kilomet(re|er)s|mi|miles|distance|length|route|reach)\b.*",
    "direction": r"((fixed|route|ring|working) )?(direction|dir)( cw ccw)?",
    "hand_over": r"((no|may|can|allow) )?(hand ?overs?|splits?|splittable)( (allowed|ok|permitted|y n))?",
}
_IN_KM = {
    r"kms?|kilomet(re|er)s?": "1",
    r"mi|miles?": "1.609344",
    r"m|met(re|er)s": "0.001",
    "ft|feet": "0.0003048",
}
_IN_MS = {r"ms|msecs?|milliseconds?": "1", r"[uμ]s(ecs?)?|microseconds?": "0.001", r"s|secs?|seconds": "1000"}
_MEASURE = re.compile(r"[<≤=\s]*(.*?)\s*([^\W\d]*)", re.DOTALL)
NO_LIMIT = re.compile(
    r"(?i)|[-\u2013\u2014∞]|inf|any|either|free|auto|both|bi-?directional|none|n/?a|no ?limit|unlimited"
)


def limit_headed(header: str) -> str | None:
    """Which limit a column with this header holds, if any."""
    phrase = " ".join(words(header))
    return next((role for role, pattern in _HEADERS.items() if re.fullmatch(pattern, phrase)), None)


def unit_named(text: str, *, latency: bool = False) -> Decimal | None:
    """The km or ms in the unit that a header or a cell names."""
    units = (_IN_MS if latency else _IN_KM).items()
    found = (size for unit, size in units for word in words(text.lower()) if re.fullmatch(unit, word))
    return next(map(Decimal, found), None)


def split_measure(text: str, header: str, *, latency: bool = False) -> tuple[str, Decimal | None]:
    """The figure in a cell such as "35 km", and its own unit or else the header's."""
    match = _MEASURE.fullmatch(text)
    if not match or match[1] == text or (match[2] and not unit_named(match[2], latency=latency)):
        return text, unit_named(header, latency=latency)
    return match[1], unit_named(match[2] or header, latency=latency)


def runs_counterclockwise(text: str) -> bool | None:
    """None if the text names neither way round. East is clockwise."""
    way = re.fullmatch(
        "(clockwise|cw|east(bound)?|e)|(?P<back>(counter|anti)clockwise|[ca]cw|west(bound)?|w)",
        re.sub(r"[\W_]", "", text.casefold()),
    )
    return bool(way["back"]) if way else None
