"""What was given, and what was assumed in reading it."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ringfast.model.bundles import is_bundle
from ringfast.model.equipment import services_of
from ringfast.model.instance import InstanceData
from ringfast.model.lines import slots_of
from ringfast.model.services import counted_service
from ringfast.report.text import counted, listed, shortened
from ringfast.report.traffic import noun, protections

from .fact import NAMES_LISTED, Fact

_NAME_WIDTH = 60
_ROUTINGS = {
    "clockwise": "clockwise, from each origin to its termination",
    "shortest": "shortest: duplex circuits, each the shorter way round",
    "free": "free: duplex circuits, each in the direction that the plan picks",
}


def given(instance: InstanceData) -> Iterator[Fact]:
    assumptions = instance.assumptions
    length = f", {sum(instance.km):g} km" if instance.km else ""
    yield Fact("Ring", f"{counted(instance.nodes, 'node')}{length}: {_node_list(instance)}")
    yield Fact(
        "Ring order",
        assumptions.ring_order or ("as given" if instance.names else "the node numbers, in numeric order"),
    )
    yield from _site_rules(instance)
    yield Fact("Routing", _ROUTINGS[instance.routing])
    if instance.lines:
        yield Fact("Line", " or ".join(f"{line} ({slots_of(line)} slots)" for line in instance.lines))
    elif instance.groomed:
        slots = f"{counted(instance.capacity, 'slot')} on each wavelength"
        yield Fact("Line", f"{instance.line}: {slots}" if instance.line else slots)
    if assumptions.rate is not None:
        yield Fact("Rate", f"{assumptions.rate} on each wavelength, in the traffic's own unit")
    yield from (Fact("Read", phrase) for phrase in assumptions.read_as)
    yield from _traffic(instance)
    yield from _limits(instance)
    yield from (Fact("Left out", rows) for rows in assumptions.left_out)


def site_name(instance: InstanceData, node: int) -> str:
    return shortened(instance.name(node), _NAME_WIDTH)


def _node_list(instance: InstanceData) -> str:
    if instance.names is None:
        return f"0 to {instance.nodes - 1}"
    names = instance.names
    shown = names if len(names) <= NAMES_LISTED else (*names[:5], "...", names[-1])
    return ", ".join(shortened(name, _NAME_WIDTH) for name in shown)


def _site_rules(instance: InstanceData) -> Iterator[Fact]:
    sites = instance.sites
    rooms = [
        f"{counted(site.max_adms, 'ADM')} at {site_name(instance, node)}"
        for node, site in sites.items()
        if site.max_adms is not None
    ]
    if rooms:
        yield Fact("Site rules", f"room for {listed(rooms, NAMES_LISTED)}")
    if closed := {node for node, site in sites.items() if not site.hand_over}:
        few = 2 * len(closed) <= instance.nodes
        nodes = sorted(closed if few else set(range(instance.nodes)) - closed)
        names = listed([site_name(instance, node) for node in nodes], NAMES_LISTED)
        yield Fact(
            "Site rules",
            f"{'no hand-over' if few else 'hand-over only'} at {names}" if nodes else "no hand-over",
        )


def _traffic(instance: InstanceData) -> Iterator[Fact]:
    count = counted(len(instance.arcs), noun(instance))
    if not (instance.groomed and len(instance.arcs)):
        yield Fact("Traffic", count)
        return
    yield Fact("Traffic", f"{count} of {counted(int(instance.sizes.sum(dtype=np.int64)), 'slot')} in all")
    yield Fact("Traffic", listed(_services(instance), NAMES_LISTED))
    yield Fact("Protection", protections(instance))


def _limits(instance: InstanceData) -> Iterator[Fact]:
    counts = {
        "a longest route": sum(km is not None for km in instance.max_km or ()),
        "a fixed direction": sum(map(bool, instance.directions or ())),
        "no hand-over": instance.splittable.count(False) if instance.limited else 0,
    }
    if limits := [f"{what} for {counted(count, noun(instance))}" for what, count in counts.items() if count]:
        yield Fact("Limits", ", ".join(limits))


def _services(instance: InstanceData) -> list[str]:
    """Such as "12 x GbE (21 slots)", from the smallest up."""
    names, codes = services_of(instance)
    kinds, counts = np.unique(instance.sizes.astype(np.int64) * len(names) + codes, return_counts=True)
    words, bundles, held = [], Counter[str](), Counter[str]()
    for kind, count in zip(kinds.tolist(), counts.tolist(), strict=True):
        size, code = divmod(kind, len(names))
        name, slots = shortened(names[code], _NAME_WIDTH), counted(size, "slot")
        if is_bundle(name):
            service, each = counted_service(name)
            bundles[service] += count
            held[service] += count * each
        else:
            words.append(f"{count} x {slots}" if name == f"{size}-slot" else f"{count} x {name} ({slots})")
    return [
        f"{held[name]} x {name} (in {counted(bundles[name], 'bundle')} of 1 slot)" for name in held
    ] + words
