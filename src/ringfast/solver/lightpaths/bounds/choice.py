"""Which packing problem bounds which variant."""

from ringfast.model.problem import Problem
from ringfast.solver.lightpaths.packing.relaxation import Relaxation
from ringfast.solver.lightpaths.trails.pool import Trails
from ringfast.solver.lightpaths.trails.trail_lists import arcs_left, has_short_chords

from .duplex import Duplex, ShortDuplex, sweeping_work
from .fixed import Split, Unsplit


def relaxation_for(problem: Problem, settled: Trails, round_steps: float) -> Relaxation | None:
    """The strongest whose columns can be looked through in so many steps, for a problem with no limit.

    Where valid chains are too many, the bound with splitting still holds without it.
    """
    if problem.free:
        chords, copies = arcs_left(settled, free=True)
        if sweeping_work(problem.nodes, len(chords), problem.split) <= round_steps:
            return Duplex(settled.pool, problem.split, chords, copies)
        if has_short_chords(settled.pool):
            return None  # under a minimum price, they would prove less than parity does
        return _affordable(ShortDuplex(settled.pool, True, chords, copies), round_steps)
    unsplit = None if problem.split else _affordable(Unsplit(settled), round_steps)
    return unsplit or _affordable(Split(settled), round_steps)


def _affordable(relaxation: Relaxation, round_steps: float) -> Relaxation | None:
    return relaxation if relaxation.round_work <= round_steps else None
