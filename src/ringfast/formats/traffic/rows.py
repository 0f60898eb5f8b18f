"""What every reader of demands hands on: rows of traffic between named nodes, not yet on a ring."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Bytes, Int32s, Int64s
from ringfast.formats.side.ring import GivenRing

from .amounts import Amounts

Labels = NDArray[np.object_]


@dataclass(frozen=True)
class Nodes:
    """The nodes of a file, as it declares them or else as they first appear."""

    names: Sequence[str]
    place: Callable[[int], str]  # where a name stands
    declared: str | None = None  # by what, as a phrase. If by nothing, several names may spell one node.
    unnamed: bool = False  # the names are only the positions 0, 1, ...
    aliases: Sequence[str] | None = None  # other names by which a ring may list them
    links: Sequence[tuple[int, int]] = ()
    ring: GivenRing | None = None  # from another table of the file, for names that have no other order


@dataclass(frozen=True)
class Traffic:
    nodes: Nodes
    pairs: Int32s  # each row's source and target, as indices into the names
    amounts: Amounts
    place: Callable[[int], str]  # where a row's amount stands
    ids: Labels | None = None
    needs_rate: bool = False
    listed: bool = False  # the rows are those of a list, and so may be circuits
    picked: bool = False  # --where has been applied to them
    unit: int | None = None  # the power of ten of the unit that the file states apart from the amounts
    quantity: Int64s | None = None  # how many times each row counts
    services: Labels | None = None  # from a column of their own
    protection: NDArray[np.int8] | None = None  # each row's code, or UNSTATED

    def copies(self) -> Int64s | None:
        """How many circuits each row stands for, if the file says so anywhere."""
        times = None if self.amounts.times is None else self.amounts.times[self.amounts.of_row]
        if times is None or self.quantity is None:
            return self.quantity if times is None else times
        return times * self.quantity


class Arcs(NamedTuple):
    """Lightpaths or circuits on a ring. What all of them leave at its default is None."""

    pairs: Int32s
    ids: Sequence[str | int] | None = None
    protection: Bytes | None = None
    sizes: NDArray[np.integer] | None = None
    services: Sequence[str] | None = None
    symmetric: bool = False
    fill: float | None = None


def unnamed_nodes(count: int, declared: str) -> Nodes:
    return Nodes(list(map(str, range(count))), "position {}".format, declared, unnamed=True)
