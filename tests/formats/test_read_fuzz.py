"""Seeded damage to every format ends in a valid result or an InputError, and in nothing else."""

import json
import os
import random
import re
from collections import Counter
from io import BytesIO
from pathlib import Path

import pytest
from samples import DATA, SNDLIB, SNDLIB_XML, read, sheet_xml, stream, with_sheet_xml, workbook

import ringfast
from ringfast import InputError, Instance, InvalidPlan
from ringfast.formats import FORMATS
from ringfast.formats.side.live import read_in_service
from ringfast.formats.side.prices import read_prices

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
    "matrix in JSON": {"nodes": ["A", "B"], "matrix": [[0, 1], [2, 0]]},
    "requests": {
        "path-request": [
            {"source": "A", "destination": "B", "path-constraints": {"te-bandwidth": {"path_bandwidth": 1e9}}}
        ]
    },
    "groomed": {
        "nodes": 3,
        "arcs": [[0, 1]],
        "capacity": 8,
        "line": "OTU2",
        "sizes": [1],
        "services": ["GbE"],
        "km": [1, 2, 3],
    },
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
    "circuits": "ID,A End,Z End,Service,Qty,Protection\nx,A,B,2 x DS3,2,SNCP\nNorth\ny,B,C,1GE,,\n",
    "two tables": "from,to,rate\n,,Gbps\nA,B,1\nB,C,500M\n\nSite,km,,Site\nA,1,,B\nB,2\nC,3\n",
    "pivot table": "Sum\nRows,B,C,Tot.\nA,1,2,3\nB,,4,4\nTot.,1,6,7\n\nNotes\n",
    "triangle": "4\n0 1 2 3\n0 1 2\n0 1\n0\n",
    "n2p": (DATA / "untidy" / "n2p-1.n2p").read_bytes(),
    "ods": (DATA / "untidy" / "calc-1.ods").read_bytes(),
    "xls": (DATA / "marked.xls").read_bytes(),
    "sndlib": SNDLIB,
    "xml": SNDLIB_XML,
    "workbook": workbook(Traffic=[["from", "to", "Gbps"], [1, 2, 2.5]], Notes=[["a note"]]),
    **{name: json.dumps(document) for name, document in DOCUMENTS.items()},
}
TOKENS = [
    *'\n\r\t ,;"#()<>[]{}-.=\0é\u200b²07A',
    "",
    "",
    "1e15",
    "1e999999999",
    "NaN",
    "Total",
    "from",
    "\n\n",
]
NUMBERS = [-1, 0, 1, 3, 2.5, 2**31, 2**64, 10**400, 1e308, float("nan")]
VALUES = [None, True, *NUMBERS, "", "A", "\ud800", [], [[]], {}, [[0, 1]]]
OPTIONS = {
    "ring": ["as-listed", "as-listed", "A,B,C", "1,2,3,0"],
    "rate": [1, 0.3, 10, 10],
    "routing": ["free", "shortest"],
    "format": [*FORMATS, *[None] * 40],
    "columns": ["1,2", "from,to,Gbps,id", "2,3,,1", *[None] * 20],
    "decimal": ["comma", None, None, None],
    "line": ["OC-48", 4, None, None, None],
    "rows": ["circuits", "traffic", None, None],
    "protection": ["upsr", *[None] * 5],
    "growth": [1.5, 0.3, *[None] * 6],
    "ignore": ["Gbps", *[None] * 30],
    "where": ["from=A", "section=2", *[None] * 30],
}

pytestmark = pytest.mark.filterwarnings("error")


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
        options = {"ring": "as-listed", "rate": 1, "hidden": "read"} if draw.random() < 0.3 else options
        content = damaged(FILES[name], draw)
        if name in DOCUMENTS and draw.random() < 0.7:
            content = json.dumps(altered(DOCUMENTS[name], draw))
        if name == "workbook" and draw.random() < 0.7:
            content = with_sheet_xml(FILES[name], damaged(sheet_xml(FILES[name]), draw))
        if name == "ods":
            content = with_sheet_xml(
                FILES[name], damaged(sheet_xml(FILES[name], "content.xml"), draw), "content.xml"
            )
        seen[outcome(read, content, **options)] += 1
    assert set(seen) == {"Instance", "InputError"}


RING = Instance(list("ABC"), [(0, 2)], routing="free", ids=["x"], capacity=4)
SIDE_FILES = {
    "sites": (
        "Site,km to next,Max ADMs,Hand-over\nA,1,,yes\nB,2.5,1,no\nC,3,,\n",
        lambda file: read("from,to\nA,B", sites=file),
    ),
    "services": (
        "Service,Slots\nVideo,6\nGbE,24\n",
        lambda file: read("from,to,Service\n1,2,Video", line=48, services=file),
    ),
    "prices": ('Part,Service,Price\nADM,,"$12,000"\nPort,GbE,1.5k\nOptic,,\n', read_prices),
    "segments": (
        "lightpath,id,source,target,origin,termination,direction,links,wavelength,channel,size,protection\n"
        "0,x,A,C,A,B,clockwise,1,0,C21,2,upsr\n0,x,A,C,B,C,clockwise,1,1,C22,2,upsr\n1,y,B,A,B,A,ccw,1,0,,1,\n",
        lambda file: read_in_service(file, RING),
    ),
}


@pytest.mark.parametrize("name", SIDE_FILES)
def test_damaged_side_files(name):
    draw, (content, reader) = random.Random(name), SIDE_FILES[name]
    seen = {outcome(reader, stream(damaged(content, draw))) for _ in range(ROUNDS)}
    assert len(seen) == 2
    assert "InputError" in seen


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
