import subprocess
import sys
from functools import cache
from pathlib import Path

import ezdxf
import numpy as np
import pytest

import springfem
from tests.found import noted, warned
from tests.meshes.bricks import volume
from tests.springfem.calculix_stress import last_stresses

CASES = Path(__file__).parents[4] / "validation/data/cases"
CASE = springfem.read_case(CASES / "clover_0896.toml")
DEFAULT = CASE.replace({"spring.ribbon_width": None})
# The brochure's Table 1, in inches and pounds: OD, ID, t, travel, deflection at 75 %, force there.
PARTS = [
    (0.400, 0.156, 0.011, 0.029, 0.022, 13),
    (0.560, 0.200, 0.015, 0.045, 0.034, 31),
    (0.714, 0.255, 0.015, 0.055, 0.041, 20),
    (0.896, 0.320, 0.025, 0.070, 0.053, 102),
]


@cache
def solved():
    return springfem.solve(CASE)


def draw_ribbon(path, narrowing=0.0, close=True):
    """The default ribbon as splines in inches, turned and off the origin; one flank may narrow."""
    theta, width = np.linspace(0, 2 * np.pi, 90, endpoint=False), 0.45 * 7.315
    swing = (7.315 - width) / 2
    r, dr = 7.7215 + swing * np.cos(3 * theta), -3 * swing * np.sin(3 * theta)
    normal = (r - 1j * dr) / np.hypot(r, dr)
    outer = 1 - narrowing * np.sin(3 * theta) ** 2 * (theta < np.pi / 3)
    document = ezdxf.new(units=1)
    for side in outer, -1:
        edge = (r + side * width / 2 * normal) * np.exp(1j * (theta + 0.4)) / 25.4 + (3 + 2j)
        document.modelspace().add_spline(zip(edge.real, edge.imag, strict=True)).closed = close
    document.saveas(path)
    return str(path)


def test_the_curve_is_within_one_percent_of_calculix():
    force = np.loadtxt(CASES / "clover_0896.csv", delimiter=",", skiprows=1)[:, 1]
    assert solved().status == "ok"
    assert solved().fem.force == pytest.approx(force, abs=0.01 * force.max())


@pytest.mark.full
def test_the_peak_stress_is_within_three_percent_of_calculix(tmp_path):
    result = springfem.solve(CASE, level=1, points=5)
    _, s = last_stresses(result, tmp_path)
    mises = np.sqrt(((s[:, :3] - s[:, [1, 2, 0]]) ** 2).sum(1) / 2 + 3 * (s[:, 3:] ** 2).sum(1))
    print(f"peak {result.fem.peak_stress.value:.1f} against {mises.max():.1f}")
    for ours in result, solved():
        assert ours.fem.peak_stress.value == pytest.approx(mises.max(), rel=0.03)


@pytest.mark.parametrize("mesh", [{"level": 0}, pytest.param({}, marks=pytest.mark.full)])
def test_a_drawing_of_the_default_ribbon_gives_the_built_in_curve(tmp_path, mesh):
    drawn = DEFAULT.replace({"spring.outline": draw_ribbon(tmp_path / "part.dxf")})
    ours, theirs = (springfem.solve(case, **mesh) for case in (drawn, DEFAULT))
    gap = np.abs(ours.fem.force - theirs.fem.force).max() / theirs.fem.force.max()
    print(f"largest gap {gap:.2%}")
    assert gap < 0.01
    assert ours.fem.figures["mass_kg"] == pytest.approx(theirs.fem.figures["mass_kg"], rel=1e-3)
    assert ["default_ribbon" in warned(each) for each in (ours, theirs)] == [False, True]


def test_an_unsymmetric_drawing_is_solved_whole_and_a_narrowed_flank_softens_it(tmp_path):
    drawn = DEFAULT.replace({"spring.outline": draw_ribbon(tmp_path / "part.dxf", narrowing=0.2)})
    ours, theirs = (springfem.solve(x, level=0, deflection=0.4, points=2) for x in (drawn, DEFAULT))
    assert noted(ours)["solved_part"]["sectors"] == 1
    # One flank in six is up to 10 % narrower.
    assert 1 - 0.1 / 3 < ours.fem.force[-1] / theirs.fem.force[-1] < 1


def test_the_outline_is_found_beside_the_case_and_a_stored_result_opens_without_it(tmp_path):
    draw_ribbon(tmp_path / "part.dxf")
    text = (CASES / "clover_0896.toml").read_text().replace("lobes = 3", 'outline = "part.dxf"')
    (tmp_path / "case.toml").write_text(text)
    result = springfem.formula(springfem.read_case(tmp_path / "case.toml"))
    assert warned(result)["keys_replaced"]["keys_text"] == "spring.ribbon_width"
    result.save(tmp_path / "out")
    (tmp_path / "part.dxf").unlink()
    assert springfem.read_result(tmp_path / "out").formula.force == pytest.approx(
        result.formula.force
    )


def test_an_open_outline_is_bad_input(tmp_path):
    case = CASE.replace({"spring.outline": draw_ribbon(tmp_path / "part.dxf", close=False)})
    with pytest.raises(springfem.InputError, match=r"^spring.outline .*part.dxf is open.* at \("):
        springfem.solve(case)


@pytest.mark.full
def test_the_default_width_is_as_far_off_as_the_warning_says():
    ratios = []
    for *inches, pounds in PARTS:
        outer, inner, thickness, height, deflection = (f"{size} in" for size in inches)
        part = springfem.Clover(
            outer_diameter=outer, inner_diameter=inner, thickness=thickness, cone_height=height
        )
        result = springfem.solve(part, deflection=deflection, points=5)
        ratios.append(result.fem.force[-1] / 4.44822 / pounds)
    print("finite elements over listed force:", np.round(ratios, 3))
    assert f"{min(ratios):.2f} to {max(ratios):.2f} times" in " ".join(result.warnings)


def test_the_formula_is_the_brochures_line_with_its_band_and_stacks():
    part = springfem.Clover(
        outer_diameter="0.896 in", inner_diameter="0.32 in", thickness="0.025 in"
    )
    result = springfem.formula(part, deflection="0.1 in", series=2, parallel=3)
    force = 3 * 25**3 / (12.26 * 0.896**2) * 0.05 * 4.44822
    assert result.formula.force[-1] == pytest.approx(force, rel=1e-5)
    band = [result.formula.curves[f"{way}_force_N"][-1] for way in ("loading", "unloading")]
    assert band == pytest.approx([1.03 * force, 0.97 * force], rel=1e-5)
    assert result.case.to_dict()["spring"]["cone_height"] == pytest.approx(0.070 * 25.4, abs=0.013)


def test_the_coefficient_of_compliance_is_that_of_the_calculix_curve():
    rate = (337.5 + 27.85 * (1.3335 - 1.2114) / 0.1346) / 1.3335 * 25.4 / 4.44822
    coefficient = solved().fem.figures["coefficient_of_compliance"]
    assert coefficient == pytest.approx(25**3 / (rate * 0.896**2), rel=0.005)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"load.deflection": 1.5}, "past_rated_travel"),
        ({"spring.thickness": "0.055 in", "load.deflection": 1}, "outside_range"),
        ({"spring.thickness": "0.065 in", "load.deflection": 1}, "no_such_strip"),
        ({"material.youngs_modulus": 120_000}, "formula_is_for_steel"),
    ],
)
def test_the_makers_limits_are_warned_of(changes, code):
    cases = CASE.replace({"spring.thickness": "0.050 in"}), CASE.replace(changes)
    assert [code in warned(springfem.formula(x)) for x in cases] == [False, True]


def test_the_mass_is_that_of_the_mesh():
    assert CASE.family.volume() == pytest.approx(
        6 * volume(CASE.family.model_setup(1).mesh), rel=1e-4
    )


def test_a_folding_ribbon_is_refused_with_the_widths_that_fold():
    # At the trough r = 4 + w/2 and r'' = 16 (7.5 - w)/2; the edge folds where w (r'' - r) = 2 r^2.
    with pytest.raises(springfem.InputError, match=r"\(the default\) 3.375 .*lobes 4") as refusal:
        springfem.Clover(outer_diameter=23, inner_diameter=8, thickness=0.5, lobes=4)
    low, _, high = str(refusal.value).split("widths from ")[1].split()[:3]
    assert [float(low), float(high)] == pytest.approx(np.sort(np.roots([-9, 48, -32])), abs=0.02)


@pytest.mark.parametrize(
    ("changes", "other"),
    [
        ({"spring.ribbon_width": 8}, "7.315 mm"),
        ({"spring.thickness": 5}, "spring.inner_diameter"),
        ({"spring.cone_height": 6}, "7.315 mm"),
        ({"spring.lobes": 1}, "at least 2"),
        ({"load.deflection": 1.778}, "flat"),
        ({"load.support": "lines"}, "plates"),
        ({"load.wear": 1}, "does not apply"),
    ],
)
def test_an_impossible_case_is_refused_with_what_is_in_conflict(changes, other):
    with pytest.raises(springfem.InputError, match=f"^{next(iter(changes))} .*{other}"):
        CASE.replace(changes)


@pytest.mark.parametrize("name", ["clover_0896", "diaphragm_clamp"])
def test_the_checks_and_the_formula_load_no_mesher(name):
    code = "import sys, springfem as s; s.formula(s.read_case(sys.argv[1])); print(*sys.modules)"
    command = [sys.executable, "-c", code, CASES / f"{name}.toml"]
    loaded = subprocess.check_output(command, text=True).split()
    assert not {"gmsh", "meshio", "scipy", "ezdxf"} & set(loaded)
