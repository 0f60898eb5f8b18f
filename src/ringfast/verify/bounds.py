"""The bound that a certificate proves, in exact arithmetic. docs/proofs.md has the arguments."""

from ringfast.certificate import Certificate
from ringfast.errors import InputError, InvalidPlan
from ringfast.instance import Instance
from ringfast.options import Options
from ringfast.problem import Problem

from .checkers import chains, counts, packing, trails

CHECKERS = {
    checker.kind: checker
    for checker in (
        counts.DEFICIENCY,
        counts.PARITY,
        counts.COUNTING,
        packing.CHECKER,
        chains.CHAINS,
        chains.WAVELENGTHS,
        trails.CHECKER,
    )
}


def certified_bound(
    instance: Instance, certificate: Certificate, *, split: bool = True, max_wavelengths: int | None = None
) -> int:
    """Return the ADMs that the certificate proves necessary for this instance, under these options.

    Raises InvalidPlan if it is false or is for another problem, and Infeasible if it proves that there
    is no plan at all.

    >>> ring = generate("uniform", 16, 200)
    >>> certified_bound(ring, lower_bound(ring).certificate)
    249
    """
    if not (isinstance(instance, Instance) and isinstance(certificate, Certificate)):
        given = f"{type(instance).__name__} and {type(certificate).__name__}"
        raise InputError(f"expected an Instance and a Certificate, not {given}")
    options = Options(split=split, max_wavelengths=max_wavelengths)
    if certificate.kind not in CHECKERS:
        raise InvalidPlan(f"the certificate is of an unknown kind, {certificate.kind!r:.60}")
    problem = Problem.of(instance, options.split, options.max_wavelengths)
    return CHECKERS[certificate.kind].check(problem, certificate)
