"""Which packing problem bounds which variant."""

from ringfast.model.problem import Problem
from ringfast.solver.lightpaths.packing.relaxation import Relaxation
from ringfast.solver.lightpaths.trails.pool import Trails
from ringfast.solver.lightpaths.trails.trail_lists import arcs_left

from .duplex import Duplex, round_work
from .fixed import Split, Unsplit


def relaxation_for(problem: Problem, settled: Trails, round_steps: float) -> Relaxation | None:
    """The strongest whose columns can be looked through in so many steps, for a problem with no limit.

    Where valid chains are too many, the bound with splitting still holds without it.
    """
    if problem.free:
        return _affordable(Duplex(settled.pool, problem.split, *arcs_left(settled, free=True)), round_steps)
    unsplit = None if problem.split else _affordable(Unsplit(settled), round_steps)
    return unsplit or _affordable(Split(settled), round_steps)


def unsplit_stand_in(problem: Problem, settled: Trails, round_steps: float) -> Duplex | None:
    """With free direction, the problem without splits, where only that one is affordable.

    Its packings are plans with splits too. Its prices bound nothing, since splits can save ADMs.
    """
    if not (problem.free and problem.split):
        return None
    chords, copies = arcs_left(settled, free=True)
    unsplit, split = (round_work(settled.pool.nodes, len(chords), splits) for splits in (False, True))
    return Duplex(settled.pool, False, chords, copies) if unsplit <= round_steps < split else None


def _affordable(relaxation: Relaxation, round_steps: float) -> Relaxation | None:
    return relaxation if relaxation.round_work <= round_steps else None
