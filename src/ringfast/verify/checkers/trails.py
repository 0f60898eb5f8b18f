"""Kind "trails", for free direction: no trail weighs more than it costs, whichever way its chords run."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import InvalidPlan
from ringfast.model.certificate import TrailsCertificate
from ringfast.model.problem import Problem, Rule

from .checker import Checker, PriceList, check_whole
from .core import Arcs, distinct

MOST_SWEEPS = 64  # a certificate whose walks still gain weight after so many laps is refused
_UNREACHED = -(2**60)
_CELLS = 2**22  # weights held at once


def _bound(problem: Problem, certificate: TrailsCertificate) -> int:
    scale = certificate.scale
    check_whole("scale", scale, least=1)
    chords = distinct(problem.nodes, np.sort(problem.arcs, axis=1))
    price = PriceList(problem.nodes, certificate.arc_prices, 3).of(*chords.ends())
    end_price = PriceList(problem.nodes, certificate.node_prices, 2, least=0).of(chords.nodes)
    if end_price[chords.surplus() % 2 == 0].any():
        raise InvalidPlan("the certificate prices a node of even degree")
    walks, size = _Walks(chords, price, scale if problem.split else None), len(chords.nodes)
    step = max(1, _CELLS // max(1, 2 * len(price)))
    for low in range(0, size, step):
        walks.check_from(np.arange(low, min(low + step, size)), end_price, scale)
    # Two copies of a chord can close each other for nothing, so what they weigh is not counted.
    counted = np.where(price > 0, chords.copies % 2, chords.copies)
    return len(problem.arcs) - (-(int(counted @ price) + int(end_price.sum())) // scale)


class _Walks:
    """Clockwise walks that never turn straight back on a chord. A pass over the root costs ``toll``, if any.

    Each chord is two arcs. They are sorted by termination: those into v are first[v]:first[v + 1].
    """

    def __init__(self, chords: Arcs, price: NDArray[Any], toll: int | None) -> None:
        origin, termination = (
            np.r_[chords.origin, chords.termination],
            np.r_[chords.termination, chords.origin],
        )
        order = np.argsort(termination, kind="stable")
        self.size, self.toll = len(chords.nodes), toll
        self.origin, self.termination, self.price = (
            origin[order],
            termination[order],
            np.tile(price, 2)[order],
        )
        self.opposite = np.argsort(order)[(order + len(price)) % len(order)]
        self.first = np.searchsorted(self.termination, np.arange(self.size + 1))

    def check_from(self, roots: NDArray[Any], end_price: NDArray[Any], scale: int) -> None:
        weight = self._heaviest(roots)
        closes = self.termination[:, None] == roots
        # A cycle is checked from its lowest node, which it enters from a higher one.
        closed = weight[closes & (self.origin[:, None] > roots)].max(initial=0)
        if closed > 0:
            raise InvalidPlan(f"the certificate is false: a closed trail weighs {closed} more than it costs")
        opened = (weight + end_price[self.termination, None] + end_price[roots])[~closes].max(
            initial=0
        ) - scale
        if opened > 0:
            raise InvalidPlan(f"the certificate is false: an open trail weighs {opened} more than it costs")

    def _heaviest(self, roots: NDArray[Any]) -> NDArray[Any]:
        """For each arc and root, the greatest weight less tolls of a walk from the root to that last arc."""
        along = (self.termination - self.origin) % self.size
        passes = (roots - self.origin[:, None] - 1) % self.size + 1 < along[:, None]
        gain = self.price[:, None] - passes * (-_UNREACHED if self.toll is None else self.toll)
        weight = np.full(gain.shape, _UNREACHED)
        for _ in range(MOST_SWEEPS):
            before = weight.copy()
            for node in range(self.size):
                leaving = self.opposite[self.first[node] : self.first[node + 1]]
                onward = np.where(roots == node, 0, self._best_of_others(weight, node)) + gain[leaving]
                weight[leaving] = np.where(onward < _UNREACHED // 2, _UNREACHED, onward)
            if np.array_equal(weight, before):
                return weight
        raise InvalidPlan(f"the certificate is false: trails still gain weight after {MOST_SWEEPS} laps")

    def _best_of_others(self, weight: NDArray[Any], node: int) -> NDArray[Any]:
        """For each arc into the node, the heaviest walk that comes in by another."""
        arriving = weight[self.first[node] : self.first[node + 1]]
        if len(arriving) == 1:
            return np.full_like(arriving, _UNREACHED)
        second, best = np.partition(arriving, -2, axis=0)[-2:]
        return np.asarray(np.where(arriving == best, second, best))


CHECKER = Checker("trails", _bound, needs=Rule(0))
