"""The answer: segments on wavelengths, their cost, and how near that is to the least possible."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from ringfast._support.arrays import Int32s, Int64s, read_only

from .certificate import Bound, Certificate
from .chains import NO_CHAINS, Chains
from .channels import name_wavelengths
from .circuits import Protection, routed_slots
from .counting import adms_of, link_loads
from .hops import Hops
from .in_service import InService
from .instance import InstanceData
from .lines import Lines, slots_of
from .options import Minimise, Options
from .prices import PriceList, amount
from .time_slots import SlotBlocks, TimeSlots

Stopped = Literal["optimal", "finished", "time-limit", "interrupted", "cancelled", "gap"]
Proof = Literal["certificate", "branch-and-bound"]
STOPS, PROOFS = get_args(Stopped), get_args(Proof)
CUT_SHORT = ", cut short"  # ends the name of a phase that ran out of steps or time


class Phase(NamedTuple):
    """What one step contributed. One that reworks a whole plan has no arcs, and its ADMs are the change."""

    name: str
    arcs: int
    adms: int


class TracedPhase(Phase):
    """A first phase that can list the chains of all the phases, for ``assemble`` to hand to the plan.

    They travel here because a stage that reworks a plan replaces its segments, but keeps its phases.
    """

    chain_rows: Callable[[InstanceData], Int32s]


class _Figures(NamedTuple):
    stage: str
    seconds: float
    adms: int
    lower_bound: int


class Progress(_Figures):
    """The state of a running solve, as passed to its ``progress`` callback.

    Where cost is minimised it also has ``cost`` and ``cost_bound``, which are no part of the tuple.
    """

    cost: float | None = None
    cost_bound: float | None = None


class Baseline(NamedTuple):
    """A design that a plan is set beside: point-to-point, or that of the fewest ADMs."""

    adms: int
    keeps_the_rules: bool
    cost: float | None = None


class Assignment(NamedTuple):
    """Segments on wavelengths with their counts: a plan without its bound."""

    segments: Int32s
    adms: int
    wavelengths: int
    slots: SlotBlocks | None = None
    capacities: Int32s | None = None  # of each segment's wavelength, where there are several lines


@dataclass(frozen=True, eq=False, repr=False)
class PlanData:
    """A plan's segments, figures and evidence, as stated. Users hold it as a ``Plan``."""

    instance: InstanceData
    segments: Int32s
    adms: int
    lower_bound: int
    gap: float
    optimal: bool
    wavelengths: int
    splits: int
    stopped: Stopped
    certificate: Certificate
    certified_bound: int
    proof: Proof
    options: Options
    phases: tuple[Phase, ...] = ()
    threads: int | None = None  # those really used, which with the seed repeat the plan; None if unknown
    in_service: InService | None = None
    fresh_adms: int | None = None  # with a ring in service: the solver's best plan for an empty one
    slots: TimeSlots | None = None  # None also where they apply, if the plan was made without them
    reach: float | None = None  # the km for which its regenerators were ordered
    slower: dict[int, str] = field(default_factory=dict)  # the lines that are not the instance's own
    prices: PriceList | None = None
    cost: float | None = None
    cost_bound: float | None = None
    cost_gap: float | None = None
    cost_certificate: Certificate | None = None
    fewest: Baseline | None = None  # where cost was minimised: the solver's plan of the fewest ADMs

    @property
    def minimised(self) -> Minimise:
        """What ``optimal`` and ``stopped`` refer to."""
        return "cost" if self.prices and self.options.seeks_cost else "adms"

    @cached_property
    def lines(self) -> tuple[str | None, ...]:
        """Each wavelength's line, by its number. A number that is not in use has None."""
        used = set(np.unique(self.adm_places[:, 0]).tolist())
        numbers = range(max(used, default=-1) + 1)
        return tuple(self.slower.get(each, self.instance.line) if each in used else None for each in numbers)

    @cached_property
    def time_slots(self) -> tuple[tuple[int, ...], ...] | None:
        """Each segment's slots, from 1. They are empty where not known, and None where none apply."""
        return self.stated_slots.rows() if self.instance.time_slots else None

    @property
    def stated_slots(self) -> TimeSlots:
        return self.slots or TimeSlots.unknown(len(self.segments))

    @property
    def wavelength_lines(self) -> Lines:
        return Lines.of(self.instance, self.slower)

    @property
    def hops(self) -> Hops:
        return Hops(self.instance, self.segments, self.adm_places, self.wavelength_lines)

    @property
    def chains(self) -> Chains:
        """For the paper's methods, the trails taken: each has ``phase``, ``lightpaths`` and ``closed``.

        Other plans have none, and nor has a copy made by ``dataclasses.replace``. Equality ignores them.
        """
        chains: Chains = vars(self).get("_chains", NO_CHAINS)
        return chains

    @cached_property
    def link_load(self) -> int:
        """The wavelengths that the fullest link's traffic fills: no assignment of these routes has fewer."""
        instance, (circuit, *_) = self.instance, self.segments.T
        if not instance.groomed:
            return int(link_loads(instance.nodes, self.segments[:, 1:3]).max())
        protection, slots = instance.protection_codes[circuit], instance.sizes[circuit]
        routed = routed_slots(slots, protection)
        fullest = link_loads(instance.nodes, self.segments[:, 1:3], routed).max()
        all_round = slots[protection == Protection.UPSR].sum(dtype=np.int64)
        return -int(-(fullest + all_round) // max(self.wavelength_lines.slots))

    @cached_property
    def adm_places(self) -> Int32s:
        """A row (wavelength, node) for each ADM, in order. Installed ones count, though left idle."""
        return read_only(adms_of(self.segments, self.in_service.adms if self.in_service else None))

    @property
    def added_adms(self) -> int:
        """The ADMs that are not yet installed."""
        return self.adms - (len(self.in_service.adms) if self.in_service else 0)

    @cached_property
    def kept_from(self) -> Int64s:
        """For each circuit, its row in the ring in service, or -1 if it is new."""
        live, instance = self.in_service, self.instance
        return read_only(live.rows_for(instance) if live else np.full(len(instance.arcs), -1))

    @cached_property
    def channels(self) -> dict[int, str]:
        """The ITU channel of each wavelength that has an ADM, as far as the channels go."""
        live = self.in_service
        wavelengths = np.unique(self.adm_places[:, 0]).tolist() if live else range(self.wavelengths)
        return name_wavelengths(wavelengths, self.options.channels, live.channels if live else {})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PlanData) and all(
            np.array_equal(self.segments, other.segments)
            if name == "segments"
            else getattr(self, name) == getattr(other, name)
            for name in self.__dataclass_fields__
        )

    def __hash__(self) -> int:
        return hash((self.instance, self.adms))

    def __repr__(self) -> str:
        caveat = f" (unchecked above {self.certified_bound})" * (self.lower_bound > self.certified_bound)
        cost = f"cost {self.cost}, bound {self.cost_bound}; " * (self.minimised == "cost")
        adms = f"{self.adms} ADMs, bound {self.lower_bound}{caveat}"
        return f"<Plan: {cost}{adms}, {self.wavelengths} wavelengths>"

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, segments=read_only(state["segments"]))


def with_reach(plan: PlanData, reach: float | None) -> PlanData:
    """The same plan, ordered for this reach if one is given. What it cost at another no longer holds."""
    return plan if reach in (None, plan.reach) else changed(unpriced(plan), reach=reach)


def with_cost(plan: PlanData, cost: Decimal | None, bound: Decimal | None, **evidence: Any) -> PlanData:
    gap = None
    if cost is not None and bound is not None and (bound or not cost):
        gap = float(cost / bound - 1) if bound else 0.0
    plan = changed(plan, cost=amount(cost), cost_bound=amount(bound), cost_gap=gap, **evidence)
    if plan.minimised == "cost":
        optimal, stopped = cost == bound, plan.stopped
        return changed(plan, optimal=optimal, stopped=_stopped(optimal, stopped))
    return plan


def unpriced(plan: PlanData) -> PlanData:
    """Without its prices, and all that it claims by them."""
    if plan.minimised == "cost":
        optimal, stopped = (
            plan.adms == plan.lower_bound,
            "finished" if plan.stopped == "gap" else plan.stopped,
        )
        plan = changed(plan, optimal=optimal, stopped=_stopped(optimal, stopped))
    return changed(
        plan, **dict.fromkeys(("prices", "cost", "cost_bound", "cost_gap", "cost_certificate", "fewest"))
    )


def changed(plan: PlanData, **values: Any) -> PlanData:
    """Unlike ``dataclasses.replace``, this keeps the chains and whatever was worked out."""
    other = object.__new__(type(plan))
    vars(other).update(vars(plan), **values)
    return other


def with_chains(plan: PlanData, rows: Int32s | Callable[[], Int32s]) -> PlanData:
    """Give a plan that is being made its chains."""
    vars(plan)["_chains"] = Chains(plan.instance.arcs, plan.phases, rows)
    return plan


def assemble(
    instance: InstanceData,
    assignment: Assignment,
    bound: Bound,
    options: Options,
    *,
    phases: tuple[Phase, ...] = (),
    stopped: Stopped = "finished",
    proven: int = 0,
    threads: int | None = None,
    in_service: InService | None = None,
    fresh_adms: int | None = None,
) -> PlanData:
    """Derive a plan's figures. ``proven`` is a bound from a branch and bound that ran to its end."""
    lower_bound = max(int(bound), proven)
    optimal = assignment.adms == lower_bound
    rows, slots = None, None
    if instance.time_slots and assignment.slots is not None:
        slots = TimeSlots.from_blocks(assignment.slots, instance.blocks[assignment.segments[:, 0]])
    if phases and isinstance(traced := phases[0], TracedPhase):
        rows, phases = partial(traced.chain_rows, instance), (Phase(*traced), *phases[1:])
    # A frozen class sets its fields one by one, which would be over 1% of a call of the paper's method.
    plan = object.__new__(PlanData)
    vars(plan).update(
        instance=instance,
        segments=read_only(assignment.segments),
        adms=assignment.adms,
        lower_bound=lower_bound,
        gap=assignment.adms / lower_bound - 1 if lower_bound else 0.0,
        optimal=optimal,
        wavelengths=assignment.wavelengths,
        splits=len(assignment.segments) - len(instance.arcs),
        stopped=_stopped(optimal, stopped),
        certificate=bound.certificate,
        certified_bound=int(bound),
        proof="branch-and-bound" if proven > bound else "certificate",
        options=options,
        phases=phases,
        threads=threads,
        in_service=in_service,
        fresh_adms=fresh_adms,
        slots=slots,
        slower=_slower(instance, assignment, in_service),
    )
    return with_chains(plan, rows) if rows else plan


def _stopped(optimal: bool, stopped: Stopped) -> Stopped:
    if stopped in ("interrupted", "cancelled"):
        return stopped
    return "optimal" if optimal else "finished" if stopped == "optimal" else stopped


def _slower(instance: InstanceData, assignment: Assignment, live: InService | None) -> dict[int, str]:
    """Installed wavelengths keep their lines, and the others have the one of their capacity."""
    if assignment.capacities is None or not instance.lines:
        return dict(live.slower) if live else {}
    names = {slots_of(name): name for name in instance.lines[:-1]}
    numbers, first = np.unique(assignment.segments[:, 3], return_index=True)
    new = ~np.isin(numbers, live.hops.numbers if live else ())
    chosen = zip(numbers[new].tolist(), assignment.capacities[first[new]].tolist(), strict=True)
    return {number: names[slots] for number, slots in chosen if slots in names} | (
        live.slower if live else {}
    )
