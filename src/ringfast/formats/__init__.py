"""Files in and saved plans out: a module for each format, over one table reader."""

from .plan_json import load
from .reading import FORMATS, read

__all__ = ["FORMATS", "load", "read"]
