"""The largest input accepted. These keep every index and segment count within 32 bits."""

from ringfast.errors import InputError

MAX_NODES = 10_000_000
MAX_LIGHTPATHS = 50_000_000
MAX_SLOTS = 1_000_000  # of a wavelength
MAX_CIRCUITS = 2_000_000  # with grooming, site rules or a ring in service


def check_nodes(count: int) -> None:
    if count > MAX_NODES:
        raise InputError(f"{count:,} nodes is past the limit of {MAX_NODES:,}")


def check_lightpaths(count: int) -> None:
    if count > MAX_LIGHTPATHS:
        raise InputError(f"{count:,} lightpaths is past the limit of {MAX_LIGHTPATHS:,}")


def check_circuits(count: int) -> None:
    if count > MAX_CIRCUITS:
        raise InputError(
            f"{count:,} circuits is past the limit of {MAX_CIRCUITS:,} for grooming, site rules or keep"
        )
