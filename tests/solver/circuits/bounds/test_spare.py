"""The bound by spare room, beside a ring in service."""

import pytest
from rings import optimum, problem_of, random_case

from ringfast import Instance, Plan, certified_bound, solve, verify
from ringfast.solver.circuits.bounds.nodes import site_needs
from ringfast.solver.circuits.bounds.spare import spare_bound


def test_it_is_what_the_checker_finds_and_never_above_brute_force():
    stronger = 0
    for seed in range(250):
        case = random_case(seed, nodes=(3, 5), circuits=(3, 6), keeps=True)
        if (problem := problem_of(case)).kept and problem.grooming:
            sites, least = site_needs(problem)
            bound = spare_bound(problem, sites, least)
            if bound > least.sum():
                stronger += 1
                assert optimum(case, bound) == bound, seed
            if (least <= problem.site_rules().room[sites]).all():
                assert certified_bound(case.ring, bound.certificate, **case.limits()) == bound, seed
    assert stronger >= 3


def circuits(rows):
    sizes, protection = zip(*[row[2:] for row in rows], strict=True)
    arcs = [row[:2] for row in rows]
    return Instance(4, arcs, capacity=8, sizes=sizes, protection=protection, routing="free")


@pytest.mark.parametrize(
    ("kept", "new", "added"),
    [
        ([(0, 1, 1, "upsr"), (2, 3, 6, "none")], [(0, 1, 2, "upsr")], 2),  # a far link is too full
        ([(0, 1, 1, "upsr"), (2, 3, 6, "none")], [(0, 1, 1, "upsr")], 0),
        ([(0, 1, 1, "upsr")], [(0, 1, 1, "blsr")], 2),
        ([(0, 1, 1, "blsr")], [(0, 1, 1, "upsr")], 2),
        ([(0, 1, 1, "none"), (2, 3, 5, "none")], [(0, 1, 1, "blsr")], 2),  # it could not become a blsr
        ([(0, 1, 1, "none"), (2, 3, 4, "none")], [(0, 1, 3, "blsr")], 0),
        ([(0, 1, 1, "blsr")], [(0, 1, 5, "none")], 2),
        ([(0, 1, 1, "blsr")], [(0, 1, 4, "none"), (0, 1, 3, "blsr")], 0),
        ([(0, 1, 3, "none"), (1, 0, 3, "none")], [(0, 1, 6, "none")], 2),  # ten slots, but five a side
        ([(0, 1, 3, "none"), (1, 0, 3, "none")], [(0, 1, 5, "none")] * 2, 0),
        ([(0, 1, 8, "upsr")], [(0, 1, 1, "upsr"), (0, 1, 1, "blsr")], 4),
    ],
)
def test_what_the_installed_adms_cannot_end_is_proven_to_need_more(kept, new, added):
    live = Plan.from_segments(circuits(kept), [(k, *row[:2], 0) for k, row in enumerate(kept)])
    plan = solve(circuits(kept + new), keep=live, split=False)
    assert verify(plan).certified_bound == plan.adms == live.adms + added
