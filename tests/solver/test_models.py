"""A written model, solved by HiGHS from its file, has the optimum of brute force and of the exact method."""

import re
from collections import Counter

import highspy
import numpy as np
import oracles
import pytest
import rings

from ringfast import Infeasible, InputError, Instance, Plan, Site, generate, solve, write_model
from ringfast.solver.models import writing

SUFFIXES = (".mps", ".lp")
TRIANGLE = Instance(3, [(0, 2), (2, 1), (1, 0)])


def solved(path):
    """The optimum, or infinity, and the variables that are not 0."""
    highs = highspy.Highs()
    for option, value in (("output_flag", False), ("mip_rel_gap", 0.0)):
        highs.setOptionValue(option, value)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return np.inf, {}
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    values = zip(highs.getLp().col_names_, map(round, highs.getSolution().col_value), strict=True)
    return round(highs.getObjectiveValue()), {name: value for name, value in values if value}


def optimum(instance, path, **options):
    try:
        write_model(instance, path, **options)
    except Infeasible:
        return np.inf
    return solved(path)[0]


def numbers(name):
    return tuple(map(int, re.findall(r"\d+", name)))


@pytest.mark.parametrize("split", [True, False])
@pytest.mark.parametrize("routing", ["clockwise", "shortest", "free"])
def test_lightpaths_against_brute_force(tmp_path, routing, split):
    for seed in range(20):
        ring = Instance(*oracles.random_arcs(seed, (2, 8), (1, 7)), routing=routing)
        best = oracles.optimum(ring.nodes, ring.arcs.tolist(), split, routing == "free")
        assert optimum(ring, tmp_path / f"model{SUFFIXES[seed % 2]}", split=split) == best


@pytest.mark.parametrize("split", [True, False])
@pytest.mark.parametrize("free", [True, False])
def test_lightpaths_under_a_limit_against_brute_force(tmp_path, free, split):
    for seed in range(24):
        (n, arcs), limit = oracles.random_arcs(seed, (3, 6), (3, 5)), 2 + seed % 3
        ring, path = (
            Instance(n, arcs, routing="free" if free else "clockwise"),
            tmp_path / f"m{SUFFIXES[seed % 2]}",
        )
        best = oracles.optimum_within(n, arcs, limit, split, free)
        assert optimum(ring, path, split=split, max_wavelengths=limit) == best


@pytest.mark.parametrize("keeps", [False, True])
def test_circuits_and_site_rules_against_brute_force(tmp_path, keeps):
    found = []
    for seed in range(50):
        case = rings.random_case(seed, nodes=(3, 6), circuits=(2, 5 + keeps), keeps=keeps)
        found.append(optimum(case.ring, tmp_path / f"model{SUFFIXES[seed % 2]}", **case.options))
        assert found[-1] == rings.optimum(case), seed
    assert 0 < found.count(np.inf) < 25


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_larger_ring_against_the_exact_method(tmp_path, suffix):
    ring = generate("uniform", 9, 70)
    assert optimum(ring, tmp_path / f"model{suffix.upper()}") == solve(ring, method="exact", threads=1).adms


@pytest.mark.parametrize("limit", [None, 3])
def test_the_names_of_lightpaths_use_the_instances_own_nodes(tmp_path, limit):
    arcs = [(10, 70), (70, 40), (40, 10), (10, 40), (70, 10)]
    write_model(Instance(100, arcs), tmp_path / "model.lp", max_wavelengths=limit)
    adms, values = solved(tmp_path / "model.lp")
    carried, balance = Counter(), Counter()
    for name, value in values.items():
        if name.startswith("arc_"):
            origin, termination, root = numbers(name)
            carried[origin, termination] += value
            adms -= value * (1 + (0 < (root - origin) % 100 < (termination - origin) % 100))
        elif name.startswith("idle_"):
            origin, root = numbers(name)
            termination = 10 + (origin + 20) % 90
        else:
            adms -= value
            root, origin = numbers(name)
            termination = root if name.startswith("open_") else origin
        balance.update({(root, origin): -value})
        balance.update({(root, termination): value})
    assert (carried, adms, any(balance.values())) == (Counter(arcs), 0, False)


def test_the_names_of_circuits_spell_out_a_plan_beside_the_kept_one(tmp_path):
    ring = Instance(5, [(0, 2), (2, 4), (1, 3), (0, 3)], sizes=[2, 1, 2, 1], capacity=3)
    then = Plan.from_segments(ring.replace(arcs=[(0, 2)], sizes=[2], protection="none"), [(0, 0, 2, 0)])
    write_model(ring, tmp_path / "model.mps", keep=then)
    adms, values = solved(tmp_path / "model.mps")
    segments = [(0, 0, 2, 0), *(numbers(name) for name in values if name.startswith("seg_"))]
    assert Plan.from_segments(ring, segments).adms == adms == solve(ring, method="exact", keep=then).adms
    assert {numbers(name) for name in values if name.startswith("adm_")} == {
        (end, wavelength) for _, *ends, wavelength in segments for end in ends
    }


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_problems_with_nothing_to_place(tmp_path, suffix):
    path, plan = tmp_path / f"model{suffix}", solve(TRIANGLE)
    assert optimum(Instance(4, []), path) == optimum(Instance(4, [], capacity=4), path) == 0
    assert optimum(TRIANGLE, path, keep=plan) == optimum(Instance(3, []), path, keep=plan) == 4


def test_every_limit_reaches_the_model(tmp_path):
    path = tmp_path / "model.mps"
    assert optimum(TRIANGLE, path, split=False, channels="C21-C23") == 6
    assert optimum(TRIANGLE, path, split=False, channels="C21-C22") == np.inf
    assert optimum(TRIANGLE, path, max_wavelengths=10**30) == 4
    assert optimum(TRIANGLE.replace(sites=dict.fromkeys(range(3), Site(hand_over=False))), path) == 6
    assert optimum(generate("worst-paper", 4), path, max_adms_per_wavelength=2) == 8


@pytest.mark.parametrize(
    ("instance", "name", "options", "fault"),
    [
        ([(0, 1)], "m.lp", {}, "expected an Instance"),
        (TRIANGLE, "m.txt", {}, "must end in .mps or .lp"),
        (TRIANGLE, "missing/m.lp", {}, "cannot be written"),
        (TRIANGLE, "m.lp", {"split": "no"}, "split must be True or False"),
        (generate("uniform", 2000, 20_000), "m.lp", {}, "variables, past the limit of 2,000,000"),
        (generate("uniform", 60, 3000).replace(capacity=4), "m.mps", {}, "far smaller without splits"),
    ],
)
def test_bad_input_is_refused_and_leaves_no_file(tmp_path, instance, name, options, fault):
    with pytest.raises(InputError, match=fault):
        write_model(instance, tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []


def test_a_write_that_fails_leaves_the_old_file(tmp_path, monkeypatch):
    def half(named):
        yield "Minimize"
        raise MemoryError

    (path := tmp_path / "model.lp").write_bytes(b"old")
    monkeypatch.setitem(writing.WRITERS, ".lp", half)
    with pytest.raises(MemoryError):
        write_model(TRIANGLE, path)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]
