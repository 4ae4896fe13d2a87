"""The report, the terminal's text and the views in a notebook."""

import base64
import datetime
import io
import re
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, strategies as st
from matplotlib.figure import Figure
from PIL import Image

import springfem
from springfem.core.messages import Message, Reader
from springfem.report import curves, overview
from springfem.report.chart import BAND, Line, LineChart, chart_svg, ticks
from springfem.report.inputs import input_rows
from springfem.report.page import pictures, result_page, verdict
from springfem.report.raster import rasterise
from springfem.report.summary import difference
from springfem.report.text import as_text
from springfem.report.wording import page_reader
from springfem.results.migration import restored
from springfem.springs import families
from tests.found import noted, unchecked, warned
from validation.sources import case

ROOT = Path(__file__).parents[3]
STORED = ROOT / "tests/release/stored/format_1"
LBF, KSI = 4.4482216152605, 6.894757293168361


def example(name, changes=None):
    return springfem.read_case(ROOT / f"examples/{name}.toml").replace(changes or {})


@pytest.fixture(scope="module")
def valve():
    return springfem.solve(example("disc_checks", {"tolerances.samples": 20_000}))


def test_the_first_screen_has_the_spring_its_verdict_and_its_working_points(valve):
    screen = "\n".join(str(valve).splitlines()[:24])
    for words in "B40", "6 in series", "51CrV4", "PASS", "preload", "working load", "±", "Assumed":
        assert words in screen


def test_a_working_point_has_the_answer_of_a_case_that_ends_there():
    result = springfem.formula(example("disc"), service={"preload_deflection": 0.225})
    lower, upper = (springfem.formula(example("disc"), deflection=s) for s in (0.225, 0.675))
    _, preload, load = overview.point_rows(result, "mm")
    assert preload[1:4] == ["0.2250", "2.925", f"{lower.formula.force[-1]:,.0f}"]
    assert load[1:4] == ["0.6750", "2.475", "6,500"]
    assert load[4] == f"{-upper.formula.stress['I'][-1]:,.0f}"


@pytest.mark.parametrize(
    ("changes", "word", "reason"),
    [
        ({}, "PASS", "Not checked: fatigue life"),
        ({"load.deflection": 0.8}, "CAUTION", "travel used is 0.8889 against a limit of 0.7500"),
        ({"service.max_height": 3}, "FAIL", "height is 3.150 mm against a limit of 3.000 mm"),
    ],
)
def test_the_verdict_is_that_of_the_worst_check_and_names_it(changes, word, reason):
    found = verdict(springfem.formula(example("disc", changes)), "mm")
    assert found.word == word and reason in found.reason


@pytest.mark.parametrize(("strength", "is_past"), [(1900, False), (1700, True)])
def test_a_set_that_was_not_solved_stands_beside_the_verdict(strength, is_past):
    # The formula's highest stress is then 1,777 MPa, at I: compression, which no check covers.
    changes = {"material.yield_strength": strength, "load.deflection": 9.3}
    result = springfem.formula(example("diaphragm", changes))
    assert result.assessment.verdict == ("CAUTION" if is_past else "PASS")
    assert ("set_past_yield" in unchecked(result)) == is_past


@pytest.mark.parametrize(("cycles", "word"), [(None, "CAUTION"), (100_000, "FAIL")])
def test_a_life_below_the_data_is_called_short_and_not_unknown(cycles, word):
    service = {"preload_deflection": 0.15, "cycles": cycles}
    found = verdict(springfem.formula(example("disc"), service=service), "mm")
    assert found.word == word and "fatigue life is under 10,000 cycles" in found.reason


def test_warnings_about_the_inputs_come_first_and_those_about_the_formula_last():
    disc = springfem.Disc(outer_diameter=2, inner_diameter=0.7, thickness=0.1, free_height=0.17)
    first, second, *_, last = warned(springfem.formula(disc, deflection=0.06))
    assert (first, second, last) == ("may_be_inches", "past_yield", "past_rated_travel")


def test_a_sound_stack_has_notes_and_no_warning():
    result = springfem.solve(example("disc"), series=4, deflection=1, level=0, points=2)
    assert warned(result).keys() <= {"answers_differ"}
    assert "stack_added_up" in noted(result)


@pytest.mark.parametrize(
    ("metric", "inch"),
    [
        ("unstable at 25.4 mm: it", "unstable at 1 in: it"),
        ("own, 4,448.22 N, still (1379 MPa).", "own, 1,000 lbf, still (200 ksi)."),
        ("from 2.54 to 12.7 mm.", "from 0.1 to 0.5 in."),
        ("the 0.050 in (1.27 mm) that", None),
        ('is 2 mm: a bare number is millimetres. Write "2 in".', None),
        ("spring.outline part 5 mm.dxf has 3 Nodes", None),
        ("outside -40 to 100 °C.", "outside -40 to 212 °F."),
        ("only 2768 kg/m³, or 0.4536 kg", "only 0.1 lb/in³, or 1 lb"),
    ],
)
def test_amounts_in_a_stored_warning_follow_the_units(metric, inch):
    assert (restored(metric), Reader("inch").say(restored(metric))) == (metric, inch or metric)


@pytest.mark.parametrize("path", sorted(STORED.glob("results/*.json")), ids=lambda path: path.stem)
def test_a_stored_result_prints_in_inches_with_no_metric_amount(path):
    result = springfem.read_result(path)
    page = re.sub(r"<style>.*?</style>|<[^>]*>", " ", result_page(result, "inch"), flags=re.DOTALL)
    for text in page, as_text(result, "inch"):
        assert not re.findall(r"\d\s+(?:mm|N|MPa|°C|kg)\b|\((?:mm|N|MPa)\)", text)


@pytest.mark.parametrize("kind", families())
def test_every_page_has_its_date_and_inputs_in_words_with_their_units(kind):
    given_case = springfem.Case.from_dict(tomllib.loads(families()[kind].template))
    page = result_page(springfem.formula(given_case), "mm")
    assert f"springfem {springfem.__version__} on {datetime.date.today()}" in page
    assert not re.findall(r"<(?:figcaption|th|h3|text)[^>]*>[^<]*_", page)
    assert not re.findall(r"\b(?:spring|load|material|service|stack|mesh)\.[a-z]|\[preset", page)
    rows = {title: dict(rows) for title, rows in input_rows(given_case, "inch").items()}
    assert rows["Spring"]["outer diameter"] == f"{given_case.spring.outer_diameter / 25.4:.6g} in"
    assert rows["Load"]["deflection"] == f"{given_case.load.deflection / 25.4:.6g} in"
    assert rows["Load"]["temperature"] == "68 °F"
    assert rows["Material"]["yield strength"] == f"{1400 / KSI:.6g} ksi"


def test_the_tolerance_band_ends_at_the_percentiles_of_the_scatter(valve):
    (band,) = (line for line in curves.force_chart(valve, "mm").lines if line.style == BAND)
    at_load = band.y[band.x == band.x.max()]
    expected = [valve.scatter.percentiles[key] for key in ("1", "99")]
    assert at_load == pytest.approx(expected, rel=0.005)


def test_a_clutch_keeps_its_release_curves_new_and_worn(tmp_path):
    springfem.solve(example("diaphragm_car"), level=0, points=4).save(tmp_path)
    result = springfem.read_result(tmp_path)
    (chart,) = curves.stroke_charts(result, "mm")
    lines = {line.name: line for line in chart.lines}
    for by, figures in ("finite elements", result.fem.figures), ("formula", result.formula.figures):
        for state, lead in ("new", ""), ("worn", "worn_"):
            line = lines[f"{by}, {state}"]
            assert (line.x[-1], line.y[0]) == (7.5, 0)
            assert line.y[-1] == pytest.approx(figures[lead + "release_force_N"])
            assert line.y.max() == pytest.approx(figures[lead + "peak_release_force_N"], rel=0.002)


def test_a_preset_spring_shows_its_set_its_first_stroke_and_its_finished_height():
    changes = {"preset.dimensions": "formed", "service.preload_deflection": 0.2}
    result = springfem.solve(example("disc", changes), friction=0.08, level=0, points=4)
    page, lost = result_page(result, "mm"), result.fem.figures["set_mm"]
    for words in "plastic.", "The set is", "Presetting, from", "working cycle", "strain (%)":
        assert words in page
    _, up, back, load = overview.point_rows(result, "mm")
    assert lost > 0.01 and float(load[2]) == pytest.approx(3.15 - lost - 0.675, abs=1e-3)
    assert float(back[3].replace(",", "")) < float(up[3].replace(",", ""))


@given(st.floats(-1e6, 0), st.floats(1e-6, 1e7))
def test_ticks_are_few_and_say_their_values(low, high):
    found = ticks((low, high), 7)
    assert 2 <= len(found) <= 8
    assert [float(text.replace(",", "")) for _, text in found] == pytest.approx(
        [x for x, _ in found]
    )


def test_a_charts_line_passes_through_the_ticks_of_its_values():
    line = Line("<b>", [0, 25.4, 50.8], [0, 100 * LBF, 400 * LBF], "red")
    root = ElementTree.fromstring(
        chart_svg(LineChart("", "deflection_mm", "force_N", [line]), "inch")
    )
    texts = {each.text: each for each in root.iterfind(".//{*}text")}
    x, y = map(float, root.find(".//*[@stroke='red']").get("d").split()[1].split(","))
    assert (x, y + 4.2) == pytest.approx(
        (float(texts["1.0"].get("x")), float(texts["100"].get("y"))), abs=0.2
    )
    assert "<b>" in texts


def test_the_nearer_triangle_hides_the_other_and_values_are_interpolated():
    far = [[0, 0, 0, 0], [40, 0, 0, 40], [0, 40, 0, 0]]  # its value is its x
    near = [[0, 0, 1, -1], [0, 10, 1, -1], [10, 0, 1, -1]]
    for triangles in [far, near], [near, far]:
        image = rasterise(np.array(triangles, float), 50, 50)[..., 0]
        assert (image[2, 2], image[10, 20]) == pytest.approx((-1, 20.5))
        assert np.isfinite(image).sum() == pytest.approx(800, abs=21)


def test_the_picture_of_a_disc_has_a_bore_of_51_percent(valve):
    source = pictures(valve, "mm")[0].views[0]
    image = Image.open(io.BytesIO(base64.b64decode(source.partition(",")[2])))
    covered = np.array(image) != 255
    row = covered[len(covered) // 2]
    assert row.sum() / np.ptp(np.flatnonzero(covered.any(axis=0))) == pytest.approx(0.49, abs=0.02)


def test_everything_shows_in_a_notebook_and_has_a_short_repr(valve, tmp_path):
    named = example("disc", {"name": "<script>", "mesh.level": 0})
    test = springfem.read_measured(ROOT / "examples/measured_disc.csv")
    window = {"deflection": 0.6, "force": 5500, "tolerance": "10%"}
    need = {"name": "<script>", "window": [window], "spring": {"size": ["A40"]}}
    grid, designs = {"load.deflection": [0.3, 0.6]}, springfem.design(need)
    sweep = springfem.sweep(named, tmp_path, grid=grid, method="formula", workers=1)
    shown = [valve, named, springfem.compare(named, test), designs, designs.designs[0], sweep]
    for each in shown:
        view = each._repr_html_()
        assert "<table" in view and "<img" in view and "<script" not in view
        assert view.count("<tr") < 30
    for each in *shown, test, valve.fem, valve.formula:
        assert len(repr(each)) < 160


def test_a_caption_keeps_the_capitals_of_its_unit():
    page = result_page(springfem.formula(case("ring_steel")), "mm")
    assert "<figcaption>Contact pressure (MPa) against" in page


def test_a_folder_keeps_its_fields_only_while_it_holds_their_result(tmp_path):
    springfem.solve(case("disc_a40"), level=0).save(tmp_path)
    springfem.read_result(tmp_path).save(tmp_path)
    assert (tmp_path / "fields.vtu").exists()
    springfem.formula(case("wave_lines")).save(tmp_path)
    assert not (tmp_path / "fields.vtu").exists()


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            "Over service.max_height. Raise load.points.",
            "Over the maximum height. Raise the number of points.",
        ),
        (
            Message("load.temperature<| of> {at_C:g} is over", at_C=100),
            "The temperature of 212 °F is over",
        ),
        (
            Message("formed with spring.free_height <=|of> {at_mm:g}. It", at_mm=2.54),
            "formed with the free height of 0.1 in. It",
        ),
        ('Force is column 3 ("load.force")', 'Force is column 3 ("load.force")'),
        (Message("Try another <mesh.level|mesh level>."), "Try another mesh level."),
        ("It is in spring.dxf and my_load.force", "It is in spring.dxf and my_load.force"),
    ],
)
def test_a_page_says_a_key_in_words(keys, words):
    assert page_reader(example("disc"), "inch").say(keys) == words


def test_no_difference_is_given_relative_to_a_stress_near_zero():
    assert difference("stress_II_MPa", 86, 0.18, peak=1100) is None
    assert difference("stress_II_MPa", 86, -400, peak=1100) is None
    assert difference("stress_II_MPa", 500, 400, peak=1100) == 0.25
    assert difference("energy_J", 0.09, 0.18, peak=1100) == -0.5


def test_a_life_at_the_end_of_the_data_reads_or_more():
    service = {"preload_deflection": 0.2, "cycles": 3_000_000}
    text = " ".join(
        str(springfem.formula(example("disc"), deflection=0.3, service=service)).split()
    )
    assert "2,000,000 or more min 3,000,000 warn" in text
    assert "is 2,000,000 cycles or more against a limit of 3,000,000 cycles" in text


def test_the_legend_of_a_plot_is_under_its_axes_and_inside_the_figure(valve):
    ax = valve.plot(Figure(layout="constrained").add_subplot())
    ax.figure.draw_without_rendering()
    legend = ax.get_legend().get_window_extent()
    assert 0 <= legend.y0 < legend.y1 < ax.xaxis.label.get_window_extent().y0


def test_a_designs_life_at_the_end_of_the_data_reads_or_more():
    windows = [{"deflection": 0.2, "min_force": 1500}, {"deflection": 0.3, "max_force": 4000}]
    need = {"window": windows, "spring": {"size": ["A40"]}, "service": {"cycles": 100_000}}
    assert "2,000,000 or more" in str(springfem.design(need))


def test_a_ring_of_one_material_has_each_note_once():
    notes = springfem.formula(example("ring")).notes
    assert "spring steel" in " ".join(notes) and len(notes) == len(set(notes))


def test_a_hot_springs_verdict_is_in_fahrenheit_too():
    result = springfem.formula(example("wave"), temperature="250 degF")
    assert "250 °F" in verdict(result, "inch").reason
    assert "°C" not in as_text(result, "inch") + result_page(result, "inch")


def test_a_solid_spring_says_beside_its_verdict_that_the_plates_carry_more():
    result = springfem.solve(case("disc_a40"), deflection="100%", level=0, points=4)
    assert result.fem.force[-1] > 2 * result.fem.figures["force_N"]
    assert "force_of_plates" in unchecked(result)
    assert overview.point_rows(result, "mm")[-1][0] == "working load, solid"
    with pytest.raises(springfem.InputError, match=r"presses this spring solid, at 0\.9 mm"):
        springfem.solve(case("disc_a40"), force=1e7, level=0)


def test_a_clutch_shows_its_clamp_load_and_its_highest_stress_first():
    result = springfem.formula(example("diaphragm_car"), wear=1.5, release_travel=7.5)
    figures = result.formula.figures
    assert f"{figures['installed_force_N']:,.0f} N" in repr(result)
    name, *_, peak, _ = overview.point_rows(result, "mm")[-1]
    assert (name, peak) == ("highest in service", f"{figures['service_peak_stress_MPa']:,.0f}")


def test_a_sweep_in_a_notebook_shows_the_life_and_why_a_design_is_invalid(tmp_path):
    disc = example("disc", {"service.preload_deflection": 0.2})
    grid = {"load.deflection": [0.55, 5]}
    view = springfem.sweep(disc, tmp_path, grid=grid, method="formula", workers=1)._repr_html_()
    checks = springfem.formula(disc, deflection=0.55).checks
    life = next(check.value for check in checks if check.name == "fatigue_life_cycles")
    assert f"{life:,.0f}" in view and "is past flat" in view and "need not meet" in view
