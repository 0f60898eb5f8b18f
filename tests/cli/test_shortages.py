"""A full disk or a shortage of threads gives no traceback and leaves no litter."""

import sys
from pathlib import Path

import pytest
from commands import FEW_THREADS, customised, launch, on_terminal, run

import ringfast

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and a limit on file sizes")

# The disk takes only so many bytes of any file. The program goes on, so litter cannot wait for its exit.
EXPORT = """
import gc, os, resource, sys, ringfast
plan, path = ringfast.load("plan.json"), sys.argv[1]
plan.export(path)
whole = os.path.getsize(path)
os.remove(path)
for room in (0, whole // 2, whole - 100):
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, resource.RLIM_INFINITY))
    try:
        plan.export(path)
    except ringfast.InputError as error:
        print("cannot be written" in str(error), os.listdir("out"))
    gc.collect()
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("generate", "uniform", 8, 60, "-o", "ring.txt")
    run("solve", "ring.txt", "--method", "paper", "-o", "plan.json")
    Path("out").mkdir()


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx", "svg", "png", "html"])
def test_a_disk_that_fills_up_leaves_no_file_and_no_noise(suffix):
    done = launch("-c", EXPORT, f"out/plan.{suffix}", program=[sys.executable], env={"TMPDIR": "out"})
    assert (done.stdout, done.stderr) == ("True []\n" * 3, "")


def test_a_workbook_on_a_full_disk_costs_one_line_and_no_other_output():
    Path("full.xlsx").symlink_to("/dev/full")
    done = launch("report", "plan.json", "-o", "full.xlsx", "-o", "plan.csv")
    assert (done.returncode, len(done.stderr.splitlines()), Path("plan.csv").exists()) == (2, 1, True)
    assert "no space left" in done.stderr


@pytest.mark.parametrize("arguments", ["--help", "report plan.json", "generate hub 9 9"])
def test_standard_output_on_a_full_disk_costs_one_line(arguments):
    with Path("/dev/full").open("wb") as full:
        done = launch(*arguments.split(), stdout=full)
    assert (done.returncode, done.stderr) == (2, "Error: [Errno 28] No space left on device\n")


def test_a_warning_that_cannot_be_written_costs_no_plan():
    Path("loop.csv").write_text("source,target\n0,1\n1,1\n", "utf-8")
    with Path("/dev/full").open("wb") as full:
        assert launch("solve", "loop.csv", "-o", "out/plan.json", stderr=full).returncode == 0
    assert ringfast.load("out/plan.json").adms == 2


def test_the_live_display_needs_no_thread(tmp_path):
    env = customised(tmp_path, FEW_THREADS.format(0))
    with on_terminal("solve", "ring.txt", "--method", "paper", env=env) as terminal:
        status, output = terminal.finish()
    assert (status, "ADMs, bound" in terminal.shown, "ADMs" in output) == (0, True, True)
    assert "Traceback" not in terminal.shown
