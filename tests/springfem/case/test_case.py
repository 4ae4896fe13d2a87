"""Case files as people save them, and every kind of bad input."""

import codecs
import re
from pathlib import Path

import pytest
from hypothesis import given, strategies as st

import springfem
from benchmarks.random_designs import FAMILIES, design
from springfem.core.units import to_number
from springfem.springs.disc.sizes import sizes
from tests.found import warned

EXAMPLES = Path(__file__).parents[3] / "examples"
TEXT = "# Größe: 40 °\n" + (EXAMPLES / "disc.toml").read_text()
CLEAN = springfem.read_case(EXAMPLES / "disc.toml")


@pytest.mark.parametrize(
    "data",
    [
        codecs.BOM_UTF8 + TEXT.encode(),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-be"),
        TEXT.encode("cp1252"),
        ("# Тарельчатая пружина\n" + TEXT[14:]).encode("cp1251"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.upper().encode(),
        TEXT.replace("outer_diameter", '"Outer Diameter"').encode(),
        TEXT.replace("= 2.25", '= "2.25"').encode(),
        TEXT.replace("= 2.25", '= "2,25 mm"').encode(),
        TEXT.replace("= 40", '= "4 cm"').encode(),
    ],
    ids=range(12),
)
def test_a_file_as_editors_save_it_is_the_same_case(tmp_path, data):
    (tmp_path / "case.toml").write_bytes(data)
    assert springfem.read_case(tmp_path / "case.toml") == CLEAN


@pytest.mark.parametrize(
    ("text", "kind", "number"),
    [
        ("0,896 in", "length", 22.7584),
        ('0.896"', "length", 22.7584),
        ("25 mil", "length", 0.635),
        ("30e6 psi", "stress", 206842.7),
        ("206000 N/mm²", "stress", 206000),
        ("206000 N/mm2", "stress", 206000),
        ("100 lb", "force", 444.822),
        ("0.25 rad", "angle", 14.32394),
        ("212 °F", "temperature", 100),
        ("10 %", "number", 0.1),
        ("3000 rpm", "frequency", 50),
        ("3000 1/min", "frequency", 50),
        ("100 rad/s", "frequency", 15.915494),
        ("2 kHz", "frequency", 2000),
        ("1/16 in", "length", 1.5875),
        ('1-1/4"', "length", 31.75),
        ("21000 kp/mm2", "stress", 205939.65),
        ("30e6 lb/in²", "stress", 206842.7),
        ("2 N m", "energy", 2),
        ("10 ft-lb", "energy", 13.55818),
        ("20 in lbf", "energy", 2.259697),
    ],
)
def test_units_are_converted(text, kind, number):
    assert to_number(text, kind) == pytest.approx(number, rel=1e-6)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("spring.inner_diameter=41", "spring.inner_diameter 41 mm is not less than spring.outer"),
        ("spring.thickness=0", "spring.thickness = 0 .* more than 0"),
        ("spring.thickness=-2", "spring.thickness = -2 .* more than 0"),
        ("spring.thickness=nan", "spring.thickness = nan is not a finite number"),
        ("spring.thickness=true", "spring.thickness = true is not a number"),
        ("spring.thickness=2 kg", 'spring.thickness = "2 kg" .* no unit of length'),
        ("spring.thickness=1 mm**9**9**9", "no unit of length"),
        ("spring.outer_diameter=1,250 mm", "could mean 1250 or 1.250"),
        ("spring.thicknes=2", "spring.thicknes is not a known key. Did you mean thickness?"),
        ("spring.deflection=2", r"It is load.deflection: put it under \[load\]"),
        ("spring.type=disk", "Did you mean disc?"),
        ("spring.free_height=0.9", "if 0.9 mm is the cone height, give 3.15"),
        ("lod.points=3", "Did you mean load?"),
        (
            "load.deflection=1.2",
            r'1.2 mm is past flat \(0.9 mm\). Lower it, or set load.support = "lines"',
        ),
        ("load.points=2.5", "load.points = 2.5 is not a whole number"),
        ("load.points=100000", "at most 2000"),
        ("load.at=bearing", "load.at does not apply to a disc spring"),
        ("material.youngs_modulus=206", 'did you mean "206 GPa"'),
        ("material.youngs_modulus=30e6", 'did you mean "3e.07 psi"'),
        ("material.yield_strength=180000", 'did you mean "180000 psi"'),
        ("material.density=7.85", "A bare number is in kg/m"),
        ("spring.cone_height=1.3", "free_height, which is the thickness plus the cone height"),
        ("spring.thickness=2 mm*deg", "no unit of length"),
        ("spring.thickness=1/0 in", "no unit of length"),
        ("stack.parallel=500", "at most 20"),
        ("thickness", "--set thickness has no value"),
    ],
)
def test_bad_input_gets_one_message_and_exit_status_2(command, setting, message):
    done = command("solve", EXAMPLES / "disc.toml", "--set", setting)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert re.search(message, done.stderr)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "does not exist"),
        ("", "spring.type is missing"),
        ("[[spring]]\ntype = 'disc'", r"write \[spring\] if there is only one"),
        ("[[window]]\nforce = 5", "Use springfem design"),
        ("[spring]\nthickness = 2,25", "line 2.*decimal point"),
        ("[spring]\nthickness = 0.896 in", "line 2.*in quotes"),
        ("[spring]\ntype = 'disc'\nTYPE = 'wave'", "spring.type is given twice"),
        ("a = " + "[" * 5000, "too deeply nested"),
        ("#" * 1_100_000, "over the limit of 1 MB"),
    ],
    ids=range(9),
)
def test_a_bad_file_is_explained(tmp_path, text, message):
    if text is not None:
        (tmp_path / "case.toml").write_text(text)
    with pytest.raises(springfem.InputError, match=message):
        springfem.read_case(tmp_path / "case.toml")


def test_a_mesh_too_large_is_refused_before_it_is_made(case):
    with pytest.raises(springfem.InputError, match="over the limit of 600,000"):
        springfem.solve(case("wave_lines"), level=10)


def test_bare_inches_are_pointed_out():
    inches = {
        "outer_diameter": 0.886,
        "inner_diameter": 0.441,
        "thickness": 0.024,
        "free_height": 0.056,
    }
    first = springfem.formula(springfem.Disc(**inches), deflection=0.02).assessment.findings[0]
    assert (first.code, first.values["typed"]) == ("may_be_inches", 0.886)


@pytest.mark.parametrize(
    ("changes", "code", "values"),
    [
        ({"material.youngs_modulus": 30000}, "may_be_ksi", {"typed": 30000}),
        ({"service.max_stress": 150000}, "may_be_psi", {"typed": 150000}),
        (
            {"spring.size": "A40", "spring.thickness": 2},
            "not_standard",
            {"size": "A40", "keys": "thickness"},
        ),
        (
            {"spring.thickness": 1, "spring.free_height": 1.3, "load.deflection": 0.2},
            "cone_height_given",
            {"overall_mm": 2.3},
        ),
    ],
)
def test_a_likely_slip_is_pointed_out(changes, code, values):
    assert values.items() <= warned(springfem.formula(CLEAN.replace(changes)))[code].items()


def test_a_solid_height_that_the_cold_has_lowered_says_so():
    with pytest.raises(springfem.InputError, match="mm at -40 °C"):
        CLEAN.replace({"load.deflection": 0.9, "load.temperature": -40})


@pytest.mark.parametrize("before", ["A40", "A200"])
def test_a_new_size_replaces_the_dimensions_of_a_saved_case(before):
    saved = CLEAN.to_dict() | {"spring": springfem.Disc(size=before).with_defaults()}
    for case in CLEAN, springfem.Case.from_dict(saved):
        assert case.replace({"spring.size": "A50"}).spring == springfem.Disc(size="A50")


@pytest.mark.parametrize("name", ["titanium", "NiTi"])
def test_a_new_material_replaces_the_values_of_a_saved_case_but_not_your_own(name):
    saved = springfem.Case.from_dict(CLEAN.replace({"material.density": 5000}).to_dict())
    expected = springfem.Material(name=name, density=5000)
    assert saved.replace({"material.name": name}).material == expected


def test_no_standard_disc_is_taken_for_a_slip():
    for name, size in sizes().items():
        for disc in springfem.Disc(size=name), springfem.Disc(**size.dimensions):
            codes = warned(springfem.formula(disc, deflection=0.1)).keys()
            assert not codes & {"not_standard", "cone_height_given"}


def test_a_key_holds_beside_its_whole_table_in_either_order():
    assert springfem.formula(CLEAN, points=3, load={"deflection": 0.5}).case.load.points == 3


def test_an_outer_ring_is_not_silently_of_steel_beside_an_inner_one_that_is_not():
    ring = springfem.read_case(EXAMPLES / "ring.toml").replace({"outer_material.density": 7800})
    with pytest.raises(springfem.InputError, match="takes nothing from"):
        ring.replace({"material.name": "titanium"})


def test_unknown_display_units_are_refused(tmp_path):
    with pytest.raises(springfem.InputError, match="Choose from: mm, inch"):
        springfem.formula(CLEAN).save(tmp_path, units="in")


DESIGNS = st.builds(design, st.sampled_from(list(FAMILIES)), st.integers(0, 10_000))


@given(DESIGNS)
def test_a_case_written_and_read_back_is_the_same(tmp_path_factory, any_case):
    any_case.save(path := tmp_path_factory.mktemp("case") / "case.toml")
    assert springfem.read_case(path) == any_case


@given(DESIGNS)
def test_inches_equal_millimetres(any_case):
    doubled = any_case.spring.lengths_times(2)
    lengths = {key: value for key, value in any_case.spring if value != getattr(doubled, key)}
    inches = any_case.replace(
        {f"spring.{key}": f"{value / 25.4!r} in" for key, value in lengths.items()}
    )
    expected = springfem.formula(any_case).formula.force
    assert springfem.formula(inches).formula.force == pytest.approx(expected, rel=1e-9)


ANYTHING = st.one_of(
    st.floats(),
    st.integers(),
    st.text(max_size=8),
    st.booleans(),
    st.lists(st.integers(), max_size=2),
)


@given(DESIGNS, st.data(), ANYTHING)
def test_any_value_for_any_key_gives_an_answer_or_a_message(any_case, data, value):
    keys = [
        f"{title}.{key}"
        for title, table in any_case.inputs.tables.items()
        for key in type(table).model_fields
    ]
    try:
        result = springfem.formula(any_case.replace({data.draw(st.sampled_from(keys)): value}))
    except springfem.InputError as error:
        assert "\n" not in str(error)
    else:
        assert None not in result.to_dict()["formula"]["force_N"]
