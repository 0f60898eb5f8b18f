"""Programs written against release 0.1.0 keep working, and what they saved opens whole.

The samples in data/released were written by that release. A failure here is a fault in the code.
"""

import inspect
import json
import pickle
import runpy
import shutil
from dataclasses import asdict
from operator import attrgetter
from pathlib import Path

import numpy as np
import pytest
from commands import run

import ringfast

SAMPLES = Path(__file__).parent / "data" / "released"
MAKER = runpy.run_path(str(SAMPLES / "make.py"))
KINDS = ("deficiency", "counting", "packing", "chains", "parity")
FIGURES = "adms lower_bound gap optimal wavelengths splits stopped certified_bound proof"
REQUIRED = repr(inspect.Parameter.empty)


def unpickled(name):
    return pickle.loads((SAMPLES / f"{name}.pickle").read_bytes())


def stated(name):
    return json.loads((SAMPLES / f"{name}.json").read_bytes())


def assert_whole(plan, kind):
    """The plan holds all that the release's JSON for it states, and can be put to every use."""
    saved = stated(kind)
    assert all(getattr(plan, figure) == saved[figure] for figure in FIGURES.split())
    assert plan.segments.tolist() == saved["segments"]
    assert plan.instance.arcs.tolist() == saved["instance"]["arcs"]
    assert plan.instance.routing == saved["instance"]["routing"]
    assert asdict(plan.options).items() >= saved["options"].items()
    assert [phase._asdict() for phase in plan.phases] == saved["phases"]
    for name, value in saved["certificate"].items():
        assert np.asarray(getattr(plan.certificate, name)).tolist() == value
    assert ringfast.verify(plan).certified_bound == saved["certified_bound"]
    assert f"ADMs         {saved['adms']}" in str(plan)
    assert pickle.loads(pickle.dumps(plan)) == plan


@pytest.mark.parametrize("kind", KINDS)
def test_a_plan_opens_whole_from_its_pickle_and_its_json_and_saves_again(kind, tmp_path):
    plan = unpickled(kind)
    assert plan.certificate.kind == kind
    plan.save(tmp_path / "again.json")
    for copy in (plan, ringfast.load(SAMPLES / f"{kind}.json"), ringfast.load(tmp_path / "again.json")):
        assert_whole(copy, kind)
        assert copy == plan


def test_an_instance_opens_whole_and_solves():
    ring = unpickled("instance")
    saved = stated("plans/traffic.plan")
    assert (list(ring.names), ring.arcs.tolist(), list(ring.ids)) == tuple(
        saved["instance"][key] for key in ("nodes", "arcs", "ids")
    )
    assert json.loads(json.dumps(asdict(ring.assumptions))).items() >= saved["assumptions"].items()
    assert ringfast.verify(ringfast.solve(ring)).adms == 6
    assert ringfast.read(SAMPLES / "instance.json") == unpickled("packing").instance


def test_a_bound_keeps_its_certificate():
    bound = unpickled("bound")
    assert (type(bound), bound, bound.certificate) == (ringfast.Bound, 16, unpickled("packing").certificate)


def test_a_trial_a_verdict_and_a_progress_report_open_whole():
    trial = unpickled("trial")
    assert trial == ringfast.Trial("auto", "clockwise", True, 0.25, unpickled("packing"))
    assert_whole(trial.plan, "packing")
    adms, certified_bound, unchecked = unpickled("verdict")
    assert (adms, certified_bound, unchecked) == (26, 25, ("a claim",))
    stage, seconds, adms, lower_bound = unpickled("progress")
    assert (stage, seconds, adms, lower_bound) == ("paper", 0.25, 16, 14)


def test_errors_keep_their_classes_and_messages():
    bases = (Exception, ValueError, UserWarning, Exception, Exception)
    for error, base in zip(unpickled("errors"), bases, strict=True):
        name = str(error).removeprefix("a sample ")
        assert (type(error), isinstance(error, base)) == (getattr(ringfast, name), True)
    interrupted = unpickled("interrupted")
    assert (type(interrupted), isinstance(interrupted, KeyboardInterrupt)) == (ringfast.Interrupted, True)
    assert_whole(interrupted.plan, "packing")


@pytest.mark.parametrize("name", ["named-table", "numbered-table"])
def test_a_segment_table_opens_whole(name):
    assert list(unpickled(name)) == stated("tables")[name]


def test_a_batch_folder_resumes_and_keeps_its_columns(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(SAMPLES, tmp_path / "copy"))
    run(*MAKER["BATCH"].split())
    for name in ("traffic.plan.json", "arcs.plan.json"):
        assert Path("plans", name).read_bytes() == (SAMPLES / "plans" / name).read_bytes()
    for old, new in lines_then_and_now("plans/results.jsonl"):
        assert json.loads(new).items() >= (json.loads(old) | {"resumed": True}).items()
    for old, new in lines_then_and_now("plans/results.csv"):
        assert new.startswith(old.replace(",False,", ",True,"))


def lines_then_and_now(name):
    return zip(*(path.read_text("utf-8").splitlines() for path in (SAMPLES / name, Path(name))), strict=True)


@pytest.mark.parametrize(("name", "then"), stated("names").items(), ids=stated("names"))
def test_a_public_name_takes_every_call_that_it_took(name, then):
    assert name.partition(".")[0] in ringfast.__all__
    now = MAKER["parameters"](attrgetter(name)(ringfast))
    if then is None:
        return
    positional = [parameter for parameter, kind, _ in then if kind.startswith("POSITIONAL")]
    assert [each for each, kind, _ in now if kind.startswith("POSITIONAL")][: len(positional)] == positional
    current = {parameter: (kind, default) for parameter, kind, default in now}
    for parameter, kind, default in then:
        new_kind, new_default = current.pop(parameter)
        assert new_kind in (kind, "POSITIONAL_OR_KEYWORD"), parameter
        assert new_default == default or default == REQUIRED, parameter
    assert all(default != REQUIRED or kind.startswith("VAR") for kind, default in current.values())


def test_every_flag_means_what_it_meant():
    then, now = stated("flags"), json.loads(json.dumps(MAKER["flags"]()))
    for name, old in then.items():
        new = now.pop(name)
        for key in ("opts", "secondary_opts"):
            assert set(new[key]) >= set(old[key]), name
        assert set(new["type"].get("choices", ())) >= set(old["type"].get("choices", ())), name
        assert (new["nargs"], new["multiple"]) == (old["nargs"], old["multiple"]), name
        assert new["type"]["param_type"] == old["type"]["param_type"], name
        # Versions of Click differ on whether a switch that is off has None or False.
        assert (new["default"] or None) == (old["default"] or None), name
        assert new["required"] <= old["required"], name
    commands = {name.split()[0] for name in then}
    assert [name for name, flag in now.items() if flag["required"] and name.split()[0] in commands] == []
