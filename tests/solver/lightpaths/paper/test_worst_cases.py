"""The claims of docs/research.md, on the families and on the rings that the search found."""

import random
import re
from fractions import Fraction
from pathlib import Path

import pytest
from oracles import optimum

from benchmarks import worst_cases
from ringfast import Instance, generate, solve, verify

PAGE = Path(__file__).parents[4] / "docs" / "research.md"


def proven_optimum(ring):
    verdict = verify(solve(ring, threads=1))
    assert verdict.adms == verdict.certified_bound
    return verdict.adms


def runs(ring, method, seeds=8):
    yield solve(ring, method=method)
    for seed in range(seeds):
        yield solve(ring, method=method, ties="random", seed=seed, cut_link=seed % ring.nodes, transform=True)


@pytest.mark.parametrize("k", [1, 2, 3, 8, 101, 1000])
def test_phases_1_to_5_pay_for_nearly_every_linked_square(k):
    ring = generate("worst-paper", 3 * k + 1)
    assert proven_optimum(ring) == len(ring.arcs) == 4 * k
    assert solve(ring, method="paper").adms == 5 * k - 1
    for plan in runs(ring, "paper"):
        assert [chain.phase for chain in plan.chains] == ["Phase 5"]
        assert verify(plan).adms in (5 * k - 1, 5 * k - 2)


@pytest.mark.parametrize("method", ["paper-improved", "paper-natural"])
@pytest.mark.parametrize("k", [3, 4, 11, 100, 1000])
def test_no_improvement_helps_on_the_ring_of_triangles(method, k):
    ring = generate("worst-improved", 2 * k)
    assert proven_optimum(ring) == 4 * k
    for plan in runs(ring, method, seeds=8 if k < 1000 else 1):
        assert [len(chain.lightpaths) for chain in plan.chains] == [k, 2 * k]
        assert verify(plan).adms == 5 * k - 2


def test_nor_does_trying_every_blue_link():
    ring = generate("worst-improved", 40)
    assert solve(ring, method="paper-improved", cut_link="all", transform=True).adms == 98


@pytest.mark.parametrize("method", ["paper", "paper-improved"])
def test_an_unlucky_tie_reaches_five_quarters_and_none_passes_it(method):
    arcs = [(4, 1), (1, 0), (0, 4), (2, 1), (4, 3)]
    plans = [
        solve(Instance(5, arcs), method=method, ties="random", seed=s, transform=True) for s in range(30)
    ]
    assert optimum(5, arcs) == 8
    assert {(plan.chains[0].lightpaths == (0,), plan.adms) for plan in plans} == {(True, 10), (False, 8)}


def test_the_recorded_worst_cases_are_true():
    rows = re.findall(
        r"^\| (`paper.*?) \| (\d+) \| (\d+) \| \S+ \| (\(.*\)) \|$", PAGE.read_text("utf-8"), re.M
    )
    assert [row[0] for row in rows] == list(worst_cases.RIVALS)
    for name, adms, best, listed in rows:
        arcs = [tuple(map(int, arc)) for arc in re.findall(r"\((\d+),(\d+)\)", listed)]
        ring = Instance(worst_cases.NODES, arcs)
        assert (worst_cases.RIVALS[name](ring), proven_optimum(ring)) == (int(adms), int(best))


def test_the_search_reports_the_true_ratio_of_its_ring():
    cost = worst_cases.RIVALS["`paper-improved`"]
    ratio, arcs = worst_cases.anneal(cost, 300, random.Random(0))
    ring = Instance(worst_cases.NODES, arcs)
    assert 1 < ratio == Fraction(cost(ring), proven_optimum(ring)) <= Fraction(5, 4)
