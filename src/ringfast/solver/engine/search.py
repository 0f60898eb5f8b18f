"""The one search loop: rounds of moves side by side, each from the best state so far."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from operator import attrgetter
from typing import Generic, NamedTuple, Protocol, TypeVar

from ringfast.model.plan import Assignment

from .budget import Budget, Meter
from .run import Run
from .team import Team


class Costed(Protocol):
    @property
    def adms(self) -> int: ...


State = TypeVar("State", bound=Costed)


class Promise(NamedTuple):
    """How moves are ranked: by the square root of what they lately saved, so that one windfall fades."""

    waiting: float = 0.2  # gained in each round, so that no move starves
    memory: float = 1 / 8  # of the earlier promise, after a move is played
    most_saving: int = 100  # the first moves on a large ring save thousands, whichever they are


PROMISE = Promise()
_SEED_STRIDES = (0x9E3779B97F4A7C15, 0xD1B54A32D192ED03)  # odd and unrelated, so no two turns share a seed


class Turn(Generic[State]):
    """What one move is given: the state to start from, a seed, a team, and meters whose steps add up."""

    def __init__(self, state: State, target: int, seed: int, budget: Budget, team: Team) -> None:
        self.state, self.target, self.seed = state, target, seed
        self.budget, self.team = budget, team
        self._meters: list[Meter] = []

    def meter(self, steps: float | None = None, spare_seconds: float = 0) -> Meter:
        """It stops so many seconds before any time limit, for a move that is slow to wind down."""
        budget = self.budget.share(1) if spare_seconds else self.budget
        budget.reserve(spare_seconds)
        self._meters.append(Meter(budget, steps))
        return self._meters[-1]

    @property
    def steps(self) -> int:
        return sum(meter.steps for meter in self._meters)


Move = Callable[[Turn[State]], State]


class Search(Generic[State]):
    """Moves stop by counted steps and their results are read in order, so thread timing changes nothing."""

    def __init__(
        self,
        run: Run,
        state: State,
        lay_out: Callable[[State], Assignment],
        cost: Callable[[State], int] = attrgetter("adms"),
    ) -> None:
        self.run, self.state, self._lay_out, self._objective = run, state, lay_out, cost
        self.work = 0  # the steps of all moves
        self.span = 0  # the steps of the longest move in each round
        self.work_at_gain = 0
        self._turns = 0
        self._promise: dict[str, float] = {}
        self._cost: dict[str, int] = {}

    def play(self, moves: Sequence[tuple[str, Move[State]]]) -> list[int]:
        """Run the moves side by side and keep the best result. Return what each saved.

        The first move may share out its work among the threads that the others leave free.
        """
        run = self.run
        turns = [self.next_turn(Team(run.budget) if k else run.team) for k in range(len(moves))]
        results = run.team.map(partial(move, turn) for (_, move), turn in zip(moves, turns, strict=True))
        savings = [self._objective(self.state) - self._objective(result) for result in results]
        best = savings.index(max(savings))
        self._cost.update((name, turn.steps) for (name, _), turn in zip(moves, turns, strict=True))
        self.span += max(turn.steps for turn in turns)
        # The work is counted as if one thread had played the moves in order.
        self.work += sum(turn.steps for turn in turns[: best + 1])
        self.offer(moves[best][0], results[best])
        self.work += sum(turn.steps for turn in turns[best + 1 :])
        return savings

    def play_best(self, moves: Mapping[str, Move[State]], spare_threads: int = 0) -> None:
        """Play the moves that have lately saved the most, one on each thread. Untried ones go first."""
        ranked = sorted(moves, key=lambda name: self._promise.get(name, float("inf")), reverse=True)
        chosen = [ranked[k % len(ranked)] for k in range(max(1, self.run.team.muster() - spare_threads))]
        for name in self._promise:
            self._promise[name] += PROMISE.waiting
        for name, saving in zip(chosen, self.play([(name, moves[name]) for name in chosen]), strict=True):
            earned = min(max(saving, 0), PROMISE.most_saving) ** 0.5
            self._promise[name] = PROMISE.memory * self._promise.get(name, 0) + earned

    def cost_of(self, name: str) -> int:
        """The steps that a move took when it was last played, or 0."""
        return self._cost.get(name, 0)

    def renew_patience(self) -> None:
        """Forget the work since the last gain, as other moves are to be tried."""
        self.work_at_gain = self.work

    def offer(self, stage: str, state: State) -> None:
        """Move on to a state that is no worse, so that the search drifts among equals."""
        cost, before = self._objective(state), self._objective(self.state)
        if cost < before:
            self.work_at_gain = self.work
        if cost <= before:
            self.state = state
        self.run.improve(
            stage, state.adms, partial(self._lay_out, state), cost if self.run.problem.costs else None
        )

    def next_turn(self, team: Team) -> Turn[State]:
        self._turns += 1
        seed = (self.run.options.seed * _SEED_STRIDES[0] + self._turns * _SEED_STRIDES[1]) % 2**64
        return Turn(self.state, self.run.target, seed, self.run.budget, team)
