"""SNDlib's two formats and node-link JSON."""

import json
from math import ceil

import pytest
import topohub
from samples import SNDLIB, SNDLIB_XML, read, traffic

from ringfast import InputError

GRAPH = {"directed": True, "graph": {}, "nodes": [{"id": "A"}, {"id": "B"}, {"id": "C"}]}


@pytest.mark.parametrize(
    "content", [SNDLIB, SNDLIB.replace("\n", "\r\n").encode("utf-16"), SNDLIB.split("\n", 1)[1]], ids=range(3)
)
def test_native(content):
    instance = read(content, rate=10)
    assert traffic(instance) == {"A>B.2": 3, "C>A": 63}  # 155 x 4 + 6
    assert instance.ids == ("D1",) * 3 + ("D2",) * 62 + ("D3",)


@pytest.mark.parametrize("encoding", ["iso-8859-1", "utf-8", "utf-16"])
def test_xml_whatever_it_was_saved_as(encoding):
    instance = read(SNDLIB_XML.encode(encoding), rate=10)
    assert (instance.names, instance.ids) == (("Köln", "B-2", "C"), ("D1", "D1", "D1", "D2"))
    assert traffic(instance) == {"Köln>B-2": 3, "C>Köln": 1}


def test_a_measured_matrix_may_have_no_demands():
    instance = read(SNDLIB_XML.split("<demands>")[0] + "<demands/></network>", rate=1)
    assert (instance.nodes, len(instance.arcs)) == (3, 0)


ENTITIES = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(9))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SNDLIB.replace("type: network", "type: solution"), "this is a solution file"),
        (SNDLIB[: SNDLIB.index("  D3")], "line 22: section DEMANDS is never closed"),
        (SNDLIB[: SNDLIB.index("DEMANDS")], "no DEMANDS section"),
        (SNDLIB.replace("155 4.00 3", "4.00"), "line 24: expected .id . source target . routing_unit"),
        (SNDLIB.replace("D2 ( C A )", "D2 ( C B.3 )"), "line 24: node 'B.3' is not .* did you mean 'B.2'"),
        (SNDLIB.replace("25.00", "-25"), "line 23: an amount cannot be negative"),
        (SNDLIB.replace("  C\n", "  A\n"), "line 11: node 'A' is listed twice, first at line 9"),
        (SNDLIB_XML[:-30], "line 10: not valid XML"),
        (SNDLIB_XML.replace("<demandValue>0.04</demandValue>", ""), "line 10: expected a <demandValue>"),
        ("<html><body/></html>", "expected an SNDlib <network>, not <html>"),
        ("<network>" + "<a>" * 100_000, "nested too deeply"),
        (
            f'<!DOCTYPE network [<!ENTITY e0 "ha">{ENTITIES}]><network>&e9;</network>',
            "entities are not accepted",
        ),
        (json.dumps({**GRAPH, "links": [{"source": "A", "target": "B", "weight": 3}]}), "--columns"),
        (json.dumps({**GRAPH, "demands": {"A": {"D": 1}}}), "from A to D: node 'D' is not on the ring"),
        (json.dumps({**GRAPH, "demands": {"A": {"B": None}}}), "from A to B: expected a name or a number"),
        (json.dumps({**GRAPH, "demands": [{"from": "A", "to": "B", "menge": 2}]}), "'menge'.*--columns"),
    ],
    ids=lambda value: value[:30],
)
def test_errors_name_the_place_and_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content, rate=1)


@pytest.mark.parametrize("content", [SNDLIB, SNDLIB_XML], ids=["native", "xml"])
def test_sndlib_always_needs_a_rate(content):
    with pytest.raises(InputError, match="--rate"):
        read(content)


@pytest.mark.parametrize(
    ("extra", "options"),
    [
        ({"graph": {"demands": {"A": {"C": 2}}}, "links": []}, {}),
        ({"demands": [{"src": "A", "dst": "C", "Gbps": 2}]}, {}),
        ({"demands": [["A", "C", 2.0]]}, {}),
        ({"edges": [{"source": "A", "target": "C", "demand": 2, "weight": 80, "key": 0}]}, {}),
        ({"links": [{"source": "A", "target": "C", "weight": 2}]}, {"columns": "source,target,weight"}),
    ],
)
def test_places_for_demands_in_node_link_json(extra, options):
    instance = read(json.dumps(GRAPH | extra), **options)
    assert (instance.nodes, traffic(instance)) == (3, {"A>C": 2})


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize(
    ("name", "rate"), [("germany50", 1), ("polska", 10), ("abilene", 10_000), ("geant", 2500)]
)
def test_real_matrices_from_topohub(name, rate):
    by_number, by_name = (topohub.get(f"sndlib/{name}", use_names=named) for named in (False, True))
    demands = by_name["graph"]["demands"]
    expected = {
        f"{s}>{t}": ceil(amount / rate) for s in demands for t, amount in demands[s].items() if amount
    }
    for topology in (by_number, by_name):
        instance = read(json.dumps(topology), rate=rate)
        assert instance.names == tuple(node["name"] for node in topology["nodes"])
        assert traffic(instance) == expected
