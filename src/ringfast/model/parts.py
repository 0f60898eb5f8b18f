"""The kinds of part, and their names as we write them and as price lists do."""

import re
from enum import Enum
from typing import NamedTuple

from .services import line_named, service_named, squeezed


class Kind(Enum):
    ADM = "ADM"
    OPTIC = "line optic"
    PORT = "client port"
    CROSS_CONNECT = "cross-connect"
    REGENERATOR = "regenerator"
    HAND_OVER = "hand-over"


class Part(NamedTuple):
    """``model`` is the service of a port or hand-over and else the line, or "" if that has no name."""

    kind: Kind
    model: str = ""

    @property
    def name(self) -> str:
        kind = self.kind.value
        return f"{self.model} {kind}" if self.model else kind[0].upper() + kind[1:]

    @property
    def key(self) -> "Part":
        """The same for every spelling of the model."""
        return Part(self.kind, squeezed(self.usual_model or self.model))

    @property
    def usual_model(self) -> str | None:
        """The model's usual name, if it is a line or a service that ringfast knows."""
        return (service_named if self.kind in (Kind.PORT, Kind.HAND_OVER) else line_named)(self.model)


_PLUG = r"(?:optics?|transceivers?|ports?|interfaces?)"
# The first that fits decides, so "client optics" is a port and "line port" an optic.
_SPELLINGS = (
    (Kind.PORT, rf"(?:client|tributary)[\s-]*{_PLUG}?"),
    (Kind.OPTIC, rf"line[\s-]*{_PLUG}|optics?|transceivers?"),
    (Kind.PORT, r"ports?|interfaces?"),
    (Kind.ADM, r"adms?|add[\s/-]*drop[\s-]*(?:multiplexers?|mux)"),
    (Kind.CROSS_CONNECT, r"(?:digital )?cross[\s-]*connects?|dcs|dxc"),
    (Kind.REGENERATOR, r"regen(?:erator)?s?"),
    (Kind.HAND_OVER, r"hand[\s-]*overs?"),
)


def part_named(text: str) -> Part:
    """The part that a price list's text stands for. A text that names no kind is taken for a service.

    >>> [part_named(text).name for text in ("adm (OC-48)", "Line optics", "GbE", "cross_connect")]
    ['OC-48 ADM', 'Line optic', 'GbE client port', 'Cross-connect']
    """
    spaced = text.replace("_", " ")
    for kind, spelling in _SPELLINGS:
        if found := re.search(rf"\b(?:{spelling})\b", spaced, re.IGNORECASE):
            return Part(kind, f"{spaced[: found.start()]} {spaced[found.end() :]}".strip(" ,:;()-"))
    return Part(Kind.PORT, text.strip())
