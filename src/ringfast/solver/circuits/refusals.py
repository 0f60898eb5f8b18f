"""Rules that no plan can keep, and the words for them."""

import numpy as np

from ringfast.errors import Infeasible
from ringfast.model.circuits import Protection, routed_slots
from ringfast.model.counting import link_loads
from ringfast.model.instance import InstanceData
from ringfast.model.problem import UNLIMITED, Problem
from ringfast.solver.lightpaths.limit.overload import check_load
from ringfast.solver.lightpaths.presolve.unused_nodes import without_unused_nodes

from .bounds.nodes import ANY, by_node, least_adms

SITES_NAMED = 8


def check_rules(instance: InstanceData, problem: Problem) -> None:
    """Raise Infeasible if counting shows that a site or a link has too little room."""
    if not problem.sites and problem.max_wavelengths is None:
        return
    least, room, limit = least_adms(problem)[ANY], problem.site_rules().room, problem.max_wavelengths
    why = "with those installed" if problem.kept else "for its own traffic"
    for node in np.flatnonzero(least > room).tolist():
        fault = f"site {instance.name(node)} needs {least[node]} ADMs {why}, and has room for {room[node]}"
        raise Infeasible(fault, by_node(problem))
    if limit is None:
        return
    if not problem.grooming:
        check_load(instance, without_unused_nodes(problem.anywhere()))
    if least.max() > limit:
        fault = f"site {instance.name(int(least.argmax()))} needs {least.max()} wavelengths {why}"
        raise Infeasible(f"{fault}; the limit is {limit}", by_node(problem))
    _check_slots(instance, problem, limit)


def _check_slots(instance: InstanceData, problem: Problem, limit: int) -> None:
    """With free direction, the shorter ways give the least mean load."""
    (capacity, sizes, protection), nodes = problem.circuits(), problem.nodes
    routed = routed_slots(sizes, protection)
    all_round = int(sizes[protection == Protection.UPSR].sum())
    if problem.free:
        links = (problem.arcs[:, 1] - problem.arcs[:, 0]) % nodes
        total = sum(map(int.__mul__, routed.tolist(), np.minimum(links, nodes - links).tolist()))
        load, link = all_round - (-total // nodes), "whichever way each circuit runs, some link"
    else:
        loads = link_loads(nodes, problem.arcs, routed)
        node = int(loads.argmax())
        load = all_round + int(loads[node])
        link = f"the link from {instance.name(node)} to {instance.name((node + 1) % nodes)}"
    if load > limit * capacity:
        need = -(-load // capacity)
        raise Infeasible(
            f"{link} carries {load} slots, so a plan needs {need} wavelengths; the limit is {limit}"
        )


def rules_in_words(instance: InstanceData, problem: Problem) -> str:
    """The rules that may stand in a plan's way. The sites with the least to spare come first."""
    rules, words = problem.site_rules(), []
    limited = np.flatnonzero(rules.room < UNLIMITED)
    limited = limited[np.argsort((rules.room - least_adms(problem)[ANY])[limited], kind="stable")]
    if rooms := [f"{instance.name(node)} ({rules.room[node]})" for node in limited.tolist()]:
        words.append(f"the room for ADMs at {_listed(rooms)}")
    if problem.max_wavelengths is not None:
        words.append(f"at most {problem.max_wavelengths} wavelengths")
    if rules.per_wavelength < problem.nodes:
        words.append(f"at most {rules.per_wavelength} ADMs on a wavelength")
    if not problem.split:
        words.append("no splits")
    elif not rules.hand_over.all():
        words.append(
            f"no hand-over at {_listed(list(map(instance.name, np.flatnonzero(~rules.hand_over).tolist())))}"
        )
    if problem.kept:
        words.append("the circuits and ADMs in service")
    return "; ".join(words) or "at most 16 ADMs on a blsr"


def _listed(names: list[str]) -> str:
    more = len(names) - SITES_NAMED
    return ", ".join(names[:SITES_NAMED]) + f" and {more} more" * (more > 0)
