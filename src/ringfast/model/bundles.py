"""DS1 and E1 circuits with the same ends, protection and limits share an STS-1, and are planned as one."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, TypeVar

import numpy as np

from .instance import InstanceData
from .labels import bundle_id, label_key, members_of
from .services import PER_STS1, counted_service

_Instance = TypeVar("_Instance", bound=InstanceData)


def bundled(instance: _Instance, live: InstanceData | None = None) -> _Instance:
    """The instance with its bundles, such as "1 x DS1", merged and filled.

    The circuits of a ``live`` bundle stay together, and new ones take its spare room first.
    """
    groups: dict[Any, tuple[int, list[str]]] = {}  # each one's first arc, and the ids of its circuits
    merged = set()
    for arc, kind, members in _bundles(instance, instance.routing != "clockwise"):
        merged.add(arc)
        way = instance.directions and instance.directions[arc]
        most = instance.max_km and instance.max_km[arc]
        limits = way and (way, instance.arcs[arc, 0]), most, instance.splittable[arc]
        groups.setdefault((kind, limits), (arc, []))[1].extend(members)
    if not groups or instance.services is None:
        return instance
    before = defaultdict(list)
    for _, kind, members in _bundles(live, instance.routing != "clockwise", lone=True) if live else ():
        before[kind].append(members if instance.ids else [""] * len(members))
    ids = instance.ids or [""] * len(instance.arcs)
    rows = [(arc, ids[arc], name) for arc, name in enumerate(instance.services) if arc not in merged]
    for (kind, _), (arc, members) in groups.items():
        named = bool(live and live.ids)
        for bundle in _filled(members, before[kind], PER_STS1[kind[0]], named):
            rows.append((arc, bundle_id(bundle), f"{len(bundle)} x {kind[0]}"))
    arcs, labels, services = zip(*sorted(rows, key=lambda row: row[0]), strict=True)
    return instance.replace(**_picked(instance, list(arcs)), ids=instance.ids and labels, services=services)


def is_bundle(service: str) -> bool:
    return " x " in service and counted_service(service)[0] != service


def _bundles(
    instance: InstanceData, duplex: bool, lone: bool = False
) -> Iterator[tuple[int, tuple[Any, ...], list[str]]]:
    """With ``lone``, a plain DS1 or E1 that has a slot to itself is a bundle of one."""
    for arc, name in enumerate(instance.services or ()):
        if (is_bundle(name) or (lone and name in PER_STS1)) and instance.sizes[arc] == 1:
            (service, count), ends = counted_service(name), instance.arcs[arc].tolist()
            kind = service, *(sorted(ends) if duplex else ends), instance.protection[arc]
            yield arc, kind, members_of(instance.ids[arc] if instance.ids else "", count)


def _filled(members: list[str], live: list[list[str]], room: int, named: bool) -> list[list[str]]:
    """The live bundles that go on are taken out of ``live``."""
    bundles = []
    for old in list(live):
        held, staying, others = Counter(map(label_key, old)), list[str](), list[str]()
        for member in members:
            held[key := label_key(member) * named] -= 1
            (staying if held[key] >= 0 else others).append(member)
        if staying:
            live.remove(old)
            bundles.append(staying)
            members = others
    for bundle in bundles:
        spare = max(room - len(bundle), 0)
        bundle += members[:spare]
        members = members[spare:]
    return bundles + [members[start : start + room] for start in range(0, len(members), room)]


def _picked(instance: InstanceData, arcs: list[int]) -> dict[str, Any]:
    """The arguments that were listed for each arc, for these arcs."""
    given = instance.later_arguments() | {"sizes": tuple(instance.sizes.tolist())}
    if not instance.protected_alike:
        given["protection"] = instance.protection
    listed = {name: np.array(each, object)[arcs] for name, each in given.items() if isinstance(each, tuple)}
    return {"arcs": instance.arcs[arcs], **listed}
