"""A run's prices: which LP they are of, how good they are to be in each epoch, and the bound they give."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ringfast.solver.engine.budget import Meter
from ringfast.solver.engine.run import Run
from ringfast.solver.engine.team import Team
from ringfast.solver.lightpaths.packing.prices import Prices
from ringfast.solver.lightpaths.packing.relaxation import Relaxation
from ringfast.solver.lightpaths.packing.tuning import LOWERING, TOLERANCE

from .effort import DIVISION, Effort

DEAR_ROUND = 3e7  # in steps: beyond this, a dive does not wait for the last of the bound


@dataclass
class Bounding:
    run: Run
    effort: Effort  # of the epoch under way
    relaxation: Relaxation

    def __post_init__(self) -> None:
        self.prices = Prices(self.relaxation)
        self.counted = int(self.run.bound)  # the bound without prices

    @property
    def guides(self) -> bool:
        """Whether there are columns, and they make plans for this very problem."""
        return self.prices.rounds > 0 and self.relaxation.split == self.run.problem.split

    @property
    def helps(self) -> bool:
        """Whether the prices have added anything to the bound."""
        return self.prices.proves(self.counted + 1)

    @property
    def rough_enough(self) -> bool:
        """To guide a plan."""
        return self._within(TOLERANCE.guiding)

    @property
    def lagging(self) -> bool:
        """Whether the prices ran out of effort before they were of any use."""
        return not (self.helps or self.rough_enough)

    def meter(self, steps: float) -> Meter:
        """For prices that are to guide a plan. However slow the machine, that must get its turn."""
        return Meter(self.run.budget.share(DIVISION.pricing), steps)

    def roughly(self) -> None:
        self._improve(
            lambda: self.rough_enough, LOWERING.guiding, self.run.team, self.meter(self.effort.pricing)
        )

    def until_the_plan_lags(self) -> None:
        """Until a better plan would close more of the gap than better prices would."""
        run, prices = self.run, self.prices

        def enough() -> bool:
            return self.rough_enough or (
                self.helps and run.adms - prices.ceiling > prices.ceiling - run.bound
            )

        self._improve(enough, LOWERING.guiding, run.team, Meter(run.budget, self.effort.pricing))

    def finish(self, team: Team, meter: Meter) -> None:
        """Go on to the tolerance of a default call."""

        def enough() -> bool:
            coarse = self.effort.dives and self.prices.round_steps > DEAR_ROUND
            return self._within((TOLERANCE.coarse if coarse else TOLERANCE.default) / self.effort.factor)

        self._improve(enough, 0, team, meter)

    def sharply(self, steps: float) -> None:
        self._improve(lambda: self._within(0), 0, self.run.team, Meter(self.run.budget, steps))

    def _improve(self, enough: Callable[[], bool], least_price: float, team: Team, meter: Meter) -> None:
        """Each round that raises the bound is reported."""
        run, prices = self.run, self.prices
        prices.min_price.least, prices.min_price.most_steps = least_price, self._steps_per_pass()

        def report_and_ask() -> bool:
            if prices.proves(run.bound + 1):
                run.raise_bound("prices", prices.bound())
            return enough()

        if not run.over():
            prices.improve(report_and_ask, team, meter)

    def _steps_per_pass(self) -> float:
        """What one pass of pricing may cost, which decides how low the minimum price can go."""
        effort = self.effort
        if effort.epoch == 1:  # as in a default call: a minimum that falls early makes every round dear
            return effort.round_by_default
        if effort.epoch > 1 and not self.run.budget.timed:  # only a proof will end this run
            return math.inf
        return effort.round * effort.growth

    def _within(self, tolerance: float) -> bool:
        prices = self.prices
        stalled = self.effort.epoch <= 1 and prices.stalled(tolerance)
        return stalled or prices.within(tolerance) or prices.proves(self.run.enough)
