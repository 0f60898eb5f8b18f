"""A planner's years, through the command: slots, the record of parts, and circuits that must stay up."""

import csv
import json
import re
from pathlib import Path

import openpyxl
import pytest
from years import (
    HEADER,
    KINDS,
    MORE,
    SITES,
    YEAR,
    bought,
    enter,
    following,
    inventory,
    placed,
    planned,
    refused,
)

import ringfast


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    enter(tmp_path, monkeypatch)


def test_five_blsr_circuits_that_fit_by_load_do_not_fit_one_wavelength():
    sites = re.findall(r"^(\w+),\d", SITES, re.M)
    rows = "".join(f"C{k},{sites[k]},{sites[(k + 2) % 5]},OC-12,1,BLSR\n" for k in range(5))
    by_load = planned(rows, "--no-split", "--no-time-slots")
    assert (by_load.wavelengths, by_load.time_slots) == (1, None)
    assert planned(rows, "--no-split").wavelengths == 2


@pytest.mark.parametrize(
    ("reading", "expected"),
    [({"line": "STM-16"}, True), ({"line": 48}, True), ({"capacity": 48}, False), ({"line": "OTU2"}, False)],
)
def test_where_time_slots_apply(reading, expected):
    assert ringfast.Instance.from_demands([("A", "B", "OC-3")], ring="A,B", **reading).time_slots == expected


@pytest.mark.parametrize("line", ["OC-48", "STM-16"])
@pytest.mark.parametrize("kind", KINDS)
def test_kept_circuits_keep_their_slots_and_the_work_order_has_the_new_ones(kind, line):
    live, plan = planned(YEAR, line=line), following(YEAR + MORE, f"live.{kind}", line=line)
    assert all(plan.time_slots)
    assert placed(live) < placed(plan)
    assert ("In service" in str(plan)) == (kind == "csv")
    (step,) = (row for row in plan.work_order() if row["action"] != "install")
    assert re.fullmatch(r"STS \d+-\d+" if line == "OC-48" else r"VC-4 \d+-\d+", step["time_slots"])
    assert all(part.startswith(line) for part in bought(plan) if part.endswith(("ADM", "optic")))


def test_a_new_circuit_does_not_go_where_the_free_slots_are_scattered():
    table = inventory("".join(f"D{k},Hub,Hut,DS3,UPSR,,C21,{1 + 12 * k}\n" for k in range(4)))
    rows = "".join(f"D{k},Hub,Hut,DS3,1,UPSR\n" for k in range(4))
    plan = following(rows + "N,Hub,Hut,OC-12,1,UPSR\n", table)
    assert (plan.time_slots[:4], plan.added_adms) == (((1,), (13,), (25,), (37,)), 2)


def test_slots_that_are_not_on_record_are_not_invented():
    table = inventory("D,Hub,Hut,DS3,UPSR,cw,C21,\n")
    plan = following("D,Hub,Hut,DS3,1,UPSR\nN,Hub,Hut,OC-12,1,UPSR\nM,Hill,Port,OC-48,1,UPSR\n", table)
    assert (list(map(len, plan.time_slots)), plan.added_adms) == ([0, 0, 48], 2)
    assert "the table names no line, so it is taken for OC-48" in str(plan)
    assert "On C21 the time slots are not all on record" in str(plan)
    document = json.loads(plan.to_json())
    for segment, slots, fault in ((0, [1], "not those on record"), (1, list(range(1, 13)), "may hold")):
        edited = document | {
            "time_slots": [slots if k == segment else [] for k in range(2)] + [plan.time_slots[2]]
        }
        with pytest.raises(ringfast.InvalidPlan, match=fault):
            ringfast.verify(ringfast.Plan.from_json(json.dumps(edited)))


def test_slots_that_a_planner_corrects_in_the_workbook_are_kept():
    rows = "A,Hub,Hut,OC-3,1,UPSR\nB,Hub,Hut,OC-3,1,UPSR\n"
    planned(rows)
    book = openpyxl.load_workbook("live.xlsx")
    cells = next(column for column in book["Segments"].columns if column[0].value == "time_slots")
    cells[1].value, cells[2].value = "40-42", 46
    book.save("live.xlsx")
    assert following(rows, "live.xlsx").time_slots == ((40, 41, 42), (46, 47, 48))
    cells[2].value = "STS 40-42"
    book.save("live.xlsx")
    assert "row 3 shares time slot 40 with sheet 'Segments', row 2" in refused(rows, "--keep", "live.xlsx")


@pytest.mark.parametrize(
    ("slots", "fault"),
    [
        ("2-4", "line 2 is not in whole blocks of 3"),
        ("03-Jan", "line 2: expected time slots"),
        ("25-27", "1 to 24"),
    ],
)
def test_slots_that_cannot_be_right_are_refused_by_row(slots, fault):
    assert fault in refused(YEAR, "--keep", inventory(f"X,Hub,Hut,OC-3,BLSR,cw,C21,{slots}\n"))


def test_an_inventory_may_have_quantities():
    header = "Ckt ID,From Site,To Site,Service Type,Qty,Protection,Dir,Lambda,Time Slot\n"
    table = inventory('ckt-1,Hut,Hub,OC12,2,SNCP,West,C30,"13-24, 37-48"\n', header)
    assert [slots[0] for slots in following(YEAR, table).time_slots[:2]] == [13, 37]


@pytest.mark.parametrize("kind", KINDS)
def test_the_line_in_service_is_not_upgraded_for_free(kind):
    planned(YEAR)
    assert re.search(
        "OC-48.*OC-192.*give the same --line", refused(YEAR, "--keep", f"live.{kind}", line="OC-192")
    )
    assert bought(following(YEAR, f"live.{kind}", line="STM-16")) == {}


@pytest.mark.parametrize("kind", ["json", "xlsx"])
def test_parts_that_lie_idle_for_two_years_are_not_bought_again(kind):
    table = inventory(
        "X,Hub,Port,Hub,Hut,OC-12,cw,C21,1-12\nX,Hub,Port,Hut,Port,OC-12,cw,C22,1-12\n",
        "Circuit ID,A End,Z End,From,To,Service,Direction,Channel,Timeslots\n",
    )
    busy, quiet = "X,Hub,Port,OC-12,cw\n", "Y,Hub,Hut,DS3,cw\n"
    years = ((busy, table, "one"), (quiet, f"one.{kind}", "two"), (quiet, f"two.{kind}", "three"))
    for rows, keep, name in (*years, (busy + quiet, f"three.{kind}", "four")):
        plan = planned(rows, "--keep", keep, "--reach", 65, name=name, header=LIMITED.format("Direction"))
        assert bought(plan) == ({"DS3 client port": 2} if name == "two" else {})
    assert plan.splits == 1


@pytest.mark.parametrize("kind", ["json", "xlsx"])
def test_a_shorter_reach_buys_the_regenerators_that_the_record_lacks(kind):
    rows = "X,Hub,Hut,OC-12,1,UPSR\n"
    assert "OC-48 regenerator" not in bought(planned(rows, "--reach", 120))
    assert bought(following(rows, f"live.{kind}", "--reach", 65)) == {"OC-48 regenerator": 2}


@pytest.mark.parametrize("kind", KINDS)
def test_a_circuit_that_changes_its_service_stays_and_gets_new_ports(kind):
    planned("X,Hub,Hut,OC-192,1,None\n", line="OTU4")
    plan = following("X,Hub,Hut,10GbE,1,None\n", f"live.{kind}", line="OTU4")
    assert bought(plan) == {"10GbE client port": 2}
    assert [row["action"] for row in plan.work_order()] == ["install", "install", "change"]
    assert "circuit X (Hub to Hut): service from OC-192 to 10GbE; it stays in place" in str(plan)


@pytest.mark.parametrize("kind", KINDS)
def test_ids_survive_letter_case_and_a_trip_through_a_table(kind):
    odd = ["a\tb", "c\nd", "=1+1", "-5", "007", "e  f", "'g", "h\x1bi"]
    rows = "".join(f'"{label}",Hub,Hut,DS3,1,UPSR\n' for label in odd)
    planned(YEAR + rows)
    plan = following(rows + YEAR.replace("CKT-", "ckt "), f"live.{kind}")
    assert plan.kept_from.tolist() == [*range(9, 17), *range(9)]
    assert len(plan.work_order()) == 0


def test_a_row_with_no_id_is_the_same_on_another_line():
    planned(YEAR + ",Mill,Hut,DS3,1,UPSR\n")
    assert min(following(",Mill,Hut,DS3,1,UPSR\n" + YEAR, "live.json").kept_from) == 0


@pytest.mark.parametrize("kind", KINDS)
def test_a_list_that_disagrees_wholesale_is_refused(kind):
    planned(YEAR)
    bare, keep = re.sub(r",\w+\n", "\n", YEAR), ("--keep", f"live.{kind}")
    for flags in ((), ("--protection", "upsr")):
        said = refused(bare, *keep, *flags, header=HEADER.replace(",Protection", ""))
        assert "differ from the list in their protection" in said
        assert "add that column" in said
    assert "9 of the 9 circuits in service differ from the list in their id" in refused(
        YEAR.replace("CKT", "SO"), *keep
    )


def test_each_circuit_that_changed_is_listed():
    planned(YEAR)
    rows = YEAR.replace("OC-3,1,BLSR", "OC-12,1,UPSR").replace("Hut,Hub,GbE", "Mill,Hub,GbE")
    plan = following(rows, "live.json")
    assert (
        "CKT-3 (Hill to Port): service from OC-3 to OC-12, protection from blsr to upsr; it is released"
        in str(plan)
    )
    assert "CKT-4 (Hut to Hub): ends from Hut-Hub to Mill-Hub" in str(plan)
    assert [row["id"] for row in plan.work_order() if "built again" in (row["detail"] or "")] == [
        "CKT-3",
        "CKT-4",
    ]


@pytest.mark.parametrize("routing", ["free", "shortest"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_site_is_added_and_an_empty_one_taken_out(kind, routing):
    flags = "--routing", routing, "--no-split"
    live = planned(YEAR, *flags)
    Path("sites.csv").write_text("Site,km to next\nHut,60\nPort,55\nHub,10\nHill,130\nNew,130\n", "utf-8")
    plan = following(YEAR + "N,New,Hub,OC-3,1,UPSR\n", f"live.{kind}", *flags)
    assert (plan.kept_from >= 0).sum() == 9
    assert placed(live) < placed(plan)
    Path("sites.csv").write_text(SITES.replace("Hut,60\n", ""), "utf-8")
    assert "'Hut'" in refused("N,Hill,Hub,OC-3,1,UPSR\n", "--keep", f"live.{kind}", *flags)


@pytest.mark.parametrize("kind", KINDS)
def test_a_tie_under_shortest_routing_is_kept_from_either_end(kind):
    Path("sites.csv").write_text("Site\nA\nB\nC\nD\n", "utf-8")
    live = planned("X,C,A,OC-3,1,None\n", "--routing", "shortest")
    plan = following("X,A,C,OC-3,1,None\n", f"live.{kind}", "--routing", "shortest")
    assert plan.segments.tolist() == live.segments.tolist() == [[0, 2, 0, 0]]


LIMITED = "Circuit ID,A End,Z End,Service,{}\n"
PAIR = "X,Hub,Hill,OC-48,{}\nY,Hub,Hill,OC-48,{}\n"  # which share a wavelength if one goes the long way


@pytest.mark.parametrize(
    ("header", "limit"),
    [
        ("Max km", "35"),
        ("Max distance (miles)", "7"),
        ("Max latency (ms)", "0.05"),
        ("Max latency", "175 us"),
        ("Max RTT (µs)", "100"),
        ("Direction", "CW"),
    ],
)
def test_a_limit_keeps_a_circuit_off_the_long_way(header, limit):
    for cells, lengths in ((("", ""), [10, 175]), ((limit, limit), [10, 10])):
        plan = planned(PAIR.format(*cells), header=LIMITED.format(header))
        assert sorted(plan.segment_table()["km"]) == lengths


def test_a_limit_that_cannot_be_met_or_may_be_none_stops_the_command():
    said = refused(PAIR.format("", 0.04), header=LIMITED.format("Max latency"), status=1)
    assert "circuit Y (Hub to Hill) may go at most 8 km" in said
    assert "may be a limit" in refused(PAIR.format(1, 1), header=LIMITED.format("Latency (ms)"))
    assert "line 3, column 5: expected clockwise" in refused(
        PAIR.format("cw", "up"), header=LIMITED.format("Direction")
    )
    planned(PAIR.format("", ""), header=LIMITED.format("Max km"))
    said = refused(PAIR.format(35, 35), "--keep", "live.json", header=LIMITED.format("Max km"), status=1)
    assert "is in service and goes further than its limit" in said


@pytest.mark.parametrize("line", ["OC-48", None])
def test_a_site_is_homed_on_two_hubs_by_separate_routes(line):
    rows = "W,Hut,Hub,1,West,no\nE,Mill,Hut,1,West,No\nF,Hub,Mill,1,,\n"
    plan = planned(rows, "--routing", "free", header="ID,A End,Z End,Qty,Direction,Hand-over\n", line=line)
    assert plan.instance.splittable == (False, False, True)
    assert [row["km"] for row in plan.segment_table()[:2]] == [70, 85]


@pytest.mark.parametrize("kind", KINDS)
def test_ds1_and_e1_go_in_bundles_whose_live_circuits_never_move(kind):
    def rows(numbers):
        return "".join(f"T{k},Hub,Hut,T1,1,UPSR\n" for k in numbers) + "E,Port,Hub,E1,22,None\n"

    live = planned(rows(range(30)), line="OC-3")
    assert live.instance.services == ("28 x DS1", "2 x DS1", "21 x E1", "1 x E1")
    assert (bought(live)["DS1 client port"], bought(live)["E1 client port"]) == (60, 44)
    assert "30 x DS1 (in 2 bundles" in str(live)
    assert "the bound is for these bundles" in str(live)
    plan = following(rows([31, *range(3, 30)]), f"live.{kind}", line="OC-3")
    assert plan.instance.services[:2] == ("26 x DS1", "2 x DS1")
    assert (plan.instance.ids[1], placed(plan), bought(plan)) == ("T28 + T29", placed(live), {})
    assert [row["action"] for row in plan.work_order()] == ["change"]


def test_an_inventory_of_single_ds1s_is_read_as_bundles():
    table = inventory("".join(f"T{k},Hub,Hut,DS1,UPSR,cw,C21,{2 + k % 2}\n" for k in range(4)))
    plan = following("".join(f"T{k},Hub,Hut,DS1,1,UPSR\n" for k in range(5)), table, line="OC-3")
    assert (plan.instance.ids, plan.time_slots) == (("T0 + T2 + T4", "T1 + T3"), ((2,), (3,)))


def test_live_ds1s_that_each_have_a_slot_are_not_merged():
    Path("services.csv").write_text("Service,Slots\nDS1,1\n", "utf-8")
    live = planned("T,Hub,Hut,DS1,3,UPSR\n", "--services", "services.csv")
    plan = following("T,Hub,Hut,DS1,3,UPSR\n", "live.json")
    assert (len(live.segments), plan.time_slots, len(plan.work_order())) == (3, live.time_slots, 0)


def sizes(*amounts, **reading):
    return ringfast.Instance.from_demands(
        [("A", "B", each) for each in amounts], ring="A,B", **reading
    ).sizes.tolist()


def test_the_sizes_of_services():
    ten = "10GbE", "10GbE (ODU2e)", "10GE/GFP", "ODU2e", "ODU2"
    assert (sizes(*ten, line="OTU3"), sizes(*ten, line="OTU4")) == ([9, 9, 8, 9, 8], [8] * 5)
    assert sizes("10GbE", line="OTU2") == sizes("ODU2e", line="OTU2e") == [8]
    with pytest.raises(ringfast.InputError, match=r"too fast for an OTU2.*10GbE in ODU2"):
        sizes("10GbE (ODU2e)", line="OTU2")
    assert sizes("STS-6c", "STS-24c", "FC-100", "2G Fibre Channel", line="OC-48") == [6, 24, 18, 36]
    assert sizes("GbE", "OC-48", line="OTU1") == [1, 2]
    assert sizes("29 x DS1", line="STM-1", rows="traffic") == [1, 1]


def test_traffic_is_sized_by_the_payload_of_a_slot():
    assert sizes(1000, 50, 155.52, 622, 2488, line="OC-48", rate=2488) == [21, 2, 3, 12, 48]
    assert sizes(1, 2.5, 10, line="OC-192", rate=10) == [21, 48, 192]
    assert sizes(20, line="OC-48", rate=48) == [20]


def test_a_service_may_have_a_block_of_its_own():
    Path("services.csv").write_text("Service,Slots,Block\nGbE,24,24\nVideo,6,\n", "utf-8")
    rows = "G,Hub,Hut,1GE,1,None\nV,Hub,Hut,video,1,None\n"
    assert planned(rows, "--services", "services.csv").instance.blocks.tolist() == [24, 6]
    plan = following(rows[:21], "live.json")  # the live GbE stays as it was built
    assert (plan.kept_from.tolist(), plan.instance.sizes.tolist()) == ([0], [24])


def test_a_four_fibre_blsr_works_on_a_whole_line_and_has_four_optics():
    plan = planned("X,Hub,Hut,OC-48,1,BLSR\n", line="OC-48 4F")
    assert bought(plan) == {"OC-48 4F ADM": 2, "OC-48 line optic": 8, "OC-48 client port": 2}
    assert plan.time_slots == (tuple(range(1, 49)),)


def test_the_page_draws_each_wavelength_s_slots():
    plan = planned(YEAR + "<i>,Hub,Mill,OC-12,1,None\n", "-o", "live.html")
    page = Path("live.html").read_text("utf-8")
    assert page.count('<figure class="slots">') == plan.wavelengths
    with Path("live.csv").open(encoding="utf-8") as table:
        assert all(f"{row['time_slots']}</title>" in page for row in csv.DictReader(table))
    assert "<i>" not in page
