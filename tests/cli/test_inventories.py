"""Rings in service as operators record them, and lists that drift from the record."""

from pathlib import Path

import pytest
from years import HEADER, YEAR, bought, command, enter, following, inventory, planned, refused

DS1S = "".join(f"T{number},Hub,Hut,DS1,1,UPSR\n" for number in range(11))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    enter(tmp_path, monkeypatch)


def test_the_slots_on_record_bar_a_block_though_another_circuit_has_none():
    stated = {"K1": "1-12", "K2": "", "K3": "16-18", "K4": "25-27", "K5": "37-39"}
    service = {key: "OC-12" if key == "K1" else "OC-3" for key in stated}
    inventory("".join(f"{key},Hub,Hut,{service[key]},UPSR,,C24,{slots}\n" for key, slots in stated.items()))
    rows = "".join(f"{key},Hub,Hut,{name},1,UPSR\n" for key, name in service.items())
    assert following(rows + "N,Hub,Hut,OC-3,1,UPSR\n", "inventory.csv").wavelengths == 1
    assert following(rows + "N,Hub,Hut,OC-12,1,UPSR\n", "inventory.csv").wavelengths == 2


@pytest.mark.parametrize(("header", "cell"), [("Line rate", "OC-48"), ("Line", "2.5G")])
def test_a_slower_line_in_service_is_read_however_it_is_written(header, cell):
    inventory(
        f"K,Hub,Hut,OC-48,UPSR,C24,{cell}\n", f"Circuit ID,A End,Z End,Service,Protection,Channel,{header}\n"
    )
    assert "has OC-48 lines" in refused("K,Hub,Hut,OC-48,1,UPSR\n", "--keep", "inventory.csv", line="OC-192")


def test_gigabit_ethernet_in_24_slots_stays():
    inventory("K,Hub,Hut,GbE,UPSR,,C24,STS 1-24\n")
    plan = following("K,Hub,Hut,GbE,1,UPSR\n", "inventory.csv")
    assert plan.instance.sizes.tolist() == [24]
    assert not bought(plan)


@pytest.mark.parametrize("keep", ["live.json", "live.csv", "live.xlsx"])
def test_a_plus_in_an_id_does_not_split_a_bundle(keep):
    rows = "A + B 1,Hub,Hut,DS1,1,UPSR\nT2,Hub,Hut,DS1,1,UPSR\n"
    live = planned(rows)
    assert following(rows, keep).time_slots == live.time_slots
    assert "0 added, 0 released" in command(rows, "--keep", keep)


def test_a_site_whose_name_changes_its_case_stays():
    live = planned(YEAR)
    Path("sites.csv").write_text(Path("sites.csv").read_text("utf-8").upper(), "utf-8")
    assert following(YEAR, "live.json").segments.tolist() == live.segments.tolist()


@pytest.mark.parametrize(
    ("before", "after", "header"),
    [
        (DS1S, DS1S.replace("T", "X"), HEADER),
        (
            YEAR,
            "".join(row.replace("CKT", "X").rpartition(",")[0] + "\n" for row in YEAR.splitlines()),
            HEADER.replace(",Protection", ""),
        ),
    ],
    ids=["ids in a bundle", "ids and protection"],
)
def test_a_list_that_would_rebuild_most_circuits_stops(before, after, header):
    planned(before)
    assert "would be released and built again" in refused(after, "--keep", "live.json", header=header)


def test_regenerators_stay_on_record_through_a_year_without_a_reach():
    assert any("egenerator" in part for part in bought(planned(YEAR, "--reach", 70)))
    following(YEAR, "live.json")
    Path("next.json").rename("second.json")
    assert not bought(following(YEAR, "second.json", "--reach", 70))
