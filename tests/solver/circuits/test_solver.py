"""Circuits, site rules and kept plans, through the front door."""

import json
import pickle
from contextlib import suppress
from pathlib import Path

import jsonschema
import numpy as np
import pytest
from rings import judge, optimum, random_case, random_ring

import ringfast
from ringfast import Infeasible, InputError, Instance, NoPlanFound, Plan, Site, generate, solve, verify

SCHEMA = json.loads((Path(ringfast.__file__).parent / "formats" / "plan.schema.json").read_bytes())
CSPLIB = json.loads((Path(__file__).parents[2] / "data" / "csplib056.json").read_bytes())
TINY = {"nodes": (3, 6), "circuits": (2, 6)}


def all_to_all(nodes, capacity):
    return Instance(nodes, np.transpose(np.triu_indices(nodes, 1)), capacity=capacity, protection="upsr")


@pytest.mark.parametrize("first", range(0, 120, 20))
def test_the_default_call_finds_the_optimum_or_proves_that_there_is_none(first):
    for seed in range(first, first + 20):
        case = random_case(seed, **TINY)
        try:
            plan = case.solve()
        except Infeasible:
            assert optimum(case, 11) == 11
            continue
        assert verify(plan).adms == judge(case, plan) == optimum(case, plan.adms + 1) >= plan.lower_bound
        assert plan.optimal or case.solve(method="exact").lower_bound == plan.adms


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_opens_whole_from_its_json_and_its_pickle(seed):
    case = random_case(seed, keeps=seed % 2, max_wavelengths=9)
    ring = case.ring.replace(sites={0: Site(9)}, line="a line", services=["DS3"] * len(case.ring.arcs))
    plan = solve(ring, **case.options)
    document = json.loads(plan.to_json())
    jsonschema.validate(document, SCHEMA)
    assert document["format_version"] == 3
    for copy in (Plan.from_json(plan.to_json()), pickle.loads(pickle.dumps(plan))):
        assert (copy, verify(copy)) == (plan, verify(plan))


@pytest.mark.parametrize("problem", CSPLIB, ids=lambda problem: problem["name"])
def test_the_published_ring_problems_are_solved_and_proven(problem):
    demands = np.array(problem["demands"])
    arcs = demands[:, :2].repeat(demands[:, 2], axis=0)
    ring = Instance(problem["nodes"], arcs, capacity=problem["capacity"], protection="upsr")
    limits = {name: problem[name] for name in ("max_wavelengths", "max_adms_per_wavelength")}
    if problem["optimum"] is None:
        with pytest.raises(Infeasible):
            solve(ring, split=False, method="exact", **limits)
    else:
        plan = solve(ring, split=False, method="exact", **limits)
        assert verify(plan).adms == plan.lower_bound == problem["optimum"]


@pytest.mark.parametrize(("nodes", "capacity", "adms"), [(6, 3, 17), (8, 4, 28), (8, 12, 16)])
def test_all_to_all_traffic_meets_the_best_known_designs(nodes, capacity, adms):
    assert solve(all_to_all(nodes, capacity), split=False).adms == adms


@pytest.mark.parametrize("seed", range(4))
def test_splits_never_cost_more_than_the_unsplit_plan_or_a_classic_design(seed):
    ring = random_ring(np.random.RandomState(seed), 6, 10, 6, routing="free")
    others = [
        solve(ring, split=False),
        solve(ring, method="point-to-point"),
        solve(ring, method="single-hub"),
    ]
    assert verify(solve(ring)).adms <= min(verify(plan).adms for plan in others)


@pytest.mark.parametrize("threads", [1, 3])
def test_the_same_seed_and_threads_give_the_same_plan(threads):
    ring = random_ring(np.random.RandomState(3), 8, 16, 6, routing="free")
    one, two = (solve(ring, seed=5, threads=threads) for _ in range(2))
    assert (one, one.threads) == (two, threads)


def test_among_equal_plans_it_takes_fewer_wavelengths_and_splits_and_shorter_routes():
    apart = solve(Instance(8, [(0, 1), (2, 3), (5, 4), (7, 6)], capacity=2, routing="free"))
    assert (apart.adms, apart.wavelengths, apart.splits) == (8, 1, 0)
    assert apart.segments[:, 1:3].tolist() == [[0, 1], [2, 3], [4, 5], [6, 7]]
    assert solve(Instance(5, [(0, 1), (1, 2), (0, 2)], capacity=4)).splits == 0


@pytest.mark.parametrize("capacity", [1, 4])
def test_with_link_lengths_routes_go_by_km(capacity):
    for routing in ("shortest", "free"):
        ring = Instance(5, [(0, 1)], km=[100, 1, 1, 1, 1], routing=routing, capacity=capacity)
        assert solve(ring).segments.tolist() == [[0, 1, 0, 0]]


def test_a_blsr_has_at_most_sixteen_adms():
    ring = Instance(20, [(k, (k + 1) % 20) for k in range(20)], capacity=8, protection="blsr")
    assert verify(solve(ring)).adms == 22
    with pytest.raises(NoPlanFound, match="no point-to-point design"):
        solve(ring, method="point-to-point")


def test_a_rule_that_cannot_be_met_names_its_site():
    ring = Instance(["Hub", "Hut", "Town"], [("Hut", "Hub")] * 5, capacity=4, sites={"Hut": Site(max_adms=1)})
    with pytest.raises(
        Infeasible, match="site Hut needs 2 ADMs for its own traffic, and has room for 1"
    ) as no:
        solve(ring)
    with pytest.raises(Infeasible):
        ringfast.certified_bound(ring, no.value.certificate)
    crossing = Instance(list("ABCD"), [(0, 2), (2, 1), (1, 0)], sites={name: Site(1) for name in "AB"})
    with pytest.raises(Infeasible, match=r"room for ADMs at A \(1\), B \(1\)"):
        solve(crossing, split=False)


@pytest.mark.parametrize(
    ("routing", "message"), [("clockwise", "the link from 2 to 3"), ("free", "some link")]
)
def test_a_limit_under_the_load_is_refused_at_once(routing, message):
    ring = Instance(6, [(0, 3), (1, 4), (2, 5)] * 2, sizes=2, capacity=5, routing=routing)
    with pytest.raises(Infeasible, match=message):
        solve(ring, max_wavelengths=1)


def test_hand_overs_at_some_sites_win_most_of_what_splitting_saves():
    plain = generate("uniform", 160, 7000)
    ring = plain.replace(sites={node: Site(hand_over=node % 4 == 0) for node in range(160)})
    unsplit, anywhere = solve(plain, split=False).adms, solve(plain).adms
    assert verify(solve(ring)).adms <= (unsplit + anywhere) / 2 < unsplit


def test_rules_that_cannot_bind_leave_lightpaths_to_their_own_solver():
    plain = generate("uniform", 16, 200)
    loose = solve(plain.replace(sizes=[1] * 200, sites={0: Site()}), max_adms_per_wavelength=16)
    assert np.array_equal(loose.segments, solve(plain).segments)


@pytest.mark.parametrize("method", ["paper", "cut-first", "iterative-matching"])
def test_the_methods_for_lightpaths_refuse_the_rest_and_name_auto(method):
    plain = generate("uniform", 6, 9)
    for ring, options in (
        (plain.replace(capacity=4), {}),
        (plain.replace(sites={0: Site(1)}), {}),
        (plain, {"max_adms_per_wavelength": 3}),
        (plain, {"keep": solve(plain)}),
    ):
        with pytest.raises(InputError, match="use auto"):
            solve(ring, method=method, **options)


@pytest.mark.kernels
def test_the_largest_line_and_many_large_circuits_overflow_nothing():
    ring = Instance(5, [(0, 3), (1, 4), (0, 2)] * 4000, capacity=10**6, sizes=600_001, routing="free")
    assert verify(solve(ring, time_limit=0.3)).adms >= 12_000


def test_no_circuits_need_no_adms():
    assert verify(solve(Instance(4, [], capacity=48))).adms == 0


@pytest.mark.kernels
@pytest.mark.parametrize("split", [True, False])
def test_a_wide_ring_with_little_time_still_gets_a_valid_plan(split):
    ring = random_ring(np.random.RandomState(1), 150, 3000, 12, routing="free")
    assert verify(solve(ring, split=split, time_limit=0.3)).adms < 2 * 3000


@pytest.mark.parametrize("split", [True, False])
def test_an_interrupt_keeps_the_best_plan(split):
    states = []

    def interrupt(state):
        states.append(state)
        if state.stage == "annealing":
            raise KeyboardInterrupt

    with pytest.raises(ringfast.Interrupted) as caught:
        solve(all_to_all(14, 16), split=split, progress=interrupt)
    assert verify(caught.value.plan).adms <= states[-1].adms


@pytest.mark.parametrize("sizes", [[4], [3, 4]])
def test_circuits_that_fill_a_wavelength_verify_under_every_rule(sizes):
    kinds = set()
    for seed in range(40):
        case = random_case(seed, nodes=(3, 6), circuits=(3, 7), keeps=False)
        count = len(case.ring.arcs)
        filling = {"capacity": 4, "sizes": np.resize(sizes, count), "protection": "none"}
        ring = case.ring.replace(**filling)
        before = ring.replace(arcs=ring.arcs[:2], sizes=ring.sizes[:2], ids=[0, 1])
        with suppress(Infeasible, NoPlanFound):
            plan = solve(ring, keep=solve(before, **case.options) if seed % 2 else None, **case.options)
            assert verify(Plan.from_json(plan.to_json())).certified_bound == plan.certified_bound
            kinds.add(plan.certificate.kind)
    assert kinds >= {"nodes", "site-sets"}


@pytest.mark.parametrize("routing", ["free", "shortest"])
def test_the_load_is_counted_the_way_that_directions_say(routing):
    ring = Instance(4, [(0, 1)] * 2, routing=routing, directions=["counterclockwise", "clockwise"])
    assert verify(solve(ring, max_wavelengths=1)).adms == 2


def test_a_start_that_has_no_time_slots_is_mended():
    arcs = [(node, (node + 2) % 5) for node in range(5)]
    ring = Instance(5, arcs, line="OC-48", services=["OC-12"] * 5, protection="blsr")
    by_load = solve(ring.replace(time_slots=False), split=False)
    assert (
        verify(solve(ring, split=False, start=by_load)).adms == solve(ring, split=False).adms > by_load.adms
    )


def test_an_empty_ring_under_rules_has_an_empty_plan():
    ring = Instance(3, [], km=[1, 1, 1], routing="free", sites={0: Site(max_adms=1)})
    assert solve(ring, max_wavelengths=4).adms == 0
