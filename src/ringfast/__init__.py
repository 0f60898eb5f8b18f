"""Wavelength assignment on optical rings for the fewest SONET ADMs, with checkable lower bounds."""

from ._support import startup as _startup  # noqa: F401  # first, as it guards the imports below
from ._support.files import FilePath, Source
from ._version import __version__
from .api.generating import generate
from .api.instance import Instance
from .api.models import write_model
from .api.plan import Interrupted, Plan
from .api.reading import load, read
from .api.solving import lower_bound, solve
from .errors import Error, Infeasible, InputError, InputWarning, InvalidPlan, NoPlanFound
from .model.certificate import Bound, Certificate
from .model.chains import Chain, Chains
from .model.circuits import ProtectionName
from .model.in_service import InService
from .model.instance import Assumptions, Routing
from .model.methods import MethodName
from .model.options import CutLink, Options, Stop, Ties
from .model.plan import Phase, Progress, Proof, Stopped
from .model.sites import Site
from .report.table import Column, Table
from .runs.batch import SolveOptions, solve_many
from .runs.compare import Trial, compare
from .runs.study import StudyMethod, StudyOptions, StudyTable, study
from .runs.what_if import what_if
from .verify import Verdict, certified_bound, verify

__all__ = [
    "Assumptions",
    "Bound",
    "Certificate",
    "Chain",
    "Chains",
    "Column",
    "CutLink",
    "Error",
    "FilePath",
    "InService",
    "Infeasible",
    "InputError",
    "InputWarning",
    "Instance",
    "Interrupted",
    "InvalidPlan",
    "MethodName",
    "NoPlanFound",
    "Options",
    "Phase",
    "Plan",
    "Progress",
    "Proof",
    "ProtectionName",
    "Routing",
    "Site",
    "SolveOptions",
    "Source",
    "Stop",
    "Stopped",
    "StudyMethod",
    "StudyOptions",
    "StudyTable",
    "Table",
    "Ties",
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
