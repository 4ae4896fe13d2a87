"""Units and encodings that could be read in two ways are refused, or called a guess."""

import warnings

import pytest

from springfem.core.toml_file import read_toml
from springfem.core.units import to_number
from springfem.inputs.tables import read_table


@pytest.mark.parametrize(
    ("text", "kind", "choices"),
    [
        ("14,5 Grad", "angle", '"deg" for degrees or "gon"'),
        ("80 grad", "temperature", '"degC" or "degF"'),
        ("80 deg", "temperature", '"degC" or "degF"'),
        ("2 ton", "force", '"tf".*"short_ton_force".*"long_ton_force"'),
        ("2 ton_force", "force", '"tf"'),
        ("2 tonf", "force", '"tf"'),
        ("2 tons", "mass", '"tonne".*"short_ton".*"long_ton"'),
        ("90 ton_force/in^2", "stress", "long_ton_force/in"),
        ("7.85 ton/m3", "density", "tonne/m"),
    ],
)
def test_an_ambiguous_unit_is_refused_with_the_choices(text, kind, choices):
    with pytest.raises(ValueError, match="ambiguous.*" + choices):
        to_number(text, kind)


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("100 gon", "angle", 90),
        ("1 tf", "force", 9806.65),
        ("1 short_ton_force", "force", 2000 * 4.4482216152605),
        ("1 long_ton_force", "force", 2240 * 4.4482216152605),
        ("1 tonne", "mass", 1000),
        ("1 short_ton", "mass", 2000 * 0.45359237),
        ("1 long_ton", "mass", 2240 * 0.45359237),
        ("1 tf/cm^2", "stress", 98.0665),
        ("1 long_ton_force/in^2", "stress", 2240 * 4.4482216152605 / 25.4**2),
        ("7.85 tonne/m^3", "density", 7850),
        ("1 tf*m", "energy", 9806.65),
    ],
)
def test_each_choice_is_read(text, kind, value):
    assert to_number(text, kind) == pytest.approx(value)


@pytest.mark.parametrize(
    ("name", "encoding"), [("Пружина 7", "cp1251"), ("碟形弹簧", "gbk"), ("皿ばね", "cp932")]
)
def test_a_spring_s_name_in_a_code_page_is_read_and_called_a_guess(tmp_path, name, encoding):
    (tmp_path / "case.toml").write_bytes(f'name = "{name}"\n'.encode(encoding))
    with pytest.warns(UnicodeWarning, match=f"a guess: {encoding}.*UTF-8"):
        assert read_toml(tmp_path / "case.toml") == {"name": name}


@pytest.mark.parametrize(("name", "encoding"), [("Ось", "cp1251"), ("阀", "gbk")])
def test_a_name_too_short_to_tell_is_called_a_guess(tmp_path, name, encoding):
    (tmp_path / "case.toml").write_bytes(f'name = "{name}"\n'.encode(encoding))
    with pytest.warns(UnicodeWarning, match="a guess"):
        read_toml(tmp_path / "case.toml")


def test_a_guess_that_changes_no_value_is_not_mentioned(tmp_path):
    (tmp_path / "case.toml").write_bytes('# Maße\nheat = "80 °C"\n'.encode("cp1252"))
    with warnings.catch_warnings(action="error"):
        assert read_toml(tmp_path / "case.toml") == {"heat": "80 °C"}


def test_a_table_of_designs_calls_its_encoding_a_guess(tmp_path):
    (tmp_path / "parts.csv").write_bytes("part,waves\n1 шайба,3\n".encode("cp1251"))
    assert "a guess" in read_table(tmp_path / "parts.csv", "waves".__eq__).notes[0]
