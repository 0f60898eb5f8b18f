"""Time slots and limits on single circuits, as the judge sees them."""

import json
import random
from dataclasses import replace

import numpy as np
import pytest

from ringfast import Infeasible, InputError, Instance, InvalidPlan, Plan, solve, verify
from ringfast.model.problem import Problem
from ringfast.model.slot_names import slots_in, slots_text

RING = Instance(4, [(0, 2), (1, 3), (3, 0)], line="OC-12", sizes=[3, 3, 1], time_slots=True)
SEGMENTS = [(0, 0, 2, 0), (1, 1, 3, 0), (2, 3, 0, 0)]
SLOTS = [[1, 2, 3], [4, 5, 6], [1]]


def by_definition(ring, segments, slots):
    taken, halved = set(), any(kind == "blsr" for kind in ring.protection)
    for (circuit, start, end, _), numbers in zip(segments, slots, strict=True):
        block, mine = ring.blocks[circuit], {number - 1 for number in numbers}
        whole = len({slot // block for slot in mine}) * block == len(mine) == ring.sizes[circuit]
        links = ring.nodes if ring.protection[circuit] == "upsr" else (end - start) % ring.nodes
        places = {((start + step) % ring.nodes, slot) for step in range(links) for slot in mine}
        if not whole or places & taken or not mine <= set(range(ring.capacity // (1 + halved))):
            return False
        taken |= places
    return True


def test_slots_are_accepted_just_when_they_meet_the_definition():
    draw, verdicts = random.Random(0), []
    for _ in range(1500):
        arcs, kind = [draw.sample(range(5), 2) for _ in range(3)], draw.choice(["upsr", "blsr"])
        sizes, protection = draw.choices([1, 2, 3], k=3), draw.choices(["none", kind], k=3)
        ring = Instance(5, arcs, capacity=18, sizes=sizes, protection=protection, time_slots=True)
        segments = [(circuit, *arc, 0) for circuit, arc in enumerate(arcs)]
        starts = draw.choices([0, 1, 1, 1, 2, 4, 4, 4, 7, 7, 7, 10, 16, 19], k=3)
        slots = [[start + step for step in range(size)] for start, size in zip(starts, sizes, strict=True)]
        slots[0][-1] += draw.choice([0] * 8 + [-1, 3])
        try:
            verify(Plan.from_segments(ring, segments, time_slots=slots))
            verdicts.append(True)
        except InvalidPlan:
            verdicts.append(False)
        assert verdicts[-1] == by_definition(ring, segments, slots), (ring.protection, arcs, slots)
    assert 100 < sum(verdicts) < 1400


def test_slots_follow_their_segments_into_order_and_through_json():
    plan = Plan.from_segments(RING, SEGMENTS[::-1], time_slots=[[1], np.array([6, 5, 4]), range(1, 4)])
    assert plan.time_slots == ((1, 2, 3), (4, 5, 6), (1,))
    assert Plan.from_json(plan.to_json()) == plan != Plan.from_segments(RING, SEGMENTS)
    assert Plan.from_segments(RING, SEGMENTS).time_slots == ((), (), ())
    assert Plan.from_segments(RING.replace(time_slots=False), SEGMENTS).time_slots is None


@pytest.mark.parametrize(
    ("slots", "fault"),
    [
        ([1, 2, 3], "segment 1 shares time slot 1 with segment 0, between 1 and 2"),
        ([5, 6, 7], "segment 1 is not in whole blocks of 3"),
        ([4, 4, 6], "segment 1 is not in whole blocks of 3"),
        ([4, 5], "segment 1 has 2 time slots for a circuit of 3"),
        ([13, 14, 15], "segment 1 has time slot 13, but its line's slots are 1 to 12"),
        ([], "segment 1 has no time slots"),
    ],
)
def test_a_saved_plan_with_wrong_slots_is_refused(slots, fault):
    document = json.loads(Plan.from_segments(RING, SEGMENTS, time_slots=SLOTS).to_json())
    document["options"]["method"], document["time_slots"][1] = "auto", slots
    with pytest.raises(InvalidPlan, match=fault):
        verify(Plan.from_json(json.dumps(document)))


@pytest.mark.parametrize(
    "slots", [SLOTS[:2], [1, 4, 1], [["1"], [], []], [[1.5], [], []], [[2**40], [], []], "1"]
)
def test_what_is_no_list_of_slots_is_bad_input(slots):
    with pytest.raises(InputError, match="time_slots"):
        Plan.from_segments(RING, SEGMENTS, time_slots=slots)


def test_blocks_are_the_service_s_or_the_largest_that_divide():
    ring = Instance(2, [(0, 1)] * 5, line="OC-48", time_slots=True, sizes=[21, 2, 24, 24, 18])
    assert ring.blocks.tolist() == [3, 1, 24, 24, 6]
    named = ring.replace(services=["GbE", "FE", "GbE", "STS-24c", "video"])
    assert named.blocks.tolist() == Problem.of(named).blocks.tolist() == [3, 1, 3, 24, 6]
    assert named.replace(blocks=1).replace(arcs=[(1, 0)], sizes=3, services=None).blocks.tolist() == [1]
    for blocks in (2, 12, [3]):
        with pytest.raises(InputError, match="blocks"):
            ring.replace(blocks=blocks)


@pytest.mark.parametrize("unit", ["STS", "VC-4", "slots"])
def test_slots_read_back_as_they_are_written(unit):
    draw = random.Random(1)
    for _ in range(200):
        slots = sorted(draw.sample(range(1, 25), draw.randint(1, 24)))
        assert slots_in(slots_text(slots, unit), "STS", len(slots), 1) == slots


@pytest.mark.parametrize(
    "text", ["1-3", "1 to 3", "1..3", "1,2,3", "STS-1 #1-3", "STS-1", "TS 1\u20133", "1", "VC4 1"]
)
def test_slots_are_read_as_people_type_them(text):
    assert slots_in(text, "STS", 3, 3) == [1, 2, 3]


FAR = Instance(list("ABCD"), [("A", "B"), ("B", "D")], routing="free", km=[35, 100, 100, 200], ids=["x", "y"])
LONG_WAY = [(0, 1, 0, 0), (1, 1, 2, 1), (1, 2, 3, 1)]


@pytest.mark.parametrize(
    ("limit", "fault"),
    [
        ({"max_km": [399, None]}, r"circuit x \(A to B\) goes 400 km, past its limit of 399"),
        ({"directions": "clockwise"}, "circuit x .* runs counterclockwise, but must run clockwise"),
        ({"splittable": [True, False]}, "circuit y .* is handed over"),
    ],
)
def test_a_route_past_its_limit_is_refused(limit, fault):
    plan = Plan.from_segments(FAR.replace(max_km=400), LONG_WAY)
    with pytest.raises(InvalidPlan, match=fault):
        verify(replace(plan, instance=FAR.replace(**limit)))
    with pytest.raises(InvalidPlan, match=fault):
        Plan.from_segments(FAR.replace(**limit), LONG_WAY)


@pytest.mark.parametrize(
    ("limit", "fault"),
    [
        (
            {"max_km": [None, 150]},
            r"circuit y \(B to D\) may go at most 150 km, but its shorter route is 200",
        ),
        ({"max_km": 300, "directions": "counterclockwise"}, "circuit x .* counterclockwise route is 400 km"),
        ({"directions": "counterclockwise", "routing": "clockwise"}, "circuit x .*use --routing free"),
    ],
)
def test_a_limit_that_no_route_meets_names_its_circuit(limit, fault):
    with pytest.raises(Infeasible, match=fault):
        solve(FAR.replace(**limit))


@pytest.mark.parametrize(
    "limit",
    [
        {"max_km": -1},
        {"max_km": "9"},
        {"max_km": [1]},
        {"directions": "up"},
        {"splittable": 0},
        {"max_km": 5, "km": None},
    ],
)
def test_a_limit_that_makes_no_sense_is_bad_input(limit):
    with pytest.raises(InputError, match=next(iter(limit))):
        FAR.replace(**limit)


def test_a_limit_pins_its_arc_clockwise_for_the_solver():
    problem = Problem.of(
        FAR.replace(arcs=[("B", "A"), ("B", "D")], max_km=[35, 235], splittable=[True, False])
    )
    assert problem.arcs.tolist() == [[0, 1], [1, 3]]
    assert [each.tolist() for each in problem.limits] == [[True, False], [False, True]]
    assert Problem.of(FAR.replace(max_km=400)).limits is None


@pytest.mark.parametrize("routing", ["free", "shortest"])
def test_a_direction_goes_before_the_shortest_way(routing):
    ring = FAR.replace(arcs=[("B", "A")] * 2, routing=routing, directions=["clockwise", "counterclockwise"])
    plan = Plan.from_json(solve(ring, split=False).to_json())
    verify(plan)
    assert plan.instance == ring
    assert [(row["direction"], row["km"]) for row in plan.segment_table()] == [
        ("clockwise", 400),
        ("counterclockwise", 35),
    ]
