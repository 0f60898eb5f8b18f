"""Exactly what is being minimised: the arcs, and the rules that a plan for them must keep."""

from __future__ import annotations

from enum import Flag, auto
from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Bools, Bytes, Int32s

from .costs import Costs
from .in_service import InService
from .instance import InstanceData
from .lines import sizes_by_line
from .options import DEFAULTS, Options
from .routes import open_ways
from .time_slots import SlotBlocks

UNLIMITED = 2**31 - 1  # room for ADMs, where nothing limits it


class Rule(Flag):
    """What sets a problem apart from the plain one, where lightpaths turn and split at will.

    Presolves and certificate checkers list the rules that they are proved for. So a new rule is refused by
    all of them, until someone has gone through its proof and added it.
    """

    FIXED_DIRECTIONS = auto()
    NO_SPLITS = auto()
    WAVELENGTH_LIMIT = auto()
    SITES = auto()  # room for ADMs at a site or on a wavelength, or sites without hand-over
    KEPT = auto()
    GROOMING = auto()  # sizes or protection. Unlike the others, it can make a plan cheaper.


class Grooming(NamedTuple):
    """The slots of a wavelength, and each circuit's size and the code of its protection."""

    capacity: int
    sizes: Int32s
    protection: Bytes


class Sites(NamedTuple):
    """For each node, its room for ADMs and whether it can hand over; and the room on a wavelength."""

    room: Int32s
    hand_over: Bools
    per_wavelength: int


class Kept(NamedTuple):
    """The segments that may not move, and a row (wavelength, node) for each installed ADM."""

    segments: Int32s
    adms: Int32s
    slots: SlotBlocks | None = None  # of the segments, where time slots apply
    capacities: Int32s | None = None  # of the wavelengths in service in order, if not all are the problem's


class Limits(NamedTuple):
    """For each arc: whether it must run clockwise as it stands, and whether it may not be handed over."""

    pinned: Bools
    whole: Bools


class Problem(NamedTuple):
    """Solvers, presolves and checkers all take one of these. With ``free``, an arc may run either way."""

    nodes: int
    arcs: Int32s
    free: bool = False
    split: bool = True
    max_wavelengths: int | None = None
    grooming: Grooming | None = None
    sites: Sites | None = None
    kept: Kept | None = None
    km: tuple[float, ...] | None = None  # only breaks ties
    blocks: Int32s | None = None  # each arc's block size, where time slots apply
    limits: Limits | None = None
    costs: Costs | None = None  # then they are minimised, and the capacity is that of the largest line
    least_sizes: Int32s | None = None  # where a circuit takes fewer slots on some line of a choice

    @classmethod
    def of(
        cls, instance: InstanceData, options: Options = DEFAULTS, live: InService | None = None
    ) -> Problem:
        grooming = None
        if instance.groomed:
            grooming = Grooming(instance.capacity, instance.sizes, instance.protection_codes)
        split = options.split and sum(not site.hand_over for site in instance.sites.values()) < instance.nodes
        problem = cls(
            instance.nodes,
            instance.arcs,
            instance.routing == "free",
            split,
            options.wavelength_limit,
            grooming,
            kept=_kept(live, instance) if live else None,
            km=instance.km,
            blocks=instance.blocks if instance.time_slots else None,
        )
        if smaller := sizes_by_line(instance):
            problem = problem._replace(least_sizes=np.min(list(smaller.values()), axis=0))
        if instance.limited and len(instance.arcs):
            problem = _limited(problem, instance)
        sites = _sites(instance, problem.split, options.max_adms_per_wavelength)
        return problem._replace(sites=sites) if sites else problem

    @property
    def rules(self) -> Rule:
        rules = Rule(0) if self.free else Rule.FIXED_DIRECTIONS
        if not self.split:
            rules |= Rule.NO_SPLITS
        if self.max_wavelengths is not None:
            rules |= Rule.WAVELENGTH_LIMIT
        if self.sites:
            rules |= Rule.SITES
        if self.kept:
            rules |= Rule.KEPT
        return rules | Rule.GROOMING if self.grooming else rules

    @property
    def plain(self) -> bool:
        """Whether this is the paper's problem, in one of its variants."""
        return not (self.grooming or self.sites or self.kept or self.limits)

    @property
    def most_adms(self) -> int:
        """If there is any plan, there is one that costs no more. So a higher bound proves that there is none.

        A segment has two ADMs. For plain lightpaths to meet a limit, splits add at most one for each
        wavelength. Under other rules a circuit may have to be split at every node.
        """
        circuits, limit = len(self.arcs), self.max_wavelengths
        if self.plain:
            return circuits * (3 if self.split and limit is not None else 2)
        most = 2 * circuits * (self.nodes - 1 if self.split else 1) + (
            len(self.kept.adms) if self.kept else 0
        )
        sites = self.site_rules()
        if limit is not None:
            most = min(most, limit * min(self.nodes, sites.per_wavelength))
        return min(most, int(sites.room.sum(dtype=np.int64)))

    def circuits(self) -> Grooming:
        """A lightpath is a circuit of one slot in one."""
        count = len(self.arcs)
        return self.grooming or Grooming(1, np.ones(count, np.int32), np.zeros(count, np.uint8))

    def as_lightpaths(self) -> Problem | None:
        """The same problem without sizes, if its circuits are unprotected and no two can share a link."""
        circuits = self.grooming
        if not circuits or circuits.protection.any() or (circuits.sizes <= circuits.capacity // 2).any():
            return None
        return self._replace(grooming=None, blocks=None)

    def site_rules(self) -> Sites:
        """Those that hold, though none was given. Without splits, no site hands over."""
        sites = self.sites or _any_sites(self.nodes, UNLIMITED)
        return sites if self.split else sites._replace(hand_over=np.zeros(self.nodes, bool))

    def simplest(self) -> Problem:
        """The same problem as lightpaths, if it is that and its wavelengths all have one line."""
        if self.costs or (self.kept and self.kept.capacities is not None):
            return self
        return self.as_lightpaths() or self

    def for_bounds(self) -> Problem:
        """The relaxation that every bound is for: each circuit has the least size that any line gives it."""
        if self.least_sizes is None or not self.grooming:
            return self
        return self._replace(grooming=self.grooming._replace(sizes=self.least_sizes), least_sizes=None)

    def unlimited(self) -> Problem:
        """The relaxation with any number of wavelengths. Its bounds hold here too."""
        return self._replace(max_wavelengths=None)

    def afresh(self) -> Problem:
        """The relaxation on an empty ring."""
        return self._replace(kept=None)

    def anywhere(self) -> Problem:
        """The relaxation on an empty ring whose sites and circuits have no rules."""
        return self._replace(sites=None, kept=None, limits=None)


def _kept(live: InService, instance: InstanceData) -> Kept:
    segments, rows = live.kept_segments(live.rows_for(instance))
    slots = live.slots.of(rows).as_blocks(instance.blocks[segments[:, 0]]) if instance.time_slots else None
    if not live.slower:
        return Kept(segments, live.adms, slots)
    return Kept(
        segments, live.adms, slots, live.wavelength_lines.capacities(live.hops.numbers).astype(np.int32)
    )


def _limited(problem: Problem, instance: InstanceData) -> Problem:
    """A limit that holds for every arc becomes a rule of the whole problem, which bounds can use."""
    forward, backward = open_ways(instance)
    pinned, whole = forward != backward, ~np.array(instance.splittable, bool)
    free, split = problem.free and not pinned.all(), problem.split and not whole.all()
    limits = Limits(pinned & free, whole & split)
    return problem._replace(
        arcs=np.where(forward[:, None], problem.arcs, problem.arcs[:, ::-1]),
        free=free,
        split=split,
        limits=limits if limits.pinned.any() or limits.whole.any() else None,
    )


def _any_sites(nodes: int, per_wavelength: int) -> Sites:
    return Sites(np.full(nodes, UNLIMITED, np.int32), np.ones(nodes, bool), per_wavelength)


def _sites(instance: InstanceData, split: bool, per_wavelength: int | None) -> Sites | None:
    """None if no rule can bind, so that plain lightpaths keep their own solver."""
    if not instance.sites and per_wavelength is None:
        return None
    sites = _any_sites(
        instance.nodes, UNLIMITED if per_wavelength is None else min(per_wavelength, UNLIMITED)
    )
    for node, site in instance.sites.items():
        sites.room[node] = UNLIMITED if site.max_adms is None else min(site.max_adms, UNLIMITED)
        sites.hand_over[node] = site.hand_over
    tight = sites.per_wavelength < instance.nodes or (sites.room < UNLIMITED).any()
    return sites if tight or (split and not sites.hand_over.all()) else None
