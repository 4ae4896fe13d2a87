"""STEP, STL and DXF, read back by other programs' readers and held against the closed forms."""

import re
from collections import Counter
from pathlib import Path

import ezdxf
import meshio
import numpy as np
import pytest
from ezdxf import edgeminer, edgesmith
from hypothesis import given, settings, strategies as st

import springfem
from meshes.session import session
from springfem.exports import export

EXAMPLES = Path(__file__).parents[3] / "examples"
# An example, changes to it, its bodies, and its height where the case states that.
SPRINGS = {
    "disc": ("disc", {}, 1, 3.15),
    "rounded": ("disc", {"spring.edge_radius": 0.3}, 1, 3.15),
    "ground": ("disc", {"spring.reduced_thickness": 2.1, "spring.edge_radius": 0.2}, 1, None),
    "flats": ("disc", {"spring.reduced_thickness": 2.1, "stack.series": 2}, 2, 6.3),
    "stack": ("disc", {"stack.parallel": 2, "stack.series": 3}, 6, None),
    "unlike": ("progressive_stack", {}, 10, None),
    "wave": ("wave", {}, 1, 4),
    "turns": ("wave", {"spring.turns": 3, "spring.free_height": 12}, 3, 12),
    "split": ("wave", {"spring.turns": 2, "spring.waves": 3.5, "spring.free_height": 8}, 2, 8),
    "nested": ("wave", {"spring.turns": 2, "spring.winding": "nested", "load.force": 9}, 2, None),
    "clover": ("clover", {}, 1, None),
    "clovers": ("clover", {"stack.parallel": 2, "stack.series": 2}, 4, None),
    "diaphragm": ("diaphragm", {}, 1, None),
    "ring": ("ring", {"spring.elements": 4}, 5, 4 * 12.2),
    "odd ring": ("ring", {"spring.elements": 3, "load.deflection": 1}, 4, 3 * 12.2),
}


def example(name, changes=None):
    return springfem.read_case(EXAMPLES / f"{name}.toml").replace(changes or {})


def volume(case):
    family = case.family
    return family.volume() * family.series * family.parallel


def read_step(path):
    """The volume of each solid, and the kinds of all faces."""
    with session() as gmsh:
        gmsh.model.occ.importShapes(str(path), highestDimOnly=False)
        gmsh.model.occ.synchronize()
        faces = gmsh.model.getEntities(2)
        assert all(len(gmsh.model.getAdjacencies(*face)[0]) == 1 for face in faces)
        volumes = [gmsh.model.occ.getMass(*solid) for solid in gmsh.model.getEntities(3)]
        return volumes, Counter(gmsh.model.getType(*face) for face in faces)


@pytest.mark.parametrize("spring", SPRINGS)
def test_step_has_a_closed_solid_for_each_body_with_the_right_volume(spring, tmp_path):
    name, changes, bodies, _ = SPRINGS[spring]
    case, path = example(name, changes), tmp_path / "x.step"
    export(case, path)
    volumes, _ = read_step(path)
    assert len(volumes) == bodies
    assert sum(volumes) == pytest.approx(volume(case), rel=5e-4)
    # OpenCASCADE mends what other kernels refuse: each edge must be run once each way.
    uses = Counter(re.findall(r"ORIENTED_EDGE\('',\*,\*,(#\d+),\.(.)\.\)", path.read_text()))
    assert set(uses.values()) == {1}
    assert len(uses) == 2 * path.read_text().count("EDGE_CURVE")


def test_a_disc_has_true_cones_and_tori(tmp_path):
    export(example("disc", {"spring.edge_radius": 0.3}), tmp_path / "x.STP")
    assert read_step(tmp_path / "x.STP")[1] == {"Cone": 4, "Torus": 4}


@settings(max_examples=8, derandomize=True, deadline=None)
@given(st.floats(5, 500), st.floats(0.3, 0.8), st.floats(0.02, 0.2), st.floats(0.02, 0.5))
def test_any_disc_has_the_right_volume(tmp_path_factory, outer, bore, thickness, cone):
    width = outer * (1 - bore) / 2
    sizes = {"outer_diameter": outer, "inner_diameter": outer * bore}
    sizes |= {"thickness": thickness * width, "free_height": (thickness + cone) * width}
    case = springfem.Case.from_dict({"spring": {"type": "disc", **sizes}, "load": {"force": 1e-3}})
    export(case, path := tmp_path_factory.mktemp("any") / "x.step")
    assert read_step(path)[0] == [pytest.approx(volume(case), rel=1e-8)]


@pytest.mark.parametrize("spring", SPRINGS)
def test_stl_is_watertight_with_the_right_volume_and_height(spring, tmp_path):
    name, changes, _, height = SPRINGS[spring]
    case = example(name, changes)
    export(case, tmp_path / "x.stl")
    mesh = meshio.read(tmp_path / "x.stl")  # welds equal corners, as slicers do
    points, triangles = mesh.points.astype(float), mesh.cells[0].data.astype(np.int64)
    a, b = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    forwards, backwards = np.sort(a * len(points) + b), np.sort(b * len(points) + a)
    assert (forwards == backwards).all() and (np.diff(forwards) > 0).all()
    assert np.linalg.det(points[triangles]).sum() / 6 == pytest.approx(volume(case), rel=1e-3)
    assert points[:, 2].min() == pytest.approx(0, abs=1e-5)
    if height:
        assert points[:, 2].max() == pytest.approx(height, rel=1e-6)


@pytest.mark.parametrize("waves", [4, 3.5])
def test_turns_meet_crest_to_crest(waves, tmp_path):
    changes = {"spring.turns": 2, "spring.waves": waves, "spring.free_height": 8}
    export(example("wave", changes), tmp_path / "x.stl")
    facets = meshio.read(tmp_path / "x.stl")
    crests = []
    for turn in np.split(facets.points[facets.cells[0].data], 2):
        x, y, _ = turn[np.abs(turn[..., 2] - 4) < 1e-5].T
        crests.append(set(np.degrees(np.arctan2(y, x)).round() % 360))
    assert crests[0] == crests[1] and len(crests[0]) == 4


def test_a_solid_has_the_drawing_s_dimensions_at_any_temperature(tmp_path):
    export(example("disc", {"load.temperature": 220}), tmp_path / "x.step")
    assert read_step(tmp_path / "x.step")[0] == [pytest.approx(volume(example("disc")), rel=1e-8)]


def test_a_name_cannot_leave_its_string_in_step(tmp_path):
    name = "a');\n#1=X('ü\\ \U0001f600"
    export(example("disc", {"name": name}), path := tmp_path / "x.step")
    text = path.read_text("ascii")
    assert "X('" not in text.replace("CONTEXT('", "") and r"a\X2\0027\X0\\X2\0029\X0" in text
    assert len(read_step(path)[0]) == 1


def drawn_loops(path, layer):
    """Each closed loop as points x + iy."""
    document = ezdxf.readfile(path)
    assert not document.audit().has_errors and document.units == ezdxf.units.MM
    entities = list(document.modelspace().query(f'*[layer=="{layer}"]'))
    paths = [ezdxf.path.make_path(each) for each in entities if edgesmith.is_closed_entity(each)]
    if pieces := list(edgesmith.edges_from_entities_2d(entities)):
        chains = edgeminer.find_all_simple_chains(edgeminer.Deposit(pieces))
        paths += map(edgesmith.path2d_from_chain, chains)
    assert all(each.start.isclose(each.end, abs_tol=1e-9) for each in paths)
    return [np.array([complex(p.x, p.y) for p in each.flattening(1e-4, 32)]) for each in paths]


def cross(loop):
    return (loop[:-1].conj() * loop[1:]).imag


@pytest.mark.parametrize("spring", ["disc", "rounded", "ground", "stack", "ring"])
def test_a_drawn_section_sweeps_the_spring_s_volume(spring, tmp_path):
    name, changes, bodies, _ = SPRINGS[spring]
    export(case := example(name, changes), tmp_path / "x.dxf")
    loops = drawn_loops(tmp_path / "x.dxf", "SECTION")
    moments = [abs(((loop[:-1] + loop[1:]).real * cross(loop)).sum()) / 6 for loop in loops]
    assert len(loops) == 2 * bodies
    assert np.pi * sum(moments) == pytest.approx(volume(case), rel=5e-4)  # Pappus, on both sides


def test_a_diaphragm_s_outline_has_its_plan_area_in_lines_and_arcs(tmp_path):
    export(case := example("diaphragm"), tmp_path / "x.dxf")
    inner, outer = sorted(
        abs(cross(x).sum()) / 2 for x in drawn_loops(tmp_path / "x.dxf", "OUTLINE")
    )
    plan = volume(case) / case.spring.thickness * np.cos(np.radians(case.spring.cone_angle))
    assert outer - inner == pytest.approx(plan, rel=5e-4)
    assert not ezdxf.readfile(tmp_path / "x.dxf").modelspace().query("SPLINE")


@pytest.mark.parametrize("lobes", [2, 3])
def test_a_clover_s_outline_reads_back_as_the_same_part(lobes, tmp_path):
    sizes = {"spring.lobes": lobes, "spring.inner_diameter": 12, "load.force": 1}
    export(case := example("clover", sizes), tmp_path / "x.dxf")
    drawn = case.replace({"spring.outline": str(tmp_path / "x.dxf")})
    assert drawn.family.volume() == pytest.approx(case.family.volume(), rel=1e-4)
    assert (drawn.family._outline.sectors, drawn.family._outline.notes) == (2 * lobes, ())
    export(drawn, tmp_path / "x.step")
    assert read_step(tmp_path / "x.step")[0] == [pytest.approx(volume(case), rel=5e-4)]
    with pytest.raises(springfem.InputError, match=r"spring\.outline, which would be lost"):
        export(drawn, tmp_path / "x.dxf")


def test_an_unsymmetric_outline_with_corners_gives_a_solid(tmp_path):
    document = ezdxf.new(units=ezdxf.units.MM)
    angles = np.radians([0, 50, 115, 180, 250, 300])
    document.modelspace().add_lwpolyline(10 * np.c_[np.cos(angles), np.sin(angles)], close=True)
    document.modelspace().add_circle((0, 0), 4)
    document.saveas(tmp_path / "part.dxf")
    spring = {"type": "clover", "outer_diameter": 20, "inner_diameter": 8, "thickness": 0.5}
    spring |= {"cone_height": 1.5, "outline": str(tmp_path / "part.dxf")}
    export(springfem.Case.from_dict({"spring": spring, "load": {"force": 1}}), tmp_path / "x.step")
    plan = 50 * np.sin(np.diff(angles, append=2 * np.pi)).sum() - 16 * np.pi
    expected = plan * np.hypot(1, 1.5 / 6) * 0.5
    assert read_step(tmp_path / "x.step")[0] == [pytest.approx(expected, rel=5e-4)]


def test_unlike_sets_stand_face_to_face(tmp_path):
    sets = [{"size": "B40"}, {"size": "A40", "series": 2}, {"size": "C40"}]
    export(example("progressive_stack", {"stack.sets": sets, "load.force": 9}), tmp_path / "x.dxf")
    right = [loop for loop in drawn_loops(tmp_path / "x.dxf", "SECTION") if loop[0].real > 0]
    assert [loop.imag.max() for loop in right] == pytest.approx(np.cumsum([2.65, 3.15, 3.15, 2.3]))
    assert [loop[loop.imag.argmax()].real < 15 for loop in right] == [True, False, True, False]


def test_too_many_bodies_are_refused(tmp_path):
    case = example("disc", {"stack.series": 1000, "stack.parallel": 2})
    with pytest.raises(springfem.InputError, match=r"2,000 springs.*stack\.series"):
        export(case, tmp_path / "x.step")
    assert not list(tmp_path.iterdir())
