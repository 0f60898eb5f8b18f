"""The end of every method that works in trails."""

from ringfast.model.plan import Assignment

from .colouring import colour_arcs
from .pool import Trails
from .splitting import open_chains, split_trails


def round_trails(trails: Trails) -> Assignment:
    """Split the trails into valid chains, and put the chains on wavelengths."""
    colours, used, shared_adms = colour_arcs(trails.pool.nodes, open_chains(trails))
    segments, wavelengths = split_trails(trails, colours, used)
    return Assignment(segments, trails.adms - shared_adms, wavelengths)
