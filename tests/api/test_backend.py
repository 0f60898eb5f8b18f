"""What other programs rely on: the same plan every time, in any thread, with no side effects."""

import os
import pickle
import random
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import topohub

from ringfast import Instance, generate, solve, verify
from ringfast.solver.lightpaths.search import effort

DIGEST = """
import hashlib, ringfast
made = ringfast.generate("uniform", 70, 450)
for routing, split in ("clockwise", True), ("clockwise", False), ("free", True):
    plan = ringfast.solve(ringfast.Instance(70, made.arcs, routing=routing), split=split, seed=3, threads=2)
    print(hashlib.sha256(plan.segments.tobytes() + plan.certificate.arc_prices.tobytes()).hexdigest())
"""

OUT_OF_MEMORY = """
import re, resource, ringfast
ring = ringfast.generate("uniform", 50_000, 1_000_000)
used = 1024 * int(re.search(r"VmSize:\\s*(\\d+)", open("/proc/self/status", encoding="utf-8").read())[1])
for megabytes in (5, 30, 60, 90):
    resource.setrlimit(resource.RLIMIT_AS, (used + megabytes * 2**20, resource.RLIM_INFINITY))
    try:
        ringfast.solve(ring, method="paper")
    except MemoryError:
        print("MemoryError")
"""


def python(program, **variables):
    command = [sys.executable, "-c", program]
    return subprocess.run(
        command, env=os.environ | variables, capture_output=True, encoding="utf-8", check=True
    ).stdout


def test_a_seed_gives_the_same_plan_in_another_process():
    first, second = (python(DIGEST, PYTHONHASHSEED=seed) for seed in "12")
    assert first == second
    assert len(first.splitlines()) == 3


@pytest.mark.kernels
def test_solves_in_threads_equal_solves_in_turn_and_touch_nothing(capfd):
    rings = [generate("uniform", 14 + 8 * k, 200, k) for k in range(6)]
    states = random.getstate(), pickle.dumps(np.random.get_state())  # noqa: NPY002
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(solve, rings)) == [solve(ring) for ring in rings]
    assert states == (random.getstate(), pickle.dumps(np.random.get_state()))  # noqa: NPY002
    assert capfd.readouterr() == ("", "")


def test_importing_and_solving_load_no_heavy_library():
    program = "import sys, ringfast; ringfast.solve(ringfast.generate('hub', 16, 99)); print(*sys.modules)"
    loaded = {name.partition(".")[0] for name in python(program).split()}
    assert "numpy" in loaded
    assert not loaded & {"highspy", "scipy", "rich", "matplotlib", "openpyxl", "dask", "click"}


@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space as Linux does")
def test_running_out_of_memory_is_a_memory_error():
    assert python(OUT_OF_MEMORY).split()[:3] == ["MemoryError"] * 3


def test_a_plan_pickles_whole():
    plan = solve(generate("uniform", 16, 200))
    copy = pickle.loads(pickle.dumps(plan))
    assert copy == plan
    assert not copy.segments.flags.writeable


def test_a_ring_too_large_for_prices_gets_the_counting_bound(monkeypatch):
    monkeypatch.setattr(
        effort, "SIZING", replace(effort.SIZING, fixed=replace(effort.SIZING.fixed, most=1e7))
    )
    ring = generate("uniform", 4000, 20_000)
    plan, paper = solve(ring), solve(ring, method="paper")
    assert verify(plan).certified_bound > paper.lower_bound
    assert (plan.certificate.kind, plan.adms <= paper.adms) == ("counting", True)


def test_the_threads_really_used_are_recorded_and_repeat_the_plan():
    ring = generate("uniform", 60, 900)
    plan = solve(ring)
    assert plan.options.threads is None
    assert np.array_equal(solve(ring, threads=plan.threads).segments, plan.segments)
    assert [solve(ring, threads=3, method=method).threads for method in ("auto", "paper")] == [3, 1]


def test_threads_that_cannot_start_are_done_without(monkeypatch):
    ring = generate("uniform", 60, 900)
    alone = solve(ring, threads=1)

    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    plan = solve(ring, threads=4)
    assert plan.threads == 1
    assert np.array_equal(plan.segments, alone.segments)


def test_a_solve_leaves_no_thread_behind():
    before = set(threading.enumerate())
    solve(generate("uniform", 60, 900), threads=3)
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize(
    ("name", "rate", "best"), [("germany50", 1, 3777), ("abilene", 2500, 1586), ("polska", 10, 1561)]
)
def test_real_traffic(name, rate, best):
    network = topohub.get(f"sndlib/{name}")
    demands = network["graph"]["demands"]
    arcs = [(o, t) for o in demands for t in demands[o] for _ in range(int(-(-demands[o][t] // rate)))]
    ring = Instance(len(network["nodes"]), [(int(o), int(t)) for o, t in arcs])
    assert verify(solve(ring)).adms == best <= verify(solve(ring, method="paper")).adms <= 1.25 * best
