"""What a call asks of a solver. The one for lightpaths and the one for circuits both meet it."""

from typing import Protocol

from ringfast.model.certificate import Bound
from ringfast.model.instance import InstanceData
from ringfast.model.problem import Problem

from .renumbering import Renumbering
from .run import Run


class Solver(Protocol):
    """It reports each better plan and bound to its run. An instance is given only for its sites' names."""

    def __init__(self, run: Run) -> None: ...

    @staticmethod
    def presolve(instance: InstanceData, problem: Problem) -> Renumbering:
        """The problem to run on. Raises Infeasible if counting rules out every plan."""

    @staticmethod
    def counted_bound(problem: Problem) -> Bound:
        """A bound that takes no search."""

    @staticmethod
    def bound_alone(run: Run) -> None:
        """Raise the run's bound as far as certificates go, with no plan wanted."""

    @staticmethod
    def refusal(instance: InstanceData, problem: Problem, run: Run) -> Exception:
        """Why the run has no plan: Infeasible if its bound proves that there is none, or else NoPlanFound."""

    def solve(self) -> None: ...

    def wind_up(self) -> None:
        """After an interrupt: give the run the best plan that can be had at once, if there is one."""

    def out_of_time(self) -> bool:
        """Whether the clock, and not the count of work, ended the search."""
