"""The form is made from the case file's tables, and what is typed means what it would there."""

import tomllib
from pathlib import Path

import pytest
from hypothesis import given, strategies as st

import springfem
from springfem import exports
from springfem.app import files, views
from springfem.app.draft import Draft, field_at_fault
from springfem.app.fields import form_fields, with_labels
from springfem.core.errors import reason
from springfem.inputs.bundle import TABLES
from springfem.inputs.schema import CaseTable, Length
from springfem.springs import families

EXAMPLES = Path(__file__).parents[3] / "examples"
CASES = [
    path for path in sorted(EXAMPLES.glob("*.toml")) if not path.stem.startswith(("need", "sweep"))
]
DISC = Draft.new("disc")


def fields(draft):
    return {field.key: field for each in form_fields(draft.tables).values() for field in each}


def typed(draft, system="mm", **texts):
    for name, text in texts.items():
        key = name.replace("__", ".")
        draft = draft.with_value(key, fields(draft)[key].value(text, system))
    return draft


@pytest.mark.parametrize("kind", families())
def test_every_family_opens_with_an_answer_and_a_field_for_each_dimension(kind):
    draft = Draft.new(kind)
    dimensions = {f"spring.{key}" for key in families()[kind].table.model_fields}
    assert dimensions - fields(draft).keys() == {"spring.type"}
    assert 'data-key="outer_diameter"' in views.sketch(springfem.formula(draft.case()), "inch")


def test_every_key_of_the_case_file_has_a_field_in_some_family():
    offered = {key for kind in families() for key in fields(Draft.new(kind))}
    keys = {f"{title}.{key}" for title, table in TABLES.items() for key in table.model_fields}
    assert keys <= offered


def test_a_familys_own_keys_are_offered_to_it_alone():
    disc, ring, diaphragm = (fields(Draft.new(kind)) for kind in ("disc", "ring", "diaphragm"))
    assert "load.wear" in diaphragm and "load.wear" not in disc
    assert "outer_material.name" in ring and "outer_material.name" not in disc


def test_a_new_table_appears_unasked(monkeypatch):
    class Coating(CaseTable):
        table_name = "coating"
        coat_depth: Length | None = None

    monkeypatch.setitem(TABLES, "coating", Coating)
    field = fields(DISC)["coating.coat_depth"]
    assert (field.words, field.unit("mm"), field.unit("inch")) == ("coat depth", "mm", "in")


@pytest.mark.parametrize(
    ("system", "text", "mm"),
    [
        ("mm", "2", 2),
        ("mm", "2,1", 2.1),
        ("mm", "0.08 in", 2.032),
        ("inch", "0.08", 2.032),
        ("inch", ".08", 2.032),
        ("inch", "1/16", 1.5875),
        ("inch", "2 mm", 2),
    ],
)
def test_a_bare_number_is_in_the_pages_unit(system, text, mm):
    assert typed(DISC, system, spring__thickness=text).case().spring.thickness == pytest.approx(mm)


def test_forces_stresses_lists_and_tolerances_are_in_the_pages_units_too():
    case = typed(DISC, "inch", load__force="1000", material__youngs_modulus="30000").case()
    assert case.load.force == pytest.approx(4448.222)
    assert case.material.youngs_modulus == pytest.approx(206_842.7)
    draft = typed(Draft.new("diaphragm"), "inch", load__gauges="14; 15")
    assert draft.case().load.gauges == pytest.approx((355.6, 381))
    draft = typed(DISC, "inch", tolerances__thickness="[-0.002; 0.001]")
    assert fields(draft)["tolerances.thickness"].text(
        draft.value("tolerances.thickness"), "mm"
    ) == ("[-0.0508; 0.0254]")


@pytest.mark.parametrize("system", ["mm", "inch"])
@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_an_example_typed_in_again_as_it_is_shown_is_the_same_spring(path, system):
    draft = again = Draft.from_command_line(path)
    assert draft.case() == springfem.read_case(path)
    for key, field in fields(draft).items():
        if draft.value(key) is not None:
            again = again.with_value(key, field.value(field.text(draft.value(key), system), system))
    one, other = (springfem.formula(each.case()).formula.force for each in (draft, again))
    assert other == pytest.approx(one, rel=1e-5)  # seven digits are shown


def test_a_standard_size_replaces_the_dimensions_and_leaves_them_when_cleared():
    draft = typed(typed(DISC, spring__size="A50", spring__thickness="2.8"), spring__size="B50")
    assert draft.tables["spring"] == {"type": "disc", "size": "B50"}
    spring = typed(draft, spring__size="").case().spring
    assert (spring.size, spring.thickness, spring.free_height) == (None, 2, 3.4)  # EN 16983


def test_a_standard_size_is_loaded_as_in_the_catalogue_unless_a_load_was_typed():
    curve = springfem.formula(typed(DISC, spring__size="B50").case()).formula
    assert curve.figures["force_N"] == pytest.approx(4762, abs=1)  # EN 16983
    assert typed(DISC, load__force="100", spring__size="B50").case().load.force == 100


@pytest.mark.parametrize("system", ["mm", "inch"])
def test_a_percentage_is_no_length_in_either_unit(system):
    draft = typed(DISC, system, load__deflection="50 %")
    assert draft.case().family.load.deflection == pytest.approx(0.45)
    assert fields(draft)["load.deflection"].text(draft.value("load.deflection"), system) == "50 %"


def test_a_force_replaces_the_deflection_and_an_emptied_table_goes():
    assert "deflection" not in typed(DISC, load__force="5000").tables["load"]
    assert typed(typed(DISC, tolerances__standard="yes"), tolerances__standard="") == DISC


@pytest.mark.parametrize(
    ("texts", "key"),
    [
        ({"spring__thickness": "thick"}, "spring.thickness"),
        ({"spring__thickness": "4"}, "spring.thickness"),  # the message begins with free_height
        ({"spring__free_height": "2.5"}, "load.deflection"),  # which is now past flat
        ({"stack__sets": "series = 0"}, "stack.sets"),
    ],
)
def test_an_error_goes_beside_the_field_that_can_mend_it(texts, key):
    with pytest.raises(springfem.InputError) as error:
        typed(DISC, **texts).case()
    edited = next(iter(texts)).replace("__", ".")
    assert field_at_fault(str(error.value), fields(DISC), edited) == key


def test_a_number_that_an_error_advises_is_in_the_pages_unit():
    draft = typed(DISC, "inch", spring__thickness="0.2", spring__free_height="0.1")
    with pytest.raises(springfem.InputError) as error:
        draft.case()
    field = fields(draft)["spring.free_height"]
    assert field.worded(reason(error.value), "inch").endswith("give 0.3 in.")


def test_a_sizes_dimensions_are_known_while_its_load_is_refused():
    draft = typed(DISC, load__deflection="9", spring__size="B50")
    assert draft.named_values()["spring"]["outer_diameter"] == 50


def test_a_misspelt_key_of_an_opened_case_gets_a_field_to_remove_it(tmp_path):
    (tmp_path / "case.toml").write_text(DISC.as_toml().replace("points", "pionts"))
    draft = DISC.opened(tmp_path / "case.toml")
    with pytest.raises(springfem.InputError, match="Did you mean points"):
        draft.case()
    assert typed(draft, load__pionts="").case() == DISC.case()


@given(
    st.sampled_from(sorted(fields(DISC))),
    st.text(max_size=12) | st.text('0123456789.,;-e%[]{}= "in', max_size=12),
    st.sampled_from(["mm", "inch"]),
)
def test_any_text_can_be_shown_and_saved_and_gives_a_case_or_a_message(key, text, system):
    field = fields(DISC)[key]
    draft = DISC.with_value(key, field.value(text, system))
    assert isinstance(field.text(draft.value(key), system), str)
    assert tomllib.loads(draft.as_toml()) == draft.tables
    try:
        assert isinstance(draft.case(), springfem.Case)
    except springfem.InputError as error:
        assert field_at_fault(str(error), fields(DISC), key)
        assert "spring" in draft.named_values() or key == "spring.size"


def test_every_export_format_is_offered():
    assert {*files.EXPORTS, ".stp"} == set(exports._WRITERS)


def test_in_inches_a_bare_temperature_is_fahrenheit_and_a_density_pounds():
    draft = typed(DISC, "inch", load__temperature="212", material__density="0.1")
    case = draft.case()
    assert (case.load.temperature, case.material.density) == pytest.approx((100, 2767.99))
    (field,) = (f for f in form_fields(draft.tables)["load"] if f.key == "load.temperature")
    assert (field.text(-40, "inch"), field.text(20, "inch")) == ("-40", "68")


def test_an_error_names_a_field_by_its_label():
    fields = [field for each in form_fields(DISC.tables).values() for field in each]
    message = 'spring.free_height 1.5 mm is in "spring.size". Lower mesh.level.'
    expected = '“free height” 1.5 mm is in "spring.size". Lower “mesh: level”.'
    assert with_labels(message, fields) == expected


@pytest.mark.parametrize("text", ["[-0,1; 0,05]", "[-0.1; 0.05]", "[-0.1,0.05]", "[-0.1, 0.05]"])
def test_a_pair_of_deviations_takes_either_decimal_mark(text):
    draft = typed(DISC, tolerances__thickness=text)
    shown = fields(draft)["tolerances.thickness"].text(draft.value("tolerances.thickness"), "mm")
    assert shown == "[-0.1; 0.05]" and draft.case().tolerances


@pytest.mark.parametrize(
    ("key", "text", "advice"),
    [
        ("material.youngs_modulus", "30e6", 'Check the unit of "30e6 ksi"'),
        ("material.yield_strength", "200000", 'Check the unit of "200000 ksi"'),
        ("material.density", "7850", "A bare number is in lb/in³"),
        ("spring.thickness", "thick", "a number in inches,"),
    ],
)
def test_advice_on_a_unit_holds_in_inches(key, text, advice):
    with pytest.raises(springfem.InputError) as error:
        typed(DISC, "inch", **{key: text}).case()
    assert advice in fields(DISC)[key].worded(reason(error.value), "inch")


def test_a_saved_case_finds_its_drawing_by_the_users_name_for_it(tmp_path):
    name, content = "part #2 & rev.dxf", (EXAMPLES / "clover_outline.dxf").read_bytes()
    upload = files.Uploads(tmp_path).store(name, content)
    draft = Draft.from_command_line(EXAMPLES / "clover_outline.toml")
    draft = draft.with_file("spring.outline", upload, name)
    (tmp_path / name).write_bytes(content)
    (tmp_path / "saved.toml").write_text(draft.as_toml())
    assert springfem.read_case(tmp_path / "saved.toml").family.mass() == draft.case().family.mass()


def test_nothing_passes_until_the_answer_that_governs_has_come():
    turn = Draft.new("wave")
    coil = typed(turn, spring__turns="3", spring__waves="5.5", spring__free_height="12").case()
    early = views.verdict(springfem.formula(turn.case()), "mm")
    assert "PROVISIONAL" in early and "use solve" not in early
    assert "PASS" in views.verdict(springfem.formula(coil), "mm")
