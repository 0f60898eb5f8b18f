"""Circuits on large rings, with free direction: python -m benchmarks.large_rings [TABLE...].

Every plan is verified.
"""

import ringfast

from .circuits import circuits
from .measuring import in_fresh_process, peak_megabytes, print_heading, print_row, run_tables, timed

Traffic = tuple[str, int, int, int]

RINGS: list[Traffic] = [
    ("metro", 12, 300, 96),
    ("unit", 16, 1000, 16),
    ("metro", 24, 1000, 192),
    ("unit", 40, 3000, 16),
    ("metro", 40, 3000, 192),
    ("unit", 160, 7000, 16),
    ("metro", 160, 7000, 192),
    ("unit", 80, 25_000, 16),
    ("unit", 160, 100_000, 16),
    ("metro", 160, 100_000, 192),
]
PROTECTED: list[Traffic] = [("metro", 40, 1500, 192), ("metro", 80, 3000, 192), ("unit", 40, 3000, 48)]
LARGEST: list[Traffic] = [
    ("unit", 160, 1_000_000, 16),
    ("metro", 160, 1_000_000, 192),
    ("unit", 1000, 100_000, 16),
]
FIGURES = "ADMs", "Certified bound", "Gap", "s"


def figures(ring: ringfast.Instance, split: bool = True) -> tuple[object, ...]:
    plan, seconds = timed(ringfast.solve, ring, split=split)
    bound = ringfast.verify(plan).certified_bound
    return plan.adms, bound, f"{plan.adms / bound - 1:.1%}", f"{seconds:.2f}"


def name(traffic: Traffic) -> str:
    return " ".join(map(str, traffic))


def split_table() -> None:
    print_heading("Unprotected, split", *FIGURES)
    for traffic in RINGS:
        print_row(name(traffic), *figures(circuits(*traffic, "free")))


def unsplit_table() -> None:
    print_heading("Unprotected, unsplit", *FIGURES)
    for traffic in [*RINGS[2:7], RINGS[8]]:
        print_row(name(traffic), *figures(circuits(*traffic, "free"), split=False))


def protected_table() -> None:
    print_heading("Protected, split", *FIGURES)
    for traffic in PROTECTED:
        for protection in ("upsr", "blsr"):
            ring = circuits(*traffic, "free").replace(protection=protection)
            print_row(f"{name(traffic)}, {protection}", *figures(ring))


def full_table() -> None:
    print_heading("uniform 160 7000, clockwise", *FIGURES)
    lightpaths = ringfast.generate("uniform", 160, 7000)
    figures(lightpaths)  # the first call also loads the solver
    print_row("lightpaths", *figures(lightpaths))
    print_row("`capacity=4, sizes=4`", *figures(lightpaths.replace(capacity=4, sizes=4)))


def largest_table() -> None:
    print_heading("Unprotected, split", *FIGURES, "Peak, MB")
    for traffic in LARGEST:
        print_row(name(traffic), *in_fresh_process(_with_memory, traffic))


def _with_memory(traffic: Traffic) -> tuple[object, ...]:
    return *figures(circuits(*traffic, "free")), f"{peak_megabytes():.0f}"


if __name__ == "__main__":
    run_tables(__doc__, (split_table, unsplit_table, protected_table, full_table, largest_table))
