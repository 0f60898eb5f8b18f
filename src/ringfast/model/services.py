"""The lines and services of SONET, SDH and OTN: their names as people type them, and their sizes."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ringfast.errors import InputError

SONET, OTN = "SONET", "OTN"
_LONGEST_NAME = 60


class Service(NamedTuple):
    name: str
    gbps: str
    sts1: int | None  # its slots on a SONET or SDH line, if such a line can carry it
    tributaries: int  # its slots of 1.25 Gb/s on an OTN line
    spellings: str = ""  # a pattern for its other names, as ``squeezed`` leaves them


_ETHERNET = "(gb?e|gige?|gigeth|g(b|bit|igabit|ig)?eth(ernet)?|glan|gbase[a-z0-9]{0,4})(lan|wan)?(phy)?"
SERVICES = {
    service.name: service
    for service in (
        Service("DS3", "0.044736", 1, 1, "t3|45m"),
        Service("E3", "0.034368", 1, 1, "34m"),
        Service("STS-1", "0.05184", 1, 1, "oc1|ec1"),
        Service("VC-3", "0.04896", 1, 1),
        Service("Fast Ethernet", "0.1", 2, 1, "fe|faste(th)?|100base[a-z0-9]{0,4}|100m(b?e|b?ethernet)?"),
        Service("OC-3", "0.15552", 3, 1, "(oc|sts)3c?|155m"),
        Service("STM-1", "0.15552", 3, 1, "stm1[eoc]"),
        Service("VC-4", "0.150336", 3, 1),
        Service("OC-12", "0.62208", 12, 1, "(oc|sts)12c?|622m"),
        Service("STM-4", "0.62208", 12, 1, "stm4c|vc44c"),
        Service("GbE", "1", 21, 1, f"1?{_ETHERNET}|1000base[a-z0-9]{{0,4}}|1g|1000m"),
        Service("OC-48", "2.48832", 48, 2, r"(oc|sts)48c?|2\.5g"),
        Service("STM-16", "2.48832", 48, 2, "stm16c|vc416c"),
        Service("OC-192", "9.95328", 192, 8, "(oc|sts)192c?"),
        Service("STM-64", "9.95328", 192, 8, "stm64c|vc464c"),
        Service("10GbE", "10", 192, 8, f"10{_ETHERNET}|10g|xge|tengige"),
        Service("OC-768", "39.81312", 768, 31, "(oc|sts)768c?"),
        Service("STM-256", "39.81312", 768, 31),
        Service("ODU0", "1.25", None, 1),
        Service("ODU1", "2.5", None, 2),
        Service("ODU2", "10", None, 8, "odu2e"),
        Service("ODU3", "40", None, 31),
        Service("40GbE", "40", None, 31, f"40{_ETHERNET}|40g"),
        Service("ODU4", "100", None, 80),
        Service("100GbE", "100", None, 80, f"100{_ETHERNET}|100g"),
    )
}
_FILLS_OTU3 = 31  # what takes 31 slots of an OTU4 takes all 32 of an OTU3


@dataclass(frozen=True)
class Line:
    """What a wavelength carries. ``own`` has the user's services, by ``squeezed`` name, with their slots."""

    name: str | None
    slots: int
    family: str | None
    own: Mapping[str, tuple[str, int]] = field(default_factory=dict)

    def service(self, text: str) -> str | None:
        """The name of the service that the text spells, the user's own first."""
        known = service_named(text)
        own = self.own.get(squeezed(known or text)) if self.own else None
        return own[0] if own else known

    def size(self, service: str) -> int:
        """The slots of a service, by the name that ``service`` gave."""
        if own := self.own.get(squeezed(service)):
            return own[1]
        known = SERVICES[service]
        if self.family == OTN:
            return known.tributaries + (known.tributaries == _FILLS_OTU3 == self.slots - 1)
        if self.family == SONET and known.sts1:
            return known.sts1
        way_out = "use an OTN line such as OTU4" if self.family else "name the line, as in --line OC-192"
        raise InputError(
            f"{service} has no size on a line of {self.name or f'{self.slots} slots'}; "
            f"{way_out}, or give its slots with --services"
        )

    def sizes(self, service: str) -> bool:
        """Whether the line has a size for it, so that no rate is needed."""
        return self.family is not None or self.has_own(service)

    def has_own(self, service: str) -> bool:
        return squeezed(service) in self.own


_LINES = {
    "(oc|sts)12|stm4": Line("OC-12", 12, SONET),
    "(oc|sts)48|stm16": Line("OC-48", 48, SONET),
    "(oc|sts)192|stm64": Line("OC-192", 192, SONET),
    "(oc|sts)768|stm256": Line("OC-768", 768, SONET),
    "otu2e?|10g": Line("OTU2", 8, OTN),
    "otu3|40g": Line("OTU3", 32, OTN),
    "otu4|100g": Line("OTU4", 80, OTN),
}
LINES = {line.name: line for line in _LINES.values() if line.name}


def squeezed(text: str) -> str:
    """A name without letter case, blanks and dashes, and with "10g" for "10 Gb/s"."""
    bare = re.sub(r"[\s_\-\u2010-\u2015]+", "", unicodedata.normalize("NFKC", text).casefold())
    return re.sub(r"(?<=[0-9][mg])(b(it)?(/s|ps)?|ig)$", "", bare).replace(",", ".")


_SPELLINGS = {
    name: re.compile("|".join(filter(None, (squeezed(name), service.spellings))))
    for name, service in SERVICES.items()
}
_ANY_SERVICE = re.compile("|".join(pattern.pattern for pattern in _SPELLINGS.values()))


def service_named(text: str) -> str | None:
    """The usual name of the service that the text spells, if any.

    >>> [service_named(text) for text in ("1GE", "oc 48c", "OC-3/STM-1", "video")]
    ['GbE', 'OC-48', 'OC-3', None]
    """
    if len(text) > _LONGEST_NAME:
        return None
    names = [_service(part) for part in re.split(r"[/(]", squeezed(text).removesuffix(")"))]
    return (
        names[0] if None not in names and len({SERVICES[name].gbps for name in names if name}) == 1 else None
    )


def _service(bare: str) -> str | None:
    if not _ANY_SERVICE.fullmatch(bare):
        return None
    return next(name for name, pattern in _SPELLINGS.items() if pattern.fullmatch(bare))


def line_named(text: str) -> str | None:
    """The usual name of the line that the text spells, if any.

    >>> [line_named(text) for text in ("stm64", "100G", "OC-5")]
    ['OC-192', 'OTU4', None]
    """
    parts = squeezed(text[: _LONGEST_NAME + 1]).split("/")
    names = {
        next((line.name for pattern, line in _LINES.items() if re.fullmatch(pattern, part)), None)
        for part in parts
    }
    return names.pop() if len(names) == 1 else None


def known_line(name: object) -> Line | None:
    return LINES.get(line_named(name) or "") if isinstance(name, str) else None


def service_sizes(line: Line, services: Sequence[str]) -> list[int]:
    """The slots that each service takes on a known line."""
    slots = {}
    for text in dict.fromkeys(services):
        service = line.service(text)
        if service is None or (line.family == SONET and SERVICES[service].sts1 is None):
            raise InputError(
                f"services row {services.index(text)}: {text!r:.60} has no known size on {line.name}; "
                "give each circuit's slots as sizes"
            )
        slots[text] = line.size(service)
    return [slots[text] for text in services]


def line_of_slots(slots: int) -> Line:
    """A line with no name. One with the slots of a SONET line sizes services as that does."""
    sonet = any(line.slots == slots and line.family == SONET for line in LINES.values())
    return Line(None, slots, SONET if sonet else None)
