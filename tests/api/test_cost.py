"""The least cost and a choice of lines, as users meet them."""

import json
import pickle
import re
from decimal import Decimal
from importlib.resources import files
from pathlib import Path

import jsonschema
import numpy as np
import pytest
from click.testing import CliRunner

import ringfast
from ringfast import Infeasible, InputError, Instance, InvalidPlan, NoPlanFound, Plan, Site, solve, verify
from ringfast.cli import main

PRICES = {"OC-48 ADM": 8000, "OC-48 line optic": 900, "Client port": 650, "Cross-connect": 40000}
BOTH = PRICES | {"OC-192 ADM": 20000, "OC-192 line optic": 2400}
HAB = Instance(
    ["H", "A", "B"],
    [("H", "A")] * 3 + [("H", "B")] * 3 + [("A", "B")],
    routing="free",
    line="OC-48",
    services=["OC-12"] * 7,
    protection="upsr",
    sites={"A": Site(hand_over=False), "B": Site(hand_over=False)},
)
MIXED = Instance(
    4, [(0, 1)] * 4 + [(2, 3)], line=["OC-192", "OC-48"], services=["OC-48"] * 5, protection="upsr"
)


def total(plan):
    return plan.parts_table()[-1]["cost"]


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


@pytest.fixture
def case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "c.csv").write_text("From,To,Service,Qty\nH,A,OC-12,3\nH,B,OC-12,3\nA,B,OC-12,1\n", "utf-8")
    (tmp_path / "s.csv").write_text("Site,Hand-over\nH,yes\nA,no\nB,no\n", "utf-8")
    rows = "".join(f"{part},{price}\n" for part, price in BOTH.items())
    (tmp_path / "p.csv").write_text(f"Part,Price\n{rows}", "utf-8")
    return "c.csv", "--sites", "s.csv", "--protection", "upsr", "--prices", "p.csv", "--line", "OC-48"


def test_the_command_buys_no_cross_connect_to_save_an_adm(case):
    said = run("solve", *case, "-o", "plan.json").output
    assert said.startswith("Cost         58,100 for all parts\n")
    assert "88,300 for the plan of fewest ADMs: 4 ADMs" in said
    assert "for point-to-point" in said
    fewest = run("solve", *case, "--minimise", "adms").output
    assert "88,300" in fewest
    assert "proven optimal in ADMs" in fewest
    verdict = run("verify", "plan.json").output
    assert "58,100" in verdict
    assert not re.search(r"optimal(?! in (cost|ADMs))", said + fewest + verdict)


def test_what_if_and_batch_minimise_each_cost(case):
    rows = json.loads(run("what-if", *case, "--line", "OC-192", "--line", "OC-48,OC-192", "--json").stdout)
    assert [row["cost"] for row in rows] == [58100, 83500, 58100]
    for more, cost, resumed in ((), 58100, False), ((), 58100, True), (("--minimise", "adms"), 88300, False):
        assert run("batch", *case, *more, "-o", "out", "--workers", 1).exit_code == 0
        row = json.loads(Path("out/results.jsonl").read_bytes())
        assert (row["cost"], row["resumed"]) == (cost, resumed)


def random_year(seed):
    """Two years of one ring, with prices and options, under any mix of the rules."""
    random = np.random.RandomState(seed)
    nodes, count, coin = random.randint(3, 8), random.randint(2, 14), lambda odds=0.3: random.rand() < odds
    arcs = np.array([random.choice(nodes, 2, replace=False) for _ in range(count)])
    lines = [["OC-48", "OC-192"], ["OC-48", "OC-48 4F"], ["OC-48 4F"], ["OTU2e", "OTU3", "OTU4"], None][
        seed % 5
    ]
    each = {"arcs": arcs, "ids": np.arange(count), "splittable": random.rand(count) < 0.9}
    if lines:
        each["services"] = random.choice(["OC-3", "OC-12", "GbE", "OC-48" if seed % 5 == 3 else "DS3"], count)
        each["protection"] = random.choice(["none", "none", "upsr", "blsr"], count)
    ring = {
        "routing": random.choice(["free", "clockwise", "shortest"]).item(),
        "km": random.randint(10, 50, nodes).tolist(),
        "sites": {node: Site(5 if coin(0.2) else None, coin(0.7)) for node in range(nodes) if coin(0.4)},
    }
    years = [
        Instance(nodes, line=line, **ring, **{name: column[rows].tolist() for name, column in each.items()})
        for rows, line in ((slice(count // 2), lines and lines[0]), (slice(int(coin()), None), lines))
    ]
    prices = {
        "ADM": 900.25,
        "Line optic": 70,
        "Regenerator": 310.1,
        "Cross-connect": random.choice([0, 50, 4000]),
    }
    prices |= {f"{line} ADM": random.randint(300, 2000) for line in lines or ()}
    prices |= {"GbE port": "12.34"} | ({"Hand-over": 5, "OC-3 hand-over": 40} if coin(0.5) else {})
    options = {"reach": random.choice([55, 90]) if coin(0.6) else None, "split": coin(0.8)}
    return years, prices, options | {"max_adms_per_wavelength": 4 if coin() else None}


@pytest.mark.parametrize("seed", range(40))
def test_the_objective_is_the_total_of_the_parts_table(seed):
    (before, now), prices, options = random_year(seed)
    quick, states = {"effort": 0.02, "threads": 1}, []
    try:
        live = solve(before, **options, **quick) if seed % 3 else None
        options |= {"reach": 55} if seed % 4 == 0 else {}
        plan = solve(now, keep=live, prices=prices, progress=states.append, **options, **quick)
    except (Infeasible, NoPlanFound):
        assert now.sites
        return
    assert states[-1].cost == plan.cost == total(plan) >= plan.cost_bound
    assert plan.cost <= plan.fewest.cost
    verify(saved := Plan.from_json(plan.to_json()))
    assert saved == plan == pickle.loads(pickle.dumps(plan))
    assert str(saved) == str(plan)
    assert solve(now, keep=plan, prices=prices, **options, **quick).cost == 0


def test_each_wavelength_takes_its_cheapest_line():
    plan = solve(MIXED, prices=BOTH)
    assert (MIXED.capacity, sorted(plan.lines), plan.cost) == (192, ["OC-192", "OC-48"], 75700)
    assert (plan.optimal, plan.stopped, plan.cost_gap) == (True, "optimal", 0)
    assert [row["line"] for row in plan.segment_table()] == ["OC-192"] * 4 + ["OC-48"]
    schema = json.loads(files("ringfast.formats").joinpath("plan.schema.json").read_text("utf-8"))
    jsonschema.validate(json.loads(plan.to_json()), schema)
    assert solve(MIXED, prices=BOTH, start=plan, time_limit=0).cost == plan.cost
    assert solve(MIXED, prices=BOTH, start=plan, minimise="adms").lines == ("OC-192", "OC-192")


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_installed_wavelengths_keep_their_lines(suffix, tmp_path):
    solve(HAB, split=False).export(path := tmp_path / f"live.{suffix}")
    more = HAB.replace(arcs=[*HAB.arcs, (0, 1)], services=[*HAB.services, "OC-192"], line="OC-192")
    with pytest.raises(InputError, match="--prices"):
        solve(more, keep=path)
    for line in "OC-192", "OC-48,OC-192":
        verify(grown := solve(more.replace(line=line), keep=path, prices=BOTH))
        assert grown.lines == ("OC-48", "OC-48", "OC-192")
    assert grown.cost == 2 * (20000 + 2 * 2400 + 650)
    grown.export(path)
    verify(
        again := solve(more.replace(arcs=[*more.arcs, (1, 2)], services=[*more.services, "OC-48"]), keep=path)
    )
    assert again.lines == (*grown.lines, "OC-192")
    with pytest.raises(InputError, match="--line OC-48,OC-192"):
        solve(HAB, keep=path)


def test_a_service_has_a_size_that_is_safe_on_every_otn_line():
    ring = Instance(3, [(0, 1)], line="OTU4", services=["10GbE"])
    assert [ring.replace(line=line).sizes[0] for line in ("OTU2,OTU4", "OTU3,OTU4")] == [8, 9]
    assert Instance(3, [(0, 1)], line="OTU2,OTU4", services=["ODU2e"]).sizes[0] == 9
    with pytest.raises(InputError, match="--line OTU3,OTU4"):
        solve(ring, keep=solve(ring.replace(line="OTU3")))


def without(part):
    return {name: price for name, price in BOTH.items() if name != part}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: solve(MIXED), "choice of lines .* needs prices"),
        (lambda: solve(HAB, minimise="cost"), "needs prices"),
        (lambda: solve(HAB, prices=PRICES, minimise="cost", method="single-hub"), "no notice of prices"),
        (lambda: solve(HAB, prices=without("Cross-connect")), "no price for Cross-connect"),
        (lambda: solve(MIXED, prices=PRICES), "no price for OC-192 ADM, OC-192 line optic,"),
        (lambda: solve(HAB.replace(km=[30] * 3), prices=PRICES, reach=40), "no price for OC-48 regenerator"),
        (lambda: solve(HAB, prices=PRICES | {"GbE hand-over": 1}), "no price for OC-12 hand-over"),
        (lambda: solve(HAB.replace(km=[30] * 3), reach=20), "beyond the reach"),
        (lambda: solve(HAB, prices=PRICES | {"OC-48 ADM": 10**17}), "too many digits"),
        (lambda: MIXED.replace(line=["OC-48", "OTU2"]), "all SONET"),
        (lambda: MIXED.replace(line=["OC-48", "STM-16"]), "differ in their slots"),
        (lambda: Instance(3, [(0, 1)], line=["OC-48", "OC-192"]), "is for circuits"),
    ],
)
def test_what_cannot_be_priced_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_parts_that_the_search_cannot_choose_need_no_price():
    assert solve(HAB, prices=without("Cross-connect"), split=False).cost == 58100
    assert solve(HAB, prices=without("Client port")).cost == 58100 - 14 * 650
    assert solve(HAB.replace(km=[30] * 3), prices=PRICES, reach=60).cost == 58100
    assert solve(HAB, prices=without("Cross-connect"), minimise="adms").cost == 48300
    assert solve(Instance(3, [(0, 1)]), prices={"ADM": 0.1 + 0.2, "Optic": Decimal("0.05")}).cost == 0.7
    verify(empty := solve(Instance(3, []), prices={"ADM": 1}))
    assert (empty.cost, empty.cost_bound, empty.optimal) == (0, 0, True)


@pytest.mark.parametrize(("ring", "method"), [(HAB, "single-hub"), (Instance(3, [(0, 2), (2, 1)]), "paper")])
def test_a_method_that_does_not_search_is_priced(ring, method):
    verify(plan := solve(ring, method=method, prices={"ADM": 5, "Optic": 1, "Cross-connect": 9}))
    assert plan.cost == total(plan) >= plan.cost_bound
    assert plan.optimal == (plan.adms == plan.lower_bound)


def test_other_prices_or_another_reach_drop_the_claims_on_cost(tmp_path):
    plan = solve(HAB.replace(km=[30] * 3), prices=PRICES)
    for changes in {"reach": 40}, {"prices": BOTH | {"OC-48 ADM": 1}}:
        plan.export(tmp_path / "plan.json", **changes)
        verify(saved := ringfast.load(tmp_path / "plan.json"))
        assert (saved.cost, saved.optimal) == (None, False)


@pytest.mark.parametrize(
    ("tamper", "message"),
    [
        (lambda plan: plan.update(cost=75699), "parts come to"),
        (lambda plan: plan["prices"].update({"OC-48 ADM": "7000"}), "parts come to"),
        (lambda plan: plan.update(cost_bound=75701), "certificate proves"),
        (lambda plan: plan.update(cost_gap=0.5), "gap in cost"),
        (lambda plan: plan.update(optimal=False), "optimal or not"),
        (lambda plan: plan.pop("prices"), "no prices"),
        (lambda plan: plan.pop("cost_certificate"), "no certificate"),
        (lambda plan: plan["cost_certificate"].update(scopes=[[0, 5]]), "scope"),
        (lambda plan: plan.update(lines=[]), "parts come to"),
        (lambda plan: plan.update(lines=[[0, "OC-48"], [1, "OC-48"]]), "overfull"),
        (lambda plan: plan.update(lines=[[0, "OC-12"]]), "not on offer"),
    ],
)
def test_false_claims_on_cost_are_refused(tamper, message):
    tamper(document := json.loads(solve(MIXED, prices=BOTH).to_json()))
    with pytest.raises(InvalidPlan, match=message):
        verify(Plan.from_json(json.dumps(document)))
