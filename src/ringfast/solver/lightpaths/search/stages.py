"""The stages of "auto" and "exact", in every variant. Each does nothing once plan and bound have met."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

from ringfast.model.instance import shorter_way
from ringfast.solver.engine.budget import Meter
from ringfast.solver.engine.run import Run
from ringfast.solver.engine.search import Move, Search, Turn
from ringfast.solver.lightpaths.bounds.choice import relaxation_for
from ringfast.solver.lightpaths.bounds.simple import counting_bound, deficiency_bound, simple_bound
from ringfast.solver.lightpaths.exact.proving import Prover
from ringfast.solver.lightpaths.exact.reach import Reach
from ringfast.solver.lightpaths.exchange.move import Exchanger
from ringfast.solver.lightpaths.limit.tours import trails_of
from ringfast.solver.lightpaths.packing.packer import Packer
from ringfast.solver.lightpaths.paper.phases import offer_first_plan
from ringfast.solver.lightpaths.presolve.opposite_arcs import settled_trails
from ringfast.solver.lightpaths.trails.pool import ArcPool, Trails
from ringfast.solver.lightpaths.trails.rounding import round_trails
from ringfast.solver.lightpaths.trails.trail_lists import has_short_arcs, has_short_chords

from .bounding import Bounding
from .directions import balanced, paired
from .diving import DIVING, Diver, share_for
from .effort import DIVISION, Effort
from .moves import Moves, by_beliefs, exchanges, polished, with_polish
from .thinning import dive_on_part, is_dense


@dataclass(frozen=True)
class Pacing:
    close_gap: float = 0.02  # within this of the simple bound, exchange may get there sooner than prices
    close_adms: int = 2  # likewise; and within this of the LP's bound, branch and bound is worth a glance
    least_gain: float = 1 / 8  # of the gap, for exchange to go on before prices
    creeping: float = 1 / 1000  # of the gap: with no prices, a default call ends once exchange gains less
    first_descent: float = 1 / 8  # of the usual, to see whether sparse duplex traffic is close
    many_copies: float = 1.1  # lightpaths to a distinct arc, from which pairing them pays
    lap_weight: float = 0.1  # in ADMs: enough to keep routes short, too little to bar a saving
    narrow_gap: float = 0.01  # with a gap this narrow, exchange goes first; only prices that settle help, ...
    narrow_effort: float = 1 / 4  # ... so a default call tries them only if rounds are this much cheaper
    hurried_effort: float = 2  # times as dear a round, under a time limit: a few will do for a first dive
    few_edges: int = 1000  # up to here, prices settle in milliseconds, and their rounding is often optimal
    early_shares: tuple[float, float] = (0.5, 0.25)  # of the dives for a caller who may stop soon
    late_share: float = 0.25  # of a dive after beliefs


PACING = Pacing()


class Stages:
    """Building this gives the run its first plan and bound. Each ``epoch`` then searches on."""

    def __init__(self, run: Run) -> None:
        self.run, problem = run, run.problem
        arcs = shorter_way(problem.nodes, problem.arcs) if problem.free else problem.arcs
        pool = ArcPool(problem.nodes, arcs)
        self.effort = Effort.of(run, pool)
        self.pool = balanced(pool, Meter(run.budget, self.effort.phase)) if problem.free else pool
        run.bound = simple_bound(problem) if problem.free else deficiency_bound(pool)
        self.search = Search(run, offer_first_plan(run, self.pool, self.effort.phase), round_trails)
        if run.start:
            self.search.offer("start", trails_of(self.pool, run.start))
        self._creeping = False  # the last exchange before prices gained next to nothing

    @cached_property
    def settled(self) -> Trails:
        return settled_trails(self.run.problem, self.pool)

    @cached_property
    def bounding(self) -> Bounding | None:
        run = self.run
        steps = self.effort.pricing / DIVISION.duplex_rounds if run.problem.free else self.effort.round
        if run.budget.timed and not run.problem.free:
            steps *= PACING.hurried_effort
        if not run.lasting and self._narrow():
            steps *= PACING.narrow_effort
        relaxation = relaxation_for(run.problem, self.settled, steps)
        return Bounding(run, self.effort, relaxation) if relaxation else None

    @property
    def guide(self) -> Bounding | None:
        return self.bounding if self.bounding and self.bounding.guides else None

    @cached_property
    def prover(self) -> Prover:
        return Prover(self.search, self.settled, self.guide.prices if self.guide else None)

    @cached_property
    def exchange(self) -> Exchanger:
        problem, weight = self.run.problem, PACING.lap_weight
        settled = 0 if self.run.start else self.settled.count  # another's plan need not hold them
        exchange = Exchanger(problem.split, problem.free, settled, self.effort.move)
        return replace(exchange, lap_weight=weight, temperatures=(weight / 2,)) if problem.free else exchange

    def bound_alone(self) -> None:
        self._count()
        if not self.run.over() and self.bounding:
            self.bounding.sharply(self.effort.pricing)

    def epoch(self) -> None:
        """Search on one set of prices, and try branch and bound. Later epochs are longer."""
        run, first = self.run, not self.effort.epoch
        self.effort = self.effort._replace(epoch=self.effort.epoch + 1)
        if first and not run.over():
            self._count()
        if not run.over() and self._too_dense() and self._dive_on_part() and not run.lasting:
            return
        if first and not run.over() and self._pays(self._descend) and self._narrow():
            self._while_it_pays(lambda: self.search.play_best(exchanges(self.exchange)))
        if run.over() or (first and self._creeping and not self.bounding):
            return
        rough = self._find_prices(self.bounding) if self.bounding else False
        if run.over():
            return
        began, moves = self.search.work, self._opening(rough)
        if run.adms - run.lower_bound == 1:
            self._prove(moves)
        end = self.search.work + self.effort.default * self.effort.growth
        while self._patient(moves, began + self.effort.dives if first and "diving" in moves else end):
            self.search.play_best(moves)
        if not first or run.adms - run.lower_bound <= PACING.close_adms:
            self._prove(moves)

    def _count(self) -> None:
        if not self.run.problem.free:
            self.run.raise_bound("counting", counting_bound(self.settled))

    def _too_dense(self) -> bool:
        return is_dense(self.run.problem, self.settled) and not self.bounding

    def _dive_on_part(self) -> bool:
        """Return whether that saved any ADMs."""
        return self.search.play([("diving", partial(dive_on_part, self.settled, self.effort))])[0] > 0

    def _narrow(self) -> bool:
        return self.run.adms <= (1 + PACING.narrow_gap) * self.run.lower_bound

    def _close(self) -> bool:
        run = self.run
        return run.adms - run.lower_bound <= PACING.close_adms + PACING.close_gap * run.adms

    def _descend(self) -> None:
        """Short arcs and dense duplex traffic meet the simple bound in a few exchanges, before any prices."""
        run, pool, brief = self.run, self.pool, replace(self.exchange, steps=self.effort.descent)
        if not run.problem.free:
            if self._close() or has_short_arcs(pool):
                self._exchange_while_it_pays(brief)
            return
        if pool.lightpaths < PACING.many_copies * pool.edges and not has_short_chords(pool):
            self.search.play([("exchange", replace(brief, steps=PACING.first_descent * brief.steps))])
            if not self._close():
                return
        self._exchange_while_it_pays(brief)
        if not run.over() and (pairs := paired(self.search.state)):
            self.search.play([("pairing", lambda turn: brief.improve(pairs, turn))])
            self._exchange_while_it_pays(brief)

    def _exchange_while_it_pays(self, exchange: Exchanger) -> None:
        self._while_it_pays(lambda: self.search.play([("exchange", exchange)]))

    def _while_it_pays(self, play: Callable[[], object]) -> None:
        while not self.run.over() and self._pays(play):
            pass

    def _pays(self, play: Callable[[], object]) -> bool:
        """Play, and return whether that closed enough of the gap to put prices off."""
        run, before, work = self.run, self.run.adms, self.search.work
        play()
        gain, gap = before - run.adms, before - run.lower_bound
        self._creeping = self.search.work > work and gain < int(PACING.creeping * gap / self.effort.factor)
        return gain >= PACING.least_gain * gap

    def _find_prices(self, bounding: Bounding) -> bool:
        """Return whether they are still rough: beliefs need no better, and run while they are finished."""
        run, effort, few = self.run, self.effort, self.pool.edges <= PACING.few_edges
        bounding.effort = effort
        if effort.epoch > 1 or (few and not effort.dives):
            # Few arcs get sharp prices before any plan. If those do not settle, the search must get its turn.
            bounding.sharply(effort.pricing_by_default * effort.growth if few else effort.pricing)
            return False
        if not few and (run.budget.timed or run.options.gap):
            self._plan_early(bounding)
        if effort.dives:
            steps = min(effort.pricing, effort.pricing_by_default) if few else effort.pricing
            bounding.finish(run.team, bounding.meter(steps))
        else:
            bounding.roughly()
        return not effort.dives

    def _plan_early(self, bounding: Bounding) -> None:
        """A quick dive as soon as it pays, and a better one from rough prices."""
        run = self.run
        for share, improve in zip(
            PACING.early_shares, (bounding.until_the_plan_lags, bounding.roughly), strict=True
        ):
            improve()
            if run.over() or not bounding.guides or (bounding.lagging and run.problem.free):
                continue
            # Such a dive leaves about its share of the plan's excess, which may be more than was asked for.
            excess = run.adms / max(bounding.prices.ceiling, run.lower_bound) - 1
            if run.budget.timed or share * excess <= (run.options.gap or 0):
                self.search.play([("diving", Diver(bounding.prices, share).afresh)])

    def _opening(self, rough: bool) -> Moves:
        """Play the epoch's first move, and return those to go on with."""
        if rough and self.guide and not self.guide.rough_enough:
            # These prices ran out of effort. Their plan may beat the first one, and yet be a worse start.
            self.search.play_best(exchanges(self.exchange))
        opening, moves = self._moves()
        saving = self._open(next(iter((opening or moves).items())), finish_prices=rough)
        if self.effort.epoch == 1 and saving <= -PACING.close_adms and not (opening and self.run.start):
            # Prices guide badly where chains are long and many cost the same, so exchange gets a fresh start.
            self.search.renew_patience()
            return exchanges(self.exchange)
        # Rough prices may have missed columns.
        return self._moves()[1] if rough and self._patient(moves) else moves

    def _moves(self) -> tuple[Moves, Moves]:
        """Any move to open the epoch with, and those to go on with."""
        guide, unguided = self.guide, exchanges(self.exchange)
        if not guide:
            return {}, unguided
        if not self.effort.dives:
            return {}, {"beliefs": self._beliefs(guide), **unguided}
        if not self.run.problem.free:
            share = DIVING.fixed_share if self.run.problem.split else DIVING.unsplit_share
            return {}, {"diving": self._diver(guide, share).afresh, **unguided}
        if guide.lagging and has_short_chords(self.pool):
            return {}, unguided  # a dive would be slow, and lose to exchange
        diver = self._diver(guide, DIVING.free_share)
        again: Moves = {"diving": with_polish(diver.again, self.exchange)}
        # Heated exchange is dear and seldom beats diving, so it waits for a later epoch.
        later = again | unguided if self.effort.epoch > 1 else again
        return {"diving": with_polish(diver.afresh, self.exchange)}, later

    def _diver(self, guide: Bounding, usual_share: float) -> Diver:
        effort = self.effort
        steps = min(effort.dives * effort.growth, effort.speed * self.run.budget.remaining())
        return Diver(guide.prices, max(share_for(guide.prices, steps), usual_share / effort.care))

    def _beliefs(self, guide: Bounding) -> Move[Trails]:
        run, effort, turn = self.run, self.effort, self.search.next_turn(self.run.team)
        packer = Packer(guide.prices, effort.care, effort.columns, turn.seed, run.team, turn.meter())
        # Rounding is quick, and on a small ring it is often optimal. It also suits prices that add nothing
        # to the bound: their crowds of equal columns make beliefs slow.
        if effort.epoch == 1 and (self.pool.edges <= PACING.few_edges or not guide.helps) and not run.over():
            rounded = guide.relaxation.trails(packer.columns, packer.rounded())
            self.search.offer("rounding", polished(rounded, self.exchange, turn))
        return by_beliefs(packer, guide.relaxation, self.exchange, effort.care)

    def _open(self, first: tuple[str, Move[Trails]], finish_prices: bool) -> int:
        """Play the first move, and finish any rough prices beside it. Return the ADMs that the move saved."""
        run, bounding = self.run, self.bounding
        if run.over():
            return 0
        if not (finish_prices and bounding):
            return max(self.search.play([first] * (1 if self._one_dive() else run.team.muster())))

        def finish(turn: Turn[Trails]) -> Trails:
            bounding.finish(turn.team, turn.meter(self.effort.pricing))
            return turn.state

        ceiling, before = bounding.prices.ceiling, run.adms
        _, saving = self.search.play([("prices", finish), first])
        if self.guide and not run.over() and run.lower_bound - ceiling > run.adms - run.lower_bound:
            # The minimum price hid much from the rough prices, so their plan lacks the long columns.
            self.search.play([("diving", Diver(bounding.prices, PACING.late_share).afresh)])
        return saving if run.adms == before else before - run.adms

    def _one_dive(self) -> bool:
        """Whether all threads had better share a dive than each make one."""
        if not (self.effort.dives and self.guide):
            return False
        return (
            not self.run.problem.free
            or share_for(self.guide.prices, self.effort.dives / 2) > DIVING.free_share
        )

    def _patient(self, moves: Moves, end: float = math.inf) -> bool:
        """Whether another move would end in time. It counts all threads' work, so more of them end sooner."""
        search = self.search
        if self.run.over():
            return False
        end = min(end, search.work_at_gain + self.effort.patience(self.run))
        return search.work + search.cost_of(next(iter(moves))) <= end

    def _prove(self, moves: Moves) -> None:
        if not self.run.over():
            reach = Reach.after(self.effort.epoch, self.run)
            reach = reach._replace(steps=reach.steps * self.effort.factor)
            self.prover.attempt(reach, lambda: self.search.play_best(moves, spare_threads=1))
