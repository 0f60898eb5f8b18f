"""Search small rings for the worst cases of the paper's methods: python -m benchmarks.worst_cases [STEPS].

Each row anneals the arcs for the highest ratio of a method's ADMs to the optimum. The same steps give the
same table.
"""

import math
import random
import sys
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

import ringfast

from .measuring import print_heading, print_row

Arcs = tuple[tuple[int, int], ...]
Cost = Callable[[ringfast.Instance], int]

NODES, MOST_ARCS = 9, 12
STEPS, RESTART_STEPS = 15_000, 5_000
TEMPERATURE = 0.012  # of the ratio: a step from 6/5 down to 7/6 is taken about one time in sixteen
LOTS = 4  # runs with random ties, of which the worst counts


def adms(method: str, **options: Any) -> Cost:
    return lambda ring: ringfast.solve(ring, method=method, **options).adms


def unlucky(method: str) -> Cost:
    return lambda ring: max(adms(method, ties="random", seed=seed)(ring) for seed in range(LOTS))


RIVALS = {
    "`paper-improved`": adms("paper-improved"),
    "`paper-improved`, unlucky ties": unlucky("paper-improved"),
    "`paper-improved`, every link, transformed": adms("paper-improved", cut_link="all", transform=True),
    "`paper-natural`": adms("paper-natural"),
}


@cache
def optimum(arcs: Arcs) -> int:
    return ringfast.solve(ringfast.Instance(NODES, arcs), method="exact", threads=1).adms


def changed(arcs: Arcs, dice: random.Random) -> Arcs:
    """Move an end, take a detour, add an arc or a triangle, drop an arc, or swap two nodes."""
    rest = list(arcs)
    (o, t), (u, v, w) = rest.pop(dice.randrange(len(rest))), dice.sample(range(NODES), 3)
    swap = {u: v, v: u}
    swapped = [(swap.get(a, a), swap.get(b, b)) for a, b in arcs]
    ways = [[(o, u)], [(u, t)], [(o, u), (u, t)], [(o, t), (u, v)], [(o, t), (u, v), (v, w), (w, u)], []]
    new = dice.choice([swapped, *(rest + way for way in ways)])
    fit = 0 < len(new) <= MOST_ARCS and all(a != b for a, b in new)
    return tuple(sorted(new)) if fit else changed(arcs, dice)


def anneal(cost: Cost, steps: int, dice: random.Random) -> tuple[Fraction, Arcs]:
    """The highest ratio met, on the fewest arcs."""
    arcs, ratio = ((0, 1),), Fraction(1)
    best = ratio, arcs
    for _ in range(steps):
        trial = changed(arcs, dice)
        found = Fraction(cost(ringfast.Instance(NODES, trial)), optimum(trial))
        if found >= ratio or dice.random() < math.exp((found - ratio) / TEMPERATURE):
            arcs, ratio = trial, found
            best = max(best, (ratio, arcs), key=rank)
    return best


def rank(case: tuple[Fraction, Arcs]) -> tuple[Fraction, int]:
    return case[0], -len(case[1])


def main() -> None:
    steps = int(sys.argv[1]) if len(sys.argv) > 1 else STEPS
    print_heading("Method", "ADMs", "Optimum", "Ratio", f"Arcs, on {NODES} nodes")
    for name, cost in RIVALS.items():
        runs = range(math.ceil(steps / RESTART_STEPS))
        ratio, arcs = max((anneal(cost, min(steps, RESTART_STEPS), random.Random(k)) for k in runs), key=rank)
        print_row(name, ratio * optimum(arcs), optimum(arcs), ratio, " ".join(f"({o},{t})" for o, t in arcs))


if __name__ == "__main__":
    main()
