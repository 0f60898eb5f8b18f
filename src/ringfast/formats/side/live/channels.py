"""Which wavelength a row of the ring in service is on, by its number, its channel, or both."""

import re
from itertools import count

from ringfast.errors import InputError
from ringfast.formats.side.records import Records
from ringfast.model.channels import GRIDS, channel_at, ghz

from .sheets import column

_BARE_CHANNEL = re.compile(r"(?:ch(?:annel)?\.?\s*)?(\d{1,2})", re.IGNORECASE | re.ASCII)
_FINEST_GHZ = min(grid.spacing_ghz for grid in GRIDS)
_LOWEST_GHZ, _HIGHEST_GHZ = ghz("C0"), ghz("H99")


class Wavelengths:
    """The pairing of numbers and channels that the segments state, and that the sheets of parts add to."""

    def __init__(self, segments: Records, installed: list[Records]) -> None:
        self._channel: dict[int, tuple[str, str]] = {}  # each with the place that first states it
        self._number: dict[str, tuple[int, str]] = {}
        stated = _stated_once(segments)
        for (number, channel), row in stated.items():
            if number is not None and channel:
                self._pair(number, channel, segments, row)
        for records in installed:
            idle = _stated_once(records)
            for (number, channel), row in idle.items():
                # Where a channel was changed among the segments, this sheet still has the old one.
                if number is not None and channel and number not in self._channel:
                    self._pair(number, channel, records, row)
            stated |= idle
        unnumbered = {channel for number, channel in stated if number is None} - self._number.keys()
        self._give_numbers(unnumbered, {number for number, _ in stated if number is not None})

    def of(self, records: Records) -> list[int]:
        """Each row's wavelength."""
        stated = _stated_column(records)
        return [self._number[channel][0] if number is None else number for number, channel in stated]

    def channels(self) -> list[tuple[int, str]]:
        return sorted((number, channel) for channel, (number, _) in self._number.items())

    def _pair(self, number: int, channel: str, records: Records, row: int) -> None:
        place = records.body.place(row)
        other_channel, there = self._channel.setdefault(number, (channel, place))
        if other_channel != channel:
            raise InputError(
                f"{place}: wavelength {number} is on channel {channel} here, but on {other_channel} at "
                f"{there}; to move a segment to another channel, empty its cell under wavelength"
            )
        other_number, there = self._number.setdefault(channel, (number, place))
        if other_number != number:
            raise InputError(
                f"{place}: channel {channel} is wavelength {number} here, but wavelength {other_number} at "
                f"{there}; a channel is one wavelength"
            )

    def _give_numbers(self, channels: set[str], taken: set[int]) -> None:
        """A channel's place on the grid, as a fresh plan numbers it, or else the first free number."""
        grid = next(
            (grid.names() for grid in GRIDS if channels | self._number.keys() <= set(grid.names())), []
        )
        wished = {
            channel: grid.index(channel) for channel in channels if grid and grid.index(channel) not in taken
        }
        taken = taken | set(wished.values())
        free = (number for number in count() if number not in taken)
        for channel in sorted(channels, key=ghz):
            self._number[channel] = wished[channel] if channel in wished else next(free), ""


def _stated_once(records: Records) -> dict[tuple[int | None, str], int]:
    """Each distinct number and channel, with the first row that has it."""
    found: dict[tuple[int | None, str], int] = {}
    for row, stated in enumerate(_stated_column(records)):
        found.setdefault(stated, row)
    return found


def _stated_column(records: Records) -> list[tuple[int | None, str]]:
    return column(records, lambda row: _stated(records, row), "wavelength", "channel", "thz")


def _stated(records: Records, row: int) -> tuple[int | None, str]:
    text = records.text(row, "wavelength")
    if text[:1].upper() in ("C", "H") and not records.text(row, "channel"):
        return None, _channel(records, row, "wavelength")
    number = records.whole(row, "wavelength", "a wavelength's number") if text else None
    if records.text(row, "channel"):
        return number, _channel(records, row, "channel")
    if number is None and not records.text(row, "thz"):
        raise records.fault(row, None, "expected a wavelength or a channel")
    return number, _at_frequency(records, row) if number is None else ""


def _channel(records: Records, row: int, role: str) -> str:
    text = records.text(row, role)
    try:
        return channel_at(ghz(f"C{bare[1]}" if (bare := _BARE_CHANNEL.fullmatch(text)) else text))
    except InputError as error:
        raise records.fault(row, role, str(error)) from None


def _at_frequency(records: Records, row: int) -> str:
    frequency = records.number(row, "thz", "a frequency in THz") * 1000
    if not _LOWEST_GHZ <= frequency <= _HIGHEST_GHZ or frequency % _FINEST_GHZ:
        raise records.fault(row, "thz", f"{records.text(row, 'thz'):.60} THz is not an ITU channel")
    return channel_at(int(frequency))
