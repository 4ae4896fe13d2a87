"""An error is made from its values, so a reader in inches is left no amount in mm or MPa."""

import pickle
import random
import re
import tomllib

import numpy as np
import pytest

import springfem
from springfem.case.templates import case_template
from springfem.comparison.summary import as_text
from springfem.core.errors import reason
from springfem.core.messages import Reader
from springfem.springs import family_named

INCH = Reader("inch")
METRIC = re.compile(r"\d (?:mm|MPa|N)\b")
AS_TYPED = re.compile(r"if \S+ mm is the cone height, give \S+$")
STRESSES = ("youngs_modulus", "yield_strength", "hardening_modulus", "martensite_modulus")


def refusal(make, *arguments, **keys):
    with pytest.raises(springfem.InputError) as error:
        make(*arguments, **keys)
    return reason(error.value)


def refusals(make, variants):
    for keys in variants:
        try:
            make(**keys)
        except springfem.InputError as error:
            yield reason(pickle.loads(pickle.dumps(error)))  # as from the app's solver process


@pytest.mark.parametrize("kind", ["disc", "slotted", "clover", "wave", "diaphragm", "ring"])
def test_bad_dimensions_are_refused_in_inches(kind):
    spring = springfem.Case.from_dict(tomllib.loads(case_template(kind))).to_dict()["spring"]
    sizes = [key for key, value in spring.items() if isinstance(value, float)]
    draw = random.Random(0)
    variants = (
        spring | {key: spring[key] * 10 ** draw.gauss(0, 0.5) for key in draw.sample(sizes, 2)}
        for _ in range(300)
    )
    said = [INCH.say(each) for each in refusals(family_named(kind).table, variants)]
    assert sum(bool(re.search(r"\d in\b", each)) for each in said) > 20
    assert [each for each in said if METRIC.search(AS_TYPED.sub("", each))] == []


def test_bad_stresses_are_refused_in_ksi():
    draw = random.Random(0)
    variants = (
        {"name": draw.choice(["steel", "NiTi"]), key: f"{10 ** draw.uniform(-2, 4):.3g} GPa"}
        for key in STRESSES * 40
    )
    said = [INCH.say(each) for each in refusals(springfem.Material, variants)]
    assert sum(" ksi" in each for each in said) > 40
    assert [each for each in said if METRIC.search(each)] == []


def test_a_number_to_type_is_in_inches_only_for_one_who_types_inches():
    sizes = {"outer_diameter": 50, "inner_diameter": 25, "thickness": 5.08, "free_height": 2.54}
    message = refusal(springfem.Disc, **sizes)
    assert INCH.say(message).endswith("if 2.54 mm is the cone height, give 7.62.")
    form = Reader("inch", {}.get, types_in_system=True)
    assert form.say(message).endswith("if 0.1 in is the cone height, give 0.3 in.")
    assert "at most 787.4 in." in form.say(refusal(springfem.Disc, **sizes | {"thickness": 3e4}))


def test_a_bare_stress_is_quoted_as_it_was_typed():
    message = refusal(springfem.Material, youngs_modulus=206)
    assert INCH.say(message) == message


def test_values_survive_the_check_of_a_field():
    table = [[0.01, 689.4757], [0.02, 344.73785]]
    assert "from 100 to 50 ksi" in INCH.say(refusal(springfem.Material, stress_strain=table))


def test_values_survive_a_sweeps_trial_of_its_case(tmp_path):
    spring = {"type": "disc", "size": "A40", "edge_radius": 25.4}
    study = {"spring": spring, "sweep": {"grid": {"load.deflection": [0.3, 0.6]}}}
    assert "edge_radius 1 in" in INCH.say(refusal(springfem.sweep, study, tmp_path))


def test_what_a_user_typed_is_not_taken_for_a_wording():
    typed = "{x} <a|b> 2 mm"
    assert f'"{typed}"' in INCH.say(refusal(springfem.Disc, size="A40", thickness=typed))


def test_a_comparison_gives_its_notes_and_warnings_in_inches(tmp_path):
    rows = np.array([[25.4, 0], [25.7, 3100], [26.0, 5900], [26.9, 12_000]])
    np.savetxt(file := tmp_path / "test.csv", rows, "%g", ",", header="Travel (mm),Force (N)")
    spring = {"type": "disc", "size": "A40"}
    case = springfem.Case.from_dict({"spring": spring, "load": {"deflection": 0.6}})
    comparison = springfem.compare(case, springfem.read_measured(file, zero=25.4))
    text = " ".join(as_text(comparison, "inch").split())
    assert "from the reading 1 in." in text and "travel of 0.03543 in." in text
