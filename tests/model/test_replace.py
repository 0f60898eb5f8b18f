"""A changed instance has the traffic that its user means, and a line and services give the slots."""

import pickle
from itertools import permutations

import pytest

from ringfast import InputError, Instance, Plan, Site, solve

ENDS = [("A", "C"), ("D", "B"), ("B", "A")]
RING = Instance(list("ABCD"), ENDS, sites={"B": Site(3)}, km=[1, 2, 3, 4], capacity=12, sizes=[1, 2, 3])
NAMED = Instance(3, [(0, 1), (0, 1)], line="stm16", services=["OC-3", "1GE"])


def by_name(ring):
    ends = [(ring.name(origin), ring.name(end)) for origin, end in ring.arcs.tolist()]
    return ends, {ring.name(node): site for node, site in ring.sites.items()}, ring.sizes.tolist()


def slots(ring):
    return ring.capacity, ring.sizes.tolist()


def test_circuits_and_rules_follow_their_names_to_any_order():
    for names in [*permutations("ABCD"), "XABCD", "ABXCD"]:
        assert by_name(RING.replace(nodes=iter(names), km=None)) == by_name(RING)


@pytest.mark.parametrize(("names", "km"), [("CDAB", (3, 4, 1, 2)), ("ADCB", (4, 3, 2, 1))])
def test_a_link_keeps_its_length_on_a_turned_or_mirrored_ring(names, km):
    assert RING.replace(nodes=list(names)).km == km


@pytest.mark.parametrize("nodes", [list("WXYZ"), list("AXCD"), 4])
def test_new_names_in_the_same_places_only_rename(nodes):
    ring = RING.replace(nodes=nodes)
    assert (ring.arcs.tolist(), ring.sites, ring.km) == (RING.arcs.tolist(), RING.sites, RING.km)


def test_what_is_given_with_new_nodes_refers_to_them():
    ring = RING.replace(nodes=list("DCBX"), arcs=[(0, 1), (3, 2), ("X", "D")], sites={0: Site(1)}, km=None)
    assert by_name(ring)[:2] == ([("D", "C"), ("X", "B"), ("X", "D")], {"D": Site(1)})


@pytest.mark.parametrize(
    ("names", "more", "cause"),
    [
        ("ACBD", {}, "km from 'A' to 'C' are not known"),
        ("BAXD", {"km": None}, "'C' has traffic"),
        ("ACD", {"arcs": [], "sizes": [], "km": None}, "'B' has a site rule"),
    ],
)
def test_what_cannot_follow_its_name_is_refused(names, more, cause):
    with pytest.raises(InputError, match=cause):
        RING.replace(nodes=list(names), **more)


@pytest.mark.parametrize(
    "given", [{}, {"sizes": 3}, {"protection": "upsr"}, {"sizes": 3, "protection": "blsr"}]
)
@pytest.mark.parametrize("arcs", [[], [(0, 1)]])
def test_one_value_for_all_holds_for_new_arcs(given, arcs):
    ring = pickle.loads(pickle.dumps(Instance(3, arcs, capacity=12, **given).replace(routing="free")))
    longer = [(0, 1), (1, 2), (2, 0)]
    assert ring.replace(arcs=longer) == Instance(3, longer, capacity=12, routing="free", **given)


def test_a_value_for_each_arc_is_not_stretched():
    with pytest.raises(InputError, match="sizes has 2 values for 3 arcs"):
        Instance(3, [(0, 1)] * 2, capacity=12, sizes=[3, 3]).replace(arcs=[(0, 1)] * 3)


def test_a_known_line_and_services_give_what_is_missing():
    def made(**given):
        return slots(Instance(3, [(0, 1), (0, 1)], **given))

    assert (slots(NAMED), solve(NAMED).adms) == ((48, [3, 21]), 2)
    assert made(line="OTU4", services=["GbE", "10GbE"]) == (80, [1, 8])
    assert made(line="OC-48", sizes=12) == (48, [12, 12])
    assert made(line="OC-48", services=["OC-3", "video"], sizes=[1, 2]) == (48, [1, 2])
    assert made(line="OC-48", services=["OC-3", "DS3"], capacity=24) == (24, [3, 1])
    assert made(line="OC-48", services=["OC-3", "video"], capacity=1) == (1, [1, 1])
    assert made(line="OC-48") == made(line="mine", services=["OC-3", "DS3"]) == (1, [1, 1])


@pytest.mark.parametrize("service", ["video", "", "ODU0"])
def test_a_service_of_no_known_size_is_refused(service):
    with pytest.raises(InputError, match=r"services row 1: .* no known size on STM-16; give .* sizes"):
        NAMED.replace(services=["OC-3", service])


@pytest.mark.parametrize("ring", [NAMED, Plan.from_json(solve(NAMED).to_json()).instance])
def test_slots_that_are_those_of_the_line_and_services_follow_them(ring):
    assert slots(ring.replace(line="OC-192")) == (192, [3, 21])
    assert slots(ring.replace(line="OTU2")) == (8, [1, 1])
    assert slots(ring.replace(arcs=[(0, 2)], services=["OC-12"], protection="none")) == (48, [12])
    assert slots(ring.replace(line=None)) == slots(ring.replace(services=None)) == (48, [3, 21])
    assert slots(ring.replace(capacity=24, sizes=[1, 2]).replace(line="OC-192")) == (24, [1, 2])


def test_sizes_that_were_given_stay_for_services_that_have_none():
    ring = NAMED.replace(sizes=[3, 21])
    assert slots(ring.replace(services=iter(["video", "SAN"]))) == (48, [3, 21])
    assert slots(ring.replace(services=iter(["DS3", "OC-12"]))) == (48, [1, 12])


def test_whole_number_ids_stay_whole_numbers():
    ids = [7, "7", 2**70]
    plan = Plan.from_json(solve(Instance(3, [(0, 1)] * 3, ids=ids)).to_json())
    table = plan.segment_table()
    assert list(plan.instance.ids) == [row["id"] for row in table] == table["id"].tolist() == ids


def test_each_size_follows_its_service_unless_it_is_the_user_s_own():
    ring = Instance(3, [(0, 1)] * 2, line="OC-48", services=["GbE", "OC-3"], sizes=[24, 3])
    assert ring.replace(services=["GbE", "OC-12"]).sizes.tolist() == [24, 12]


def test_services_on_a_line_with_no_name_follow_to_a_named_one():
    ring = Instance(3, [(0, 1)], capacity=192, services=["OC-12"], sizes=[12])
    assert ring.replace(line="OC-768").capacity == 768
    assert Instance(3, [(0, 1)], capacity=16, sizes=[4]).replace(line="OC-48").capacity == 16
