"""What users saved in each format version opens whole.

The samples were written by the releases themselves. A failure here is a fault in the code.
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
FORMAT_2 = SAMPLES.with_name("format-2")
FORMAT_3 = SAMPLES.with_name("format-3")
BATCH_2 = "batch year1.csv year2.csv -o plans --sites sites.csv --line OC-48 --threads 1 --workers 1"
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


@pytest.mark.parametrize(
    ("samples", "command"),
    [(SAMPLES, BATCH), (FORMAT_2, BATCH_2), (FORMAT_3, BATCH_2.replace("OC-48", "STM-16"))],
    ids=["1", "2", "3"],
)
def test_a_batch_folder_resumes_and_keeps_its_columns(tmp_path, monkeypatch, samples, command):
    def lines_then_and_now(name):
        return zip(
            *(path.read_text("utf-8").splitlines() for path in (samples / name, Path(name))), strict=True
        )

    monkeypatch.chdir(shutil.copytree(samples, tmp_path / "copy"))
    run(*command.split())
    for old, new in lines_then_and_now("plans/results.jsonl"):
        assert json.loads(new).items() >= (json.loads(old) | {"resumed": True}).items()
        plan = Path("plans", json.loads(old)["plan"])
        assert plan.read_bytes() == (samples / plan).read_bytes()
    for old, new in lines_then_and_now("plans/results.csv"):
        assert new.count(",True,") > old.count(",True,") or new.startswith("file,")
        assert new.replace("True", "False").startswith(old.replace("True", "False"))


def holds(now, then):
    """Whether a document has all that an earlier one had."""
    if isinstance(then, dict):
        return all(
            holds(now[key], value)
            for key, value in then.items()
            if key not in ("format_version", "written_by")
        )
    return now == then


@pytest.mark.parametrize("name", ["groomed", "kept", "named-lightpaths", "own-sizes"])
def test_a_plan_of_format_2_opens_whole_and_verifies(name):
    path = FORMAT_2 / f"{name}.json"
    plan, saved = ringfast.load(path), json.loads(path.read_bytes())
    assert holds(json.loads(plan.to_json()), saved)
    assert plan.instance.sizes.tolist() == saved["instance"].get("sizes", [1, 1, 1])
    assert plan.instance.capacity == saved["instance"].get("capacity", 1)
    assert ringfast.read(path) == plan.instance
    verdict = ringfast.verify(plan)
    assert (verdict.adms, verdict.certified_bound) == (saved["adms"], saved["certified_bound"])


@pytest.mark.parametrize(
    ("name", "plan"), [("instance", "groomed"), ("named-lightpaths-instance", "named-lightpaths")]
)
def test_an_instance_of_format_2_opens_whole(name, plan):
    assert ringfast.read(FORMAT_2 / f"{name}.json") == ringfast.load(FORMAT_2 / f"{plan}.json").instance


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
@pytest.mark.parametrize(("name", "kept"), [("groomed", 17), ("kept", 22)])
def test_a_plan_of_format_2_can_be_kept_from_each_of_its_files(name, kept, suffix):
    live = ringfast.load(FORMAT_2 / f"{name}.json")
    wanted = ringfast.read(FORMAT_2 / "year2.csv", sites=FORMAT_2 / "sites.csv", line="OC-48")
    plan = ringfast.solve(wanted, keep=FORMAT_2 / f"{name}.{suffix}", threads=1)
    ringfast.verify(plan)
    assert np.count_nonzero(plan.kept_from >= 0) == kept
    assert plan.in_service.segments.tolist() == live.segments.tolist()
    assert plan.channels.items() >= live.channels.items()
    assert not any(plan.time_slots[row] for row in np.flatnonzero(plan.kept_from[plan.segments[:, 0]] >= 0))
    idle = (name, suffix) == ("kept", "csv")  # a segment table alone does not list the idle ADM
    assert len(plan.in_service.adms) == live.adms - idle


def test_a_plan_of_format_2_keeps_the_matching_that_it_was_made_with():
    plan = ringfast.load(FORMAT_2 / "recased.json")
    for copy in (plan, ringfast.Plan.from_json(plan.to_json())):
        assert (copy.kept_from.tolist(), ringfast.verify(copy).adms) == ([-1, -1, -1], 4)


def test_10gbe_in_service_on_an_otu3_keeps_its_eight_slots():
    live = ringfast.load(FORMAT_2 / "recased.json")
    plan = ringfast.solve(live.instance.replace(sizes=None), keep=live)
    assert (plan.kept_from.tolist(), plan.instance.sizes.tolist()) == ([0, 1, 2], [8, 8, 2])


@pytest.mark.parametrize("name", ["groomed", "kept"])
def test_a_plan_of_format_3_opens_whole_and_verifies(name):
    path = FORMAT_3 / f"{name}.json"
    plan, saved = ringfast.load(path), json.loads(path.read_bytes())
    assert holds(json.loads(plan.to_json()), saved)
    assert list(map(list, plan.time_slots)) == saved["time_slots"]
    assert ringfast.read(path) == plan.instance
    assert ringfast.verify(plan).adms == saved["adms"]


def test_a_plan_of_format_3_keeps_its_prices_and_lines():
    plan = ringfast.load(path := FORMAT_3 / "mixed.json")
    assert holds(json.loads(plan.to_json()), json.loads(path.read_bytes()))
    ringfast.verify(plan)
    assert (plan.lines, plan.cost) == (("OC-48", "OC-192"), plan.parts_table()[-1]["cost"])


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_plan_of_format_3_can_be_kept_from_each_of_its_files(suffix):
    live = ringfast.load(FORMAT_3 / "kept.json")
    plan = ringfast.solve(live.instance, keep=FORMAT_3 / f"kept.{suffix}", threads=1)
    assert (plan.time_slots, len(plan.work_order(live.reach))) == (live.time_slots, 0)
    if suffix != "csv":  # last year's ports are idle, and still there
        again = ringfast.solve(live.in_service.instance, keep=FORMAT_3 / f"kept.{suffix}", threads=1)
        assert not any("port" in row["part"] for row in again.parts_table())
