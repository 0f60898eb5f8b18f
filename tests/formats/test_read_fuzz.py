"""Seeded damage to every format ends in a valid result or an InputError, and in nothing else."""

import json
import os
import random
import re
from collections import Counter
from io import BytesIO
from pathlib import Path

import pytest
from samples import SNDLIB, SNDLIB_XML, read, sheet_xml, with_sheet_xml, workbook

import ringfast
from ringfast import InputError, Instance, InvalidPlan
from ringfast.formats import FORMATS

ROUNDS = int(os.environ.get("RINGFAST_FUZZ_ROUNDS", "200"))
NODE_LINK = {
    "graph": {"demands": {"0": {"1": 2.5}}},
    "nodes": [{"id": 0, "name": "A"}, {"id": 1, "name": "B"}],
    "edges": [{"source": 0, "target": 1, "demand": 2}],
}
DOCUMENTS = {
    "instance": {"nodes": ["A", "B", "C"], "arcs": [[0, 1], [2, 1]], "ids": ["x", 2], "routing": "free"},
    "node-link": NODE_LINK,
    "demands on edges": NODE_LINK | {"graph": {}},
    "listed demands": NODE_LINK | {"graph": {"demands": [{"from": 0, "to": 1, "Gbps": 3}, [1, 0]]}},
    "records": [{"from": 1, "to": 2, "Gbps": 3, "id": "x"}, {"from": 2, "to": 1}],
}
FILES = {
    "arcs": "# ring\n5 3\n0 2\n2 4\n4 1\n",
    "trf": "3\n0 1\n0 1\n2 0\n",
    "list": 'Title\nid,from,to,Gbps\nx,A,B,2.5\ny,"B",C,10\nz,C,A,\nTotal,,,12.5\n',
    "bare list": "1;2;2,5\n2;3;1\n3;1;4\n1;3;1\n",
    "matrix": ",A,B,C,Total\nA,0,1,2,3\nB,1,-,2,3\nC,4,,0,4\nTotal,5,1,4,10\n",
    "numbered matrix": "1 2 3\n1 0 1 2\n2 1 0 2\n3 4 0 0\n",
    "bare matrix": "0\t1\t2\t3\n1\t0\t2\t3\n1\t2\t0\t3\n1\t2\t3\t0\n",
    "sndlib": SNDLIB,
    "xml": SNDLIB_XML,
    "workbook": workbook(Traffic=[["from", "to", "Gbps"], [1, 2, 2.5]], Notes=[["a note"]]),
    **{name: json.dumps(document) for name, document in DOCUMENTS.items()},
}
TOKENS = [
    *'\n\r\t ,;"#()<>[]{}-.=\0é\u200b²',
    "",
    "",
    "0",
    "7",
    "A",
    "1e15",
    "1e999999999",
    "NaN",
    "Total",
    "from",
    "\n\n",
]
VALUES = [
    None,
    True,
    -1,
    0,
    1,
    3,
    2.5,
    2**31,
    2**64,
    10**400,
    1e308,
    float("nan"),
    "",
    "A",
    "\ud800",
    [],
    [[]],
    {},
    [[0, 1]],
]
OPTIONS = {
    "ring": ["as-listed", "as-listed", "A,B,C", "1,2,3,0"],
    "rate": [1, 0.3, 10, 10],
    "routing": ["free", "shortest"],
    "format": [*FORMATS, *[None] * 40],
    "columns": ["1,2", "from,to,Gbps,id", "2,3,,1", *[None] * 20],
    "decimal": ["comma", None, None, None],
}

pytestmark = pytest.mark.filterwarnings("error", "ignore::ringfast.InputWarning")


def damaged(content, draw):
    pieces = re.findall(rb"\w+|.", content.encode() if isinstance(content, str) else content, re.DOTALL)
    for _ in range(draw.randint(1, 4)):
        start = draw.randrange(len(pieces) + 1)
        new = draw.choice(
            [draw.choice(TOKENS).encode()] * 8 + [draw.randbytes(1), b"".join(pieces[:start][-9:])]
        )
        pieces[start : start + draw.choice([0, 0, 1, 1, 1, 2, 9, 999])] = [new]
    return b"".join(pieces)


def altered(value, draw):
    """A copy with one value, at any depth, replaced, nudged or removed."""
    if isinstance(value, dict | list) and value and draw.random() < 0.9:
        copy = value.copy()
        key = draw.choice(list(copy) if isinstance(copy, dict) else range(len(copy)))
        copy[key] = altered(copy[key], draw)
        if draw.random() < 0.05:
            del copy[key]
        return copy
    return value + draw.choice([-1, 1]) if type(value) is int and draw.random() < 0.5 else draw.choice(VALUES)


def outcome(call, *arguments, **options):
    try:
        return type(call(*arguments, **options)).__name__
    except (InputError, InvalidPlan) as error:
        return type(error).__name__


@pytest.mark.parametrize("name", FILES)
def test_damaged_files(name):
    draw, seen = random.Random(name), Counter()
    for _ in range(ROUNDS):
        options = {key: draw.choice([None, *values]) for key, values in OPTIONS.items()}
        content = damaged(FILES[name], draw)
        if name in DOCUMENTS and draw.random() < 0.7:
            content = json.dumps(altered(DOCUMENTS[name], draw))
        if name == "workbook" and draw.random() < 0.7:
            content = with_sheet_xml(FILES[name], damaged(sheet_xml(FILES[name]), draw))
        seen[outcome(read, content, **options)] += 1
    assert set(seen) == {"Instance", "InputError"}


@pytest.mark.parametrize("make", [Instance.from_matrix, Instance.from_demands])
def test_damaged_rows(make):
    draw = random.Random(1)
    tables = [
        [[0, 1, 2], [1, 0, 2], [2, 1, 0]],
        [["", "A", "B"], ["A", 0, 1], ["B", 1, 0]],
        DOCUMENTS["records"],
    ]
    seen = {outcome(make, altered(draw.choice(tables), draw), rate=1) for _ in range(ROUNDS)}
    assert seen == {"Instance", "InputError"}


@pytest.mark.parametrize(
    "path", sorted((Path(__file__).parents[1] / "data").glob("plan-v*.json")), ids=lambda path: path.name
)
def test_damaged_plans(path):
    draw, document = random.Random(path.name), json.loads(path.read_text("utf-8"))
    contents = [
        json.dumps(altered(document, draw)).encode()
        if draw.random() < 0.8
        else damaged(path.read_bytes(), draw)
        for _ in range(ROUNDS)
    ]
    seen = {
        outcome(lambda content: ringfast.verify(ringfast.load(BytesIO(content))), each) for each in contents
    }
    assert seen == {"Verdict", "InvalidPlan", "InputError"}
