"""A ring in service: nothing moves, and what does not match is refused."""

import json

import numpy as np
import pytest

from ringfast import Infeasible, InputError, Instance, InvalidPlan, Plan, Site, generate, solve, verify

NAMES = list("ABCDE")
LIVE = Plan.from_segments(
    Instance(NAMES, [(0, 2), (2, 1), (3, 4)], ids=["x", "y", "z"]),
    [(0, 0, 2, 0), (1, 2, 0, 0), (1, 0, 1, 1), (2, 3, 4, 2)],
)


def stack(count):
    """Each lightpath needs a wavelength of its own."""
    return Instance(3, [(0, 2)] * count)


def test_added_lightpaths_move_none_and_cost_less_than_apart():
    then, more = generate("uniform", 30, 600), generate("uniform", 30, 80, seed=2)
    live = solve(then)
    plan = solve(Instance(30, np.vstack([then.arcs, more.arcs])), keep=live)
    assert np.array_equal(plan.segments[: len(live.segments)], live.segments)
    assert verify(plan).adms - live.adms == plan.added_adms < solve(more).adms
    assert plan.lower_bound <= plan.adms >= plan.fresh_adms


def test_released_circuits_leave_their_adms_for_later_years():
    second = solve(Instance(NAMES, [(3, 4)], ids=["z"]), keep=LIVE)
    assert (second.segments.tolist(), second.adms, second.added_adms) == ([[0, 3, 4, 2]], 6, 0)
    assert (second.wavelengths, second.fresh_adms, second.optimal) == (1, 2, True)
    third = solve(Instance(NAMES, [(2, 0), (3, 4)], ids=["new", "z"]), keep=Plan.from_json(second.to_json()))
    assert (third.segments.tolist(), third.kept_from.tolist()) == ([[0, 2, 0, 0], [1, 3, 4, 2]], [-1, 0])
    assert verify(third).adms == verify(solve(Instance(NAMES, []), keep=third)).adms == 6


def test_circuits_match_by_id_where_both_sides_have_ids_and_else_in_order():
    live = solve(stack(3).replace(ids=[7, 8, 9]))
    assert solve(stack(3).replace(ids=["9", "5", "7"]), keep=live).kept_from.tolist() == [2, -1, 0]
    assert solve(stack(4), keep=live).kept_from.tolist() == [0, 1, 2, -1]
    assert solve(Instance(3, [(0, 1)], ids=[7]), keep=live).kept_from.tolist() == [-1]


def test_a_ring_may_be_listed_from_another_site(tmp_path):
    turned = Instance(list("CDEAB"), [("A", "C"), ("C", "B")], ids=["x", "y"])
    LIVE.save(tmp_path / "live.json")
    for keep in (LIVE, tmp_path / "live.json"):
        assert solve(turned, keep=keep).segments.tolist() == [[0, 3, 0, 0], [1, 0, 3, 0], [1, 3, 4, 1]]


def test_no_channel_changes_as_a_plan_outgrows_or_falls_back_to_a_grid():
    forty = solve(stack(40))
    grown = solve(stack(42), keep=forty)
    assert grown.channels == forty.channels | {40: "H21", 41: "H22"}
    wide = solve(stack(41))
    assert solve(stack(5), keep=wide).channels == wide.channels
    assert solve(stack(43), keep=Plan.from_json(grown.to_json())).channels == grown.channels | {42: "H23"}


def test_the_channels_at_hand_name_and_limit_the_wavelengths():
    live = solve(stack(2), channels="C30-C31,C45")
    assert live.channels == {0: "C30", 1: "C31"}
    assert solve(stack(3), keep=live, channels="C21,C30-C31").channels == {0: "C30", 1: "C31", 2: "C21"}
    with pytest.raises(Infeasible, match="the limit is 3"):
        solve(stack(4), channels="C30-C31,C45")
    with pytest.raises(Infeasible, match="channel C31 is in service"):
        solve(stack(2), keep=live, channels="C21-C30")


@pytest.mark.parametrize("channels", ["", "C21-", "C30-C21", "21", "C21,C21", "X4", 21, "C1000"])
def test_channels_that_make_no_sense_are_refused(channels):
    with pytest.raises(InputError, match="channels"):
        solve(stack(1), channels=channels)


@pytest.mark.parametrize(
    ("changes", "options", "error", "message"),
    [
        ({"nodes": list("ABDCE")}, {}, InputError, "has 'C' before 'D', and this ring has it after"),
        ({"nodes": list("ABCDX")}, {}, InputError, "site 'E' has equipment in service"),
        ({"capacity": 48}, {}, InputError, "give the same --line"),
        ({"routing": "shortest"}, {}, InputError, r"circuit y \(B to C\) .* runs against shortest"),
        ({"sites": {"A": Site(hand_over=False)}}, {}, Infeasible, "circuit y .* is split at site A"),
        ({"sites": {"A": Site(max_adms=1)}}, {}, Infeasible, "site A needs 2 ADMs"),
        ({}, {"split": False}, Infeasible, "splits are not allowed"),
        ({}, {"max_wavelengths": 2}, Infeasible, "3 wavelengths are in service"),
        ({}, {"keep": 5}, InputError, "keep must be a Plan"),
    ],
)
def test_a_plan_in_service_that_does_not_suit_is_refused(changes, options, error, message):
    with pytest.raises(error, match=message):
        solve(LIVE.instance.replace(**changes), **{"keep": LIVE} | options)


def edited(plan, change):
    document = json.loads(plan.to_json())
    change(document)
    return Plan.from_json(json.dumps(document))


def test_an_infeasible_plan_is_not_kept():
    with pytest.raises(InputError, match="wavelength 0 is overfull on link 0"):
        solve(LIVE.instance, keep=edited(LIVE, lambda plan: plan["segments"][2].__setitem__(3, 0)))


def swap_wavelengths(plan):
    for segment in plan["segments"]:
        segment[3] = 1 - segment[3]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (swap_wavelengths, "circuit 0 is in service, but has moved"),
        (lambda plan: plan["in_service"]["adms"].append([7, 1]), "states 4 ADMs"),
        (lambda plan: plan["in_service"]["channels"][0].__setitem__(1, "C22"), "must be distinct"),
        (
            lambda plan: plan["in_service"]["channels"].append([9, "C50"]),
            "has a channel in service, but no ADM",
        ),
        (lambda plan: plan["in_service"]["instance"].update(nodes=4), "another ring"),
        (lambda plan: plan["options"].update(channels="C21,C23"), "channel C22 is in service"),
        (lambda plan: plan.update(fresh_adms=5), "a fresh plan is said to need 5"),
    ],
)
def test_verify_finds_what_moved(change, message):
    with pytest.raises(InvalidPlan, match=message):
        verify(edited(solve(stack(2), keep=solve(stack(2))), change))


def test_verify_finds_a_kept_circuit_that_gained_a_split():
    def split(plan):
        plan.update(segments=[[0, 0, 1, 0], [0, 1, 2, 0]], adms=3, splits=1)

    with pytest.raises(InvalidPlan, match="has moved"):
        verify(edited(solve(stack(1), keep=solve(stack(1))), split))


def test_a_protected_circuit_joins_a_wavelength_that_has_its_optics():
    ring = Instance(3, [(0, 1)] * 2, capacity=4, protection=["none", "upsr"])
    live = Plan.from_segments(ring, [(0, 0, 1, 0), (1, 0, 1, 1)])
    grown = Instance(3, [(0, 1)] * 3, capacity=4, protection=["none", "upsr", "upsr"])
    assert {solve(grown, keep=live, seed=seed).segments[2, 3] for seed in range(8)} == {1}
