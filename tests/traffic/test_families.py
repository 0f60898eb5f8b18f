import pytest

import ringfast


@pytest.mark.parametrize(
    ("family", "bound"),
    [("uniform", 7578), ("hub", 7497), ("shortest", 7650), ("local", 7553), ("planted", 7002)],
)
def test_a_seed_names_one_instance_for_good(family, bound):
    plan = ringfast.solve(ringfast.generate(family, 160, 7000, 1), method="paper")
    assert plan.lower_bound == bound
    ringfast.verify(plan)


def test_the_worst_cases_are_the_arcs_that_their_proofs_name():
    squares = [[0, 2], [2, 4], [4, 5], [5, 0], [1, 3], [3, 4], [4, 6], [6, 1]]
    triangles = [[0, 2], [2, 1], [1, 0], [2, 4], [4, 3], [3, 2], [4, 0], [0, 5], [5, 4]]
    for nodes in (7, 8, 9):
        assert ringfast.generate("worst-paper", nodes, 50, seed=nodes).arcs.tolist() == squares
    for nodes in (6, 7):
        assert ringfast.generate("worst-improved", nodes).arcs.tolist() == triangles


@pytest.mark.parametrize(("family", "least"), [("worst-paper", 4), ("worst-improved", 6)])
def test_a_worst_case_needs_room(family, least):
    assert ringfast.generate(family, least).nodes == least
    with pytest.raises(ringfast.InputError, match=f"at least {least} nodes"):
        ringfast.generate(family, least - 1)
