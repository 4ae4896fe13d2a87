"""Each family's deck runs in CalculiX as it is, and gives the force of `solve`."""

from pathlib import Path

import numpy as np
import pytest

import springfem
from springfem.exports.calculix_run import run_deck

EXAMPLES = Path(__file__).parents[3] / "examples"
DECKS = {
    "disc": ("disc", {}),
    "rounded disc with flats": (
        "disc",
        {"spring.edge_radius": 0.2, "spring.reduced_thickness": 2.1},
    ),
    "warm disc under a force": ("disc", {"load.force": 5000, "load.temperature": 120}),
    "stack without friction": ("disc", {"stack.parallel": 2, "stack.series": 3, "load.force": 9e3}),
    "disc on rings": ("disc", {"load.support_diameters": [24, 36], "load.deflection": 0.4}),
    "reversed disc": ("disc", {"load.reversed": True}),
    "flat washer": ("disc", {"spring.free_height": 2.25, "load.support": "lines"}),
    "wave": ("wave", {}),
    "fine wave": ("wave", {"mesh.level": 2}),
    "clover": ("clover", {}),
    "diaphragm": ("diaphragm", {}),
    "diaphragm at its bearing": ("diaphragm", {"load.at": "bearing", "load.deflection": 30}),
    "ring": ("ring", {}),
}


@pytest.mark.full
@pytest.mark.parametrize("deck", DECKS)
def test_calculix_agrees_within_one_percent(deck, tmp_path):
    name, changes = DECKS[deck]
    case = springfem.read_case(EXAMPLES / f"{name}.toml")
    case = case.replace({"mesh.level": 0, "load.points": 5} | changes)
    springfem.export(case, tmp_path / "x.inp")
    ours, theirs = springfem.solve(case).fem.force, run_deck(tmp_path / "x.inp", 300)
    error = np.abs(theirs - ours).max() / ours.max()
    print(f"{deck}: {error:.3%}")
    assert error < 0.01


@pytest.mark.full
def test_calculix_shows_the_whole_stress_on_a_face_that_has_gap_elements(tmp_path):
    case = springfem.read_case(EXAMPLES / "wave.toml").replace({"mesh.level": 0, "load.points": 2})
    springfem.export(case, tmp_path / "x.inp")
    run_deck(tmp_path / "x.inp")
    block = (tmp_path / "x.frd").read_text().split("-4  STRESS")[-1].split("\n -3")[0]
    hoop = [float(row[25:37]) for row in block.splitlines() if row.startswith(" -1")]  # yy
    ours = springfem.solve(case).fem.fields.data["stress_MPa"][:, 1]
    assert max(hoop) == pytest.approx(ours.max(), rel=0.05)  # the two recover stress differently


@pytest.mark.parametrize("suffix", [".inp", ".msh"])
def test_unlike_sets_have_no_one_mesh(suffix, tmp_path):
    case = springfem.read_case(EXAMPLES / "progressive_stack.toml")
    with pytest.raises(springfem.InputError, match="give each set a case of its own"):
        springfem.export(case, tmp_path / f"x{suffix}")
