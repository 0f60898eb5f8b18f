"""Every circuit takes the way round that passes one hub, and is split there."""

from collections.abc import Iterator

import numpy as np

from ringfast._support.arrays import Bools, Int64s
from ringfast.model.plan import Assignment
from ringfast.model.problem import Grooming, Problem
from ringfast.solver.circuits.bounds.nodes import ANY, least_adms
from ringfast.solver.circuits.kinds import Kinds
from ringfast.solver.circuits.search.annealing import Annealing
from ringfast.solver.engine.budget import Budget, Meter

MOST_TRIED = 300_000  # circuits times hubs. On a larger ring, only the likeliest hubs are tried.


def single_hub_plans(
    problem: Problem, to_beat: int, budget: Budget, tries: int | None = None
) -> Iterator[Assignment]:
    """Yield each plan that beats the last. A hub is tried only if it might."""
    bounds = _bounds(problem)
    hubs = np.flatnonzero(problem.site_rules().hand_over)
    for tried, hub in enumerate(hubs[np.argsort(bounds[hubs], kind="stable")][:tries].tolist()):
        if bounds[hub] >= to_beat or (tried and (tried * len(problem.arcs) > MOST_TRIED or budget.spent())):
            return
        if (plan := _through(problem, hub)) and plan.adms < to_beat:
            to_beat = plan.adms
            yield plan


def _bounds(problem: Problem) -> Int64s:
    """With each node as the hub: what the others need for their own traffic, and the hub for all of it."""
    capacity, sizes, protection = problem.circuits()
    slots = np.bincount(problem.arcs.ravel(), (sizes * np.where(protection, 2, 1)).repeat(2), problem.nodes)
    own = least_adms(problem)[ANY]
    return np.asarray(own.sum() - own + np.ceil((slots.sum() - slots) / (2 * capacity)), np.int64)


def _through(problem: Problem, hub: int) -> Assignment | None:
    """Plan the legs to and from the hub as circuits of their own. None if they break a rule."""
    capacity, sizes, protection = problem.circuits()
    first, last = problem.arcs.T
    turned = _turned(problem, hub)
    first, last = np.where(turned, last, first), np.where(turned, first, last)
    at_hub = np.full_like(first, hub)
    legs = np.column_stack([first, at_hub, at_hub, last]).reshape(-1, 2)
    circuit = np.flatnonzero(legs[:, 0] != legs[:, 1]) // 2
    grooming = Grooming(capacity, sizes[circuit], protection[circuit])
    kinds = Kinds(
        problem._replace(
            arcs=legs[legs[:, 0] != legs[:, 1]],
            free=False,
            split=False,
            grooming=grooming,
            blocks=None,
            limits=None,
            costs=None,
        )
    )
    pieces = Annealing(kinds, 0).completed(Meter(Budget())).pieces
    if pieces is None:
        return None
    plan = kinds.lay_out(pieces)
    plan.segments[:, 0] = circuit
    return plan


def _turned(problem: Problem, hub: int) -> Bools:
    """The hub's own circuits may go either way, and take the side of their far site that has less."""
    first, last = problem.arcs.T
    nodes, sizes, own = problem.nodes, problem.circuits().sizes, (first == hub) | (last == hub)
    turned = ~own & ((hub - first) % nodes > (last - first) % nodes)
    to_hub, from_hub = (
        np.bincount(np.where(turned, one, other)[~own], sizes[~own], nodes)
        for one, other in ((last, first), (first, last))
    )
    circuits = np.flatnonzero(own)
    site = (first + last - hub)[circuits]
    order = np.argsort(site, kind="stable")
    circuits, site = circuits[order], site[order]
    before = sizes[circuits].cumsum() - sizes[circuits]
    middle = before - before[np.searchsorted(site, site)] + sizes[circuits] / 2
    inbound = 2 * middle <= (np.bincount(site, sizes[circuits], nodes) + from_hub - to_hub)[site]
    turned[circuits] = inbound != (last[circuits] == hub)
    return np.asarray(turned)
