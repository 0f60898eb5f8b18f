"""This checkout and the last release, taking turns: python -m benchmarks.beside_release [TABLE...].

Each of this checkout's plans is verified. Gaps are against the certified bound.
"""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from statistics import mean, median
from typing import Any

import numpy as np

from ringfast import Instance, solve

from .measuring import print_heading, print_row, run_tables
from .release import Result, checkout, release, twin
from .traffic import SNDLIB_RATES, UNUSUAL, instance

SCALE = (160, 7000)
SEEDS = (1, 2, 3)
FIGURES = ("Release: gap", "s", "Now: gap", "s", "Times faster", "ADMs, at worst", "`verify`, s")


def both(rings: Iterable[Instance], **options: Any) -> tuple[list[Result], list[Result]]:
    pairs = [(release().solve(ring, **options), checkout().solve(ring, **options)) for ring in rings]
    return [old for old, _ in pairs], [new for _, new in pairs]


def gaps(results: list[Result]) -> str:
    low, high = (f"{100 * pick(result.gap for result in results):.2f}" for pick in (min, max))
    return f"{low}%" if low == high else f"{low} to {high}%"


def seconds(results: list[Result]) -> str:
    return f"{median(result.seconds for result in results):.3f}"


def compared(old: list[Result], new: list[Result]) -> list[str]:
    pairs = list(zip(old, new, strict=True))
    faster = median(theirs.seconds / ours.seconds for theirs, ours in pairs)
    worst = max(ours.adms / theirs.adms - 1 for theirs, ours in pairs)
    checking = median(result.verify_seconds for result in new)
    return [
        gaps(old),
        seconds(old),
        gaps(new),
        seconds(new),
        f"{faster:.1f}",
        f"{worst:+.2%}",
        f"{checking:.3f}",
    ]


def compare_on(
    name: str, *size: int, seeds: Iterable[int] = SEEDS, routing: str = "clockwise", **options: Any
) -> None:
    rings = [instance(name, *size, seed=seed, routing=routing) for seed in seeds]
    label = " ".join(map(str, (name, *size))) + ("" if options.get("split", True) else ", unsplit")
    print_row(label, *compared(*both(rings, **options)))


def default_table() -> None:
    print_heading("Traffic", *FIGURES)
    compare_on("uniform", *SCALE, seeds=range(1, 9))
    compare_on("uniform", *SCALE, split=False)
    for family in ("hub", *UNUSUAL):
        for split in (True, False):
            compare_on(family, *SCALE, split=split)
    for family in ("shortest", "local", "planted"):
        compare_on(family, *SCALE)
    for size in ((40, 1000), (160, 1000), (160, 70_000), (16, 1_000_000)):
        compare_on("uniform", *size)
    for name in SNDLIB_RATES:
        compare_on(name)


def threads_table() -> None:
    times = ("One thread, s", "Two threads, s", "Times faster", "Two processes")
    print_heading("Traffic", *times, "ADMs on two, less on one")
    for name, size, turns in (("uniform", SCALE, 15), ("hub", SCALE, 15), ("uniform", (1000, 100_000), 2)):
        rings = [instance(name, *size, seed) for seed in SEEDS] * turns
        runs = [(*(checkout().solve(ring, threads=n) for n in (1, 2)), in_pair(ring)) for ring in rings]
        faster = median(one.seconds / two.seconds for one, two, _ in runs)
        ceiling = median(2 * one.seconds / paired for one, _, paired in runs)
        more = mean(two.adms - one.adms for one, two, _ in runs)
        sides = (seconds([run[side] for run in runs]) for side in (0, 1))
        print_row(f"{name} {size[0]} {size[1]}", *sides, f"{faster:.2f}", f"{ceiling:.2f}", f"{more:+.1f}")


def in_pair(ring: Instance) -> float:
    """The seconds on one thread while another process does the same. Two cores may be halves of one."""
    with ThreadPoolExecutor(2) as pool:
        return mean(pool.map(lambda solver: solver.solve(ring, threads=1).seconds, (checkout(), twin())))


def wide_table() -> None:
    print_heading("Traffic", *FIGURES)
    for size in ((500, 5000), (1000, 100_000), (2000, 20_000), (10_000, 100_000)):
        compare_on("uniform", *size, seeds=SEEDS[:2])
    compare_on("hub", 2000, 20_000, seeds=SEEDS[:2])
    for size in ((1000, 100_000), (2000, 20_000), (10_000, 100_000)):
        compare_on("uniform", *size, seeds=SEEDS[:2], split=False)
    compare_on("short and long", 2000, 20_000, seeds=SEEDS[:2], split=False)


def minute_table() -> None:
    print_heading("Traffic, `time_limit=60`", "ADMs", "Bound", "Gap", "s", "`verify`, s", "Peak, MB")
    for size in ((10_000, 100_000), (10_000, 1_000_000), (100_000, 1_000_000)):
        new = checkout().solve(instance("uniform", *size), time_limit=60)
        figures = (
            gaps([new]),
            f"{new.seconds:.1f}",
            f"{new.verify_seconds:.2f}",
            f"{checkout().peak_megabytes():.0f}",
        )
        print_row(f"uniform {size[0]} {size[1]}", new.adms, new.certified_bound, *figures)


def duplex_table() -> None:
    print_heading("Traffic, free direction", *FIGURES)
    for size, seeds in (((160, 400), 6), ((160, 1000), 6), (SCALE, 3), ((500, 5000), 2), ((2000, 20_000), 2)):
        for split in (True, False):
            compare_on("uniform", *size, seeds=range(1, seeds + 1), routing="free", split=split)
    print_heading("Traffic, 10 seeds", "Release: proven", "s", "Now: proven", "by certificate", "s")
    for case in (("uniform", 24, 50), ("uniform", 40, 100), ("hub", 40, 100), ("local", 40, 100)):
        for split in (True, False):
            old, new = both((instance(*case, seed, routing="free") for seed in range(1, 11)), split=split)
            label = " ".join(map(str, case)) + ("" if split else ", unsplit")
            print_row(
                label, proven(old), seconds(old), proven(new), sum(not plan.gap for plan in new), seconds(new)
            )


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
        old, new = [], []
        for ring in (instance(name, *size, seed) for seed in SEEDS):
            limit = int((1 + spare) * solve(ring, method="paper").link_load)
            (theirs,), (ours,) = both([ring], split=split, max_wavelengths=limit)
            if not (theirs.error or ours.error):
                old, new = [*old, theirs], [*new, ours]
        label = f"{name} {size[0]} {size[1]}, {'split' if split else 'unsplit'}, load + {spare:.1%}"
        print_row(f"{label} ({len(new)} seeds)", *compared(old, new))
    (theirs,), (ours,) = both([instance("uniform", 40, 1000)], split=False, max_wavelengths=535)
    print(
        f"\nAt the load of uniform 40 1000, unsplit: {theirs.error}, now {ours.error} in {seconds([ours])} s"
    )


def exact_table() -> None:
    print_heading("`exact`, uniform 40 1000", "Seed 1, s", "Proven in 10 s, of 10 seeds", "Median, s")
    first = both([instance("uniform", 40, 1000)], method="exact")
    ten = both((instance("uniform", 40, 1000, seed) for seed in range(1, 11)), method="exact", time_limit=10)
    for name, one, results in zip(("Release", "Now"), first, ten, strict=True):
        print_row(name, seconds(one), proven(results), seconds(results))


def growth_table() -> None:
    print_heading("Arcs (i, i + step)", "Method", "Nodes", "Release, s", "Now, s")
    for step, method in (("2", "paper-improved"), ("2", "auto"), ("n // 2 + 1", "paper-natural")):
        for nodes in (10_001, 20_001, 400_001):
            origin = np.arange(nodes)
            ring = Instance(nodes, np.c_[origin, (origin + (2 if step == "2" else nodes // 2 + 1)) % nodes])
            theirs = seconds([release().solve(ring, method=method)]) if nodes < 100_000 else "not run"
            print_row(step, f"`{method}`", nodes, theirs, seconds([checkout().solve(ring, method=method)]))


if __name__ == "__main__":
    tables = (
        default_table,
        threads_table,
        wide_table,
        minute_table,
        duplex_table,
        limit_table,
        exact_table,
        growth_table,
    )
    run_tables(__doc__, tables)
