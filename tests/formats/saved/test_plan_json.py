"""Saved plans: the round trip, the schema, the samples that must load for ever, and false plans."""

import json
import pickle
from importlib.resources import files
from io import BytesIO
from pathlib import Path

import jsonschema
import pytest
from samples import read

import ringfast
from ringfast import InputError, Instance, InvalidPlan
from ringfast.formats.saved.plan_json import write_plan
from ringfast.model.certificate import KINDS

SCHEMA = json.loads(files("ringfast.formats").joinpath("plan.schema.json").read_text("utf-8"))
SAMPLES = sorted((Path(__file__).parents[2] / "data").glob("plan-v*.json"))
INSTANCES = {
    "empty": Instance(1, []),
    "numbered": ringfast.generate("uniform", 9, 30),
    "odd names": Instance(
        ['"arcs":[[0,1]]', "Köln\n", "\ud800"], [(0, 2), (2, 1)], ids=["=1", 7], routing="free"
    ),
    "from a file": read("id,from,to,Gbps\nx,1,3,12.5\ny,3,2,1\nTotal,,,13.5", rate=2.5, routing="shortest"),
}


def load(document):
    return ringfast.load(BytesIO(json.dumps(document).encode()))


@pytest.fixture
def document():
    stream = BytesIO()
    write_plan(ringfast.solve(INSTANCES["numbered"], method="paper"), stream)
    return json.loads(stream.getvalue())


@pytest.mark.parametrize("name", INSTANCES)
@pytest.mark.filterwarnings("ignore:.*there is no traffic")
def test_a_plan_comes_back_the_same_and_fits_the_schema(tmp_path, name):
    plan = ringfast.solve(INSTANCES[name], seed=2**64 - 1)
    plan.save(tmp_path / "plan.any")
    loaded = ringfast.load(tmp_path / "plan.any")
    assert loaded == plan
    assert loaded.instance.assumptions == plan.instance.assumptions
    assert not loaded.segments.flags.writeable
    assert ringfast.read(tmp_path / "plan.any") == plan.instance
    jsonschema.validate(json.loads((tmp_path / "plan.any").read_text("utf-8")), SCHEMA)


def test_the_schema_describes_every_key_and_requires_what_load_does(document):
    assert set(SCHEMA["properties"]) - set(document) == {
        *("in_service", "fresh_adms", "time_slots", "reach", "lines", "prices", "currency"),
        *("cost", "cost_bound", "cost_gap", "cost_certificate", "fewest"),
    }
    assert set(SCHEMA["properties"]) >= set(document)
    for key in ("options", "assumptions", "certificate"):
        assert set(SCHEMA["properties"][key]["properties"]) == set(document[key])
    for key in document:
        rest = {other: value for other, value in document.items() if other != key}
        if key == "phases":  # which the chains refer to
            del rest["chains"]
        if key in SCHEMA["required"]:
            with pytest.raises(InputError, match=key):
                load(rest)
        else:
            assert ringfast.verify(load(rest)).adms == document["adms"]


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_plans_saved_by_earlier_versions_load_and_verify(path):
    """Never regenerate these files: they stand for the plans that users have kept."""
    stated = json.loads(path.read_text("utf-8"))
    jsonschema.validate(stated, SCHEMA)
    verdict = ringfast.verify(ringfast.load(path))
    assert (verdict.adms, verdict.certified_bound) == (stated["adms"], stated["certified_bound"])


def test_unknown_keys_are_ignored(document):
    extended = {
        key: value | {"later": 1} if isinstance(value, dict) else value for key, value in document.items()
    }
    assert load(extended | {"later": [{"arcs": [[1, 2]]}]}) == load(document)


@pytest.mark.parametrize(
    "change",
    [
        *({key: 1} for key in ("adms", "lower_bound", "certified_bound", "wavelengths")),
        {"splits": -1},
        {"lower_bound": 10**400},
        {"gap": float("nan")},
        {"optimal": True},
        {"segments": []},
        {"certificate": {"kind": "faith"}},
    ],
    ids=lambda change: next(iter(change)),
)
def test_false_figures_load_and_then_fail_to_verify(document, change):
    plan = load(document | change)
    with pytest.raises(InvalidPlan):
        ringfast.verify(plan)


@pytest.mark.parametrize("column", range(4))
@pytest.mark.parametrize("shift", [-1000, 1000, 2**32])
def test_false_segments_load_and_then_fail_to_verify(document, column, shift):
    document["segments"][0][column] += shift
    plan = load(document)
    with pytest.raises(InvalidPlan):
        ringfast.verify(plan)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 4, "segments": "anything"}, "format_version 4.*upgrade"),
        ({"adms": "12"}, '"adms" must be a whole number'),
        ({"adms": True}, '"adms" must be a whole number'),
        ({"stopped": "bored"}, '"stopped" must be one of'),
        ({"segments": [[0, 1, 2]]}, "segments row 0: expected 4 values"),
        ({"segments": [[0, 1, 2, 0.5]]}, "segments row 0: 0.5 is not a whole number"),
        ({"instance": {"nodes": 3, "arcs": [[0, 3]]}}, "not on the ring"),
        ({"options": {"split": "no"}}, "split must be"),
        ({"phases": [3]}, "phases"),
    ],
)
def test_a_broken_structure_is_an_input_error(document, change, message):
    with pytest.raises(InputError, match=message):
        load(document | change)


def test_the_samples_hold_every_kind_of_certificate():
    assert {ringfast.load(path).certificate.kind for path in SAMPLES} == set(KINDS)


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_every_sample_is_saved_again_whole_in_the_latest_version(path):
    plan = ringfast.load(path)
    again = json.loads(plan.to_json())
    jsonschema.validate(again, SCHEMA)
    assert again["format_version"] == 3
    assert load(again) == pickle.loads(pickle.dumps(plan)) == plan


def test_the_schema_takes_any_kind_of_certificate_in_whole_numbers(document):
    certificate = {"kind": "new", "rounds": 3, "cut_prices": [[0, 1, 2, 3, -4]]}
    jsonschema.validate(document | {"certificate": certificate}, SCHEMA)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(document | {"certificate": certificate | {"cut_prices": [[0.5]]}}, SCHEMA)
