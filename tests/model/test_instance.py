"""Instances and options take whatever is sound, and name what is not."""

import pickle

import numpy as np
import pytest
from oracles import LIGHTPATH_METHODS

from ringfast import InputError, Instance, generate, solve

ARCS = [[0, 2], [2, 1], [1, 0]]


def read_only(array):
    array.setflags(write=False)
    return array


@pytest.mark.parametrize(
    "arcs",
    [
        ARCS,
        tuple(map(tuple, ARCS)),
        [[0.0, 2], [2, np.int8(1)], np.array([1, 0])],
        *(np.array(ARCS, dtype) for dtype in ("i1", "u1", ">i2", "u4", "i8", "u8", "f2", "f4", "f8", "O")),
        read_only(np.array(ARCS, np.int32)),
        np.asfortranarray(ARCS),
        np.repeat(np.array(ARCS, np.int32), 2, axis=1)[:, ::2],
    ],
)
def test_any_table_of_whole_numbers_works(arcs):
    assert Instance(3, arcs).arcs.tolist() == ARCS
    assert solve(Instance(3, arcs), method="paper").adms == 4


@pytest.mark.parametrize(
    ("nodes", "arcs", "message"),
    [
        (3, [[0, 1], [1, 3]], "row 1: node 3 is not on the ring"),
        (3, [[0, 1], [-1, 2]], "row 1: node -1 is not on the ring"),
        (3, [[0, 1], [2, 2]], "row 1: origin and termination are the same"),
        (3, [[0, 1], [0.5, 2]], "row 1: 0.5 is not a whole number"),
        (3, np.array([[0, 1], [np.nan, 2]]), "row 1: nan is not a whole number"),
        (3, np.array([[0, 1], [np.inf, 2]]), "row 1: inf is not a whole number"),
        (3, np.array([[0, 1], [2**32 + 1, 2]]), "row 1: node 4294967297 is not on the ring"),
        (3, np.array([[2**64 - 1, 2]], np.uint64), "row 0: node 18446744073709551615 is not on the ring"),
        (3, [[0, 10**400]], "row 0: a number is too large"),
        (3, [[True, False]], "row 0: True is not a whole number"),
        (3, [[0, None]], "row 0: None is not a whole number"),
        (3, [[0, 1], [1]], "row 1: expected 2 values"),
        (3, [0, 1], "row 0: expected 2 values"),
        (3, np.zeros((2, 3), int), r"shape \(m, 2\), not \(2, 3\)"),
        (3, None, "arcs must be rows"),
        (3, np.ma.array([[0, 1]], mask=[[0, 1]]), "row 0: a value is masked"),
        (3, [["A", "B"]], "row 0: 'A' is not a node number"),
        (["Ash", "Elm"], [["Ash", "Elk"]], "row 0: node 'Elk' is not on the ring; did you mean 'Elm'"),
        (["A", "B", "A"], [], "nodes 0 and 2 have the same name, 'A'"),
        (["A", 1], [], "node 1: a name must be a non-empty string"),
        (0, [], "at least one node"),
        (2.5, [], "whole number or the names"),
        (10**7 + 1, [], "past the limit"),
        (3, np.broadcast_to([0, 1], (10**9, 2)), "past the limit"),
    ],
)
def test_bad_input_is_named(nodes, arcs, message):
    with pytest.raises(InputError, match=message):
        Instance(nodes, arcs)


def test_an_instance_is_immutable_even_after_pickling():
    given = np.array(ARCS, np.int32)
    made = Instance(["A", "B", "C"], given, ids=["x", "y", 7])
    given[0] = (1, 2)
    for ring in (made, pickle.loads(pickle.dumps(made))):
        assert (ring, ring.arcs.tolist(), ring.ids) == (made, ARCS, ("x", "y", 7))
        with pytest.raises(ValueError, match="read-only"):
            ring.arcs[0, 0] = 1
        with pytest.raises(AttributeError):
            ring.nodes = 4


def test_shortest_routing_turns_long_arcs_and_keeps_ties():
    ring = Instance(6, [(0, 4), (0, 2), (4, 1), (1, 4)], routing="shortest")
    assert ring.arcs.tolist() == [[4, 0], [0, 2], [4, 1], [1, 4]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "best"}, "choose from auto, exact"),
        ({"method": "external"}, "choose from auto, exact"),
        ({"method": "cut-first", "split": False}, "use auto, exact, assign-first, iterative-matching"),
        ({"cut_link": 1}, "use paper, paper-improved, paper-natural"),
        ({"method": "paper", "cut_link": 3}, "links are 0 to 2"),
        ({"time_limit": -1}, "time_limit"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"threads": 0}, "threads"),
        ({"seed": 0.5}, "seed"),
        ({"split": "no"}, "split must be True or False"),
        ({"max_wavelengths": -1}, "max_wavelengths"),
        ({"progress": True}, "progress must be a function"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(Instance(3, ARCS), **options)


def test_free_direction_needs_a_searching_method():
    with pytest.raises(InputError, match="with free routing, use auto, exact"):
        solve(Instance(3, ARCS, routing="free"), method="paper")


@pytest.mark.parametrize("method", LIGHTPATH_METHODS)
def test_no_arcs_is_a_plan_of_no_adms(method):
    assert solve(Instance(1, []), method=method, transform=True, max_wavelengths=0).adms == 0


@pytest.mark.parametrize(
    "arguments", [("star", 5, 5), ("uniform", 1, 5), ("hub", 5, -1), ("local", 5, 10**12)]
)
def test_generate_refuses_nonsense(arguments):
    with pytest.raises(InputError):
        generate(*arguments)
