"""The ring in service, from saved plans and from segment tables as people edit them."""

import csv
import random
from io import StringIO

import numpy as np
import pytest
from samples import DATA, stream, workbook

import ringfast
from ringfast import InputError, Instance
from ringfast.formats.side.live import read_in_service
from ringfast.model.in_service import InService
from ringfast.verify.kept import check_in_service

NAMES = ["=A", "B", "007", "D", "E", "F"]
WANTED = Instance(
    list("ABCD"),
    [(0, 2), (0, 2), (1, 3)],
    routing="free",
    ids=["x", "x", "007"],
    capacity=12,
    line="OC-12",
    sizes=[3, 3, 6],
    protection=["upsr", "upsr", "none"],
)
HEADER = "id,source,target,origin,termination,direction,wavelength,channel,size,protection\n"


def planned(routing, seed=0):
    draw = random.Random(seed)
    arcs = [draw.sample(range(6), 2) for _ in range(25)]
    ids = [f"-{index // 2}" for index in range(25)]
    return ringfast.solve(Instance(NAMES, arcs, routing=routing, ids=ids), threads=1)


def as_csv(rows, without=()):
    columns = [name for name in reversed(rows[0]) if name not in without]
    text = StringIO()
    writer = csv.DictWriter(text, columns, delimiter=";", extrasaction="ignore")
    writer.writeheader()
    writer.writerows(rows)
    return stream(text.getvalue().encode("utf-16"))


def live(rows, wanted=WANTED, header=HEADER):
    found = read_in_service(stream(header + rows), wanted)
    check_in_service(found, wanted)
    return found


@pytest.mark.parametrize("routing", ["clockwise", "shortest", "free"])
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_what_is_exported_is_read_back(tmp_path, routing, suffix):
    plan = planned(routing)
    plan.export(tmp_path / f"live.{suffix}")
    expected = InService(plan.instance, plan.segments, plan.adm_places, plan.channels)
    assert read_in_service(tmp_path / f"live.{suffix}", plan.instance) == expected


@pytest.mark.parametrize("path", sorted(DATA.glob("plan-v*.json")), ids=lambda path: path.name)
def test_plans_of_every_version(path):
    plan = ringfast.load(path)
    assert np.array_equal(read_in_service(path, plan.instance).segments, plan.segments)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "without", [(), ("wavelength",), ("channel", "thz"), ("wavelength", "channel"), ("source", "target")]
)
def test_rows_and_columns_may_be_moved_and_columns_deleted(seed, without):
    plan = planned("clockwise", seed)
    rows = list(plan.segment_table())
    random.Random(seed).shuffle(rows)
    found = read_in_service(as_csv(rows, without), plan.instance)
    assert np.array_equal(found.segments, plan.segments)
    assert found.channels == ({} if "thz" in without else plan.channels)


def test_a_split_circuit_is_chained_in_either_direction():
    found = live("007,B,D,A,D,counterclockwise,1,,,\n007,B,D,B,A,CCW,0,,,\n")
    assert found.segments.tolist() == [[0, 3, 0, 1], [0, 0, 1, 0]]


def test_what_the_table_leaves_out_comes_from_the_wanted_circuits():
    found = live("7,D,B,,,cw,,c30,,\nx,A,C,A,C,cw,0,C21,,\n,A,C,A,C,ccw,0,,,\nold,A,B,A,B,cw,,H21,,\n")
    assert found.instance.ids == ("007", "x", "x", "old")
    assert found.instance.sizes.tolist() == [6, 3, 3, 1]
    assert found.rows_for(WANTED).tolist() == [1, 2, 0]
    assert [found.channels[wavelength] for wavelength in found.segments[:, 3]] == ["C30", "C21", "C21", "H21"]


def test_idle_adms_come_from_their_sheet():
    segments = [HEADER.strip().split(","), ["x", "A", "C", "A", "C", "clockwise", 0, "C25"]]
    adms = [["node", "wavelength", "channel"], ["A", 0, "C21"], ["B", 0, "C21"], ["D", 3, "C24"]]
    found = read_in_service(stream(workbook(Segments=segments, ADMs=adms)), WANTED)
    assert (found.adms.tolist(), found.channels) == ([[0, 0], [0, 1], [0, 2], [3, 3]], {0: "C25", 3: "C24"})


def test_a_live_circuit_may_take_the_longer_way():
    found = live("x,A,B,A,B,ccw,0,,,\n", Instance(list("ABCD"), [(0, 1)], routing="shortest"))
    assert found.segments.tolist() == [[0, 1, 0, 0]]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("x,A,C,A,B,cw,0,,,", "line 2: the route from 'A' to 'C' breaks off at 'B'"),
        ("x,A,C,B,C,cw,0,,,", "line 2: the route from 'A' to 'C' is broken"),
        ("x,A,C,A,B,cw,0,,,\nx,A,C,B,C,ccw,1,,,", "line 2: .*breaks off"),
        ("x,A,C,A,D,cw,0,,,\nx,A,C,D,C,cw,1,,,", "line 2: .*round the ring again"),
        (
            "a,A,C,A,C,cw,0,,7,\nb,B,D,B,D,cw,0,,6,",
            "line 3: wavelength 0 is overfull between 'B' and 'C'.*line 2",
        ),
        ("a,A,B,A,B,cw,0,,7,upsr\nb,C,D,C,D,cw,0,,6,", "line 3: wavelength 0 is overfull"),
        ("a,A,B,A,B,cw,0,,4,blsr\nb,A,B,A,B,cw,0,,3,", "line 3: .*room for 6 as a blsr"),
        ("a,A,B,A,B,cw,0,,1,upsr\nb,C,D,C,D,cw,0,,1,blsr", "line 3: this blsr circuit shares.*line 2"),
        ("a,A,B,A,B,cw,0,C21,,\nb,C,D,C,D,cw,1,C21,,", "line 3: channel C21 is wavelength 1 here.*line 2"),
        ("a,A,B,A,B,cw,0,C21,,\nb,C,D,C,D,cw,0,C22,,", "line 3: wavelength 0 is on channel C22 here.*line 2"),
        ("a,A,B,A,B,cw,0,,13,", "line 2: a circuit of 13 slots is too big"),
        ("a,A,C,A,B,cw,0,,1,\na,A,C,B,C,cw,1,,2,", "line 3: the size differs"),
        ("a,A,Q,A,Q,cw,0,,,", "line 2, column 3: node 'Q' is not on the ring"),
        ("a,A,B,A,B,left,0,,,", "line 2, column 6: expected the direction"),
        ("a,A,B,A,B,cw,,,,", "line 2: expected a wavelength or a channel"),
        ("a,A,B,A,B,cw,-1,,,", "line 2, column 7: .*negative"),
        ("a,A,B,A,B,cw,,Z9,,", "line 2, column 8: 'Z9' is not an ITU channel"),
        ("a,A,B,A,B,cw,0,,,gold", "line 2, column 10: unknown protection"),
    ],
)
def test_an_infeasible_table_is_refused_by_row(rows, message):
    with pytest.raises(InputError, match=message):
        live(rows)


def test_a_blsr_has_at_most_sixteen_adms():
    rows = "".join(f"{node},{node + 1},cw,0,blsr\n" for node in range(16))
    with pytest.raises(InputError, match=r"line 17: .*16 ADMs"):
        live(rows, Instance(20, [], capacity=4), "origin,termination,direction,wavelength,protection\n")


def test_lightpaths_that_clash_are_refused():
    plan = planned("clockwise")
    rows = list(plan.segment_table())
    whole = next(row for row in rows if (row["source"], row["target"]) == (row["origin"], row["termination"]))
    with pytest.raises(InputError, match=f"line {len(rows) + 2}: this segment clashes"):
        read_in_service(as_csv([*rows, whole]), plan.instance)


def test_another_ring_is_refused(tmp_path):
    plan = planned("free")
    plan.save(tmp_path / "live.json")
    swapped = plan.instance.replace(nodes=[NAMES[index] for index in (0, 2, 1, 3, 4, 5)])
    with pytest.raises(InputError, match=r"line \d+: .*another order of the sites"):
        read_in_service(as_csv(list(plan.segment_table())), swapped)
    with pytest.raises(InputError, match="has 'B' before '007'"):
        ringfast.solve(swapped, keep=tmp_path / "live.json")
    with pytest.raises(InputError, match="same --line"):
        ringfast.solve(plan.instance.replace(capacity=4), keep=tmp_path / "live.json")
    with pytest.raises(InputError, match="runs counterclockwise"):
        read_in_service(as_csv(list(plan.segment_table())), plan.instance.replace(routing="clockwise"))
    with pytest.raises(InputError, match="expected a saved plan, or a segment table"):
        read_in_service(stream("from,to\nB,D\n"), plan.instance)
