"""The workbook's fatigue formulas give the life and verdict of `formula`, on every branch."""

import openpyxl
import pytest

import springfem

STEEP = {"outer_diameter": 60, "inner_diameter": 30, "thickness": 1, "free_height": 2.2}


@pytest.mark.full
@pytest.mark.parametrize(
    ("spring", "preload", "deflection", "cycles", "verdict", "words"),
    [
        ({"size": "C20"}, 0.1, 0.45, 1e5, "pass", "Sources"),
        ({"size": "B45"}, 0.0, 0.9, 1e5, "fail", "Sources"),  # on the handbook's line
        ({"size": "A125"}, 0.0, 1.2, 1e5, "pass", "Sources"),
        ({"size": "A125"}, 0.0, 1.5, 1e4, "warn", "under the fewest"),
        ({"size": "A35.5"}, 0.375, 0.57, 2e4, "warn", "past the cap"),
        ({"size": "A35.5"}, 0.375, 0.57, 1e6, "fail", "past the cap"),
        (STEEP, 0.2, 2.3, 1e4, "pass", ""),  # the stress at II dips within the stroke
    ],
)
def test_the_live_life_is_the_formulas(
    spring, preload, deflection, cycles, verdict, words, tmp_path
):
    case = springfem.Case.from_dict(
        {
            "spring": {"type": "disc"} | spring,
            "load": {"deflection": deflection, "points": 4, "support": "lines"},
            "service": {"preload_deflection": preload, "cycles": cycles},
            "mesh": {"level": 0},
        }
    )
    ours = next(c for c in springfem.formula(case).checks if c.name == "fatigue_life_cycles")
    springfem.export(case, tmp_path / "life.xlsx")
    rows = openpyxl.load_workbook(tmp_path / "life.xlsx", data_only=True)["Results"].values
    _, value, _, shown, note = next(row for row in rows if "fatigue life" in str(row[0]))[:5]
    assert (value or None, shown, ours.verdict) == (pytest.approx(ours.value), verdict, verdict)
    assert words in note
