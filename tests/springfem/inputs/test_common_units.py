"""The units that are converted without pint."""

import pytest

from springfem.core import units

COMMON = [(kind, name) for kind, names in units._COMMON.items() for name in names]


@pytest.mark.parametrize(("kind", "name"), COMMON)
def test_a_common_unit_needs_no_registry_and_equals_pints(kind, name, monkeypatch):
    numbers = 0.896, 197.0, -40.0, 28.5e6
    with monkeypatch.context() as patch:
        patch.setattr(units, "_registry", None)
        ours = [units.to_number(f"{number} {name}", kind) for number in numbers]
    monkeypatch.setattr(units, "_COMMON", {})
    by_pint = [units.to_number(f"{number} {name}", kind) for number in numbers]
    assert ours == pytest.approx(by_pint, rel=1e-13)
