"""Many solves at once, on any ``concurrent.futures.Executor``."""

from .many import SolveOptions, solve_many

__all__ = ["SolveOptions", "solve_many"]
