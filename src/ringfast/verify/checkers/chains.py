"""Kinds "chains" and "wavelengths", for unsplit plans: longest paths on the ring unrolled from each root."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import Infeasible, InvalidPlan
from ringfast.model.certificate import ChainsCertificate, WavelengthsCertificate
from ringfast.model.problem import Problem, Rule

from .checker import Checker, PriceList, check_whole
from .core import Arcs, core_of
from .heaviest import heaviest_laps


def _chains_bound(problem: Problem, certificate: ChainsCertificate) -> int:
    """The open chains needed: each holds at most scale of the total price, and a closed one none."""
    scale = certificate.scale
    check_whole("scale", scale, least=1)
    core = core_of(problem.unlimited())
    price = PriceList(problem.nodes, certificate.arc_prices, 3).of(*core.ends())
    closed, opened = _heaviest(core, price, gap=None)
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
    if (weight := _heaviest(core, price, gap=scale)[0]) > worth:
        raise InvalidPlan(f"the certificate is false: a wavelength weighs {weight}, over {worth}")
    pairs = (len(problem.arcs) - int(core.copies.sum())) // 2
    excess = int(core.copies @ price) - (problem.max_wavelengths - pairs) * worth
    if excess > scale * len(problem.arcs):  # more than a gap after every lightpath
        raise Infeasible(f"no plan fits {problem.max_wavelengths} wavelengths", certificate)
    return len(problem.arcs) - (-excess // scale if scale else 0)


def _heaviest(core: Arcs, price: NDArray[Any], gap: int | None) -> tuple[int, int]:
    span = (core.termination - core.origin) % max(len(core.nodes), 1)
    arcs = np.column_stack([span, price])[np.lexsort((span, core.origin))]
    return heaviest_laps(core.first().astype(np.int64), np.ascontiguousarray(arcs, np.int64), gap)


CHAINS = Checker("chains", _chains_bound, needs=Rule.FIXED_DIRECTIONS | Rule.NO_SPLITS)
WAVELENGTHS = Checker(
    "wavelengths", _wavelengths_bound, needs=Rule.FIXED_DIRECTIONS | Rule.NO_SPLITS | Rule.WAVELENGTH_LIMIT
)
