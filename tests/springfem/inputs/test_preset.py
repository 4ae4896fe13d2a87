"""The plastic model's inputs, and what the checks and other commands make of them."""

from pathlib import Path

import numpy as np
import pytest

import springfem
from springfem.exports.calculix_run import run_deck
from springfem.springs.disc.sizes import sizes
from tests.found import noted, warned

EXAMPLES = Path(__file__).parents[3] / "examples"
A40 = springfem.Disc(size="A40")
PLASTIC = {"model": "plastic"}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"material": PLASTIC | {"youngs_modulus": 206e3}}, "yield_strength is missing"),
        ({"material": "17-7PH", "preset": {}}, "yield_strength is missing"),
        ({"material": "NiTi", "preset": {"to": "flat"}}, "superelastic"),
        ({"material": {"stress_strain": [[0.01, 1400], [0.02, 1300]]}}, "falls from 1400 to 1300"),
        ({"material": {"stress_strain": [[0.02, 1400], [0.01, 1500]]}}, "must rise"),
        ({"material": {"stress_strain": [[0, 1400], [0.02, 1500]]}}, "total strains"),
        ({"material": {"stress_strain": [[0.7, 1400], [3, 1500]]}}, "fraction"),
        ({"material": {"stress_strain": [1400, 1500]}}, r"list of \[strain, stress\]"),
        ({"material": {"hardening_modulus": -1}}, "at least 0"),
        ({"material": {"hardening_modulus": 1e6}}, "over material.youngs_modulus"),
        ({"preset": {"to": "flat", "force": 9000}}, "Keep one"),
        ({"preset": {"deflection": 1, "dimensions": "formed"}}, "past the most"),
        ({"preset": {"deflection": 1}, "sets": [{}, {}]}, "each of stack.sets"),
    ],
)
def test_bad_input_names_its_cause(options, words):
    with pytest.raises(springfem.InputError, match=words):
        springfem.formula(A40, deflection=0.5, **options)


def test_preset_selects_plasticity_over_a_saved_elastic_model(tmp_path):
    springfem.formula(A40, deflection=0.5).case.save(tmp_path / "a.toml")
    text = (tmp_path / "a.toml").read_text()
    assert 'model = "elastic"' in text and "hardening" not in text
    (tmp_path / "a.toml").write_text(text + "[preset]\n")
    case = springfem.read_case(tmp_path / "a.toml")
    assert case.inputs.is_plastic
    assert "hardening_assumed" in noted(springfem.formula(case))
    assert case.replace({"preset.force": 9000}).preset.to is None


def test_no_standard_disc_is_warned_of_yield_at_its_rated_travel():
    for name in sizes():
        result = springfem.formula(springfem.Disc(size=name), deflection="75%")
        assert "past_yield" not in warned(result), name


@pytest.mark.parametrize(
    ("disc", "options"),
    [
        (springfem.Disc(size="A40", free_height=3.2), {}),
        (A40, {"material": {"yield_strength": 1000}}),
        (A40, {"deflection": 1.5, "support": "lines"}),
    ],
)
def test_another_spring_past_yield_is_pointed_to_preset(disc, options):
    assert "past_yield" in warned(springfem.formula(disc, **{"deflection": 0.675} | options))


def test_a_preset_wave_is_checked_as_service_preset_was(case):
    wave = case("plastic_wave", {"material.model": "elastic", "load.deflection": 1})
    released, new = (
        springfem.formula(wave.replace(each)).checks[0]
        for each in ({"service.preset": True}, {"preset": {}})
    )
    assert (new.value, new.limit) == (released.value, released.limit)
    assert new.limit > springfem.formula(wave).checks[0].limit


@pytest.mark.full
def test_a_fit_finds_the_yield_strength_and_hardening_of_calculix_s_curve(case):
    start = {"material.yield_strength": 1250, "material.hardening_modulus": None}
    curve = Path(case("plastic_disc").path).with_suffix(".csv")
    fitted = springfem.compare(case("plastic_disc", start), curve, fit=["yield", "hardening"]).case
    assert fitted.material.yield_strength == pytest.approx(1400, rel=0.03)
    assert 5000 < fitted.material.hardening_modulus < 20_000


@pytest.mark.full
def test_a_design_is_checked_last_as_preset():
    need = {
        "window": [{"deflection": 0.6, "force": 5500, "tolerance": "10%"}],
        "mesh": {"level": 0},
    }
    need |= {"spring": {"size": ["A40"]}, "design": {"count": 1}}
    (design,) = springfem.design(need | {"preset": {"to": "flat"}}).designs
    assert design.case.preset and design.results[0].fem.figures["set_mm"] > 0
    assert design.doubts == ()
    (unset,) = springfem.design(need | {"material": PLASTIC}).designs
    assert "yields" in " ".join(unset.doubts)


@pytest.mark.full
def test_a_sweep_varies_the_presetting(tmp_path, command):
    text = (EXAMPLES / "preset_disc.toml").read_text().split("[service]")[0]
    sweep = '[mesh]\nlevel = 0\n[sweep.grid]\n"material.yield_strength" = [1300, 1600]\n'
    (tmp_path / "s.toml").write_text(text + sweep)
    done = command("sweep", tmp_path / "s.toml", "--out", tmp_path / "out", "--workers", "1")
    assert done.returncode == 0, done.stderr
    rows = np.genfromtxt(
        tmp_path / "out/results.csv", delimiter=",", names=True, encoding="utf-8-sig"
    )
    assert rows["set_mm"][0] > rows["set_mm"][1] > 0


def test_a_file_that_cannot_carry_the_presetting_says_so(tmp_path):
    notes = springfem.export(springfem.read_case(EXAMPLES / "preset_disc.toml"), tmp_path / "a.dxf")
    assert "no residual stress" in notes[-1]


DECKS = {
    "first stroke": (
        "disc",
        {"material.model": "plastic", "load.support": "lines", "load.unload": True},
    ),
    "preset on plates": ("disc", {"preset": {}}),
    "preset ring": (
        "ring",
        {"preset": {"dimensions": "formed"}, "material.yield_strength": 900, "load.deflection": 5},
    ),
    "preset diaphragm at its bearing": (
        "diaphragm_car",
        {
            "preset": {"deflection": 6, "dimensions": "formed"},
            "material.yield_strength": 1000,
            "load": {"at": "bearing", "deflection": 10},
            "service": None,
        },
    ),
}


@pytest.mark.full
@pytest.mark.parametrize("deck", DECKS)
def test_calculix_agrees_with_a_plastic_deck(deck, tmp_path):
    name, changes = DECKS[deck]
    case = springfem.read_case(EXAMPLES / f"{name}.toml")
    case = case.replace(changes).replace({"mesh.level": 0, "load.points": 5})
    springfem.export(case, tmp_path / "x.inp")
    ours, theirs = springfem.solve(case).fem.force, run_deck(tmp_path / "x.inp", 300)
    error = np.abs(theirs - ours).max() / ours.max()
    print(f"{deck}: {error:.3%}")
    assert error < 0.01
