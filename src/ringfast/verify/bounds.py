"""The bound that a certificate proves, in exact arithmetic. docs/proofs.md has the arguments."""

from ringfast.errors import InputError, InvalidPlan
from ringfast.model.certificate import Certificate, CostCertificate
from ringfast.model.in_service import InService
from ringfast.model.instance import InstanceData
from ringfast.model.options import Options
from ringfast.model.problem import Problem

from .checkers import chains, cost, counts, density, hops, nodes, packing, partners, site_sets, spare, trails
from .checkers.checker import Checker
from .kept import check_in_service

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
        nodes.CHECKER,
        spare.CHECKER,
        hops.CHECKER,
        density.CHECKER,
        partners.CHECKER,
        site_sets.CHECKER,
    )
}


def certified_bound(
    instance: InstanceData,
    certificate: Certificate,
    *,
    split: bool = True,
    max_wavelengths: int | None = None,
    max_adms_per_wavelength: int | None = None,
    in_service: InService | None = None,
) -> int:
    """Return the ADMs that the certificate proves necessary for this instance, under these options.

    Raises InvalidPlan if it is false or is for another problem, and Infeasible if it proves that there
    is no plan at all.

    >>> ring = generate("uniform", 16, 200)
    >>> certified_bound(ring, lower_bound(ring).certificate)
    249
    """
    if not (isinstance(instance, InstanceData) and isinstance(certificate, Certificate)):
        given = f"{type(instance).__name__} and {type(certificate).__name__}"
        raise InputError(f"expected an Instance and a Certificate, not {given}")
    options = Options(
        split=split, max_wavelengths=max_wavelengths, max_adms_per_wavelength=max_adms_per_wavelength
    )
    if in_service:
        check_in_service(in_service, instance)
    return _checker(certificate).check(Problem.of(instance, options, in_service).for_bounds(), certificate)


def certified_cost(problem: Problem, certificate: Certificate) -> int:
    """Return the cost that the certificate proves, with ``costs.fixed``, or raise InvalidPlan."""
    if problem.costs is None or not isinstance(certificate, CostCertificate):
        raise InvalidPlan("a bound on cost needs prices, and a certificate of the kind 'cost'")
    return cost.bound(problem.for_bounds(), certificate, [_checker(part) for part in certificate.parts])


def _checker(certificate: Certificate) -> Checker:
    if certificate.kind not in CHECKERS:
        raise InvalidPlan(f"the certificate is of an unknown kind, {certificate.kind!r:.60}")
    return CHECKERS[certificate.kind]
