"""The lines and services of SONET, SDH and OTN: their names as people type them, and their sizes."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from ringfast.errors import InputError

SONET, OTN = "SONET", "OTN"
_LONGEST_NAME = 60
PER_STS1 = {"DS1": 28, "E1": 21}  # the services that go in bundles, and how many fill one


class Service(NamedTuple):
    name: str
    gbps: str
    sts1: int | None  # its slots on a SONET or SDH line, if such a line can carry it
    tributaries: int  # its slots of 1.25 Gb/s on an OTN line
    spellings: str = ""  # a pattern for its other names, as ``squeezed`` leaves them
    block: int | None = None  # of a virtual concatenation. Any other service is one block.


class OwnService(NamedTuple):
    name: str
    slots: int
    block: int | None = None


def _fibre_channel(speed: int) -> str:
    return f"fc{speed}g|{speed}g?(fc|fib(re|er)channel|ficon)|fib(re|er)channel{speed}g"


_ETHERNET = "(gb?e|gige?|gigeth|g(b|bit|igabit|ig)?eth(ernet)?|glan|gbase[a-z0-9]{0,4})(lan|wan)?(phy)?"
_TEN_GBE_IN = f"10({_ETHERNET}|g)(in|over|as|[/(])?"
SERVICES = {
    service.name: service
    for service in (
        Service("DS1", "0.001544", 1, 1, r"vt1\.5|vc11"),
        Service("E1", "0.002048", 1, 1, "vt2|vc12"),
        Service("DS3", "0.044736", 1, 1, "t3|45m"),
        Service("E3", "0.034368", 1, 1, "34m"),
        Service("STS-1", "0.05184", 1, 1, "oc1|ec1"),
        Service("VC-3", "0.04896", 1, 1),
        Service("Fast Ethernet", "0.1", 2, 1, "fe|faste(th)?|100base[a-z0-9]{0,4}|100m(b?e|b?ethernet)?", 1),
        Service("OC-3", "0.15552", 3, 1, "(oc|sts)3c?|155m"),
        Service("STM-1", "0.15552", 3, 1, "stm1[eoc]"),
        Service("VC-4", "0.150336", 3, 1),
        Service("STS-6c", "0.31104", 6, 1, "sts6|vc42c"),
        Service("OC-12", "0.62208", 12, 1, "(oc|sts)12c?|622m"),
        Service("STM-4", "0.62208", 12, 1, "stm4c|vc44c"),
        Service("GbE", "1", 21, 1, f"1?{_ETHERNET}|1000base[a-z0-9]{{0,4}}|1g|1000m", 3),
        Service("STS-24c", "1.24416", 24, 2, "sts24|vc48c"),
        Service("1GFC", "1.0625", 18, 1, f"fc100|fib(re|er)channel|{_fibre_channel(1)}", 3),
        Service("2GFC", "2.125", 36, 2, f"fc200|{_fibre_channel(2)}", 3),
        Service("4GFC", "4.25", 72, 4, f"fc400|{_fibre_channel(4)}", 3),
        Service("8GFC", "8.5", None, 7, f"fc800|{_fibre_channel(8)}"),
        Service("10GFC", "10.51875", None, 8, f"fc1200|{_fibre_channel(10)}"),
        Service("OC-48", "2.48832", 48, 2, r"(oc|sts)48c?|2\.5g"),
        Service("STM-16", "2.48832", 48, 2, "stm16c|vc416c"),
        Service("OC-192", "9.95328", 192, 8, "(oc|sts)192c?"),
        Service("STM-64", "9.95328", 192, 8, "stm64c|vc464c"),
        Service("10GbE", "10", 192, 8, f"10{_ETHERNET}|10g|xge|tengige"),
        Service("10GbE in ODU2", "10", None, 8, rf"{_TEN_GBE_IN}(odu2|gfpf?)\)?"),
        Service("10GbE in ODU2e", "10", None, 8, rf"{_TEN_GBE_IN}odu2e\)?"),
        Service("OC-768", "39.81312", 768, 31, "(oc|sts)768c?"),
        Service("STM-256", "39.81312", 768, 31),
        Service("ODU0", "1.25", None, 1),
        Service("ODU1", "2.5", None, 2),
        Service("ODU2", "10", None, 8),
        Service("ODU2e", "10", None, 8),
        Service("ODU3", "40", None, 31),
        Service("40GbE", "40", None, 31, f"40{_ETHERNET}|40g"),
        Service("ODU4", "100", None, 80),
        Service("100GbE", "100", None, 80, f"100{_ETHERNET}|100g"),
    )
}
# A service and its usual slots, with those that it has on other equipment, or in an older plan.
ALSO_IN_SERVICE = {("GbE", 21): 24, ("10GbE", 9): 8}
_FILLS_OTU3 = 31  # what takes 31 slots of an OTU4 takes all 32 of an OTU3
# These run faster than an ODU2, so they take 9 slots of an OTU3 and do not fit an OTU2 (RFC 7062).
_AS_ODU2E = ("10GbE in ODU2e", "ODU2e", "10GFC")
FOUR_FIBRE = " 4F"  # ends the name of a line with two pairs of fibres


@dataclass(frozen=True)
class Line:
    """What a wavelength carries. ``own`` has the user's services, by ``squeezed`` name.

    A choice of lines is its fastest, with the ``slower`` ones beside it.
    """

    name: str | None
    slots: int
    family: str | None
    own: Mapping[str, OwnService] = field(default_factory=dict)
    slower: tuple["Line", ...] = ()

    @property
    def choice(self) -> tuple[str, ...]:
        """The names, from the slowest up, if there are several."""
        return tuple(str(line.name) for line in (*self.slower, self)) if self.slower else ()

    @property
    def fibre_pairs(self) -> int:
        """A four-fibre line has the slots of both its pairs, so a blsr works on the whole of one."""
        return 2 if self.name and self.name.endswith(FOUR_FIBRE) else 1

    def service(self, text: str) -> str | None:
        """The name of the service that the text spells, the user's own first.

        With no line, T1 is as likely to be any first thing.
        """
        known = service_named(text) or ("DS1" if squeezed(text) == "t1" else None)
        own = self.own.get(squeezed(known or text)) if self.own else None
        return own.name if own else known

    def size(self, service: str) -> int:
        """The slots of a service, by the name that ``service`` gave."""
        if own := self.own.get(squeezed(service)):
            return own.slots
        known = SERVICES[service]
        if self.family == OTN:
            return max([self._tributary_slots(known), *(line.safe_size(service) for line in self.slower)])
        if self.family == SONET and known.sts1:
            return known.sts1
        way_out = "use an OTN line such as OTU4" if self.family else "name the line, as in --line OC-192"
        raise InputError(
            f"{service} has no size on a line of {self.name or f'{self.slots} slots'}; "
            f"{way_out}, or give its slots with --services"
        )

    def safe_size(self, service: str) -> int:
        """Its size here, or one that keeps it off this line if that cannot carry it."""
        try:
            return self.size(service)
        except InputError:
            return self.slots + 1

    def sizes(self, service: str) -> bool:
        """Whether the line has a size for it, so that no rate is needed."""
        return self.family is not None or self.has_own(service)

    def has_own(self, service: str) -> bool:
        return squeezed(service) in self.own

    def _tributary_slots(self, service: Service) -> int:
        """Plain 10GbE goes as ODU2e wherever that fits."""
        if self.name == "OTU2" and service.name in _AS_ODU2E:
            raise InputError(
                f"{service.name} runs too fast for an OTU2; use --line OTU2e, or the service 10GbE in ODU2"
            )
        one_more = service.name in (*_AS_ODU2E, "10GbE") or service.tributaries == _FILLS_OTU3
        return service.tributaries + (one_more and self.name == "OTU3")


_STS1S = (3, 12, 48, 192, 768)
LINES = {
    name: Line(name, slots, family)
    for name, slots, family in (
        *((f"OC-{slots}", slots, SONET) for slots in _STS1S),
        *((f"STM-{slots // 3}", slots, SONET) for slots in _STS1S),
        *(("OTU1", 2, OTN), ("OTU2", 8, OTN), ("OTU2e", 8, OTN), ("OTU3", 32, OTN), ("OTU4", 80, OTN)),
    )
}
_LINE_SPELLINGS = {"10g": "OTU2", "40g": "OTU3", "100g": "OTU4"} | {f"sts{n}": f"OC-{n}" for n in _STS1S}
_FOUR_FIBRES = re.compile(r"\(?(4f(ib(re|er))?|fourfib(re|er))(blsr)?\)?")


def squeezed(text: str) -> str:
    """A name without letter case, blanks and dashes, and with "10g" for "10 Gb/s"."""
    bare = re.sub(r"[\s_\-\u2010-\u2015]+", "", unicodedata.normalize("NFKC", text).casefold())
    return re.sub(r"(?<=[0-9][mg])(b(it)?(/s|ps)?|ig)$", "", bare).replace(",", ".")


_SPELLINGS = {
    name: re.compile("|".join(filter(None, (squeezed(name), service.spellings))))
    for name, service in SERVICES.items()
}
_ANY_SERVICE = re.compile("|".join(pattern.pattern for pattern in _SPELLINGS.values()))


@lru_cache(4096)
def service_named(text: str) -> str | None:
    """The usual name of the service that the text spells, if any.

    >>> [service_named(text) for text in ("1GE", "oc 48c", "OC-3/STM-1", "video")]
    ['GbE', 'OC-48', 'OC-3', None]
    """
    if len(text) > _LONGEST_NAME:
        return None
    if whole := _service(bare := squeezed(text)):
        return whole
    names = [_service(part) for part in re.split(r"[/(]", bare.removesuffix(")"))]
    return (
        names[0] if None not in names and len({SERVICES[name].gbps for name in names if name}) == 1 else None
    )


def _service(bare: str) -> str | None:
    if not _ANY_SERVICE.fullmatch(bare):
        return None
    return next(name for name, pattern in _SPELLINGS.items() if pattern.fullmatch(bare))


def known_line(text: object) -> Line | None:
    """The line that the text spells, if any.

    >>> [known_line(text).name for text in ("stm64", "100G", "oc48 four-fibre")]
    ['STM-64', 'OTU4', 'OC-48 4F']
    """
    return _known_line(text) if isinstance(text, str) and len(text) <= _LONGEST_NAME else None


@lru_cache(256)
def _known_line(text: str) -> Line | None:
    bare, four_fibres = _FOUR_FIBRES.subn("", squeezed(text))
    spellings = _LINE_SPELLINGS | {squeezed(name): name for name in LINES}
    line, *others = (LINES.get(spellings.get(part, "")) for part in bare.strip("/").split("/"))
    if line is None or any(other is None or other.slots != line.slots for other in others):
        return None
    if four_fibres:
        return Line(f"{line.name}{FOUR_FIBRE}", 2 * line.slots, SONET) if line.family == SONET else None
    return line


def given_line(given: object) -> Line | None:
    """The known line, or the choice of lines: a list, or known names with commas between.

    >>> given_line("OC-192, oc48").choice
    ('OC-48', 'OC-192')
    """
    if isinstance(given, str) and "," in given and all(map(known_line, given.split(","))):
        given = given.split(",")
    if not isinstance(given, list | tuple):
        return known_line(given)
    lines = {line.name: line for line in map(known_line, given) if line}
    if not (given and all(map(known_line, given))):
        raise InputError(f"a choice of lines names some of {', '.join(LINES)}, not {given!r:.60}")
    *slower, fastest = ordered = sorted(lines.values(), key=lambda line: line.slots)
    if len({line.family for line in ordered}) > 1 or len({line.slots for line in ordered}) < len(ordered):
        raise InputError(
            f"cannot choose among {', '.join(map(str, lines))}: the lines must be all SONET and SDH "
            "or all OTN, and differ in their slots"
        )
    return replace(fastest, slower=tuple(slower))


def line_named(text: str | None) -> str | None:
    """One name for all the lines that take the same equipment.

    >>> [line_named(text) for text in ("stm64", "100G", "OC-5")]
    ['OC-192', 'OTU4', None]
    """
    if not ((line := known_line(text)) and line.name):
        return None
    sonet = f"OC-{line.slots // line.fibre_pairs}{FOUR_FIBRE * (line.fibre_pairs - 1)}"
    return sonet if line.family == SONET else line.name.removesuffix("e")


def service_sizes(line: Line, services: Sequence[str]) -> list[int]:
    """The slots that each service takes on a known line."""
    slots = {}
    for text in dict.fromkeys(services):
        service = line.service(counted_service(text)[0])
        if service is None or (line.family == SONET and SERVICES[service].sts1 is None):
            raise InputError(
                f"services row {services.index(text)}: {text!r:.60} has no known size on {line.name}; "
                "give each circuit's slots as sizes"
            )
        slots[text] = line.size(service)
    return [slots[text] for text in services]


def line_of_slots(slots: int) -> Line:
    """A line with no name. One with the slots of an OC-12 or a faster line sizes services as that does."""
    return Line(None, slots, SONET if slots in _STS1S[1:] else None)


def counted_service(text: str) -> tuple[str, int]:
    """A circuit's service, and how many of it the circuit carries. Only a bundle has more than one.

    >>> counted_service("12 x DS1"), counted_service("2 x GbE")
    (('DS1', 12), ('2 x GbE', 1))
    """
    bundle = re.fullmatch(rf"([1-9][0-9]?) x ({'|'.join(PER_STS1)})", text)
    return (bundle[2], int(bundle[1])) if bundle else (text, 1)
