"""Slotted discs, from their dimensions and from drawings."""

import shutil
from pathlib import Path

import ezdxf
import meshio
import numpy as np
import pytest
from hypothesis import assume, given, strategies as st
from shapely import Polygon

import springfem
from meshes.slotted_shape import Slots
from springfem.exports.calculix_run import run_deck
from springfem.simulation.load_path import LoadPath
from springfem.springs.model_setup import hoop_stress
from springfem.springs.slotted.sketch import bore_edge
from tests.found import noted, warned

EXAMPLES = Path(__file__).parents[4] / "examples"
COARSE = {"level": 0, "points": 2}
NO_SLOTS = dict.fromkeys(("spring.root_diameter", "spring.slots", "spring.slot_width"))


def drawing(path, *circles):
    """The rim and bore of slotted_holes, and further circles (x, y, radius)."""
    document = ezdxf.new()
    for x, y, radius in (0, 0, 40), (0, 0, 20), *circles:
        document.modelspace().add_circle((x, y), radius)
    document.saveas(path)
    return {"spring.outline": str(path)}


def holes(count, at, radius, phase=0.0):
    places = at * np.exp(2j * np.pi * (np.arange(count) + phase) / count)
    return [(each.real, each.imag, radius) for each in places]


@pytest.fixture(scope="module")
def solved(case):
    return springfem.solve(case("slotted_disc"))


def test_slots_are_within_half_a_percent_of_calculix(solved, calculix_curve):
    theirs = calculix_curve("slotted_disc")
    assert solved.fem.force == pytest.approx(theirs, abs=0.005 * theirs.max())


def test_holes_are_within_half_a_percent_of_calculix_and_open_without_their_drawing(
    case, calculix_curve, tmp_path
):
    drawn = shutil.copy(case("slotted_holes").spring.outline, tmp_path)
    result = springfem.solve(case("slotted_holes", {"spring.outline": drawn}), **COARSE)
    theirs = calculix_curve("slotted_holes")[::5]
    assert result.fem.force == pytest.approx(theirs, abs=0.005 * theirs.max())
    assert warned(result)["outside_range"]["rings"] == 2
    result.save(tmp_path / "out")
    Path(drawn).unlink()
    stored = springfem.read_result(tmp_path / "out/result.json")
    assert f"{result.fem.force[-1]:,.0f}" in str(stored)


def test_slots_that_shorten_to_nothing_leave_the_plain_disc(case):
    """A disc's diameters are those of its edges, which lie t sin(phi) outside the mid-surface's."""
    rise = 1.8
    for _ in range(9):
        rise = 2.4 - 0.6 * np.cos(angle := np.arctan(rise / 10.5))
    edge = 0.6 * np.sin(angle)
    disc = springfem.Disc(
        outer_diameter=52 + edge, inner_diameter=31 - edge, thickness=0.6, free_height=2.4
    )
    plain = springfem.solve(disc, deflection=1.35, points=2).fem
    for root in 31, 31.01:
        short = springfem.solve(case("slotted_disc", {"spring.root_diameter": root}), **COARSE).fem
        assert short.force == pytest.approx(plain.force, abs=0.01 * plain.force.max())
        assert short.stress["III"] == pytest.approx(plain.stress["III"], rel=0.02)


def test_the_same_part_from_a_drawing_gives_the_same_answers(case, solved, tmp_path):
    document, tip = ezdxf.new(), np.sqrt(15.5**2 - 1.5**2)
    between = np.tan((np.pi / 6 - 2 * np.arcsin(1.5 / 15.5)) / 4)
    slot = [(tip - 1.5j, 0), (19.5 - 1.5j, 1), (19.5 + 1.5j, 0), (tip + 1.5j, between)]
    turned = [(at * np.exp(1j * (k * np.pi / 6 + 0.2)), b) for k in range(12) for at, b in slot]
    document.modelspace().add_lwpolyline(
        [(z.real, z.imag, b) for z, b in turned], "xyb", close=True
    )
    document.modelspace().add_circle((0, 0), 26)
    document.saveas(tmp_path / "part.dxf")
    drawn = case("slotted_disc", NO_SLOTS | {"spring.outline": tmp_path / "part.dxf"})
    result = springfem.solve(drawn, **COARSE)
    assert result.fem.force == pytest.approx(solved.fem.force[::5], rel=0.005)
    assert result.formula.force == pytest.approx(solved.formula.force[::5], rel=0.005)
    assert drawn.family.mass() == pytest.approx(solved.case.family.mass(), rel=1e-3)


def test_a_drawn_rim_lies_level_on_its_plate(case):
    mesh = case("slotted_holes").family.model_setup(0).mesh
    edge = np.intersect1d(mesh.point_sets["rim"], mesh.point_sets["bottom"])
    assert len(edge) > 2 and np.ptp(mesh.points[edge, 2]) < 1e-12


def test_a_stack_adds_up_its_discs(case, solved):
    stack = springfem.solve(case("slotted_disc"), series=3, parallel=2, deflection=4.05, **COARSE)
    assert stack.fem.force == pytest.approx(2 * solved.fem.force[::5], rel=0.002)
    assert stack.fem.figures["free_length_mm"] == pytest.approx(3 * (2.4 + 0.6))


def test_the_space_is_held_against_the_edges_and_not_the_mid_surface(case):
    checks = springfem.formula(case("slotted_disc"), service={"max_outer_diameter": 52.05}).checks
    (check,) = (each for each in checks if each.name == "outer_diameter_mm")
    assert (check.verdict, check.value) == ("fail", pytest.approx(52 + 0.6 * 0.17, abs=0.002))


@pytest.mark.parametrize("name", ["slotted_disc", "slotted_holes"])
def test_the_force_scatters_as_the_modulus_does(case, name):
    tolerances = {"youngs_modulus": "3%", "thickness": 1e-9, "samples": 20_000}
    scatter = springfem.formula(case(name), tolerances=tolerances).scatter
    assert scatter.standard_deviation / scatter.mean == pytest.approx(0.01, rel=0.02)
    standard = springfem.formula(case(name), tolerances={"samples": 100})
    assert "tolerances_assumed" in noted(standard)


def test_a_sweep_sorts_out_slots_that_meet(case, tmp_path):
    grid = {"spring.slots": [12, 24], "spring.slot_width": [1, 2, 3, 4, 5, 6]}
    tables = case("slotted_disc").to_dict() | {"sweep": {"grid": grid}}
    sweep = springfem.sweep(tables, tmp_path / "out", method="formula")
    assert sweep.counts == {"ok": 10, "invalid": 2}  # 24 slots have a pitch of 4.06 mm


@pytest.mark.parametrize("name", ["slotted_disc", "slotted_holes"])
def test_the_stl_has_the_volume_and_the_free_height(case, name, tmp_path):
    springfem.export(part := case(name), tmp_path / "x.stl")
    mesh = meshio.read(tmp_path / "x.stl")
    volume = np.linalg.det(mesh.points.astype(float)[mesh.cells[0].data]).sum() / 6
    assert volume == pytest.approx(part.family.volume(), rel=1e-3)
    assert np.ptp(mesh.points[:, 2]) == pytest.approx(part.spring.free_height, rel=1e-4)


@given(st.floats(31, 50), st.integers(2, 60), st.floats(0.1, 12))
def test_the_sketch_has_the_area_of_the_plan(root, count, width):
    slots = Slots(52, 31, root, count, width)
    assume(not slots.meet())
    edge = bore_edge(slots)
    bore = Polygon(np.c_[edge.real, edge.imag]).area
    assert np.pi * 26**2 - bore == pytest.approx(slots.area(), rel=0.005)


def test_a_drawing_with_no_unbroken_ring_says_that_the_formula_does_not_apply(case, tmp_path):
    cuts = holes(6, 25, 4.8) + holes(6, 34.5, 5.3, phase=0.5)
    result = springfem.formula(case("slotted_holes", drawing(tmp_path / "x.dxf", *cuts)))
    assert warned(result)["outside_range"]["rings"] == 0


def test_a_drawing_that_was_changed_is_read_afresh(case, tmp_path):
    volumes = [
        case("slotted_holes", drawing(tmp_path / "x.dxf", *cuts)).family.volume()
        for cuts in ([], holes(4, 30, 5))
    ]
    assert volumes[1] / volumes[0] == pytest.approx(1 - 100 / 1200, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"spring.slot_width": 8.2}, "The slots meet.*Keep the width under 7.86"),
        ({"spring.slots": 40}, "The slots meet"),
        ({"spring.slots": 1}, "at least 2. Draw any other pattern"),
        ({"spring.root_diameter": 52}, "the slots cut the rim"),
        ({"spring.root_diameter": 21}, "the slots end inside the bore"),
        ({"spring.slot_width": None}, "spring.slot_width is missing"),
        ({"spring.free_height": 0.5}, "It is the overall height"),
        ({"load.deflection": 1.9}, "past flat"),
        ({"load.support": "lines"}, "always on plates"),
    ],
)
def test_bad_dimensions_are_refused_with_the_cause(case, changes, words):
    with pytest.raises(springfem.InputError, match=words):
        case("slotted_disc", changes)


@pytest.mark.parametrize(
    ("circles", "words"),
    [
        ([(38, 0, 4)], "a hole that cuts the rim"),
        ([(30, 0, 12), (-30, 0, 12)], "in two pieces"),
    ],
)
def test_a_bad_drawing_is_refused_with_the_cause(case, circles, words, tmp_path):
    with pytest.raises(springfem.InputError, match=words):
        springfem.formula(case("slotted_holes", drawing(tmp_path / "x.dxf", *circles)))


def test_a_need_with_a_drawing_must_give_its_diameters(case):
    spring = {"type": "slotted", "outline": case("slotted_holes").spring.outline}
    with pytest.raises(springfem.InputError, match=r"spring\.outline fixes the diameters"):
        springfem.design({"spring": spring, "window": [{"deflection": 1, "min_force": 500}]})


@pytest.mark.full
def test_a_design_keeps_its_window_and_its_space_when_solved_again():
    (found,) = springfem.design(EXAMPLES / "need_slotted.toml").designs
    fem = springfem.solve(found.case, level=2, points=13).fem
    assert fem.force[9:] == pytest.approx(120, rel=0.08)
    radii = np.hypot(*fem.fields.mesh.points[:, :2].T)
    assert 2 * radii.min() >= 30 and 2 * radii.max() <= 62


@pytest.mark.full
@pytest.mark.parametrize("name", ["slotted_disc", "slotted_holes"])
def test_the_deck_gives_our_force_in_calculix(case, name, tmp_path):
    coarse = case(name, {"mesh.level": 0, "load.points": 4})
    springfem.export(coarse, tmp_path / "x.inp")
    ours = springfem.solve(coarse).fem.force
    assert run_deck(tmp_path / "x.inp") == pytest.approx(ours, abs=0.005 * ours.max())


def test_the_root_s_stress_on_two_layers_is_that_of_the_gauss_points_of_twelve():
    disc = springfem.Slotted(
        outer_diameter=44,
        inner_diameter=20,
        thickness=1.1,
        free_height=3,
        root_diameter=25,
        slots=30,
        slot_width=1.15,
    )
    result = springfem.solve(disc, deflection=0.2, **COARSE)
    fine = LoadPath(result.case.family, 1, print, layers=12).follow(np.array([0, 0.2]))
    mesh = fine.setup.mesh
    root = np.intersect1d(mesh.point_sets["root"], mesh.point_sets["top"])
    expected = hoop_stress(fine.deepest, mesh.points, root)[0]
    assert result.fem.stress["I"][-1] == pytest.approx(expected, rel=0.025)
