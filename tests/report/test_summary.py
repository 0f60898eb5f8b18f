from dataclasses import replace

import pytest
from plans import hostile, one_each, triangle

import ringfast
from ringfast.model.instance import Assumptions
from ringfast.report.text import percent, printable


def words(plan):
    return " ".join(str(plan).split())


def test_the_summary_states_the_assumptions_and_then_the_figures():
    assumptions = Assumptions("from sites.txt", "2.5", ("1 row from a node to itself",))
    assert str(triangle(assumptions=assumptions)).splitlines() == [
        "Ring         3 nodes: A, B, C",
        "Ring order   from sites.txt",
        "Routing      clockwise, from each origin to its termination",
        "Rate         2.5 on each wavelength, in the traffic's own unit",
        "Traffic      3 lightpaths",
        "Left out     1 row from a node to itself",
        "",
        "ADMs         4",
        "Lower bound  3, by a deficiency certificate",
        "Gap          33.33%",
        "Wavelengths  2, against a link load of 2",
        "Channels     C21 to C22 on the 100 GHz grid",
        "Splits       1",
        "Saving       2 ADMs (33.3%) over a pair for each lightpath, which takes 6",
        "",
        "Method       a plan made elsewhere",
    ]


def test_it_says_why_the_solve_stopped_and_what_each_phase_gave():
    plan = ringfast.solve(ringfast.generate("uniform", 16, 200), method="paper", cut_link=3)
    plan = replace(plan, phases=(*plan.phases, ringfast.Phase("search", 0, -2)))
    assert "Method paper, cut link 3 Stopped finished" in words(plan)
    assert "search: -2 ADMs" in words(plan)
    first = plan.phases[0]
    assert f"{first.name}: {first.adms} ADMs for {first.arcs} arcs" in words(plan)


@pytest.mark.parametrize(("wavelengths", "over"), [(40, []), (41, [40]), (80, [40]), (81, [80])])
def test_it_notes_a_plan_that_outgrows_a_grid(wavelengths, over):
    text = words(one_each(3, [(0, 1)] * wavelengths))
    assert [limit for limit in (40, 80) if f"more than {limit} channels" in text] == over
    assert "--max-wavelengths" not in text


def test_it_suggests_a_limit_only_where_the_load_allows():
    assert "--max-wavelengths 40" in words(one_each(3, [(0, 1), (1, 2)] * 25))


@pytest.mark.parametrize(
    ("routing", "symmetric", "noted"),
    [("clockwise", True, True), ("clockwise", False, False), ("free", True, False)],
)
def test_it_notes_symmetric_traffic_that_was_routed_clockwise(routing, symmetric, noted):
    plan = triangle(routing=routing, assumptions=Assumptions(symmetric=symmetric))
    assert ("--routing free" in words(plan)) == noted


def test_an_empty_plan_and_a_long_ring_have_short_summaries():
    text = str(one_each([f"site {node}" for node in range(5000)], []))
    assert "ADMs         0" in text
    assert len(text) < 600


def test_names_carry_no_control_codes():
    assert r"\x1b[31mred\x07" in str(hostile())
    assert str(hostile()).replace("\n", "").isprintable()
    assert printable("Zürich 東京\u202e\n\ud800") == r"Zürich 東京\u202e\n\ud800"


def test_a_small_gap_is_not_shown_as_none():
    assert [percent(gap) for gap in (0, 1e-6, 0.0025)] == ["0.00%", "<0.01%", "0.25%"]
