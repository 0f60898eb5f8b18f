"""The headers and the values of columns that decide which rows count."""

import re
from collections.abc import Collection
from typing import Literal

from .vocabulary import (
    LABELS,
    PLACES,
    REMARKS,
    SOURCES,
    TARGETS,
    names_money,
    names_unit,
    says,
    vocabulary,
    words,
)

Picker = Literal["ended", "live", "choice"]

_STATES = vocabulary(
    "status state stat lifecycle disposition zustand statut état etat estado situação situación stato stan "
    "stav durum статус состояние 状态 状態 sts cycle condition progress approval decision"
)
_CHOICES = vocabulary(
    "year yr fy quarter qtr month period case phase stage version snapshot variant option horizon "
    "alternative action subnetwork jahr année annee año ano anno rok jaar år год"
)
_ALWAYS = vocabulary(
    "ring rings scenario scenarios scen sensitivity szenario scénario escenario cenário сценарий anneau "
    "anillo anel anello кольцо"
)
_FILLERS = LABELS | vocabulary("description desc a b")  # as in "Ring no" and "Ring A/B"
# Beside one of these, a year or a case is only a fact about the row, as in "Order year" and "Use case".
_ASIDE = REMARKS | vocabulary(
    "per term contract order built billing payment invoice support use business software firmware ip notice"
)
_DATES = vocabulary("date dates dated datum fecha data day time since дата")
_VALIDITY = vocabulary("valid effective active gültig contract service life")
_LAST_DAY = vocabulary(
    "end off termination term to until till thru stop close closed disc bis fin ends finish down shutdown "
    "teardown churn"
)
_DURATION = vocabulary("months years length customer user updated modified change changed")
_LIVE = re.compile(
    r"active|live|enabled?|included?|valid|approved|confirmed|current|keep|used?|in (service|use|scope)"
    r"|aktiv|actif|activo|ativo|attivo"
)
ENDED = re.compile(
    r"\b(cancel\w*|cease\w*|cessation|decom\w*|disconnect\w*|disco|ended|inactive|disabled|deactivat\w+|remov\w+"
    r"|deleted?|retired?|retirement date|obsolete|rejected|terminated|withdrawn|expir\w+|excluded?|void"
    r"|archived|superseded|out of service|oos|storn\w+|(ge)?kündig\w+|annul\w+|résili\w+|anul\w+|de baja)\b",
    re.IGNORECASE,
)
_STATUS = re.compile(r"active|live|in[ -]service|planned|proposed|pending|on hold|suspended", re.IGNORECASE)
PERIOD = re.compile(r"(FY ?)?(19|20)\d\d( ?[QH]\d)?|FY ?\d\d|[QH]\d[ -]?(19|20)?\d\d", re.IGNORECASE)
DATE = re.compile(r"\d{1,4}[-./ ](\d\d?|[A-Za-z]{3,9})[-./ ]\d\d")
# Those of the United States, Canada and Australia, where a column "State" is part of an address.
_REGIONS = vocabulary(
    "al ak az ar ca co ct de dc fl ga hi id il in ia ks ky la me md ma mi mn ms mo mt ne nv nh nj nm ny nc "
    "nd oh ok or pa pr ri sc sd tn tx ut vt va wa wv wi wy ab bc mb nb nl ns on pe qc sk act nsw nt qld sa "
    "tas vic alabama alaska arizona arkansas california colorado connecticut delaware florida georgia hawaii "
    "idaho illinois indiana iowa kansas kentucky louisiana maine maryland massachusetts michigan minnesota "
    "mississippi missouri montana nebraska nevada hampshire jersey mexico york carolina dakota ohio oklahoma "
    "oregon pennsylvania island tennessee texas utah vermont virginia washington wisconsin wyoming columbia "
    "alberta ontario quebec wales queensland victoria australia tasmania"
)


def picker(header: str) -> Picker | None:
    """Whether this heads a column that picks rows: by marking the ended or the live ones, or otherwise."""
    found = [word for word in words(re.sub(r"(?<=.)[(\[].*", "", header)) if word not in _FILLERS]
    if not found or names_unit(header):
        return None
    head = found[0] if found[1:2] == ["of"] else found[-1]
    if head in _ALWAYS and "per" not in found:
        return "choice"
    if names_money(header) or "notice" in found:
        return None
    if _marks_the_end(header, " ".join(found)):
        return "ended"
    if says(header, _DATES):  # such as the day of a change of status
        return None
    if _LIVE.fullmatch(re.sub(r"^(is|still) | (flag|y n|yes|in plan)$", "", " ".join(found))):
        return "live"
    ticket = found == ["case"] and len(words(header)) > 1
    chooses = found == ["network"] or (head in _CHOICES and not (says(header, _ASIDE) or ticket))
    return "choice" if chooses or _heads_status(header, found) else None


def _marks_the_end(header: str, phrase: str) -> bool:
    if ENDED.search(header) or ENDED.search(phrase) or phrase in ("until", "ends on", "last day"):
        return True
    last_day = says(header, _DATES | _VALIDITY) and says(header, _LAST_DAY) and not phrase.endswith("term")
    return last_day and not says(header, _DURATION | {"a", "b", "z", "point"})


def _heads_status(header: str, found: list[str]) -> bool:
    """Not the state that a site is in, nor a note on a status."""
    if says(header, SOURCES | TARGETS | PLACES | {"a", "b", "z", "province"}):
        return found[-1] == "status"
    return found[-1] in _STATES or (found[0] in _STATES and ("/" in header or not says(header, REMARKS)))


def are_regions(header: str, values: Collection[str]) -> bool:
    """Whether a column "State" holds such as TX and New York. "OK" beside empty cells is a status."""
    last_words = {value.casefold().rpartition(" ")[2] for value in values} - {""}
    return says(header, "state") and last_words <= _REGIONS and not last_words <= {"ok", "on", "in", "act"}


def are_choices(values: Collection[str]) -> bool:
    """Whether the values are statuses, years, such as "Ring 2", or dates that only some rows have."""
    named = all(
        PERIOD.fullmatch(text) or (len(words(text)) == 2 and says(text, "ring scenario phase option year"))
        for text in values
    )
    dated = "" in values and all(DATE.match(text) for text in values if text)
    return named or dated or any(map(_STATUS.fullmatch, values))
