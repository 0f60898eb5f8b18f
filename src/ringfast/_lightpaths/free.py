"""The "auto" and "exact" methods for free direction.

Linear programs see no further than parity here, since half a lightpath each way round is a closed chain.
So the search starts from short routes with the surpluses evened out, and trail exchange does the rest.
"""

from dataclasses import replace

import numpy as np

from ringfast._engine.budget import Meter
from ringfast._engine.run import Run
from ringfast._engine.search import Search
from ringfast._support.arrays import Int32s
from ringfast._support.counting import simple_bound
from ringfast.instance import shorter_way

from .exact.branching import Branching, Reach
from .exchange.move import HOT, WARM, Exchanger
from .paper.long_chains import take_tight_valid
from .paper.phases import offer_first_plan
from .search.effort import Effort
from .trails.pool import ArcPool, Trails, balancing_arcs, turn_arcs
from .trails.rounding import round_trails
from .trails.trail_lists import TrailList, arcs_left, gather, rebuild

LAP_WEIGHT = 0.1  # in ADMs: enough to keep routes short, too little to stand in the way of a saving


def auto_free(run: Run) -> None:
    nodes, arcs = run.ring.nodes, run.ring.arcs
    pool = ArcPool(nodes, shorter_way(nodes, arcs))
    effort = Effort.of(run, pool)
    pool = ArcPool(nodes, _balanced(pool, Meter(run.budget, effort.default / 4)))
    run.bound = simple_bound(nodes, arcs, free=True)
    trails = offer_first_plan(run, pool, effort.phase)
    exchange = Exchanger(run.options.split, True, 0, effort.move, lap_weight=LAP_WEIGHT)
    with Search(run, trails) as search:
        cold = replace(exchange, temperatures=(LAP_WEIGHT / 2,))
        _descend(search, cold, effort.default / 8)
        if not run.over():
            search.play([("pairing", lambda turn: cold.improve(_paired(turn.trails), turn))])
            _descend(search, cold, effort.default / 4)
        for spell in effort.spells(run):
            _spell(search, replace(exchange, steps=effort.move * min(2**spell, 4)), spell)
        _shorten(search, exchange)


def _balanced(pool: ArcPool, meter: Meter) -> Int32s:
    """Turn single arcs, then whole chains, from nodes that lack arrivals to those that lack departures."""
    turning = balancing_arcs(pool)
    take_tight_valid(turning, meter)
    return turn_arcs(pool, pool.edge_arrays()[2] - turning.remaining())


def _descend(search: Search, exchange: Exchanger, steps: float) -> None:
    """Dense traffic meets its bound with no need of warmth."""
    while not search.run.over() and search.steps < steps and search.play([("exchange", exchange)])[0] > 0:
        pass


def _paired(trails: Trails) -> Trails:
    """Keep the valid closed chains. Of the rest, send equal lightpaths opposite ways, two to a wavelength.

    That is dear in wavelengths, but it leaves the exchange at most one copy of each to work on.
    """
    pool, listed = trails.pool, TrailList.of(trails)
    origin, termination, _ = pool.edge_arrays()
    starts, ends = listed.first[:-1], listed.first[1:] - 1
    closed = origin[listed.steps[starts]] == termination[listed.steps[ends]]
    blue = np.add.reduceat((termination < origin)[listed.steps], starts, dtype=np.int32)
    kept = gather(pool, listed.times(listed.copies * (closed & (blue == 1))))
    chords, copies = arcs_left(kept, free=True)
    if copies.max(initial=0) < 2:
        return trails
    arcs = np.vstack([np.hstack([chords, chords[:, ::-1]]).reshape(-1, 2), chords])
    first = np.r_[0 : 2 * len(chords) : 2, 2 * len(chords) : 3 * len(chords) + 1].astype(np.int32)
    return rebuild(kept, arcs, first, np.r_[copies // 2, copies % 2].astype(np.int32))


def _spell(search: Search, exchange: Exchanger, spell: int) -> None:
    end = search.steps + 14 * exchange.steps
    moves = {
        "hot exchange": replace(exchange, steps=5 * exchange.steps, temperatures=HOT),
        "warm exchange": replace(exchange, steps=5 * exchange.steps, temperatures=WARM),
    }
    while not search.run.over() and search.steps < end:
        search.play_best(moves)
    branching = Branching(search, Trails(search.trails.pool), None)
    branching.attempt(Reach.after(spell + 1, search), lambda: search.play_best(moves, spare_threads=1))


def _shorten(search: Search, exchange: Exchanger) -> None:
    """Among plans of the same ADMs, look for one of shorter routes, and keep it if it saves wavelengths."""
    run = search.run
    if run.best is None or run.budget.spent():
        return
    turn = search.next_turn()
    turn.target = 0
    shorter = replace(exchange, temperatures=(0.06, 0.04, 0.02, 0.0), lap_weight=3 * LAP_WEIGHT)(turn)
    best = min(run.best.lay_out(), round_trails(shorter), key=lambda plan: (plan.adms, plan.wavelengths))
    run.replace("exchange", best)
