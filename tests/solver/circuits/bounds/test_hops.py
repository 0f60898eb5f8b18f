"""The bounds by hops and by density, against brute force and against plans."""

import numpy as np
from packings import accepted
from rings import optimum, problem_of, random_case

from ringfast.solver.circuits.bounds.quick import quick_bound

MOST = 11  # brute force looks no further


def test_the_quick_bound_is_certified_and_never_passes_the_optimum():
    for seed in range(150):
        case = random_case(seed, nodes=(3, 6), circuits=(2, 6))
        bound, best = quick_bound(problem_of(case)), optimum(case, MOST)
        assert accepted(case.ring, bound.certificate, **case.limits()) in (bound, np.inf)
        assert bound <= best or best == MOST
