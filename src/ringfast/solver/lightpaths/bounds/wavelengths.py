"""The packing problem for unsplit plans under a limit, in which a column is a whole wavelength."""

import numpy as np

from ringfast._support.arrays import Floats, Int32s
from ringfast.model.certificate import Certificate, WavelengthsCertificate
from ringfast.model.counting import count_adms, link_loads
from ringfast.model.plan import Assignment
from ringfast.model.problem import Problem
from ringfast.solver.lightpaths.packing.columns import Columns
from ringfast.solver.lightpaths.packing.pricing import Paths
from ringfast.solver.lightpaths.trails.pool import Trails
from ringfast.solver.lightpaths.trails.splitting import split_trails
from ringfast.solver.lightpaths.trails.trail_lists import TrailList, gather

from .chains import Laps
from .fixed import Fixed
from .graph import Graph

# What leaving an arc out would cost. It caps the price of a wavelength, which is seldom above 3.
ARC_WORTH = 8


class Wavelengths(Fixed):
    """A column is worth so much for each arc, less one for each gap.

    Each arc on the busiest link needs a wavelength, so the last row holds only the *spare* ones, which are
    idle there. A row of all wavelengths would nearly repeat the rows of those arcs, and stall the LP.

    With ``gaps_cost`` off, a column is worth its arcs. If no packing holds them all, no plan fits.
    """

    split, scale, dearest = False, 2**23, 2**27

    def __init__(self, settled: Trails, problem: Problem, gaps_cost: bool = True) -> None:
        assert problem.max_wavelengths is not None
        super().__init__(settled)
        nodes, (self.worth, self.gap_cost) = self.nodes, (ARC_WORTH, 1) if gaps_cost else (1, 0)
        loads = link_loads(nodes, problem.arcs)
        origin, termination = (
            (ends - loads.argmax() - 1) % nodes for ends in (self.origin, self.termination)
        )
        self.on_busiest = termination < origin
        self.capacity = np.append(self.copies, problem.max_wavelengths - loads.max()).astype(np.int32)
        self.unpacked = settled.pool.lightpaths + self.worth * int(self.copies.sum())
        self.views, self.round_work = nodes, nodes * (self.edges + 8 * nodes)
        ends = origin.astype(np.int32), termination.astype(np.int32)
        self.graph = Graph(nodes, *ends, self.edges, self.edges + 1, self.scale)

    def first_prices(self) -> Floats:
        return np.append(np.full(self.edges, self.worth), 0.0)

    def new_paths(self) -> Paths:
        return Laps(self.graph, whole=True, arc_worth=self.worth, gap_cost=self.gap_cost)

    def certificate(self, price: Int32s) -> Certificate:
        spare = int(price[-1])
        return WavelengthsCertificate(
            scale=self.scale * self.gap_cost,
            arc_prices=self._arc_prices(self.worth * self.scale - price[:-1] + spare * self.on_busiest),
            wavelength_price=spare,
        )

    def assignment(self, columns: Columns, packing: Int32s) -> Assignment:
        """The packing's wavelengths, and one more for each arc that it leaves out."""
        rows, first, copies = columns.packed_rows(packing, self.edges)
        left = columns.room_left(packing)[: self.edges]
        alone, sizes = np.flatnonzero(left), np.diff(first)
        # Each arc is laid out as a chain of its own, and the copies of a column on a run of wavelengths.
        lowest = np.cumsum(np.r_[0, copies, left[alone]])
        column = np.r_[np.repeat(np.arange(len(sizes)), sizes), len(sizes) + np.arange(len(alone))]
        each = np.diff(lowest)[column]
        colours = np.arange(each.sum()) + np.repeat(lowest[column] - (np.cumsum(each) - each), each)
        steps = self.pool_edge[np.r_[rows, alone]]
        arcs = TrailList(steps, np.arange(len(steps) + 1, dtype=np.int32), each.astype(np.int32))
        trails = gather(self.settled.pool, TrailList.of(self.settled), arcs)
        segments, wavelengths = split_trails(trails, colours.astype(np.int32), int(lowest[-1]))
        return Assignment(segments, count_adms(self.nodes, segments), wavelengths)
