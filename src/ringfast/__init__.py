"""Wavelength assignment on optical rings for the fewest SONET ADMs, with checkable lower bounds."""

from ._version import __version__
from .api.generating import generate
from .api.instance import Instance
from .api.models import write_model
from .api.plan import Interrupted, Plan
from .api.reading import load, read
from .api.solving import lower_bound, solve
from .errors import Error, Infeasible, InputError, InputWarning, InvalidPlan, NoPlanFound
from .model.certificate import Bound, Certificate
from .model.chains import Chain
from .model.in_service import InService
from .model.instance import Assumptions
from .model.options import Options
from .model.plan import Phase, Progress
from .model.sites import Site
from .report.table import Table
from .runs.batch import solve_many
from .runs.compare import Trial, compare
from .runs.study import study
from .runs.what_if import what_if
from .verify import Verdict, certified_bound, verify

__all__ = [
    "Assumptions",
    "Bound",
    "Certificate",
    "Chain",
    "Error",
    "InService",
    "Infeasible",
    "InputError",
    "InputWarning",
    "Instance",
    "Interrupted",
    "InvalidPlan",
    "NoPlanFound",
    "Options",
    "Phase",
    "Plan",
    "Progress",
    "Site",
    "Table",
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
    "study",
    "verify",
    "what_if",
    "write_model",
]
