"""`assess`: from a spring's answers to its checks, findings and verdict. See docs/checks.md."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from springfem.case import Case
from springfem.checks import advice, inputs
from springfem.checks.assessment import Assessment, judged
from springfem.checks.design import design_checks
from springfem.checks.duties import duty_findings
from springfem.checks.verdicts import IN_WINDOW, Check, number
from springfem.core.curves import SPRING_FORCE
from springfem.core.findings import Finding, Severity, ranked, unchecked
from springfem.core.messages import Message, joined
from springfem.springs.answers import Answers
from springfem.springs.handbook import fit_under_load
from springfem.springs.limits import BUCKLING, LIFE, STATIC

_NO_CHECK = Check("", None, None, "info")


def assess(
    case: Case, answers: Answers, found: Iterable[Finding] = (), further: Sequence[Check] = ()
) -> Assessment:
    """`found` are the solver's findings and the scatter's, and `further` the scatter's checks."""
    findings = [
        *inputs.doubtful_inputs(answers.family),
        *found,
        *advice.about_answers(answers),
        *duty_findings(answers),
        *(finding for source in about_spring(answers) for finding in source),
        *inputs.assumptions(answers.family),
    ]
    if answers.by_formula:  # that a mere bound buckles says nothing of the spring
        findings = [each for each in findings if each.code != BUCKLING]
    checks = [*design_checks(answers), *advice.yield_checks(answers, findings)]
    if cold := answers.assembled:
        found = [x for x in advice.about_answers(cold) if x.code == advice.PAST_YIELD]
        checks = _with_cold_stress(
            checks, [*design_checks(cold), *advice.yield_checks(cold, found)]
        )
    checks += [*_breach_checks(findings), *further]
    return concluded(case, answers, checks, findings)


def _with_cold_stress(warm: list[Check], cold: list[Check]) -> list[Check]:
    """Each check of a stress in service, or as assembled if that is nearer to its limit."""

    def used(check: Check) -> float:
        return (check.value or 0.0) / (check.limit or np.inf)

    checks = {check.name: check for check in warm}
    for check in cold:
        if check.name.endswith("_MPa") and used(check) > used(checks.get(check.name, _NO_CHECK)):
            checks[check.name] = replace(check, note=joined(["As assembled.", check.note]))
    return list(checks.values())


def about_spring(answers: Answers) -> list[Iterator[Finding]]:
    """What its family and its handbook find, and what holds for every family."""
    family, handbook = answers.family, answers.family.handbook
    of_handbook = handbook.findings(answers) if handbook else fit_under_load(family)
    return [family.findings(answers), of_handbook, advice.limits_of_model(answers)]


def concluded(
    case: Case, answers: Answers, checks: Sequence[Check], findings: Sequence[Finding]
) -> Assessment:
    """With the working points, the verdict, and what stands beside it."""
    findings = ranked([*_without_verdict(checks), *findings, *_not_modelled(answers, findings)])
    is_complete = all(each.severity is not Severity.SHORTFALL for each in findings)
    return Assessment(
        judged(checks, answers.by_formula, is_complete),
        answers.by_formula,
        answers.provisional,
        tuple(case.family.duty.points(answers)),
        tuple(checks),
        findings,
    )


def _breach_checks(findings: Sequence[Finding]) -> list[Check]:
    """One of each kind, for the first set that has it. Buckling comes last."""
    checks: dict[str, Check] = {}
    for each in findings:
        if each.severity is Severity.BREACH and each.code not in checks:
            value, limit = number(each.values["value"]), number(each.values["limit"])
            check = Check(each.code, value, limit, "warn", Message("{x!c}.", x=each.message))
            checks[each.code] = check.of_set(each.sets[0]) if each.sets else check
    return sorted(checks.values(), key=lambda check: check.name == BUCKLING)


def _without_verdict(checks: Sequence[Check]) -> Iterator[Finding]:
    verdicts = {check.name: check.verdict for check in checks}
    if verdicts.get(STATIC) == "info":
        yield unchecked(STATIC, "static stress")
    if verdicts.get(LIFE, "info") == "info":
        yield unchecked(LIFE, "fatigue life")
    if verdicts.get(IN_WINDOW) == "info":
        yield unchecked(IN_WINDOW, "the force window (give tolerances.min_share)")


def _not_modelled(answers: Answers, findings: Sequence[Finding]) -> Iterator[Finding]:
    if any(each.code == advice.PAST_YIELD for each in findings):
        yield unchecked("set_past_yield", "the set that a stress past yield would leave")
    if SPRING_FORCE in answers.governing.curves:
        yield unchecked("force_of_plates", "the higher force of the plates on the solid spring")
