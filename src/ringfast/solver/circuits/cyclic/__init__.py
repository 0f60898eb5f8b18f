"""Where traffic looks the same from every site, a search among the plans that do too."""

from .race import cyclic_plan

__all__ = ["cyclic_plan"]
