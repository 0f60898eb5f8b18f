"""Kind "packing": no more than total / scale cycles and descending paths can be packed."""

import numpy as np

from ringfast.errors import InvalidPlan
from ringfast.model.certificate import PackingCertificate
from ringfast.model.problem import Problem, Rule

from .checker import Checker, PriceList, check_whole
from .core import core_of
from .lightest import Digraph, light_cycle, light_descending_path


def _bound(problem: Problem, certificate: PackingCertificate) -> int:
    scale = certificate.scale
    check_whole("scale", scale, least=1)
    core = core_of(problem.unlimited())
    price = PriceList(problem.nodes, certificate.arc_prices, 3, least=0).of(*core.ends())
    end_price = PriceList(problem.nodes, certificate.node_prices, 2, least=0).of(core.nodes)
    surplus, size = core.surplus(), len(core.nodes)

    forward = Digraph(size, core.origin, core.termination, price)
    backward = Digraph(size, core.termination, core.origin, price)
    _require_heavy("a cycle", light_cycle(forward, backward, scale), scale)
    _require_heavy("a descending path", light_descending_path(forward, surplus, end_price, scale), scale)

    total = int(core.copies @ price) + int(np.abs(surplus) @ end_price)
    return len(problem.arcs) + core.blue() + int(surplus.clip(0).sum()) - total // scale


def _require_heavy(what: str, weight: int, scale: int) -> None:
    if weight < scale:
        raise InvalidPlan(f"the certificate is false: {what} weighs {weight}, under {scale}")


CHECKER = Checker("packing", _bound, needs=Rule.FIXED_DIRECTIONS)
