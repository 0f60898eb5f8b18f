"""Wavelength assignment on optical rings for the fewest SONET ADMs, with checkable lower bounds."""

from typing import TYPE_CHECKING

from ._support import startup as _startup  # noqa: F401  # first, as it guards the imports below
from ._support.files import FilePath, Source
from ._version import __version__
from .batch import SolveOptions, solve_many
from .certificate import Bound, Certificate
from .chains import Chain, Chains
from .circuits import ProtectionName
from .compare import Trial, compare
from .errors import Error, Infeasible, InputError, InputWarning, InvalidPlan, NoPlanFound
from .families import generate
from .formats import load, read
from .in_service import InService
from .instance import Assumptions, Instance, Routing
from .methods import MethodName
from .models import write_model
from .options import CutLink, Options, Stop, Ties
from .plan import Phase, Plan, Progress, Proof, Stopped
from .report.table import Column, Table
from .sites import Site
from .solve import lower_bound, solve
from .study import StudyMethod, StudyOptions, StudyTable, study
from .verify import Verdict, certified_bound, verify
from .what_if import what_if

if TYPE_CHECKING:  # errors.py lies below plan.py, so only here can the plan be given its type

    class Interrupted(KeyboardInterrupt):
        plan: Plan

        def __init__(self, plan: Plan) -> None: ...

else:
    from .errors import Interrupted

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
