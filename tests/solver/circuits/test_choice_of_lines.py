"""A choice of lines on which one service has different sizes, and solves that no bound can end."""

import pytest

import ringfast
from ringfast import InputError, Instance, solve

PRICES = "Part,Price\nOTU3 ADM,40000\nOTU4 ADM,50000\nLine optic,0\nCross-connect,0\nClient port,0\n"


def saved(folder, name, text):
    (folder / name).write_text(text, "utf-8")
    return folder / name


def test_a_service_that_is_smaller_on_one_line_is_not_bounded_by_its_larger_size(tmp_path):
    """Ten 10GbE fill one OTU4 at 8 slots each. At the 9 slots of an OTU3 they would need two."""
    traffic = saved(tmp_path, "list.csv", "A End,Z End,Service,Qty,Protection\nA,B,10GbE,10,UPSR\n")
    ring = ringfast.read(traffic, ring="A,B,C", line="OTU3,OTU4")
    plan = solve(ring, prices=saved(tmp_path, "prices.csv", PRICES), threads=1)
    assert (plan.adms, plan.cost) == (2, 100_000)
    assert plan.cost_bound <= plan.cost
    assert plan.lower_bound == 2
    plan.save(tmp_path / "plan.json")
    ringfast.verify(ringfast.load(tmp_path / "plan.json"))


@pytest.mark.parametrize("rate", [2488.32, 2500, 9953.28])
def test_the_rate_may_be_that_of_any_line_of_a_choice(tmp_path, rate):
    traffic = saved(tmp_path, "list.csv", "A End,Z End,Mbps\nA,B,1000\n")
    assert ringfast.read(traffic, ring="A,B,C", line="OC-48,OC-192", rate=rate).sizes.sum() == 21
    with pytest.raises(InputError, match="none of OC-48, OC-192"):
        ringfast.read(traffic, ring="A,B,C", line="OC-48,OC-192", rate=5000)


def test_one_block_cannot_lie_across_two_pairs_of_fibres():
    with pytest.raises(InputError, match="one pair"):
        Instance(4, [(0, 2)], line="OC-12 4F", sizes=24, blocks=24)


def test_exact_ends_where_only_time_slots_keep_it_from_the_bound():
    arcs = [(node, (node + 2) % 5) for node in range(5)]
    ring = Instance(5, arcs, line="OC-48", services=["OC-12"] * 5, protection="blsr")
    plan = solve(ring, method="exact", split=False, threads=1)
    assert plan.lower_bound == 5 < plan.adms


def test_exact_ends_and_matches_point_to_point_where_regenerators_are_dear(tmp_path):
    ends = ["EB", "AF", "EA", "EC", "DA", "BG", "DA", "CA", "BG", "GD", "EB", "AD", "CA"]
    arcs = [["ABCDEFG".index(site) for site in pair] for pair in ends]
    ring = Instance(7, arcs, routing="free", km=[50, 20, 50, 50, 10, 50, 20])
    text = "Part,Price\nCross-connect,500\nClient port,100\nADM,5000\nLine optic,900\nRegenerator,9000\n"
    given = {"prices": saved(tmp_path, "prices.csv", text), "reach": 60, "threads": 1}
    plan = solve(ring, method="exact", **given)
    assert plan.cost_bound < plan.cost <= solve(ring, method="point-to-point", **given).cost
