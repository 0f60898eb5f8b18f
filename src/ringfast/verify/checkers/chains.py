"""Kinds "chains" and "wavelengths", for unsplit plans: longest paths on the ring unrolled from each root."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast.certificate import ChainsCertificate, WavelengthsCertificate
from ringfast.errors import Infeasible, InvalidPlan
from ringfast.problem import Problem, Rule

from .checker import Checker, PriceList, check_whole
from .core import Arcs, core_of

_UNREACHED = -(2**60)
_ROOTS = 128  # searched from at once


def _chains_bound(problem: Problem, certificate: ChainsCertificate) -> int:
    """The open chains needed: each holds at most scale of the total price, and a closed one none."""
    scale = certificate.scale
    check_whole("scale", scale, least=1)
    core = core_of(problem.unlimited())
    price = PriceList(problem.nodes, certificate.arc_prices, 3).of(*core.ends())
    for lap in _heaviest_laps(core, price, gap=None):
        closed, opened = int(lap[-1].max()), int(lap[:-1].max())
        if closed > 0 or opened > scale:
            what = f"closed chain weighs {closed}" if closed > 0 else f"open chain weighs {opened}"
            raise InvalidPlan(f"the certificate is false: a valid {what}, more than it costs")
    return len(problem.arcs) - (-int(core.copies @ price) // scale)


def _wavelengths_bound(problem: Problem, certificate: WavelengthsCertificate) -> int:
    """The gaps needed: a wavelength holds at most its own price, and scale for each of its gaps."""
    assert problem.max_wavelengths is not None
    scale, worth = certificate.scale, getattr(certificate, "wavelength_price", 0)
    check_whole("scale", scale, least=0)
    check_whole("wavelength_price", worth, least=0)
    core = core_of(problem)
    price = PriceList(problem.nodes, certificate.arc_prices, 3).of(*core.ends())
    for lap in _heaviest_laps(core, price, gap=scale):
        if (weight := int(lap[-1].max())) > worth:
            raise InvalidPlan(f"the certificate is false: a wavelength weighs {weight}, over {worth}")
    pairs = (len(problem.arcs) - int(core.copies.sum())) // 2
    excess = int(core.copies @ price) - (problem.max_wavelengths - pairs) * worth
    if excess > scale * len(problem.arcs):  # more than a gap after every lightpath
        raise Infeasible(f"no plan fits {problem.max_wavelengths} wavelengths", certificate)
    return len(problem.arcs) - (-excess // scale if scale else 0)


def _heaviest_laps(core: Arcs, price: NDArray[Any], gap: int | None) -> Iterator[NDArray[Any]]:
    """For some roots at a time, the greatest weight with which to get 0 to n links clockwise from each.

    The way is along arcs and, if ``gap`` gives their cost, over idle stretches too.
    """
    size, first = len(core.nodes), core.first()
    span = (core.termination - core.origin) % max(size, 1)
    for low in range(0, size, _ROOTS):
        each = np.arange(min(_ROOTS, size - low))
        weight = np.full((2 * size + len(each), len(each)), _UNREACHED)  # by places past the lowest root
        weight[each, each] = 0
        idle = weight[-1].copy()
        for place in range(size + len(each)):
            if gap is not None:
                np.maximum(weight[place], idle, out=weight[place])
                np.maximum(idle, weight[place] - gap, out=idle)
            node = (low + place) % size
            arcs = slice(first[node], first[node + 1])
            ahead = place + span[arcs]
            weight[ahead] = np.maximum(weight[ahead], weight[place] + price[arcs, None])
        yield weight[each + np.arange(size + 1)[:, None], each]


CHAINS = Checker("chains", _chains_bound, needs=Rule.FIXED_DIRECTIONS | Rule.NO_SPLITS)
WAVELENGTHS = Checker(
    "wavelengths", _wavelengths_bound, needs=Rule.FIXED_DIRECTIONS | Rule.NO_SPLITS | Rule.WAVELENGTH_LIMIT
)
