"""Unsplit grooming as one compact model on CP-SAT: what a user would write without ringfast.

y[w, v] is an ADM, and x counts the circuits of one kind that take one way round on a wavelength.
It serves rings whose circuits are unprotected or upsr.
"""

import math
from collections import Counter, defaultdict
from itertools import product

import numpy as np
from ortools.sat.python import cp_model

from ringfast import Instance

WORKERS = 8  # its portfolio of strategies needs so many, however few the cores


def solve_cp_sat(
    ring: Instance, wavelengths: int, seconds: float, most_adms: int | None = None
) -> tuple[float, float]:
    """Return the ADMs of the best plan, or infinity, and the bound for plans of so many wavelengths."""
    model, nodes, capacity = cp_model.CpModel(), ring.nodes, ring.capacity
    y = np.array([[model.new_bool_var("") for _ in range(nodes)] for _ in range(wavelengths)])
    load, dropped, ending = defaultdict(list), defaultdict(list), Counter()
    kinds = Counter(zip(map(tuple, ring.arcs.tolist()), ring.sizes.tolist(), ring.protection, strict=True))
    for (arc, size, protection), count in kinds.items():
        most, upsr, carried = min(count, capacity // size), protection == "upsr", []
        for (a, b), w in product(
            [arc, arc[::-1]][: 1 + (ring.routing == "free" and not upsr)], range(wavelengths)
        ):
            carried.append(x := model.new_int_var(0, most, ""))
            for step in range(nodes if upsr else (b - a) % nodes):
                load[w, (a + step) % nodes].append(size * x)
            for v in arc:
                model.add(x <= most * y[w, v])
                dropped[w, v].append((1 + upsr) * size * x)
        model.add(sum(carried) == count)
        ending.update(dict.fromkeys(arc, (1 + upsr) * size * count))
    for terms in load.values():
        model.add(sum(terms) <= capacity)
    for place, terms in dropped.items():
        model.add(sum(terms) <= 2 * capacity * y[place])
    for v, slots in ending.items():
        model.add(sum(y[:, v]) >= math.ceil(slots / (2 * capacity)))
    for w in range(wavelengths):
        model.add(sum(y[w]) <= (most_adms or nodes))
        if w:
            model.add(sum(y[w]) <= sum(y[w - 1]))
    model.minimize(y.sum())
    return _run(model, seconds)


def _run(model: cp_model.CpModel, seconds: float) -> tuple[float, float]:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, WORKERS
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        return math.inf, math.inf
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return round(solver.objective_value) if found else math.inf, round(solver.best_objective_bound)
