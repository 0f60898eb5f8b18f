"""The moves of an epoch of search, for each variant."""

from dataclasses import dataclass, replace

from ringfast.solver.engine.search import Move, Turn
from ringfast.solver.lightpaths.exchange.move import HOT, WARM, Exchanger
from ringfast.solver.lightpaths.packing.packer import Packer
from ringfast.solver.lightpaths.packing.relaxation import Relaxation
from ringfast.solver.lightpaths.packing.tuning import FREEZING
from ringfast.solver.lightpaths.trails.pool import Trails

Moves = dict[str, Move[Trails]]


@dataclass(frozen=True)
class Shares:
    """In moves' worth of exchange."""

    polish: float = 1 / 16  # after beliefs, which leave exchange little to find
    duplex_polish: float = 1 / 200  # after a dive, which leaves it still less
    heated: float = 5  # for an exchange that has to cool down again


SHARES = Shares()
SECONDS_PER_COLUMN = 1e-6  # on a slow machine, to set beliefs up or wind them down; neither can be cut short


def exchanges(exchange: Exchanger) -> Moves:
    """Splits make a plan easy to change. Without them, it pays to take on an ADM for a while."""
    if exchange.free:
        heated = replace(exchange, steps=SHARES.heated * exchange.steps)
        return {
            "warm exchange": replace(heated, temperatures=WARM),
            "hot exchange": replace(heated, temperatures=HOT),
        }
    warm = {} if exchange.split else {"warm exchange": replace(exchange, temperatures=WARM)}
    return {"exchange": exchange, **warm}


def polished(trails: Trails, exchange: Exchanger, turn: Turn[Trails]) -> Trails:
    share = SHARES.duplex_polish if exchange.free else SHARES.polish
    return replace(exchange, steps=exchange.steps * share).improve(trails, turn)


def by_beliefs(packer: Packer, relaxation: Relaxation, exchange: Exchanger, slowness: float) -> Move[Trails]:
    """Runs differ by a few ADMs, so where they are cheap, a move is the best of several."""
    tuning, values = FREEZING.slower(slowness), packer.columns.values().astype(int)
    spare = SECONDS_PER_COLUMN * packer.columns.count

    def move(turn: Turn[Trails]) -> Trails:
        meter, enough = turn.meter(spare_seconds=spare), relaxation.unpacked - turn.target
        if turn.budget.remaining() < 2 * spare:
            return turn.state
        best, runs = packer.believed(turn.seed, meter, tuning), 1
        while (
            meter.steps * (runs + 1) / runs < exchange.steps and best @ values < enough and not meter.stopped
        ):
            other, runs = packer.believed((turn.seed + runs) % 2**64, meter, tuning), runs + 1
            best = other if other @ values > best @ values else best
        return polished(relaxation.trails(packer.columns, best), exchange, turn)

    return move


def with_polish(move: Move[Trails], exchange: Exchanger) -> Move[Trails]:
    return lambda turn: polished(move(turn), exchange, turn)
