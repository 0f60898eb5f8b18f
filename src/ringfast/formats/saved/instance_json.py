"""Instance JSON: {"nodes": 6 or ["A", ...], "arcs": [[0, 2], ...]}, with optional routing and ids."""

from difflib import get_close_matches
from typing import Any, BinaryIO

from ringfast.errors import InputError
from ringfast.formats.cells.json_text import member, write_json
from ringfast.instance import Assumptions, Instance


def write_instance(instance: Instance, stream: BinaryIO) -> None:
    write_json(instance_document(instance), stream)


def instance_document(instance: Instance) -> dict[str, Any]:
    ids = {} if instance.ids is None else {"ids": instance.ids}
    return {
        "nodes": instance.names or instance.nodes,
        "routing": instance.routing,
        "arcs": instance.arcs,
        **ids,
    }


def instance_from(
    document: dict[str, Any], *, routing: str | None = None, assumptions: Assumptions | None = None
) -> Instance:
    """The instance in a parsed document. ``routing`` overrides the document's own."""
    if document.get("nodes") is None or isinstance(document["nodes"], dict):
        raise InputError('expected "nodes": their number, or a list of their names in clockwise order')
    return Instance(
        document["nodes"],
        member(document, "arcs", list),
        routing=routing or member(document, "routing", str, "clockwise"),
        ids=member(document, "ids", list, None),
        assumptions=assumptions,
    )


def misspelt_keys(document: dict[str, Any]) -> list[str]:
    """A warning for each optional key that is absent while a key much like it is there."""
    written = {key[:20].casefold(): key for key in document}
    return [
        f'the key {written[near]!r:.60} is ignored; did you mean "{wanted}"?'
        for wanted in ("routing", "ids")
        if wanted not in document
        for near in get_close_matches(wanted, written, n=1, cutoff=0.75)
    ]
