"""The objective where there are prices: the total of the parts table, in whole units of the smallest coin."""

from decimal import Decimal
from typing import NamedTuple

from ringfast._support.arrays import Bools, Bytes, Int32s, Int64s


class Costs(NamedTuple):
    """A plan costs ``fixed``, and the price of each part that it needs and that is not installed.

    A wavelength has one of the lines. It needs its ADMs, two optics for each hop that is lit, and
    regenerators on those hops. A hop is lit if it has traffic, or if its wavelength has any that is
    protected. A site needs a cross-connect if any circuit is split there, and each split of a new circuit
    has its price too.
    """

    fixed: int  # of what no plan can change: client ports, and whatever the splits of kept circuits lack
    capacity: Int64s  # by line, as are the next four
    adm: Int64s
    optic: Int64s
    regenerator: Int64s
    offered: Bools  # whether a new wavelength may have the line
    cross_connect: Int64s  # by node; 0 where one is installed, or is counted in `fixed`
    hand_over: Int64s  # by arc
    farthest: Int32s  # the node that light reaches from each, on the ring laid out twice; empty with no reach
    kept_lines: Int32s  # of each wavelength in service, in the order of their numbers
    optics: Bytes  # for each installed ADM: whether it has an optic to the east, and one to the west
    regenerators: Int64s  # those installed, as wavelength << 32 | node, in order
    places: int = 0  # the decimal places that the coin stands for

    def money(self, coins: int) -> Decimal:
        return Decimal(int(coins)).scaleb(-self.places)
