"""The bound by density: a upsr wavelength with few ADMs joins few pairs, and one with many is soon full."""

from fractions import Fraction
from math import ceil, comb, isqrt

import numpy as np

from ringfast.model.certificate import Certificate
from ringfast.model.circuits import Protection
from ringfast.model.problem import Problem, Rule

from .checker import EVERY_RULE, Checker


def _bound(problem: Problem, _: Certificate) -> int:
    circuits = problem.circuits()
    upsr = circuits.protection == Protection.UPSR
    if not upsr.any():
        return 0
    ends, sizes = problem.arcs[upsr].astype(np.int64), circuits.sizes[upsr].astype(np.int64)
    chords, chord = np.unique(ends.min(axis=1) * problem.nodes + ends.max(axis=1), return_inverse=True)
    slots = np.zeros(len(chords), np.int64)
    np.add.at(slots, chord, sizes)
    unit = int(np.gcd.reduce(sizes))
    carried = np.minimum(-np.sort(-slots).cumsum(), circuits.capacity // unit * unit)
    # With more ADMs than join all the pairs, a wavelength carries no more.
    most = min(isqrt(2 * len(chords)) + 2, max(problem.site_rules().per_wavelength, 2))
    density = max(Fraction(int(carried[min(comb(k, 2), len(chords)) - 1]), k) for k in range(2, most + 1))
    return ceil(int(sizes.sum()) / density)


CHECKER = Checker("density", _bound, needs=Rule.NO_SPLITS, allows=EVERY_RULE, sees=EVERY_RULE)
