"""Instance JSON: {"nodes": 6 or ["A", ...], "arcs": [[0, 2], ...]}, with optional keys for the rest."""

from difflib import get_close_matches
from typing import Any, BinaryIO

from ringfast._version import __version__
from ringfast.errors import InputError
from ringfast.formats.cells.json_text import member, write_json
from ringfast.model.instance import Assumptions, InstanceData, Routing
from ringfast.model.limits import NO_LIMITS
from ringfast.model.sites import Site

FORMAT_VERSION = 3  # the one that is written. The earlier ones only lack keys, so one reader serves all.
_ARGUMENTS = ("capacity", "sizes", "protection", "line", "services", "km", "time_slots", "blocks", *NO_LIMITS)
_OPTIONAL = ("routing", "ids", "sites", *_ARGUMENTS)


def write_instance(instance: InstanceData, stream: BinaryIO) -> None:
    write_json({"format_version": FORMAT_VERSION} | instance_document(instance), stream)


def instance_document(instance: InstanceData) -> dict[str, Any]:
    ids = {} if instance.ids is None else {"ids": instance.ids}
    ring = {"nodes": instance.names or instance.nodes, "routing": instance.routing, "arcs": instance.arcs}
    return ring | ids | _optional_keys(instance)


def _optional_keys(instance: InstanceData) -> dict[str, Any]:
    stated: dict[str, Any] = {name: getattr(instance, name) for name in ("services", "km")}
    stated["line"] = instance.lines or instance.line
    if instance.groomed:
        sizes = tuple(instance.sizes.tolist())
        stated |= {"capacity": instance.capacity, "sizes": sizes, "protection": instance.protection}
    if instance.sites:
        stated["sites"] = tuple({"node": node, **vars(site)} for node, site in instance.sites.items())
    return {name: value for name, value in stated.items() if value is not None} | instance.later_arguments()


def check_version(version: int, what: str) -> None:
    if version > FORMAT_VERSION:
        raise InputError(
            f"the {what} has format_version {version}, and ringfast {__version__} reads only up to "
            f"{FORMAT_VERSION}; upgrade ringfast"
        )
    if version < 1:
        raise InputError(f"there is no format_version {version}")


def instance_from(
    document: dict[str, Any],
    *,
    routing: Routing | None = None,
    assumptions: Assumptions | None = None,
    by_hand: bool = False,
) -> InstanceData:
    """The instance in a parsed document. ``routing`` overrides the document's own.

    ringfast saves the capacity and sizes of all circuits, so a saved instance without them has lightpaths,
    whatever its line. One written ``by_hand`` takes them from its line and services, as ``Instance`` does.
    """
    check_version(member(document, "format_version", int, 1), "instance")
    if document.get("nodes") is None or isinstance(document["nodes"], dict):
        raise InputError('expected "nodes": their number, or a list of their names in clockwise order')
    given = {key: document[key] for key in _ARGUMENTS if document.get(key) is not None}
    if not by_hand:
        given = {"capacity": 1, "sizes": 1 if "capacity" in given else None} | given
    return InstanceData(
        document["nodes"],
        member(document, "arcs", list),
        routing=routing or member(document, "routing", str, "clockwise"),
        ids=member(document, "ids", list, None),
        assumptions=assumptions,
        sites=_sites(member(document, "sites", list, ())),
        **given,
    )


def _sites(listed: Any) -> dict[int | str, Site]:
    sites: dict[int | str, Site] = {}
    for stated in listed:
        well_formed = isinstance(stated, dict) and stated.keys() <= {"node", "max_adms", "hand_over"}
        if not (well_formed and isinstance(node := stated.get("node"), int | str)) or node in sites:
            raise InputError(
                f'each of "sites" needs its own "node", with any "max_adms" and "hand_over": {stated!r:.60}'
            )
        sites[node] = Site(stated.get("max_adms"), stated.get("hand_over", True))
    return sites


def misspelt_keys(document: dict[str, Any]) -> list[str]:
    """A message for each optional key that is absent while an unknown key much like it is there."""
    written = {key[:20].casefold(): key for key in document if key not in (*_OPTIONAL, "nodes", "arcs")}
    return [
        f'the key {written[near]!r:.60} is ignored; did you mean "{wanted}"?'
        for wanted in _OPTIONAL
        if wanted not in document
        for near in get_close_matches(wanted, written, n=1, cutoff=0.75)
    ]
