"""Synthetic traffic."""

from ringfast.traffic.families import generated

from .instance import Instance, held_instance


def generate(family: str, nodes: int, arcs: int = 0, seed: int = 1) -> Instance:
    """Return the clockwise instance that these four values name, the same in every release.

    "uniform", "shortest" and "local" draw spans up to the whole ring, half and an eighth of it. "hub"
    favours a few nodes. "planted" hides whole rings of 3 to 6 arcs, so its optimum is its number of
    arcs, which may pass ``arcs`` by 5. "all-to-all" joins each pair the shorter way and ignores ``arcs``.

    "worst-paper" and "worst-improved" ignore ``arcs`` and ``seed``. As ``nodes`` grows, they drive the
    paper's Phases 1 to 5, and the algorithm with all its improvements, towards 5/4 of the optimum.
    """
    return held_instance(generated(family, nodes, arcs, seed))
