"""The headers and the values of columns that decide which rows count."""

import re
from collections.abc import Collection
from typing import Literal

from .vocabulary import LABELS, MONEY, PLACES, REMARKS, SOURCES, TARGETS, names_unit, says, vocabulary, words

Picker = Literal["ended", "live", "choice"]

_STATES = vocabulary(
    "status state stat lifecycle disposition zustand statut état etat estado situação situación stato stan "
    "stav durum статус состояние 状态 状態"
)
_CHOICES = vocabulary(
    "year yr fy quarter qtr month period scenario case phase stage version snapshot variant option horizon "
    "alternative action ring subnetwork jahr szenario année annee scénario anneau año ano escenario cenário "
    "anillo anel anno anello rok jaar år год сценарий кольцо"
)
# Beside one of these, a year or a case is only a fact about the row, as in "Order year" and "Use case".
_ASIDE = REMARKS | vocabulary(
    "per term contract order built billing payment invoice support use business software firmware ip"
)
_DATES = vocabulary("date dates dated datum fecha data day time since дата")
_VALIDITY = vocabulary("valid effective active gültig contract service")
_LAST_DAY = vocabulary("end off termination term to until till thru stop close closed disc bis fin")
_DURATION = vocabulary("months years length customer user")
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
    found = [word for word in words(header) if word not in LABELS]
    if not found or says(header, MONEY) or names_unit(header):
        return None
    phrase, dated = " ".join(found), says(header, _DATES)
    last_day = (dated or says(header, _VALIDITY)) and says(header, _LAST_DAY) and found[-1] != "term"
    if ENDED.search(phrase) or (last_day and not says(header, _DURATION | {"a", "b", "z", "point"})):
        return "ended"
    if dated or (says(header, SOURCES | TARGETS | PLACES | {"a", "z"}) and found[-1] != "status"):
        return None  # the day of a change of status, or the state that a site is in
    if found[-1] in _STATES or (found[0] in _STATES and not says(header, REMARKS | {"province"})):
        return "choice"
    if _LIVE.fullmatch(re.sub(r"^(is|still) | (flag|y n|yes|in plan)$", "", phrase)):
        return "live"
    ticket = found == ["case"] and len(words(header)) > 1
    head = found[0] if found[1:2] == ["of"] else found[-1]
    chooses = phrase == "network" or (head in _CHOICES and not (says(header, _ASIDE) or ticket))
    return "choice" if chooses else None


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
