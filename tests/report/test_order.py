"""Parts, prices, regenerators and the work order."""

import re
from itertools import combinations

import numpy as np
import openpyxl
import pytest
from plans import groomed, loads, next_year, one_each, scattered, triangle

import ringfast
from ringfast.report.order import Order
from ringfast.report.summary import summary

PRICES = {
    "STM-16 ADM": 1000,
    "ADM": 1,
    "Line optics": 100,
    "DS3": "0.10",
    "OC-12 port": 20,
    "client port (1GE)": 30,
    "cross connect": 5000,
}


def totals(table):
    return {row["part"]: row["quantity"] for row in table[:-1] if row["node"] == "Total"}


def test_parts_are_counted_by_site_and_in_total():
    table = groomed().parts_table()
    assert [(row["part"], row["quantity"]) for row in table if row["node"] == "C"] == [
        ("OC-48 ADM", 3),
        ("OC-48 line optic", 4),
        ("Cross-connect", 1),
        ("DS3 client port", 2),
    ]
    assert list(totals(table).values()) == [8, 12, 1, 4, 2, 2]
    assert totals(triangle().parts_table()) == {
        "ADM": 4,
        "Line optic": 8,
        "Cross-connect": 1,
        "Client port": 6,
    }


def test_a_price_for_the_line_goes_before_one_for_any_and_sums_are_exact():
    table = groomed().parts_table(PRICES)
    assert [row["cost"] for row in table if row["node"] == "Total"] == [
        8000,
        1200,
        5000,
        0.4,
        40,
        60,
        14300.4,
    ]
    assert (table[-1]["part"], table[-1]["note"]) == ("All parts", None)


def test_a_part_with_no_price_is_never_zero_and_a_free_one_is():
    table = groomed().parts_table({"ADM": "$10", "Cross-connect": 0, "GbE": None})
    rows = {
        row["part"]: (row["unit_price"], row["cost"], row["note"]) for row in table if row["node"] == "Total"
    }
    assert rows["Cross-connect"] == (0, 0, None)
    assert rows["GbE client port"] == rows["OC-48 line optic"] == (None, None, "no price")
    assert rows["All priced parts"][1] == 80
    assert "OC-48 line optic, DS3 client port" in rows["All priced parts"][2]
    assert groomed().parts_table({"Regenerator": 5})[-1]["cost"] is None


def test_a_price_that_matches_no_part_is_named():
    with pytest.warns(ringfast.InputWarning, match="no part matches 'Amplifier', 'OC-49 ADM';"):
        order = Order(groomed(), PRICES | {"Amplifier": 1, "OC-49 ADM": 2, "OC-192 ADM": 3})
    text = summary(order)
    assert "no part matches 'Amplifier', 'OC-49 ADM'\n" in text
    assert "not needed here: ADM, OC-192 ADM\n" in text


@pytest.mark.filterwarnings("error::ringfast.InputWarning")
def test_a_service_of_the_user_s_own_has_its_price():
    plan = groomed(services=["Video", "Video", "SAN_link", ""])
    table = plan.parts_table({"video": 7, "SAN_link port": 9, "21-slot client port": 11})
    assert [row["unit_price"] for row in table[-4:-1]] == [7, 9, 11]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("ADM,5\nadms,6", "line 3.*another price at line 2"),
        ("ADM,$5\nDS3,€6", "line 3.*one currency"),
    ],
)
def test_a_price_list_that_contradicts_itself_is_refused(tmp_path, rows, cause):
    (tmp_path / "prices.csv").write_text(f"Part,Price\n{rows}\n", "utf-8")
    with pytest.raises(ringfast.InputError, match=cause):
        groomed().parts_table(tmp_path / "prices.csv")


def test_a_site_called_total_is_told_from_the_total():
    assert triangle(("Total", "B", "C")).parts_table()[-1]["node"] == "Total (all sites)"


def test_beside_a_ring_in_service_only_the_additions_are_bought():
    assert totals(next_year().parts_table()) == {"OC-48 ADM": 1, "OC-48 line optic": 2, "DS3 client port": 2}


def test_a_new_circuit_takes_the_ports_that_one_releases():
    live = groomed()
    plan = ringfast.solve(live.instance.replace(ids=["ds3", "ds3", "other", "gbe"]), keep=live, threads=1)
    assert (totals(plan.parts_table()), plan.parts_table({"ADM": 5})[-1]["cost"]) == ({}, 0)


def test_the_work_order_releases_installs_and_connects_by_channel():
    assert [row[1:-1] for row in next_year().work_order().rows()] == [
        ("release", 1, "OC-12 circuit", "B", "D", "C22", "oc12", "blsr", "counterclockwise"),
        ("install", 1, "DS3 client port", "A", None, None, None, None, None),
        ("install", 1, "OC-48 ADM", "B", None, "C21", None, None, "breaks into a channel that is lit"),
        ("install", 2, "OC-48 line optic", "B", None, "C21", None, None, "east to C, west to A"),
        ("install", 1, "DS3 client port", "B", None, None, None, None, None),
        ("connect", 1, "DS3 circuit", "A", "B", "C21", "new", "upsr", "clockwise"),
    ]


def test_like_circuits_share_a_step_only_on_the_same_route():
    ring = ringfast.Instance(3, [(0, 2)] * 4, capacity=4)
    rows = [(0, 0, 2, 0), (1, 0, 1, 0), (1, 1, 2, 1), (2, 0, 2, 0), (3, 0, 1, 0), (3, 1, 2, 2)]
    steps = ringfast.Plan.from_segments(ring, rows).work_order()
    assert [(row["quantity"], row["detail"]) for row in steps if row["action"] == "connect"] == [
        (2, "clockwise"),
        (1, "clockwise; hand over to C22 at 1"),
        (1, "clockwise; hand over to C23 at 1"),
    ]


def within_reach(km, lit, stops, reach):
    """Whether light that leaves each stop meets the next, or the dark, within the reach."""
    for start in stops:
        length, link = 0, start
        while link in lit:
            length, link = length + km[link], (link + 1) % len(km)
            if link in stops:
                break
        if length > reach:
            return False
    return True


def regenerators(plan, reach):
    steps = (row for row in plan.work_order(reach) if row["item"] == "Regenerator")
    number = {channel: wavelength for wavelength, channel in plan.channels.items()}
    return {(number[row["channel"]], row["node"]) for row in steps}


def assert_fewest(plan, reach, installed):
    placed, km = regenerators(plan, reach), plan.instance.km
    for wavelength in plan.channels:
        lit = {link for each, link in loads(plan) if each == wavelength}
        free = {node for each, node in [*plan.adm_places.tolist(), *installed] if each == wavelength}
        own = {node for each, node in placed if each == wavelength}
        assert within_reach(km, lit, free | own, reach)
        fewer = combinations(range(len(km)), len(own) - 1) if own else ()
        assert not any(within_reach(km, lit, free | set(others), reach) for others in fewer)
    assert totals(plan.parts_table(reach=reach)).get("Regenerator", 0) == len(placed)


@pytest.mark.parametrize("seed", range(60))
def test_regenerators_are_the_fewest_that_keep_every_hop_within_reach(seed):
    assert_fewest(scattered(seed), 10 + seed % 12, installed=())


@pytest.mark.parametrize("seed", range(20))
def test_those_that_the_ring_in_service_needs_are_used_and_not_bought_again(seed):
    live = scattered(seed)
    ring = live.instance
    more = ring.replace(
        arcs=np.r_[ring.arcs, [(0, 1), (2, 0)]],
        sizes=[*ring.sizes, 1, 1],
        protection=[*ring.protection, "upsr", "none"],
    )
    assert_fewest(ringfast.solve(more, keep=live, time_limit=0, threads=1), 12, regenerators(live, 12))


def test_a_hop_of_exactly_the_reach_needs_none():
    plan = one_each(4, [(0, 3)], km=[0.1, 0.2, 0.3, 99])
    assert [regenerators(plan, reach) for reach in (0.6, 0.599, 1e300)] == [set(), {(0, 2)}, set()]


def test_a_lit_span_that_is_itself_too_long_is_named():
    with pytest.raises(ringfast.InputError, match=r"reach of 25 km: C to D \(30 km\), D to A \(40 km\);"):
        groomed().parts_table(reach=25)


@pytest.mark.parametrize("reach", [0, -1, float("nan"), float("inf"), "80", True])
def test_a_reach_must_be_a_length(reach):
    with pytest.raises(ringfast.InputError, match="reach must be a number of km"):
        groomed().work_order(reach)


def test_a_reach_needs_the_spans_lengths():
    with pytest.raises(ringfast.InputError, match="reach needs the length of each span"):
        triangle().parts_table(reach=80)


def test_the_page_leads_with_the_cost_and_ends_with_the_proof(tmp_path):
    next_year().export(tmp_path / "plan.html", prices={"ADM": "12,000 USD"})
    page = (tmp_path / "plan.html").read_text("utf-8")
    tiles = re.findall(r"<li[^>]*><b>(.*?)</b> (.*?)(?: <small>|</li>)", page)
    assert tiles[:3] == [("12,000 USD", "Cost"), ("1", "ADMs to add"), ("36", "Channels left")]
    assert [label for _, label in tiles[3:]] == ["Fill", "Lower bound", "Gap"]
    assert "leaves out 2 parts with no price" in page
    assert page.index("<dt>Lower bound") > page.rindex("</table>")


def test_the_workbook_holds_every_table_as_python_gives_it(tmp_path):
    plan = groomed()
    plan.export(tmp_path / "plan.xlsx", prices=PRICES, reach=50)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    for table in (plan.parts_table(PRICES, 50), plan.work_order(50), plan.adm_table(), plan.span_table()):
        assert list(book[table.title].values) == [table.columns, *table.rows()]
    assert book["Fill"]["D3"].number_format == "0%"
