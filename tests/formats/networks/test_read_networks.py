"""SNDlib's two formats and node-link JSON."""

import json
from math import ceil

import pytest
import topohub
from samples import SNDLIB, SNDLIB_XML, read, traffic, workbook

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
        (SNDLIB_XML.replace("<demandValue>0.04</demandValue>", ""), "line 10: expected one demandValue"),
        ("<network>" + "<a>" * 100_000, "not valid XML"),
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


NET2PLAN = """<network version="5">
<node id="7" name="A"/><node id="8" name="B"/><node id="9" name="C"/>
<layer id="1" name="IP" isDefaultLayer="false">
 <demand id="2" ingressNodeId="7" egressNodeId="8" offeredTraffic="1.0E1"/></layer>
<layer id="3" name="WDM" isDefaultLayer="true">
 <link id="4" originNodeId="7" destinationNodeId="8" capacity="40.0"/>
 <demand id="5" ingressNodeId="9" egressNodeId="7" offeredTraffic="20.500"><attribute/></demand>
 <multicastDemand id="6" ingressNodeId="7" egressNodeIds="8 9" offeredTraffic="5.0"/>
</layer></network>"""


def test_net2plan_layers():
    with pytest.raises(InputError, match=r"(?s)'WDM', 'IP' all have demands.*--sheet.*line 8: a multicast"):
        read(NET2PLAN, rate=10)
    assert traffic(read(NET2PLAN, rate=10, sheet="ip")) == {"A>B": 1}
    assert traffic(read(NET2PLAN.replace("multicastDemand", "other"), rate=10, sheet=2)) == {"C>A": 3}
    with pytest.raises(InputError, match="line 7: expected one egressNodeId"):
        read(NET2PLAN.replace('egressNodeId="7"', ""), rate=10)


def test_a_gnpy_workbook():
    service = ["route id", "Source", "Destination", "TRX type", "System: nb of channels", "path bandwidth"]
    content = workbook(
        Nodes=[["City", "Type"], ["B", "ROADM"], ["A", "ROADM"], ["C", "ILA"]],
        Links=[["Node A", "Node Z", "Distance (km)", "Fiber type"], ["A", "B", 20, "SSMF"], ["A", "C", 30]],
        Eqpt=[["Node A", "Node Z", "amp type", "att_in"], ["A", "B", "low", 1], ["A", "C", "low", 1]],
        Service=[[None, None, None, "optional"], service, ["7b", "A", "B", "Voyager", 80, 200]],
    )
    instance = read(content, rate=100)
    assert (instance.names, traffic(instance), instance.ids) == (("B", "A", "C"), {"A>B": 2}, ("7b", "7b"))


@pytest.mark.parametrize("rate", [100, 100_000, 1e11])
def test_gnpy_requests_in_the_unit_of_the_rate(rate):
    constraints = {"te-bandwidth": {"spacing": 5e10, "path_bandwidth": 1.5e11}}
    request = {"request-id": "0", "source": "trx A", "destination": "trx B", "path-constraints": constraints}
    assert traffic(read(json.dumps({"path-request": [request]}), ring="B,A", rate=rate)) == {"A>B": 2}
    with pytest.raises(InputError, match="duplex; pass --routing"):
        read(json.dumps({"path-request": [request | {"bidirectional": True}]}), ring="B,A", rate=rate)
    with pytest.raises(InputError, match='item 0: "te-bandwidth" is missing'):
        read(json.dumps({"path-request": [request | {"path-constraints": {}}]}), rate=rate)
