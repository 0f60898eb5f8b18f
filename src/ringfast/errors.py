"""Everything that ringfast raises or warns of. Every layer uses it, so it imports no other."""

from typing import Any


class Error(Exception):
    """The base of the library's errors. ``Interrupted`` is none of them, so that Ctrl-C passes a handler."""


class InputError(Error, ValueError):
    """An instance, file or option that cannot be used. The message names the place and the cause."""


class InputWarning(UserWarning):
    """Input that was not used, and cannot change the plan: a price for a part that does not exist."""


class InvalidPlan(Error):
    """A plan whose segments, counts or bound are wrong. The message names the first fault."""


class Infeasible(Error):
    """A limit or a rule that no plan can meet. The message says why: an overloaded link, for one.

    Where the reason is a set of prices, ``certificate`` holds them, and ``certified_bound`` checks them.
    """

    certificate: Any = None

    def __init__(self, message: object = "", certificate: Any = None) -> None:
        super().__init__(message)
        self.certificate = certificate


class NoPlanFound(Error):
    """A limit or a rule that was not met, though nothing proves it impossible."""
