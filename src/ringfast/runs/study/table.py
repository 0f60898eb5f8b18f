"""A study's outcomes as a table, each judged against the best bound for its instance."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import inf
from typing import TYPE_CHECKING

from ringfast._support.extras import require
from ringfast.report.table import Cell, RowTable

from .trials import Outcome

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLUMNS = (
    "instance",
    "method",
    "seed",
    "adms",
    "lower_bound",
    "gap",
    "wavelengths",
    "splits",
    "seconds",
    "error",
)


class StudyTable(RowTable):
    """A row for each instance, method and seed, in that order. ``pandas.DataFrame(table)`` takes it as it is.

    ``unchecked`` has a sentence for each instance whose bound rests on branch and bound.
    """

    def __init__(self, rows: Sequence[tuple[Cell, ...]], unchecked: Sequence[str] = ()) -> None:
        super().__init__("Study", COLUMNS, len(rows), rows.__getitem__)
        self.unchecked = tuple(unchecked)

    def plot(self) -> Figure:
        """Draw the gap and the time of every run, by method."""
        require("plot", "A study's plot")
        from .picture import plot

        return plot(self, bool(self.unchecked))


def tabulate(
    instances: Sequence[str | int],
    methods: Sequence[str],
    seeds: Sequence[int],
    outcomes: Sequence[Outcome],
    bounds: Sequence[Outcome],
) -> StudyTable:
    """``outcomes`` are in the order of the rows. ``bounds`` has a further one for each instance, or none."""
    rows: list[tuple[Cell, ...]] = []
    unchecked, runs = [], len(methods) * len(seeds)
    for index, label in enumerate(instances):
        own = outcomes[index * runs : (index + 1) * runs]
        bound, certified = _best_bounds([*own, *bounds[index : index + 1]])
        if bound != certified:
            unchecked.append(
                f"the lower bound of {bound} for instance {label} rests on branch and bound above {certified}"
            )
        for (method, seed), (adms, *figures, _, _) in zip(product(methods, seeds), own, strict=True):
            gap = None if adms is None else adms / bound - 1 if bound else 0.0
            rows.append((label, method, seed, adms, bound, gap, *figures))
    return StudyTable(rows, unchecked)


def _best_bounds(outcomes: Sequence[Outcome]) -> tuple[int | None, int | None]:
    """The best bound, and the best with a certificate. A verified plan refutes any bound above its cost."""
    cheapest = min((each.adms for each in outcomes if each.adms is not None), default=inf)

    def best(claims: list[int | None]) -> int | None:
        return max((claim for claim in claims if claim is not None and claim <= cheapest), default=None)

    certified = [each.certified_bound for each in outcomes]
    return best(certified + [each.lower_bound for each in outcomes]), best(certified)
