"""A list of columns that calls itself complete has every one, and a proof leaves none of them light."""

import itertools

import numpy as np
import pytest
from oracles import random_arcs
from packings import VARIANTS, columns_by_definition, prices_after, relaxation_of

from ringfast import Instance, certified_bound, generate
from ringfast.model.counting import link_loads
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.engine.team import Team
from ringfast.solver.lightpaths.packing.columns import Columns
from ringfast.solver.lightpaths.packing.prices import Prices
from ringfast.solver.lightpaths.packing.relaxation import Proof

pytestmark = pytest.mark.kernels


def stating(relaxation, price):
    prices = Prices(relaxation)
    prices.proof = Proof(price.astype(np.int32), int(relaxation.capacity @ price.astype(np.int64)))
    return prices


def listed(columns):
    entries, first, value = columns.arrays()
    return {(*sorted(entries[a:b].tolist()), v) for a, b, v in zip(first, first[1:], value, strict=False)}


@pytest.mark.parametrize(("routing", "split"), VARIANTS)
def test_a_column_that_costs_just_the_slack_is_listed(routing, split):
    """Prices are rounded up to eighths, so that there are many ties."""
    ties = 0
    for seed in range(25):
        ring = Instance(*random_arcs(seed, (3, 8), (9, 15)), routing=routing)
        relaxation = relaxation_of(ring, split)
        scale, eighth = relaxation.scale, relaxation.scale // 8
        price = -(-prices_after(relaxation, 8).proof.price.astype(np.int64) // eighth) * eighth
        columns = list(columns_by_definition(ring, split, relaxation))
        if routing == "free":
            pairs = zip(relaxation.twins, relaxation.pair_rows, strict=True)
            columns += [([chord, chord, row], 2) for chord, row in pairs]
            assert np.array_equal(
                relaxation.capacity[relaxation.pair_rows], relaxation.capacity[relaxation.twins] // 2
            )
        costs = {(*sorted(rows), worth): price[rows].sum() - worth * scale for rows, worth in columns}
        assert min(costs.values(), default=0) >= 0
        for slack in (0, 3 * eighth, scale):
            found = listed(stating(relaxation, price).every_column(slack, 10**5, Meter(Budget())))
            assert found >= {column for column, cost in costs.items() if cost <= slack}
            ties += list(costs.values()).count(slack)
    assert ties > 20


@pytest.mark.parametrize(("routing", "split"), VARIANTS)
def test_a_list_is_whole_or_none_however_little_room_or_time_it_has(routing, split):
    outcomes = set()
    for seed in range(4):
        relaxation = relaxation_of(Instance(*random_arcs(seed, (7, 8), (20, 24)), routing=routing), split)
        prices, slack, meter = prices_after(relaxation, 8), relaxation.scale, Meter(Budget())
        whole = prices.every_column(slack, 10**5, meter).count
        for most, share in itertools.product((whole // 8, whole), np.linspace(0, 1.1, 23)):
            columns = prices.every_column(slack, most, Meter(Budget(), share * meter.steps))
            outcomes.add(columns and columns.count - whole)
    assert outcomes == {None, 0}


class Flickering(Budget):
    """Spent at one look only, so that no later look can make up for one that was ignored."""

    looks, spent_at = 0, None

    def spent(self):
        self.looks += 1
        return self.looks == self.spent_at


def test_a_list_is_void_if_time_runs_out_while_it_is_stored():
    relaxation = relaxation_of(generate("uniform", 24, 1200), False)
    prices, outcomes = prices_after(relaxation, 8), set()
    whole = prices.every_column(2 * relaxation.scale, 10**5, Meter(ample := Flickering())).count
    assert ample.looks > relaxation.views  # one for each view, and the rest while storing
    for look in range(ample.looks + 1):
        budget = Flickering()
        budget.spent_at = look
        columns = prices.every_column(2 * relaxation.scale, 10**5, Meter(budget))
        outcomes.add(columns and columns.count - whole)
    assert outcomes == {None, 0}


def test_long_columns_that_overflow_their_buffer_void_the_list():
    """There is one column, but it is longer than the room that so few are given."""
    relaxation = relaxation_of(Instance(200, [(k, (k + 1) % 200) for k in range(200)]), True)
    prices = stating(relaxation, np.full(400, relaxation.scale // 200 + 1))
    assert prices.every_column(200, 100, Meter(Budget())).count == 1
    assert prices.every_column(200, 1, Meter(Budget())) is None


def test_walks_that_gain_for_ever_give_no_list():
    relaxation = relaxation_of(Instance(5, [(0, 4), (1, 2), (2, 3), (3, 1), (0, 1)], routing="free"), True)
    prices = stating(relaxation, np.ones(len(relaxation.capacity)))
    assert prices.every_column(0, 10**5, Meter(Budget())) is None


@pytest.mark.parametrize(
    ("routing", "split", "limited"),
    [*((*variant, False) for variant in VARIANTS), ("clockwise", False, True)],
)
def test_any_prices_are_mended_into_a_certificate_or_dropped(routing, split, limited):
    proofs = 0
    for seed in range(40):
        nodes = (12, 17, 37)[seed % 3]  # so that the roots of a sweep fill its lanes, or wrap round
        ring = Instance(nodes, generate("uniform", nodes, 5 * nodes // 2, seed).arcs, routing=routing)
        limit = int(link_loads(nodes, ring.arcs).max()) + 3 if limited else None
        prices = Prices(relaxation_of(ring, split, limit))
        prices.price *= np.random.RandomState(seed).uniform(seed % 5 / 5, 1.1, len(prices.price))
        prices.improve(lambda prices=prices: prices.rounds == 1, Team(Budget()), Meter(Budget()))
        if prices.proof:
            bound, proofs = prices.bound(), proofs + 1
            assert bound == certified_bound(ring, bound.certificate, split=split, max_wavelengths=limit)
    assert proofs > 5


def test_labels_too_low_for_32_bits_give_no_list():
    ring = Instance(200, [(k, k + 1) for k in range(199)], routing="free")
    relaxation = relaxation_of(ring, False)
    prices = stating(relaxation, np.ones(len(relaxation.capacity)))
    assert prices.every_column(0, 10**6, Meter(Budget())) is None


def test_a_total_of_whole_adms_is_not_rounded_down():
    relaxation = relaxation_of(Instance(3, [(0, 1), (1, 2), (2, 0)]), True)
    assert stating(relaxation, relaxation.scale * np.eye(6)[0]).bound() == 3


def test_columns_of_the_same_rows_and_another_value_are_both_kept():
    columns = Columns(np.ones(2, np.int32))
    columns.extend(*(np.array(each, np.int32) for each in ([0, 1, 1, 0, 1, 0], [0, 2, 4, 6], [1, 1, 2])))
    assert columns.values().tolist() == [1, 2]
