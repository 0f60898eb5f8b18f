"""A packing fits, and its plan costs no more than the packing's value foretells."""

import numpy as np
import pytest
from packings import VARIANTS, prices_after, relaxation_of

from ringfast import Instance, Plan, generate
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.engine.team import Team
from ringfast.solver.lightpaths.packing.packer import Packer
from ringfast.solver.lightpaths.trails.rounding import round_trails

pytestmark = pytest.mark.kernels


@pytest.mark.parametrize(("routing", "split"), VARIANTS)
@pytest.mark.parametrize("size", [(30, 200), (12, 3000)], ids=["sparse", "many copies"])
def test_packings_fit_and_keep_their_promise(size, routing, split):
    ring = Instance(size[0], generate("uniform", *size).arcs, routing=routing)
    relaxation = relaxation_of(ring, split)
    prices = prices_after(relaxation, 20)
    packer = Packer(prices, 1, np.inf, 0, Team(Budget()), Meter(Budget()))
    stopped = packer.believed(0, Meter(Budget(0), 0))
    for packing in (packer.rounded(), packer.believed(0, Meter(Budget())), stopped):
        assert packer.columns.room_left(packing).min() >= 0
        plan = Plan.from_segments(ring, round_trails(relaxation.trails(packer.columns, packing)).segments)
        assert prices.bound() <= plan.adms <= relaxation.unpacked - packing @ packer.columns.values()
        assert split or not plan.splits


def test_beliefs_beat_rounding():
    prices = prices_after(relaxation_of(generate("uniform", 80, 2000), True), 20)
    packer = Packer(prices, 1, np.inf, 0, Team(Budget()), Meter(Budget()))
    most = prices.relaxation.unpacked - prices.bound()
    assert most - packer.believed(0, Meter(Budget())).sum() < (most - packer.rounded().sum()) / 3
