"""Circuits that cannot share a link take the certificates of lightpaths."""

import pytest

from ringfast import Instance, InvalidPlan, certified_bound, generate, lower_bound

RING = generate("uniform", 9, 40)


def circuits(least=25, protection="none"):
    return Instance(
        9, RING.arcs, sizes=[least] + [48] * 39, capacity=48, protection=[protection] + ["none"] * 39
    )


@pytest.mark.parametrize("split", [True, False])
def test_they_have_the_bound_of_lightpaths(split):
    bound = lower_bound(RING, split=split)
    assert certified_bound(circuits(), bound.certificate, split=split) == bound


@pytest.mark.parametrize("ring", [circuits(least=24), circuits(protection="upsr")])
def test_one_that_could_share_or_is_protected_ends_that(ring):
    with pytest.raises(InvalidPlan, match="under the rule GROOMING"):
        certified_bound(ring, lower_bound(RING).certificate)
