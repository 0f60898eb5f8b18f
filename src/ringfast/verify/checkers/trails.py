"""Kind "trails", for free direction: no trail weighs more than it costs, whichever way its chords run."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import InvalidPlan
from ringfast.model.certificate import TrailsCertificate
from ringfast.model.problem import Problem, Rule

from .checker import Checker, PriceList, check_whole
from .core import Arcs, distinct
from .lightest import Digraph, has_light_path, light_cycle
from .walks import heaviest_walks

MOST_SWEEPS = 64  # a certificate whose walks still gain weight after so many laps is refused
MOST_SHORT_SCALE = 2**24  # keeps the short search within 32 bits


def _bound(problem: Problem, certificate: TrailsCertificate) -> int:
    scale = certificate.scale
    check_whole("scale", scale, least=1)
    chords = distinct(problem.nodes, np.sort(problem.arcs, axis=1))
    price = PriceList(problem.nodes, certificate.arc_prices, 3).of(*chords.ends())
    end_price = PriceList(problem.nodes, certificate.node_prices, 2, least=0).of(chords.nodes)
    if end_price[chords.surplus() % 2 == 0].any():
        raise InvalidPlan("the certificate prices a node of even degree")
    if len(price) and not _holds_by_short_search(chords, price, end_price, scale):
        _check_all_walks(chords, price, end_price, scale, problem.split)
    # Two copies of a chord can close each other for nothing, so what they weigh is not counted.
    counted = np.where(price > 0, chords.copies % 2, chords.copies)
    return len(problem.arcs) - (-(int(counted @ price) + int(end_price.sum())) // scale)


def _both_ways(chords: Arcs, price: NDArray[Any]) -> tuple[NDArray[Any], ...]:
    ends = chords.origin, chords.termination
    return np.concatenate(ends), np.concatenate(ends[::-1]), np.tile(price, 2).astype(np.int64)


def _holds_by_short_search(chords: Arcs, price: NDArray[Any], end_price: NDArray[Any], scale: int) -> bool:
    """A quick test, for prices that are each at most their chord's share of a lap. False proves nothing."""
    size, (origin, termination, price) = len(chords.nodes), _both_ways(chords, price)
    position = np.arange(size, dtype=np.int64) * scale // size
    weight = position[termination] - position[origin] + scale * (termination < origin) - price
    if scale > MOST_SHORT_SCALE or weight.min() < 0 or end_price.max() > 2 * scale:
        return False
    weight = np.minimum(weight, 4 * scale)
    forward, backward = Digraph(size, origin, termination, weight), Digraph(size, termination, origin, weight)
    if light_cycle(forward, backward, scale, three_arcs=True) < scale:
        return False
    return not has_light_path(forward, backward, position, end_price.astype(np.int64), scale)


def _check_all_walks(
    chords: Arcs, price: NDArray[Any], end_price: NDArray[Any], scale: int, split: bool
) -> None:
    origin, termination, price = _both_ways(chords, price)
    order = np.argsort(termination, kind="stable")
    first = np.searchsorted(termination[order], np.arange(len(chords.nodes) + 1)).astype(np.int64)
    arcs = np.column_stack([origin, price])[order]
    heaviest = heaviest_walks(first, arcs, end_price.astype(np.int64), scale if split else None, MOST_SWEEPS)
    if heaviest is None:
        raise InvalidPlan(f"the certificate is false: trails still gain weight after {MOST_SWEEPS} laps")
    for trail, excess in (("a closed", heaviest[0]), ("an open", heaviest[1] - scale)):
        if excess > 0:
            raise InvalidPlan(f"the certificate is false: {trail} trail weighs {excess} more than it costs")


CHECKER = Checker("trails", _bound, needs=Rule(0))
