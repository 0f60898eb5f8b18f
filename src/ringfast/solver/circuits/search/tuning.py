"""The tuning of the search. Costs are in ADMs, and work is in counted steps of about 6 ns."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Tariff:
    """What a layout is charged beyond its ADMs."""

    pressure: float = 1  # times the penalty of each circuit that waits
    wavelength: float = 0
    protected: float = 0  # for each wavelength with a protected circuit, which needs optics both ways
    split: float = 0  # for each circuit
    length: float = 0  # for each circuit that would run the whole ring
    fill: float = 0  # for a wavelength's worth of slots on every link, so that short routes leave room


@dataclass(frozen=True)
class Odds:
    """How moves are drawn."""

    shuffling: float = 0.12
    closing: float = 0.45  # the other moves serve a kind that waits
    replacing: float = 0.8  # after closing an ADM, that another is opened
    same_wavelength: float = 0.3  # on opening an ADM, that one is closed there, ...
    same_site: float = 0.3  # ... or there, ...
    elsewhere: float = 0.05  # ... or anywhere
    fresh: float = 0.05  # that a waiting kind is tried on a wavelength with neither end, ...
    known: float = 0.2  # ... on one with both, ...
    informed: float = 0.5  # ... or on the one where a new ADM serves the most; else on any with one end
    hub: float = 0.3  # with splits, that it is brought to a hub and not to its other end
    ageing: float = 0.001  # the growth in one move of one waiting kind's penalty
    noise: float = 0.01  # on the cost of routes
    greed: float = 0.5  # of an informed choice, against noise of 0 to 1


@dataclass(frozen=True)
class Cycle:
    """One pass from hot to cold. As the pressure rises, the ADMs that serve the most open first."""

    first_heat: float = 0.3
    last_heat: float = 0.12
    first_pressure: float = 2
    last_pressure: float = 5
    stages: int = 24
    quench: float = 0.04  # of its steps come after every circuit has a route again


@dataclass(frozen=True)
class Penalties:
    """What a waiting circuit is charged: about its share of the ADMs, more as it keeps waiting."""

    sharing: float = 0.5  # a pair's share grows with this power of its slots, until they fill a wavelength
    greedy_excess: float = 1.4  # of a first plan over a good one
    relaxing: float = 0.3  # of the way back to its first value, ...
    relaxing_steps: float = 1e6  # ... after so many steps, ...
    relaxing_steps_per_kind: float = 1500  # ... or more on a large ring


ODDS = Odds()
HOT = Cycle()
# From a plan of the lightpath solver, which annealing can mend but not match.
WARM = Cycle(first_heat=0.1, last_heat=0.05, first_pressure=2, last_pressure=3)
PENALTIES = Penalties()
SEARCHING = Tariff(fill=0.3)
SPLIT_COST = 0.08  # in the search, over the capacity: each segment takes slots at two more ADMs
LEAST_SPLIT_COST = 0.003  # so that on a fast line, too, it leans to plans with few
QUENCHING_PRESSURE = 20
# Each preference is worth far less than the one before it, and waiting costs more than any saving.
TIDYING = Tariff(pressure=1e4, wavelength=0.1, split=1e-3, length=1e-5, protected=1e-8)
