"""Circuits: lines, services, quantities, protection and growth."""

import csv
import json
import random
from collections import Counter

import numpy as np
import pytest
from samples import DATA, SNDLIB, read, stream, traffic

import ringfast
from ringfast import InputError, Instance
from ringfast.traffic.arcs import pack

METRO = (DATA / "metro-circuits.csv").read_text("utf-8")
SITES = DATA / "metro-sites.csv"


def circuits(content, **options):
    instance = read(content, **{"ring": "A,B,C", **options})
    return list(zip(instance.sizes.tolist(), instance.protection, strict=True))


def sizes(*cells, header="Service", **options):
    rows = "".join(f"A;B;{cell}\n" for cell in cells)
    return read(f"From;To;{header}\n{rows}", ring="A,B", **options).sizes.tolist()


def test_the_metro_list_gives_each_row_times_its_quantity():
    instance = read(METRO, sites=SITES, line="stm-64")
    slots = {"DS3": 1, "OC-3": 3, "OC-12": 12, "GbE": 21, "10GbE": 192, "OC-48": 48}
    expected = [
        (
            row["Circuit ID"],
            row["A End"],
            row["Z End"],
            row["Service"],
            slots[row["Service"]],
            row["Protection"].lower().replace("1+1", "upsr"),
        )
        for row in csv.DictReader(METRO.splitlines())
        for _ in range(int(row["Qty"]))
    ]
    ends = [list(map(instance.name, column)) for column in instance.arcs.T]
    found = zip(instance.ids, *ends, instance.services, instance.sizes, instance.protection, strict=True)
    assert list(found) == expected
    assert (len(expected), instance.line, instance.capacity, instance.routing) == (177, "STM-64", 192, "free")
    assert "service 'Service'" in instance.assumptions.read_as[0]


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        (["1GE", "gige", "1000BASE-SX", "Gigabit Ethernet", "1G"], {"line": "OC-48"}, [21] * 5),
        (["2 x OC-48", "STM-16 x2", "1 oc48c", "10 GbE"], {"line": "OC-192"}, [48] * 5 + [192]),
        (["DS3", "GbE", "OC-48", "10GE", "40GbE", "100G"], {"line": "OTU4"}, [1, 1, 2, 8, 31, 80]),
        (["40GbE", "ODU3"], {"line": "40G"}, [32, 32]),
        (["OC-3", "FE"], {"line": 48}, [3, 2]),
        (["3", "OC-12"], {"line": "48", "header": "Size"}, [3, 12]),
        (["0.3", "2.5", "2.51", "0"], {"line": 4, "rate": 10, "header": "Gbps"}, [1, 1, 2]),
        (["1G", "1GE", "500M"], {"line": "OC-192", "rate": 10, "header": "Gbps"}, [21, 21, 11]),
        (["OC-48", "GbE"], {"line": 10, "rate": 10}, [3, 1]),
        (["video", "2 x 1GE"], {"line": "OC-48", "services": {"Video": 6, "GbE": 24}}, [6, 24, 24]),
        (["2", "1x"], {"line": 4, "header": "Qty"}, [1, 1, 1]),
        (["OC-3", "DS3"], {"line": "OC-12", "header": "Produkt"}, [3, 1]),
    ],
)
def test_sizes(cells, options, expected):
    assert sizes(*cells, **options) == expected


@pytest.mark.parametrize(
    "content",
    [
        "Service,Slots\nVideo,6\nGbE,24\n",
        "Video;6\n1GE;24\n",
        "Name,OC-48,OTU2\nVideo,6,1\nGbE,24,1\n",
        "Line,Service,Size\nOTU2,Video,1\nSTM-16,Video,6\n,GbE,24\n",
        '{"Video": 6, "GbE": 24}',
    ],
)
def test_files_of_services(content):
    assert sizes("VIDEO", "GigE", "DS3", line="OC-48", services=stream(content)) == [6, 24, 1]


def test_bandwidth_with_a_quantity():
    content = "From,To,Gbps,Qty,Total Gbps\nA,B,2.5,3,7.5\nB,A,1,1,1\n"
    assert circuits(content, line=8, rate=10) == [(2, "none")] * 3 + [(1, "none")]
    assert traffic(read(content, ring="A,B", rate=2.5)) == {"A>B": 3, "B>A": 1}
    with pytest.raises(InputError, match="'Total Gbps' is a total over 'Qty'"):
        read("From,To,Qty,Total Gbps\nA,B,3,7.5\n", ring="A,B", line=8, rate=10)


def test_protection_as_people_type_it():
    typed = {"SNCP": "upsr", "1+1": "upsr", "MS-SPRing": "blsr", "2F-BLSR": "blsr", "unprotected": "none"}
    typed |= {"None": "none", "No": "none", "UPSR/SNCP": "upsr", "": "blsr", "-": "blsr", "Yes": "blsr"}
    content = "From,To,Protection\n" + "".join(f"A,B,{text}\n" for text in typed)
    assert read(content, ring="A,B", line=4, protection="BLSR").protection == tuple(typed.values())


def test_rows_as_traffic_add_up_for_each_protection():
    content = "From,To,Gbps,Protection\nA,B,3,\nA,B,3,\nB,A,2,\nB,A,4,upsr\n"
    assert circuits(content, line=4, rate=10, rows="traffic") == [(1, "none")] * 3 + [(1, "upsr")] * 2
    assert len(circuits(content, line=4, rate=10, rows="traffic", routing="clockwise")) == 6


def test_all_but_lists_are_traffic_in_circuits_of_one_slot():
    matrix = Instance.from_matrix([[0, 5], [3, 0]], line=4, protection="upsr")
    assert (matrix.sizes.tolist(), set(matrix.protection), matrix.capacity) == ([1] * 5, {"upsr"}, 4)
    assert Instance.from_matrix([[0, 4], [3, 0]], line=4, rows="circuits").sizes.tolist() == [4, 3]
    assert Instance.from_demands([(0, 1, 3), (1, 0, 3)], line=4).sizes.tolist() == [3, 3]
    assert traffic(read(SNDLIB, line=2, rate=100)) == {"A>B.2": 1, "A>C": 13}
    assert read("3 2\n0 1\n1 0\n", line=4) == Instance(3, [(0, 1), (1, 0)], capacity=4, routing="free")


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("A,B,DS3,1,\nA,B,OC-5,1,", {}, "line 3, column 3: unknown service 'OC-5'.*--services"),
        ("A,B,OC-192,1,", {}, "line 2, column 3: a circuit of 192 slots is too big.*faster line"),
        ("A,B,OC-48,1,BLSR", {}, "line 2, column 3: a blsr circuit may fill only half"),
        ("A,B,100GE,1,", {}, "line 2, column 3: 100GbE has no size.*OTN"),
        ("A,B,DS3,1,", {"line": 5}, "line 2, column 3: DS3 has no size.*name the line"),
        ("A,B,DS3,1,\nA,B,,1,", {}, "line 3, column 3: expected a service or an amount"),
        ("A,B,DS3,1,\nA,B,500M,1,", {}, "line 3, column 3: .*--rate"),
        ("A,B,DS3,1.5,", {}, "line 2, column 4: expected a whole quantity"),
        ("A,B,DS3,1,\nA,B,DS3,few,", {}, "line 3, column 4: expected a quantity, not 'few'"),
        ("A,B,DS3,few,", {}, "line 2, column 4: expected a quantity, not 'few'"),
        (
            "A,B,DS3,40000000,",
            {},
            "past the limit of 2,000,000; check the quantities, or read fewer rows with --where$",
        ),
        ("A,B,DS3,1,gold", {}, "line 2, column 5: unknown protection 'gold'"),
        ("A,B,DS3,1,yes", {}, "line 2, column 5: .*--protection"),
        ("A,B,DS3,1,", {"line": "OC-5"}, "unknown line 'OC-5'"),
        ("A,B,DS3,1,", {"line": 0}, "whole number of slots"),
        ("A,B,DS3,1,", {"protection": "maybe"}, "unknown protection"),
        ("A,B,DS3,1,", {"rows": "both"}, "unknown rows 'both'"),
        ("A,B,DS3,1,", {"growth": 0}, "the growth must be"),
        ("A,B,DS3,1,", {"line": None, "services": {"a": 1}}, "needs --line"),
        ("A,B,DS3,1,", {"services": {"a": 1.5}}, "service 'a': expected a whole number"),
        ("A,B,DS3,1,", {"line": None, "protection": "blsr"}, "line 2.*needs --line"),
    ],
)
def test_errors_name_the_row_and_the_way_out(rows, options, message):
    with pytest.raises(InputError, match=message):
        read(f"From,To,Service,Qty,Protection\n{rows}\n", **{"ring": "A,B", "line": "OC-48", **options})


def test_a_column_of_quantities_for_each_service():
    content = "ID,From,To,DS3s,No. of OC-3,GbE,Protection\nx,A,B,2,1,,UPSR\ny,B,C,-,0,1,\nTotal,,,2,1,1,\n"
    instance = read(content, ring="A,B,C", line="OC-48")
    assert (instance.ids, instance.sizes.tolist()) == (("x", "x", "x", "y"), [1, 1, 3, 21])
    assert instance.protection == ("upsr", "upsr", "upsr", "none")
    assert circuits("From,To,OC-12 count\nA,B,2\n", line="OC-48") == [(12, "none")] * 2
    assert len(read("From,To,OC-12 count\nA,B,5\n", ring="A,B", rate=4).arcs) == 2
    with pytest.raises(InputError, match="line 2, column 5: a circuit of 21 slots is too big"):
        read("From,To,DS3,OC-48,GbE\nA,B,1,,1\n", ring="A,B", line="OC-12")


@pytest.mark.kernels
@pytest.mark.parametrize("seed", range(20))
def test_packing_is_first_fit_by_falling_size(seed):
    draw = random.Random(seed)
    items = [(draw.randrange(3), draw.randint(1, 10)) for _ in range(draw.randint(0, 40))]
    bins = {}
    for bundle, size in sorted(items, key=lambda item: -item[1]):
        loads = bins.setdefault(bundle, [])
        fitting = next((index for index, load in enumerate(loads) if load + size <= 10), len(loads))
        loads[fitting : fitting + 1] = [sum(loads[fitting : fitting + 1]) + size]
    found = Counter()
    for (bundle, size), number in zip(items, pack(*np.array(items, int).reshape(-1, 2).T, 10), strict=True):
        found[bundle, number] += size
    assert len({number for _, number in found}) == len(found)
    assert sorted((bundle, load) for (bundle, _), load in found.items()) == sorted(
        (bundle, load) for bundle, loads in bins.items() for load in loads
    )


def test_growth_scales_amounts_before_they_are_rounded():
    assert traffic(read("from,to,Gbps\n0,1,4\n1,2,7\n", rate=10, growth=1.5)) == {"0>1": 1, "1>2": 2}
    assert len(Instance.from_matrix([[0, 10], [0, 0]], line=4, growth=1.1).arcs) == 11


@pytest.mark.parametrize("growth", [0.5, 1.1, 1.5, 3])
def test_growth_keeps_the_circuits_first_and_adds_like_ones(growth):
    before, after = (read(METRO, sites=SITES, line="OC-192", growth=each) for each in (None, growth))
    then, now = (
        list(zip(each.ids, map(tuple, each.arcs.tolist()), each.services, each.protection, strict=True))
        for each in (before, after)
    )
    assert abs(len(now) - growth * 177) <= 0.5
    assert set(now) <= set(then)
    assert growth < 1 or now[:177] == then
    for service, count in Counter(before.services).items():
        assert abs(after.services.count(service) - growth * count) <= 1
    assert f"growth of {growth} takes 177 circuits to {len(now)}" in after.assumptions.read_as[-1]


GROOMED = {
    "nodes": ["A", "B", "C", "D"],
    "arcs": [[0, 1], [2, 0]],
    "capacity": 48,
    "line": "OC-48",
    "sizes": [21, 3],
    "services": ["GbE", "OC-3"],
    "protection": ["none", "upsr"],
    "sites": [{"node": "B", "max_adms": 1}],
    "km": [1, 2, 3, 4],
}


@pytest.mark.parametrize(
    ("ring", "km"), [(None, (1, 2, 3, 4)), ("C,D,A,B", (3, 4, 1, 2)), ("A,D,C,B", (4, 3, 2, 1))]
)
def test_instance_json_keeps_all_that_it_states(ring, km):
    instance = read(json.dumps(GROOMED), ring=ring)
    assert (instance.km, instance.sites) == (km, {instance.names.index("B"): ringfast.Site(1)})
    assert (instance.sizes.tolist(), instance.protection) == ([21, 3], ("none", "upsr"))
    assert (instance.line, instance.services, traffic(instance)) == (
        "OC-48",
        ("GbE", "OC-3"),
        {"A>B": 1, "C>A": 1},
    )


def test_km_do_not_outlive_their_links():
    instance = read(json.dumps(GROOMED), ring="A,C,B,D")
    assert (instance.km, "lengths of the links" in instance.assumptions.left_out[0]) == (None, True)


def test_instance_json_on_another_line_is_sized_by_its_services():
    assert read(json.dumps(GROOMED), line="OC-192").sizes.tolist() == [21, 3]
    assert read(json.dumps(GROOMED), line="OTU2").sizes.tolist() == [1, 1]
    with pytest.raises(InputError, match=r"arcs row 0: .*no known service"):
        read(json.dumps(GROOMED | {"services": None}), line="OTU2")
