"""The "auto" and "exact" methods for fixed directions: stages that stop as soon as plan and bound meet."""

from dataclasses import replace
from itertools import count, cycle, islice

from ringfast._engine.budget import Meter
from ringfast._engine.run import Run
from ringfast._engine.search import Move, Search, Turn

from .bounds.prices import Prices, counting_bound
from .exact.branching import Branching, Reach
from .exchange.move import WARM, Exchanger
from .paper.phases import offer_first_plan, pool_with_bound
from .paper.short_chains import take_closed_pairs
from .search.effort import Effort
from .search.repacking import Repacker
from .trails.pool import Trails

PRICING_SHARE = 0.55  # of the effort, before the search may start on prices that have not settled
COLUMNS_PER_ROW = 3.5


def auto(run: Run) -> None:
    pool = pool_with_bound(run, run.ring)
    effort = Effort.of(run, pool)
    trails = offer_first_plan(run, pool, effort.phase)
    if run.adms == run.bound:
        return
    with Search(run, trails) as search:
        stages = Stages(search, effort)
        stages.exchange_while_close()
        stages.find_prices()
        for spell in effort.spells(run):
            stages.spell(spell)


def bound_alone(run: Run) -> None:
    """Raise the run's bound as far as the effort allows. A first plan tells when it is as high as can be."""
    pool = pool_with_bound(run, run.ring)
    effort = Effort.of(run, pool)
    with Search(run, offer_first_plan(run, pool, effort.move)) as search:
        prices = Stages(search, effort).prices
    if prices and not run.over():
        prices.improve(Meter(run.budget, None if run.budget.timed else 2 * effort.default))
        run.raise_bound("prices", prices.bound())


class Stages:
    """What follows the first plan. Each stage does nothing once the run is over."""

    def __init__(self, search: Search, effort: Effort) -> None:
        self.search, self.run, self.effort = search, search.run, effort
        pool, split = search.trails.pool, search.run.options.split
        self.pairs = Trails(pool)
        take_closed_pairs(self.pairs)
        self.run.raise_bound("counting", counting_bound(self.pairs))
        self.exchange = Exchanger(split, False, self.pairs.count, effort.move)
        priced = effort.allows_prices(pool) and not self.run.over()
        self.prices = Prices(self.pairs, split) if priced else None
        self.branching = Branching(search, self.pairs, self.prices)

    def exchange_while_close(self) -> None:
        """Short-arc traffic meets the paper's bound in a few exchanges, sooner than any prices come."""
        brief = replace(self.exchange, steps=self.effort.move / 16)
        while not self.run.over():
            gap = self.run.adms - self.run.lower_bound
            if gap > 2 + self.run.adms / 50 or self.search.play([("exchange", brief)])[0] < gap / 8:
                return

    def find_prices(self) -> None:
        """One thread prices, while the others exchange."""
        prices, share = self.prices, PRICING_SHARE * min(self.effort.total, 4 * self.effort.default)
        beside = replace(self.exchange, steps=self.effort.move / 2)
        while prices and not prices.settled and self.search.steps < share and not self.run.over():
            self._price_beside([("exchange", beside)] if prices.rounds else [])  # small rings settle at once

    def spell(self, spell: int) -> None:
        """Search on one sample of columns, then try branch and bound. Later spells are longer."""
        effort, search = self.effort, self.search
        end = search.steps + effort.default * min(2**spell, 8) if spell else effort.default
        repacker = self._repacker(spell)
        moves = self._moves(repacker)

        def play(spare_threads: int = 0) -> None:
            search.play_best(moves, spare_threads)
            if repacker:
                repacker.adopt(search.trails)

        for turn in count():
            if self.run.over() or (turn >= 2 and search.steps >= end):
                break
            if turn % 2 == 0 and (spell or turn):
                self._price_beside(list(moves.items()))
            play()
            if turn == spell == 0:
                self.branching.attempt(Reach.after(0, search), play)
        self.branching.attempt(Reach.after(spell + 1, search), lambda: play(spare_threads=1))

    def _price_beside(self, moves: list[tuple[str, Move]]) -> None:
        """Unless the prices have settled, work on them in one thread and play the moves in the others."""
        if self.prices and not self.prices.settled:
            self.search.play([("prices", self._price), *islice(cycle(moves), self.run.threads - 1)])
            self.run.raise_bound("prices", self.prices.bound())

    def _price(self, turn: Turn) -> Trails:
        assert self.prices is not None
        self.prices.improve(turn.meter(self.effort.move))
        return turn.trails

    def _repacker(self, spell: int) -> Repacker | None:
        if self.prices is None or not self.prices.rounds:
            return None
        turn = self.search.next_turn()
        per_row = COLUMNS_PER_ROW * (1 + min(spell, 2) / 2)
        repacker = Repacker(self.prices, self.pairs, per_row, self.effort.move, turn)
        self.search.offer("rounding", repacker.as_trails(repacker.packing, turn))
        self.search.steps += turn.steps
        if spell:
            repacker.adopt(self.search.trails)
        return repacker

    def _moves(self, repacker: Repacker | None) -> dict[str, Move]:
        moves: dict[str, Move] = {"beliefs": repacker.by_beliefs} if repacker else {}
        if repacker and repacker.split:
            moves["annealing"] = repacker.by_annealing
        moves["exchange"] = self.exchange
        if not self.exchange.split:
            moves["warm exchange"] = replace(self.exchange, temperatures=WARM)
        return moves
