"""What all checkers share: which problems a kind covers, and how its prices are read."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import InvalidPlan
from ringfast.model.certificate import Certificate, Tariff
from ringfast.model.problem import Problem, Rule

# A problem has under 2**26 arcs, so sums of such prices stay well within 64 bits.
LARGEST_PRICE = 2**28

# These rules only take plans away, so a bound that ignores them still holds.
PLAIN_RULES = Rule.FIXED_DIRECTIONS | Rule.NO_SPLITS | Rule.WAVELENGTH_LIMIT
RESTRICTIONS = PLAIN_RULES | Rule.SITES | Rule.KEPT
EVERY_RULE = RESTRICTIONS | Rule.GROOMING

_WITHOUT = {
    Rule.FIXED_DIRECTIONS: "for free direction",
    Rule.NO_SPLITS: "where lightpaths may be split",
    Rule.WAVELENGTH_LIMIT: "without a limit on wavelengths",
    Rule.KEPT: "without a ring in service",
}


class Checker(NamedTuple):
    """``bound`` is proved for problems with all the rules in ``needs``, and none beyond ``allows``.

    One that ``sees`` only the plain rules is given the relaxation without the others. One that is
    ``by_line`` can also take a tariff, and then bounds the price of the ADMs instead of their number.
    """

    kind: str
    bound: Callable[..., int]
    needs: Rule
    allows: Rule = RESTRICTIONS
    sees: Rule = PLAIN_RULES
    by_line: bool = False

    def check(self, problem: Problem, certificate: Certificate, tariff: Tariff | None = None) -> int:
        if tariff and not self.by_line:
            raise InvalidPlan(f"a {self.kind} certificate cannot price ADMs by their lines")
        as_lightpaths = getattr(certificate, "as_lightpaths", 0)
        if Rule.GROOMING not in self.allows or (as_lightpaths and not tariff):
            problem = problem.as_lightpaths() or problem
        for rule in self.needs & ~problem.rules:
            raise InvalidPlan(f"a {self.kind} certificate proves nothing {_WITHOUT[rule]}")
        for rule in problem.rules & ~self.allows:
            raise InvalidPlan(f"a {self.kind} certificate proves nothing under the rule {rule.name}")
        seen = problem if problem.rules in self.sees else problem.anywhere()
        return self.bound(seen, certificate, tariff) if tariff else self.bound(seen, certificate)


def check_whole(name: str, value: object, least: int) -> None:
    if not (isinstance(value, int) and least <= value <= LARGEST_PRICE):
        raise InvalidPlan(f"the certificate's {name} must be a whole number from {least} to {LARGEST_PRICE}")


class PriceList:
    """A table of nodes and then a price, checked, and ready for looking up."""

    def __init__(self, nodes: int, table: NDArray[Any], columns: int, least: int = -LARGEST_PRICE) -> None:
        if table.dtype.kind != "i" or table.shape[1:] != (columns,):
            raise InvalidPlan("the certificate's prices are not rows of whole numbers")
        if ((table[:, -1] < least) | (table[:, -1] > LARGEST_PRICE)).any():
            raise InvalidPlan(f"the certificate has a price outside {least} to {LARGEST_PRICE}")
        if ((table[:, :-1] < 0) | (table[:, :-1] >= nodes)).any():
            raise InvalidPlan("the certificate prices a node that is off the ring")
        self._shape = (nodes,) * (columns - 1)
        keys = np.ravel_multi_index(tuple(table[:, :-1].T), self._shape)
        order = np.argsort(keys, kind="stable")
        self._keys, self._prices = keys[order], table[order, -1]
        if (np.diff(self._keys) == 0).any():
            raise InvalidPlan("the certificate prices the same arc or node twice")

    def of(self, *nodes: NDArray[Any]) -> NDArray[np.int64]:
        """The price of each node, or of each pair of nodes. What is not listed has price 0."""
        return look_up(self._keys, self._prices, np.ravel_multi_index(nodes, self._shape))


def look_up(keys: NDArray[Any], values: NDArray[Any], wanted: Any) -> NDArray[np.int64]:
    """The value of each wanted key among the sorted ones, or 0."""
    if not len(keys):
        return np.zeros(len(wanted), np.int64)
    found = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    return np.where(keys[found] == wanted, values[found], 0).astype(np.int64)
