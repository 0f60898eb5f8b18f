"""What users saved with format version 1 opens whole.

The samples in data/released were written by that release. A failure here is a fault in the code.
"""

import json
import pickle
import shutil
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
from commands import run

import ringfast

SAMPLES = Path(__file__).parent / "data" / "released"
BATCH = "batch traffic.csv arcs.txt -o plans --ring A,B,C,D --rate 10 --threads 1 --workers 1"
KINDS = ("deficiency", "counting", "packing", "chains", "parity")
FIGURES = "adms lower_bound gap optimal wavelengths splits stopped certified_bound proof"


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
def test_a_plan_opens_whole_and_saves_again(kind, tmp_path):
    plan = ringfast.load(SAMPLES / f"{kind}.json")
    assert plan.certificate.kind == kind
    plan.save(tmp_path / "again.json")
    for copy in (plan, ringfast.load(tmp_path / "again.json")):
        assert_whole(copy, kind)
        assert copy == plan


def test_an_instance_opens_whole():
    assert ringfast.read(SAMPLES / "instance.json") == ringfast.load(SAMPLES / "packing.json").instance


def test_a_batch_folder_resumes_and_keeps_its_columns(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(SAMPLES, tmp_path / "copy"))
    run(*BATCH.split())
    for name in ("traffic.plan.json", "arcs.plan.json"):
        assert Path("plans", name).read_bytes() == (SAMPLES / "plans" / name).read_bytes()
    for old, new in lines_then_and_now("plans/results.jsonl"):
        assert json.loads(new).items() >= (json.loads(old) | {"resumed": True}).items()
    for old, new in lines_then_and_now("plans/results.csv"):
        assert new.startswith(old.replace(",False,", ",True,"))


def lines_then_and_now(name):
    return zip(*(path.read_text("utf-8").splitlines() for path in (SAMPLES / name, Path(name))), strict=True)
