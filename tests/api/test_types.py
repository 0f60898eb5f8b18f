"""What a program that embeds ringfast can name, and which of its mistakes a type checker finds."""

import inspect
import io
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import ringfast
from ringfast import InputError, Instance, Plan, generate, solve
from ringfast.model.instance import Changes
from ringfast.runs.what_if import WhatIfOptions

MISTAKES = """
import threading
import ringfast
ring = ringfast.generate("uniform", 5, 5)
plan: ringfast.Plan = ringfast.solve(ring, method="exact", stop=threading.Event(), gap=0.01)
fine = plan.stopped == "time-limit" and ringfast.solve_many([ring], time_limit=3)
ringfast.solve(ring, method="exatc")  # wrong
plan.stopped == "timelimit"  # wrong
ringfast.solve_many([ring], time_limt=3)  # wrong
ringfast.Instance(3, [], routing="shorter")  # wrong
ringfast.read("file", routing="shorter")  # wrong
ringfast.solve(ring, stop=True)  # wrong
ringfast.what_if("file", line=["OC-48", "OC-192"], ring="A,B", seed=2, split=False)
ringfast.what_if("file", rign="A,B")  # wrong
ringfast.study([ring.replace(routing="free")], ["auto"], split=False)
ringfast.study([ring], ["auto"], split="no")  # wrong
ring.replace(routnig="free")  # wrong
"""


def test_a_type_checker_finds_just_the_mistakes(tmp_path, monkeypatch):
    pytest.importorskip("mypy")
    monkeypatch.setenv("MYPYPATH", str(Path(ringfast.__file__).parent.parent))
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "-c", MISTAKES]
    found = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8").stdout
    wrong = [number for number, line in enumerate(MISTAKES.split("\n"), 1) if line.endswith("# wrong")]
    assert set(map(int, re.findall(r"^<string>:(\d+): error", found, re.M))) == set(wrong)


def test_every_public_name_is_in_the_manual():
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text("utf-8")
    assert [name for name in ringfast.__all__ if not re.search(rf"`{name}\b", manual)] == []


def test_the_typed_keywords_of_what_if_are_those_of_read_and_solve():
    typed = {*inspect.signature(ringfast.what_if).parameters, *WhatIfOptions.__annotations__}
    passed_on = {name for call in (ringfast.read, solve) for name in inspect.signature(call).parameters}
    assert passed_on - typed == {"instance", "progress", "start"}


def test_the_typed_keywords_of_replace_are_those_of_an_instance():
    assert Changes.__annotations__.keys() == inspect.signature(Instance).parameters.keys()


def test_the_errors_have_one_base_which_lets_an_interrupt_pass():
    errors = (InputError, ringfast.InvalidPlan, ringfast.Infeasible, ringfast.NoPlanFound)
    assert all(issubclass(error, ringfast.Error) for error in errors)
    assert not issubclass(ringfast.Interrupted, Exception)


@pytest.mark.parametrize("stream", [io.StringIO, io.BytesIO])
def test_a_plan_goes_to_and_from_text_and_streams(stream):
    plan, held = solve(generate("uniform", 8, 20)), stream()
    plan.save(held)
    assert Plan.from_json(held.getvalue()) == ringfast.load(stream(held.getvalue())) == plan
    assert Plan.from_json(plan.to_json()) == plan
    with pytest.raises(InputError, match="not a saved plan"):
        Plan.from_json("[]")


def test_a_graph_s_edges_are_demands_and_its_nodes_the_ring():
    graph = nx.MultiDiGraph([(2, 0, {"gbps": 15, "km": 3}), (2, 0, {"gbps": 10, "km": 4})])
    graph.add_node(1)
    ring = Instance.from_networkx(graph, weight="gbps", rate=10)
    assert (ring.nodes, ring.arcs.tolist()) == (3, [[2, 0]] * 3)
    assert Instance.from_networkx(nx.DiGraph([("b", "a"), ("a", "c")])).names == ("b", "a", "c")
    graph.add_edge(0, 1)
    with pytest.raises(InputError, match="the edge from 0 to 1 has no 'gbps'"):
        Instance.from_networkx(graph, weight="gbps", rate=10)
