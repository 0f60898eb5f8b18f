"""The end of every method that works in trails."""

from .._kernels.colouring import colour_arcs
from .._kernels.splitting import open_chains, split_trails
from .._kernels.trails import Trails
from ..plan import Assignment


def round_trails(trails: Trails) -> Assignment:
    """Split the trails into valid chains, and put the chains on wavelengths."""
    colours, used, shared_adms = colour_arcs(trails.pool.nodes, open_chains(trails))
    segments, wavelengths = split_trails(trails, colours, used)
    return Assignment(segments, trails.adms - shared_adms, wavelengths)
