"""From a price list and the record of installed parts to the objective."""

from decimal import Decimal

import numpy as np

from ringfast._support.arrays import Bools, Bytes, Int64s
from ringfast.errors import InputError

from .circuits import Protection
from .costs import Costs
from .counting import link_loads
from .equipment import CROSS_CONNECT, KINDS, OPTIC, REGENERATOR, Equipment, clients, line_part, ports
from .hops import place_keys
from .in_service import InService
from .instance import InstanceData
from .lines import Lines, slots_of
from .parts import Kind, Part
from .prices import PriceList
from .problem import Problem
from .purchases import installed_for
from .regenerators import next_stops

MOST_COINS = 2**60
WAY_OUT = "to price the plan of fewest ADMs instead, pass --minimise adms"


def costs_for(
    problem: Problem, instance: InstanceData, live: InService | None, prices: PriceList, reach: float | None
) -> Costs:
    """Raises InputError if a part that a search could choose has no price, or the sums could overflow."""
    lines, there = Lines.of(instance, live.slower if live else None), installed_for(instance, live, reach)
    new = live.rows_for(instance) < 0 if live else np.ones(len(instance.arcs), bool)
    kept = lines.codes(live.hops.numbers) if live else np.empty(0, np.int32)
    capacity, needed = (
        np.array(lines.slots),
        instance.sizes * (1 + (instance.protection_codes == Protection.BLSR)),
    )
    fits = capacity >= needed[new].min(initial=instance.capacity + 1)
    offered = np.isin(capacity, [*map(slots_of, instance.lines)]) & fits | (capacity == instance.capacity)
    usable = fits & (offered | np.isin(np.arange(len(capacity)), kept))
    farthest = next_stops(instance.km, reach) if reach and instance.km else np.empty(0, np.int64)
    regenerates = bool((farthest - np.arange(len(farthest)) < instance.nodes - 1)[: instance.nodes].any())
    hubs, splittable = _where_splits_can_be(problem, new)
    bare = ~np.isin(np.arange(instance.nodes), there.of_kind(CROSS_CONNECT)[:, 0])
    services, _, codes = clients(instance)

    on_lines = [[line_part(kind, name) for name in lines.names] for kind in KINDS[:CROSS_CONNECT]]
    splits = [Part(Kind.HAND_OVER, service) for service in services]
    chosen = [parts[line] for line in np.flatnonzero(usable) for parts in on_lines[: 2 + regenerates]]
    chosen += [Part(Kind.CROSS_CONNECT)] * bool((hubs & bare).any())
    chosen += [splits[code] for code in np.unique(codes[splittable])] * prices.has_hand_overs
    _check_priced(prices, chosen)

    groups = [*on_lines, [Part(Kind.CROSS_CONNECT)], splits]
    stated = [[prices.price(part) or Decimal(0) for part in parts] for parts in groups]
    stated.append([prices.total((ports(instance) - there).totals(lines)) or Decimal(0)])
    places, (adm, optic, regenerator, cross_connect, hand_over, fixed) = _in_coins(
        problem, stated, regenerates
    )
    rising = np.argsort(capacity)
    return Costs(
        fixed=int(fixed[0]),
        capacity=capacity[rising],
        adm=adm[rising],
        optic=(optic * lines.pairs)[rising],
        regenerator=regenerator[rising],
        offered=offered[rising],
        cross_connect=cross_connect * bare,
        hand_over=hand_over[codes],
        farthest=farthest.astype(np.int32),
        kept_lines=np.argsort(rising)[kept].astype(np.int32),
        optics=_optics(live, there) if live else np.empty((0, 2), np.uint8),
        regenerators=np.sort(there.places(REGENERATOR)),
        places=places,
    )


def _where_splits_can_be(problem: Problem, new: Bools) -> tuple[Bools, Bools]:
    """The sites that could hand a new circuit over, and the circuits that pass one."""
    hubs, nodes, limits = problem.site_rules().hand_over, problem.nodes, problem.limits
    may = new & ~limits.whole if limits else new
    turns = may & problem.free & (~limits.pinned if limits else True)
    circuits = np.r_[np.flatnonzero(may), np.flatnonzero(turns)]
    routes = np.vstack([problem.arcs[may], problem.arcs[turns, ::-1]])
    (start, end), before = routes.T, np.r_[0, hubs.cumsum()]
    passed = before[end] - before[start + 1] + before[-1] * (end < start)
    passing = link_loads(nodes, routes) - np.bincount(start, minlength=nodes)
    return hubs & (passing > 0), np.bincount(circuits, passed, len(new)) > 0


def _check_priced(prices: PriceList, parts: list[Part]) -> None:
    if lacking := dict.fromkeys(part.name for part in parts if prices.price(part) is None):
        raise InputError(
            f"{prices.file}: no price for {', '.join(lacking)}, which the search would take for free; "
            f"give each a price, or 0 if it is free, or {WAY_OUT}"
        )


def _in_coins(problem: Problem, stated: list[list[Decimal]], regenerates: bool) -> tuple[int, list[Int64s]]:
    """Whole numbers of the smallest coin, in which even the dearest plan stays within 64 bits."""
    places = max(0, *(-int(price.normalize().as_tuple().exponent) for prices in stated for price in prices))
    coins = [[int(price.scaleb(places)) for price in prices] for prices in stated]
    adm, optic, regenerator, cross_connect, hand_over, fixed = (max(prices, default=0) for prices in coins)
    each = adm + 4 * optic + regenerator * problem.nodes**regenerates + hand_over
    if fixed + cross_connect * problem.nodes + (problem.most_adms + 1) * each > MOST_COINS:
        raise InputError(f"the prices have too many digits to add up exactly; round them, or {WAY_OUT}")
    return places, [np.array(prices, np.int64) for prices in coins]


def _optics(live: InService, there: Equipment) -> Bytes:
    node, wavelength, _, side, quantity = there.of_kind(OPTIC).T
    for row in np.flatnonzero(quantity < live.wavelength_lines.fibre_pairs(wavelength))[:1].tolist():
        raise InputError(
            f"keep: at {live.instance.name(node[row])}, a side of four-fibre wavelength {wavelength[row]} "
            f"has one line optic; record two or none, or {WAY_OUT}"
        )
    optics = np.zeros((len(live.adms), 2), np.uint8)
    optics[np.searchsorted(live.hops.keys, place_keys(wavelength, node)), side] = 1
    return optics
