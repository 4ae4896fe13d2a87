"""At flat the force that counts is the spring's own, not that of plates crushing it."""

import csv

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import springfem
from springfem import Case, Clover, Disc, Wave
from springfem.report.plots import new_axes
from tests.found import warned

C200, C40 = Disc(size="C200"), Disc(size="C40")
WAVE = Wave(outer_diameter=146, inner_diameter=137, thickness=1.2, free_height=4, waves=5)
CATALOGUE = 38_400  # C200 at flat by EN 16984, which finite elements put about 6 % lower


@pytest.fixture(scope="module")
def flat():
    return springfem.solve(C200, deflection=7)


def test_the_headline_at_flat_is_the_catalogue_s_force(flat):
    assert flat.status == "ok"
    assert flat.fem.figures["force_N"] == pytest.approx(0.94 * CATALOGUE, rel=0.02)
    assert flat.fem.figures["flat_force_N"] == pytest.approx(flat.fem.figures["force_N"])
    assert flat.formula.figures["flat_force_N"] == pytest.approx(CATALOGUE, rel=1e-3)
    assert "pressed solid" in str(flat).splitlines()[0]


def test_the_curve_keeps_the_plates_force_and_marks_the_solid_point(flat, tmp_path):
    assert flat.fem.force[-1] == pytest.approx(1.35e6, rel=0.01)
    flat.save(tmp_path)
    assert springfem.read_result(tmp_path).fem.curves["solid"].tolist() == [0] * 20 + [1]
    *_, before, last = csv.DictReader((tmp_path / "curve.csv").read_text("utf-8-sig").splitlines())
    assert (float(before["solid"]), float(last["solid"])) == (0, 1)
    assert float(last["spring_force_N"]) < CATALOGUE
    ax = flat.plot(new_axes())
    assert "pressed solid" in ax.get_legend_handles_labels()[1]
    assert ax.get_ylim()[1] < 2 * CATALOGUE


@settings(max_examples=6, deadline=None, derandomize=True)
@given(st.sampled_from(["A40", "C40", "B100", "A200"]), st.floats(0.98, 1), st.integers(1, 9))
def test_at_and_just_short_of_flat_the_figures_are_those_on_lines(size, fraction, points):
    disc = Disc(size=size)
    travel = disc.free_height - (disc.reduced_thickness or disc.thickness)
    load = {"deflection": fraction * travel, "points": points, "level": 0}
    plates = springfem.solve(disc, **load).fem.figures
    lines = springfem.solve(disc, **load, support="lines").fem.figures
    for key in "force_N", "flat_force_N", "rate_N_per_mm", "energy_J":
        assert plates[key] == pytest.approx(lines[key], rel=2e-3)


def test_a_stroke_past_flat_on_lines_has_the_force_at_flat():
    past = springfem.solve(C40, deflection=2, points=2, support="lines", level=0).fem
    at = springfem.solve(C40, deflection=1.3, support="lines", level=0).fem
    assert past.figures["flat_force_N"] == pytest.approx(at.force[-1], rel=1e-4)


def test_short_of_solid_nothing_is_replaced_or_marked():
    fem = springfem.solve(C40, deflection=0.95 * 1.3, level=0).fem
    assert fem.figures["force_N"] == fem.force[-1]
    assert not fem.curves
    assert "flat_force_N" not in fem.figures


def test_nested_discs_with_friction_have_their_own_force_at_flat():
    result = springfem.solve(C40, deflection=1.3, parallel=2, friction=0.05, points=4, level=0)
    one = springfem.solve(C40, deflection=1.3, support="lines", level=0).fem.force[-1]
    assert 2 * one < result.fem.figures["flat_force_N"] < 2.1 * one


def test_a_wave_pressed_solid_keeps_its_straight_line():
    fem = springfem.solve(WAVE, deflection=2.8, points=2, level=0).fem
    assert fem.force[-1] > 10 * fem.force[1]
    assert fem.figures["force_N"] == pytest.approx(2 * fem.force[1], rel=0.02)


def test_a_clover_at_its_limit_is_not_given_the_crushing_force():
    clover = Clover(outer_diameter=22.76, inner_diameter=8.13, thickness=0.635, cone_height=1.78)
    fem = springfem.solve(clover, deflection=1.74, points=4, level=0).fem
    assert fem.force[3] < fem.figures["force_N"] < 1.4 * fem.force[3] < fem.force[4]


def test_a_disc_whose_contact_rolls_off_its_first_nodes_has_its_own_force_from_the_start():
    disc = springfem.Disc(
        outer_diameter=62.0325,
        inner_diameter=19.0811,
        thickness=1.81758,
        free_height=5.79652,
        reduced_thickness=1.67356,
        edge_radius=0.272867,
    )
    result = springfem.solve(disc, deflection=4.06, points=40, level=2)
    assert result.status == "ok"
    own, on_plates = result.fem.curves["spring_force_N"], result.fem.force
    assert own[:30] == pytest.approx(on_plates[:30], rel=1e-3)


def test_a_force_that_crushes_the_disc_is_said_to():
    result = springfem.solve(C200, force=500e3, level=0, points=2)
    assert result.fem.figures["force_N"] == pytest.approx(0.94 * CATALOGUE, rel=0.02)
    assert warned(result)["pressed_solid"]["load_N"] == 500_000


def test_a_ring_at_block_is_not_taken_for_a_flat_disc(case):
    result = springfem.solve(case("ring_steel", {"spring.elements": 2}), deflection=4.4, level=0)
    assert "flat_force_N" not in result.fem.figures | result.formula.figures


def test_a_progressive_stack_marks_a_flat_set_and_ends_at_its_stiffest_disc_s_force():
    options = {"sets": [{}, {"size": "A40"}], "level": 0}
    part = springfem.solve(C40, deflection=1.8, **options).fem
    assert part.figures["force_N"] == pytest.approx(part.force[-1])
    flat = part.curves["set_1_deflection_mm"] >= 0.98 * 1.3
    assert 0 < flat.sum() < 20
    assert part.curves["solid"].tolist() == flat.tolist()
    whole = springfem.solve(C40, deflection=2.2, **options).fem
    stiff = springfem.solve(Disc(size="A40"), deflection=0.9, support="lines", level=0).fem
    assert whole.figures["force_N"] == pytest.approx(stiff.force[-1], rel=2e-3)
    assert whole.force[-1] > 1.5 * stiff.force[-1]


def test_tolerances_scatter_about_the_spring_s_own_force():
    result = springfem.solve(C200, deflection=7, level=0, tolerances={"thickness": 0.02})
    assert result.scatter.mean == pytest.approx(0.94 * CATALOGUE, rel=0.02)


def test_a_sweep_s_table_has_the_spring_s_own_force(flat):
    from springfem.sweeps.rows import _fem_values

    row = _fem_values(flat)
    assert row["force_N"] == pytest.approx(0.94 * CATALOGUE, rel=0.02)
    assert 0 < row["formula_difference"] < 0.08


def test_a_catalogue_curve_to_flat_is_compared_with_the_spring_s_own_force(tmp_path):
    listed = springfem.formula(C200, deflection=7, points=25).formula
    file = tmp_path / "listed.csv"
    table = np.c_[listed.deflection, listed.force]
    np.savetxt(file, table, delimiter=",", header="deflection_mm,force_N", comments="")
    tables = {"spring": {"type": "disc", "size": "C200"}, "load": {"force": 1}}
    found = springfem.compare(Case.from_dict(tables | {"mesh": {"level": 0}}), file).to_dict()
    assert found["fem"]["force_N"][-25:] == pytest.approx(0.94 * listed.force[1:], rel=0.015)
