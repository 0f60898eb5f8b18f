"""The paper's algorithm beside tuned C++: pytest benchmarks. Only a wrong plan fails, never a ratio."""

import numpy as np
import pytest

import ringfast
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.lightpaths.paper.phases import ORDERS, PHASES
from ringfast.solver.lightpaths.trails.pool import ArcPool, Trails
from ringfast.solver.lightpaths.trails.splitting import split_trails


def phases_alone(ring):
    """What the baseline does: from arcs in memory to segments in chains, with no colouring."""
    trails, meter = Trails(ArcPool(ring.nodes, ring.arcs)), Meter(Budget())
    for phase in ORDERS["paper"]:
        PHASES[phase](trails, meter)
    return split_trails(trails, np.arange(trails.open_trails, dtype=np.int32), trails.open_trails)[0]


STEPS = {
    "Phases 1 to 5 alone": phases_alone,
    '`solve(method="paper")`': lambda ring: ringfast.solve(ring, method="paper").segments,
    '`solve(method="paper-improved")`': lambda ring: ringfast.solve(ring, method="paper-improved").segments,
}
CASES = [(0, 7000), (1, 7000), (1, 1_000_000), (1, 10_000_000), (2, 7000)]


@pytest.mark.parametrize(("step", "arcs"), CASES)
def test_beside_the_baseline(benchmark, baseline, ratios, step, arcs):
    label, run = list(STEPS.items())[step]
    ring = ringfast.generate("uniform", 160, arcs)
    baseline.load(ring)
    rounds = int(np.clip(3_000_000 // arcs, 5, 301))  # as many as the baseline takes
    turns = 25 if arcs < 100_000 else 5  # the baseline runs before each, so that both meet the same noise
    calls, theirs = iter(range(turns * rounds)), []

    def before():
        if next(calls) % rounds == 0:
            theirs.append(baseline.seconds())

    segments = benchmark.pedantic(lambda: run(ring), setup=before, rounds=turns * rounds)
    assert ringfast.Plan.from_segments(ring, segments).gap < 0.25
    ours = np.median(np.reshape(benchmark.stats.stats.data, (turns, rounds)), axis=1)
    ratio = benchmark.extra_info["ratio"] = float(np.median(ours / theirs))
    ours, theirs = np.median(ours), np.median(theirs)
    ratios.append([label, f"{arcs:,}", f"{1e3 * theirs:.3g}", f"{1e3 * ours:.3g}", f"{ratio:.2f}"])
