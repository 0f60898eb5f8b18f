"""Instance.from_matrix and Instance.from_demands."""

from decimal import Decimal
from inspect import signature

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from samples import traffic
from scipy.sparse import csr_array

from ringfast import InputError, Instance, read

SQUARE = [[0, 0.3, 0], [0, 0, 0.1], [0.15, 0, 0]]
NAMES = ["C", "A", "B"]
ROWS = [("C", "A", 0.3), ("A", "B", 0.1), ("B", "C", 0.15)]
EXPECTED = {"C>A": 3, "A>B": 1, "B>C": 2}
LABELLED = [[name, *row] for name, row in zip(NAMES, SQUARE, strict=True)]


@pytest.mark.parametrize(
    "matrix",
    [
        SQUARE,
        [[None, Decimal("0.3"), None], (0, 0, "0.1"), np.array([0.15, 0, 0])],
        np.array(SQUARE),
        np.array(SQUARE, np.float32),
        np.array(SQUARE) + np.diag([np.nan] * 3),
        csr_array(SQUARE),
        pd.DataFrame(SQUARE),
    ],
)
def test_the_ring_names_the_rows_of_an_unlabelled_matrix(matrix):
    assert traffic(Instance.from_matrix(matrix, ring=NAMES, rate=0.1)) == EXPECTED


@pytest.mark.parametrize(
    "matrix",
    [
        [["", *NAMES], *LABELLED],
        pd.DataFrame(SQUARE, NAMES, NAMES),
        pd.DataFrame(SQUARE, NAMES, NAMES)[["A", "B", "C"]],
        pd.DataFrame(SQUARE, columns=NAMES),
        pd.DataFrame(SQUARE, index=NAMES),
        pd.DataFrame(LABELLED, columns=["Origin", *NAMES]).reset_index(),
        pd.DataFrame(LABELLED, columns=["Unnamed: 0", *NAMES]),
    ],
)
def test_a_labelled_matrix(matrix):
    instance = Instance.from_matrix(matrix, rate=0.1)
    assert (list(instance.names), traffic(instance)) == (NAMES, EXPECTED)


@pytest.mark.parametrize(
    "demands",
    [
        ROWS,
        [("from", "to", "Gbps"), *ROWS],
        np.array(ROWS),
        np.array(ROWS, dtype=[("src", "U1"), ("dst", "U1"), ("Gbps", "f4")]),
        [{"to": target, "from": source, "Gbps": amount} for source, target, amount in ROWS],
        {(source, target): amount for source, target, amount in ROWS},
        {source: {target: amount} for source, target, amount in ROWS},
        dict(zip(("A-end", "Z-end", "Gbps"), zip(*ROWS, strict=True), strict=True)),
        pd.DataFrame(ROWS),
        pd.DataFrame([*ROWS, [np.nan] * 3], columns=["source", "target", "demand"]).iloc[:, ::-1],
    ],
)
def test_forms_of_demands(demands):
    assert traffic(Instance.from_demands(demands, ring=NAMES, rate=0.1)) == EXPECTED


@pytest.mark.parametrize(
    ("make", "data", "message"),
    [
        (Instance.from_matrix, [[0, 1], [1, 0], [1, 1]], "not 3 rows of 2"),
        (Instance.from_matrix, [[0, 1], [1]], "row 1: expected 2 amounts"),
        (Instance.from_matrix, [[0], [1, 0], [1, 1, 0, 1]], "expected"),
        (
            Instance.from_matrix,
            [[0, np.nan], [1, 0]],
            "row 0, column 1: expected an amount of traffic, not 'NaN'",
        ),
        (Instance.from_matrix, [[0, 10**5000], [1, 0]], "row 0, column 1"),
        (Instance.from_matrix, [[0, "x"], [1, 0]], "row 0, column 1"),
        (Instance.from_matrix, np.zeros((2, 2, 2)), "expected"),
        (Instance.from_matrix, [], "empty"),
        (Instance.from_matrix, 5, "must be a sequence"),
        (Instance.from_demands, [0, 1], "row 0 must be a sequence"),
        (Instance.from_demands, "traffic.csv", "must be a sequence"),
        (Instance.from_demands, [(0, 1), (np.nan, 1)], "row 1, column 0: expected the source node"),
        (Instance.from_demands, [(0, 1, -1)], "negative"),
        (Instance.from_demands, [(0, 1, "many"), (1, 0, 1)], "row 0"),
        (Instance.from_demands, [(0,), (1, 2)], "row 0, column 1: expected the target"),
        (Instance.from_demands, [(0, 1, True)], "not 'True'"),
        (Instance.from_demands, [("A", "B")], "no ring order"),
        (Instance.from_demands, [("\ud800", "B", "\ud800")], "expected an amount"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_errors(make, data, message):
    with pytest.raises(InputError, match=message):
        make(data)


@pytest.mark.parametrize("make", [Instance.from_demands, Instance.from_matrix])
@pytest.mark.parametrize("columns", ["load", ["load"]])
@pytest.mark.filterwarnings("error")
def test_what_groupby_gives(make, columns):
    frame = pd.DataFrame(ROWS * 2, columns=["here", "there", "load"])
    assert traffic(make(frame.groupby(["here", "there"])[columns].sum(), ring=NAMES, rate=0.2)) == EXPECTED


@pytest.mark.filterwarnings("error")
def test_the_edges_of_a_graph():
    graph = nx.MultiDiGraph([(0, 1)] * 3)
    for edges in (
        graph,
        graph.edges,
        graph.edges(),
        graph.edges(data=True),
        graph.edges(keys=True, data=True),
    ):
        assert traffic(Instance.from_demands(edges)) == {"0>1": 3}
    nx.set_edge_attributes(graph, 2, "demand")
    for edges in (
        graph,
        graph.edges(data="demand"),
        graph.edges(data="demand", keys=True),
        list(graph.edges(data=True)),
    ):
        assert traffic(Instance.from_demands(edges)) == {"0>1": 6}
    with pytest.raises(InputError, match="keys of a multigraph"):
        Instance.from_demands(list(graph.edges))
    with pytest.raises(InputError, match=r"undirected.*--routing"):
        Instance.from_demands(nx.Graph(graph).edges)
    assert traffic(Instance.from_demands(nx.Graph(graph), routing="free")) == {"0>1": 2}


def test_a_ring_may_be_a_number_of_nodes():
    assert Instance.from_demands([(0, 5), (7, 1)], ring=8) == Instance(8, [(0, 5), (7, 1)])
    assert Instance.from_demands([(1, 8)], ring="8").arcs.tolist() == [[0, 7]]
    with pytest.raises(InputError, match="node '9' is not on the ring"):
        Instance.from_demands([(0, 9)], ring=8)


def test_ids_keep_their_kind():
    rows = [(0, 1, None, 7), (1, 2, None, "007"), (2, 0, None, "8"), (1, 0, None, None)]
    assert Instance.from_demands(rows).ids == (7, "007", "8", "row 3")
    assert Instance.from_demands(pd.DataFrame({"id": [4, 5], "from": [0, 1], "to": [1, 0]})).ids == (4, 5)
    assert Instance.from_demands([(0, 1, 3, 4), (0, 1, 3, 5)], rate=10).ids == ("4+5",)


def test_a_capacity_is_a_line_with_no_name():
    instance = Instance.from_demands([(0, 1, 3), (1, 2, "OC-12")], capacity=48)
    assert (instance.capacity, instance.sizes.tolist()) == (48, [3, 12])
    with pytest.raises(InputError, match="has 12 slots, but the capacity is 48"):
        Instance.from_matrix(SQUARE, line="OC-12", capacity=48)


@pytest.mark.parametrize("make", [Instance.from_demands, Instance.from_matrix, Instance.from_networkx])
def test_the_keywords_of_read_are_in_the_signature(make):
    assert signature(read).parameters.keys() - signature(make).parameters == {
        "path",
        "sheet",
        "table",
        "hidden",
    }
