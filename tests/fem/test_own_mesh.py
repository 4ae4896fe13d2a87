import runpy
from pathlib import Path

import numpy as np
import pytest

from meshes.session import session

EXAMPLES = Path(__file__).parents[2] / "examples"
solve = runpy.run_path(str(EXAMPLES / "own_mesh.py"))["solve"]
ABAQUS = {"Mesh.SaveGroupsOfNodes": -100, "Mesh.SaveGroupsOfElements": -1000}


def meshed(path, options):
    with session() as gmsh:
        gmsh.merge(str(EXAMPLES / "hook.geo"))
        for key, value in options.items():
            gmsh.option.setNumber(key, value)
        gmsh.model.mesh.generate(3)
        gmsh.write(str(path))
    return path


def test_the_hook_deflects_as_a_curved_beam():
    """Castigliano: pi P R^3 / (4 E I)."""
    ((travel, _),) = solve(EXAMPLES / "hook.msh", [0.01])
    assert travel == pytest.approx(np.pi * 0.01 * 30**3 / (4 * 206e3 * 4 / 12), rel=0.02)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("old.msh", {"Mesh.MshFileVersion": 2.2}),
        ("binary.msh", {"Mesh.Binary": 1}),
        ("a.inp", ABAQUS),
    ],
)
def test_every_format_gives_the_same_answer(tmp_path, name, options):
    found = solve(meshed(tmp_path / name, options), [5.0])
    assert found[0] == pytest.approx(solve(EXAMPLES / "hook.msh", [5.0])[0], rel=1e-5)


def test_other_cells_are_refused_by_name(tmp_path):
    with pytest.raises(SystemExit, match="hexahedron27"):
        solve(meshed(tmp_path / "full.msh", {"Mesh.SecondOrderIncomplete": 0}), [5.0])


def test_wedges_are_refused_by_name():
    with pytest.raises(SystemExit, match="wedge15, C3D15"):
        solve(EXAMPLES.parent / "tests/springfem/faults/wedge.inp", [5.0])


def test_a_missing_set_is_refused_with_those_there_are(tmp_path):
    (tmp_path / "a.msh").write_text((EXAMPLES / "hook.msh").read_text().replace('"tip"', '"end"'))
    with pytest.raises(SystemExit, match=r'no set "tip".*end'):
        solve(tmp_path / "a.msh", [5.0])
