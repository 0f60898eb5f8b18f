"""Growth of time and peak memory in m and in n: python -m benchmarks.scale [--plot PATH].

Each point runs in a fresh process, on uniform traffic. Its peak includes Python and making the instance.
"""

import argparse
from typing import NamedTuple

import ringfast

from .measuring import in_fresh_process, peak_megabytes, print_heading, print_row, timed

BY_LIGHTPATHS = [(160, 10**power) for power in range(4, 8)]
BY_NODES = [(10**power, 1_000_000) for power in range(2, 7)]


class Point(NamedTuple):
    paper: float
    paper_megabytes: float
    verify: float
    auto: float
    auto_megabytes: float  # after verifying both plans
    gap: float


def measure(nodes: int, lightpaths: int) -> Point:
    ring = ringfast.generate("uniform", nodes, lightpaths)
    plan, paper = timed(ringfast.solve, ring, method="paper")
    paper_megabytes = peak_megabytes()
    _, verify = timed(ringfast.verify, plan)
    del plan
    plan, auto = timed(ringfast.solve, ring)
    ringfast.verify(plan)
    return Point(paper, paper_megabytes, verify, auto, peak_megabytes(), plan.gap)


def plot(points: dict[tuple[int, int], Point], path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure((9, 6), layout="constrained")
    panels = figure.subplots(2, 2, sharex="col", sharey="row")
    sweeps = [
        (BY_LIGHTPATHS, 1, "lightpaths, on 160 nodes"),
        (BY_NODES, 0, "nodes, with a million lightpaths"),
    ]
    for (time, memory), (sizes, varied, title) in zip(panels.T, sweeps, strict=True):
        places = [size[varied] for size in sizes]
        for name in ("paper", "auto", "verify"):
            time.loglog(places, [getattr(points[size], name) for size in sizes], "o-", label=name)
        for name, shown in (("paper", "paper"), ("auto", "auto and verify")):
            memory.loglog(
                places, [getattr(points[size], f"{name}_megabytes") for size in sizes], "o-", label=shown
            )
        memory.set_xlabel(title)
    for panel, unit in zip(panels[:, 0], ("seconds", "peak memory, MB"), strict=True):
        panel.set_ylabel(unit)
        panel.legend()
    figure.savefig(path, dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", default="scale.png", help="where to save the plot")
    arguments = parser.parse_args()
    print_heading(
        "Nodes", "Lightpaths", "`paper`, s", "Peak, MB", "`verify`, s", "`auto`, s", "Peak, MB", "Gap"
    )
    points = {}
    for size in BY_LIGHTPATHS + BY_NODES:
        point = points[size] = in_fresh_process(measure, *size)
        cells = map(format, point, (".3f", ".0f", ".3f", ".1f", ".0f", ".2%"))
        print_row(*(f"{count:,}" for count in size), *cells)
    plot(points, arguments.plot)


if __name__ == "__main__":
    main()
