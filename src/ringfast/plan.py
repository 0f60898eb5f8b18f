"""The answer: segments on wavelengths, their cost, and how near that is to the least possible."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import IO, TYPE_CHECKING, Any, Literal, NamedTuple, get_args

import numpy as np

from ._support.arrays import Int32s, Int64s, read_only
from ._support.counting import adms_of, link_loads
from ._support.files import FilePath
from .certificate import Bound, Certificate
from .chains import NO_CHAINS, Chains
from .channels import name_wavelengths
from .circuits import Protection, routed_slots
from .in_service import InService
from .instance import Instance
from .options import Options

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .report.table import Table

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

    chain_rows: Callable[[Instance], Int32s]


class Progress(NamedTuple):
    """The state of a running solve, as passed to its ``progress`` callback."""

    stage: str
    seconds: float
    adms: int
    lower_bound: int


class Assignment(NamedTuple):
    """Segments on wavelengths with their counts: a plan without its bound."""

    segments: Int32s
    adms: int
    wavelengths: int


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """A wavelength assignment, with a lower bound on the ADMs of any other.

    ``segments`` has a row (lightpath, origin, termination, wavelength) for each clockwise piece, sorted
    by lightpath and then clockwise. The figures are kept as stated; ``verify`` recomputes them. With a ring
    ``in_service``, ``adms`` counts the installed ADMs too, and the wavelengths' numbers may have holes.
    """

    instance: Instance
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

    @classmethod
    def from_segments(cls, instance: Instance, segments: Any, *, bound: Bound | None = None) -> Plan:
        """Score a plan made elsewhere, against ``bound`` or else one that takes only counting.

        Raises InvalidPlan if the plan is infeasible, or the bound does not hold for it.
        """
        from .score import from_segments

        return from_segments(instance, segments, bound)

    @classmethod
    def from_json(cls, text: str | bytes) -> Plan:
        """The plan that ``to_json`` wrote. As with ``load``, its figures are kept as stated."""
        from .formats.saved.plan_json import from_json

        return from_json(text)

    def to_json(self) -> str:
        """The text that ``save`` writes."""
        from .formats.saved.plan_json import to_json

        return to_json(self)

    def save(self, path: FilePath | IO[str] | IO[bytes]) -> None:
        """Write the plan as self-contained JSON: to a stream, or to a file, whole or not at all."""
        from .formats.saved.plan_json import save

        save(self, path)

    def export(self, path: FilePath, *, prices: Any = None, reach: float | None = None) -> None:
        """Write the plan as .json, .csv, .xlsx, .svg, .png or .html, by the suffix, whole or not at all."""
        from .report.outputs import export

        export(self, path, prices=prices, reach=reach)

    def segment_table(self) -> Table:
        """A row for each segment, with ids, names, direction and, where the plan fits, ITU channel."""
        from .report.tables import segment_table

        return segment_table(self)

    def equipment_table(self) -> Table:
        """A row for each node: ADMs, wavelengths dropped and passed through, and hand-overs at splits."""
        from .report.tables import equipment_table

        return equipment_table(self)

    def parts_table(self, prices: Any = None, reach: float | None = None) -> Table:
        """What to buy, by site and in total. ``prices`` is a file or a mapping, and ``reach`` is in km."""
        from .report.tables import parts_table

        return parts_table(self, prices, reach)

    def adm_table(self) -> Table:
        """A row for each ADM: its channel, its neighbours east and west, and its circuits."""
        from .report.tables import adm_table

        return adm_table(self)

    def span_table(self) -> Table:
        """A row for each link: channels lit, fill, and the unprotected circuits that a cut takes down."""
        from .report.tables import span_table

        return span_table(self)

    def work_order(self, reach: float | None = None) -> Table:
        """What to install, connect and release, in order."""
        from .report.tables import work_order

        return work_order(self, reach)

    def plot(self, kind: str = "both", ax: Axes | None = None) -> Figure:
        """Draw the "ring", the wavelength-by-link chart ("links") or "both", on ``ax`` if given."""
        from ._support.extras import require

        require("plot", "Plan.plot")
        from .report.pictures import plot

        return plot(self, kind, ax)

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
        return -int(-(fullest + all_round) // instance.capacity)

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
        return isinstance(other, Plan) and all(
            np.array_equal(self.segments, other.segments)
            if name == "segments"
            else getattr(self, name) == getattr(other, name)
            for name in self.__dataclass_fields__
        )

    def __hash__(self) -> int:
        return hash((self.instance, self.adms))

    def __repr__(self) -> str:
        caveat = f" (unchecked above {self.certified_bound})" * (self.lower_bound > self.certified_bound)
        return f"<Plan: {self.adms} ADMs, bound {self.lower_bound}{caveat}, {self.wavelengths} wavelengths>"

    def __str__(self) -> str:
        from .report.summary import summary

        return summary(self)

    def _repr_html_(self) -> str:
        from .report.page import fragment

        return fragment(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, segments=read_only(state["segments"]))


def with_chains(plan: Plan, rows: Int32s | Callable[[], Int32s]) -> Plan:
    """Give a plan that is being made its chains."""
    vars(plan)["_chains"] = Chains(plan.instance.arcs, plan.phases, rows)
    return plan


def assemble(
    instance: Instance,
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
) -> Plan:
    """Derive a plan's figures. ``proven`` is a bound from a branch and bound that ran to its end."""
    lower_bound = max(int(bound), proven)
    optimal = assignment.adms == lower_bound
    rows = None
    if phases and isinstance(traced := phases[0], TracedPhase):
        rows, phases = partial(traced.chain_rows, instance), (Phase(*traced), *phases[1:])
    # A frozen class sets its fields one by one, which would be over 1% of a call of the paper's method.
    plan = object.__new__(Plan)
    vars(plan).update(
        instance=instance,
        segments=read_only(assignment.segments),
        adms=assignment.adms,
        lower_bound=lower_bound,
        gap=assignment.adms / lower_bound - 1 if lower_bound else 0.0,
        optimal=optimal,
        wavelengths=assignment.wavelengths,
        splits=len(assignment.segments) - len(instance.arcs),
        stopped="optimal" if optimal and stopped not in ("interrupted", "cancelled") else stopped,
        certificate=bound.certificate,
        certified_bound=int(bound),
        proof="branch-and-bound" if proven > bound else "certificate",
        options=options,
        phases=phases,
        threads=threads,
        in_service=in_service,
        fresh_adms=fresh_adms,
    )
    return with_chains(plan, rows) if rows else plan
