"""The paper's algorithm, phase by phase, against plain Python."""

from collections import Counter

import numpy as np
import pytest
from oracles import by_definition, optimum, packing_identity, random_arcs

import ringfast
from ringfast import Instance, solve, verify
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.lightpaths.paper.phases import ORDERS, PHASES, drawn_phases
from ringfast.solver.lightpaths.trails.pool import ArcPool, Trails
from ringfast.solver.lightpaths.trails.rounding import round_trails

pytestmark = pytest.mark.kernels

FIGURE_2 = [(0, 2), (2, 5), (5, 0), (2, 4), (4, 1), (1, 2), (4, 0), (0, 3), (3, 4)]


def pool_of(n, arcs, dense=True):
    return ArcPool(n, Instance(n, arcs).arcs, dense)


def left_in(trails):
    origin, termination, _ = trails.pool.edge_arrays()
    return +Counter(
        dict(zip(zip(origin.tolist(), termination.tolist(), strict=True), trails.remaining(), strict=True))
    )


def taken_by(trails, since):
    origin, termination, _ = trails.pool.edge_arrays()
    steps, first, copies = trails.arrays()
    for k in range(since, trails.count):
        yield [(origin[e], termination[e]) for e in steps[first[k] : first[k + 1]]], copies[k]


def surplus_of(arcs):
    surplus = Counter()
    for (o, t), copies in arcs.items():
        surplus[o] -= copies
        surplus[t] += copies
    return surplus


def simple_chains(arcs):
    """Every chain that repeats no node, but for closing."""
    chains = [[arc] for arc in arcs]
    for chain in chains:
        if chain[0][0] != chain[-1][1]:
            passed = {t for _, t in chain}
            chains += [[*chain, (o, t)] for o, t in arcs if o == chain[-1][1] and t not in passed]
    return chains


def blue(chain):
    return sum(t < o for o, t in chain)


def wanted(phase, n, chain, surplus):
    """Whether the paper's phase takes such a chain."""
    o, t = chain[0][0], chain[-1][1]
    valid = sum((b - a) % n for a, b in chain) <= n
    closed, tight = o == t, surplus[o] < 0 < surplus[t]
    return {
        "1": valid and closed and len(chain) == 2,
        "2": valid and closed and len(chain) == 3,
        "3": tight and len(chain) == 1 and blue(chain),
        "4": valid and tight and len(chain) == 2 and blue(chain),
        "4.1": valid and closed,
        "4.2": valid and tight,
        "4.3": closed,
    }[phase]


@pytest.mark.parametrize("ties", ["first", "random"])
@pytest.mark.parametrize("dense", [True, False])
@pytest.mark.parametrize("method", ORDERS)
def test_each_phase_takes_what_it_should_and_leaves_none(method, dense, ties):
    measures = {"4.1": len, "4.3": blue}
    for seed in range(120):
        n, arcs = random_arcs(seed, (3, 9), (1, 30))
        trails, kernels = Trails(pool_of(n, arcs, dense)), PHASES if ties == "first" else drawn_phases(seed)
        for phase in ORDERS[method][:-1]:
            left, since = left_in(trails), trails.count
            kernels[phase](trails, Meter(Budget()))
            for chain, copies in [pair for pair in taken_by(trails, since) for _ in range(pair[1])]:
                surplus = surplus_of(left)
                assert copies > 0
                assert wanted(phase, n, chain, surplus)
                if measure := measures.get(phase):
                    rivals = [c for c in simple_chains(left) if wanted(phase, n, c, surplus)]
                    assert measure(chain) == min(map(measure, rivals))
                left -= Counter(chain)
            assert left == left_in(trails)
            surplus = surplus_of(left)
            assert not any(wanted(phase, n, chain, surplus) for chain in simple_chains(left))


@pytest.mark.parametrize("phase", ["2", "3", "4", "4.1", "4.2", "4.3"])
def test_with_random_ties_a_phase_may_start_with_any_chain_that_it_allows(phase):
    measure, choices = {"4.1": len, "4.3": blue}.get(phase, lambda chain: 0), 0
    for ring in range(40):
        n, arcs = random_arcs(ring, (5, 7), (8, 16))
        pool, surplus = pool_of(n, arcs), surplus_of(Counter(arcs))
        allowed = [chain for chain in simple_chains(set(arcs)) if wanted(phase, n, chain, surplus)]
        missing = {frozenset(c) for c in allowed if measure(c) == min(map(measure, allowed))}
        choices += len(missing) > 1
        for seed in range(5000):
            if not missing:
                break
            drawn_phases(seed)[phase](trails := Trails(pool), Meter(Budget()))
            missing.discard(frozenset(next(taken_by(trails, 0))[0]))
        assert not missing
    assert choices > 3


def test_with_random_ties_phase_5_may_take_any_tour_from_any_node():
    loops = [(0, 1), (1, 2), (2, 0), (0, 3), (3, 4), (4, 0), (0, 5), (5, 6), (6, 0)]
    tours = set()
    for seed in range(400):
        drawn_phases(seed)["5"](trails := Trails(pool_of(7, loops)), Meter(Budget()))
        tours.add(tuple(next(taken_by(trails, 0))[0]))
    assert len(tours) == 2 * len(loops)  # two cyclic orders of the loops, from each arc


@pytest.mark.parametrize("closing", [True, False])
def test_random_ties_overlook_no_chain_at_a_hub(closing):
    """Of the hub's many edges, only one goes on to close a triple, or to reach a surplus."""
    spokes = range(1, 3000)
    top, sink = 3001, 3002
    arcs = [(top, 0), *((0, spoke) for spoke in spokes), *((spoke, sink) for spoke in spokes[1:])]
    ring = Instance(3003, [*arcs, (1, top)] if closing else arcs)
    for seed in range(5):
        plan = solve(ring, method="paper", ties="random", seed=seed)
        assert plan.phases[1 if closing else 3].arcs == (3 if closing else 2)


@pytest.mark.parametrize("method", ORDERS)
def test_with_random_ties_the_seed_names_the_plan(method):
    ring = ringfast.generate("uniform", 30, 400)
    plans = [solve(ring, method=method, ties="random", seed=seed) for seed in (0, 1, 2**64 - 1, 0)]
    assert (plans[0], plans[0].chains) == (plans[3], plans[3].chains)
    assert len({plan.segments.tobytes() for plan in plans}) == 3


def test_random_ties_keep_phases_1_to_5_when_there_is_no_time():
    ring = ringfast.generate("uniform", 2000, 20_000)
    plan = solve(ring, method="paper-improved", ties="random", time_limit=0)
    assert [phase.name.endswith("cut short") for phase in plan.phases[:5]] == [False] * 4 + [True]
    assert verify(plan).adms == plan.adms


@pytest.mark.parametrize("ties", ["first", "random"])
def test_eulerian_rounding_obeys_lemma_3_1(ties):
    for seed in range(300):
        n, arcs = random_arcs(seed, (2, 30), (1, 60))
        trails = Trails(pool_of(n, arcs))
        (PHASES if ties == "first" else drawn_phases(seed))["5"](trails, Meter(Budget()))
        plan = ringfast.Plan.from_segments(Instance(n, arcs), round_trails(trails).segments)
        assert trails.open_trails == trails.pool.deficiency
        assert plan.adms == trails.adms <= len(arcs) + blue(arcs) + trails.pool.deficiency


@pytest.mark.parametrize("method", ORDERS)
def test_every_plan_verifies_and_its_phases_add_up(method):
    for seed in range(200):
        n, arcs = random_arcs(seed, (2, 400 if seed % 2 else 12), (1, 300))
        link, ties = seed % n if seed % 3 else None, "random" if seed % 5 < 2 else "first"
        plan = solve(Instance(n, arcs), method=method, cut_link=link, ties=ties, seed=seed)
        assert verify(plan).adms == plan.adms == sum(phase.adms for phase in plan.phases)
        assert sum(phase.arcs for phase in plan.phases) == len(arcs)


def test_the_oracles_agree_with_the_papers_definition():
    for seed in range(150):
        n, arcs = random_arcs(seed, (3, 5), (1, 5))
        assert by_definition(n, arcs) == optimum(n, arcs) == packing_identity(n, arcs)


@pytest.mark.parametrize("method", ["paper", "paper-improved"])
def test_within_five_quarters_of_the_optimum(method):
    for seed in range(300):
        n, arcs = random_arcs(seed, (3, 7), (1, 8))
        plan = solve(Instance(n, arcs), method=method)
        assert plan.lower_bound <= optimum(n, arcs) <= plan.adms <= 1.25 * optimum(n, arcs)
        for lot in range(8):
            assert solve(plan.instance, method=method, ties="random", seed=lot).adms <= 1.25 * optimum(
                n, arcs
            )


def test_the_papers_examples():
    assert solve(Instance(3, [(0, 2), (2, 1), (1, 0)]), method="paper").adms == 4
    assert optimum(6, FIGURE_2) == 9
    assert {solve(Instance(6, FIGURE_2), method="paper", cut_link=k).adms for k in range(6)} <= {9, 10}


@pytest.mark.parametrize("method", ORDERS)
def test_figure_2_costs_ten_just_when_phase_2_is_unlucky(method):
    plans = [solve(Instance(6, FIGURE_2), method=method, ties="random", seed=seed) for seed in range(60)]
    unlucky = {(set(plan.chains[0].lightpaths) == {0, 3, 6}, plan.adms) for plan in plans}
    assert unlucky == {(False, 9), (True, 10)}


def test_blue_means_containing_the_last_link():
    """With the colours as the paper prints them, Lemma 3.1 would promise 3 here."""
    assert (
        solve(Instance(3, [(2, 1), (1, 0)]), method="paper").adms == by_definition(3, [(2, 1), (1, 0)]) == 4
    )


def test_disconnected_traffic():
    squares = [(k + 3 * j, (k + 3 * j + 3) % 12) for k in range(3) for j in range(4)]
    plan = solve(Instance(12, squares), method="paper")
    assert (verify(plan).adms, plan.wavelengths) == (12, 3)


def test_open_chains_share_wavelengths():
    plan = solve(Instance(9, [(0, 1), (2, 4), (5, 6), (7, 8), (8, 3)]), method="paper")
    assert plan.wavelengths == plan.link_load == 2


def test_a_cut_link_is_a_turn_of_the_ring_and_all_keeps_the_best():
    ring = ringfast.generate("uniform", 12, 80)
    each = [solve(ring, method="paper", cut_link=link).adms for link in range(12)]
    turned = [solve(Instance(12, (ring.arcs - link - 1) % 12), method="paper").adms for link in range(12)]
    assert each == turned
    assert len(set(each)) > 1
    assert verify(solve(ring, method="paper", cut_link="all")).adms == min(each)


def test_unused_nodes_change_nothing():
    ring = ringfast.generate("uniform", 20, 200)
    spread = Instance(1_000_000, ring.arcs * 49_999 + 7)
    for link, spread_link in ((None, None), (4, 4 * 49_999 + 100), (19, 3)):
        plan = solve(spread, method="paper-improved", cut_link=spread_link)
        assert verify(plan).adms == solve(ring, method="paper-improved", cut_link=link).adms


def test_a_large_sparse_ring_needs_no_table():
    ring = ringfast.generate("local", 20_000, 40_000)
    assert not ArcPool(ring.nodes, ring.arcs).dense
    plan = solve(ring, method="paper")
    assert verify(plan).adms <= 2 * 40_000
    assert plan.wavelengths <= 1.1 * plan.link_load


def test_improved_meets_its_mark_at_the_papers_scale():
    assert solve(ringfast.generate("uniform", 160, 7000), method="paper-improved").adms <= 8620


def test_no_arcs_cost_nothing():
    plan = solve(Instance(5, np.empty((0, 2))), method="paper")
    assert (verify(plan).adms, plan.gap, plan.optimal, plan.segments.shape) == (0, 0, True, (0, 4))
