"""The words that people put above the columns of a table, and how a header falls into words."""

import re
import unicodedata
from functools import lru_cache


def vocabulary(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


SOURCES = vocabulary(
    "source src from origin orig originating originator ingress sender aend von quelle origen origine origem "
    "desde van från skąd źródło zdroj odkud откуда источник"
)
TARGETS = vocabulary(
    "target tgt destination dest dst to termination terminating term egress sink receiver zend bend nach "
    "ziel destino destinazione hasta vers naar till dokąd cel cíl kam куда назначение"
)
# These could as well be the names of nodes, as in "Site A" or "Node 1".
WEAK_SOURCES = vocabulary("a 1 s u i o start near head tx local")
WEAK_TARGETS = vocabulary("z b 2 t d v j end far tail rx remote")
PLACES = vocabulary(
    "node site station city location loc pop office clli point endpoint endpoints end ends side "
    "hub router roadm"
)
LABELS = vocabulary("id name no nr num number code index idx label")
NAMES = vocabulary(
    "node site name station city location ring substation exchange building facility pop clli hostname "
    "standort knoten nodo nom nombre nome nazwa węzeł узел"
)
_UNITS = re.compile(r"[kmgt]?(bps|bits?)|[kmgt]b|gig|[кмгт]бит")
QUANTITIES = vocabulary("qty quantity quantities count circuits connections requests units anzahl")
WAVELENGTHS = vocabulary("lightpaths wavelengths waves lambdas")
RATES = vocabulary("rate speed bandwidth bw capacity traffic demand")
AMOUNTS = QUANTITIES | WAVELENGTHS | RATES
AMOUNTS |= vocabulary(
    "demands amount width volume value bitrate datarate throughput load size weight flow channels slots "
    "bedarf verkehr bandbreite trafic débit demande demanda tráfico tráfego traffico ruch трафик"
)
IDS = vocabulary("id ref reference identifier uid cid")
THINGS = vocabulary("circuit demand lightpath path service request connection flow order ckt")
LENGTHS = vocabulary(
    "km kms kilometres kilometers mi miles distance distances dist length lengths entfernung"
)
MONEY = vocabulary(
    "cost costs price prices fee charge charges mrc nrc capex opex revenue usd eur gbp kosten preis coût "
    "prix coste costo precio spend"
)
NEVER_TRAFFIC = (
    LENGTHS
    | MONEY
    | vocabulary(
        "growth percent latency delay priority prio priorität priorité prioridad vlan hops availability loss "
        "attenuation db"
    )
)
# Columns that tell about a row, and never decide whether it counts.
REMARKS = vocabulary(
    "note notes comment comments remark remarks description customer client account owner contact ordered "
    "created entered updated modified installed install rfs bemerkung bemerkungen kommentar kunde cliente "
    "notas commentaire remarque uwagi bestelldatum anmerkung memo details reason justification obs company "
    "tenant placed received signed raised pedido commande auftragsdatum delivered requested due audit "
    "bestellt zamówienia info hinweis carrier engineer application"
)
OTHERS = NEVER_TRAFFIC | REMARKS
OTHERS |= vocabulary(
    "year date time duration ms lat lon latitude longitude port class type status unnamed index row line "
    "shelf card rack months ticket po sla billable billed invoiced managed monitored diverse diversity "
    "urgent critical encrypted tested floor room zip postcode postal phone tel tier cos qos mtu paid "
    "invoice premium vip rank importance severity power kg age notice margin discount rent rental "
    "utilisation utilization osnr rtt jitter zone category encryption fec jumbo checked surveyed wholesale"
)
FIBRE = vocabulary(
    "span spans link links fibre fibres fiber fibers cable cables trunk trunks topology strecke tronçon "
    "attenuation loss"
)
SERVICES = vocabulary("service services signal client interface dienst")
_RUN_TOGETHER = re.compile(
    r"^(source|src|from|target|dest|destination|dst|to|path|circuit|demand|end)(id|node|site|date|datum)$"
)


@lru_cache(4096)
def words(header: str) -> tuple[str, ...]:
    """The lower-case words of "A-end", "source_id", "srcNode" or "Demand (Gb/s)"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", header[:200]))
    return tuple(re.findall(r"[^\W\d_]+|\d+", _RUN_TOGETHER.sub(r"\1 \2", spaced.casefold())))


def says(header: str, wanted: frozenset[str] | str) -> bool:
    """Whether the header has any of these words."""
    return any(word in (wanted.split() if isinstance(wanted, str) else wanted) for word in words(header))


def names_money(header: str) -> bool:
    owed = says(header, "value amount") and says(header, "contract order invoice due")
    return owed or says(header, MONEY) or any(sign in header for sign in "$€£¥")


def names_unit(header: str) -> bool:
    return any(map(_UNITS.fullmatch, words(header)))
