"""The one table of methods. Options, ``solve``, ``compare``, ``verify`` and the command all read it."""

from collections.abc import Callable
from typing import Literal, NamedTuple

MethodName = Literal[
    "auto",
    "exact",
    "paper",
    "paper-improved",
    "paper-natural",
    "cut-first",
    "assign-first",
    "iterative-matching",
    "point-to-point",
    "single-hub",
]
EXTERNAL: Literal["external"] = "external"  # the method of a plan made elsewhere


class Method(NamedTuple):
    """What a method can do. ``entry`` names its function in ``_lightpaths.entries``, or its classic design.

    It is a name, and not the function, so that the verifier can read this table without loading a solver.
    """

    name: MethodName
    entry: str
    splits: bool = True  # it splits lightpaths where it may
    unsplit: bool = False  # it can plan without splitting
    free: bool = False  # it can choose directions
    turns: bool = False  # it must choose them
    grooms: bool = False  # it plans circuits, and keeps the rules of sites
    cut_link: bool = False  # it is one of the paper's, whose blue link and ties can be chosen
    searches: bool = False  # it searches on several threads, and may prove a bound by branch and bound
    persists: bool = False  # it goes on until plan and bound meet

    @property
    def classic(self) -> bool:
        """Whether it is a design that a planner would build without a solver."""
        return self.grooms and not self.searches


TABLE: dict[str, Method] = {
    method.name: method
    for method in (
        Method("auto", "auto", unsplit=True, free=True, grooms=True, searches=True),
        Method("exact", "auto", unsplit=True, free=True, grooms=True, searches=True, persists=True),
        Method("paper", "paper", cut_link=True),
        Method("paper-improved", "paper", cut_link=True),
        Method("paper-natural", "paper", cut_link=True),
        Method("cut-first", "cut_first"),
        Method("assign-first", "assign_first", splits=False, unsplit=True),
        Method("iterative-matching", "iterative_matching", splits=False, unsplit=True),
        Method("point-to-point", "point_to_point", unsplit=True, free=True, grooms=True),
        Method("single-hub", "single_hub", free=True, turns=True, grooms=True),
    )
}


def names_of(able: Callable[[Method], bool]) -> tuple[str, ...]:
    return tuple(name for name, method in TABLE.items() if able(method))
