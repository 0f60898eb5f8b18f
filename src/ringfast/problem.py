"""Exactly what is being minimised: the arcs, and the rules that a plan for them must keep."""

from __future__ import annotations

from enum import Flag, auto
from typing import NamedTuple

from ._support.arrays import Int32s
from .instance import Instance


class Rule(Flag):
    """What sets a problem apart from the loosest one, where lightpaths turn and split at will.

    Presolves and certificate checkers list the rules that they are proved for. So a new rule is refused by
    all of them, until someone has gone through its proof and added it.
    """

    FIXED_DIRECTIONS = auto()
    NO_SPLITS = auto()
    WAVELENGTH_LIMIT = auto()


class Problem(NamedTuple):
    """Solvers, presolves and checkers all take one of these. With ``free``, an arc may run either way."""

    nodes: int
    arcs: Int32s
    free: bool = False
    split: bool = True
    max_wavelengths: int | None = None

    @classmethod
    def of(cls, instance: Instance, split: bool = True, max_wavelengths: int | None = None) -> Problem:
        return cls(instance.nodes, instance.arcs, instance.routing == "free", split, max_wavelengths)

    @property
    def rules(self) -> Rule:
        rules = Rule(0) if self.free else Rule.FIXED_DIRECTIONS
        if not self.split:
            rules |= Rule.NO_SPLITS
        return rules if self.max_wavelengths is None else rules | Rule.WAVELENGTH_LIMIT

    @property
    def most_adms(self) -> int:
        """If there is any plan, there is one that costs no more. So a higher bound proves that there is none.

        Unsplit, a lightpath has two ADMs. To meet a limit, splits add at most one for each wavelength.
        """
        limited = self.split and self.max_wavelengths is not None
        return len(self.arcs) * (3 if limited else 2)

    def unlimited(self) -> Problem:
        """The relaxation with any number of wavelengths. Its bounds hold here too."""
        return self._replace(max_wavelengths=None)
