"""The account of one reading: what was read, what was left out, and what is in doubt."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from warnings import warn

from ringfast.errors import InputWarning

PLACES_LISTED = 3
NAMES_LISTED = 50


@dataclass(frozen=True)
class Ledger:
    read_as: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def state(self, phrase: str) -> None:
        """Tell the summary how something was read."""
        self.read_as.append(phrase)

    def doubt(self, message: str) -> None:
        """Warn of a reading that may not be the one meant. The message names the place and the way out."""
        self.warnings.append(message)

    def leave_out(
        self, what: str, places: Sequence[str], *, count: int = 0, warn: bool = False, hint: str = ""
    ) -> None:
        """Note cells that give no traffic, with a warning if they might have. A ``hint`` implies one.

        ``count`` is their number, if there are more than have ``places``.
        """
        if places:
            phrase = f"{what} ({listing(places, count)})"
            self.left_out.append(phrase)
            if warn or hint:
                self.doubt(f"left out {phrase}{'; ' * bool(hint)}{hint}")

    def leave_out_named(self, what: str, names: Sequence[str], *, hint: str = "") -> None:
        """The same for columns or sheets, of which there are few enough to name each."""
        listed = listing([f"{name:.80}" for name in names], most=NAMES_LISTED)
        self.leave_out(what, [listed] if names else [], hint=hint)

    def issue(self, *, stacklevel: int, prefix: str = "") -> None:
        """Issue the warnings, once the reading has succeeded, at the line that asked for it."""
        for message in dict.fromkeys(self.warnings):
            warn(prefix + message, InputWarning, stacklevel=stacklevel + 1)


def listing(places: Sequence[str], count: int = 0, most: int = PLACES_LISTED) -> str:
    more = max(count, len(places)) - most
    return "; ".join(places[:most]) + f" and {more:,} more" * (more > 0)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
