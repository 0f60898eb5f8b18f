"""The certified bounds for circuits on large rings: python -m benchmarks.circuit_bounds"""

from ringfast import certified_bound
from ringfast.model.options import Options
from ringfast.model.problem import Problem
from ringfast.solver.circuits.bounds.nodes import node_bound
from ringfast.solver.circuits.bounds.priced import priced_bound
from ringfast.solver.circuits.bounds.quick import quick_bound
from ringfast.solver.engine.budget import Budget, Meter

from .circuits import circuits
from .measuring import print_heading, print_row, run_tables, timed

RINGS = [
    ("metro", 40, 1500, 192),
    ("unit", 160, 7000, 16),
    ("metro", 160, 7000, 192),
    ("unit", 160, 100_000, 16),
    ("unit", 1000, 100_000, 16),
]
STEPS = 3e8  # about a second


def bounds_table() -> None:
    """Free direction. A split circuit may change wavelength at any site."""
    print_heading(
        "Traffic", "Protection", "Split", "By node", "Quick", "Seconds", "Priced", "Seconds", "To check"
    )
    for traffic in RINGS:
        for protection, split in (("none", True), ("none", False), ("upsr", True), ("upsr", False)):
            ring = circuits(*traffic, "free").replace(protection=protection)
            problem = Problem.of(ring, Options(split=split))
            quick, quick_seconds = timed(quick_bound, problem)
            priced, priced_seconds = timed(priced_bound, problem, Meter(Budget(), STEPS))
            best = max(quick, priced or quick)
            proved, check_seconds = timed(certified_bound, ring, best.certificate, split=split)
            assert proved == best
            print_row(
                " ".join(map(str, traffic)),
                protection,
                "yes" if split else "no",
                node_bound(problem),
                quick,
                f"{quick_seconds:.3f}",
                *((priced, f"{priced_seconds:.2f}") if priced else ("", "")),
                f"{check_seconds:.3f}",
            )


if __name__ == "__main__":
    run_tables(__doc__, [bounds_table])
