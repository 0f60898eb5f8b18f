"""Channels of the ITU-T G.694.1 grid, and which wavelength takes which."""

import re
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any, NamedTuple

from ringfast.errors import InputError

_SPEED_OF_LIGHT = 299_792_458  # m/s, which is also nm x GHz
_NAME = r"([CH])\s*0*(\d{1,2})"


def ghz(channel: str) -> int:
    """C21 is 192.1 THz and C22 is 192.2 THz; H21 lies half way between them."""
    if not (match := re.fullmatch(_NAME, channel.strip(), re.IGNORECASE | re.ASCII)):
        raise InputError(f"{channel!r:.60} is not an ITU channel, such as C21 or H21")
    return 190_000 + 100 * int(match[2]) + 50 * (match[1] in "Hh")


def thz(channel: str) -> float:
    return ghz(channel) / 1000


def nm(channel: str) -> float:
    return round(_SPEED_OF_LIGHT / ghz(channel), 2)


def channel_at(frequency_ghz: int) -> str:
    number, half = divmod(frequency_ghz - 190_000, 100)
    return f"{'H' if half else 'C'}{number}"


class Grid(NamedTuple):
    """Equally spaced channels from C21 up, as 40- and 80-channel C-band equipment has them."""

    spacing_ghz: int
    channels: int

    def names(self) -> list[str]:
        return [channel_at(ghz("C21") + step * self.spacing_ghz) for step in range(self.channels)]


GRIDS = (Grid(100, 40), Grid(50, 80))


def grid_for(wavelengths: int) -> Grid | None:
    """The widest spacing that has room for this many wavelengths, if any has."""
    return next((grid for grid in GRIDS if wavelengths <= grid.channels), None)


def listed_channels(channels: Any) -> list[str]:
    """The channels that a text or a list names, in order. A range from a C to an H takes in both kinds.

    >>> listed_channels("C21-C23,c45,C30-H31")
    ['C21', 'C22', 'C23', 'C45', 'C30', 'H30', 'C31', 'H31']
    """
    parts = re.split("[,;]", channels) if isinstance(channels, str) else channels
    parts = list(parts) if isinstance(parts, Iterable) and not isinstance(parts, dict | set) else []
    if not parts or not all(isinstance(part, str) for part in parts):
        raise InputError(f"channels must name ITU channels, as in C21-C40,C45, not {channels!r:.60}")
    names = [name for part in parts for name in _range(part)]
    if twice := [name for index, name in enumerate(names) if name in names[:index]]:
        raise InputError(f"channels: {twice[0]} is listed twice")
    return names


def _range(text: str) -> list[str]:
    try:
        low, *rest = map(ghz, re.split("[-\N{EN DASH}]", text, maxsplit=1))
    except InputError as error:
        raise InputError(f"channels: {error}") from None
    high = rest[0] if rest else low
    if high < low:
        raise InputError(f"channels: the range {text.strip()!r} runs backwards")
    return list(map(channel_at, range(low, high + 1, 50 if (high - low) % 100 else 100)))


def name_wavelengths(
    wavelengths: Iterable[int], at_hand: str | None, in_service: Mapping[int, str]
) -> dict[int, str]:
    """Each wavelength's channel. One in service keeps its own, and the others take the first that are free.

    With none in service or at hand, a plan takes the narrowest grid that it fits, or else has no channels.
    """
    numbers = sorted(wavelengths)
    if at_hand is not None:
        offered = listed_channels(at_hand)
    elif in_service:
        offered = list(dict.fromkeys(chain.from_iterable(grid.names() for grid in GRIDS)))
    else:
        offered = grid.names() if (grid := grid_for(len(numbers))) else []
    free = [channel for channel in offered if channel not in in_service.values()]
    new = dict(zip((number for number in numbers if number not in in_service), free, strict=False))
    return dict(sorted({**in_service, **new}.items()))
