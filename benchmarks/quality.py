"""Plans, bounds and times beside HiGHS: python -m benchmarks.quality [TABLE...] [--seconds S].

Every plan is verified. HiGHS gets the compact model and S seconds, in a process that is ended if it overruns.
"""

import argparse
import multiprocessing
from collections.abc import Callable
from statistics import mean, median
from typing import Any

import ringfast
from ringfast import Instance, Plan

from .compact_model import solve_compact
from .measuring import print_heading, print_row, timed
from .traffic import SNDLIB_RATES, UNUSUAL, instance

Case = tuple[Any, ...]  # the arguments of traffic.instance
SCALE = (160, 7000)
SPLIT: list[Case] = [
    ("uniform", 16, 200),
    ("uniform", 40, 1000),
    ("uniform", 160, 1000),
    *(("uniform", *SCALE, seed) for seed in range(1, 5)),
    *((family, *SCALE) for family in ("hub", "shortest", "local", "planted")),
    ("all-to-all", 64),
    ("all-to-all", 65),
    ("uniform", 500, 5000),
    ("uniform", 160, 70_000),
    ("uniform", 16, 1_000_000),
    *((name,) for name in SNDLIB_RATES),
    *((name, *SCALE) for name in UNUSUAL),
]
VARIANTS: list[tuple[str, bool, Case]] = [
    *(("clockwise", False, case) for case in SPLIT[:4]),
    ("clockwise", False, ("hub", 40, 1000)),
    ("clockwise", False, ("shortest", 40, 1000)),
    ("clockwise", False, ("shortest", *SCALE)),
    ("clockwise", False, ("uniform", 16, 1_000_000)),
    *(("free", True, case) for case in SPLIT[:4]),
    ("free", True, ("hub", *SCALE)),
    ("free", True, ("one length", *SCALE)),
    ("free", False, ("uniform", 16, 200)),
    ("free", False, ("uniform", *SCALE)),
]


def solved(ring: Instance, **options: Any) -> tuple[Plan, float]:
    plan, seconds = timed(ringfast.solve, ring, **options)
    ringfast.verify(plan)
    return plan, seconds


def label(case: Case) -> str:
    return " ".join(map(str, case[:3])) + "".join(f", seed {seed}" for seed in case[3:] if seed != 1)


def figures(plan: Plan, seconds: float) -> list[object]:
    return [plan.adms, plan.lower_bound, f"{plan.gap:.2%}", f"{seconds:.3f}"]


def highs(ring: Instance, split: bool, seconds: float) -> str:
    options = {"split": split, "free": ring.routing == "free", "seconds": seconds}
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            job = pool.apply_async(timed, (solve_compact, ring.nodes, ring.arcs), options)
            (best, bound), taken = job.get(seconds + 5)
        except multiprocessing.TimeoutError:
            best = None
    if best is None:
        return "no plan"
    return f"{best}, proven in {taken:.2f} s" if best == bound else f"{best} / {bound}"


def split_table(seconds: float) -> None:
    print_heading("Traffic", "Paper's bound", "`paper-improved`", "s", "`auto`", "Bound", "Gap", "s", "HiGHS")
    for case in SPLIT:
        ring = instance(*case)
        paper, taken = solved(ring, method="paper-improved")
        auto = figures(*solved(ring))
        print_row(
            label(case), paper.lower_bound, paper.adms, f"{taken:.3f}", *auto, highs(ring, True, seconds)
        )


def variants_table(seconds: float) -> None:
    print_heading("Variant", "Traffic", "`auto`", "Bound", "Gap", "s", "HiGHS")
    for routing, split, case in VARIANTS:
        ring = instance(*case, routing=routing)
        name = f"{routing}, {'split' if split else 'unsplit'}"
        print_row(name, label(case), *figures(*solved(ring, split=split)), highs(ring, split, seconds))


def small_table(_: float) -> None:
    print_heading(
        "Traffic, 20 seeds",
        "Proven",
        "`auto`, median s",
        "slowest",
        "HiGHS, median s",
        "Seeds where HiGHS is faster",
    )
    for case in [
        ("uniform", 8, 40),
        ("uniform", 16, 60),
        ("uniform", 16, 200),
        ("hub", 16, 5000),
        ("long arcs", 16, 100_000),
    ]:
        rings = [instance(*case, seed) for seed in range(1, 21)]
        plans, ours = zip(*map(solved, rings), strict=True)
        optima, theirs = zip(*(timed(solve_compact, ring.nodes, ring.arcs) for ring in rings), strict=True)
        if any(not bound <= plan.adms <= best for plan, (best, bound) in zip(plans, optima, strict=True)):
            raise SystemExit(f"{label(case)}: HiGHS has another optimum")
        times = (f"{value:.3f}" for value in (median(ours), max(ours), median(theirs)))
        faster = sum(other < own for own, other in zip(ours, theirs, strict=True))
        print_row(label(case), sum(plan.optimal for plan in plans), *times, faster)


def options_table(_: float) -> None:
    ring, hub = instance("uniform", *SCALE), instance("hub", *SCALE)
    free = instance("uniform", *SCALE, routing="free")  # its least link load is 1796
    calls: list[tuple[str, Instance, dict[str, Any]]] = [
        ("uniform 160 7000", ring, {}),
        ("uniform 160 7000", ring, {"threads": 1}),
        ("uniform 160 7000", ring, {"time_limit": 30}),
        ("uniform 160 7000", ring, {"max_wavelengths": ringfast.solve(ring, method="paper").link_load}),
        ("hub 160 7000", hub, {"max_wavelengths": ringfast.solve(hub, method="paper").link_load}),
        ("uniform 160 7000", ring, {"split": False, "max_wavelengths": 3750}),
        *(("uniform 160 7000, free", free, {"max_wavelengths": limit}) for limit in (1820, 1796)),
        ("uniform 40 1000", instance("uniform", 40, 1000), {"method": "exact"}),
    ]
    print_heading("Traffic", "Options", "ADMs", "Bound", "Gap", "s")
    for name, traffic, options in calls:
        shown = ", ".join(f"`{key}={value!r}`" for key, value in options.items()) or "none"
        print_row(name, shown, *figures(*solved(traffic, **options)))
    runs = [solved(instance("uniform", *SCALE, seed), time_limit=0.5) for seed in range(1, 9)]
    gap, longest = mean(plan.gap for plan, _ in runs), max(taken for _, taken in runs)
    print_row(
        "uniform 160 7000, mean of 8 seeds",
        "`time_limit=0.5`",
        "",
        "",
        f"{gap:.2%}",
        f"{longest:.3f} at most",
    )
    print(f"\nHiGHS on uniform 40 1000: {highs(instance('uniform', 40, 1000), True, 600)}")


def earlier_table(_: float) -> None:
    methods = ("cut-first", "assign-first", "iterative-matching", "paper")
    print_heading("Traffic", *(f"`{method}`" for method in methods))
    for family in ("uniform", "hub", "shortest", "local"):
        ring, cells = instance(family, *SCALE), []
        for method in methods:
            (plain, seconds), (transformed, _) = (
                solved(ring, method=method, transform=on) for on in (False, True)
            )
            cells.append(f"{plain.adms} → {transformed.adms}, {seconds:.3f} s")
        print_row(label((family, *SCALE)), *cells)


TABLES: dict[str, Callable[[float], None]] = {
    "split": split_table,
    "variants": variants_table,
    "small": small_table,
    "options": options_table,
    "earlier": earlier_table,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "tables", nargs="*", metavar="TABLE", help=f"any of {', '.join(TABLES)}; default: all"
    )
    parser.add_argument("--seconds", type=float, default=20, help="that HiGHS gets for each instance")
    arguments = parser.parse_args()
    for name in arguments.tables or TABLES:
        TABLES[name](arguments.seconds)


if __name__ == "__main__":
    main()
