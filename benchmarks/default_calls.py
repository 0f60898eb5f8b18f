"""Gaps and times on lightpaths: python -m benchmarks.default_calls [TABLE...].

Each plan is verified. Gaps are against the certified bound.
"""

from collections.abc import Iterable
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from ringfast import Infeasible, Instance, NoPlanFound, solve, verify

from .measuring import print_heading, print_row, run_tables, timed
from .traffic import SNDLIB_RATES, UNUSUAL, instance

SCALE = (160, 7000)
SEEDS = (1, 2, 3)
FIGURES = ("Gap", "s", "`verify`, s")


class Result(NamedTuple):
    seconds: float
    adms: int = 0
    certified_bound: int = 0
    lower_bound: int = 0
    verify_seconds: float = 0.0
    error: str | None = None

    @property
    def gap(self) -> float:
        return self.adms / self.certified_bound - 1


def measure(ring: Instance, **options: Any) -> Result:
    def attempt() -> Any:
        try:
            return solve(ring, **options)
        except (Infeasible, NoPlanFound) as error:
            return error

    plan, solving = timed(attempt)
    if isinstance(plan, Exception):
        return Result(solving, error=type(plan).__name__)
    verdict, checking = timed(verify, plan)
    return Result(solving, plan.adms, verdict.certified_bound, plan.lower_bound, checking)


def warm_up() -> None:
    solve(instance("uniform", 60, 1500))


def gaps(results: list[Result]) -> str:
    low, high = (f"{100 * pick(result.gap for result in results):.2f}" for pick in (min, max))
    return f"{low}%" if low == high else f"{low} to {high}%"


def seconds(results: list[Result]) -> str:
    return f"{median(result.seconds for result in results):.3f}"


def figures(results: list[Result]) -> list[str]:
    return [gaps(results), seconds(results), f"{median(result.verify_seconds for result in results):.3f}"]


def print_case(
    name: str, *size: int, seeds: Iterable[int] = SEEDS, routing: str = "clockwise", **options: Any
) -> None:
    rings = [instance(name, *size, seed=seed, routing=routing) for seed in seeds]
    label = " ".join(map(str, (name, *size))) + ("" if options.get("split", True) else ", unsplit")
    print_row(label, *figures([measure(ring, **options) for ring in rings]))


def default_table() -> None:
    print_heading("Traffic", *FIGURES)
    print_case("uniform", *SCALE, seeds=range(1, 9))
    print_case("uniform", *SCALE, split=False)
    for family in ("hub", *UNUSUAL):
        for split in (True, False):
            print_case(family, *SCALE, split=split)
    for family in ("shortest", "local", "planted"):
        print_case(family, *SCALE)
    for size in ((40, 1000), (160, 1000), (160, 70_000), (16, 1_000_000)):
        print_case("uniform", *size)
    for name in SNDLIB_RATES:
        print_case(name)


def wide_table() -> None:
    print_heading("Traffic", *FIGURES)
    for size in ((500, 5000), (1000, 100_000), (2000, 20_000), (10_000, 100_000)):
        print_case("uniform", *size, seeds=SEEDS[:2])
    print_case("hub", 2000, 20_000, seeds=SEEDS[:2])
    for size in ((1000, 100_000), (2000, 20_000), (10_000, 100_000)):
        print_case("uniform", *size, seeds=SEEDS[:2], split=False)
    print_case("short and long", 2000, 20_000, seeds=SEEDS[:2], split=False)


def duplex_table() -> None:
    print_heading("Traffic, free direction", *FIGURES)
    for size, seeds in (((160, 400), 6), ((160, 1000), 6), (SCALE, 3), ((500, 5000), 2), ((2000, 20_000), 2)):
        for split in (True, False):
            print_case("uniform", *size, seeds=range(1, seeds + 1), routing="free", split=split)
    print_heading("Traffic, 10 seeds", "Proven", "by certificate", "s")
    for case in (("uniform", 24, 50), ("uniform", 40, 100), ("hub", 40, 100), ("local", 40, 100)):
        for split in (True, False):
            results = [measure(instance(*case, seed, routing="free"), split=split) for seed in range(1, 11)]
            label = " ".join(map(str, case)) + ("" if split else ", unsplit")
            print_row(label, proven(results), sum(not plan.gap for plan in results), seconds(results))


def proven(results: list[Result]) -> int:
    return sum(result.adms == result.lower_bound for result in results)


def limit_table() -> None:
    print_heading("Traffic and limit", *FIGURES)
    for name, size, split, spare in (
        ("uniform", (160, 1000), False, 0.035),
        ("uniform", SCALE, False, 0.035),
        ("uniform", SCALE, True, 0),
        ("hub", SCALE, True, 0),
    ):
        rings = [instance(name, *size, seed) for seed in SEEDS]
        limits = [int((1 + spare) * solve(ring, method="paper").link_load) for ring in rings]
        results = [
            measure(ring, split=split, max_wavelengths=limit)
            for ring, limit in zip(rings, limits, strict=True)
        ]
        planned = [result for result in results if not result.error]
        label = f"{name} {size[0]} {size[1]}, {'split' if split else 'unsplit'}, load + {spare:.1%}"
        print_row(f"{label} ({len(planned)} of {len(results)} seeds have a plan)", *figures(planned))
    refusal = measure(instance("uniform", 40, 1000), split=False, max_wavelengths=535)
    print(f"\nAt the load of uniform 40 1000, unsplit: {refusal.error} in {seconds([refusal])} s")


def exact_table() -> None:
    print_heading("Traffic, `exact`", "Seed 1, s", "Proven in 10 s, of 10 seeds", "Median, s")
    first = measure(instance("uniform", 40, 1000), method="exact")
    ten = [
        measure(instance("uniform", 40, 1000, seed), method="exact", time_limit=10) for seed in range(1, 11)
    ]
    print_row("uniform 40 1000", seconds([first]), proven(ten), seconds(ten))


def growth_table() -> None:
    print_heading("Arcs (i, i + step)", "Method", "Nodes", "s")
    for step, method in (("2", "paper-improved"), ("2", "auto"), ("n // 2 + 1", "paper-natural")):
        for nodes in (10_001, 20_001, 400_001):
            origin = np.arange(nodes)
            ring = Instance(nodes, np.c_[origin, (origin + (2 if step == "2" else nodes // 2 + 1)) % nodes])
            print_row(step, f"`{method}`", nodes, seconds([measure(ring, method=method)]))


if __name__ == "__main__":
    tables = (
        default_table,
        wide_table,
        duplex_table,
        limit_table,
        exact_table,
        growth_table,
    )
    warm_up()
    run_tables(__doc__, tables)
