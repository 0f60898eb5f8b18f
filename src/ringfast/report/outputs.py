"""The kinds of file that a plan can be written as, chosen by suffix."""

import os
from pathlib import Path
from typing import BinaryIO

from ringfast._support.extras import require
from ringfast._support.files import atomic_write
from ringfast.errors import InputError
from ringfast.plan import Plan

# Each suffix, with the extra that it needs.
SUFFIXES = {".json": None, ".csv": None, ".xlsx": "excel", ".svg": "plot", ".png": "plot", ".html": "plot"}


def check_kind(path: str | os.PathLike[str]) -> str:
    """Return the path's suffix, or raise InputError if no such file can be made with what is installed."""
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: the suffix picks the kind of output; choose from {', '.join(SUFFIXES)}")
    if extra := SUFFIXES[suffix]:
        _load(extra, f"writing {path}")
    return suffix


def _load(extra: str, purpose: str) -> None:
    try:
        require(extra, purpose)
    except InputError:
        raise
    except ValueError as error:  # from a bad MPLBACKEND, or a matplotlibrc that is not UTF-8
        raise InputError(f"{purpose} needs a library that refused its own settings: {error}") from None


def export(
    plan: Plan, path: str | os.PathLike[str], *, prices: object = None, reach: float | None = None
) -> None:
    """Write the file whole, or not at all."""
    suffix = check_kind(path)
    with atomic_write(path) as stream:
        _write(plan, suffix, stream)


def _write(plan: Plan, suffix: str, stream: BinaryIO) -> None:
    # Each writer is imported on use, as most of them load an optional library.
    if suffix == ".json":
        from ringfast.formats.saved.plan_json import write_plan as write
    elif suffix == ".csv":
        from .csv_file import write_segments as write
    elif suffix == ".xlsx":
        from .workbook import write_workbook as write
    elif suffix == ".svg":
        from .pictures import write_svg as write
    elif suffix == ".png":
        from .pictures import write_png as write
    else:
        from .page import write_page as write
    write(plan, stream)
