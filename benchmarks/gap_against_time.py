"""Gap against time, beside HiGHS: python -m benchmarks.gap_against_time PATH."""

import multiprocessing
import sys
from itertools import accumulate

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

from ringfast import Instance

from .compact_model import solve_compact
from .default_calls import measure, warm_up
from .measuring import timed
from .traffic import instance

LIMITS = (0.002, 0.005, 0.01, 0.02, 0.035, 0.06, 0.1, 0.2, 0.35, 0.6, 1, 3)
HIGHS_LIMITS = {(20, 300): (0.5, 1, 2, 4, 8), (160, 7000): (20,)}
OVERRUN = 5  # seconds that HiGHS may take beyond its limit, before its process is ended
COLOURS = {"ringfast": "#0072b2", "HiGHS": "#009e73"}


def highs_point(ring: Instance, limit: float) -> tuple[float, float] | None:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        job = pool.apply_async(timed, (solve_compact, ring.nodes, ring.arcs), {"seconds": limit})
        try:
            (best, bound), seconds = job.get(limit + OVERRUN)
        except multiprocessing.TimeoutError:
            return None
    return best and (seconds, 100 * (best / bound - 1))


def draw(axes: Axes, size: tuple[int, int]) -> None:
    ring, lines = instance("uniform", *size), {}
    results = [measure(ring, time_limit=limit) for limit in LIMITS]
    lines["ringfast"] = [(result.seconds, 100 * result.gap) for result in results]
    lines["HiGHS"] = [point for limit in HIGHS_LIMITS[size] if (point := highs_point(ring, limit))]
    for name, points in lines.items():
        label = name if points else f"{name}: no plan in {HIGHS_LIMITS[size][-1]} s"
        seconds, gaps = zip(*sorted(points), strict=True) if points else ((), ())
        axes.plot(seconds, gaps, "o", color=COLOURS[name], markersize=4, clip_on=not points)
        axes.step(seconds, list(accumulate(gaps, min)), where="post", color=COLOURS[name], label=label)
    axes.set(xscale="log", xlabel="seconds", title=f"{size[0]} nodes, {size[1]:,} lightpaths")
    axes.set_yscale("symlog", linthresh=0.1, linscale=0.5)
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    axes.yaxis.set_major_formatter(FormatStrFormatter("%g%%"))
    axes.grid(color="#e4e7eb")
    axes.legend(loc="lower center")


def main() -> None:
    warm_up()
    figure = Figure((10, 4), layout="constrained")
    panels = figure.subplots(1, 2)
    for axes, size in zip(panels, HIGHS_LIMITS, strict=True):
        draw(axes, size)
    panels[0].set_ylabel("proven gap")
    figure.savefig(sys.argv[1], dpi=90)


if __name__ == "__main__":
    main()
