"""What the search loop counts, and so when a default call gives up."""

from typing import NamedTuple

from ringfast import Instance
from ringfast.model.options import Options
from ringfast.model.problem import Problem
from ringfast.solver.engine.budget import Budget
from ringfast.solver.engine.run import Run
from ringfast.solver.engine.search import Search
from ringfast.solver.engine.team import Team


class State(NamedTuple):
    adms: int


def move(adms, steps):
    def play(turn):
        turn.meter().spend(steps)
        return State(adms)

    return "move", play


def test_moves_side_by_side_count_as_the_same_work_as_one_after_another():
    moves, counts = [move(6, 10), move(4, 200), move(5, 3000)], []
    for rounds in ([moves], [[each] for each in moves]):
        ring, budget = Instance(3, [(0, 1), (1, 2), (2, 0)]), Budget()
        search = Search(Run(Problem(3, ring.arcs), Options(), budget, Team(budget)), State(6), lambda _: None)
        for played in rounds:
            search.play(played)
        counts.append((search.state.adms, search.work_at_gain, search.work, search.span))
    assert counts == [(4, 210, 3210, 3000), (4, 210, 3210, 3210)]
