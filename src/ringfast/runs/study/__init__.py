"""Instances by methods by seeds, users' own functions among them, to one tidy table."""

from .running import StudyOptions, study
from .table import StudyTable
from .trials import StudyMethod

__all__ = ["StudyMethod", "StudyOptions", "StudyTable", "study"]
