"""Grooming, site rules and rings in service: python -m benchmarks.grooming [TABLE...].

Every plan is verified. Set CSPLIB_GIVEN to the folder "given" of CSPLib's archive for its 13-node rings.
"""

import math
import os
from collections.abc import Iterable
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

import ringfast
from ringfast import Infeasible, Instance, Site, generate

from .circuits import circuits, csplib
from .cp_sat import solve_cp_sat
from .measuring import print_heading, print_row, run_tables, timed
from .quality import solved

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
SEEDS = range(5)
CP_SAT_SECONDS = 10
SPARE_WAVELENGTHS = 3  # that CP-SAT gets, beyond those of ringfast's plan
RINGS = [
    (("all-to-all", 16, 0, 12, "upsr"), False),
    (("metro", 12, 300, 192, "upsr"), False),
    (("unit", 16, 1000, 48, "upsr"), False),
    (("metro", 12, 300, 96, "clockwise"), False),
    (("metro", 12, 300, 96, "free"), False),
    (("unit", 16, 1000, 16, "free"), False),
]


def label(case: tuple[Any, ...], split: bool) -> str:
    return f"{' '.join(map(str, case[:4]))}, {case[4]}, {'split' if split else 'unsplit'}"


def spread(values: Iterable[int]) -> str:
    low, *_, high = sorted([*values] * 2)
    return str(low) if low == high else f"{low} to {high}"


def rings_table() -> None:
    print_heading(
        "Circuits", "Point-to-point", "ADMs", "Bound", "Certified", "Slowest, s", "CP-SAT: ADMs / bound"
    )
    for case, split in RINGS:
        ring = circuits(*case)
        plans, seconds = zip(*(solved(ring, split=split, seed=seed) for seed in SEEDS), strict=True)
        wavelengths = plans[0].wavelengths + SPARE_WAVELENGTHS
        theirs = "" if split else "{} / {}".format(*solve_cp_sat(ring, wavelengths, CP_SAT_SECONDS))
        figures = (
            spread(getattr(plan, name) for plan in plans)
            for name in ("adms", "lower_bound", "certified_bound")
        )
        classic = solved(ring, split=split, method="point-to-point")[0].adms
        print_row(
            label(case, split), classic, *figures, f"{max(seconds):.2f}", theirs.replace("inf", "no plan")
        )


def designs_table() -> None:
    sizes = range(6, 17, 2)
    print_heading("Slots", *(f"{nodes} nodes" for nodes in sizes))
    for capacity in (3, 4, 12, 16, 48):
        rings = (circuits("all-to-all", nodes, 0, capacity, "upsr") for nodes in sizes)
        plans = (solved(ring, split=False, time_limit=2)[0] for ring in rings)
        print_row(capacity, *(f"{plan.adms}{'*' * plan.optimal}" for plan in plans))


def csplib_table() -> None:
    print_heading(
        "Rings", "Default: optimal", "slowest, s", "`exact`: in all, s", "CP-SAT: in all, s", "`exact` faster"
    )
    folder = os.environ.get("CSPLIB_GIVEN")
    for name, problems in (
        ("7 and 10 nodes", csplib()),
        *([("13 nodes", csplib(Path(folder)))] if folder else []),
    ):
        rows = [_published(ring, options) for ring, options in problems]
        optimal, default, exact, theirs = np.transpose(rows)
        times = f"{default.max():.2f}", f"{exact.sum():.2f}", f"{theirs.sum():.1f}"
        print_row(
            name, f"{optimal.sum():.0f} of {len(rows)}", *times, f"{(exact < theirs).sum()} of {len(rows)}"
        )


def _published(ring: Instance, options: dict[str, Any]) -> tuple[bool, float, float, float]:
    def adms(method: str) -> float:
        try:
            return ringfast.verify(ringfast.solve(ring, method=method, **options)).adms
        except Infeasible:
            return math.inf

    (found, default), (optimum, exact) = timed(adms, "auto"), timed(adms, "exact")
    limits = options["max_wavelengths"], CP_SAT_SECONDS, options["max_adms_per_wavelength"]
    (best, bound), theirs = timed(solve_cp_sat, ring, *limits)
    if not bound <= optimum <= best:
        raise SystemExit("CP-SAT has another optimum")
    return found == optimum, default, exact, theirs


def additions_table() -> None:
    print_heading(
        "Lightpaths added to 7,000",
        "ADMs added",
        "Solved apart",
        "Gap",
        "Fresh plan",
        "Kept plan",
        "Time, to the fresh call's",
    )
    for family, count in ((family, count) for family in ("uniform", "hub") for count in (70, 700)):
        then, more = generate(family, 160, 7000), generate(family, 160, count, seed=2)
        live, whole = ringfast.solve(then), Instance(160, np.vstack([then.arcs, more.arcs]))
        turns = [(solved(whole, keep=live), solved(whole)) for _ in range(15)]
        plan, ratio = turns[0][0][0], median(kept[1] / fresh[1] for kept, fresh in turns)
        apart = ringfast.solve(more).adms
        print_row(
            f"{family}, {count}",
            plan.added_adms,
            apart,
            f"{plan.gap:.2%}",
            plan.fresh_adms,
            plan.adms,
            f"{ratio:.2f}",
        )


def hand_overs_table() -> None:
    print_heading(
        "160 nodes, 7,000 lightpaths", "Unsplit", "Every fourth node", "s", "Every node", "Share of the way"
    )
    for family in ("uniform", "hub"):
        ring = generate(family, 160, 7000)
        none, every = (ringfast.solve(ring, split=split).adms for split in (False, True))
        plan, seconds = solved(
            ring.replace(sites={node: Site(hand_over=node % 4 == 0) for node in range(160)})
        )
        print_row(
            family, none, plan.adms, f"{seconds:.2f}", every, f"{(none - plan.adms) / (none - every):.0%}"
        )


def years_table() -> None:
    print_heading("Year", "Circuits", "ADMs, keeping the last", "Added", "Bound", "Fresh plan")
    plan = None
    for year in range(6):
        ring = ringfast.read(
            EXAMPLES / "metro-circuits.csv",
            ring=EXAMPLES / "metro-sites.csv",
            line="OC-192",
            growth=round(1.15**year, 2),
        )
        plan, _ = solved(ring, keep=plan)
        print_row(
            year, len(ring.arcs), plan.adms, plan.added_adms, plan.lower_bound, plan.fresh_adms or plan.adms
        )


if __name__ == "__main__":
    tables = (
        rings_table,
        designs_table,
        csplib_table,
        additions_table,
        hand_overs_table,
        years_table,
    )
    run_tables(__doc__, tables)
