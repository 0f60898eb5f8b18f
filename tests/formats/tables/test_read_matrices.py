"""Matrices: where their labels are, what is not traffic, and when a table is not one."""

import pytest
from samples import read, traffic

from ringfast import InputError

NAMED = {"C>A": 1, "C>B": 2, "A>B": 3, "B>C": 4}


@pytest.mark.parametrize(
    "content",
    [
        ",C,A,B\nC,0,1,2\nA,0,0,3\nB,4,0,0\n",
        "From/To,C,A,B\nC,-,1,2\nA,,x,3\nB,4,\u2013,\n",
        "Source,a,b,c\nC,1,2,0\nA,0,3,0\nB,0,0,4\n",
        "   C A B\nC  0 1 2\nA  0 0 3\nB  4 0 0\n",
        "Traffic matrix 2030\nC A B\nC 0 1 2\nA 0 0 3\nB 4 0 0\n",
        "C,A,B\n0,1,2\n0,0,3\n4,0,0\n",
        "C,0,1,2\nA,0,0,3\nB,4,0,0\n",
        "Sum of Gbps,Destination\nSource,C,A,B,Grand Total\n"
        "C,,1,2,3\nA,,,3,3\nB,4,,,4\nGrand Total,4,1,5,10\n",
        ",C,A,B\nC,0,1,2\nA,0,0,3\nB,4,0,0\nTotal,4,1,5\n",
        ",C,A,B,Sum\nC,0,1,2,3\nA,0,0,3,3\nB,4,0,0,4\n",
        ",C,A,B,\nC,0,1,2,3\nA,0,0,3,3\nB,4,0,0,4\n,4,1,5,10\n",
        "No,Site,C,A,B,Remarks\n1,C,0,1,2,new\n2,A,0,0,3,\n3,B,4,0,0,\n",
        ",,To,,\n,,C,A,B\nFrom,C,0,1,2\n,A,0,0,3\n,B,4,0,0\n",
        ",Origin,C,A,B\n0,C,0,1,2\n1,A,0,0,3\n2,B,4,0,0\n",
        ",C,A,B\n0,0,1,2\n1,0,0,3\n2,4,0,0\n",
        "C,A,B,Site\n0,1,2,C\n0,0,3,A\n4,0,0,B\n",
    ],
)
def test_labelled(content):
    instance = read(content)
    assert (instance.names, traffic(instance)) == (("C", "A", "B"), NAMED)


@pytest.mark.parametrize("corner", [",", "node,", ""])
def test_numbers_as_labels(corner):
    instance = read(f"{corner}30,10,20\n30,0,1,2\n10,0,0,3\n20.0,4,0,0\n")
    assert (instance.names, len(instance.arcs)) == (("30", "10", "20"), 10)


@pytest.mark.parametrize(
    "content",
    [
        "0,1,2,0\n0,0,3,0\n4,0,0,0\n0,0,0,0\n",
        "Traffic matrix 2030\n0 1 2 0\n0 0 3 0\n4 0 0 0\n0 0 0 0\n",
        "-,1,2,0\n0,-,3,0\n4,0,-,0\n0,0,0,-\n",
        ",1,2,0\n0,,3,0\n4,0,,0\n0,0,0,\n",
        "0,1,2,3\n0,1,2,0\n0,0,3,0\n4,0,0,0\n0,0,0,0\n",
        "0,1,2,0,3\n0,0,3,0,3\n4,0,0,0,4\n0,0,0,0,0\n4,1,5,0,10\n",
        "0,1,2,0\n0,0,3,0\n4,0,0,0\n0,0,0,0\n4,1,5,0\n",
    ],
)
def test_unlabelled(content):
    instance = read(content)
    assert (instance.nodes, traffic(instance)) == (4, {"0>1": 1, "0>2": 2, "1>2": 3, "2>0": 4})


def test_two_nodes_and_sites_named_like_headers():
    assert traffic(read(",A,B,Sum\nA,0,0,2\nB,0,0,0\nSum,0,1,0\n")) == {"A>Sum": 2, "Sum>B": 1}
    assert traffic(read(",A,Z\nA,0,2\nZ,1,0\n")) == {"A>Z": 2, "Z>A": 1}
    assert traffic(read(",Node 1,Node 2,Total\nNode 1,0,2,2\nNode 2,0,0,0\n")) == {"Node 1>Node 2": 2}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            ",A,B,C\nA,0,1,2\nB,1,0,two\nC,1,1,0\n",
            "line 3, column 4: expected an amount of traffic, not 'two'",
        ),
        (",A,B,C\nA,0,-1,2\nB,1,0,2\nC,1,1,0\n", "line 2, column 3: an amount cannot be negative"),
        (",A,B,C\nA,0,1,2\nB,1,0,2\n", "line 1, column 4: .*'C' has a column and no row"),
        (",A,B\nA,0,1\nB,1,0\nC,1,2\n", "line 4, column 1: .*'C' has a row and no column"),
        (",A,B,C\nA,0,1,2\nB,1,0,2\nC,1", "line 4: expected 3 amounts in each row of the matrix, not 1"),
        (",A,B,C\nA,0,1,2\nB,1,0,2,9\nC,1,1,0\n", "line 3"),
        (",A,B,B\nA,0,1,2\nB,1,0,2\nB,1,1,0\n", "line 4, column 1: node 'B' is listed twice"),
        ("0,1,2,3\n1,0,2\n1,2,0,3\n1,2,3,0\n", "line 2: expected 4 amounts in each row of the matrix, not 3"),
        ("0,1,2,3,4\n1,0,2,3,4\n1,2,0,3,4\n", "square matrix, not 3 rows of 5"),
        (",1,2,3,4\n,,5,6,7\n,,,8,9\n,,,,1\n,,,,\n", "write 0 in them, or add labels"),
        (",1,2,3\n1,0,1,2\n2,1,0,2\n4,1,1,0\n", "line 1, column 4: .*'3' has a column and no row"),
        (",5,7,9\n5,,1,2\n7,1,,3\n9,2,3,\n", "may be labels or amounts"),
    ],
)
def test_errors_name_the_place_and_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)
