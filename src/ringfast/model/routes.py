"""Which way round each arc may go, under its routing and its own limits."""

import numpy as np

from ringfast._support.arrays import Bools, Floats, Int32s
from ringfast.errors import Infeasible

from .instance import InstanceData
from .sites import km_between


def open_ways(instance: InstanceData) -> tuple[Bools, Bools]:
    """For each arc, whether it may run clockwise and counterclockwise. Raises Infeasible if it may not run.

    A stated direction goes before "shortest" routing. Under "clockwise" there is no other way.
    """
    arcs = len(instance.arcs)
    stated = np.array(instance.directions or [None] * arcs, object)
    forward, backward = stated != "counterclockwise", stated != "clockwise"
    if instance.routing != "free":
        backward = ~forward & (instance.routing == "shortest")
    for arc in np.flatnonzero(~forward & ~backward)[:1].tolist():
        raise Infeasible(
            f"{instance.called(arc)} is to run counterclockwise, but the routing is clockwise; "
            "use --routing free"
        )
    if instance.max_km is None:
        return forward, backward
    most = np.array(instance.max_km, float)  # NaN where there is no limit, which no length is above
    lengths = route_km(instance, instance.arcs), route_km(instance, instance.arcs[:, ::-1])
    shortest = np.minimum(np.where(forward, lengths[0], np.inf), np.where(backward, lengths[1], np.inf))
    for arc in np.flatnonzero(shortest > most)[:1].tolist():
        way = stated[arc] or ("clockwise" if instance.routing == "clockwise" else "shorter")
        raise Infeasible(
            f"{instance.called(arc)} may go at most {most[arc]:g} km, but its {way} route is "
            f"{shortest[arc]:g} km"
        )
    return forward & ~(lengths[0] > most), backward & ~(lengths[1] > most)


def route_km(instance: InstanceData, routes: Int32s) -> Floats:
    assert instance.km
    return km_between(instance.km, routes[:, 0], routes[:, 1])
