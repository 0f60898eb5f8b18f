"""Phases 4.1 to 4.3: chains of any length, those of least *measure* (arcs, or blue arcs) first.

Each chain has a *root*: its origin if it is tight, its lowest node if it is closed. The least measure at a
root only grows as arcs are taken. So each root waits at a *level*, a lower bound on that measure, and the
levels are worked off in order. A search from a root takes all its chains of that level, or raises its bound.

No near-linear way to find even one shortest cycle is known, so a meter may stop these phases. Each returns
whether it ran to its end. What it took until then is what it would have taken first anyway.
"""

from .closed import take_least_blue, take_valid_closed
from .tight import take_tight_valid

__all__ = ["take_least_blue", "take_tight_valid", "take_valid_closed"]
