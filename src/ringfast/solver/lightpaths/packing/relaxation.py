"""What a variant of the problem must say for it to be priced, bounded and packed."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Floats, Int32s, Int64s
from ringfast.model.certificate import Certificate
from ringfast.solver.engine.team import Team
from ringfast.solver.lightpaths.trails.pool import Trails

from .columns import Columns
from .lagrangian import whole_prices
from .pricing import Paths


class Proof(NamedTuple):
    """Whole prices under which every column weighs at least the scale times its value."""

    price: Int32s
    total: int  # of capacity times price


class Relaxation(ABC):
    """A packing problem, in which a packing worth v is a plan of at most ``unpacked`` - v ADMs."""

    capacity: Int32s  # of each row
    bounded_rows = 0  # so many of the first rows make a search shorter if there is a minimum price
    full_search_work = 0.0  # the most steps that finding the distances can take with no minimum
    scale: int  # the whole price that stands for 1
    dearest: int  # the highest whole price
    unpacked: int
    views: int
    stride = 1  # a pass at one view in so many still finds most columns
    split: bool  # whether its plans may split
    round_work: float  # about the steps that it takes to look at every view

    @abstractmethod
    def first_prices(self) -> Floats: ...

    @abstractmethod
    def set_prices(self, price: Int32s, team: Team) -> None:
        """Give whole prices to all paths."""

    @abstractmethod
    def new_paths(self) -> Paths:
        """A search for columns, for one thread."""

    @abstractmethod
    def certificate(self, price: Int32s) -> Certificate:
        """A proof's prices, in the terms of the ring."""

    @abstractmethod
    def trails(self, columns: Columns, packing: Int32s) -> Trails:
        """The packing's plan."""

    def least_prices(self, minimum: float) -> Floats:
        """Of each row, for a minimum price."""
        least = np.zeros(len(self.capacity))
        least[: self.bounded_rows] = minimum
        return least

    def add_unsought(self, columns: Columns) -> None:  # noqa: B027
        """Add any columns that the paths do not look for."""

    def cuts(self, parts: int) -> Int32s:
        """Where each of about so many parts of the views begins, and the last ends."""
        return np.linspace(0, self.views, min(parts, self.views) + 1).astype(np.int32)

    def whole(self, price: Floats) -> Int32s:
        """Being positive, whole prices keep shortest paths free of loops."""
        return whole_prices(price, self.scale, self.dearest)

    def mended(self, price: Int32s, shortfall: Int32s) -> Proof | None:
        """A proof from prices that fall short, unless that takes a price too high."""
        mended = self.stated(price.astype(np.int64) + shortfall)
        if mended.max() > self.dearest:
            return None
        return Proof(mended.astype(np.int32), int(self.capacity @ mended))

    def stated(self, price: Int64s) -> Int64s:
        """The prices that a proof states, for ones under which no column that the paths find is light."""
        return price
