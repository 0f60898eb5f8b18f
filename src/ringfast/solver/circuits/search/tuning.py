"""The tuning of the search. Costs are in ADMs, and work is in counted steps of about 7 ns.

The styles were fitted to random rings of 12 to 160 sites. None of their values is critical.
"""

from __future__ import annotations

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Tariff:
    """What a layout is charged beyond its cost."""

    pressure: float = 1  # times the penalty of each circuit that waits
    wavelength: float = 0
    protected: float = 0  # for each wavelength with a protected circuit, which needs optics both ways
    split: float = 0  # for each circuit
    length: float = 0  # for each circuit that would run the whole ring
    fill: float = 0  # for a wavelength's worth of slots on every link, so that short routes leave room
    easing: float = 6  # splits that are charged half of a cross-connect, so that little-used ones fade away
    hop: float = 0  # for a wavelength's worth of slots on one hop, likewise


@dataclass(frozen=True)
class Odds:
    """How moves are drawn."""

    pushing: float = 0  # pushes for each other move
    pushing_waiting: float = 0.45  # that a push is of a circuit that waits
    pushing_heat: float = 1  # times the heat, for a wavelength's worth of slots
    relining: float = 0.05  # that a wavelength changes its line, where there is a choice
    shuffling: float = 0.12
    detoured: float = 0  # that a circuit which is split has its ends brought together
    closing: float = 0.45  # the other moves serve a kind that waits
    shifting: float = (
        0  # on closing an ADM, that it opens again at another site or on another wavelength, ...
    )
    replacing: float = 0.8  # ... or else that one is opened for what then waits
    same_wavelength: float = 0.3  # on opening an ADM, that one is closed there, ...
    same_site: float = 0.3  # ... or there, ...
    elsewhere: float = 0.05  # ... or anywhere
    fresh: float = 0.05  # that a waiting kind is tried on a wavelength with neither end, ...
    known: float = 0.2  # ... on one with both, ...
    informed: float = 0.5  # ... or on the one where a new ADM serves the most; else on any with one end
    hub: float = 0.35  # with splits, that it is brought to a hub and not to its other end
    hope: float = 1  # that ADMs which a move leaves idle may yet save, before it is given up
    ageing: float = 0.0013  # the growth in one move of one waiting kind's penalty
    noise: float = 0.01  # on the cost of routes
    greed: float = 0.5  # of an informed choice, against noise of 0 to 1


@dataclass(frozen=True)
class Style:
    """A way to anneal. In a cycle the heat falls, and the pressure is steered so that ever less waits."""

    tariff: Tariff
    odds: Odds
    first_heat: float
    last_heat: float
    waiting: float  # the share of all slots that is to wait at first, ...
    waning: float  # ... times this power of the cycle's part that is left
    sharing: float  # a pair that fills a share x of a wavelength has a penalty of x ** (1 - sharing)
    least_pressure: float
    most_pressure: float = 60


UNSPLIT = Style(
    Tariff(wavelength=0.07, fill=0.24, hop=0.25),
    Odds(
        pushing=1,
        shuffling=0.08,
        closing=0.5,
        shifting=0.1,
        replacing=1,
        same_wavelength=0.14,
        same_site=0.14,
        fresh=0.08,
        informed=0.68,
    ),
    first_heat=0.25,
    last_heat=0.1,
    waiting=0.05,
    waning=1.4,
    sharing=0.5,
    least_pressure=1.5,
)
# Routes over hops, where most sites hand over. Most of the work is to pack them.
HOPS = Style(
    Tariff(wavelength=0.09, split=0.003, fill=0.14, hop=0.58),
    Odds(
        pushing=12,
        pushing_heat=1.8,
        shuffling=0,
        detoured=0.07,
        closing=0.32,
        shifting=0.34,
        replacing=0.7,
        same_wavelength=0.16,
        same_site=0.24,
        hope=0.6,
    ),
    first_heat=0.14,
    last_heat=0.037,
    waiting=0.024,
    waning=1.7,
    sharing=0.12,
    least_pressure=2,
)
# For upsr, whose wavelengths are bins, and where few sites hand over.
BINS = Style(
    Tariff(wavelength=0.065, split=0.003, fill=0.1, hop=0.25),
    Odds(
        pushing=3,
        shuffling=0.035,
        detoured=0.07,
        closing=0.45,
        shifting=0.2,
        replacing=0.3,
        same_wavelength=0.25,
        same_site=0.1,
        fresh=0.3,
        informed=0.2,
    ),
    first_heat=0.75,
    last_heat=0.24,
    waiting=0.035,
    waning=1,
    sharing=0.45,
    least_pressure=1.2,
)
# The same from a design round a hub, which such heat would melt.
COOL_BINS = replace(BINS, first_heat=0.2, last_heat=0.08, waiting=0.02, sharing=0.1)
# For a plan of the lightpath solver, which annealing can mend but not match.
MENDING = Style(
    Tariff(fill=0.3, split=0.08),
    Odds(),
    first_heat=0.1,
    last_heat=0.05,
    waiting=0,
    waning=1,
    sharing=0,
    least_pressure=2,
    most_pressure=3,
)


@dataclass(frozen=True)
class Cycle:
    """One pass from hot to cold. It ends with a quench, in which every circuit gets a route."""

    stages: tuple[int, int] = (12, 100)  # the fewest and the most, ...
    least_stage: float = 5e4  # ... for each to have so many steps
    first_pressure: float = 3
    steering: float = 1.1  # the factor on the pressure after each of the most stages
    least_waiting: float = 0.3  # wavelengths' worth at first, so that a small ring too lets circuits wait
    most_waiting: float = 0.2  # but no more than this share of its slots
    capped_pressure: float = 6  # the most, in a cycle that may not reach the cost of the best plan
    slotting: tuple[float, ...] = (0.7, 0.85, 0.95)  # how far on it is when all are tried for time slots
    quench: float = 0.05  # of its steps
    quench_pressures: tuple[float, ...] = (20, 60, 200)
    relaxing: float = 0.07  # of the way back to its first value, for each aged penalty after each stage
    light_traffic: float = 2.5  # past so many ADMs for each that the penalties add up to, they are scaled up


CYCLE = Cycle()
# Each preference is worth far less than the one before it, and waiting costs more than any saving.
TIDYING = Tariff(pressure=1e4, wavelength=0.1, split=1e-3, length=1e-5, protected=1e-8, easing=0)
TIDYING_ODDS = Odds(pushing=3, detoured=0.2, ageing=0, noise=0, relining=0)
