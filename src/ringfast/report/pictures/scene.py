"""What the pictures draw: strokes and marks on tracks, which are the wavelengths that have ADMs."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast.model.hops import continues
from ringfast.model.plan import PlanData


class Marks(NamedTuple):
    """The ADMs, those among them at a split, and those to be added to a ring in service."""

    adms: NDArray[Any]
    splits: NDArray[Any]
    added: NDArray[Any]

    def placed(self, place: Callable[[NDArray[Any]], NDArray[Any]]) -> "Marks":
        return Marks(*map(place, self))


class Scene:
    """A stroke is a row (origin, termination, track): a lit hop, of which ``fill`` is the share in use.

    ``protection`` is by track, and None for lightpaths.
    """

    def __init__(self, plan: PlanData) -> None:
        self.plan, self.hops = plan, (hops := plan.hops)
        self.nodes, self.tracks = plan.instance.nodes, len(hops.numbers)
        self.strokes = np.column_stack([hops.node, hops.node[hops.east], hops.track])[hops.lit]
        self.fill = hops.fill[hops.lit]
        self.protection = hops.protection if plan.instance.groomed else None

    def marks(self, tracks: NDArray[Any]) -> Marks:
        """Rows (node, track) on these tracks."""
        hops, later = self.hops, continues(self.plan.segments)
        at_split = np.zeros(len(hops), bool)
        at_split[hops.ends[later, 0]] = at_split[hops.ends[np.roll(later, -1), 1]] = True
        added = ~np.isin(hops.keys, live.hops.keys) if (live := self.plan.in_service) else False
        shown, points = np.isin(hops.track, tracks), np.column_stack([hops.node, hops.track])
        return Marks(points[shown], points[shown & at_split], points[shown & added])

    def label(self, track: int) -> str:
        """The channel, or else the wavelength's number. Where lines are mixed, its line follows."""
        number = int(self.hops.numbers[track])
        plan = self.plan
        line = f" {plan.slower.get(number, plan.instance.line)}" * bool(plan.slower)
        return plan.channels.get(number, str(number)) + line
