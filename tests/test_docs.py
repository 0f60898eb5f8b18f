"""The examples in the README, the manual and the docstrings run as written, and the links lead somewhere."""

import doctest
import importlib
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ringfast

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
PACKAGE = Path(ringfast.__file__).parent


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [line for line in lines if line.startswith("ringfast")]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python") or commands(page)], ids=lambda page: page.name
)
def test_the_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "example.py").write_text("\n".join(blocks(page, "python")), "utf-8")
    python = shlex.quote(sys.executable)
    script = [
        f'ringfast() {{ {python} -m ringfast "$@"; }}',
        "set -e",
        *commands(page),
        f"{python} example.py",
    ]
    done = subprocess.run(
        ["sh", "-c", "\n".join(script)], cwd=tmp_path, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists()
        headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M) if anchor else []
        assert not anchor or anchor in {
            re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings
        }


@pytest.mark.parametrize(
    "file",
    [file for file in sorted(PACKAGE.rglob("*.py")) if ">>> " in file.read_text("utf-8")],
    ids=lambda file: file.stem,
)
def test_the_docstrings_run(file):
    name = ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    failed, tried = doctest.testmod(importlib.import_module(name), extraglobs=vars(ringfast))
    assert (failed, tried > 0) == (0, True)


def test_the_architecture_names_only_files_that_exist():
    paths = [*ROOT.iterdir(), *(path for top in ("src", "tests", ".ci") for path in (ROOT / top).rglob("*"))]
    known = {path.as_posix() + "/" * path.is_dir() for path in paths}
    names = re.findall(r"`([\w./]+(?:/|\.p[yx]\w*))`", (ROOT / "docs" / "architecture.md").read_text("utf-8"))
    assert len(names) > 10
    assert [name for name in names if not any(path.endswith(f"/{name}") for path in known)] == []
