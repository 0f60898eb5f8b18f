"""The stages of "auto" and "exact", in every variant. Each does nothing once plan and bound have met."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from ringfast.model.instance import shorter_way
from ringfast.solver.engine.budget import Meter
from ringfast.solver.engine.run import Run
from ringfast.solver.engine.search import Move, Search, Turn
from ringfast.solver.lightpaths.bounds.choice import relaxation_for, unsplit_stand_in
from ringfast.solver.lightpaths.bounds.duplex import Duplex
from ringfast.solver.lightpaths.bounds.simple import counting_bound, simple_bound
from ringfast.solver.lightpaths.exact.proving import Prover
from ringfast.solver.lightpaths.exact.reach import Reach
from ringfast.solver.lightpaths.exchange.move import Exchanger
from ringfast.solver.lightpaths.packing.packer import Packer
from ringfast.solver.lightpaths.packing.prices import Prices
from ringfast.solver.lightpaths.packing.tuning import LOWERING, TOLERANCE
from ringfast.solver.lightpaths.paper.phases import offer_first_plan
from ringfast.solver.lightpaths.presolve.opposite_arcs import settled_trails
from ringfast.solver.lightpaths.trails.pool import ArcPool, Trails
from ringfast.solver.lightpaths.trails.rounding import round_trails
from ringfast.solver.lightpaths.trails.trail_lists import has_short_arcs

from .directions import balanced, paired
from .diving import Diver
from .effort import Effort
from .moves import Moves, by_beliefs, exchanges, polished, with_polish


@dataclass(frozen=True)
class Pacing:
    close_gap: float = 0.02  # within this of the simple bound, exchange may get there sooner than prices
    close_adms: int = 2  # likewise; and within this of the LP's bound, branch and bound is worth a glance
    least_gain: float = 1 / 8  # of the gap, for exchange to go on before prices
    lap_weight: float = 0.1  # in ADMs: enough to keep routes short, too little to bar a saving
    narrow_gap: float = 0.01  # with a gap this narrow, exchange goes first; only prices that settle help, ...
    narrow_effort: float = 1 / 4  # ... so a default call tries them only if rounds are this much cheaper
    short_span: float = 1 / 8  # of the ring; chords that are shorter on average need good prices for a dive
    few_edges: int = 1000  # up to here, prices settle in milliseconds, and their rounding is often optimal
    most_growth: int = 8  # of the columns and of an epoch's length, which double from epoch to epoch


PACING = Pacing()


class Stages:
    """Building this gives the run its first plan and bound. Each ``epoch`` then searches on."""

    def __init__(self, run: Run) -> None:
        self.run, problem = run, run.problem
        arcs = shorter_way(problem.nodes, problem.arcs) if problem.free else problem.arcs
        pool = ArcPool(problem.nodes, arcs)
        self.effort = Effort.of(run, pool)
        self.pool = balanced(pool, Meter(run.budget, self.effort.phase)) if problem.free else pool
        run.bound = simple_bound(problem)
        self.search = Search(run, offer_first_plan(run, self.pool, self.effort.phase), round_trails)
        self.epochs = 0
        self.counted = int(run.bound)  # the bound without prices

    @cached_property
    def settled(self) -> Trails:
        return settled_trails(self.run.problem, self.pool)

    @cached_property
    def prices(self) -> Prices | None:
        run, steps = self.run, self.effort.round
        if not run.lasting and self._narrow():
            steps *= PACING.narrow_effort
        relaxation = relaxation_for(run.problem, self.settled, steps)
        return Prices(relaxation, self.effort.round) if relaxation else None

    @property
    def guide(self) -> Prices | None:
        """The prices, if their columns make plans for this very problem."""
        prices = self.prices
        fitting = prices and prices.rounds and prices.relaxation.split == self.run.problem.split
        return prices if fitting else None

    @cached_property
    def prover(self) -> Prover:
        return Prover(self.search, self.settled, self.guide)

    @cached_property
    def exchange(self) -> Exchanger:
        problem, weight = self.run.problem, PACING.lap_weight
        exchange = Exchanger(problem.split, problem.free, self.settled.count, self.effort.move)
        return replace(exchange, lap_weight=weight, temperatures=(weight / 2,)) if problem.free else exchange

    def epoch(self) -> None:
        """Search on one set of prices, and try branch and bound. Later epochs are longer."""
        run, first = self.run, not self.epochs
        self.epochs += 1
        if first and not run.over():
            self.raise_counted_bound()
            if self._pays(self._descend) and self._narrow():
                self._while_it_pays(lambda: self.search.play_best(exchanges(self.exchange)))
            self._dive_without_splits()
        rough = first and self.pool.edges > PACING.few_edges
        self.find_prices(rough)
        if run.over():
            return
        moves = self._opening(rough)
        if run.adms - run.lower_bound == 1:
            self._prove(moves)
        self._play_until_stalled(moves)
        if not first or run.adms - run.lower_bound <= PACING.close_adms:
            self._prove(moves)

    def raise_counted_bound(self) -> None:
        if not self.run.problem.free:
            self.run.raise_bound("counting", counting_bound(self.settled))
            self.counted = int(self.run.bound)

    def find_prices(self, rough: bool) -> None:
        """Rough prices are good enough to guide a plan."""
        run = self.run
        if run.over() or not (prices := self.prices):
            return
        # Few arcs get sharp prices before any plan. Should those not settle, the search must get its turn.
        few = self.pool.edges <= PACING.few_edges
        steps = self.effort.pricing_by_default * self._growth() if few else self.effort.pricing
        tolerance = TOLERANCE.guiding if rough else 0
        prices.min_price.least = LOWERING.guiding if rough else 0
        prices.min_price.most_steps = self._steps_per_pass()
        prices.improve(lambda: self._priced(prices, tolerance), run.team, Meter(run.budget, steps))
        run.raise_bound("prices", prices.bound())

    def _steps_per_pass(self) -> float:
        """What one pass of pricing may cost, which decides how low the minimum price can go."""
        if self.epochs == 1:  # as in a default call: a minimum that falls early makes every round dear
            return self.effort.round_by_default
        if self.epochs > 1 and not self.run.budget.timed:  # only a proof will end this run
            return math.inf
        return self.effort.round * self._growth()

    def _priced(self, prices: Prices, tolerance: float) -> bool:
        stalled = self.epochs <= 1 and prices.stalled(tolerance)
        return stalled or prices.within(tolerance) or prices.proves(self.run.enough)

    def _narrow(self) -> bool:
        return self.run.adms <= (1 + PACING.narrow_gap) * self.run.lower_bound

    def _descend(self) -> None:
        """Short arcs and dense duplex traffic meet the simple bound in a few exchanges, before any prices."""
        run, brief = self.run, replace(self.exchange, steps=self.effort.descent)
        close = run.adms - run.lower_bound <= PACING.close_adms + PACING.close_gap * run.adms
        if run.problem.free:
            self._exchange_while_it_pays(brief)
            if not run.over() and (pairs := paired(self.search.state)):
                self.search.play([("pairing", lambda turn: brief.improve(pairs, turn))])
                self._exchange_while_it_pays(brief)
        elif close or has_short_arcs(self.pool):
            self._exchange_while_it_pays(brief)

    def _dive_without_splits(self) -> None:
        """Where a dive with splits is too dear, one without them still beats exchange."""
        run, effort = self.run, self.effort
        if run.over() or self._narrow():
            return
        if unsplit := unsplit_stand_in(run.problem, self.settled, effort.round_by_default):
            prices, meter = Prices(unsplit), Meter(run.budget, effort.pricing_by_default)
            prices.improve(lambda: prices.within(TOLERANCE.guiding), run.team, meter)
            if not self._lagging(prices):
                dive = Diver(unsplit, prices, min(effort.default, effort.total)).afresh
                self.search.play([("diving", with_polish(dive, self.exchange))] * run.team.size)

    def _lagging(self, prices: Prices) -> bool:
        """Whether the prices ran out of effort before they added anything to the bound."""
        return not (prices.proves(self.counted + 1) or self._priced(prices, TOLERANCE.guiding))

    def _exchange_while_it_pays(self, exchange: Exchanger) -> None:
        self._while_it_pays(lambda: self.search.play([("exchange", exchange)]))

    def _while_it_pays(self, play: Callable[[], object]) -> None:
        while not self.run.over() and self._pays(play):
            pass

    def _pays(self, play: Callable[[], object]) -> bool:
        """Play, and return whether that closed enough of the gap to put prices off."""
        run, before = self.run, self.run.adms
        play()
        return before - run.adms >= PACING.least_gain * (before - run.lower_bound)

    def _opening(self, rough: bool) -> Moves:
        """Play the epoch's first move, and return those to go on with."""
        if rough and self.guide and not self._priced(self.guide, TOLERANCE.guiding):
            # These prices ran out of effort. Their plan may beat the first one, and yet be a worse start.
            self.search.play_best(exchanges(self.exchange))
        opening, moves = self._moves()
        saving = self._open(next(iter((opening or moves).items())), finish_prices=rough)
        if self.epochs == 1 and saving <= -PACING.close_adms:
            # Prices guide badly where chains are long and many cost the same, so exchange gets a fresh start.
            self.search.renew_patience()
            return exchanges(self.exchange)
        # Rough prices may have missed columns.
        return self._moves()[1] if rough and self._patient(moves) else moves

    def _moves(self) -> tuple[Moves, Moves]:
        """Any move to open the epoch with, and those to go on with."""
        prices, unguided = self.guide, exchanges(self.exchange)
        if not prices:
            return {}, unguided
        if not isinstance(prices.relaxation, Duplex):
            return {}, {"beliefs": self._beliefs(prices), **unguided}
        if self._lagging(prices) and prices.relaxation.mean_span < PACING.short_span:
            return {}, unguided  # a dive would be slow, and lose to exchange
        diver = Diver(prices.relaxation, prices, self.effort.total)
        again: Moves = {"diving": with_polish(diver.again, self.exchange)}
        # Heated exchange is dear and seldom beats diving, so it waits for a later epoch.
        later = again | unguided if self.epochs > 1 else again
        return {"diving": with_polish(diver.afresh, self.exchange)}, later

    def _beliefs(self, prices: Prices) -> Move[Trails]:
        run, growth = self.run, self._growth()
        turn = self.search.next_turn(run.team)
        packer = Packer(prices, growth, self.effort.columns, turn.seed, run.team, turn.meter())
        # Rounding is quick. On a small ring it is often optimal, and time may run out before beliefs freeze.
        # It also suits prices that add nothing to the bound: their crowds of equal columns make beliefs slow.
        crowded = not prices.proves(self.counted + 1)
        suited = run.budget.timed or self.pool.edges <= PACING.few_edges or crowded
        if self.epochs == 1 and suited and not run.over():
            rounded = prices.relaxation.trails(packer.columns, packer.rounded())
            self.search.offer("rounding", polished(rounded, self.exchange, turn))
        return by_beliefs(packer, prices.relaxation, self.exchange, growth)

    def _growth(self) -> int:
        return int(min(2 ** max(0, self.epochs - 1), PACING.most_growth))

    def _open(self, first: tuple[str, Move[Trails]], finish_prices: bool) -> int:
        """Play the first move, and finish any rough prices beside it. Return the ADMs that the move saved."""
        run, prices = self.run, self.prices
        if run.over():
            return 0
        if not (finish_prices and prices):
            return max(self.search.play([first] * run.team.size))

        def finish(turn: Turn[Trails]) -> Trails:
            prices.min_price.least, meter = 0, turn.meter(self.effort.pricing)
            prices.improve(lambda: self._priced(prices, TOLERANCE.default), turn.team, meter)
            return turn.state

        _, saving = self.search.play([("prices", finish), first])
        run.raise_bound("prices", prices.bound())
        return saving

    def _play_until_stalled(self, moves: Moves) -> None:
        end = self.search.work + self.effort.default * self._growth()
        while self._patient(moves, end):
            self.search.play_best(moves)

    def _patient(self, moves: Moves, end: float = math.inf) -> bool:
        """Whether another move would end in time. It counts all threads' work, so more of them end sooner."""
        run, search, effort = self.run, self.search, self.effort
        if run.over():
            return False
        patience = effort.patience(run) if self.epochs == 1 else effort.default * self._growth() / 2
        return search.work + search.cost_of(next(iter(moves))) <= min(end, search.work_at_gain + patience)

    def _prove(self, moves: Moves) -> None:
        if not self.run.over():
            reach = Reach.after(self.epochs, self.run)
            self.prover.attempt(reach, lambda: self.search.play_best(moves, spare_threads=1))
