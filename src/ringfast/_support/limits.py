"""The largest input accepted. These keep every index and segment count within 32 bits."""

from ringfast.errors import InputError

MAX_NODES = 10_000_000
MAX_LIGHTPATHS = 50_000_000


def check_nodes(count: int) -> None:
    if count > MAX_NODES:
        raise InputError(f"{count:,} nodes is past the limit of {MAX_NODES:,}")


def check_lightpaths(count: int) -> None:
    if count > MAX_LIGHTPATHS:
        raise InputError(f"{count:,} lightpaths is past the limit of {MAX_LIGHTPATHS:,}")
