"""A result's findings by their codes, so that no test depends on how they are worded."""

from springfem.core.findings import WARNINGS, Severity


def _by_code(result, severities):
    findings = result.assessment.findings
    return {each.code: each.values for each in findings if each.severity in severities}


def warned(result):
    """The values of each warning."""
    return _by_code(result, WARNINGS)


def noted(result):
    return _by_code(result, [Severity.NOTE])


def unchecked(result):
    return _by_code(result, [Severity.UNCHECKED])


def fell_short(result):
    return _by_code(result, [Severity.SHORTFALL])
