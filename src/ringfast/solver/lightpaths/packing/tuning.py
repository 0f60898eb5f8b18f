"""The tuning of prices and beliefs. Costs and prices are in ADMs, and work is in counted steps."""

from __future__ import annotations

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Rounds:
    """The rounds of the LP. While columns are few, prices must move gently, or they chase one cheap path."""

    first_penalty: float = 0.008
    bounded_penalty: float = 0.04  # the first and least with a minimum, which keeps prices from swinging far
    trusted_shortfall: float = 0.1  # while a row's mean shortfall is below this, ...
    growth: float = 1.25  # ... prices may move so much faster in each round, ...
    cut: float = 0.5  # ... and otherwise they slow down until the columns catch up
    least_penalty: float = 0.003
    most_penalty: float = 0.3  # any more gains nothing
    first_dearest: float = 0.05  # the first prices leave no column a profit, so take those that break even
    least_profit: float = 0.006  # of a later column; one with less is not worth tracing yet
    profit_decay: float = 0.9
    first_sweeps: int = 9  # then one more in each round, as new columns matter less and precision more
    most_sweeps: int = 40
    idle_cost: float = 0.02  # an unused column is dropped once its reduced cost passes this
    traced: int = 8  # endings in a round, for each row: the rest would only be crowded out
    partial_penalty: float = 0.17  # until then, prices are far from a proof, so passes may be partial ...
    most_partial: int = 20  # ... for so many rounds
    oldest: int = 100  # rounds after which nothing changes
    upkeep_per_entry: int = 6  # for what no kernel counts: copying columns, ...
    upkeep_per_row: int = 20  # ... sorting edges, ...
    upkeep_per_round: int = 30_000  # ... and Python

    def next_penalty(self, penalty: float, shortfall: float, bounded: bool) -> float:
        penalty *= self.growth if shortfall <= self.trusted_shortfall else self.cut
        least = self.bounded_penalty if bounded else self.least_penalty
        return min(max(penalty, least), self.most_penalty)

    def dearest(self, age: int) -> float:
        return -self.least_profit * self.profit_decay ** min(age, self.oldest) if age else self.first_dearest

    def sweeps(self, age: int) -> int:
        return min(self.most_sweeps, self.first_sweeps + age)

    def upkeep(self, entries: int, rows: int) -> int:
        return self.upkeep_per_entry * entries + self.upkeep_per_row * rows + self.upkeep_per_round


@dataclass(frozen=True)
class Lowering:
    """The minimum price."""

    first: float = 1 / 4  # only columns of three arcs need a look
    held: int = 3  # rounds at that, which give the earliest bound, ...
    step: float = 0.75  # ... and then this in each
    wary_step: float = 0.85  # on a wide ring, ...
    growth: float = 2  # ... where one such step multiplies a look's work by about this
    shortfall: float = 0.1  # the mean shortfall of a row, above which a wide ring's minimum waits
    unused: float = 0.1  # where the LP leaves more of the capacity, a lower one is worth dearer passes, ...
    most_worth: float = 8  # ... up to so many times, ...
    sparse: float = 10  # ... or fewer with more edges to a node than this, where passes grow faster, ...
    barren: float = 0.8  # ... unless it leaves so much that there are hardly any short columns to find
    guiding: float = 0.1  # it stays up here while prices are to guide beliefs, which do best on short columns
    low: float = 0.08  # below this, it only cuts off long paths, so it halves in each step ...
    least: float = 0.01  # ... down to this, on a narrow ring, and then goes

    def worth(self, unused: float, degree: float) -> float:
        worth = min((unused / self.unused) ** 2, self.most_worth) * min(1, self.sparse / degree)
        return max(1.0, float(worth)) if unused < self.barren else 1


@dataclass(frozen=True)
class Parts:
    """How a look at all columns is dealt out. It does not depend on the threads, so neither do prices."""

    least_work: float = 30_000  # below this, threads cost more than they save
    fewest: int = 12
    most: int = 256
    work_each: float = 2e5  # about a millisecond, so that threads finish together

    def count(self, work: float) -> int:
        return 1 if work < self.least_work else int(min(self.most, max(self.fewest, work / self.work_each)))


@dataclass(frozen=True)
class Tolerance:
    """When prices are good enough. The first three are in ADMs for each row, and the rest in ADMs."""

    guiding: float = 1e-2  # to guide beliefs, which gain little from better ones
    default: float = 2.5e-4  # for the bound of a default call: a tenth of the usual gap
    coarse: float = 1e-3  # likewise under a limit and on wide rings, where gaps are wider
    near: float = 0.3  # settled, if no whole number lies between the two sides either
    sharp: float = 0.01  # settled in any case
    branching: float = 0.003  # the sharper the proof, the fewer columns branch and bound needs


@dataclass(frozen=True)
class Stalling:
    """The LP's own value settles slowly, so a default call also stops by what its later rounds gained."""

    error: float = 2e-3  # for each row; with more, a proof that stands still is only waiting for columns
    fewest_rounds: int = 5  # with less error, to judge the gain of their later half against a tolerance, ...
    many_rounds: int = 30  # ... and against the way to the next whole ADM
    share: float = 0.4  # of either


@dataclass(frozen=True)
class Sampling:
    """The columns that beliefs choose among: those of the LP, and the next cheapest."""

    first_cost: float = 0.06  # the reduced cost up to which to look at first
    least_stride: float = 0.03  # by which the next look goes further
    most_stride: float = 0.12
    last_cost: float = 1.0  # a dearer column is worse than none
    quota: int = 8  # for each ending: dense traffic has millions of columns at no cost
    enough: float = 0.7  # of the columns wanted
    steps_per_column: float = 300  # after a dearer look than this, a wider one is not worth its time ...
    least_steps: float = 10e6  # ... unless it is quick anyway
    per_row: float = 0.27  # times the square of their length: long columns need more chances to fit ...
    longest: float = 5  # ... up to this length
    small_rows: int = 3000  # with fewer rows, columns are cheap, so there are as many as for this ...
    most_small: float = 3  # ... up to so many times the usual
    most: int = 4_000_000  # about a gigabyte

    def wanted(self, rows: int, length: float) -> float:
        rows_worth = max(rows, min(self.small_rows, self.most_small * rows))
        return self.per_row * min(length, self.longest) ** 2 * rows_worth


@dataclass(frozen=True)
class Freezing:
    """One run of beliefs. It starts mild, where they settle on any traffic, and sharpens till they freeze."""

    first_sharpness: float = 14
    last_sharpness: float = 32
    rise: float = 0.15  # in each sweep
    warm_sweeps: int = 5  # before anything is reinforced
    sweeps: int = 14  # between settlings
    most_settlings: int = 40
    reinforcement: float = 0.015  # at twice this and twice the rise, a run takes less time and more ADMs
    margin: float = 0.05  # a choice is in doubt while its chance is further than this from 0 and 1
    slow: float = 0.1  # doubts that fall by less than this share call for more reinforcement ...
    urging: float = 1.6
    stuck: float = 0.02  # ... and far more if they hardly move, as among many equal columns, ...
    forcing: float = 3
    shaking: float = 2  # ... which also get random odds, up to exp(2) either way, to set them apart
    last_doubts: float = 0.002  # for each row; greed settles so few as well as beliefs would
    copies: int = 3  # of each column that the LP has or nearly would, as choices
    loose_copies: float = 1  # of each column's amount in the LP; any more are taken without a doubt
    settling_steps: int = 2000  # for the Python of one settling

    def slower(self, times: float) -> Freezing:
        """The same way in more sweeps, which gains a few ADMs."""
        sweeps = int(self.sweeps * times**0.5)
        return replace(self, rise=self.rise / times, reinforcement=self.reinforcement / times, sweeps=sweeps)


ROUNDS, LOWERING, PARTS, TOLERANCE = Rounds(), Lowering(), Parts(), Tolerance()
STALLING, SAMPLING, FREEZING = Stalling(), Sampling(), Freezing()
