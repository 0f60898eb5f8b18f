"""A minimum price for arcs, which keeps the search for columns short.

With every arc at 1 / K or more, K arcs are heavy enough without a look. That weakens the bound a little, so
the minimum starts high and falls for as long as a look is affordable. On all but wide rings it ends at 0.
"""

from .relaxation import Relaxation
from .tuning import LOWERING


class MinPrice:
    def __init__(self, relaxation: Relaxation, most_steps: float) -> None:
        self._relaxation = relaxation
        self.value = LOWERING.first if relaxation.bounded_rows else 0.0
        self.least = 0.0  # it does not fall below this
        self.most_steps = most_steps  # for one look
        self._passes = self._pass_steps = 0
        self._unused = 0.0

    @property
    def final(self) -> bool:
        return self._next() == self.value

    def lower(self, pass_steps: int, shortfall: float, unused: float) -> bool:
        """Go a step down if the last look allows, and return whether so.

        ``shortfall`` is that pass's mean, and ``unused`` the share of all capacity that the LP leaves.

        While prices are far from a proof, a lower minimum would make a search on a wide ring far wider.
        """
        self._pass_steps, self._unused = pass_steps, unused
        self._passes += 1
        ready = self._passes > LOWERING.held if self._narrow else shortfall <= LOWERING.shortfall
        if self.final or not ready:
            return False
        self.value = self._next()
        return True

    @property
    def _narrow(self) -> bool:
        return self._relaxation.full_search_work <= self.most_steps

    def _next(self) -> float:
        lower = self._quick_step() if self._narrow else self._wary_step()
        return lower if lower >= self.least else self.value

    def _quick_step(self) -> float:
        lower = self._step(LOWERING.step)
        return lower if lower >= LOWERING.least else 0.0

    def _wary_step(self) -> float:
        """Even a low minimum keeps each search from following a long cycle all the way, so it never drops.

        It ends once all the arcs together weigh under one ADM on it.
        """
        degree = max(1, 2 * self._relaxation.bounded_rows / self._relaxation.views)
        if self._pass_steps * LOWERING.growth > LOWERING.worth(self._unused, degree) * self.most_steps:
            return self.value
        lower = self._step(LOWERING.wary_step)
        return lower if lower * self._relaxation.bounded_rows >= 1 else 0.0

    def _step(self, factor: float) -> float:
        return self.value * (factor if self.value >= LOWERING.low else 1 / LOWERING.growth)
