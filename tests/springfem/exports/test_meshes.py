"""The mesh as .msh, .vtu and CSV, and what all exports have in common."""

import csv
import json
from pathlib import Path

import meshio
import numpy as np
import pytest

import springfem
from meshes.session import MeshError, session
from springfem.exports import export

EXAMPLES = Path(__file__).parents[3] / "examples"
SHARES = {"disc": None, "ring": None, "wave": 10, "clover": 6, "diaphragm": 48}


def example(name, changes=None):
    case = springfem.read_case(EXAMPLES / f"{name}.toml")
    return case.replace({"mesh.level": 1} | (changes or {}))


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("name", SHARES)
def test_gmsh_reads_the_mesh_with_its_volume_and_groups(name, tmp_path):
    export(case := example(name), tmp_path / "x.msh")
    with session() as gmsh:
        gmsh.merge(str(tmp_path / "x.msh"))
        (kind,) = gmsh.model.mesh.getElementTypes(3 if SHARES[name] else 2)
        at, weights = gmsh.model.mesh.getIntegrationPoints(kind, "Gauss4")
        _, sizes, places = gmsh.model.mesh.getJacobians(kind, at)
        groups = {gmsh.model.getPhysicalName(*each) for each in gmsh.model.getPhysicalGroups()}
    sectors = 2 * case.spring.fingers if name == "diaphragm" else SHARES[name]
    around = sectors or 2 * np.pi * places[::3]
    assert sizes.min() > 0 and {"top", "bottom"} <= groups
    volume = ((sizes * around).reshape(-1, len(weights)) @ weights).sum()
    assert volume == pytest.approx(case.family.volume(), rel=5e-4)


@pytest.mark.parametrize("name", ["ring", "wave"])
def test_the_table_and_the_vtu_hold_the_same_mesh(name, tmp_path):
    for file in "x.vtu", "x.csv":
        export(example(name), tmp_path / file)
    mesh, rows = meshio.read(tmp_path / "x.vtu"), read_rows(tmp_path / "x.csv")
    nodes, elements = ([r for r in rows if r["record"] == kind] for kind in ("node", "element"))
    x, y, z, r, theta = np.array(
        [[row[key] for key in ("x_mm", "y_mm", "z_mm", "r_mm", "theta_deg")] for row in nodes],
        float,
    ).T
    assert np.allclose(np.c_[x, y, z] if name == "wave" else np.c_[x, z, y], mesh.points)
    assert np.allclose(r * np.exp(1j * np.radians(theta)), x + 1j * y)
    cells = [[int(row[key]) - 1 for key in row if key.startswith("node_")] for row in elements]
    assert cells == mesh.cells[0].data.tolist()
    assert [int(row["material"]) for row in elements] == mesh.cell_data["body"][0].tolist()
    assert ["top" in row["sets"].split() for row in nodes] == (mesh.point_data["top"] == 1).tolist()
    moduli = [float(row["youngs_modulus_MPa"]) for row in rows if row["record"] == "material"]
    assert moduli == [206_000] * (2 if name == "ring" else 1)


def test_without_a_level_the_mesh_is_the_one_that_solve_ends_on(tmp_path):
    case = springfem.read_case(EXAMPLES / "disc.toml")
    export(case, tmp_path / "x.vtu")
    springfem.solve(case).fem.fields.for_paraview().write(tmp_path / "solved.vtu")
    assert (
        meshio.read(tmp_path / "x.vtu").points == meshio.read(tmp_path / "solved.vtu").points
    ).all()


@pytest.mark.parametrize("name", ["=1+1", "{=1+1}", "<script>", "@x\n=2"])
def test_a_name_stays_text_in_the_table_and_the_report_and_out_of_the_rest(name, tmp_path):
    case = example("disc", {"name": name, "mesh.level": 0})
    export(case, tmp_path / "x.csv")
    assert read_rows(tmp_path / "x.csv")[0]["name"] == ("'" + name).replace("'<", "<")
    for suffix in ".inp", ".dxf", ".msh", ".vtu", ".stl", ".step":
        export(case, tmp_path / f"x{suffix}")
        assert name.encode() not in (tmp_path / f"x{suffix}").read_bytes()
    springfem.formula(case).save(tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert name.replace("<", "&lt;").replace(">", "&gt;") in page and "<script" not in page


@pytest.mark.parametrize(
    ("file", "message"),
    [("x.xls", r"Did you mean \.xlsx"), ("x", "Choose from"), ("old.stl/x.stl", "is a file")],
)
def test_a_bad_file_name_is_refused(file, message, tmp_path):
    (tmp_path / "old.stl").touch()
    with pytest.raises(springfem.InputError, match=message):
        export(example("disc"), tmp_path / file)


def test_a_superelastic_deck_is_refused_and_the_old_file_kept(tmp_path):
    (tmp_path / "x.inp").write_text("old")
    with pytest.raises(springfem.InputError, match="superelastic"):
        export(example("ring", {"outer_material": "NiTi"}), tmp_path / "x.inp")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_the_command_prints_json_alone(command, tmp_path):
    done = command("export", EXAMPLES / "disc.toml", tmp_path / "x.step", "--units=inch", "--json")
    assert (done.returncode, done.stderr) == (0, "")
    assert "always in mm" in json.loads(done.stdout)["notes"][-1]


@pytest.mark.parametrize("suffix", [".msh", ".inp", ".step", ".dxf"])
def test_a_shape_that_cannot_be_meshed_is_an_error_with_its_cause(suffix, tmp_path, monkeypatch):
    def fail(*_):
        raise MeshError("gmsh could not mesh this shape")

    monkeypatch.setattr("meshes.wave.generate", fail)
    with pytest.raises(springfem.InputError, match="could not mesh"):
        export(example("wave"), tmp_path / f"wave{suffix}")


@pytest.mark.parametrize("suffix", [".msh", ".inp"])
def test_a_mesh_that_misses_the_tolerance_says_so(suffix, tmp_path, monkeypatch):
    monkeypatch.setattr("springfem.simulation.refinement._MOST_REFINED", 500)
    notes = export(
        example("disc", {"mesh.tolerance": 1e-5, "mesh.level": None}), tmp_path / f"disc{suffix}"
    )
    assert "over mesh.tolerance" in notes[-1]
