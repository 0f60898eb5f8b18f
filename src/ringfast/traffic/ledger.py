"""The account of one reading: what was read, what was left out, and what is in doubt."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from ringfast._support.arrays import Bools
from ringfast.errors import InputError

PLACES_LISTED = 3
NAMES_LISTED = 50


@dataclass(frozen=True)
class Ledger:
    read_as: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def state(self, phrase: str) -> None:
        """Tell the summary how something was read."""
        self.read_as.append(phrase)

    def doubt(self, message: str) -> None:
        """Note what could change the traffic: its place, what was found, and the flag that settles it.

        Reading goes on by the likeliest guess, but only to find the other doubts.
        """
        self.doubts.append(message)

    def leave_out(self, what: str, places: str) -> None:
        """Name cells that cannot change the traffic, if there are any."""
        if places:
            self.left_out.append(f"{what} ({places})")

    def leave_out_named(self, what: str, names: Sequence[str]) -> None:
        self.leave_out(what, listing([f"{name:.80}" for name in names], NAMES_LISTED))

    @contextmanager
    def stopping(self) -> Iterator[None]:
        """End the block with one InputError for all its doubts, and for any fault that cut it short."""
        try:
            yield
        except InputError as error:
            self.doubt(str(error))
        if doubts := list(dict.fromkeys(self.doubts)):
            heading = [f"{len(doubts)} things need settling:"] * (len(doubts) > 1)
            raise InputError("\n- ".join(heading + doubts))


def listing(names: Sequence[str], most: int = PLACES_LISTED, count: int = 0) -> str:
    more = max(count, len(names)) - most
    return "; ".join(names[:most]) + f" and {more:,} more" * (more > 0)


def places(chosen: Bools, place: Callable[[int], str]) -> str:
    """The first few of the chosen rows, and how many more there are."""
    rows = np.flatnonzero(chosen)
    return listing(list(map(place, rows[:PLACES_LISTED].tolist())), count=len(rows))


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
