"""What a header says that its column holds, and which labels mark totals."""

import re
from typing import Literal

from .pickers import picker
from .vocabulary import (
    AMOUNTS,
    FIBRE,
    IDS,
    LABELS,
    LENGTHS,
    NAMES,
    OTHERS,
    PLACES,
    QUANTITIES,
    SERVICES,
    SOURCES,
    TARGETS,
    THINGS,
    WEAK_SOURCES,
    WEAK_TARGETS,
    names_money,
    names_unit,
    says,
    vocabulary,
    words,
)

Role = Literal["source", "target", "amount", "id", "other"]

_PROTECTION = re.compile(r"prot(ect\w*|n)?|resilien\w+|redundan\w+|survivab\w+|schutz")
_AROUND_PROTECTION = vocabulary("type scheme mode kind level class required is circuit path service ring")
_TOTAL = re.compile(
    r"((grand|sub|row|column|col)[ -]?)?(totals?|sums?|summe|gesamt(summe|ergebnis)?|totale|totaal|suma|razem"
    r"|celkem|итого|всего|合计|合計|[\u03c3\u2211])( \(?[\w/]+\)?){0,3}|.* (sub)?total"
)


def end_role(header: str) -> tuple[Role, bool] | None:
    """Whether this heads the sources or the targets, and whether it could not be a node's name."""
    rest = [word for word in words(header) if word not in PLACES and word not in LABELS]
    ended = "end" in words(header)
    if (set(rest) & SOURCES and set(rest) <= SOURCES | {"a"}) or set(rest) == {"termination", "a"}:
        return "source", True
    if set(rest) & TARGETS and set(rest) <= TARGETS | {"z", "b"}:
        return "target", True
    if len(rest) == 1 and rest[0] in WEAK_SOURCES | WEAK_TARGETS and not header.isdigit():
        return "source" if rest[0] in WEAK_SOURCES else "target", ended
    return ("target", False) if ended and not rest else None


def heads_both_ends(cells: list[str]) -> bool:
    """Whether these cells are beyond doubt the header of a demand list."""
    return {("source", True), ("target", True)} <= set(map(end_role, cells[:100]))


def role(header: str) -> Role | None:
    """What a column holds, or None if its header does not say."""
    if end := end_role(header):
        return end[0]
    found = set(words(header))
    if picker(header) or (found & (SOURCES | TARGETS | PLACES) and not found & AMOUNTS):
        return "other"
    if found & IDS or (found <= LABELS | THINGS and (header.endswith("#") or found & LABELS)):
        return None if found and found <= {"num", "number"} else "id"
    if names_unit(header):  # but not "Price per Mbps"
        return "other" if names_money(header) and re.search(r"(?i)\bper\b|/ ?[kmgt]b", header) else "amount"
    if found & AMOUNTS:
        return None if found & (OTHERS - {"client"}) else "amount"
    if found & OTHERS or names_money(header):
        return "other"
    return "id" if found and found <= THINGS else None


def id_rank(header: str) -> int:
    """Among several id columns, the one of least rank labels the demands themselves."""
    if says(header, IDS):
        return 0 if set(words(header)) <= IDS | THINGS else 2
    return 1 if says(header, THINGS | {"name", "label"}) else 3


def is_name_header(header: str) -> bool:
    """Whether this heads a column of node names, as in a file that lists the ring."""
    found = {word.removesuffix("s") for word in words(header)}
    return bool(found & NAMES) and found <= NAMES | LABELS | vocabulary("order clockwise in of the on")


def is_quantity_header(header: str) -> bool:
    """Whether this heads how many circuits a row stands for, as "Qty" does and "Lightpaths" does not."""
    if says(header, (AMOUNTS - QUANTITIES) | IDS) or names_unit(header):
        return False
    counting = says(header, "of") and says(header, "no nr num number")
    return says(header, QUANTITIES) or words(header) == ("number",) or counting


def is_service_header(header: str) -> bool:
    return says(header, SERVICES) and set(words(header)) <= SERVICES | {"type", "kind", "class"}


def is_protection_header(header: str) -> bool:
    rest = set(words(header)) - _AROUND_PROTECTION
    return len(rest) == 1 and bool(_PROTECTION.fullmatch(rest.pop()))


def tells_of_length(text: str) -> bool:
    return says(text, LENGTHS) and not says(text, AMOUNTS - {"value"} | {"max", "maximum", "limit"})


def tells_of_fibre(text: str) -> bool:
    return says(text, FIBRE) and not says(text, "traffic demand demands")


def is_total(label: str) -> bool:
    return len(label) < 200 and bool(_TOTAL.fullmatch(" ".join(label.casefold().strip(" :*.").split())))
