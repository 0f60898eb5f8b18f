"""What sets a real site apart from a node: its room, its cross-connect, and its distance from the next."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from numbers import Real
from typing import Any

import numpy as np

from ringfast._support.arrays import Floats, Int64s, is_whole
from ringfast.errors import InputError

from .circuits import one_each

LONGEST_LINK_KM = 100_000


@dataclass(frozen=True)
class Site:
    """A site's rules: room for at most ``max_adms``, and whether a circuit may change wavelength there."""

    max_adms: int | None = None
    hand_over: bool = True

    def __post_init__(self) -> None:
        room: Any = self.max_adms
        if room is not None and not (is_whole(room) and room >= 0):
            raise InputError(f"max_adms must be None or a whole number of at least 0, not {room!r:.60}")
        if not isinstance(self.hand_over, bool | np.bool_):
            raise InputError(f"hand_over must be True or False, not {self.hand_over!r:.60}")
        vars(self).update(max_adms=None if room is None else int(room), hand_over=bool(self.hand_over))


def not_on_ring(name: str, names: Iterable[str]) -> InputError:
    """The error for an unknown node name, with the nearest known one."""
    known = {known.casefold(): known for known in names}
    nearest = get_close_matches(name.casefold()[:200], known, n=1, cutoff=0.4)
    hint = f"; did you mean {known[nearest[0]]!r}?" if nearest else ""
    return InputError(f"node {name!r:.200} is not on the ring{hint}")


def checked_sites(sites: Any, nodes: int, names: Sequence[str] | None) -> tuple[tuple[int, Site], ...]:
    """The nodes that have a rule, in order, with their sites."""
    if not isinstance(sites, Mapping):
        raise InputError(f"sites must map a node's name or index to a Site, not {sites!r:.60}")
    index = {name: node for node, name in enumerate(names or ())}
    found: dict[int, Site] = {}
    for key, site in sites.items():
        if isinstance(key, str) and key not in index:
            raise InputError(f"sites: {not_on_ring(key, index)}")
        node: Any = index.get(key, key)
        if not (is_whole(node) and 0 <= node < nodes):
            raise InputError(f"sites: node {key!r:.60} is not on the ring of 0 to {nodes - 1}")
        if not isinstance(site, Site):
            raise InputError(f"sites: node {key!r:.60} needs a ringfast.Site, not {site!r:.60}")
        if found.setdefault(int(node), site) != site:
            raise InputError(f"sites: node {key!r:.60} is given twice, by its name and by its index")
    return tuple((node, found[node]) for node in sorted(found) if found[node] != Site())


def checked_km(km: Any, nodes: int) -> tuple[float, ...]:
    lengths = one_each("km", km, nodes, of="link")
    for link, length in enumerate(lengths):
        number = isinstance(length, Real | Decimal) and not isinstance(length, bool)
        if not (number and length == length and 0 <= length <= LONGEST_LINK_KM):
            raise InputError(f"km: link {link} must be 0 to {LONGEST_LINK_KM:,} km long, not {length!r:.60}")
    return tuple(map(float, lengths))


def milestones(km: Sequence[float]) -> Int64s:
    """Millimetres from node 0 clockwise to each node, and back to node 0. Whole numbers compare exactly."""
    return np.rint(np.multiply([0, *km], 1e6)).astype(np.int64).cumsum()


def km_between(km: Sequence[float], origin: Any, termination: Any) -> Floats:
    """The length of each clockwise route."""
    at = milestones(km)
    return np.asarray((at[termination] - at[origin] + at[-1] * (termination < origin)) / 1e6)
