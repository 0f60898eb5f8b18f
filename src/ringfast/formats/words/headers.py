"""The words that people put above the columns of a demand list, and beside its totals."""

import re
import unicodedata
from typing import Literal

Role = Literal["source", "target", "amount", "id", "other"]


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_SOURCES = _set(
    "source src from origin orig originating originator ingress sender aend von quelle origen origine"
)
_TARGETS = _set(
    "target tgt destination dest dst to termination terminating term "
    "egress sink receiver zend bend nach ziel destino"
)
# These could as well be the names of nodes, as in "Site A" or "Node 1".
_WEAK_SOURCES = _set("a 1 s u i o start near head tx local")
_WEAK_TARGETS = _set("z b 2 t d v j end far tail rx remote")
_PLACES = _set("node site station city location loc pop office clli point endpoint end side hub router roadm")
_LABELS = _set("id name no nr num number code index idx label")
_NAMES = _set("node site name station city location ring")
_UNITS = re.compile(r"[kmgt]?(bps|bits?)|[kmgt]b|gig")
_AMOUNTS = _set(
    "demand demands traffic count amount bandwidth bw width capacity volume value rate bitrate datarate "
    "throughput load quantity qty size units weight flow speed lightpaths circuits wavelengths waves lambdas "
    "channels slots connections requests bedarf verkehr anzahl bandbreite trafic"
)
_IDS = _set("id ref reference identifier uid cid")
_THINGS = _set("circuit demand lightpath path service request connection flow order ckt")
# Numbers that are plainly not traffic.
_OTHERS = _set(
    "km miles length distance dist cost price priority prio year date time duration latency delay ms hops "
    "lat lon latitude longitude port vlan class type note notes comment comments remark remarks "
    "description status customer owner unnamed index row line growth percent"
)
# Of the amounts, those that count circuits of a size that another column gives.
_QUANTITIES = _set("qty quantity quantities count circuits connections requests units anzahl")
_COUNTING = _set("no nr num number of")
_RATES = _set("rate speed bandwidth bw capacity traffic demand")
_NEVER_TRAFFIC = _set(
    "cost price growth percent km miles length distance latency delay priority prio vlan hops"
)
_LENGTHS = _set("km kms kilometres kilometers mi miles distance distances dist length lengths entfernung")
_FIBRE = _set("span spans link links fibre fibres fiber fibers cable cables topology")
_SERVICES = _set("service services signal client interface dienst")
_PERIODS = _set("year years fy quarter month period scenario case phase forecast version snapshot jahr")
_PROTECTION = re.compile(r"prot(ect\w*|n)?|resilien\w+|redundan\w+|survivab\w+|schutz")
_RUN_TOGETHER = re.compile(
    r"^(source|src|from|target|dest|destination|dst|to|path|circuit|demand)(id|node|site)$"
)
_TOTAL = re.compile(
    r"((grand|sub|row|column|col)[ -]?)?(totals?|sums?|summe|gesamt(summe|ergebnis)?|totale|totaal|suma"
    r"|[\u03c3\u2211])( \(?[\w/]+\)?){0,3}|.* (sub)?total"
)


def words(header: str) -> list[str]:
    """The lower-case words of "A-end", "source_id", "srcNode" or "Demand (Gb/s)"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", header[:200]))
    return re.findall(r"[^\W\d_]+|\d+", _RUN_TOGETHER.sub(r"\1 \2", spaced.casefold()))


def end_role(header: str) -> tuple[Role, bool] | None:
    """Whether this heads the sources or the targets, and whether it could not be a node's name."""
    all_words = words(header)
    rest = [word for word in all_words if word not in _PLACES and word not in _LABELS]
    if not rest and "end" in all_words:
        rest = ["end"]
    if rest and set(rest) <= _SOURCES | {"a"} and rest != ["a"]:
        return "source", True
    if rest and set(rest) <= _TARGETS | {"z", "b"} and rest not in (["z"], ["b"]):
        return "target", True
    if len(rest) == 1 and rest[0] in _WEAK_SOURCES | _WEAK_TARGETS and not header.isdigit():
        return "source" if rest[0] in _WEAK_SOURCES else "target", "end" in all_words and rest != ["end"]
    return None


def heads_both_ends(cells: list[str]) -> bool:
    """Whether these cells are beyond doubt the header of a demand list."""
    return {("source", True), ("target", True)} <= set(map(end_role, cells[:100]))


def role(header: str) -> Role | None:
    """What a column holds, or None if its header does not say."""
    if end := end_role(header):
        return end[0]
    found = set(words(header))
    if found & (_SOURCES | _TARGETS | _PLACES) and not found & _AMOUNTS:
        return "other"
    if found & _IDS or (found <= _LABELS | _THINGS and (header.endswith("#") or found & _LABELS)):
        return None if found and found <= {"num", "number"} else "id"
    if any(map(_UNITS.fullmatch, found)):
        return "amount"
    if found & _AMOUNTS:
        return None if found & _OTHERS else "amount"
    if found & _OTHERS:
        return "other"
    return "id" if found and found <= _THINGS else None


def id_rank(header: str) -> int:
    """Among several id columns, the one of least rank labels the demands themselves."""
    found = set(words(header))
    if found & _IDS:
        return 0 if found <= _IDS | _THINGS else 2
    return 1 if found & _THINGS or found & {"name", "label"} else 3


def is_name_header(header: str) -> bool:
    """Whether this heads a column of node names, as in a file that lists the ring."""
    found = {word.removesuffix("s") for word in words(header)}
    return bool(found & _NAMES) and found <= _NAMES | _LABELS | _set("order clockwise in of the on")


def is_unit_header(header: str) -> bool:
    """Whether this heads the units of the amounts in another column."""
    return bool(set(words(header)) & _set("unit units uom einheit"))


def is_quantity_header(header: str) -> bool:
    """Whether this heads how many circuits a row stands for, as "Qty" does and "Lightpaths" does not."""
    found = set(words(header))
    if found & (_AMOUNTS - _QUANTITIES) or found & _IDS or any(map(_UNITS.fullmatch, found)):
        return False
    return bool(found & _QUANTITIES) or found == {"number"} or ("of" in found and len(found & _COUNTING) > 1)


def hints_at_traffic(header: str) -> bool:
    """Whether a header with words of two roles, such as "Line rate", would do for the amounts."""
    found = set(words(header))
    return bool(found & _RATES) and not is_never_traffic(header)


def is_never_traffic(header: str) -> bool:
    return bool(set(words(header)) & (_NEVER_TRAFFIC | _LENGTHS))


def counts_wavelengths(header: str) -> bool:
    return bool(set(words(header)) & _set("lightpaths wavelengths waves lambdas"))


def is_slots_header(header: str) -> bool:
    return bool({"size", "slots"} & set(words(header)))


def is_service_header(header: str) -> bool:
    found = set(words(header))
    return bool(found & _SERVICES) and found <= _SERVICES | {"type", "kind", "class"}


def is_id_header(header: str) -> bool:
    """Whether this heads ids whatever they look like, so that "E3" is no service."""
    return bool(set(words(header)) & _IDS)


def is_protection_header(header: str) -> bool:
    found = words(header)
    rest = set(found) - _set("type scheme mode kind level class required")
    return len(rest) == 1 and bool(_PROTECTION.fullmatch(rest.pop()))


def is_period_header(header: str) -> bool:
    return bool(set(words(header)) & _PERIODS)


def tells_of_length(text: str) -> bool:
    found = set(words(text))
    return bool(found & _LENGTHS) and not found & (_AMOUNTS - {"value"})


def tells_of_fibre(text: str) -> bool:
    found = set(words(text))
    return bool(found & _FIBRE) and not found & {"traffic", "demand", "demands"}


def is_total(label: str) -> bool:
    return len(label) < 200 and bool(_TOTAL.fullmatch(" ".join(label.casefold().strip(" :*.").split())))
