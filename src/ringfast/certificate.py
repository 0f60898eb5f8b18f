"""Lower bounds and their evidence. docs/proofs.md shows why each kind holds."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._support.arrays import Int64s, read_only

KINDS = ("deficiency", "parity", "counting", "packing", "chains")

_NO_ARC_PRICES = read_only(np.empty((0, 3), np.int64))
_NO_NODE_PRICES = read_only(np.empty((0, 2), np.int64))


@dataclass(frozen=True, eq=False, repr=False)
class Certificate:
    """Whole numbers from which anyone can recompute a lower bound.

    "deficiency" (the paper's bound), "parity" (its like for free direction) and "counting" need no
    prices. "packing": after opposite arcs cancel, every cycle and every descending tight path weighs
    at least ``scale``. "chains", for unsplit plans: no valid closed chain weighs more than 0, and no
    valid open chain more than ``scale``. An arc or node that is not listed has price 0.
    """

    kind: str
    scale: int = 1
    arc_prices: Int64s = field(default_factory=lambda: _NO_ARC_PRICES)  # origin, termination, price
    node_prices: Int64s = field(default_factory=lambda: _NO_NODE_PRICES)  # node, price

    def __post_init__(self) -> None:
        read_only(self.arc_prices)
        read_only(self.node_prices)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Certificate)
            and (self.kind, self.scale) == (other.kind, other.scale)
            and np.array_equal(self.arc_prices, other.arc_prices)
            and np.array_equal(self.node_prices, other.node_prices)
        )

    def __hash__(self) -> int:
        return hash((self.kind, self.scale))

    def __reduce__(self) -> tuple[Any, ...]:
        return Certificate, (self.kind, self.scale, self.arc_prices, self.node_prices)

    def __repr__(self) -> str:
        return f"<Certificate: {self.kind}, {len(self.arc_prices) + len(self.node_prices)} prices>"


class Bound(int):
    """A number of ADMs that no plan can beat, with the ``certificate`` that proves it."""

    certificate: Certificate

    def __new__(cls, adms: int, certificate: Certificate) -> Bound:
        bound = super().__new__(cls, adms)
        bound.certificate = certificate
        return bound

    def __reduce__(self) -> tuple[Any, ...]:
        return Bound, (int(self), self.certificate)


DEFICIENCY = Certificate("deficiency")
PARITY = Certificate("parity")
COUNTING = Certificate("counting")
