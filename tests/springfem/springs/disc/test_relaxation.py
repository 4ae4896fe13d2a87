"""Limits in % are those of Schnorr's Handbook for Disc Springs (2003), figures 29 and 30."""

import numpy as np
import pytest

import springfem
from springfem.springs.disc.relaxation import NAME, permitted_loss


def check(material="51CrV4", temperature=100, stack=None, deflection=0.675, **service):
    case = {
        "spring": {"type": "disc", "size": "A40"},
        "material": {"name": material},
        "load": {"deflection": deflection, "temperature": temperature},
        "stack": stack or {},
        "service": service,
    }
    checks = springfem.formula(springfem.Case.from_dict(case)).checks
    return next((each for each in checks if each.name == NAME), None)


@pytest.mark.parametrize(
    ("state", "percent"),
    [
        (("Ck steel", "B", 1000, 100, 1000), 5.1),
        (("Ck steel", "C", 1250, 20, 48), 1.2),
        (("Cr and CrV steel", "A", 1125, 100, 48), (2.5 + 3.3) / 2),
        (("Ck steel", "A", 1000, 60, 1000), (0.9 + 4.6) / 2),
        (("Ck steel", "A", 100, -20, 1), 0.2),
        (("Ck steel", "C", 1300, 20, 48), np.nan),
        (("Ck steel", "A", 1000, 101, 48), np.nan),
        (("Ck steel", "A", 1000, 100, 1001), np.nan),
    ],
)
def test_the_limit_is_the_figures_and_ends_with_them(state, percent):
    assert 100 * permitted_loss(*state) == pytest.approx(percent, nan_ok=True)


def test_a_warm_a40_gets_the_limit_at_its_working_stress():
    """The standard's A40 has 1,196 MPa at OM at this deflection, and 2.7 % less at 100 °C."""
    wanted = np.interp(1196 * 0.973, [1000, 1250], [0.035, 0.046])
    stack = check(stack={"series": 4, "parallel": 2}, deflection=2.7)
    assert (check().limit, stack.limit) == pytest.approx((wanted, wanted), rel=0.01)
    assert (check().value, check().verdict) == (None, "info")


@pytest.mark.parametrize(("coefficient", "verdict"), [(0.005, "pass"), (0.007, "warn")])
def test_ones_own_relaxation_is_held_against_it(coefficient, verdict):
    assert check(relaxation_coefficient=coefficient, duration=1000).verdict == verdict


def test_nothing_passes_where_the_figures_do_not_reach():
    hot = check(temperature=150, relaxation_coefficient=0.001, duration=100)
    assert (hot.limit, hot.verdict) == (None, "info")
    assert check("Inconel 718") is None
