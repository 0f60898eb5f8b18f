"""Whatever the prices and however rough, every bound is true, and the verifier reads the same from it."""

import itertools
from collections import Counter

import numpy as np
import pytest
from oracles import optimum, optimum_within, random_arcs
from packings import VARIANTS, columns_by_definition, prices_after, relaxation_of

from ringfast import Infeasible, Instance, certified_bound, generate, solve, verify
from ringfast.model.counting import link_loads
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.engine.team import Team

pytestmark = pytest.mark.kernels


@pytest.mark.parametrize(("routing", "split"), VARIANTS)
def test_no_bound_passes_the_optimum_and_most_meet_it(routing, split):
    met = tried = 0
    for seed in range(80):
        n, arcs = random_arcs(seed, (3, 8), (3, 8))
        ring, best = Instance(n, arcs, routing=routing), optimum(n, arcs, split, routing == "free")
        for rounds in (2, 5, 25) if relaxation_of(ring, split) else ():
            bound = prices_after(relaxation_of(ring, split), rounds).bound()
            assert bound == certified_bound(ring, bound.certificate, split=split) <= best
            met, tried = met + (rounds == 25 and bound == best), tried + (rounds == 25)
    assert met > 0.95 * tried


@pytest.mark.parametrize(("routing", "split"), VARIANTS)
@pytest.mark.parametrize("family", ["uniform", "hub", "local"])
def test_rough_prices_are_mended_into_certificates(family, routing, split):
    ring = Instance(60, generate(family, 60, 300).arcs, routing=routing)
    for rounds in (1, 3, 6, 12):
        prices = prices_after(relaxation_of(ring, split), rounds, threads=2)
        prices.proof = None  # the last look alone, and not the best so far
        prices.improve(lambda prices=prices: prices.proof is not None, *unhurried())
        assert prices.bound() == certified_bound(ring, prices.bound().certificate, split=split)


def unhurried():
    return Team(Budget()), Meter(Budget())


def test_a_minimum_that_stays_up_gives_a_weaker_bound():
    ring = generate("uniform", 300, 1500)
    bounded, full = (prices_after(relaxation_of(ring, True), 20, pass_steps=steps) for steps in (0, np.inf))
    assert (bounded.min_price.value, full.min_price.value) == (1 / 4, 0)
    assert bounded.proof.price[: bounded.relaxation.edges].min() >= bounded.relaxation.scale / 4
    assert certified_bound(ring, bounded.bound().certificate) == bounded.bound() < full.bound()


@pytest.mark.parametrize(("routing", "split"), VARIANTS)
def test_prices_do_not_depend_on_the_threads(routing, split):
    ring = Instance(90, generate("uniform", 90, 900).arcs, routing=routing)
    one, three = (prices_after(relaxation_of(ring, split), 6, threads) for threads in (1, 3))
    assert np.array_equal(one.price, three.price)


@pytest.mark.parametrize(("routing", "split"), VARIANTS)
def test_every_column_within_the_slack_is_listed(routing, split):
    """A proof by branch and bound is void if one is missing."""
    counts = Counter()
    for seed, slack in itertools.product(range(12), (0.01, 0.4, 1.2)):
        ring = Instance(*random_arcs(seed, (6, 9), (12, 18)), routing=routing)
        relaxation = relaxation_of(ring, split)
        prices, scale = prices_after(relaxation, 15), relaxation.scale
        entries, first, value = prices.every_column(int(slack * scale), 10**5, Meter(Budget())).arrays()
        listed = {
            (*sorted(entries[a:b].tolist()), v) for a, b, v in zip(first, first[1:], value, strict=False)
        }
        for rows, worth in columns_by_definition(ring, split, relaxation):
            cost = int(prices.proof.price[rows].sum(dtype=np.int64)) - worth * scale
            assert cost >= 0
            assert ((*sorted(rows), worth) in listed) == (cost <= int(slack * scale))
            counts[cost <= slack * scale] += 1
    assert min(counts[True], counts[False]) > 30


def test_a_list_that_runs_out_of_room_or_steps_says_so():
    prices = prices_after(relaxation_of(generate("uniform", 24, 300), True), 15)
    slack = prices.relaxation.scale // 2
    count = prices.every_column(slack, 10**6, Meter(Budget())).count
    assert prices.every_column(slack, count // 20, Meter(Budget())) is None
    assert prices.every_column(slack, 10**6, Meter(Budget(), 10_000)) is None
    assert prices.every_column(slack, 10**6, Meter(Budget(0))) is None


def test_bounds_under_a_limit_against_brute_force():
    outcomes = Counter()
    for seed in range(250):
        n, arcs = random_arcs(seed, (4, 9), (4, 10))
        ring = Instance(n, arcs)
        limit = int(link_loads(n, ring.arcs).max())
        if limit > 5 or not relaxation_of(ring, False, limit):
            continue
        best = optimum_within(n, arcs, limit, split=False)
        for gaps_cost, rounds in itertools.product((True, False), (3, 30)):
            bound = prices_after(relaxation_of(ring, False, limit, gaps_cost), rounds).bound()
            try:
                checked = certified_bound(ring, bound.certificate, split=False, max_wavelengths=limit)
            except Infeasible:
                assert best == np.inf
                assert bound > len(arcs) * (1 + gaps_cost)
                outcomes["infeasible"] += 1
            else:
                assert checked == (bound if gaps_cost else len(arcs)) <= best
                assert gaps_cost or bound <= len(arcs)
                outcomes["above the unlimited optimum"] += len(arcs) < 10 and checked > optimum(
                    n, arcs, False
                )
    assert min(outcomes.values()) > 0
    assert len(outcomes) == 2


def test_a_limit_that_only_prices_rule_out_comes_with_them():
    ring = Instance(400, generate("uniform", 40, 1000).arcs * 10)
    with pytest.raises(Infeasible, match="535 wavelengths") as caught:
        solve(ring, split=False, max_wavelengths=535)
    with pytest.raises(Infeasible):
        certified_bound(ring, caught.value.certificate, split=False, max_wavelengths=535)
    assert certified_bound(ring, caught.value.certificate, split=False, max_wavelengths=551) == 1000


def test_a_bound_that_knows_the_limit():
    plan = solve(generate("uniform", 160, 1000), split=False, max_wavelengths=553)
    assert (verify(plan).certified_bound, plan.certificate.kind) == (1541, "wavelengths")
    assert plan.adms <= 1.003 * 1541
