"""Slow, plain answers to test against. They follow the definitions and share nothing with the solver."""

import itertools
from functools import cache

import numpy as np

from ringfast.model.methods import names_of

LIGHTPATH_METHODS = names_of(lambda method: not method.classic)


def random_arcs(seed, nodes=(3, 7), arcs=(1, 7)):
    """A seeded ring: (nodes, list of arcs), with sizes drawn from these inclusive ranges."""
    random = np.random.RandomState(seed)
    n, m = (int(random.randint(low, high + 1)) for low, high in (nodes, arcs))
    origin = random.randint(0, n, m)
    return n, [(int(o), int(o + span) % n) for o, span in zip(origin, random.randint(1, n, m), strict=True)]


def links(n, origin, termination):
    """The links of a clockwise arc, as bits."""
    return sum(1 << (origin + k) % n for k in range((termination - origin) % n))


def by_definition(n, arcs):
    """The splittable optimum as the paper defines it: every way to split, then every partition."""
    best = 2 * len(arcs)
    options = [list(_splittings(n, *arc)) for arc in arcs]
    for choice in itertools.product(*options):
        pieces = sorted(itertools.chain(*choice))
        if len(pieces) < best:
            best = min(best, _partition(n, tuple(pieces)))
    return best


def optimum(n, arcs, split=True, free=False):
    """The optimum of any variant, over every partition into trails. Quick up to about nine arcs."""
    return _partition(n, tuple(sorted(map(tuple, arcs))), split, free)


def optimum_within(n, arcs, limit, split, free=False):
    """The fewest ADMs, or infinity, over every way to give each link's lightpaths their wavelengths."""
    if free:
        routings = itertools.product(*((tuple(arc), tuple(arc[::-1])) for arc in arcs))
        return min(optimum_within(n, routing, limit, split) for routing in routings)
    ways = []
    for link in range(n):
        on = [k for k, arc in enumerate(arcs) if links(n, *arc) >> link & 1]
        if len(on) > limit:
            return np.inf
        ways.append(np.array(sorted(set(itertools.permutations(on + [-1] * (limit - len(on)))))))
    ways[-1] = ways[-1][:1]  # wavelengths are alike
    cost = np.zeros(1)
    for node in range(n):
        changes = ways[node - 1][:, None] != ways[node]
        step = changes.sum(axis=2).astype(float)
        if not split:
            step[(changes & np.isin(ways[node], ways[node - 1]) & (ways[node] >= 0)).any(axis=2)] = np.inf
        cost = (cost[:, None] + step).min(axis=0)
    return cost[0]


def _splittings(n, origin, termination):
    inside = [(origin + k) % n for k in range(1, (termination - origin) % n)]
    for count in range(len(inside) + 1):
        for cuts in itertools.combinations(inside, count):
            yield list(itertools.pairwise([origin, *cuts, termination]))


@cache
def _partition(n, arcs, split=False, free=False):
    """The least cost as valid chains or, with split, as trails cut where they pass their origin."""
    roots = {node for arc in arcs for node in (arc if free else arc[:1])}
    return min((_extend(n, arcs, root, root, split, free) for root in roots), default=0)


@cache
def _extend(n, arcs, root, here, split, free):
    best = 10**9
    for k, arc in enumerate(arcs):
        for origin, termination in (arc, arc[::-1]) if free else (arc,):
            cut = 0 < (root - origin) % n < (termination - origin) % n
            if origin == here and (split or not cut):
                rest = arcs[:k] + arcs[k + 1 :]
                stop = (termination != root) + _partition(n, rest, split, free)
                best = min(best, 1 + cut + min(stop, _extend(n, rest, root, termination, split, free)))
    return best


def packing_identity(n, arcs):
    """m + b + def - v, with v the most disjoint cycles and descending tight paths."""
    surplus = [sum(t == v for _, t in arcs) - sum(o == v for o, _ in arcs) for v in range(n)]
    blue, deficiency = sum(t < o for o, t in arcs), sum(max(0, s) for s in surplus)
    return len(arcs) + blue + deficiency - _packing(tuple(sorted(arcs)), tuple(surplus))


@cache
def _packing(arcs, surplus):
    best = 0
    for size in range(1, len(arcs) + 1):
        for chosen in _paths(arcs, size):
            o, t = arcs[chosen[0]][0], arcs[chosen[-1]][1]
            if o == t or (t < o and surplus[o] < 0 < surplus[t]):
                after = tuple(s + (v == o) - (v == t) for v, s in enumerate(surplus))
                best = max(best, 1 + _packing(tuple(a for k, a in enumerate(arcs) if k not in chosen), after))
    return best


def _paths(arcs, size):
    if size == 1:
        return [(k,) for k in range(len(arcs))]
    return [
        (*path, k)
        for path in _paths(arcs, size - 1)
        for k, arc in enumerate(arcs)
        if k not in path and arc[0] == arcs[path[-1]][1]
    ]
