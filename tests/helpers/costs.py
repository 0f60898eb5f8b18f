"""Small rings with prices, and their least cost by brute force, from the definition in ``Costs`` alone."""

import itertools
from collections import Counter, defaultdict
from math import inf

import numpy as np
from rings import problem_of, random_case

from ringfast.model.costs import Costs

NONE, UPSR, BLSR = range(3)


def priced(problem, lines, cross_connect=0, hand_over=0, fixed=0, **more):
    """``lines`` has rows (capacity, ADM, optic). Whatever is in service has the last, and all its optics."""
    capacity, adm, optic = np.array(lines, np.int64).T
    adms = problem.kept.adms if problem.kept else np.empty((0, 2))
    costs = Costs(
        fixed=fixed,
        capacity=capacity,
        adm=adm,
        optic=optic,
        regenerator=np.zeros(len(lines), np.int64),
        offered=np.ones(len(lines), bool),
        cross_connect=np.zeros(problem.nodes, np.int64) + cross_connect,
        hand_over=np.zeros(len(problem.arcs), np.int64) + hand_over,
        farthest=np.empty(0, np.int32),
        kept_lines=np.full(len(set(adms[:, 0])), len(lines) - 1, np.int32),
        optics=np.ones((len(adms), 2), np.uint8),
        regenerators=np.empty(0, np.int64),
    )
    return problem._replace(costs=costs._replace(**more))


def random_priced(seed, **shape):
    """A ``random_case`` with up to three lines, whose prices may be 0, huge, or the wrong way round."""
    problem, random = problem_of(random_case(seed, **shape)), np.random.RandomState(seed + 1)
    n, largest, unit = problem.nodes, problem.circuits().capacity, random.choice([1, 1, 1, 10**11 + 3])
    capacities = [*sorted(random.randint(1, largest + 1, random.choice([0, 1, 1, 2]))), largest]
    odd = random.rand() < 0.25
    lines = [
        (slots, unit * (random.randint(12) if odd else 4 + 3 * slots), unit * random.randint(3))
        for slots in capacities
    ]
    problem = priced(
        problem,
        lines,
        cross_connect=unit * random.choice([0, 1, 3, 20], n if random.rand() < 0.5 else 1),
        hand_over=unit * random.choice([0, 1], len(problem.arcs) if random.rand() < 0.3 else 1),
        fixed=random.randint(5),
        regenerator=unit * random.randint(0, 3, len(lines)),
    )
    costs = problem.costs
    if random.rand() < 0.2:
        costs = costs._replace(farthest=np.arange(2 * n, dtype=np.int32) + random.randint(1, n))
    if problem.kept:
        for route in kept_routes(problem).values():
            costs.cross_connect[[origin for origin, *_ in route[1:]]] = 0
        costs.optics[:] = random.rand(*costs.optics.shape) < 0.7
        loads, protections, _ = _traffic(problem, kept_routes(problem))
        for place, w in enumerate(np.unique(problem.kept.adms[:, 0]).tolist()):
            costs.kept_lines[place] = random.choice(_lines_that_fit(costs, loads[w], protections[w]))
        costs.offered[:-1] = random.rand(len(lines) - 1) < 0.7
    return problem._replace(costs=costs)


def kept_routes(problem):
    return routes_of(problem.kept.segments) if problem.kept else {}


def routes_of(segments):
    """For each circuit, its rows (origin, termination, wavelength)."""
    routes = {}
    for circuit, *segment in segments.tolist():
        routes.setdefault(circuit, []).append(tuple(segment))
    return routes


def _traffic(problem, routes):
    """For each wavelength: the slots on each link, the protections, and the nodes where segments end."""
    n, (_, sizes, protection) = problem.nodes, problem.circuits()
    loads, protections, ends = defaultdict(Counter), defaultdict(set), defaultdict(set)
    for circuit, route in routes.items():
        for origin, termination, w in route:
            for step in range(n if protection[circuit] == UPSR else (termination - origin) % n):
                loads[w][(origin + step) % n] += int(sizes[circuit])
            protections[w].add(int(protection[circuit]))
            ends[w] |= {origin, termination}
    return loads, protections, ends


def _lines_that_fit(costs, load, protections):
    most = max(load.values(), default=0) * (2 if BLSR in protections else 1)
    return [line for line, slots in enumerate(costs.capacity.tolist()) if most <= slots]


def _regenerators(problem, w, start, stop):
    """The fewest to add on a lit hop, by trying every set of the nodes on it."""
    n, farthest = problem.nodes, problem.costs.farthest
    inner = range(start + 1, stop)
    there = [node for node in inner if w << 32 | node % n in problem.costs.regenerators.tolist()]
    for count in range(len(inner) + 1):
        for added in itertools.combinations(inner, count):
            stops = sorted([start, *there, *added, stop])
            if not len(farthest) or all(b <= farthest[a] for a, b in itertools.pairwise(stops)):
                return count
    return inf


def cost_of(problem, routes, lines=None, regenerators=True):
    """The cost of these routes, or inf if they break a rule. Time slots are not looked at.

    A new wavelength has the line that ``lines`` gives for its number, or else the cheapest that fits.
    """
    n, costs, rules, kept = problem.nodes, problem.costs, problem.site_rules(), kept_routes(problem)
    installed = [tuple(row) for row in problem.kept.adms.tolist()] if problem.kept else []
    kept_lines = dict(zip(sorted({w for w, _ in installed}), costs.kept_lines.tolist(), strict=True))
    optics = dict(zip(installed, costs.optics.tolist(), strict=True))
    loads, protections, adms = _traffic(problem, routes)
    for w, node in installed:
        adms[w].add(node)
    at = Counter(node for nodes in adms.values() for node in nodes)
    if len(adms) > (problem.max_wavelengths or inf) or any(at[node] > rules.room[node] for node in at):
        return inf
    splits = [(c, origin) for c, route in routes.items() if c not in kept for origin, *_ in route[1:]]
    total = int(costs.fixed) + sum(int(costs.hand_over[circuit]) for circuit, _ in splits)
    total += sum(int(costs.cross_connect[node]) for node in {node for _, node in splits})
    for w, nodes in adms.items():
        if len(nodes) > rules.per_wavelength or (
            BLSR in protections[w] and (UPSR in protections[w] or len(nodes) > 16)
        ):
            return inf
        hops = itertools.pairwise([*sorted(nodes), min(nodes) + n])
        lit = [(a, b) for a, b in hops if loads[w][a] or protections[w] - {NONE}]
        sides = [(a, 0) for a, _ in lit] + [(b % n, 1) for _, b in lit]
        parts = (
            (costs.adm, sum((w, node) not in optics for node in nodes)),
            (costs.optic, sum(not optics.get((w, node), (0, 0))[side] for node, side in sides)),
            (costs.regenerator, sum(_regenerators(problem, w, *hop) for hop in lit) if regenerators else 0),
        )
        if w in kept_lines:
            allowed = [kept_lines[w]]
        else:
            allowed = [line for line in np.flatnonzero(costs.offered) if lines is None or line == lines[w]]
        fitting = set(allowed) & set(_lines_that_fit(costs, loads[w], protections[w]))
        if not fitting or parts[2][1] == inf:
            return inf
        total += min(sum(int(price[line]) * count for price, count in parts) for line in fitting)
    return total


def cheapest(problem, below=inf):
    """The least cost of any plan, or ``below`` if none costs less."""
    n, routes, best = problem.nodes, kept_routes(problem), below
    waiting = sorted(set(range(len(problem.arcs))) - set(routes), key=lambda c: -problem.circuits().sizes[c])
    installed = set(problem.kept.adms[:, 0].tolist()) if problem.kept else set()
    hubs, limits = problem.site_rules().hand_over, problem.limits

    def place(index):
        nonlocal best
        if index == len(waiting):
            best = min(best, cost_of(problem, routes))
            return
        circuit = waiting[index]
        arc, turns = problem.arcs[circuit].tolist(), problem.free and not (limits and limits.pinned[circuit])
        for start, stop in [arc, arc[::-1]][: 1 + turns]:
            routes[circuit] = []
            extend(index, start, stop)
        del routes[circuit]

    def extend(index, node, stop):
        if node == stop:
            return place(index + 1)
        route = routes[waiting[index]]
        used = installed | {w for each in routes.values() for *_, w in each}
        splits = not (limits and limits.whole[waiting[index]])
        for step in range((stop - node) % n, 0, -1):
            end = (node + step) % n
            choices = (used | {max(used, default=-1) + 1}) - {w for *_, w in route[-1:]}
            for w in choices if end == stop or (splits and hubs[end]) else ():
                route.append((node, end, w))
                # More traffic never makes anything cheaper, but for regenerators that an ADM replaces.
                if cost_of(problem, routes, regenerators=False) < best:
                    extend(index, end, stop)
                route.pop()
        return None

    place(0)
    return best
