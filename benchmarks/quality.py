"""Small rings beside HiGHS, and the earlier methods: python -m benchmarks.quality [TABLE...].

Every plan is verified.
"""

from statistics import median
from typing import Any

import ringfast
from ringfast import Instance, Plan

from .compact_model import solve_compact
from .measuring import print_heading, print_row, run_tables, timed
from .traffic import instance

SMALL = [
    ("uniform", 8, 40),
    ("uniform", 16, 60),
    ("uniform", 16, 200),
    ("hub", 16, 5000),
    ("long arcs", 16, 100_000),
]


def solved(ring: Instance, **options: Any) -> tuple[Plan, float]:
    plan, seconds = timed(ringfast.solve, ring, **options)
    ringfast.verify(plan)
    return plan, seconds


def small_table() -> None:
    print_heading("Traffic, 10 seeds", "Proven", "`auto`, median s", "slowest", "HiGHS, median s")
    for case in SMALL:
        label, rings = " ".join(map(str, case)), [instance(*case, seed) for seed in range(1, 11)]
        plans, ours = zip(*map(solved, rings), strict=True)
        optima, theirs = zip(*(timed(solve_compact, ring.nodes, ring.arcs) for ring in rings), strict=True)
        if any(not bound <= plan.adms <= best for plan, (best, bound) in zip(plans, optima, strict=True)):
            raise SystemExit(f"{label}: HiGHS has another optimum")
        times = (f"{value:.3f}" for value in (median(ours), max(ours), median(theirs)))
        print_row(label, sum(plan.optimal for plan in plans), *times)


def earlier_table() -> None:
    methods = ("cut-first", "assign-first", "iterative-matching", "paper")
    print_heading("Traffic", *(f"`{method}`" for method in methods))
    for family in ("uniform", "hub", "shortest", "local"):
        ring, cells = instance(family, 160, 7000), []
        for method in methods:
            (plain, seconds), (transformed, _) = (
                solved(ring, method=method, transform=on) for on in (False, True)
            )
            cells.append(f"{plain.adms} → {transformed.adms}, {seconds:.3f} s")
        print_row(f"{family} 160 7000", *cells)


if __name__ == "__main__":
    run_tables(__doc__, (small_table, earlier_table))
