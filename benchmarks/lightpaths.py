"""Default calls on uniform traffic: free direction, threads, early answers and the widest rings."""

from statistics import mean, median
from typing import Any

import ringfast

from .measuring import print_heading, print_row, run_tables, timed


def uniform(nodes: int, arcs: int, seed: int = 1, routing: str = "clockwise") -> ringfast.Instance:
    return ringfast.Instance(nodes, ringfast.generate("uniform", nodes, arcs, seed).arcs, routing=routing)


def gap(plan: ringfast.Plan) -> float:
    return plan.adms / plan.certified_bound - 1


def in_turns(
    ring: ringfast.Instance, turns: int, *calls: dict[str, Any]
) -> list[tuple[ringfast.Plan, float]]:
    """Each call's last plan and median time. They take turns, so that all meet the same noise."""
    runs = [[timed(ringfast.solve, ring, **options) for options in calls] for _ in range(turns)]
    return [(each[-1][0], median(seconds for _, seconds in each)) for each in zip(*runs, strict=True)]


def free_table() -> None:
    print_heading("Free direction", "Seeds", "Gap, seed 1", "Mean gap", "Median, s", "`verify`, s")
    for nodes, arcs, seeds in (160, 400, 9), (160, 1000, 5), (500, 5000, 3), (2000, 20_000, 1):
        runs = [timed(ringfast.solve, uniform(nodes, arcs, seed + 1, "free")) for seed in range(seeds)]
        gaps, checking = [gap(plan) for plan, _ in runs], timed(ringfast.verify, runs[0][0])[1]
        seconds = median(seconds for _, seconds in runs)
        print_row(
            f"{nodes} {arcs}",
            seeds,
            f"{gaps[0]:.2%}",
            f"{mean(gaps):.2%}",
            f"{seconds:.3f}",
            f"{checking:.3f}",
        )


def threads_table() -> None:
    print_heading("Nodes, lightpaths", "One thread, s", "Gap", "Two threads, s", "Gap", "Times faster")
    for nodes, arcs, turns in (160, 7000, 21), (1000, 1_000_000, 3), (10_000, 100_000, 2):
        (alone, one), (shared, two) = in_turns(uniform(nodes, arcs), turns, {"threads": 1}, {"threads": 2})
        cells = f"{one:.3f}", f"{gap(alone):.2%}", f"{two:.3f}", f"{gap(shared):.2%}", f"{one / two:.2f}"
        print_row(f"{nodes} {arcs}", *cells)


def early_table() -> None:
    print_heading("160 nodes, 7,000 lightpaths", "Gap", "ms", "Share of the default's time")
    calls: list[dict[str, Any]] = [{}, *({"gap": wanted} for wanted in (0.05, 0.02, 0.01, 0.005))]
    calls += [{"time_limit": seconds} for seconds in (0.005, 0.01, 0.015, 0.02, 0.03)]
    runs = in_turns(uniform(160, 7000), 21, *calls)
    for options, (plan, seconds) in zip(calls, runs, strict=True):
        name = ", ".join(f"`{key}={value}`" for key, value in options.items()) or "default"
        print_row(name, f"{gap(plan):.2%}", f"{1000 * seconds:.1f}", f"{seconds / runs[0][1]:.2f}")


def widest_table() -> None:
    print_heading("Nodes, lightpaths", "ADMs", "Bound", "Gap", "s", "`verify`, s")
    for nodes, arcs, routing, split in (
        (10_000, 10**5, "free", True),
        (20_000, 10**5, "free", True),
        (10**5, 10**6, "free", True),
        (10_000, 10**5, "free", False),
        (20_000, 10**5, "clockwise", False),
    ):
        plan, seconds = timed(ringfast.solve, uniform(nodes, arcs, routing=routing), split=split)
        cells = plan.adms, plan.certified_bound, f"{gap(plan):.2%}", f"{seconds:.1f}"
        name = f"{nodes} {arcs}, {routing}" + ("" if split else ", unsplit")
        print_row(name, *cells, f"{timed(ringfast.verify, plan)[1]:.1f}")


if __name__ == "__main__":
    ringfast.solve(uniform(40, 200, routing="free"))  # so that no row pays for the imports
    run_tables(__doc__, [free_table, threads_table, early_table, widest_table])
