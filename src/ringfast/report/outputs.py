"""The kinds of file that a plan can be written as, chosen by suffix."""

from collections.abc import Collection
from pathlib import Path
from typing import BinaryIO

from ringfast._support.extras import require
from ringfast._support.files import FilePath, atomic_write
from ringfast.errors import InputError

from .order import Order
from .table import Table

# Each suffix, with the extra that it needs.
SUFFIXES = {".json": None, ".csv": None, ".xlsx": None, ".svg": "plot", ".png": "plot", ".html": "plot"}
TABLE_SUFFIXES = (".csv", ".xlsx")


def check_kind(path: FilePath, kinds: Collection[str] = SUFFIXES) -> str:
    """Return the path's suffix, or raise InputError if no such file can be made with what is installed."""
    suffix = Path(path).suffix.lower()
    if suffix not in kinds:
        raise InputError(f"{path}: the suffix picks the kind of output; choose from {', '.join(kinds)}")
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


def export(order: Order, path: FilePath) -> None:
    """Write the file whole, or not at all. Only the workbook and the page show the order."""
    suffix = check_kind(path)
    with atomic_write(path) as stream:
        (_write_order if shows_order(path) else _write_plan)(order, suffix, stream)


def shows_order(path: FilePath) -> bool:
    return Path(path).suffix.lower() in (".xlsx", ".html")


def export_table(table: Table, path: FilePath) -> None:
    if check_kind(path, TABLE_SUFFIXES) == ".csv":
        from .csv_file import write_table
    else:
        from .workbook import write_table
    with atomic_write(path) as stream:
        write_table(table, stream)


# Each writer is imported on use, as some of them load an optional library.
def _write_plan(order: Order, suffix: str, stream: BinaryIO) -> None:
    if suffix == ".json":
        from ringfast.formats.saved.plan_json import write_plan as write
    elif suffix == ".csv":
        from .csv_file import write_segments as write
    elif suffix == ".svg":
        from .pictures import write_svg as write
    else:
        from .pictures import write_png as write
    write(order.plan, stream)


def _write_order(order: Order, suffix: str, stream: BinaryIO) -> None:
    if suffix == ".xlsx":
        from .workbook import write_workbook as write
    else:
        from .page import write_page as write
    write(order, stream)
