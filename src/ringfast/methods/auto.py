"""The "auto" and "exact" methods for fixed directions: stages that stop as soon as plan and bound meet."""

from dataclasses import replace

from .._kernels.budget import Meter
from .._kernels.pool import ArcPool
from .._kernels.short_closed import take_closed_pairs
from .._kernels.trails import Trails
from ..certificate import DEFICIENCY, Bound
from .branching import branch_and_bound
from .effort import Effort
from .exchange import COOLING, Exchanger
from .paper import offer_first_plan
from .prices import Prices, counting_bound
from .repacking import Repacker
from .run import Run
from .search import Move, Search, Turn

PRICING_SHARE = 0.55  # of the effort, before the search may start on prices that have not settled
COLUMNS_PER_ROW = 3.5


def auto(run: Run) -> None:
    pool = ArcPool(run.ring.nodes, run.ring.arcs)
    run.bound = Bound(pool.lightpaths + pool.deficiency, DEFICIENCY)
    effort = Effort.of(run, pool)
    trails = offer_first_plan(run, pool, effort.total / 2 if run.budget.timed else 2 * effort.default)
    if run.over():
        return
    with Search(run, trails) as search:
        stages = Stages(search, effort)
        stages.exchange_while_close()
        stages.find_prices()
        stages.improve()
        while effort.lasting and not run.over():
            stages.improve()


def bound_alone(run: Run) -> None:
    """Raise the run's bound as far as the effort allows. A first plan tells when it is as high as can be."""
    pool = ArcPool(run.ring.nodes, run.ring.arcs)
    run.bound = Bound(pool.lightpaths + pool.deficiency, DEFICIENCY)
    effort = Effort.of(run, pool)
    with Search(run, offer_first_plan(run, pool, effort.move)) as search:
        prices = Stages(search, effort).prices
    if prices and not run.over():
        prices.improve(Meter(run.budget, None if run.budget.timed else 2 * effort.default))
        run.raise_bound("prices", prices.bound())


class Stages:
    def __init__(self, search: Search, effort: Effort) -> None:
        self.search, self.run, self.effort = search, search.run, effort
        pool, split = search.trails.pool, search.run.options.split
        self.pairs = Trails(pool)
        take_closed_pairs(self.pairs)
        self.run.raise_bound("counting", counting_bound(self.pairs))
        self.exchange = Exchanger(split, False, self.pairs.count, effort.move)
        self.prices = Prices(self.pairs, split) if effort.allows_prices(pool) else None
        self.spells = 0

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
            helpers = self.run.threads - 1 if prices.rounds else 0  # small rings settle in the first move
            self.search.play([("prices", self._price), *[("exchange", beside)] * helpers])
            self.run.raise_bound("prices", prices.bound())

    def improve(self) -> None:
        """A spell of search on one set of columns, with branch and bound where the model is small."""
        if self.run.over():
            return
        effort, search = self.effort, self.search
        end = effort.default if not self.spells else search.steps + effort.default * min(2**self.spells, 16)
        repacker = self._repacker()
        moves = self._moves(repacker)
        rounds = 0
        while not self.run.over() and (search.steps < end or rounds < 2):
            if self.prices and not self.prices.settled and (self.spells or rounds > 1) and rounds % 2 == 0:
                search.play([("prices", self._price), *list(moves.items())[: self.run.threads - 1]])
                self.run.raise_bound("prices", self.prices.bound())
            else:
                search.play_best(moves)
            if repacker:
                repacker.adopt(search.trails)
            rounds += 1
            if rounds == 1 and not self.spells:
                branch_and_bound(search, self.pairs, self.prices, "tiny")
        branch_and_bound(search, self.pairs, self.prices, self._reach())
        self.spells += 1

    def _reach(self) -> str:
        return "any" if self.run.options.method == "exact" else "small"

    def _price(self, turn: Turn) -> Trails:
        assert self.prices is not None
        self.prices.improve(turn.meter(self.effort.move))
        return turn.trails

    def _repacker(self) -> Repacker | None:
        if self.prices is None or not self.prices.rounds:
            return None
        turn = self.search.next_turn()
        per_row = COLUMNS_PER_ROW * (1 + min(self.spells, 2) / 2)
        repacker = Repacker(self.prices, self.pairs, per_row, self.effort.move, turn)
        self.search.offer("rounding", repacker.as_trails(repacker.packing, turn))
        self.search.steps += turn.steps
        if self.spells:
            repacker.adopt(self.search.trails)
        return repacker

    def _moves(self, repacker: Repacker | None) -> dict[str, Move]:
        moves: dict[str, Move] = {"beliefs": repacker.by_beliefs} if repacker else {}
        if repacker and repacker.split:
            moves["annealing"] = repacker.by_annealing
        moves["exchange"] = self.exchange
        if not self.exchange.split:
            moves["warm exchange"] = replace(self.exchange, temperatures=COOLING)
        return moves
