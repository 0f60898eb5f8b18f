"""Lower bounds and their evidence. docs/proofs.md shows why each kind holds.

A kind is a class here, whose fields are its saved form, and a checker in ``verify/checkers``.
"""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace
from functools import cache
from typing import Any, Self

import numpy as np

from ringfast._support.arrays import Int32s, Int64s, read_only

_CLASSES: dict[str, type[Certificate]] = {}


def _table(columns: int) -> Any:
    return field(default_factory=lambda: np.empty((0, columns), np.int64), metadata={"columns": columns})


@dataclass(frozen=True, eq=False, repr=False)
class Certificate:
    """Whole numbers from which anyone can recompute a lower bound.

    ``scale`` is the price that stands for one ADM. A table's rows are nodes and then a price, and what is
    not listed has price 0.
    """

    kind: str
    scale: int = 1
    arc_prices: Int64s = _table(3)
    node_prices: Int64s = _table(2)

    def __init_subclass__(cls) -> None:
        _CLASSES.setdefault(vars(cls).get("kind", ""), cls)

    def __post_init__(self) -> None:
        for table in self.tables().values():
            read_only(table)

    @classmethod
    @cache
    def widths(cls) -> dict[str, int | None]:
        """Each field but the kind and any parts: the columns of a table, or None for a whole number."""
        return {each.name: each.metadata.get("columns") for each in fields(cls)[1:] if each.name != "parts"}

    def values(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def tables(self) -> dict[str, Int64s]:
        return {name: getattr(self, name) for name, width in self.widths().items() if width}

    def renumbered(self, original: Int32s) -> Self:
        """The same evidence, with each node k called ``original[k]``."""
        tables: dict[str, Any] = {
            name: np.column_stack([original[table[:, :-1]], table[:, -1]])
            for name, table in self.tables().items()
            if len(table)
        }
        return replace(self, **tables) if tables else self

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Certificate)
            and self.widths() == other.widths()
            and all(np.array_equal(value, getattr(other, name)) for name, value in self.values().items())
        )

    def __hash__(self) -> int:
        return hash((self.kind, self.scale))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(self.values().values())

    def __repr__(self) -> str:
        return f"<Certificate: {self.kind}, {sum(map(len, self.tables().values()))} prices>"


def class_of(kind: str) -> type[Certificate]:
    """An unknown kind gets the base class, so that it can be loaded, and then refused by ``verify``."""
    return _CLASSES.get(kind, Certificate)


@dataclass(frozen=True, eq=False, repr=False)
class DeficiencyCertificate(Certificate):
    """The paper's bound: an ADM for each lightpath and each surplus arrival. It needs no prices."""

    kind: str = "deficiency"


@dataclass(frozen=True, eq=False, repr=False)
class ParityCertificate(Certificate):
    """An ADM for each lightpath and for each two nodes of odd degree. It needs no prices."""

    kind: str = "parity"


@dataclass(frozen=True, eq=False, repr=False)
class CountingCertificate(Certificate):
    """The best of three sets of packing prices that need no test, and so are not listed."""

    kind: str = "counting"


@dataclass(frozen=True, eq=False, repr=False)
class PackingCertificate(Certificate):
    """After opposite arcs cancel, every cycle and every descending tight path weighs at least ``scale``."""

    kind: str = "packing"


@dataclass(frozen=True, eq=False, repr=False)
class ChainsCertificate(Certificate):
    """After opposite arcs cancel, no valid chain weighs more than 0 if closed, or ``scale`` if open."""

    kind: str = "chains"


@dataclass(frozen=True, eq=False, repr=False)
class TrailsCertificate(Certificate):
    """For free direction: no trail, with the prices of its ends, weighs more than ``scale`` times its cost.

    A chord is listed with its lower node first.
    """

    kind: str = "trails"


@dataclass(frozen=True, eq=False, repr=False)
class WavelengthsCertificate(Certificate):
    """Under a limit: no wavelength weighs more than ``wavelength_price``, and ``scale`` for each gap on it.

    With a scale of 0 it proves no bound, only how many wavelengths are needed.
    """

    kind: str = "wavelengths"
    wavelength_price: int = 0


@dataclass(frozen=True, eq=False, repr=False)
class NodesCertificate(Certificate):
    """For circuits: the ADMs that each node needs to end its own traffic. It needs no prices."""

    kind: str = "nodes"
    as_lightpaths: int = 0  # 1 if it counts whole wavelengths, as it may where no two circuits share a link


@dataclass(frozen=True, eq=False, repr=False)
class SiteSetsCertificate(Certificate):
    """For circuits: no wavelength can carry more price than ``scale`` for each of its ADMs.

    ``node_prices`` are for the sites' room and ``wavelength_price`` for the limit. A scale of 0 can only
    prove that there is no plan.
    """

    kind: str = "site-sets"
    wavelength_price: int = 0
    slot_prices: Int64s = _table(4)  # two nodes and a protection
    leg_prices: Int64s = _table(3)  # a node and a protection
    count_prices: Int64s = _table(4)  # two nodes, or one twice, and a protection
    link_prices: Int64s = _table(3)  # the number of a set of link prices, and the node that the link leaves
    as_lightpaths: int = 0  # as for the bound by node


@dataclass(frozen=True, eq=False, repr=False)
class HopsCertificate(Certificate):
    """For circuits: the hops that the traffic needs must fit those that the ADMs give.

    Sizes count in whole ``unit``s. The prices are for the traffic that fills a hop.
    """

    kind: str = "hops"
    unit: int = 1
    hop_price: int = 0
    hand_over_price: int = 0


@dataclass(frozen=True, eq=False, repr=False)
class SpareCertificate(Certificate):
    """Beside a ring in service: an installed ADM can end only the circuits that fit. It needs no prices."""

    kind: str = "spare"


@dataclass(frozen=True, eq=False, repr=False)
class DensityCertificate(Certificate):
    """For unsplit upsr circuits: a wavelength with few ADMs joins few pairs. It needs no prices."""

    kind: str = "density"


@dataclass(frozen=True, eq=False, repr=False)
class PartnersCertificate(Certificate):
    """For unsplit circuits: the more partners an ADM meets, the less of its wavelength is its own."""

    kind: str = "partners"
    class_prices: Int64s = _table(2)  # the fewest partners of an ADM in the class
    link_prices: Int64s = _table(2)  # the node that the link leaves


KINDS = tuple(_CLASSES)  # of bounds on ADMs
ANY_HUBS, NO_NEW_HUB = -2, -1


@dataclass(frozen=True, eq=False, repr=False)
class CostCertificate(Certificate):
    """A bound on cost, from ``parts`` of the other kinds. With no parts, it is the bound by node.

    Each has a row of ``scopes``: the one node that may start to hand over in the plans that it is for, or
    NO_NEW_HUB or ANY_HUBS; and then 1 if it prices ADMs by their lines, or 0 if it counts them.
    """

    kind: str = "cost"
    scopes: Int64s = _table(2)
    parts: tuple[Certificate, ...] = ()


# Lines as (capacity, price of an ADM), both rising. A certificate's scale stands for the last price.
Tariff = tuple[tuple[int, int], ...]


class Bound(int):
    """A number of ADMs, or a cost, that no plan can beat, with the ``certificate`` that proves it."""

    certificate: Certificate

    def __new__(cls, adms: int, certificate: Certificate) -> Bound:
        bound = super().__new__(cls, adms)
        bound.certificate = certificate
        return bound

    def __reduce__(self) -> tuple[Any, ...]:
        return Bound, (int(self), self.certificate)


DEFICIENCY = DeficiencyCertificate()
PARITY = ParityCertificate()
COUNTING = CountingCertificate()
NODES = NodesCertificate()
SPARE = SpareCertificate()
DENSITY = DensityCertificate()
