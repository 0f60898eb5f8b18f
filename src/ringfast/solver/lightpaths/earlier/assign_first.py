"""Assign-First: give each arc on one link a wavelength, colour the rest as a line, and match the two."""

from collections.abc import Iterator

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.model.counting import link_loads
from ringfast.model.plan import Assignment
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.lightpaths.trails.cuts import affordable
from ringfast.solver.lightpaths.trails.segments import whole

from .chains import Chains, coloured, paired
from .line import colour_line
from .matching import match_chains

UNTIMED_WORK = 3_000_000  # arcs over all cuts: a few seconds, mostly of matching


def assign_first(nodes: int, arcs: Int32s, budget: Budget) -> Iterator[Assignment]:
    """Yield ever better plans without splits."""
    lightpaths, meter = whole(arcs), Meter(budget)
    links = np.argsort(link_loads(nodes, arcs), kind="stable")
    unmatched, extents = assign_at(nodes, lightpaths, int(links[0]))
    best = coloured(nodes, Chains(unmatched.segments, extents))
    yield best
    least_matched = unmatched.adms
    for link in affordable(links, len(arcs), UNTIMED_WORK, budget):
        unmatched, extents = assign_at(nodes, lightpaths, link)
        # To matching and colouring, a wavelength with gaps is as good as a chain with the same ends.
        mate, shared_adms = match_chains(nodes, extents, meter)
        if unmatched.adms - shared_adms < least_matched:
            least_matched = unmatched.adms - shared_adms
            chains = paired(Chains(unmatched.segments, extents), np.arange(len(extents)), mate)
            assignment = coloured(nodes, chains)
            if assignment.adms < best.adms:
                best = assignment
                yield best


def assign_at(nodes: int, lightpaths: Int32s, link: int) -> tuple[Assignment, Int32s]:
    """The plan before matching, and the first and last node of each of its wavelengths."""
    start, end = (lightpaths[:, 1] - link - 1) % nodes, (lightpaths[:, 2] - link - 1) % nodes
    on_link, on_line = np.flatnonzero(end < start), np.flatnonzero(start < end)
    segments = lightpaths.copy()
    wavelength = segments[:, 3]
    wavelength[on_line], extents, adms = colour_line(nodes, start[on_line], end[on_line])
    wavelength[on_link] = len(extents) + np.arange(len(on_link))
    extents = np.concatenate([(extents + link + 1) % nodes, lightpaths.take(on_link, axis=0)[:, 1:3]])
    return Assignment(segments, adms + 2 * len(on_link), len(extents)), extents
