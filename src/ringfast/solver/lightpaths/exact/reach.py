"""How much branch and bound may try, and when."""

from __future__ import annotations

from typing import NamedTuple

from ringfast.solver.engine.run import Run

SONET_NODES = 16  # the most on one SONET ring, which users expect to see proven
FEW_CHORDS = 200


class Reach(NamedTuple):
    columns: int  # the most in the tree over columns
    steps: float  # for that tree
    flows: int  # the most variables in a model for HiGHS
    nodes: int | None  # of its tree

    @classmethod
    def after(cls, epochs: int, run: Run) -> Reach:
        """What is worth trying after so many epochs of search, which is far cheaper where it succeeds."""
        if not run.may_branch:
            return NOTHING
        if epochs == 1:
            small = SMALL_DUPLEX if run.problem.free else SMALL
            large = DUPLEX_GLANCE if run.problem.free and len(run.problem.arcs) <= FEW_CHORDS else GLANCE
            return small if run.problem.nodes <= SONET_NODES else large
        full = EXACT if run.method.persists else TIMED
        most = run.budget.remaining() * VARIABLES_A_SECOND
        flows = min(full.flows, most) if epochs >= HIGHS_EPOCHS else 0
        return cls(int(min(full.columns, most)), full.steps * min(epochs - 1, MOST_GROWTH), int(flows), None)

    @classmethod
    def within_limit(cls, epochs: int, run: Run) -> Reach:
        """Under a limit, proofs are far harder. So with no clock to end the search, its tree has a size."""
        reach = cls.after(epochs, run)
        return reach if run.budget.timed or reach.nodes is not None else EXACT_LIMITED


NOTHING = Reach(0, 0, 0, 0)
GLANCE = Reach(2000, 30e6, 400, 100)  # a tenth of a second at worst
DUPLEX_GLANCE = Reach(12_000, 200e6, 400, 100)  # the LP has more slack there, and a tree more often ends
SMALL = Reach(8000, 120e6, 4000, 100)
SMALL_DUPLEX = SMALL._replace(flows=900)  # half a chord each way round makes the flow model's LP worthless
TIMED = Reach(30_000, 200e6, 30_000, None)  # larger ones have not been seen to end within a minute
EXACT = Reach(300_000, 1e9, 1_500_000, None)  # a few gigabytes
EXACT_LIMITED = Reach(0, 0, 10_000, 1000)  # 16 nodes with any traffic
MOST_GROWTH = 8  # of the tree's steps in an epoch
HIGHS_EPOCHS = 3  # before HiGHS is given all the time that it wants
LIMITED_EPOCHS = 2  # after which "exact" under a limit ends, if it has no time limit
VARIABLES_A_SECOND = 300_000  # building a model cannot be cut short
