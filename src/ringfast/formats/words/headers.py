"""The words that people put above the columns of a table, and beside its totals."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

Role = Literal["source", "target", "amount", "id", "other"]
Picker = Literal["ended", "live", "choice"]


def vocabulary(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


_SOURCES = vocabulary(
    "source src from origin orig originating originator ingress sender aend von quelle origen origine origem "
    "desde van från skąd źródło zdroj odkud откуда источник"
)
_TARGETS = vocabulary(
    "target tgt destination dest dst to termination terminating term egress sink receiver zend bend nach "
    "ziel destino destinazione hasta vers naar till dokąd cel cíl kam куда назначение"
)
# These could as well be the names of nodes, as in "Site A" or "Node 1".
_WEAK_SOURCES = vocabulary("a 1 s u i o start near head tx local")
_WEAK_TARGETS = vocabulary("z b 2 t d v j end far tail rx remote")
_PLACES = vocabulary(
    "node site station city location loc pop office clli point endpoint endpoints end ends side "
    "hub router roadm"
)
_LABELS = vocabulary("id name no nr num number code index idx label")
_NAMES = vocabulary(
    "node site name station city location ring substation exchange building facility pop clli hostname "
    "standort knoten nodo nom nombre nome nazwa węzeł узел"
)
_UNITS = re.compile(r"[kmgt]?(bps|bits?)|[kmgt]b|gig|[кмгт]бит")
QUANTITIES = vocabulary("qty quantity quantities count circuits connections requests units anzahl")
WAVELENGTHS = vocabulary("lightpaths wavelengths waves lambdas")
RATES = vocabulary("rate speed bandwidth bw capacity traffic demand")
_AMOUNTS = QUANTITIES | WAVELENGTHS | RATES
_AMOUNTS |= vocabulary(
    "demands amount width volume value bitrate datarate throughput load size weight flow channels slots "
    "bedarf verkehr bandbreite trafic débit demande demanda tráfico tráfego traffico ruch трафик"
)
IDS = vocabulary("id ref reference identifier uid cid")
_THINGS = vocabulary("circuit demand lightpath path service request connection flow order ckt")
LENGTHS = vocabulary(
    "km kms kilometres kilometers mi miles distance distances dist length lengths entfernung"
)
_MONEY = vocabulary("cost price fee charge charges mrc nrc revenue usd eur gbp")
NEVER_TRAFFIC = LENGTHS | _MONEY | vocabulary("growth percent latency delay priority prio vlan hops")
# Columns that tell about a row, and never decide whether it counts.
REMARKS = vocabulary(
    "note notes comment comments remark remarks description customer client account owner contact ordered "
    "created entered updated modified installed install rfs bemerkung bemerkungen kommentar kunde cliente "
    "notas commentaire remarque uwagi bestelldatum"
)
_DATES = vocabulary("date dates dated datum fecha data day time since дата")
_OTHERS = NEVER_TRAFFIC | REMARKS
_OTHERS |= vocabulary(
    "year date time duration ms lat lon latitude longitude port class type status unnamed index row line "
    "shelf card rack months ticket po sla billable billed invoiced managed monitored diverse diversity "
    "urgent critical encrypted tested"
)
_FIBRE = vocabulary(
    "span spans link links fibre fibres fiber fibers cable cables trunk trunks topology strecke tronçon"
)
_SERVICES = vocabulary("service services signal client interface dienst")
_STATES = vocabulary(
    "status state stat lifecycle disposition zustand statut état etat estado stato stan статус"
)
_CHOICES = vocabulary(
    "year yr fy quarter qtr month period scenario case phase stage version snapshot variant option horizon "
    "alternative action ring subnetwork jahr szenario année annee scénario anneau año ano escenario cenário "
    "anillo anel anno anello rok jaar год сценарий кольцо"
)
_ASIDE = REMARKS | _MONEY | vocabulary("per term contract order built billing payment invoice support")
_LIVE = re.compile(
    r"active|live|enabled?|included?|valid|approved|confirmed|current|keep|used?|in (service|use|scope)"
    r"|aktiv|actif|activo|ativo|attivo"
)
ENDED = re.compile(
    r"\b(cancel\w*|cease\w*|cessation|decom\w*|disconnect\w*|disco|ended|inactive|disabled|deactivat\w+|remov\w+"
    r"|deleted?|retire\w*|obsolete|rejected|terminated|withdrawn|expir\w+|excluded?|void|archived|superseded"
    r"|out of service|oos|storn\w+|(ge)?kündig\w+|annul\w+|résili\w+|anul\w+|baja)\b",
    re.IGNORECASE,
)
_LAST_DAY = vocabulary("end off termination term to until till stop close closed disc bis fin")
_PROTECTION = re.compile(r"prot(ect\w*|n)?|resilien\w+|redundan\w+|survivab\w+|schutz")
_RUN_TOGETHER = re.compile(
    r"^(source|src|from|target|dest|destination|dst|to|path|circuit|demand|end)(id|node|site|date|datum)$"
)
_TOTAL = re.compile(
    r"((grand|sub|row|column|col)[ -]?)?(totals?|sums?|summe|gesamt(summe|ergebnis)?|totale|totaal|suma"
    r"|[\u03c3\u2211])( \(?[\w/]+\)?){0,3}|.* (sub)?total"
)


@lru_cache(4096)
def words(header: str) -> tuple[str, ...]:
    """The lower-case words of "A-end", "source_id", "srcNode" or "Demand (Gb/s)"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", header[:200]))
    return tuple(re.findall(r"[^\W\d_]+|\d+", _RUN_TOGETHER.sub(r"\1 \2", spaced.casefold())))


def says(header: str, wanted: frozenset[str] | str) -> bool:
    """Whether the header has any of these words."""
    return any(word in (wanted.split() if isinstance(wanted, str) else wanted) for word in words(header))


def end_role(header: str) -> tuple[Role, bool] | None:
    """Whether this heads the sources or the targets, and whether it could not be a node's name."""
    rest = [word for word in words(header) if word not in _PLACES and word not in _LABELS]
    ended = "end" in words(header)
    if (set(rest) & _SOURCES and set(rest) <= _SOURCES | {"a"}) or set(rest) == {"termination", "a"}:
        return "source", True
    if set(rest) & _TARGETS and set(rest) <= _TARGETS | {"z", "b"}:
        return "target", True
    if len(rest) == 1 and rest[0] in _WEAK_SOURCES | _WEAK_TARGETS and not header.isdigit():
        return "source" if rest[0] in _WEAK_SOURCES else "target", ended
    return ("target", False) if ended and not rest else None


def heads_both_ends(cells: list[str]) -> bool:
    """Whether these cells are beyond doubt the header of a demand list."""
    return {("source", True), ("target", True)} <= set(map(end_role, cells[:100]))


def role(header: str) -> Role | None:
    """What a column holds, or None if its header does not say."""
    if end := end_role(header):
        return end[0]
    found = set(words(header))
    if picker(header) or (found & (_SOURCES | _TARGETS | _PLACES) and not found & _AMOUNTS):
        return "other"
    if found & IDS or (found <= _LABELS | _THINGS and (header.endswith("#") or found & _LABELS)):
        return None if found and found <= {"num", "number"} else "id"
    if any(map(_UNITS.fullmatch, found)):
        return "amount"
    if found & _AMOUNTS:
        return None if found & (_OTHERS - {"client"}) else "amount"
    return "other" if found & _OTHERS else "id" if found and found <= _THINGS else None


def picker(header: str) -> Picker | None:
    """Whether this heads a column that picks rows: by marking the ended or the live ones, or otherwise."""
    found = [word for word in words(header) if word not in _LABELS]
    phrase, dated = " ".join(found), says(header, _DATES)
    if not found or says(header, _MONEY) or any(map(_UNITS.fullmatch, found)):
        return None
    if (
        ENDED.search(phrase)
        or phrase == "service end"
        or (
            (dated or says(header, "valid gültig contract"))
            and says(header, _LAST_DAY)
            and "term" not in found[-1:]
        )
    ):
        return "ended"
    if dated or (says(header, _SOURCES | _TARGETS | _PLACES | {"a", "z"}) and found[-1] != "status"):
        return None  # the day of a change of status, or the state that a site is in
    if found[-1] in _STATES or (found[0] in _STATES and not says(header, REMARKS)):
        return "choice"
    if _LIVE.fullmatch(re.sub(r"^(is|still) | (flag|y n|yes|in plan)$", "", phrase)):
        return "live"
    ticket = found == ["case"] and len(words(header)) > 1
    head = found[0] if found[1:2] == ["of"] else found[-1]
    return "choice" if head in _CHOICES and not (says(header, _ASIDE) or ticket) else None


def id_rank(header: str) -> int:
    """Among several id columns, the one of least rank labels the demands themselves."""
    if says(header, IDS):
        return 0 if set(words(header)) <= IDS | _THINGS else 2
    return 1 if says(header, _THINGS | {"name", "label"}) else 3


def is_name_header(header: str) -> bool:
    """Whether this heads a column of node names, as in a file that lists the ring."""
    found = {word.removesuffix("s") for word in words(header)}
    return bool(found & _NAMES) and found <= _NAMES | _LABELS | vocabulary("order clockwise in of the on")


def is_quantity_header(header: str) -> bool:
    """Whether this heads how many circuits a row stands for, as "Qty" does and "Lightpaths" does not."""
    if says(header, (_AMOUNTS - QUANTITIES) | IDS) or any(map(_UNITS.fullmatch, words(header))):
        return False
    counting = says(header, "of") and says(header, "no nr num number")
    return says(header, QUANTITIES) or words(header) == ("number",) or counting


def is_service_header(header: str) -> bool:
    return says(header, _SERVICES) and set(words(header)) <= _SERVICES | {"type", "kind", "class"}


def is_protection_header(header: str) -> bool:
    rest = set(words(header)) - vocabulary("type scheme mode kind level class required")
    return len(rest) == 1 and bool(_PROTECTION.fullmatch(rest.pop()))


def tells_of_length(text: str) -> bool:
    return says(text, LENGTHS) and not says(text, _AMOUNTS - {"value"} | {"max", "maximum", "limit"})


def tells_of_fibre(text: str) -> bool:
    return says(text, _FIBRE) and not says(text, "traffic demand demands")


def is_total(label: str) -> bool:
    return len(label) < 200 and bool(_TOTAL.fullmatch(" ".join(label.casefold().strip(" :*.").split())))
