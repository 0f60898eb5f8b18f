"""The ways to start a search. Where there are several, each gets a short cycle, and the best goes on."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations

import numpy as np

from ringfast._support.arrays import Bools, Int32s
from ringfast.solver.circuits.kinds import Kinds
from ringfast.solver.circuits.layout.hop_index import MOST_SITES
from ringfast.solver.circuits.layout.sizing import NO_PIECES
from ringfast.solver.circuits.search.annealing import Annealing, Draft, goes_by_hops, style_for
from ringfast.solver.circuits.search.tuning import BINS, COOL_BINS, HOPS, MENDING, UNSPLIT
from ringfast.solver.engine.budget import Budget, Meter

from . import designs

Entry = Callable[[int], Annealing]  # from a seed

LEAST_DESIGNED = 12  # wavelengths' worth of traffic, for a first design to beat placing circuits one by one
HEAVY_PAIRS = 0.2  # of a wavelength on average, for triangles to suit an unsplit ring
HUB_SLACK = 2 / 3  # ADMs for each site, by which a design round hubs may pass the first plan
SINGLE_HUBS = 3  # the busiest sites, that are tried as hubs alone and in pairs on a small ring
HUB_COUNTS = (4, 10, 25, 60)  # and so many of the busiest at once
DEAREST_HUBS = 0.25  # of the best plan's cost, past which a set of cross-connects is not tried


def first_entry(kinds: Kinds) -> Entry:
    """Triangles if the traffic suits them, and otherwise an empty ring."""
    filled = kinds.slots.sum() / kinds.usual_capacity
    designed = (
        filled >= LEAST_DESIGNED and 3 <= kinds.problem.nodes <= MOST_SITES and not len(kinds.in_service)
    )
    style = style_for(kinds)
    if designed and style is UNSPLIT and goes_by_hops(kinds):
        pairs = len(np.unique(kinds.origin * kinds.problem.nodes + kinds.termination))
        designed = filled >= HEAVY_PAIRS * pairs
    elif style is not HOPS:
        designed = False
    return partial(_from_triangles, kinds) if designed else partial(_from_nothing, kinds)


def entries(kinds: Kinds, best: Draft, small: bool) -> list[Entry]:
    """Those worth a race, given the best plan so far. On a ``small`` ring a cycle costs little."""
    if best.pieces is None or style_for(kinds) is MENDING:
        return [partial(from_best, kinds, best)]
    if not kinds.problem.costs:
        return list(_starts(kinds, best, small))
    lines = np.flatnonzero(kinds.costs.offered).tolist() if small else [kinds.usual_line]
    varied = [kinds.varied(hubs, line) for hubs in hub_sets(kinds, best.cost, small) for line in lines]
    return [partial(from_best, kinds, best), *(_likeliest(each, best) for each in varied)]


def from_best(kinds: Kinds, best: Draft, seed: int) -> Annealing:
    """It buys no further cross-connect."""
    if best.pieces is None:
        return Annealing(kinds, seed)
    hubs = kinds.costs.cross_connect == 0
    hubs[best.pieces[~kinds.starts(best.pieces), 2]] = True
    return Annealing(kinds.varied(hubs), seed, best.pieces)


def hub_sets(kinds: Kinds, best_cost: int, small: bool) -> list[Bools]:
    """Cross-connects are few and dear: none, the likeliest alone and in pairs, some more, and all."""
    prices, sites = kinds.costs.cross_connect, np.arange(kinds.problem.nodes)
    paid = np.flatnonzero(kinds.rules.hand_over & (prices > 0))
    paid = paid[np.argsort(-kinds.slots_at[paid], kind="stable")].tolist()
    likeliest = paid[: SINGLE_HUBS if small else 1]
    sets = [(), *combinations(likeliest, 1), *combinations(likeliest, 2)]
    if len(paid) > 1:
        sets += [designs.halving_hubs(kinds), *(tuple(paid[:count]) for count in (*HUB_COUNTS, None))]
    distinct = dict.fromkeys(tuple(sorted(hubs)) for hubs in sets)
    affordable = (
        hubs for hubs in distinct if len(hubs) < 3 or prices[list(hubs)].sum() <= DEAREST_HUBS * best_cost
    )
    return [np.isin(sites, hubs) | (prices == 0) for hubs in affordable]


def _starts(kinds: Kinds, best: Draft, small: bool) -> Iterator[Entry]:
    assert best.pieces is not None
    style = style_for(kinds)
    if small or len(kinds.in_service):
        yield partial(from_best, kinds, best)
        return
    yield first_entry(kinds)
    design = _round_hubs(kinds)
    if (
        style is HOPS
        and design is not None
        and _adms_of(design) <= best.adms + kinds.problem.nodes * HUB_SLACK
    ):
        yield partial(Annealing, kinds, design=design)
    if style is BINS and design is not None:
        yield partial(Annealing, kinds, design=design)
        yield partial(Annealing, kinds, design=design, style=COOL_BINS)
        yield partial(from_best, kinds, best)


def _likeliest(kinds: Kinds, best: Draft) -> Entry:
    """One start for a set of hubs."""
    if style_for(kinds) is BINS and not len(kinds.in_service) and (design := _round_hubs(kinds)) is not None:
        return partial(Annealing, kinds, design=design)
    return first_entry(kinds)


def _round_hubs(kinds: Kinds) -> Int32s | None:
    if not kinds.splits:
        return None
    if goes_by_hops(kinds) and kinds.rules.hand_over.sum() > 1:
        return designs.two_hubs(kinds)
    return designs.one_hub(kinds)


def _adms_of(design: Int32s) -> int:
    return len(np.unique(design[:, 0].astype(np.int64) << 32 | design[:, 1]))


def _from_triangles(kinds: Kinds, seed: int) -> Annealing:
    return Annealing(kinds, seed, design=designs.triangles(kinds, seed, Meter(Budget())))


def _from_nothing(kinds: Kinds, seed: int) -> Annealing:
    return Annealing(kinds, seed, NO_PIECES)
