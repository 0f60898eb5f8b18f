"""The bound by node: an ADM can end only so much traffic."""

from collections.abc import Iterator
from fractions import Fraction
from math import gcd
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import Infeasible
from ringfast.model.certificate import Certificate
from ringfast.model.circuits import Protection
from ringfast.model.problem import UNLIMITED, Grooming, Problem, Rule
from ringfast.verify.loads import loads_at_adms

from .checker import EVERY_RULE, Checker

LARGE_SIZES = 8  # so many of the largest sizes are also counted in whole circuits
FINEST = 128  # a cover is worked out in steps so coarse that no item has more


class Needs(NamedTuple):
    """The fewest wavelengths that can end each group's traffic: in all, with upsr, and with blsr."""

    any: NDArray[np.int64]
    upsr: NDArray[np.int64]
    blsr: NDArray[np.int64]


def _up(dividend: Any, divisor: int) -> Any:
    return -(-dividend // max(divisor, 1))


def _measures(circuits: Grooming) -> Iterator[tuple[NDArray[Any], int, int]]:
    """Ways to weigh circuits, each with the most that a link holds, and the most that half of it does."""
    sizes, capacity = circuits.sizes, circuits.capacity
    unit = int(np.gcd.reduce(sizes)) or 1
    yield sizes // unit, capacity // unit, capacity // 2 // unit
    for size in np.unique(sizes)[-LARGE_SIZES:].tolist():
        yield sizes >= size, capacity // size, capacity // 2 // size


def needs(problem: Problem, leaving: NDArray[Any], arriving: NDArray[Any], groups: int) -> Needs:
    """Circuit k leaves an ADM of group ``leaving[k]`` and reaches one of ``arriving[k]``."""
    circuits, links = problem.circuits(), 2 if problem.free else 1
    sums = []
    for weight, full, half in _measures(circuits):
        out, back = (
            np.bincount(3 * ends.astype(np.int64) + circuits.protection, weight, 3 * groups)
            .astype(np.int64)
            .reshape(groups, 3)
            for ends in (leaving, arriving)
        )
        both = out + back
        sums += [
            (side, both[:, Protection.UPSR], full, half) for side in ([both] if problem.free else [out, back])
        ]
    blsr = np.max([_up(side[:, Protection.BLSR], links * half) for side, _, _, half in sums], axis=0)
    upsr = others = np.max([_up(all_round, full) for _, all_round, full, _ in sums], axis=0)
    for side, all_round, full, half in sums:
        left = side[:, Protection.NONE] + side[:, Protection.BLSR] + links * (all_round - half * blsr)
        others = np.maximum(others, _up(left, links * full))
    return Needs(blsr + others, upsr, blsr)


def node_needs(problem: Problem) -> Needs:
    least = needs(problem, problem.arcs[:, 0], problem.arcs[:, 1], problem.nodes)
    return least._replace(any=np.maximum(least.any, _with_installed(problem))) if problem.kept else least


def used_nodes(problem: Problem) -> tuple[NDArray[Any], NDArray[np.int64]]:
    """The nodes that end a circuit or have an ADM, and the fewest ADMs of each."""
    installed = problem.kept.adms[:, 1] if problem.kept else problem.arcs[:0, 0]
    used = np.flatnonzero(np.bincount(np.r_[problem.arcs.ravel(), installed]))
    ends = np.searchsorted(used, problem.arcs)
    least = needs(problem, ends[:, 0], ends[:, 1], len(used)).any
    return used, np.maximum(least, _with_installed(problem)[used]) if problem.kept else least


def _with_installed(problem: Problem) -> NDArray[np.int64]:
    """What new circuits cannot put on the spare slots of a node's ADMs takes more of them."""
    assert problem.kept
    nodes, circuits, (segments, adms, *_) = problem.nodes, problem.circuits(), problem.kept
    new = circuits.sizes.astype(np.int64)
    new[segments[:, 0]] = 0
    all_round = new * (circuits.protection == Protection.UPSR)
    loads = loads_at_adms(nodes, circuits, segments, adms)
    east, west = (
        np.bincount(np.r_[own, other, loads.node], np.r_[new, all_round, load - circuits.capacity], nodes)
        for own, other, load in ((*problem.arcs.T, loads.east), (*problem.arcs.T[::-1], loads.west))
    )
    short, links = (east + west, 2) if problem.free else (np.maximum(east, west), 1)
    added = _up(short.astype(np.int64), links * circuits.capacity).clip(0)
    return np.asarray(np.bincount(adms[:, 1], minlength=nodes) + added)


def covered(
    circuits: Grooming, ends: Any, groups: int, parts: list[tuple[int, int, int]], installed: Any = None
) -> NDArray[Any]:
    """For each group, the least price of parts (capacity, sides, price) that can end its circuits.

    Circuit k ends in the groups ``ends[k]``. ``installed`` has columns (group, capacity, sides).
    """
    _, sizes, protection = circuits
    most = np.zeros(groups, object)
    for unit in {int(np.gcd.reduce(sizes)) or 1, *np.unique(sizes)[-LARGE_SIZES:].tolist()}:
        weights = sizes // unit * np.where(protection == Protection.NONE, 1, 2)
        loads = np.bincount(ends.ravel(), weights.repeat(ends.shape[1]), groups).astype(np.int64)
        if installed:
            np.subtract.at(loads, installed[0], installed[1] // unit * installed[2])
        items = [(slots // unit * sides, price) for slots, sides, price in parts]
        most = np.maximum(most, _cheapest_cover(items, loads))
    return most


def _cheapest_cover(items: list[tuple[int, int]], loads: NDArray[Any]) -> NDArray[Any]:
    """For each load, a price that no items (amount, price) of that much in all can beat."""
    amounts = [amount for amount, _ in items]
    step = max(gcd(*amounts), _up(max(amounts), FINEST), 1)
    items = [(_up(amount, step), price) for amount, price in items if amount] or [(1, 0)]
    best, best_price = min(items, key=lambda item: Fraction(item[1], item[0]))
    loads = _up(loads.clip(0), step)
    # Some cheapest cover has fewer than `best` other items, so whatever they cannot reach goes to the best.
    bulk = (loads // best - max(items)[0]).clip(0)
    rest, table = loads - bulk * best, [0]
    for load in range(1, rest.max(initial=0) + 1):
        table.append(min(price + table[max(load - amount, 0)] for amount, price in items))
    return np.asarray(np.array(table, object)[rest] + bulk.astype(object) * best_price)


def _bound(problem: Problem, _: Certificate) -> int:
    used, least = used_nodes(problem)
    room = problem.site_rules().room[used]
    if problem.max_wavelengths is not None:
        room = np.minimum(room, min(problem.max_wavelengths, UNLIMITED))
    for site in np.flatnonzero(least > room):
        raise Infeasible(f"node {used[site]} needs {least[site]} ADMs, and can have only {room[site]}")
    return int(least.sum())


CHECKER = Checker("nodes", _bound, needs=Rule(0), allows=EVERY_RULE, sees=EVERY_RULE)
