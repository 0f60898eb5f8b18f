"""The table of spans, and the one of wavelengths by span."""

from functools import partial

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.model.circuits import PROTECTIONS, Protection
from ringfast.model.counting import link_loads
from ringfast.model.hops import Hops
from ringfast.model.instance import InstanceData
from ringfast.model.plan import PlanData
from ringfast.report.spectrum import channel_label, channel_list
from ringfast.report.table import Cell, Column, Table
from ringfast.report.text import listed
from ringfast.report.traffic import circuit_list, span_name

from .columns import blank, figures, node_column

_MOST_SEARCHED = 50_000_000  # a span's lists take a pass over the plan, so this caps spans times its rows
_MOST_FILLS_LISTED = 1_000
_MOST_FILL_SPANS = 1_000
_MOST_FILL_CELLS = 1_000_000


def span_table(plan: PlanData) -> Table:
    """A row for each link: what is lit on it, and the unprotected circuits that a cut takes down."""
    instance, hops = plan.instance, plan.hops
    links = np.arange(instance.nodes)
    exposed = plan.segments[instance.protection_codes[plan.segments[:, 0]] == Protection.NONE]
    slots, usable = hops.by_link(hops.slots), hops.by_link(hops.usable)
    lists_hops, lists_circuits = (len(rows) * len(links) <= _MOST_SEARCHED for rows in (hops, exposed))
    columns = {
        "link": Column(links),
        "west": node_column(instance, links),
        "east": node_column(instance, np.roll(links, -1)),
        **({"km": Column(np.array(instance.km))} if instance.km else {}),
        "channels_lit": Column(hops.by_link()),
        "channels": Column(links, partial(_channels, plan, hops) if lists_hops else blank),
        "slots": Column(slots),
        "usable_slots": Column(usable),
        "fill": figures(slots / usable.clip(1), usable > 0),
        "unprotected": Column(link_loads(instance.nodes, exposed[:, 1:3])),
        "lost_in_a_cut": Column(links, partial(_lost, instance, exposed) if lists_circuits else blank),
    }
    if instance.groomed:
        columns["slots_by_channel"] = Column(links, partial(_slots, plan, hops) if lists_hops else blank)
    return Table("Spans", **columns).styled("share", "fill")


def fill_table(plan: PlanData) -> Table | None:
    """How full each wavelength is on each span. None for lightpaths, or if it would be too large to read."""
    instance = plan.instance
    if not instance.groomed or instance.nodes > _MOST_FILL_SPANS:
        return None
    hops = plan.hops
    tracks, fill, spans = np.arange(len(hops.numbers)), hops.fill, {}
    if len(tracks) * instance.nodes > _MOST_FILL_CELLS:
        return None
    for link in range(instance.nodes):
        hop = hops.at(tracks, np.full(len(tracks), link))
        name = span_name(instance, link)
        spans[f"{name} (link {link})" if name in spans else name] = figures(fill[hop], hops.lit[hop])
    return Table(
        "Fill",
        channel=Column(hops.numbers, partial(channel_label, plan.channels)),
        protection=Column(hops.protection, PROTECTIONS.__getitem__),
        usable_slots=Column(hops.usable[np.searchsorted(hops.track, tracks)]),
        **spans,
    ).styled("share", *spans)


def _channels(plan: PlanData, hops: Hops, link: int) -> Cell:
    return channel_list(plan.channels, hops.wavelength[hops.lit_on(link)].tolist()) or None


def _slots(plan: PlanData, hops: Hops, link: int) -> Cell:
    rows = np.column_stack([hops.wavelength, hops.slots, hops.usable])[hops.lit_on(link)].tolist()
    fills = [f"{channel_label(plan.channels, number)} {slots}/{usable}" for number, slots, usable in rows]
    return listed(fills, _MOST_FILLS_LISTED) or None


def _lost(instance: InstanceData, exposed: Int32s, link: int) -> Cell:
    circuit, origin, termination, _ = exposed.T
    crossing = (link - origin) % instance.nodes < (termination - origin) % instance.nodes
    return circuit_list(instance, circuit[crossing]) or None
