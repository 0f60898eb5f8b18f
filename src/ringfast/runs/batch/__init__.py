"""Many solves at once, on any ``concurrent.futures.Executor``."""

from .many import solve_many

__all__ = ["solve_many"]
