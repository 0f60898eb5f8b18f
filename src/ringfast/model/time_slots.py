"""Which slots each segment takes, on a line where a circuit keeps them from end to end."""

from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Int32s, Int64s


class SlotBlocks(NamedTuple):
    """Segment k has a block at each of ``starts[first[k]:first[k + 1]]``, in rising order and counted from 0.

    A segment whose slots are not known has none.
    """

    first: Int64s
    starts: Int32s

    def of(self, segments: Int64s) -> "SlotBlocks":
        """Those of some segments, in the order given."""
        counts = np.diff(self.first)[segments]
        first = np.r_[0, counts.cumsum()]
        places = np.repeat(self.first[segments] - first[:-1], counts) + np.arange(first[-1])
        return SlotBlocks(first, self.starts[places])
