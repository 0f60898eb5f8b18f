"""Colouring of a few arcs by trying every way."""

from itertools import accumulate
from operator import or_

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.solver.lightpaths.trails.segments import whole

MOST_ARCS = 64
MOST_STATES = 20_000


def colour_exhaustively(arcs: Int32s, limit: int, effort: float = 1) -> Int32s | None:
    """Unsplit segments on wavelengths below ``limit``, or None if there are none or too many ways to try."""
    if len(arcs) > MOST_ARCS:
        return None
    # In order of origin, few wavelengths differ in what they can still take, so many states coincide.
    order = sorted(range(len(arcs)), key=lambda k: (arcs[k, 0] < arcs[k, 1], arcs[k, 0]))
    links = _links_of(arcs[order])
    wanted = list(accumulate(reversed(links), or_))[::-1]  # by each arc and those after it
    taken, segments = [0] * limit, whole(arcs)
    seen: set[tuple[int, ...]] = set()

    def place(k: int) -> bool:
        if k == len(links):
            return True
        state = (k, *sorted(used & wanted[k] for used in taken))
        if state in seen or len(seen) >= effort * MOST_STATES:
            return False
        seen.add(state)
        for wavelength, used in enumerate(taken):
            if not used & links[k]:
                taken[wavelength], segments[order[k], 3] = used | links[k], wavelength
                if place(k + 1):
                    return True
                taken[wavelength] = used
        return False

    return segments if place(0) else None


def _links_of(arcs: Int32s) -> list[int]:
    """Each arc's links as bits, on the ring of only the nodes that arcs end at."""
    used, ends = np.unique(arcs, return_inverse=True)
    ring = (1 << len(used)) - 1
    return [(1 << t) - (1 << o) + (ring if t < o else 0) for o, t in ends.reshape(-1, 2).tolist()]
