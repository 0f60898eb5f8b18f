"""The last release, installed in an environment of its own, as a peer that takes turns with this checkout."""

import json
import subprocess
import sys
import tarfile
import tempfile
import venv
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import ringfast

from .measuring import peak_megabytes

COMMIT = "1a89ec0"
ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / "build" / f"release-{COMMIT}"

# Both sides run this, each in a process of its own that is warmed up by one solve.
WORKER = """
import json, sys, time
import numpy, ringfast
ringfast.solve(ringfast.generate("uniform", 60, 1500))
for line in sys.stdin:
    job = json.loads(line)
    ring = ringfast.Instance(job["nodes"], numpy.load(job["arcs"]), routing=job["routing"])
    start = time.perf_counter()
    try:
        plan = ringfast.solve(ring, **job["options"])
    except (ringfast.Infeasible, ringfast.NoPlanFound) as error:
        print(json.dumps([0, 0, 0, time.perf_counter() - start, 0, type(error).__name__]), flush=True)
        continue
    solved = time.perf_counter()
    certified = ringfast.verify(plan).certified_bound if job["verify"] else plan.certified_bound
    times = solved - start, time.perf_counter() - solved
    print(json.dumps([plan.adms, certified, plan.lower_bound, *times, None]), flush=True)
"""


class Result(NamedTuple):
    adms: int
    certified_bound: int
    lower_bound: int
    seconds: float
    verify_seconds: float
    error: str | None

    @property
    def gap(self) -> float:
        return self.adms / self.certified_bound - 1


class Solver:
    """Solves in another process, which ends with this one."""

    def __init__(self, python: str | Path, isolation: str, verify: bool) -> None:
        pipe, self._verify = subprocess.PIPE, verify
        self._process = subprocess.Popen(
            [python, isolation, "-c", WORKER], stdin=pipe, stdout=pipe, encoding="utf-8"
        )

    def solve(self, ring: ringfast.Instance, **options: Any) -> Result:
        assert self._process.stdin
        assert self._process.stdout
        with tempfile.TemporaryDirectory() as folder:
            np.save(arcs := f"{folder}/arcs.npy", ring.arcs)
            job = {"nodes": ring.nodes, "arcs": arcs, "routing": ring.routing, "options": options}
            print(json.dumps(job | {"verify": self._verify}), file=self._process.stdin, flush=True)
            return Result(*json.loads(self._process.stdout.readline()))

    def peak_megabytes(self) -> float:
        """Over all its solves so far."""
        return peak_megabytes(self._process.pid)


@cache
def checkout() -> Solver:
    return Solver(sys.executable, "-P", verify=True)


@cache
def twin() -> Solver:
    """This checkout again, to solve at the same time as the first."""
    return Solver(sys.executable, "-P", verify=False)


@cache
def release() -> Solver:
    """The first call builds it from the git history."""
    python, done = FOLDER / "env" / "bin" / "python", FOLDER / "installed"
    if not done.exists():
        venv.create(FOLDER / "env", with_pip=True, clear=True)
        subprocess.run(["git", "archive", "-o", FOLDER / "source.tar", COMMIT], cwd=ROOT, check=True)
        with tarfile.open(FOLDER / "source.tar") as archive:
            archive.extractall(FOLDER / "source", filter="data")
        subprocess.run([python, "-I", "-m", "pip", "install", "-q", FOLDER / "source"], check=True)
        done.touch()
    return Solver(python, "-I", verify=False)  # or PYTHONPATH could swap this checkout in
