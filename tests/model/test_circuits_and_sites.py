"""What an instance takes beyond its arcs."""

import pickle

import numpy as np
import pytest

from ringfast import InputError, Instance, Site

ARCS = [(0, 1), (1, 2)]


def test_a_plain_instance_is_the_case_of_one_slot():
    ring = Instance(3, ARCS)
    assert (ring.sizes.tolist(), ring.capacity, ring.protection) == ([1, 1], 1, ("none", "none"))
    assert (ring.sites, ring.km, ring.groomed) == ({}, None, False)
    assert ring == Instance(3, ARCS, sizes=[1, 1], protection=["none"] * 2, sites={0: Site()})


@pytest.mark.parametrize(
    "change",
    [
        {"sizes": [2, 3]},
        {"capacity": 9},
        {"protection": "upsr"},
        {"km": [1, 2, 4]},
        {"sites": {}},
        {"line": "x"},
    ],
)
def test_every_field_counts_and_survives(change):
    ring = Instance(
        list("ABC"), ARCS, sizes=np.array([2.0, 2.0]), capacity=8, km=[1, 2, 3], sites={"B": Site(2)}
    )
    other = ring.replace(**change)
    copy = pickle.loads(pickle.dumps(other))
    assert ring == ring.replace() != other == copy
    assert not copy.sizes.flags.writeable
    assert ring.sites == {1: Site(max_adms=2)}


def test_shortest_goes_by_km_and_a_tie_keeps_its_direction():
    ring = Instance(4, [(0, 1), (2, 0), (1, 3), (3, 1)], km=[0.7, 0.1, 0.2, 0.4], routing="shortest")
    assert ring.arcs.tolist() == [[0, 1], [2, 0], [1, 3], [1, 3]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"capacity": 0}, "capacity must be"),
        ({"capacity": 10**7}, "1 to 1,000,000"),
        ({"capacity": True}, "capacity must be"),
        ({"sizes": [1]}, "sizes has 1 values for 2 arcs"),
        ({"sizes": [1, 1.5], "capacity": 4}, "sizes row 1: 1.5 is not a whole number"),
        ({"sizes": [1, 0]}, "sizes row 1: a circuit takes at least one slot"),
        (
            {"sizes": [1, 2**32 + 1], "capacity": 4},
            "sizes row 1: .* too big for a line of 4; use a faster line",
        ),
        (
            {"sizes": [2, 3], "capacity": 5, "protection": "blsr"},
            "sizes row 1: a blsr circuit may fill only half",
        ),
        ({"protection": "1+1"}, "unknown protection '1\\+1'; choose from none, upsr, blsr"),
        ({"protection": ["none", None]}, "protection row 1"),
        ({"services": ["DS3", 3]}, "services row 1"),
        ({"line": 48}, "give its slots as capacity"),
        ({"km": [1, 2]}, "km has 2 values for 3 links"),
        ({"km": [1, 2, float("nan")]}, "km: link 2"),
        ({"km": [1, -2, 3]}, "km: link 1"),
        ({"sites": [Site()]}, "sites must map"),
        ({"sites": {3: Site()}}, "not on the ring"),
        ({"sites": {"Bb": Site()}}, "did you mean 'B'"),
        ({"sites": {0: 2}}, "needs a ringfast.Site"),
        ({"sites": {0: Site(1), "A": Site(2)}}, "given twice"),
    ],
)
def test_what_makes_no_sense_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Instance(list("ABC"), ARCS, **arguments)


@pytest.mark.parametrize("arguments", [{"max_adms": -1}, {"max_adms": 1.5}, {"hand_over": "no"}])
def test_a_site_checks_its_rules(arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        Site(**arguments)


def test_too_many_circuits_are_refused():
    with pytest.raises(InputError, match="past the limit of 2,000,000"):
        Instance(3, np.broadcast_to([0, 1], (2_000_001, 2)), capacity=48)
