"""The limits here are the project's promises, written apart from the studies' own tolerances."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from validation import document, outcomes
from validation.report import write_folder
from validation.sources import published
from validation.studies import NAMES
from validation.studies.clover_table import best_width
from validation.study import FellShort, Verification, past_rounding, worst

run = cache(outcomes.run)
full = pytest.mark.full


def errors(name, words=""):
    study = run(name).study
    found = [x.error for x in (*study.verifications, *study.validations) if words in x.name]
    assert found, run(name).failure
    return np.abs(found)


def rows(name, table):
    return next(each.rows for each in run(name).study.tables if each.name == table)


@pytest.mark.parametrize(
    ("name", "words", "limit"),
    [
        ("solver-cantilever", "", 0.015),
        ("solver-le10", "", 0.02),
        ("solver-nl1", "", 0.01),
        ("solver-cylinder-sphere", "limit pressure", 0.01),
        ("solver-circular-plate", "", 0.02),
        ("solver-hertz", "small strain", 0.0125),
        pytest.param("solver-slit-plate", "", 0.015, marks=full),
        pytest.param("solver-roofs", "first limit load", 0.04, marks=full),
        pytest.param("solver-roofs", "snaps back", 0.04, marks=full),
        pytest.param("solver-calculix", "", 0.01, marks=full),
        pytest.param("diaphragm-gauges", "six stresses", 0.147, marks=full),
        pytest.param("wave-washers", "worst", 0.08, marks=full),
    ],
)
def test_the_error_is_within_the_promise(name, words, limit):
    assert errors(name, words).max() < limit


def test_the_released_sphere_keeps_the_growth_of_the_closed_form():
    """By hand: the plastic zone reaches 146.3 mm, and 0.10667 of 0.19717 mm comes back."""
    assert rows("solver-cylinder-sphere", "growth")[-1]["fem_mm"] == pytest.approx(0.0905, rel=0.01)


@full
def test_every_measured_curve_of_almen_and_laszlo_is_compared():
    """The formula's errors were worked out apart from the study, in % of each peak force."""
    found = {
        row["test"]: 100 * row["formula_mean_error"] for row in rows("disc-almen-laszlo", "curves")
    }
    expected = {"fig5": 1.7, "fig6": 7.0, "fig8": 8.6, "fig10_9": 1.6, "fig11_stack": 3.3}
    assert len(found) == 9
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=0.06)


@full
def test_the_diaphragm_papers_own_model_is_off_by_14_7_percent():
    assert run("diaphragm-gauges").study.validations[0].paper_error == pytest.approx(
        0.147, abs=5e-4
    )


@full
def test_each_cloverdome_is_predicted_with_a_width_fitted_without_it():
    """Leaving out a part that comes out too stiff must widen the ribbon, and the reverse."""
    left_out = sorted(rows("clover-table", "left_out"), key=lambda row: row["fem_error"])
    assert np.all(np.diff([row["width_share"] for row in left_out]) > 0)


@full
def test_every_study_is_labelled_and_reported_with_a_table_and_a_plot(tmp_path):
    done = [run(name) for name in NAMES]
    write_folder(done, tmp_path)
    data = json.loads((tmp_path / "validation.json").read_text())
    assert data["status"] == "ok"
    for each in done:
        study = each.study
        assert study.references and study.inputs and study.tables and study.plots, each.name
    assert len(rows("disc-sizes", "sizes")) == 87
    assert [row["equation"] for row in rows("ring-equations", "equations")] == list(range(1, 14))


def test_every_study_file_is_listed():
    files = Path(outcomes.__file__).with_name("studies").glob("[a-z]*.py")
    assert sorted(file.stem.replace("_", "-") for file in files) == sorted(NAMES)


def test_the_manual_is_renewed_between_its_marks_alone():
    page = (Path(__file__).parents[2] / "docs/validation.md").read_text("utf-8")
    assert all(f"### {name}:" in page for name in NAMES)
    done = [run("diaphragm-tables")]
    new = document.renewed(page, done, 1.0)
    assert "### diaphragm-tables:" in new and "### solver-le10:" not in new
    assert new.partition("<!--")[0] == page.partition("<!--")[0]
    assert document.renewed(new, done, 1.0) == new


def test_published_figures_are_read_in_mm_and_newtons():
    first = published("cloverdome_brochure")[0]
    read = first["outer_diameter_mm"], first["force_N"], first["rate_N_per_mm"]
    assert read == pytest.approx((10.16, 57.827, 106.48), rel=1e-4)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.floats(0.38, 0.52), st.floats(0.8, 1.25))
def test_the_fit_finds_the_width_at_which_the_errors_balance(width, scatter):
    widths = np.array([0.36, 0.42, 0.48, 0.54])
    ratios = np.outer((widths / width) ** 1.7, [scatter, 1, 1 / scatter])
    assert best_width(widths, ratios) == pytest.approx(width, abs=3e-4)


def test_a_width_outside_the_trials_is_not_guessed():
    widths = np.array([0.36, 0.42, 0.48, 0.54])
    with pytest.raises(FellShort):
        best_width(widths, widths[:, None] / 0.7)


def test_only_half_a_last_digit_is_forgiven():
    assert past_rounding(np.array([100.4, 101.5, 97.5]), 100, 1) == pytest.approx([0, 0.01, -0.02])


def test_a_nan_never_passes():
    assert not Verification("", "formula", worst([0.0, np.nan, 0.001]), 0.01, "").passed
