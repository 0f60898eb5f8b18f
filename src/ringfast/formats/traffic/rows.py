"""What every reader of demands hands on: rows of traffic between named nodes, not yet on a ring."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int32s
from ringfast.formats.cells.amounts import Amounts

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


@dataclass(frozen=True)
class Traffic:
    nodes: Nodes
    pairs: Int32s  # each row's source and target, as indices into the names
    amounts: Amounts
    place: Callable[[int], str]  # where a row's amount stands
    ids: Labels | None = None
    needs_rate: bool = False


def unnamed_nodes(count: int, declared: str) -> Nodes:
    return Nodes(list(map(str, range(count))), "position {}".format, declared, unnamed=True)
