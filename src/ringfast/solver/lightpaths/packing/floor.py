"""A floor under the arcs' prices, which keeps the search for columns short.

With every arc at 1 / K or more, K arcs are heavy enough without a look. That weakens the bound a little, so
the floor starts high and sinks for as long as a look is affordable. On all but wide rings it ends at 0.
"""

import numpy as np

from ringfast._support.arrays import Floats

from .relaxation import Relaxation
from .tuning import SINKING


class Floor:
    def __init__(self, relaxation: Relaxation, most_steps: float) -> None:
        self._relaxation = relaxation
        self.height = SINKING.first if relaxation.floored else 0.0
        self.least = 0.0  # it does not sink below this
        self.most_steps = most_steps  # for one look
        self._look_steps = 0

    @property
    def final(self) -> bool:
        return self._lower() == self.height

    def prices(self) -> Floats:
        floor = np.zeros(len(self._relaxation.capacity))
        floor[: self._relaxation.floored] = self.height
        return floor

    def sink(self, look_steps: int, lag: float) -> bool:
        """Go a step down if the last look allows, and return whether so. ``lag`` is its mean shortfall.

        While prices are far from a proof, a lower floor would make a search on a wide ring far wider.
        """
        self._look_steps = look_steps
        if self.final or not (self._narrow or lag <= SINKING.lag):
            return False
        self.height = self._lower()
        return True

    @property
    def _narrow(self) -> bool:
        return self._relaxation.floorless_work <= self.most_steps

    def _lower(self) -> float:
        lower = self._quick_step() if self._narrow else self._wary_step()
        return lower if lower >= self.least else self.height

    def _quick_step(self) -> float:
        lower = self._step(SINKING.step)
        return lower if lower >= SINKING.least else 0.0

    def _wary_step(self) -> float:
        """Even a low floor keeps each search from following a long cycle all the way, so it never drops.

        It ends once all the arcs together weigh under one ADM on it.
        """
        if self._look_steps * SINKING.growth > self.most_steps:
            return self.height
        lower = self._step(SINKING.wary_step)
        return lower if lower * self._relaxation.floored >= 1 else 0.0

    def _step(self, factor: float) -> float:
        return self.height * (factor if self.height >= SINKING.low else 1 / SINKING.growth)
