"""Output paths: refused before any work if they cannot or must not be written, and then written."""

import os
import stat
import sys
import tempfile
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Any

from ringfast.api.plan import Plan
from ringfast.errors import InputError
from ringfast.report.outputs import SUFFIXES, check_kind

from .signals import uninterrupted


def check_outputs(
    paths: Sequence[str], inputs: Iterable[str | None], kinds: Collection[str] = SUFFIXES
) -> None:
    """Check the paths that one plan is to be written to."""
    check_apart(paths, inputs)
    for path in paths:
        with uninterrupted():  # it loads a library, which would take a signal for a fault of its own
            check_kind(path, kinds)
        check_writable(Path(path))


def check_apart(paths: Iterable[str | Path], inputs: Iterable[str | None]) -> None:
    """Refuse an output that is one of the inputs under any name, standard input included."""
    protected = {_identity(name) for name in inputs if name} - {None}
    for path in paths:
        if _identity(path) in protected:
            raise InputError(f"{path} is an input, and would be overwritten; choose another output")


def _identity(name: str | Path) -> tuple[int, int] | None:
    try:
        status = os.fstat(sys.stdin.fileno()) if name == "-" else Path(name).stat()
    except (OSError, ValueError, AttributeError):
        return None
    return status.st_dev, status.st_ino


def check_writable(path: Path) -> None:
    try:
        kind = _kind(path)
        if kind == stat.S_IFDIR:
            raise InputError(f"cannot write {path}: it is a folder")
        if kind is not None and not os.access(path, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        if kind in (None, stat.S_IFREG):
            # A file is made anew and renamed. Permission bits do not say all about that, so try.
            tempfile.TemporaryFile(dir=path.resolve().parent).close()
    except FileNotFoundError:
        raise InputError(f"cannot write {path}: there is no folder {path.parent}") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _kind(path: Path) -> int | None:
    try:
        return stat.S_IFMT(path.stat().st_mode)
    except FileNotFoundError:
        return None


def write_outputs(plan: Plan, paths: Iterable[str], **ordering: Any) -> tuple[list[str], list[str]]:
    """Return the paths written, and a message for each failure. One failure costs no other output."""
    written, failures = [], []
    # The plan's JSON goes first, as every other output can be made from it.
    for path in sorted(dict.fromkeys(paths), key=lambda path: Path(path).suffix.lower() != ".json"):
        try:
            plan.export(path, **ordering)
            written.append(path)
        except (InputError, OSError) as error:
            failures.append(f"{path} was not written: {error}")
        except MemoryError:
            failures.append(f"{path} was not written: out of memory")
    return written, failures
