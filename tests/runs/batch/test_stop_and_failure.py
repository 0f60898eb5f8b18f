"""Stopping a batch wherever it runs, and what a failure leaves."""

import multiprocessing
import signal
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from inspect import signature

import pytest
from commands import PATIENCE, on_terminal, run
from distributed import Client, LocalCluster

import ringfast
from ringfast.runs.batch.many import BatchOptions

ENDLESS = ringfast.generate("uniform", 160, 7000)  # for "exact"
SMALL = ringfast.Instance(3, [(0, 1)])
OVERLOADED = ringfast.Instance(3, [(0, 1)] * 3)


def touch(path, _):
    path.touch()


class OnceThere:
    """A stop that no worker could be sent, and that is set once a solve has reported."""

    def __init__(self, path):
        self.is_set, self.lock = path.exists, threading.Lock()


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture(scope="module")
def client():
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "worker_dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(n_workers=1, threads_per_worker=1, **loopback) as local, Client(local) as client:
        yield client


@contextmanager
def executor_of(kind, request):
    if kind == "processes":
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            yield pool
    else:
        yield request.getfixturevalue("client").get_executor() if kind == "dask" else None


def executing(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executing_count).values())


@pytest.mark.parametrize("kind", ["threads", "processes", "dask"])
def test_a_stop_ends_every_solve_with_its_best_plan(kind, request, tmp_path):
    stop, report = OnceThere(tmp_path / "begun"), partial(touch, tmp_path / "begun")
    with executor_of(kind, request) as executor:
        plans = ringfast.solve_many(
            [ENDLESS] * 2, executor=executor, stop=stop, progress=report, method="exact", threads=1
        )
    assert [plan.stopped for plan in plans] == ["cancelled"] * 2
    assert ringfast.verify(plans[1]).adms == plans[1].adms


@pytest.mark.parametrize("kind", ["processes", "dask"])
def test_giving_up_on_a_batch_frees_its_worker_and_leaves_no_file(kind, request, tmp_path, monkeypatch):
    def ctrl_c():
        if (tmp_path / "begun").exists():
            raise KeyboardInterrupt

    stop, report = OnceThere(tmp_path), partial(touch, tmp_path / "begun")
    stop.is_set = ctrl_c
    with executor_of(kind, request) as executor:
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
        with pytest.raises(KeyboardInterrupt):
            ringfast.solve_many(
                [ENDLESS], executor=executor, stop=stop, progress=report, method="exact", threads=1
            )
        assert executor.submit(abs, -1).result(PATIENCE) == 1
    assert list(tmp_path.glob("ringfast-*")) == []


def test_a_signal_to_the_command_ends_the_solves_on_dask(client, tmp_path):
    run("generate", "uniform", 160, 7000, "-o", tmp_path / "slow.txt")
    flags = ("-o", tmp_path, "--method", "exact", "--threads", 1, "--scheduler", client.scheduler.address)
    with on_terminal("batch", tmp_path / "slow.txt", *flags) as terminal:
        until(lambda: executing(client))
        assert terminal.send(signal.SIGINT)[0] == 130
    assert client.submit(abs, -2).result(PATIENCE) == 2


def test_a_failure_is_raised_with_the_plans_that_were_finished():
    with pytest.raises(ringfast.Infeasible) as caught:
        ringfast.solve_many([SMALL, SMALL, OVERLOADED], max_wavelengths=2)
    assert caught.value.plans == [ringfast.solve(SMALL, max_wavelengths=2)] * 2 + [None]
    assert caught.value.__notes__ == ["raised for instance 2 of solve_many"]


def test_on_request_an_error_takes_its_plan_s_place_and_the_others_go_on():
    seen = {}
    outcomes = ringfast.solve_many(
        [OVERLOADED, SMALL], max_wavelengths=2, return_exceptions=True, on_outcome=seen.__setitem__
    )
    assert list(map(type, outcomes)) == [ringfast.Infeasible, ringfast.Plan]
    assert seen == dict(enumerate(outcomes))


@pytest.mark.parametrize("kind", ["threads", "processes", "dask"])
def test_a_plan_in_service_is_kept_for_all_or_for_each(kind, request, tmp_path):
    live = ringfast.solve(SMALL)
    live.save(tmp_path / "live.json")
    with executor_of(kind, request) as executor:
        solve = partial(ringfast.solve_many, [OVERLOADED] * 2, executor=executor, threads=1)
        assert solve(keep=tmp_path / "live.json") == [ringfast.solve(OVERLOADED, keep=live, threads=1)] * 2
        assert [plan.added_adms for plan in solve(keep=[live, None])] == [4, 6]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"keep": [None]}, "1 plans for 2"),
        ({"stop": True}, "is_set"),
        ({"keep": "absent.json"}, "instance 0: absent"),
    ],
)
def test_a_bad_keep_or_stop_is_refused_before_any_solve(options, cause):
    with pytest.raises(ringfast.InputError, match=cause):
        ringfast.solve_many([SMALL] * 2, progress=pytest.fail, **options)


def test_the_typed_keywords_are_those_of_solve():
    assert {"instance", "keep", "stop", "start", *BatchOptions.__annotations__} == signature(
        ringfast.solve
    ).parameters.keys()


def test_a_dask_client_that_is_not_the_default_can_be_made_current(client, tmp_path):
    stop, report = OnceThere(tmp_path / "begun"), partial(touch, tmp_path / "begun")
    with Client(client.scheduler.address, set_as_default=False) as other, other.as_current():
        (plan,) = ringfast.solve_many(
            [ENDLESS], executor=other.get_executor(), stop=stop, progress=report, method="exact", threads=1
        )
    assert plan.stopped == "cancelled"
