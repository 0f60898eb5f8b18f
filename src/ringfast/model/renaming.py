"""Carrying an instance's arcs, site rules and km over to a new list of its nodes' names."""

from collections.abc import Collection, Sequence
from typing import Any, Protocol

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.errors import InputError

from .sites import Site


class NamedRing(Protocol):
    @property
    def names(self) -> Sequence[str] | None: ...
    @property
    def arcs(self) -> Int32s: ...
    @property
    def sites(self) -> dict[int, Site]: ...
    @property
    def km(self) -> Sequence[float] | None: ...


def moved_by_name(ring: NamedRing, names: Sequence[str], given: Collection[str]) -> dict[str, Any]:
    """The ring's arcs, sites and km for these names, except those that are ``given`` anew.

    A list of the same length, in which no old name has moved, only renames nodes, so nothing moves.
    """
    old, index = ring.names or (), {name: node for node, name in enumerate(names)}
    if len(old) == len(names) and all(index.get(name, node) == node for node, name in enumerate(old)):
        return {}
    place = np.array([index.get(name, -1) for name in old], np.int32)  # -1 for a node that is gone
    moved: dict[str, Any] = {}
    if "arcs" not in given:
        moved["arcs"] = place[ring.arcs]
        if len(gone := ring.arcs[moved["arcs"] < 0]):
            raise _lost(old[gone[0]], "traffic", "arcs")
    if "sites" not in given:
        moved["sites"] = {int(place[node]): site for node, site in ring.sites.items()}
        if -1 in moved["sites"]:
            raise _lost(next(old[node] for node in ring.sites if place[node] < 0), "a site rule", "sites")
    if "km" not in given and ring.km:
        moved["km"] = _link_lengths(old, ring.km, names)
    return moved


def _lost(name: str, what: str, argument: str) -> InputError:
    return InputError(
        f"node {name!r:.60} has {what}, but is not among the new nodes; pass {argument} too, "
        "or rename nodes in one call and move them in another"
    )


def _link_lengths(old: Sequence[str], km: Sequence[float], names: Sequence[str]) -> list[float]:
    """A link keeps its length if its ends are still neighbours, in either order."""
    clockwise = dict(zip(_links(old), km, strict=True))
    lengths = {(last, first): length for (first, last), length in clockwise.items()} | clockwise
    for first, last in _links(names):
        if (first, last) not in lengths:
            raise InputError(
                f"the km from {first!r:.60} to {last!r:.60} are not known, as they were not neighbours; "
                "pass km too, or km=None"
            )
    return [lengths[link] for link in _links(names)]


def _links(names: Sequence[str]) -> list[tuple[str, str]]:
    return list(zip(names, [*names[1:], names[0]], strict=True))
