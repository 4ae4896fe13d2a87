"""A wave spring's life and fit. Expected values are the makers' formulas, worked by hand."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import springfem
from analytic import fatigue
from springfem import Wave

LIFE = "fatigue_life_cycles"
STRIP = {"outer_diameter": 78.5, "inner_diameter": 66.5, "thickness": 0.6, "waves": 4}
GAP_RING = Wave(**STRIP, free_height=4.5, ends="gap", gap=5)
NESTED = Wave(**STRIP, free_height=5.1, turns=2, winding="nested")
CUSHION = Wave(outer_diameter=160, inner_diameter=138, thickness=1.4, free_height=2.9, waves=6)
# The makers' stress for each mm of a turn of STRIP in 17-7PH: 3 pi E t N² / (4 K Dm²) OD/ID.
STRESS_PER_MM = 3 * np.pi * 203_400 * 0.6 * 4**2 / (4 * 3.88 * 72.5**2) * 78.5 / 66.5
# A stress ratio just inside each end of each band, and the band's least life.
BANDS = [
    *((0.401, 30e3), (0.499, 30e3), (0.501, 50e3), (0.559, 50e3), (0.561, 75e3), (0.609, 75e3)),
    *((0.611, 100e3), (0.679, 100e3), (0.681, 200e3), (0.699, 200e3), (0.701, 1e6), (0.99, 1e6)),
]
WEAK = {"youngs_modulus": 203_400, "tensile_strength": 1000}


def check(result, name=LIFE):
    return next((each for each in result.assessment.checks if each.name == name), None)


def at_stresses(upper, lower, cycles):
    """The life of NESTED between two of the makers' stresses, at a tensile strength of 1000 MPa."""
    service = {"preload_deflection": lower / STRESS_PER_MM, "cycles": cycles}
    load = upper / STRESS_PER_MM
    return check(springfem.formula(NESTED, material=WEAK, deflection=load, service=service))


def test_a_stroke_of_a_micron_lasts_a_million_cycles_or_more():
    service = {"preload_height": 2.401, "cycles": 100_000}
    result = springfem.solve(GAP_RING, material="17-7PH", height=2.4, level=1, service=service)
    life = check(result)
    assert (life.value, life.or_more, life.verdict) == (1e6, True, "pass")


@pytest.mark.parametrize(("ratio", "cycles"), BANDS)
def test_a_stress_ratio_gives_the_least_life_of_its_band(ratio, cycles):
    life = at_stresses(800, 1000 - 200 / ratio, cycles)
    assert (life.value, life.verdict) == (pytest.approx(cycles), "pass")


def test_under_the_first_band_the_allowable_stress_holds():
    assert at_stresses(665, 100, 1e4).value == pytest.approx(10**4.5)  # halfway from 80 to 53 %


def test_a_small_stroke_does_not_save_a_spring_that_is_past_its_strength():
    assert at_stresses(1010, 1009, 1e5).verdict == "fail"


@pytest.mark.parametrize("upper", [495, 800])
def test_more_cycles_than_the_last_band_has_cannot_be_checked(upper):
    assert at_stresses(upper, upper - 10, 5e6).verdict == "warn"


@given(upper=st.floats(10, 1200), part=st.floats(0, 0.999), decades=st.floats(4, 7))
def test_the_stress_that_a_search_allows_agrees_with_the_life(upper, part, decades):
    allowed = fatigue.wave_allowable(10**decades, 1000, part * upper)
    if upper != pytest.approx(allowed):
        assert (upper < allowed) == (fatigue.wave_life(upper, 1000, part * upper) >= decades)


def test_a_sweep_allows_for_the_preload(tmp_path, monkeypatch):
    monkeypatch.setattr("springfem.sweeps.report.write_report", lambda *_: None)
    options = {"deflection": 800 / STRESS_PER_MM, "service": {"preload_deflection": 1}}
    case = springfem.formula(NESTED, material=WEAK, **options).case
    grid = {"service.preload_deflection": [(1000 - 200 / x) / STRESS_PER_MM for x, _ in BANDS]}
    sweep = springfem.sweep(case, tmp_path, grid=grid, method="formula", workers=1)
    assert list(sweep.column(LIFE)) == pytest.approx([cycles for _, cycles in BANDS])


@pytest.mark.parametrize("scale", ["deflection", "height"])
def test_a_design_may_be_stressed_further_for_its_preload(scale):
    """For a million cycles from free, the stress would have to stay under half the strength."""
    spring = STRIP | {"type": "wave", "free_height": 5.1, "turns": 2, "winding": "nested"}
    load, preload = (3.0, 2.9) if scale == "deflection" else (2.1, 2.2)
    need = {
        "window": [{scale: load, "min_force": 100}],
        "spring": spring | {"thickness": [0.59, 0.61]},
        "material": WEAK,
        "service": {f"preload_{scale}": preload, "cycles": 1e6},
        "design": {"count": 1},
    }
    (found,) = springfem.design(need).designs
    result = springfem.formula(found.case)
    assert check(result, "static_stress_MPa").value > 750
    assert check(result).verdict == "pass"


def test_pressing_a_wave_towards_solid_never_lengthens_its_life():
    options = {"material": "C75S", "level": 1, "service": {"cycles": 15_000}}
    lives = [
        check(springfem.solve(CUSHION, deflection=f"{percent}%", **options)).value
        for percent in (75, 80, 85, 88, 90, 92, 95, 97, 98, 99, 100)
    ]
    assert lives == sorted(lives, reverse=True)
    # A flat crest, at the bore: E/(1 - nu²) t/2 x 0.75 mm x (6/69 mm)² = 899 MPa, of 1200 MPa.
    assert lives[-1] == pytest.approx(10 ** (4 + (0.80 - 899 / 1200) / 0.27), rel=0.01)


def test_a_spring_that_yields_is_judged_on_the_way_back():
    """Its force hardly rises from the preload to the load, but it unloads elastically."""
    material = WEAK | {"model": "plastic", "yield_strength": 500, "hardening_modulus": 2000}
    material["tensile_strength"] = 1500
    ring, service = Wave(**STRIP, free_height=4.5), {"preload_deflection": 2.1, "cycles": 1e6}
    result = springfem.solve(ring, material=material, deflection=3, level=0, service=service)
    per_force = 3 * np.pi * 72.5 / (4 * 6 * 0.6**2 * 4**2)
    upper, first, back = (
        per_force * result.fem.figures[f"{key}_force_N"]
        for key in ("working", "preload", "preload_return")
    )
    assert (1500 - upper) / (1500 - back) < 0.70 < (1500 - upper) / (1500 - first)
    assert check(result).verdict == "fail"


_RANK = {"pass": 0, "warn": 1, "fail": 2}
_PERCENTAGES = st.lists(st.integers(0, 100), min_size=4, max_size=4, unique=True).map(sorted)


def assert_harder_is_no_better(by, spring, ends, **options):
    """A stroke between the middle two percentages, against those that start or end further out."""
    cycles, travel = options.pop("cycles"), spring.turn_height - spring.thickness

    def life(low, high):
        service = {"cycles": cycles} | ({"preload_deflection": low / 100 * travel} if low else {})
        return check(by(spring, deflection=f"{high}%", service=service, **options))

    lowest, low, high, highest = ends
    easy = life(low, high)
    for hard in life(lowest, high), life(0, high), life(low, highest):
        assert (hard.value or 0) <= (easy.value or 0)
        assert _RANK[hard.verdict] >= _RANK[easy.verdict]


@given(
    spring=st.sampled_from([GAP_RING, NESTED, CUSHION]),
    ends=_PERCENTAGES,
    strength=st.integers(600, 1800),
    cycles=st.sampled_from([1e4, 5e4, 1e6, 3e6]),
)
def test_by_formula_a_harder_duty_never_gives_a_longer_life(spring, ends, strength, cycles):
    material = WEAK | {"tensile_strength": strength}
    assert_harder_is_no_better(springfem.formula, spring, ends, material=material, cycles=cycles)


@settings(max_examples=10)
@given(ends=_PERCENTAGES, strength=st.integers(900, 1500))
def test_by_finite_elements_a_harder_duty_never_gives_a_longer_life(ends, strength):
    options = {"material": WEAK | {"tensile_strength": strength}, "level": 0, "cycles": 1e5}
    assert_harder_is_no_better(springfem.solve, CUSHION, ends, **options)


def coil_in_bore(percent, bore, **changes):
    sizes = {"outer_diameter": 79.7, "inner_diameter": 71.7, "thickness": 0.5, "free_height": 15}
    coil = Wave(**sizes | {"waves": 5.5, "turns": 3} | changes)
    result = springfem.formula(coil, deflection=f"{percent}%", service={"guide_diameter": bore})
    return check(result, "outer_diameter_under_load_mm")


@pytest.mark.parametrize("percent", [44, 100])
@pytest.mark.parametrize("changes", [{}, {"winding": "nested", "waves": 5, "free_height": 6.45}])
def test_a_coil_grows_no_further_than_the_makers_diameter_at_solid(percent, changes):
    """X = 21.620, Y = 2.25 and R = 27.093 mm give 81.87 mm. The nested waves are as steep."""
    tight, loose = (coil_in_bore(percent, bore, **changes) for bore in (80, 82))
    assert tight.value == pytest.approx(81.87, abs=0.005)
    assert (tight.verdict, loose.verdict) == ("fail", "pass")


def test_a_coil_that_is_hardly_pressed_clears_a_bore_that_it_would_fill_at_solid():
    assert coil_in_bore(2, 80).verdict == "pass"


@pytest.mark.parametrize(
    ("keys", "verdict"),
    [
        ({"turns": 3}, "CAUTION"),
        ({"turns": 3, "waves": 4.5}, "PASS"),
        ({"turns": 3, "winding": "nested"}, "PASS"),
    ],
)
def test_turns_lie_crest_to_crest_only_with_half_a_wave_over(keys, verdict):
    coil, options = Wave(**STRIP | keys, free_height=9), {"material": "17-7PH", "deflection": 2}
    for result in springfem.formula(coil, **options), springfem.solve(coil, level=0, **options):
        assert result.assessment.verdict == verdict
        assert bool(check(result, "waves_per_turn")) == (verdict == "CAUTION")


IDEAL_RING = "ideal_ring_stress_MPa"
COIL = Wave(**STRIP | {"waves": 3.5}, free_height=9, turns=2)


def test_a_coil_that_lasts_only_by_the_makers_stress_gets_both_lives():
    options = {"material": "17-7PH", "deflection": 2.1, "service": {"cycles": 1e6}}
    # The straight beam has 12 E t N² f / (pi Dm)² = 949 MPa, and the makers 559, of 1620 MPa.
    beam_stress = 12 * 203_400 * 0.6 * 4**2 * 2.1 / (np.pi * 72.5) ** 2
    by_beam = 10 ** (4 + (0.80 - beam_stress / 1620) / 0.27)
    formula = springfem.formula(NESTED, **options)
    solved = springfem.solve(NESTED, level=0, **options)
    closed = springfem.solve(Wave(**STRIP, free_height=4.5), level=0, **options)
    for result, ideal in (formula, by_beam), (solved, check(closed).value):
        (both,) = (x.values for x in result.assessment.findings if x.code == IDEAL_RING)
        assert (result.assessment.verdict, check(result).verdict) == ("CAUTION", "pass")
        assert both["makers_cycles"] == 1e7
        assert both["ideal_cycles"] == pytest.approx(ideal, rel=0.005)
        assert check(result, IDEAL_RING).limit == pytest.approx(1620 / 2)
    assert check(formula, IDEAL_RING).value == pytest.approx(beam_stress)


@pytest.mark.parametrize(
    ("coil", "options", "service", "verdict"),
    [
        (NESTED, {"deflection": 1}, {}, "PASS"),
        (NESTED, {"deflection": 2.1}, {"preload_deflection": 2.05}, "PASS"),
        (NESTED, {"deflection": 3.1}, {}, "FAIL"),
        (COIL, {"deflection": 5.5}, {}, "CAUTION"),
        (NESTED, {"deflection": 4.2, "sets": [{}, {}]}, {}, "CAUTION"),
        (NESTED, {"deflection": 4.2, "sets": [{}, {}]}, {"preload_deflection": 2.3}, "CAUTION"),
    ],
)
def test_the_ideal_ring_is_named_only_where_it_decides(coil, options, service, verdict):
    options = options | {"material": "17-7PH", "service": service | {"cycles": 1e6}}
    for result in springfem.formula(coil, **options), springfem.solve(coil, level=0, **options):
        assert result.assessment.verdict == verdict
        assert bool(check(result, IDEAL_RING)) == (verdict == "CAUTION")
