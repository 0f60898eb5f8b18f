"""Small rings under every mix of rules, and their optima by brute force, from the definition alone."""

import itertools
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ringfast import Error, InService, Instance, Site, solve
from ringfast.model.options import Options
from ringfast.model.problem import Problem
from ringfast.solver.call import solver_for
from ringfast.solver.engine.budget import Budget
from ringfast.solver.engine.run import Run
from ringfast.solver.engine.team import Team

PROTECTIONS = ("none", "upsr", "blsr")


@dataclass
class Case:
    ring: Instance
    options: dict
    kept: dict = field(default_factory=dict)  # a circuit's rows (origin, termination, wavelength)
    installed: frozenset = frozenset()

    def solve(self, **more):
        return solve(self.ring, **self.options | more)

    def limits(self):
        """As certified_bound takes them."""
        limits, plan = (
            {name: value for name, value in self.options.items() if name != "keep"},
            self.options.get("keep"),
        )
        return limits | {"in_service": plan and InService(plan.instance, plan.segments)}


def problem_of(case):
    limits = case.limits()
    return Problem.of(case.ring, live=limits.pop("in_service"), options=Options(**limits))


def random_ring(random, nodes, circuits, capacity, **more):
    origin = random.randint(0, nodes, circuits)
    arcs = np.c_[origin, (origin + random.randint(1, nodes, circuits)) % nodes]
    allowed = random.permutation(PROTECTIONS[: 1 + 2 * (capacity > 1)])[: random.randint(1, 4)]
    protection = random.choice(allowed, circuits)
    largest = np.where(protection == "blsr", capacity // 2, capacity)
    sizes = np.minimum(random.randint(1, 1 + random.choice([1, 2, capacity]), circuits), largest)
    return Instance(nodes, arcs, sizes=sizes, capacity=capacity, protection=protection, **more)


def random_case(seed, nodes=(3, 7), circuits=(2, 7), keeps=None, **fixed):
    """Each rule is on about a third of the time."""
    random = np.random.RandomState(seed)
    n, m, capacity = random.randint(*nodes), random.randint(*circuits), random.choice([1, 2, 3, 4, 6])
    routing = random.choice(["clockwise", "shortest", "free", "free"])
    ring = random_ring(random, n, m, capacity, routing=routing, ids=range(m))
    options = {"split": bool(random.rand() < 0.6)}
    if random.rand() < 0.3:
        options["max_wavelengths"] = random.randint(1, m + 1)
    if random.rand() < 0.25:
        options["max_adms_per_wavelength"] = random.randint(2, 5)
    if random.rand() < 0.4:
        rooms = [None, None, None, 1, 2, 2, 3]
        ring = ring.replace(sites={v: Site(random.choice(rooms), random.rand() < 0.6) for v in range(n)})
    case = Case(ring, options | fixed)
    return with_history(case, random) if (random.rand() < 0.35 if keeps is None else keeps) else case


def with_history(case, random):
    """Last year's plan had some of these circuits and one that is now gone."""
    ring, m = case.ring, len(case.ring.arcs)
    rows = np.r_[np.flatnonzero(random.rand(m) < 0.5), random.randint(m)]
    arcs = ring.arcs[rows]
    arcs[-1] = (arcs[-1] + 1) % ring.nodes
    protection = np.array(ring.protection)[rows]
    then = ring.replace(arcs=arcs, sizes=ring.sizes[rows], protection=protection, ids=[*rows[:-1], -1])
    try:
        live = solve(then, **case.options, seed=random.randint(9))
    except Error:
        return case
    kept = {}
    for circuit, *segment in live.segments.tolist():
        kept.setdefault(then.ids[circuit], []).append(tuple(segment))
    installed = frozenset((w, end) for route in kept.values() for *ends, w in route for end in ends)
    del kept[-1]
    return Case(ring, case.options | {"keep": live}, kept, installed)


def adms_if_feasible(case, routes):
    """``routes`` has rows (origin, termination, wavelength) for some circuits. None if they break a rule."""
    ring, n, options = case.ring, case.ring.nodes, case.options
    load, kinds, adms = Counter(), set(), set(case.installed)
    for circuit, route in routes.items():
        protection = ring.protection[circuit]
        for origin, termination, wavelength in route:
            for step in range(n if protection == "upsr" else (termination - origin) % n):
                load[wavelength, (origin + step) % n] += int(ring.sizes[circuit])
            kinds.add((wavelength, protection))
            adms |= {(wavelength, origin), (wavelength, termination)}
    on, at = Counter(w for w, _ in adms), Counter(v for _, v in adms)
    feasible = (
        all(slots <= ring.capacity // (1 + ((w, "blsr") in kinds)) for (w, _), slots in load.items())
        and not any((w, "blsr") in kinds and ((w, "upsr") in kinds or on[w] > 16) for w in on)
        and len(on) <= options.get("max_wavelengths", np.inf)
        and max(on.values(), default=0) <= options.get("max_adms_per_wavelength", np.inf)
        and all(site.max_adms is None or at[v] <= site.max_adms for v, site in ring.sites.items())
    )
    return len(adms) if feasible else None


def hands_over(case, node):
    return case.options.get("split", True) and case.ring.sites.get(node, Site()).hand_over


def judge(case, plan):
    """The plan's ADMs, after checking it by the definition."""
    ring, routes = case.ring, {}
    for circuit, *segment in plan.segments.tolist():
        routes.setdefault(circuit, []).append(tuple(segment))
    assert list(routes) == list(range(len(ring.arcs)))
    for circuit, route in routes.items():
        ends, arc = [route[0][0], route[-1][1]], ring.arcs[circuit].tolist()
        assert ends == arc or (ring.routing == "free" and ends == arc[::-1])
        assert all(
            one[1] == other[0] and hands_over(case, one[1]) for one, other in itertools.pairwise(route)
        )
        assert sum((termination - origin) % ring.nodes for origin, termination, _ in route) < ring.nodes
        assert case.kept.get(circuit, route) == route
    return adms_if_feasible(case, routes)


def optimum(case, below=np.inf):
    """The least ADMs of any plan, or ``below`` if no plan has fewer."""
    ring, n, routes, best = case.ring, case.ring.nodes, dict(case.kept), below
    waiting = sorted(set(range(len(ring.arcs))) - set(routes), key=lambda circuit: -ring.sizes[circuit])
    arcs, hubs = ring.arcs.tolist(), [hands_over(case, node) for node in range(n)]
    sites = {node for arc in arcs for node in arc}

    def place(index, adms):
        nonlocal best
        if index == len(waiting):
            best = min(best, adms_if_feasible(case, routes))
            return
        arc = arcs[waiting[index]]
        for start, stop in [arc, arc[::-1]][: 1 + (ring.routing == "free")]:
            routes[waiting[index]] = []
            extend(index, start, stop, adms)
        del routes[waiting[index]]

    def extend(index, node, stop, adms):
        if node == stop:
            return place(index + 1, adms)
        route, used = routes[waiting[index]], {w for w, _ in adms}
        # A split within one wavelength gains nothing.
        choices = (used | {max(used, default=-1) + 1}) - {w for *_, w in route[-1:]}
        for step in range((stop - node) % n, 0, -1):
            end = (node + step) % n
            for wavelength in choices if end == stop or hubs[end] else ():
                after = adms | {(wavelength, node), (wavelength, end)}
                route.append((node, end, wavelength))
                if len(after) + len(sites - {v for _, v in after}) < best and adms_if_feasible(case, routes):
                    extend(index, end, stop, after)
                route.pop()
        return None

    if _each_site_has_room(case) and adms_if_feasible(case, routes) is not None:
        place(0, case.installed)
    return best


def _each_site_has_room(case):
    """Brute force is slowest where there is no plan. Most often, one site's own circuits already fail."""
    for node, site in case.ring.sites.items():
        own = (case.ring.arcs == node).any(axis=1)
        if site.max_adms is not None and case.ring.sizes[own].sum() > 2 * case.ring.capacity * site.max_adms:
            return False
    return True


def run_on(problem, **options):
    """The finished run of the solver that a call would take, for problems that no instance describes."""
    budget, options = Budget(), Options(**{"threads": 1} | options)
    run = Run(problem, options, budget, Team(budget, options.threads))
    try:
        solver_for(problem)(run).solve()
    finally:
        run.team.dismiss()
    return run


def metro(nodes, circuits, capacity, protection="none", seed=1, sizes=(1, 3, 12, 21), **more):
    """Circuits of mixed sizes, most of them at a few sites."""
    random = np.random.RandomState(seed)
    weight = 1 / (1 + random.permutation(nodes))
    pairs = random.choice(nodes, (4 * circuits, 2), p=weight / weight.sum())
    arcs, more = pairs[pairs[:, 0] != pairs[:, 1]][:circuits], {"routing": "free"} | more
    sizes = random.choice(sizes, circuits)
    return Instance(nodes, arcs, sizes=sizes, capacity=capacity, protection=protection, **more)
