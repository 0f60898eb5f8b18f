"""Threads that share a solve's work."""

import threading
from functools import partial

import pytest

from ringfast.solver.engine.budget import Budget
from ringfast.solver.engine.team import Team

pytestmark = pytest.mark.kernels
PATIENCE = 60  # seconds; only a fault makes a test wait so long


@pytest.fixture
def budget():
    return Budget()


@pytest.fixture
def team(budget):
    team = Team(budget, 3)
    assert team.muster() == 3
    yield team
    team.dismiss()


def test_functions_run_side_by_side_and_the_first_in_the_callers_thread(team):
    meeting = threading.Barrier(3, timeout=PATIENCE)
    threads = team.map([lambda: (meeting.wait(), threading.get_ident())[1]] * 3)
    assert (threads[0], len(set(threads))) == (threading.get_ident(), 3)


def test_results_keep_their_order_however_many_there_are(team):
    for count in [1, 2, 7, 40] * 50:
        assert team.map([partial(int, k) for k in range(count)]) == list(range(count))


@pytest.mark.parametrize("failing", [0, 2])
def test_an_error_reaches_the_caller_and_stops_the_others(team, budget, failing):
    def until_halted():
        while not budget.share(1).spent():
            pass

    with pytest.raises(ZeroDivisionError):
        team.map([(lambda: 1 // 0) if k == failing else until_halted for k in range(3)])
    assert team.map([int, int]) == [0, 0]


def test_a_dismissed_team_works_alone(team):
    team.dismiss()
    assert set(team.map([threading.get_ident] * 4)) == {threading.get_ident()}
