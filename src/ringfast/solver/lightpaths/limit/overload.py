"""Limits that the load on the links rules out, whatever the ADMs."""

import numpy as np

from ringfast.errors import Infeasible
from ringfast.model.counting import link_loads
from ringfast.model.instance import InstanceData
from ringfast.solver.engine.renumbering import Renumbering

from .routing import heaviest_cut, least_load


def check_load(instance: InstanceData, ring: Renumbering) -> None:
    """Raise Infeasible if some link must carry more than the limit. ``ring`` is the instance, presolved."""
    limit = ring.problem.max_wavelengths
    if limit is None or len(instance.arcs) <= limit:
        return
    load, fault = _free_load(instance, ring, limit) if ring.problem.free else _fixed_load(instance, ring)
    if load > limit:
        raise Infeasible(f"{fault} lightpaths, so a plan needs {load} wavelengths; the limit is {limit}")


def _fixed_load(instance: InstanceData, ring: Renumbering) -> tuple[int, str]:
    """By the problem's arcs, which run the way that any directions say."""
    loads = link_loads(ring.problem.nodes, ring.problem.arcs)
    link = loads.argmax() if ring.original is None else ring.original[loads.argmax()]
    return int(loads.max()), f"the link {_link(instance, int(link))} carries {loads.max()}"


def _free_load(instance: InstanceData, ring: Renumbering, limit: int) -> tuple[int, str]:
    """The least load of any routing is half the heaviest cut, rounded up, or one more."""
    nodes, arcs = ring.problem.nodes, ring.problem.arcs
    crossing, first, last = heaviest_cut(nodes, arcs)
    load = (crossing + 1) // 2
    if load == limit and least_load(nodes, arcs) > limit:
        return load + 1, f"whichever way each one runs, some link carries {load + 1}"
    if ring.original is not None:
        first, last = np.take(ring.original, [first, last]).tolist()
    links = f"{_link(instance, first - 1)} and {_link(instance, last)}"
    return load, f"the links {links} must together carry {crossing}"


def _link(instance: InstanceData, node: int) -> str:
    return f"from {instance.name(node % instance.nodes)} to {instance.name((node + 1) % instance.nodes)}"
