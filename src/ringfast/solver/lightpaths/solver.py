"""One solve of the lightpath problem: the method, then the transformations, then any limit on wavelengths."""

from dataclasses import dataclass

from ringfast.errors import NoPlanFound
from ringfast.model.certificate import Bound
from ringfast.model.instance import InstanceData
from ringfast.model.problem import Problem
from ringfast.solver.engine.renumbering import Renumbering
from ringfast.solver.engine.run import Candidate, Run

from .bounds.simple import simple_bound
from .earlier.transform import transform
from .entries import ENTRIES
from .exact.reach import LIMITED_EPOCHS
from .limit.overload import check_load
from .presolve.unused_nodes import without_unused_nodes
from .search.fewer_wavelengths import save_wavelengths
from .search.stages import Stages
from .search.within_limit import WithinLimit


@dataclass(frozen=True)
class Timing:
    """How a time limit is shared out. Seconds are for each lightpath, of work that cannot be cut short."""

    lay_out_seconds: float = 50e-9
    sparse_lay_out_seconds: float = 120e-9  # many nodes mean cache misses
    sparse_nodes: int = 500
    rework_seconds: float = 700e-9  # for the transformations, or to fit a limit
    before_rework: float = 0.9  # the method's share of the time left, if its plan is to be reworked
    before_limit: float = 0.7
    before_hard_limit: float = 0.4  # with free direction or no splits, the limit takes a search of its own

    def reserve(self, problem: Problem, transformed: bool) -> float:
        lay_out = self.lay_out_seconds if problem.nodes < self.sparse_nodes else self.sparse_lay_out_seconds
        reworks = transformed + (problem.max_wavelengths is not None)
        return (lay_out + reworks * self.rework_seconds) * len(problem.arcs)


TIMING = Timing()


class LightpathSolver:
    """The method works in the ``inner`` run, which knows no limit. The outer one gets only finished plans."""

    def __init__(self, run: Run) -> None:
        self.run, problem = run, run.problem
        run.budget.reserve(TIMING.reserve(problem, run.options.transform))
        self.inner = run.beside(problem.unlimited(), self._share())
        self.limit = WithinLimit(run) if problem.max_wavelengths is not None else None
        self._finished: Candidate | None = None
        self._out_of_time = False

    @staticmethod
    def presolve(instance: InstanceData, problem: Problem) -> Renumbering:
        ring = without_unused_nodes(problem)
        check_load(instance, ring)
        return ring

    @staticmethod
    def counted_bound(problem: Problem) -> Bound:
        return simple_bound(problem)

    @staticmethod
    def bound_alone(run: Run) -> None:
        """A first plan tells when the bound is as high as can be."""
        Stages(run).bound_alone()

    @staticmethod
    def refusal(instance: InstanceData, problem: Problem, run: Run) -> Exception:
        advice = "allow more" if problem.split else "allow more, or allow splitting"
        limit = problem.max_wavelengths
        return NoPlanFound(
            f"no plan within {limit} wavelengths was found, yet nothing rules one out; {advice}"
        )

    def solve(self) -> None:
        run, inner = self.run, self.inner
        if start := run.start:
            inner.start, inner.bound = start, simple_bound(inner.problem)
            inner.offer_each("start", [start])
            run.best = inner.best  # it fits any limit
        stages = ENTRIES[run.method.entry](inner)
        if self.limit:
            if (
                stages
                and run.problem.free
                and inner.best
                and inner.best.lay_out().wavelengths > self.limit.limit
            ):
                save_wavelengths(stages.search, stages.exchange)  # which may meet it at no cost
            self._meet_limit(self.limit, stages)
            return
        while stages and inner.lasting and not inner.over():
            stages.epoch()
        self._out_of_time = inner.budget.spent()
        if stages and run.problem.free:
            inner.budget = run.budget.share(self._share())
            save_wavelengths(stages.search, stages.exchange)
        self.finish()

    def finish(self) -> None:
        """Pass the method's best plan to the outer run. With no time left, this does only what it must."""
        run, inner = self.run, self.inner
        run.bound, run.proven = max(run.bound, inner.bound), max(run.proven, inner.proven)
        if inner.best is None or inner.best is self._finished:
            return
        plan = inner.best.lay_out()
        inner.replace("colouring", plan)
        if run.options.transform:
            plan = transform(run.problem.nodes, plan, split=run.problem.split, budget=run.budget)
            inner.replace("transformations", plan)
        if self.limit:
            self.limit.start_from(inner.best)
        else:
            run.best = inner.best
        self._finished = inner.best

    def wind_up(self) -> None:
        """After an interrupt: give the outer run the best plan that can be had at once, if there is one."""
        self.run.budget.halt()
        self.run.progress = self.inner.progress = None
        self.finish()

    def out_of_time(self) -> bool:
        return self._out_of_time or self.run.budget.spent()

    def _meet_limit(self, limit: WithinLimit, stages: Stages | None) -> None:
        """While the limit costs nothing, the method searches on. Once it does, the search is within it."""
        run, inner = self.run, self.inner
        self._out_of_time = inner.budget.spent()
        self.finish()
        while stages:
            binding = run.adms > inner.adms
            if binding:
                limit.epoch()
            if run.over() or not run.lasting:
                return
            if inner.adms > inner.lower_bound and (run.method.persists or not binding):
                inner.budget = run.budget.share(TIMING.before_hard_limit if binding else TIMING.before_rework)
                stages.epoch()
                run.may_branch &= inner.may_branch
                self.finish()
            elif limit.epochs >= LIMITED_EPOCHS and not run.budget.timed:
                return

    def _share(self) -> float:
        problem = self.run.problem
        if problem.max_wavelengths is not None:
            return TIMING.before_limit if problem.split and not problem.free else TIMING.before_hard_limit
        return TIMING.before_rework if self.run.options.transform or problem.free else 1.0
