"""What the search needs only with free direction: first directions, and pairs of equal lightpaths."""

import numpy as np

from ringfast.solver.engine.budget import Meter
from ringfast.solver.lightpaths.paper.long_chains import take_tight_valid
from ringfast.solver.lightpaths.trails.pool import ArcPool, Trails, balancing_arcs, turn_arcs
from ringfast.solver.lightpaths.trails.trail_lists import TrailList, arcs_left, gather, rebuild


def balanced(pool: ArcPool, meter: Meter) -> ArcPool:
    """Turn single arcs, then whole chains, from nodes that lack arrivals to those that lack departures."""
    turning = balancing_arcs(pool)
    take_tight_valid(turning, meter)
    return ArcPool(pool.nodes, turn_arcs(pool, pool.edge_arrays()[2] - turning.remaining()))


def paired(trails: Trails) -> Trails | None:
    """Keep the valid closed chains. Of the rest, send equal lightpaths opposite ways, two to a wavelength.

    That is dear in wavelengths, but it leaves the exchange at most one copy of each to work on. Return
    None if no two are equal.
    """
    pool, listed = trails.pool, TrailList.of(trails)
    origin, termination, _ = pool.edge_arrays()
    starts, ends = listed.first[:-1], listed.first[1:] - 1
    closed = origin[listed.steps[starts]] == termination[listed.steps[ends]]
    blue = np.add.reduceat((termination < origin)[listed.steps], starts, dtype=np.int32)
    kept = gather(pool, listed.times(listed.copies * (closed & (blue == 1))))
    chords, copies = arcs_left(kept, free=True)
    if copies.max(initial=0) < 2:
        return None
    arcs = np.vstack([np.hstack([chords, chords[:, ::-1]]).reshape(-1, 2), chords])
    first = np.r_[0 : 2 * len(chords) : 2, 2 * len(chords) : 3 * len(chords) + 1].astype(np.int32)
    return rebuild(kept, arcs, first, np.r_[copies // 2, copies % 2].astype(np.int32))
