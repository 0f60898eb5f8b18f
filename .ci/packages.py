"""Install the wheel, the sdist and a git URL, each into a clean environment with no extras, and use it.

With --installed, only use the package that this Python has. That is how cibuildwheel tests each wheel.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = ROOT / "src" / "ringfast"
BUILT = {".c", ".so", ".pyd", ".pyc"}
NOT_SHIPPED = {".pyx", ".pxd", ".h", *BUILT}
JOBS = [
    "solve examples/metro.csv --ring examples/sites.txt --rate 10 -o plan.json -o plan.csv",
    "verify plan.json",
    "solve examples/triangle.txt --method exact",
    "solve examples/metro-circuits.csv --line OC-192 --sites examples/metro-sites.csv"
    " --threads 2 --time-limit 1 -o ring.json",
    "verify ring.json",
]


def run(*command: str | Path, cwd: Path = ROOT, flavour: str = "release") -> None:
    """Run a command that cannot see the checkout's package, and show its output only if it fails."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment |= {"RINGFAST_BUILD": flavour, "PYTHONUTF8": "1"}  # on Windows a pipe is not UTF-8 otherwise
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8")
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}failed: {' '.join(map(str, command))}")


def snapshot(repository: Path) -> str:
    """Commit the working tree to a repository of its own, so that uncommitted changes are checked too."""
    run("git", "init", "--bare", repository)
    git = ["git", f"--git-dir={repository}", f"--work-tree={ROOT}"]
    run(*git, "add", "--all")
    run(*git, "-c", "user.name=ci", "-c", "user.email=", "commit", "--no-gpg-sign", "-m", "Snapshot")
    return f"git+{repository.as_uri()}"


def check_listing(sdist: Path) -> None:
    """This much takes no compiler, so it is done even where the sdist is not installed."""
    with tarfile.open(sdist) as archive:
        listed = {ROOT / name.partition("/")[2] for name in archive.getnames()}
    wanted = {ROOT / "setup.py", *(path for path in PACKAGE.rglob("*.*") if path.suffix not in BUILT)}
    if missing := sorted(map(str, wanted - listed)):
        sys.exit(f"{sdist.name} lacks {', '.join(missing)}")


def check(source: str | Path, folder: Path) -> None:
    venv.create(folder, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", str(folder / "bin" / "python")]
    run(*pip, "install", "--no-compile", source, cwd=folder, flavour="quick")

    (installed,) = folder.glob("lib/*/site-packages/ringfast")
    wanted = (path for path in PACKAGE.rglob("*.*") if path.suffix not in NOT_SHIPPED)
    if missing := [str(path) for path in wanted if not (installed / path.relative_to(PACKAGE)).exists()]:
        sys.exit(f"{source} lacks {', '.join(missing)}")

    use(folder / "bin" / "ringfast", folder)


def use(command: Path, folder: Path) -> None:
    shutil.copytree(ROOT / "examples", folder / "examples")
    for job in JOBS:
        run(command, *job.split(), cwd=folder)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        if sys.argv[1:] == ["--installed"]:
            use(Path(sysconfig.get_path("scripts"), "ringfast"), scratch)
            return
        # The wheel reuses the kernels already compiled. The other two compile their own, in isolation.
        run(sys.executable, "-m", "build", "--no-isolation", "--sdist", "--wheel", "--outdir", scratch)
        (wheel,), (sdist,) = scratch.glob("*.whl"), scratch.glob("*.tar.gz")
        check_listing(sdist)
        sources = {"wheel": wheel, "sdist": sdist, "git": snapshot(scratch / "ring.git")}
        for kind in sys.argv[1:] or sources:
            check(sources[kind], scratch / kind)
            print(f"{kind}: installs and runs", flush=True)


if __name__ == "__main__":
    main()
