"""Rounds of moves on all threads, each from the best trails so far."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from types import TracebackType

from ringfast._lightpaths.trails.pool import Trails
from ringfast._lightpaths.trails.rounding import round_trails

from .budget import Budget, Meter
from .run import Run


class Turn:
    """What one move is given: the trails to start from, a seed, and meters whose steps are added up."""

    def __init__(self, trails: Trails, target: int, seed: int, budget: Budget) -> None:
        self.trails, self.target, self.seed = trails, target, seed
        self.budget = budget
        self._meters: list[Meter] = []

    def meter(self, steps: float | None = None) -> Meter:
        self._meters.append(Meter(self.budget, steps))
        return self._meters[-1]

    @property
    def steps(self) -> int:
        return sum(meter.steps for meter in self._meters)


Move = Callable[[Turn], Trails]


class Search:
    """Moves stop by counted steps and their results are read in order, so thread timing changes nothing."""

    def __init__(self, run: Run, trails: Trails) -> None:
        self.run, self.trails = run, trails
        self.steps = 0  # of the longest move in each round
        self._turns = 0
        self._promise: dict[str, float] = {}
        self._helpers: ThreadPoolExecutor | None = None

    def __enter__(self) -> Search:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if error:
            self.run.budget.halt()
        if self._helpers:
            self._helpers.shutdown()

    def play(self, moves: Sequence[tuple[str, Move]]) -> list[int]:
        """Run the moves side by side and keep the best result. Return the ADMs that each saved."""
        turns = [self.next_turn() for _ in moves]
        if len(moves) > 1 and not self._helpers:
            self._helpers = ThreadPoolExecutor(self.run.threads - 1, "ringfast")
        others = [
            self._helpers.submit(move, turn)
            for (_, move), turn in zip(moves[1:], turns[1:], strict=True)
            if self._helpers
        ]
        # The caller's thread takes a move too, since only it can see Ctrl-C.
        results = [moves[0][1](turns[0]), *(other.result() for other in others)]
        savings = [self.trails.adms - result.adms for result in results]
        best = savings.index(max(savings))
        self.steps += max(turn.steps for turn in turns)
        self.offer(moves[best][0], results[best])
        return savings

    def play_best(self, moves: Mapping[str, Move], spare_threads: int = 0) -> None:
        """Play the moves that have lately saved the most. One that waits gains promise, so none starves."""
        promise = {name: self._promise.get(name, float("inf")) for name in moves}
        ranked = sorted(moves, key=promise.__getitem__, reverse=True)
        chosen = [ranked[k % len(ranked)] for k in range(max(1, self.run.threads - spare_threads))]
        for name in moves:
            self._promise[name] = promise[name] + 0.2
        for name, saving in zip(chosen, self.play([(name, moves[name]) for name in chosen]), strict=True):
            earlier = 0 if promise[name] == float("inf") else promise[name]
            self._promise[name] = earlier / 8 + min(max(saving, 0), 100) ** 0.5

    def offer(self, stage: str, trails: Trails) -> None:
        """Move on to trails that are no worse, so that the search drifts among equals."""
        if trails.adms <= self.trails.adms:
            self.trails = trails
        self.run.improve(stage, trails.adms, partial(round_trails, trails))

    def next_turn(self) -> Turn:
        self._turns += 1
        seed = (self.run.options.seed * 0x9E3779B97F4A7C15 + self._turns * 0xD1B54A32D192ED03) % 2**64
        return Turn(self.trails, self.run.lower_bound, seed, self.run.budget)
