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
    "stav durum статус состояние 状态 状態 sts condition progress approval decision situation "
    "situazione toestand tilstand tila állapot стан ステータス 상태"
)
_COMPOUND_STATE = re.compile(
    r"\w+(status|zustand|ungsstand)|status\w+|(ckt|circuit|admin|oper|order)stat(e?)"
)
_CHOICES = vocabulary(
    "year yr fy quarter qtr month period case phase stage version snapshot variant option horizon "
    "alternative action subnetwork jahr année annee año ano anno rok jaar år год timeframe fase variante"
)
_ALWAYS = vocabulary(
    "ring rings scenario scenarios scen sensitivity szenario scénario escenario cenário сценарий anneau "
    "anillo anel anello кольцо pierścień ringname ringnummer ringid"
)
_FILLERS = LABELS | vocabulary("description desc a b")  # as in "Ring no" and "Ring A/B"
# Beside one of these, a year or a case is only a fact about the row, as in "Order year" and "Use case".
_ASIDE = (REMARKS - {"rfs", "install"}) | vocabulary(
    "per term contract order built billing payment invoice support use software firmware ip notice next"
)
_OUTLOOKS = vocabulary(
    "year yr end scenario case base current used live ordered installed unnamed total site"
)
_DATES = vocabulary("date dates dated datum fecha data day time since дата")
_VALIDITY = vocabulary("valid effective active gültig contract service life")
_LAST_DAY = vocabulary(
    "end off termination term to until till thru stop close closed disc bis fin ends finish down shutdown "
    "teardown churn exit sunset release out migrated"
)
_DURATION = vocabulary("months years length user updated modified change changed")
_LIVE = re.compile(
    r"active|live|enabled?|included?|valid|approved|confirmed|current|keep|used?|in (service|use|scope)"
    r"|to be built|aktiv|actif|activo|ativo|attivo"
)
_AROUND_LIVE = (
    r"^(is|still|to(?= keep)|customer|site|port|traffic|circuit|service|link) | (flag|y n|yes|in plan)$"
)
ENDED = re.compile(
    r"\b(cancel\w*|cease\w*|cessation|decom\w*|disconnect\w*|disco|ended|inactive|disabled|deactivat\w+|remov\w+"
    r"|deleted?|retired?|retirement date|obsolete|rejected|terminated|withdrawn|expir\w+|excluded?|void"
    r"|archived|superseded|out of service|no longer \w+|dead|stopped|eol|oos"
    r"|storn\w+|(ge)?kündig\w+|annul\w+|résili\w+|anul\w+|de baja)\b",
    re.IGNORECASE,
)
IN_USE = re.compile(
    r"(?i)a[ck]t[ií](e?f|v[aeo]?)|aktywn\w|attiv[oa]|актив\w+|live|in[ -](service|use|betrieb)"
    r"|en servi[cç]\w+|up|existing|firm|committed|(closed )?won"
)
NOT_YET = re.compile(r"(?i)planned|proposed|pending|on hold|suspended|future|tentative")
NEVER = re.compile(r"(?i)|.*\b(9999|2999)\b.*|nat")  # as a last day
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
    if head in _ALWAYS and not {"per", "on"} & set(found):
        return "choice"
    if names_money(header) or says(header, "notice quote warranty payment"):
        return None
    if _marks_the_end(header, " ".join(found)):
        return "ended"
    if says(header, _DATES) and "as of" not in " ".join(found):  # such as the day of a change of status
        return None
    if _LIVE.fullmatch(re.sub(_AROUND_LIVE, "", " ".join(found))):
        return "live"
    ticket = found == ["case"] and len(words(header)) > 1
    chooses = found == ["network"] or (head in _CHOICES and not (says(header, _ASIDE) or ticket))
    return "choice" if chooses or _heads_status(header, found) else None


def _marks_the_end(header: str, phrase: str) -> bool:
    if ENDED.search(header) or ENDED.search(phrase) or phrase in ("until", "ends on", "last day"):
        return True
    last_day = says(header, _DATES | _VALIDITY) and says(header, _LAST_DAY) and not phrase.endswith("term")
    return (
        last_day and not says(header, _DURATION | {"a", "b", "z", "point"}) and "end customer" not in phrase
    )


def _heads_status(header: str, found: list[str]) -> bool:
    """Not the state that a site is in, nor a note on a status."""
    if says(header, SOURCES | TARGETS | PLACES | {"a", "b", "z", "province"}):
        return found[-1] == "status"
    leads = found[0] in _STATES and ("/" in header or len(found) > 2 or not says(header, REMARKS))
    return leads or found[-1] in _STATES or bool(_COMPOUND_STATE.fullmatch(found[-1])) or "life" in found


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
    return named or dated or are_statuses(values)


def are_statuses(values: Collection[str]) -> bool:
    return any(IN_USE.fullmatch(text) or NOT_YET.fullmatch(text) for text in values)


def heads_choice(title: str) -> bool:
    """Whether a heading among the rows may decide whether those below it count."""
    title = title.strip("#-=*: ")
    named = any(picker(word) for word in words(title) if word != "network")
    return named or are_statuses([title]) or bool(PERIOD.search(title) or ENDED.search(title))


def heads_figures(header: str) -> bool:
    """Whether numbers under it may be amounts, whatever words would be: "Year 2", "Current", "Ordered"."""
    found = words(header)
    vague = all(word in _OUTLOOKS or word.isdigit() or len(word) == 1 for word in found)
    return vague and bool(_OUTLOOKS.intersection(found)) and not _CHOICES.union(_ALWAYS).issuperset(found)
