"""Wave springs with a gap or an overlap."""

import numpy as np
import pytest
from hypothesis import given, strategies as st

import springfem
from springfem.exports.calculix_run import run_deck
from springfem.simulation.model import make_model, make_setup
from springfem.springs.wave.model import enclosing_diameter
from tests.found import noted, warned

UNDER_LOAD = "outer_diameter_under_load_mm"
OVERLAP = {"spring.ends": "overlap", "spring.gap": None}


def verdict(result):
    return next((check.verdict for check in result.checks if check.name == UNDER_LOAD), None)


@pytest.fixture(scope="module")
def stack(case):
    """Two rings in series, each pressed by 0.9 mm, in a bore 0.2 mm over their diameter."""
    service = {"guide_diameter": 47.2}
    return springfem.solve(case("gap_wave"), level=0, points=3, series=2, service=service)


def test_the_coarsest_mesh_is_within_one_percent_of_calculix(stack, calculix_curve):
    assert stack.fem.force == pytest.approx(calculix_curve("gap_wave")[:4], rel=0.01, abs=1e-6)


def test_the_growth_is_one_rings_and_fails_a_bore_that_takes_the_free_ring(stack):
    from_length = 3**2 * (1.35**2 - 0.9**2) / 43.2  # of the centre line, were the ring closed
    assert from_length < stack.fem.figures["diameter_growth_mm"] < 2 * from_length
    assert stack.formula.figures["diameter_growth_mm"] == pytest.approx(2 * from_length)
    assert verdict(stack) == "fail"


@pytest.mark.parametrize(
    ("service", "expected"),
    [
        ({"guide_diameter": 48}, "pass"),
        ({"guide_diameter": 47.2}, "fail"),
        ({"guide_diameter": 39, "max_outer_diameter": 47.2}, "fail"),
        ({"guide_diameter": 39}, None),
    ],
)
def test_a_sleeve_or_the_stated_space_is_the_bore_and_a_rod_is_not(case, service, expected):
    assert verdict(springfem.formula(case("gap_wave"), service=service)) == expected


@pytest.mark.parametrize("symmetry", [True, False])
def test_the_holds_stop_each_rigid_motion_in_plan_and_no_more(case, symmetry):
    """Beside the mirror plane's, they are statically determinate, and so carry no force."""
    family = case("gap_wave", {"mesh.symmetry": symmetry}).family
    model = make_model(family, make_setup(family, 0))
    rows = [
        [*hold.direction[:2], np.cross(point, hold.direction)[2]]
        for hold in model.holds
        for point in model.points[hold.nodes]
    ]
    assert np.linalg.matrix_rank(rows) == 3
    assert sum(bool(row[0]) for row in rows) == 1
    assert symmetry or len(rows) == 3


def test_an_overlap_is_a_gap_of_nothing_and_says_so(case):
    overlap, no_gap = case("gap_wave", OVERLAP), case("gap_wave", {"spring.gap": 0})
    assert (
        overlap.family.model_setup(0).mesh.points == no_gap.family.model_setup(0).mesh.points
    ).all()
    result = springfem.formula(overlap, deflection=2.3)
    assert "overlap_as_gap" in noted(result)
    assert "overlap_is_solid" in warned(result)


def test_ends_that_would_butt_get_a_warning(case, stack):
    tight = springfem.solve(
        case("gap_wave", {"spring.gap": 0.02}), level=0, deflection=0.3, points=1
    )
    assert "gap_closes" in warned(tight)
    assert "gap_closes" not in warned(stack)


def test_two_waves_stand_at_their_free_height_and_go_solid_at_their_thickness(case):
    """The ring rocks until its ends touch, which would else take a sixth off its travel."""
    ring = case("gap_wave", {"spring.waves": 2, "spring.gap": 30, "load.deflection": 2.7})
    assert np.ptp(ring.family.model_setup(0).mesh.points[:, 2]) == pytest.approx(3.2)
    result = springfem.solve(ring, level=0, points=10)
    assert result.status == "ok"
    # Lying down doubles its waves, and so the rate by 2**4. Crushing would be far stiffer.
    assert result.fem.force[9] < 2**4 * 9 * result.fem.force[1]


def test_a_gap_of_half_a_wave_takes_its_part_of_the_mass(case):
    closed = case("gap_wave", {"spring.ends": None, "spring.gap": None})
    split = case("gap_wave", {"spring.gap": np.pi * 43.2 / 6})
    assert split.family.volume() == pytest.approx(closed.family.volume() * 5 / 6)
    assert "ends" not in closed.to_dict()["spring"]


@given(st.floats(-5, 5), st.floats(1, 50), st.floats(1.7, np.pi))
def test_the_smallest_bore_of_a_circle_is_its_diameter_wherever_it_lies(shift, radius, arc):
    points = shift + radius * np.exp(1j * np.linspace(0, arc, 30))
    assert enclosing_diameter(np.c_[points.real, points.imag]) == pytest.approx(2 * radius)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"spring.gap": 46}, r"spring.gap 46 mm is as long as a wave, or longer \(45.24 mm"),
        ({"spring.gap": 35, "spring.waves": 2}, "under half a wave"),
        ({"spring.gap": None}, "spring.gap is missing"),
        ({"spring.ends": None}, 'does not apply with spring.ends = "closed"'),
        ({"spring.ends": "overlap"}, 'does not apply with spring.ends = "overlap"'),
        ({"spring.ends": "open"}, "spring.ends.* is not known"),
        ({"spring.turns": 2}, "is for a single turn"),
        ({"spring.waves": 3.5}, "Give a whole number"),
        ({"spring.waves": 41}, "over the limit of 40"),
        ({"load.support": "lines"}, "the ring is on plates"),
    ],
)
def test_bad_ends_are_refused_with_the_cause(case, changes, words):
    with pytest.raises(springfem.InputError, match=words):
        case("gap_wave", changes)


@pytest.mark.full
def test_the_deck_gives_our_force_in_calculix(case, tmp_path):
    coarse = case("gap_wave", {"mesh.level": 0})
    springfem.export(coarse, tmp_path / "x.inp")
    ours = springfem.solve(coarse).fem.force
    assert run_deck(tmp_path / "x.inp") == pytest.approx(ours, abs=0.005 * ours.max())


@pytest.mark.full
def test_a_preset_ring_with_friction_loads_from_where_it_is_seated(case):
    """Its set leaves the ring able to rock, which would show as a travel without force."""
    tables = {
        "material": {"youngs_modulus": 206_000, "yield_strength": 900, "hardening_modulus": 1e4},
        "preset": {"deflection": 2, "dimensions": "formed"},
    }
    fem = springfem.solve(
        case("gap_wave"), level=0, deflection=0.3, points=3, friction=0.1, **tables
    ).fem
    assert fem.figures["set_mm"] > 0.01
    assert fem.force[1] == pytest.approx(fem.force[3] / 3, rel=0.1)


@pytest.mark.full
def test_a_design_with_a_gap_is_one_turn_that_fits_its_bore_under_load():
    need = {
        "window": [{"deflection": 1.5, "force": 60, "tolerance": "10%"}],
        "spring": {"type": "wave", "ends": "gap", "gap": 3},
        "service": {"max_outer_diameter": 47, "min_inner_diameter": 39},
        "design": {"count": 1},
    }
    (found,) = springfem.design(need).designs
    figures = springfem.solve(found.case).fem.figures
    assert (found.case.spring.turns, found.left_out) == (1, ())
    assert figures["force_N"] == pytest.approx(60, rel=0.1)
    assert found.case.spring.outer_diameter + figures["diameter_growth_mm"] <= 47
