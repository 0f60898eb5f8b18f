"""Wavelength assignment on optical rings for the fewest SONET ADMs, with checkable lower bounds."""

from ._support import startup as _startup  # noqa: F401  # first, as it guards the imports below
from ._version import __version__
from .batch import solve_many
from .certificate import Bound, Certificate
from .compare import Trial, compare
from .errors import Infeasible, InputError, InputWarning, Interrupted, InvalidPlan, NoPlanFound
from .families import generate
from .formats import load, read
from .instance import Instance
from .plan import Phase, Plan, Progress
from .solve import lower_bound, solve
from .verify import Verdict, verify

__all__ = [
    "Bound",
    "Certificate",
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
    "Trial",
    "Verdict",
    "__version__",
    "compare",
    "generate",
    "load",
    "lower_bound",
    "read",
    "solve",
    "solve_many",
    "verify",
]
