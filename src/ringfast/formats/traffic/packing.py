"""Whole circuits between the same ends on few lightpaths, by first fit in order of falling size."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int64s

from .first_fit import first_fit

_FINEST = 2**60  # the parts of a wavelength, where exact shares are too long for 64 bits


def pack(bundles: NDArray[Any], sizes: NDArray[Any], room: int) -> Int64s:
    """A lightpath for each circuit, which it shares only within its bundle. No size is above ``room``."""
    if room > _FINEST:
        sizes, room = -(-sizes.astype(object) * _FINEST // room), _FINEST
    sizes = sizes.astype(np.int64)
    order = np.lexsort((-sizes, bundles))
    lightpaths = np.empty(len(order), np.int64)
    lightpaths[order] = first_fit(bundles[order].astype(np.int64), sizes[order], room)
    return lightpaths
