"""Instances by methods by seeds, users' own functions among them, to one tidy table."""

from .running import study

__all__ = ["study"]
