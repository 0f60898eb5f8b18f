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
