"""Progress for the caller: at once when there is news, and regularly when there is none."""

from collections.abc import Callable
from threading import get_ident

from ringfast.model.plan import Progress

from .budget import Budget

QUIET_SECONDS = 0.1  # at most, between reports, as far as the kernels' looks at the budget allow


class Reports:
    """Every stage looks at the budget often, so repeats hang on that. They stay in the caller's thread."""

    def __init__(self, progress: Callable[[Progress], object], budget: Budget) -> None:
        self._progress, self._budget, self._caller = progress, budget, get_ident()
        self._last: Progress | None = None
        budget.pulse = self._repeat

    def __call__(self, state: Progress) -> None:
        self._last = state
        self._progress(state)

    def _repeat(self) -> None:
        now, last = self._budget.elapsed(), self._last
        if last and now > last.seconds + QUIET_SECONDS and get_ident() == self._caller:
            vars(again := last._replace(seconds=now)).update(vars(last))
            self(again)
