"""The trails that a plan of the paper's methods lists: what they say, how they travel, and their check."""

import json
import pickle
import tracemalloc
from collections import Counter
from dataclasses import replace

import pytest
from oracles import random_arcs

from ringfast import Chain, InputError, Instance, InvalidPlan, Plan, generate, solve, verify

METHODS = ("paper", "paper-improved", "paper-natural")
# A pair, a triple, a tight single, and a closed trail of two laps.
MIXED = Instance(12, [(0, 6), (6, 0), (1, 2), (2, 3), (3, 1), (5, 4), (7, 9), (9, 8), (8, 10), (10, 7)])


def test_the_chains_are_the_trails_in_the_order_taken():
    chains = solve(MIXED, method="paper").chains
    assert chains == [
        Chain("Phase 1", (0, 1), closed=True),
        Chain("Phase 2", (2, 3, 4), closed=True),
        Chain("Phase 3", (5,), closed=False),
        Chain("Phase 5", (9, 6, 7, 8), closed=True),
    ]
    assert (len(chains), chains[-1], chains[1:3]) == (4, chains[3], (chains[1], chains[2]))
    assert repr(chains) == "<Chains: 4 trails of 10 lightpaths>"
    with pytest.raises(IndexError):
        chains[4]


@pytest.mark.kernels
@pytest.mark.parametrize("method", METHODS)
def test_the_chains_account_for_the_phases_and_the_wavelengths(method):
    for seed in range(90):
        n, arcs = random_arcs(seed, (2, 200 if seed % 2 else 7), (1, 80))
        link, ties = (None, seed % n, "all")[seed % 3], "random" if seed % 5 < 2 else "first"
        plan = solve(Instance(n, arcs), method=method, cut_link=link, ties=ties, seed=seed)
        assert sorted(k for chain in plan.chains for k in chain.lightpaths) == list(range(len(arcs)))
        taken = Counter(chain.phase for chain in plan.chains for _ in chain.lightpaths)
        assert taken == {phase.name: phase.arcs for phase in plan.phases if phase.arcs}
        for phase, lightpaths, closed in plan.chains:
            origins, ends = zip(*(arcs[k] for k in lightpaths), strict=True)
            assert (origins[1:], origins[0] == ends[-1]) == (ends[:-1], closed)
            if phase not in ("Phase 4.3", "Phase 5"):
                assert len({row[3] for row in plan.segments.tolist() if row[0] in lightpaths}) == 1


@pytest.mark.parametrize("ties", ["first", "random"])
def test_the_chains_outlast_the_stages_that_rework_a_plan(ties):
    ring = generate("uniform", 160, 300)
    plain = solve(ring, method="paper", ties=ties)
    assert plain.wavelengths > plain.link_load
    for options in ({"transform": True}, {"max_wavelengths": plain.link_load}):
        plan = solve(ring, method="paper", ties=ties, **options)
        assert verify(plan).adms == plan.adms
        assert plan.chains == plain.chains


@pytest.mark.parametrize("method", METHODS)
def test_the_chains_survive_pickling_and_saving(method):
    plan = solve(generate("uniform", 20, 150), method=method)
    for copy in (pickle.loads(pickle.dumps(plan)), Plan.from_json(plan.to_json())):
        assert (copy, copy.chains) == (plan, plan.chains)
        assert len(copy.chains) > 30


def test_other_plans_have_no_chains():
    plan = solve(MIXED, method="paper")
    document = json.loads(plan.to_json())
    del document["chains"]
    earlier = Plan.from_json(json.dumps(document))
    assert earlier == plan
    for other in (earlier, replace(plan), solve(MIXED), solve(Instance(3, []), method="paper")):
        assert (other.chains, len(other.chains)) == ((), 0)
        assert "chains" not in json.loads(other.to_json())


def test_until_they_are_asked_for_the_chains_hold_no_memory():
    ring = generate("local", 200_000, 100_000)
    tracemalloc.start()
    plan = solve(ring, method="paper")
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 1.02 * plan.segments.nbytes
    assert verify(plan).adms == plan.adms


def with_rows(plan, rows):
    return Plan.from_json(json.dumps(json.loads(plan.to_json()) | {"chains": {"arcs": rows}}))


def rows_of(*chains):
    return [[number, lightpath] for number, chain in enumerate(chains) for lightpath in chain]


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        (rows_of([0, 1], [2, 3, 4], [5]), "each lightpath exactly once"),
        (rows_of([0, 0], [2, 3, 4], [5], [9, 6, 7, 8]), "each lightpath exactly once"),
        (rows_of([0, 2**40], [2, 3, 4], [5], [9, 6, 7, 8]), "each lightpath exactly once"),
        (rows_of([0, 1], [], [2, 3, 4], [5], [9, 6, 7, 8]), "not numbered in order"),
        (rows_of([0, 1], [2, 4, 3], [5], [9, 6, 7, 8]), "chain 1 breaks off after lightpath 2"),
        (rows_of([0, 1], [2, 3, 4], [5], [9, 6], [7, 8]), "not all are tight"),
        (rows_of([2, 3, 4], [0, 1], [5], [9, 6, 7, 8]), "'Phase 1' its 2 arcs"),
        (rows_of([0, 1], [2, 3, 4], [5], [6, 7, 8, 9]), "not those that rounding chain 3 gives"),
    ],
)
def test_verify_finds_false_chains(rows, fault):
    with pytest.raises(InvalidPlan, match=fault):
        verify(with_rows(solve(MIXED, method="paper"), rows))


def test_verify_finds_a_chain_in_the_wrong_phase_or_at_the_wrong_cost():
    plan = solve(Instance(8, [(0, 1), (1, 0), (5, 6), (6, 4)]), method="paper")
    with pytest.raises(InvalidPlan, match="chain 0 is not of the kind that Phase 1 takes"):
        verify(with_rows(plan, rows_of([2, 3], [0, 1])))
    document = json.loads(plan.to_json())
    document["phases"][0]["adms"] += 1
    document["phases"][3]["adms"] -= 1
    with pytest.raises(InvalidPlan, match="Phase 1 states 3 ADMs, but its chains cost 2"):
        verify(Plan.from_json(json.dumps(document)))


def test_chains_that_are_malformed_get_a_clear_error():
    plan = solve(MIXED, method="paper")
    with pytest.raises(InputError, match="chains"):
        with_rows(plan, [[0, 1, 2]])
    with pytest.raises(InvalidPlan, match="lightpath that the instance lacks"):
        with_rows(plan, rows_of([0, 99])).chains[0]
