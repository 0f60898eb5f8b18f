"""Reading a file whole, and writing one whole or not at all."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, BinaryIO

from ringfast.errors import InputError

FilePath = str | os.PathLike[str]
Source = FilePath | IO[bytes] | IO[str]

MAX_FILE_BYTES = 2_000_000_000  # keeps the cells and lines of a table within 32 bits
_BLOCK = 1 << 24


@contextmanager
def errors_in(source: Source) -> Iterator[None]:
    """Put the file's name before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source_name(source)}: {error}") from None


def source_name(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fspath(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "input"


def read_bytes(source: Source) -> bytes:
    """The content of a path, of an open file, or of standard input for "-"."""
    try:
        if hasattr(source, "read"):
            return _read_stream(source)
        if not isinstance(source, str | os.PathLike):
            raise InputError(f"expected a path or an open file, not {type(source).__name__}")
        if source == "-":
            return _read_stream(getattr(sys.stdin, "buffer", sys.stdin))
        with Path(source).open("rb") as stream:
            _check_size(os.fstat(stream.fileno()).st_size)
            return _read_stream(stream)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {_reason(error)}") from None


def _read_stream(stream: Any) -> bytes:
    blocks, size = [], 0
    while block := stream.read(_BLOCK):
        blocks.append(block.encode() if isinstance(block, str) else block)
        size += len(blocks[-1])
        _check_size(size)
    return b"".join(blocks)


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"the file is past the limit of {MAX_FILE_BYTES:,} bytes")


@contextmanager
def atomic_write(path: FilePath) -> Iterator[BinaryIO]:
    """Yield a stream whose content replaces the file only if the block ends without an exception."""
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
        raise InputError(f"expected a path to write to, not {path!r:.60}")
    try:
        if Path(path).exists() and not Path(path).is_file():
            with Path(path).open("wb") as stream:  # a pipe or a device cannot be replaced
                yield stream
        else:
            with _replacing(Path(os.path.realpath(path))) as replacement:
                yield replacement
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot be written: {_reason(error)}") from None


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    # Not tempfile: its files are private to their owner, whatever the umask.
    draft = target.with_name(f".ringfast-{os.urandom(8).hex()}.part")
    try:
        with draft.open("xb") as stream:
            if target.exists():
                shutil.copymode(target, draft)
            yield stream
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _reason(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()
