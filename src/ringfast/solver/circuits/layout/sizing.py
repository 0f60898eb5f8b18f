"""A layout with room for any plan that is worth having."""

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.model.sites import milestones
from ringfast.solver.circuits.kinds import Kinds
from ringfast.solver.circuits.slots.assigning import colouring_for

from .founding import new_layout
from .hop_index import MOST_SITES
from .layout import Layout
from .slotter import Slotter

NO_PIECES = np.empty((0, 6), np.int32)
NO_ADMS = np.empty((0, 2), np.int32)
SPARE_ADMS = 16  # at each site, beyond one for each circuit that ends there
SPARE_PIECES = 4096
SEGMENTS_EACH = 4  # that a circuit has room for, on average
SPARE_WAVELENGTHS = 16  # for each that the traffic would fill, beside two for each kind
MOST_LEVELS = 8  # of room on a hop


def layout_for(kinds: Kinds, start: Int32s, design: Int32s, indexed: bool) -> Layout:
    problem, circuits = kinds.problem, int(kinds.copies.sum())
    nodes, ends = problem.nodes, np.r_[kinds.installed[:, 1], start[:, 2:4].ravel(), design[:, 1]]
    room = np.bincount(kinds.table[:, :2].ravel(), kinds.copies.repeat(2), nodes)
    room += np.bincount(ends, minlength=nodes) + SPARE_ADMS
    room += 2 * SEGMENTS_EACH * circuits // nodes * kinds.rules.hand_over
    filled = float(kinds.size @ kinds.copies.astype(float)) / kinds.costs.capacity.min()
    wavelengths = min((1 + problem.split) * circuits, int(SPARE_WAVELENGTHS * filled) + 2 * len(kinds))
    wavelengths += len(kinds.in_service) + int(np.r_[start[:, 4], design[:, 0]].max(initial=0)) + 2
    at = milestones(problem.km) if problem.km and any(problem.km) else np.arange(nodes + 1)
    return new_layout(
        kinds,
        np.minimum(room, kinds.rules.room).astype(np.int32),
        at[:-1] / max(at[-1], 1),
        wavelengths if problem.max_wavelengths is None else min(wavelengths, problem.max_wavelengths),
        len(start) + (SEGMENTS_EACH if problem.split else 1) * circuits + SPARE_PIECES,
        _levels(kinds) if indexed and nodes <= MOST_SITES and not kinds.all_round.all() else None,
    )


def slotter_for(kinds: Kinds, layout: Layout) -> Slotter | None:
    if kinds.problem.blocks is None:
        return None
    return Slotter(
        layout, colouring_for(kinds.problem, min(kinds.problem.nodes, layout.most_adms), layout.most_pieces)
    )


def is_uniform(kinds: Kinds) -> bool:
    """Whether every hop that the index offers a circuit can take it, and every site can pass it on."""
    alike = (
        len(np.unique(np.r_[kinds.protection, kinds.fixed[:, 3]])) == 1
        and len(np.unique(kinds.size)) <= MOST_LEVELS
    )
    return alike and not len(kinds.in_service) and bool(kinds.rules.hand_over.all())


def _levels(kinds: Kinds) -> Int32s:
    """The sizes by which the room on hops is graded: all of them, or some from the least up."""
    sizes = np.unique(kinds.size[~kinds.all_round])
    return np.asarray(sizes[np.unique(np.arange(MOST_LEVELS) * len(sizes) // MOST_LEVELS)])
