"""Wavelength assignment on optical rings for the fewest SONET ADMs, with checkable lower bounds."""

from typing import TYPE_CHECKING

from ._support import startup as _startup  # noqa: F401  # first, as it guards the imports below
from ._version import __version__
from .batch import solve_many
from .certificate import Bound, Certificate
from .compare import Trial, compare
from .errors import Infeasible, InputError, InputWarning, InvalidPlan, NoPlanFound
from .families import generate
from .formats import load, read
from .in_service import InService
from .instance import Instance
from .plan import Phase, Plan, Progress
from .sites import Site
from .solve import lower_bound, solve
from .verify import Verdict, certified_bound, verify

if TYPE_CHECKING:  # errors.py lies below plan.py, so only here can the plan be given its type

    class Interrupted(KeyboardInterrupt):
        plan: Plan

        def __init__(self, plan: Plan) -> None: ...

else:
    from .errors import Interrupted

__all__ = [
    "Bound",
    "Certificate",
    "InService",
    "Infeasible",
    "InputError",
    "InputWarning",
    "Instance",
    "Interrupted",
    "InvalidPlan",
    "NoPlanFound",
    "Phase",
    "Plan",
    "Progress",
    "Site",
    "Trial",
    "Verdict",
    "__version__",
    "certified_bound",
    "compare",
    "generate",
    "load",
    "lower_bound",
    "read",
    "solve",
    "solve_many",
    "verify",
]
