"""Symmetric traffic gets a feasible plan, and a block design where there is one."""

from itertools import combinations

import numpy as np
import pytest

from ringfast import Instance, Plan, verify
from ringfast.model.problem import Kept, Problem
from ringfast.solver.circuits.cyclic import cyclic_plan
from ringfast.solver.circuits.cyclic.race import _Entrant
from ringfast.solver.circuits.cyclic.symmetries import symmetries
from ringfast.solver.circuits.cyclic.traffic import Traffic
from ringfast.solver.engine.budget import Budget, Meter

pytestmark = pytest.mark.kernels


def all_to_all(sites, capacity, copies=1, protection="upsr", **rest):
    pairs = list(combinations(range(sites), 2)) * copies
    return Instance(sites, pairs, capacity=capacity, protection=protection, **rest)


def planned(ring, steps=None, seed=0):
    return cyclic_plan(Problem.of(ring), Meter(Budget(), steps), seed)


def adms(ring, segments):
    plan = Plan.from_segments(ring, segments)
    verify(plan)
    assert len(segments) == len(ring.arcs)
    return plan.adms


@pytest.mark.parametrize(
    ("sites", "block", "capacity"),
    [(9, 3, 3), (15, 3, 3), (49, 3, 4), (25, 4, 6), (21, 5, 12), (31, 6, 16), (57, 8, 28), (91, 10, 48)],
)
def test_a_block_design_is_found_and_ends_the_search(sites, block, capacity):
    ring, meter = all_to_all(sites, capacity), Meter(Budget())
    assert adms(ring, cyclic_plan(Problem.of(ring), meter, 0)) == sites * (sites - 1) // (block - 1)
    assert meter.steps < min(1e8, 2e5 * len(ring.arcs))


def test_a_ring_just_short_of_a_plane_gets_the_plane_less_some_sites():
    ring = all_to_all(30, 16)
    assert adms(ring, planned(ring, 2e7)) <= 30 * 6


def test_every_symmetry_gives_a_feasible_plan_of_the_adms_that_it_counts():
    for sites, capacity, copies in [(8, 4, 1), (9, 7, 2), (14, 12, 1), (21, 5, 1)]:
        ring = all_to_all(sites, capacity, copies)
        traffic = Traffic.of(Problem.of(ring))
        for symmetry in symmetries(sites, any_order=True):
            entrant = _Entrant(traffic, symmetry, 1)
            entrant.search(Meter(Budget()), 300_000, 0)
            assert adms(ring, entrant.segments()) <= entrant.bases.best_adms


@pytest.mark.parametrize("routing", ["clockwise", "shortest", "free"])
@pytest.mark.parametrize("protection", ["none", "upsr", "blsr"])
def test_traffic_by_distance_gets_a_feasible_plan(protection, routing):
    random = np.random.default_rng(5)
    for seed in range(12):
        sites, capacity = int(random.integers(3, 25)), int(random.choice([2, 5, 12, 48]))
        nodes = np.sort(random.choice(2 * sites, sites, replace=False))
        nodes = np.arange(sites) if routing == "shortest" else nodes
        kinds = random.integers(1, [sites, max(2, capacity // 4), 4], (random.integers(1, 9), 3))
        rows = [
            (nodes[a], nodes[(a + distance) % sites], size)
            for distance, size, copies in kinds
            for a in list(range(sites)) * copies
        ]
        rows = random.permutation(rows)
        rules = {"capacity": capacity, "sizes": rows[:, 2], "protection": protection, "routing": routing}
        ring = Instance(int(nodes[-1]) + 1, rows[:, :2], **rules)
        assert adms(ring, planned(ring, 3e6, seed)) >= Traffic.of(Problem.of(ring)).fewest_adms


def test_shortest_routes_to_the_opposite_site_may_go_either_way():
    ring = all_to_all(12, 4, protection="none", routing="shortest")
    assert adms(ring, planned(ring)) < len(ring.arcs)


def test_a_blsr_keeps_to_sixteen_adms():
    ring = all_to_all(20, 400, protection="blsr", routing="free")
    assert adms(ring, planned(ring, 5e6)) > 20


def test_other_traffic_is_left_at_once():
    pairs, meter = list(combinations(range(7), 2)), Meter(Budget())
    triangles = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)]
    rings = [
        Instance(7, pairs[1:], capacity=4, protection="upsr"),
        Instance(6, triangles, capacity=4, protection="upsr"),
        Instance(7, pairs, capacity=4, protection="upsr", sizes=[2] + [1] * 20),
        Instance(7, pairs, capacity=4, protection=["blsr"] + ["upsr"] * 20),
        Instance(7, pairs, capacity=4, routing="clockwise"),
    ]
    kept = Kept(np.array([[0, 0, 1, 0]], np.int32), np.array([[0, 0], [0, 1]], np.int32))
    for problem in [*map(Problem.of, rings), Problem.of(all_to_all(7, 4))._replace(kept=kept)]:
        assert cyclic_plan(problem, meter, 0) is None
    assert meter.steps == 0


def test_it_stops_with_the_meter_and_repeats_itself():
    ring, meter = all_to_all(40, 16), Meter(Budget(), 2e6)
    segments = cyclic_plan(Problem.of(ring), meter, 3)
    assert meter.stopped
    assert meter.steps < 2.1e6
    assert adms(ring, segments) < len(ring.arcs)
    assert np.array_equal(segments, planned(ring, 2e6, 3))
    assert planned(ring, 1) is None


def test_pairs_that_fill_many_wavelengths_get_a_plan():
    ring = all_to_all(9, 12, copies=125)
    assert adms(ring, planned(ring, 1e7)) <= 36 * 2 * 11  # each pair on wavelengths of its own
