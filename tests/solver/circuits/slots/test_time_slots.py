"""Plans with time slots, against a brute force over slots and against the judge."""

import itertools

import numpy as np
import pytest
from rings import metro

from ringfast import Error, Instance, Plan, Site, solve, verify

pytestmark = pytest.mark.kernels

QUICK = {"effort": 0.02, "threads": 1}
PENTAGON = Instance(
    5, [(k, (k + 2) % 5) for k in range(5)], line="OC-48", services=["OC-12"] * 5, protection="blsr"
)


def fewest_adms(ring, split, below):
    """Of any plan whose circuits are each one block, or ``below`` if none has fewer."""
    nodes, best = ring.nodes, below

    def place(circuit, node, adms, taken):
        nonlocal best
        if node == ring.arcs[circuit][1]:
            if circuit + 1 == len(ring.arcs):
                best = len(adms)
            else:
                place(circuit + 1, ring.arcs[circuit + 1][0], adms, taken)
            return
        size, left = ring.sizes[circuit], (ring.arcs[circuit][1] - node) % nodes
        wavelengths = range(len({wavelength for wavelength, _ in adms}) + 1)
        spans = range(left, 0, -1) if split else [left]
        for span, wavelength, start in itertools.product(spans, wavelengths, range(0, ring.capacity, size)):
            end = (node + span) % nodes
            more = adms | {(wavelength, node), (wavelength, end)}
            mine = {
                (wavelength, (node + k) % nodes, start + slot) for k in range(span) for slot in range(size)
            }
            if len(more) < best and not mine & taken:
                place(circuit, end, more, taken | mine)

    place(0, ring.arcs[0][0], set(), set())
    return best


def test_plans_and_claims_agree_with_a_brute_force_over_slots():
    dearer = 0
    for seed in range(20):
        random = np.random.RandomState(seed)
        arcs = [(k, (k + random.choice([1, 2, 2, 2, 2, 2, 3])) % 5) for k in range(5)]
        ring = Instance(5, arcs, capacity=6, sizes=random.choice([3, 3, 3, 3, 3, 6], 5), time_slots=True)
        for split in (True, False):
            plan = solve(ring, split=split, threads=1)
            assert plan.lower_bound <= fewest_adms(ring, split, plan.adms + 1) == verify(plan).adms
            dearer += plan.adms > solve(ring.replace(time_slots=False), split=split, threads=1).adms
    assert dearer


def test_an_odd_cycle_that_fits_by_load_takes_a_second_wavelength_or_a_hand_over():
    assert solve(PENTAGON.replace(time_slots=False), split=False).adms == 5
    unsplit, split = solve(PENTAGON, split=False), solve(PENTAGON)
    assert (verify(unsplit).adms, unsplit.wavelengths, unsplit.optimal) == (7, 2, False)
    assert (verify(split).adms, split.wavelengths, split.splits) == (5, 1, 1)
    with pytest.raises(Error):
        solve(PENTAGON, split=False, max_wavelengths=1, **QUICK)


@pytest.mark.parametrize("method", ["exact", "point-to-point", "single-hub"])
def test_every_method_gives_slots(method):
    ring = PENTAGON.replace(routing="free" if method == "single-hub" else "clockwise")
    plan = solve(ring, method=method, split=method == "single-hub", time_limit=0.2)
    assert verify(plan).adms == plan.adms
    assert {len(slots) for slots in plan.time_slots} == {12}


def test_a_new_block_keeps_off_a_wavelength_whose_free_slots_are_scattered():
    then = Instance(3, [(0, 1)] * 4, line="OC-48", services=["DS3"] * 4, protection="upsr", ids=range(4))
    live = Plan.from_segments(then, [(k, 0, 1, 0) for k in range(4)], time_slots=[[1], [13], [25], [37]])
    for service, added in (("OC-12", 2), ("GbE", 0)):
        now = then.replace(arcs=[(0, 1)] * 5, services=["DS3"] * 4 + [service], ids=range(5))
        plan = solve(now, keep=live)
        assert (verify(plan).adms, plan.added_adms) == (2 + added, added)
        assert list(map(list, plan.time_slots[:4])) == [[1], [13], [25], [37]]


@pytest.mark.parametrize("seed", range(24))
def test_three_years_of_churn_keep_every_slot_and_every_limit(seed):
    random = np.random.RandomState(seed)
    nodes, capacity, count = random.choice([5, 9, 20]), random.choice([48, 192]), 150
    whole = metro(nodes, count, capacity, seed=seed, sizes=(1, 2, 3, 6, 12, 21, 24))
    protection = random.choice(random.choice(["none", "upsr", "blsr"], 2), count)
    directions = random.choice([None, None, None, "clockwise", "counterclockwise"], count)
    splittable, hubs = random.rand(count) < 0.8, random.rand(nodes) < random.choice([0.3, 1])
    plan, split, rows = None, seed % 3 > 0, np.arange(count // 2)
    for _ in range(3):
        rows = np.union1d(rows[random.rand(len(rows)) < 0.85], random.choice(count, 30))
        ring = Instance(
            nodes,
            whole.arcs[rows],
            routing="free",
            ids=rows.tolist(),
            capacity=capacity,
            sizes=whole.sizes[rows],
            protection=protection[rows],
            time_slots=True,
            sites={node: Site(None, hubs[node]) for node in range(nodes)},
            **({"directions": directions[rows], "splittable": splittable[rows]} if seed % 2 else {}),
        )
        plan = solve(ring, keep=plan, split=split, **QUICK)
        assert verify(plan).adms == plan.adms
        assert [len(slots) for slots in plan.time_slots] == ring.sizes[plan.segments[:, 0]].tolist()
