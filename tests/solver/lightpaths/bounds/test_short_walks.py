"""The solver's and the checker's short searches for free direction, against the sweeps and brute force."""

from collections import Counter

import numpy as np
import pytest
from oracles import optimum, random_arcs
from packings import columns_by_definition, prices_after, relaxation_of

from ringfast import Instance, InvalidPlan, generate
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.engine.team import Team
from ringfast.solver.lightpaths.bounds.duplex import ShortDuplex
from ringfast.solver.lightpaths.packing.columns import Columns
from ringfast.solver.lightpaths.packing.prices import Prices
from ringfast.solver.lightpaths.packing.pricing import ColumnSearch, Query
from ringfast.verify.checkers import trails
from ringfast.verify.checkers.checker import PriceList
from ringfast.verify.checkers.core import distinct

pytestmark = pytest.mark.kernels


def short(ring):
    swept = relaxation_of(ring, True)
    return ShortDuplex(swept.pool, True, swept.chords, swept.capacity[: swept.edges])


def verdicts(ring, price, end_price, scale):
    """Of the short search and of the sweeps."""
    chords = distinct(ring.nodes, np.sort(ring.arcs, axis=1))
    quick = trails._holds_by_short_search(chords, price, end_price[chords.nodes], scale)
    try:
        trails._check_all_walks(chords, price, end_price[chords.nodes], scale, True)
    except InvalidPlan:
        return quick, False
    return quick, True


def test_any_prices_are_mended_into_a_proof_that_both_checks_accept():
    for seed in range(150):
        nodes = 5 + seed % 30
        ring = Instance(nodes, generate("uniform", nodes, nodes * (1 + seed % 3), seed).arcs, routing="free")
        prices = Prices(short(ring))
        prices.price *= np.random.RandomState(seed).uniform(seed % 5 / 5, 1.1, len(prices.price))
        prices.price = np.maximum(prices.price, prices.relaxation.least_prices(0))
        prices.improve(lambda prices=prices: prices.rounds == 1, Team(Budget()), Meter(Budget()))
        certificate = prices.bound().certificate
        end_price = PriceList(nodes, certificate.node_prices, 2).of(np.arange(nodes))
        assert verdicts(ring, certificate.arc_prices[:, 2], end_price, certificate.scale) == (True, True)


def test_the_bound_holds_and_every_column_found_is_worth_what_it_says():
    above_parity = 0
    for seed in range(60):
        nodes, arcs = random_arcs(seed, (5, 9), (6, 9))
        ring = Instance(nodes, arcs, routing="free")
        prices = prices_after(short(ring), 25)
        above_parity += prices.bound() > len(arcs) + len(prices.relaxation.odd) // 2
        assert prices.bound() <= optimum(nodes, arcs, True, free=True)
        worth = {}
        for rows, value in columns_by_definition(ring, True, prices.relaxation):
            assert prices.proof.price[rows].sum() >= value * prices.relaxation.scale
            worth.setdefault(tuple(sorted(rows)), set()).add(value)
        entries, first, values = prices.columns.arrays()
        for rows, value in zip(np.split(entries, first[1:-1]), values, strict=False):
            assert value in worth.get(tuple(sorted(rows)), {value})
    assert above_parity > 3


def test_the_checkers_short_search_accepts_nothing_that_the_sweeps_refuse():
    seen, scale = Counter(), 24
    for seed in range(1500):
        nodes, arcs = random_arcs(seed, (4, 9), (4, 10))
        ring, random = Instance(nodes, arcs, routing="free"), np.random.RandomState(seed)
        chords = distinct(nodes, np.sort(arcs, axis=1))
        span, size = chords.termination - chords.origin, len(chords.nodes)
        price = np.minimum(span, size - span) * scale // size - random.randint(0, 4 + seed % 12, len(span))
        seen[verdicts(ring, price, random.randint(0, 1 + seed % 17, nodes), scale)] += 1
    assert not seen[True, False]
    assert min(seen[True, True], seen[False, False]) > 200


def dives_pass(relaxation, price):
    """Whether one pass at these prices is settled, and its steps."""
    team, meter = Team(Budget()), Meter(Budget())
    relaxation.set_prices(relaxation.whole(price), team)
    search = ColumnSearch(relaxation.new_paths, relaxation.cuts(12))
    columns = Columns(relaxation.capacity)
    return search.price(columns, Query(0, 1, len(price), 0), 0.1, team, meter) is not None, meter.steps


def test_a_dive_gives_up_a_search_among_negative_cycles_and_then_raises_its_least_prices():
    nodes = 600
    rest = short(Instance(nodes, generate("uniform", nodes, 5 * nodes).arcs, routing="free")).for_a_dive()
    assert dives_pass(rest, rest.first_prices() + 0.2)[0]
    low = rest.least_prices(0)
    settled, steps = dives_pass(rest, low)
    assert not settled
    assert steps < 20_000_000  # going on through every view takes 150 million
    rest.adapt(settled)
    assert (rest.least_prices(0) > low).mean() > 0.5
