import json
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import pytest
from commands import FEW_THREADS, PATIENCE, customised, launch, on_terminal, run
from distributed import Client, LocalCluster, WorkerPlugin

import ringfast
from ringfast.runs.batch import cluster, workers

INSTANCES = [ringfast.generate("uniform", nodes, 6 * nodes, seed=nodes) for nodes in (30, 5, 12, 7, 21, 9)]
OPTIONS = {"method": "paper-improved", "cut_link": 2}

# A scheduler with no workers, so that a batch waits on it. SIGTERM closes it in good order.
SCHEDULER = """
import asyncio, signal, distributed
async def serve():
    asked = asyncio.Event()
    asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, asked.set)
    async with distributed.Scheduler(host="127.0.0.1", port=0, dashboard_address="127.0.0.1:0") as scheduler:
        print(scheduler.address, flush=True)
        await asked.wait()
asyncio.run(serve())
"""


def plain_loop(instances=INSTANCES, options=OPTIONS):
    return [ringfast.solve(instance, **options) for instance in instances]


def die_once(marker, *_):
    """End the first process to get here, as the kernel does one that takes too much memory."""
    try:
        marker.touch(exist_ok=False)
    except FileExistsError:
        return "survived"
    os._exit(1)


class DieOnFirstTask(WorkerPlugin):
    def __init__(self, marker):
        self.marker = marker

    def transition(self, key, start, finish, **_):
        if finish == "executing":
            die_once(self.marker)


@pytest.fixture(scope="module")
def dask_client():
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "worker_dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as local, Client(local) as client:
        yield client


def test_by_default_the_plans_are_those_of_a_plain_loop():
    small = INSTANCES[1::2]
    assert ringfast.solve_many(iter(small), seed=5) == plain_loop(small, {"seed": 5})
    assert ringfast.solve_many([]) == []


def test_a_spawned_pool_gives_the_same_plans_and_is_left_open():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert ringfast.solve_many(INSTANCES, executor=pool, **OPTIONS) == plain_loop()
        assert pool.submit(abs, -1).result() == 1


def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(
        "import ringfast\nprint(len(ringfast.solve_many([ringfast.generate('hub', 6, 20)] * 3)))\n", "utf-8"
    )
    result = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, timeout=PATIENCE)
    assert (result.stdout.strip(), result.stderr) == (b"3", b"")


@pytest.mark.parametrize(
    ("instances", "options", "cause"),
    [
        ([INSTANCES[0], "ring.txt"], {}, "instance 1: expected an Instance"),
        (INSTANCES[0], {}, "expected a list"),
        (INSTANCES, {"method": "paper", "cut_link": 6}, "instance 1: cut_link 6"),
        ([], {"seed": -1}, "seed"),
    ],
)
def test_bad_input_is_refused_before_any_solve(instances, options, cause):
    with pytest.raises(ringfast.InputError, match=cause):
        ringfast.solve_many(instances, progress=pytest.fail, **options)


@pytest.mark.parametrize("executor", [4, "threads", ThreadPoolExecutor])
def test_what_is_not_an_executor_is_bad_input(executor):
    with pytest.raises(ringfast.InputError, match="executor must be"):
        ringfast.solve_many(INSTANCES, executor=executor)


def test_a_failure_says_which_instance_it_came_from():
    def fail_on_second(state):
        if state.adms < len(INSTANCES[0].arcs):
            raise RuntimeError("stop")

    with ThreadPoolExecutor(1) as pool, pytest.raises(RuntimeError, match="stop") as caught:
        ringfast.solve_many(INSTANCES, executor=pool, progress=fail_on_second, **OPTIONS)
    assert caught.value.__notes__ == ["raised for instance 1 of solve_many"]


def test_ctrl_c_stops_the_solves_that_run_in_threads():
    pressed, raised, reports = threading.Event(), threading.Event(), []

    def press_ctrl_c(state):
        reports.append(threading.current_thread())
        if not pressed.is_set():
            pressed.set()
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        raised.wait(PATIENCE)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            ringfast.solve_many(INSTANCES[:1], method="paper-improved", cut_link="all", progress=press_ctrl_c)
    finally:
        signal.signal(signal.SIGINT, previous)
        raised.set()
    reports[0].join(PATIENCE)
    assert len(reports) == 1


def test_a_local_worker_that_dies_costs_no_other_task(tmp_path):
    with workers.LocalWorkers(2) as pool:
        always = pool.submit(os._exit, 1)
        once = pool.submit(die_once, tmp_path / "died")
        assert ringfast.solve_many(INSTANCES, executor=pool, **OPTIONS) == plain_loop()
        assert once.result() == "survived"
        with pytest.raises(BrokenExecutor, match="died"):
            always.result()


def test_a_dask_cluster_gives_the_same_plans_though_a_worker_dies(dask_client, tmp_path):
    options = OPTIONS | {"progress": partial(die_once, tmp_path / "died")}
    assert ringfast.solve_many(INSTANCES, executor=dask_client.get_executor(), **options) == plain_loop()
    assert (tmp_path / "died").exists()


def test_the_command_runs_on_a_dask_cluster_though_a_worker_dies(dask_client, tmp_path):
    files = [tmp_path / f"{seed}.txt" for seed in range(5)]
    for seed, file in enumerate(files):
        run("generate", "uniform", 9, 40, "--seed", seed, "-o", file)
    dask_client.wait_for_workers(2, PATIENCE)
    dask_client.register_plugin(DieOnFirstTask(tmp_path / "died"))
    run("batch", *files, "-o", tmp_path, "--method", "paper", "--scheduler", dask_client.scheduler.address)
    plans = [ringfast.load(file.with_suffix(".plan.json")) for file in files]
    assert plans == plain_loop(map(ringfast.read, files), {"method": "paper"})
    assert (tmp_path / "died").exists()


@pytest.mark.parametrize("threads", [0, 1])
def test_a_dask_client_with_too_few_threads_ends_in_one_line(dask_client, tmp_path, threads):
    flags = ("-o", tmp_path, "--scheduler", dask_client.scheduler.address)
    done = launch("batch", "absent.txt", *flags, env=customised(tmp_path, FEW_THREADS.format(threads)))
    assert (done.returncode in (1, 2), len(done.stderr.splitlines())) == (True, 1), done.stderr


@pytest.mark.parametrize("death", ["kill", "terminate"])
def test_a_scheduler_that_dies_leaves_the_other_files_pending(tmp_path, monkeypatch, death):
    monkeypatch.chdir(tmp_path)
    for seed, file in enumerate(("done.txt", "waiting.txt")):
        run("generate", "uniform", 9, 40, "--seed", seed, "-o", file)
    ringfast.solve(ringfast.read("done.txt"), method="paper").save("done.plan.json")
    with subprocess.Popen([sys.executable, "-c", SCHEDULER], stdout=subprocess.PIPE) as scheduler:
        try:
            address = scheduler.stdout.readline().decode().strip()
            flags = ("-o", ".", "--method", "paper", "--scheduler", address)
            with on_terminal("batch", "waiting.txt", "done.txt", *flags) as terminal:
                terminal.wait_for("1/2")
                getattr(scheduler, death)()
                status, _ = terminal.finish()
        finally:
            scheduler.kill()
    rows = map(json.loads, (tmp_path / "results.jsonl").read_bytes().splitlines())
    assert (status, [row["status"] for row in rows]) == (1, ["pending", "ok"])
    assert terminal.shown.endswith(f"again to resume.\r\nError: lost the Dask scheduler at {address}\r\n")
    assert "Traceback" not in terminal.shown


@pytest.mark.parametrize("address", ["unknown://", "tcp://127.0.0.1:port"])
def test_a_malformed_scheduler_address_is_bad_input(tmp_path, address):
    assert (
        "Dask scheduler" in run("batch", "ring.txt", "-o", tmp_path, "--scheduler", address, status=2).stderr
    )


def test_a_scheduler_that_does_not_answer_is_bad_input(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        result = run("batch", "ring.txt", "-o", tmp_path / "out", "--scheduler", address, status=2)
    assert f"cannot reach a Dask scheduler at {address}" in result.stderr
