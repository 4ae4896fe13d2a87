"""One part, drawn in the ways that CAD programs save it. It has three lobes of tangent arcs."""

import math

import ezdxf
import numpy as np
import pytest
from ezdxf.math import BSpline, Matrix44
from hypothesis import given, settings, strategies as st

from meshes.cone import Cone, on_cone
from meshes.outline import read_outline
from meshes.outline_dxf import OutlineError
from meshes.outline_plan import outline_plan
from meshes.parts import sheet_stack
from meshes.session import session
from meshes.step import step_document
from tests.meshes.bricks import least_jacobian, volume

# Arcs about two triangles of centres, at the radii 6 and 9, which lie PITCH apart.
PITCH = math.sqrt(63)
CONCAVE = 2 * math.degrees(math.asin(6 * math.sin(math.pi / 3) / PITCH))
OD, ID, WIDTH = 2 * (6 + 5.5), 2 * (9 - (PITCH - 2.5)), 3.0
AREA = WIDTH * 3 * (4 * math.radians(120 + CONCAVE) + (PITCH - 4) * math.radians(CONCAVE))


def arcs():
    for radius in 5.5, 2.5:
        for turn in 0, 120, 240:
            for at, angle, r, middle, sweep in (
                (6, turn, radius, turn, 120 + CONCAVE),
                (9, turn + 60, PITCH - radius, turn + 240, CONCAVE),
            ):
                centre = at * np.exp(1j * math.radians(angle))
                yield (centre.real, centre.imag), r, middle - sweep / 2, middle + sweep / 2


def drawing(version="R2018", unit=4):
    document = ezdxf.new(version, setup=["linetypes"], units=unit)
    for arc in arcs():
        document.modelspace().add_arc(*arc)
    return document, document.modelspace()


def read(document, folder, fmt="asc", diameters=(OD, ID)):
    document.saveas(folder / "part.dxf", fmt=fmt)
    return read_outline(folder / "part.dxf", *diameters)


def assert_is_the_part(outline):
    assert outline.area == pytest.approx(AREA, rel=1e-3)
    assert 2 * np.abs(outline.outer).max() == pytest.approx(OD, rel=1e-3)
    assert outline.sectors == 6


def moved(space, matrix):
    for entity in space:
        entity.transform(matrix)


@pytest.mark.parametrize("fmt", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_every_version_gives_the_part(tmp_path, version, fmt):
    assert_is_the_part(read(drawing(version)[0], tmp_path, fmt))


@pytest.mark.parametrize(("header", "scale"), [(1, 25.4), (0, 25.4), (0, 1), (4, 25.4), (6, 1000)])
def test_the_diameters_settle_the_unit(tmp_path, header, scale):
    document, space = drawing(unit=header)
    moved(space, Matrix44.scale(1 / scale))
    outline = read(document, tmp_path)
    assert_is_the_part(outline)
    assert bool(outline.notes) == ((header, scale) == (4, 25.4))


@settings(derandomize=True, max_examples=8, deadline=None)
@given(st.floats(0, 7), st.floats(-500, 500), st.sampled_from([1, -1]))
def test_a_turned_shifted_or_mirrored_drawing_gives_the_part(tmp_path_factory, turn, shift, flip):
    document, space = drawing()
    moved(
        space,
        Matrix44.z_rotate(turn) @ Matrix44.translate(shift, 30, 2) @ Matrix44.scale(flip, 1, 1),
    )
    outline = read(document, tmp_path_factory.mktemp("dxf"))
    assert_is_the_part(outline)
    plan = outline_plan(outline, 0)
    assert plan.points[:, 1].min() == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("kind", ["ellipse", "nurbs", "bulge", "old bulge", "fit", "lines"])
def test_every_kind_of_curve_gives_the_part(tmp_path, kind):
    document, space = drawing()
    originals = list(space)
    for edge in originals[:6], originals[6:]:
        runs = [
            list(arc.vertices(np.linspace(*(arc.dxf.start_angle, arc.dxf.end_angle)[::way], 41)))
            for arc, way in zip(edge, [1, -1] * 3, strict=True)
        ]
        bulges = [math.tan(math.radians(a) / 4) for a in (120 + CONCAVE, -CONCAVE)] * 3
        corners = [(run[0].x, run[0].y, b) for run, b in zip(runs, bulges, strict=True)]
        points = [point for run in runs for point in run[:-1]]
        if kind == "bulge":
            space.add_lwpolyline(corners, format="xyb", close=True)
        elif kind == "old bulge":
            space.add_polyline2d(corners, format="xyb", close=True)
        elif kind == "fit":
            space.add_spline(points[::2]).closed = True
        elif kind == "lines":
            for a, b in zip(points, [*points[1:], points[0]], strict=True):
                space.add_line(a, b)
        for arc in edge:
            if kind == "ellipse":
                arc.to_ellipse(replace=False)
            elif kind == "nurbs":
                space.add_spline().apply_construction_tool(
                    BSpline.from_arc(arc.construction_tool())
                )
            space.delete_entity(arc)
    assert_is_the_part(read(document, tmp_path))


def test_a_lobe_in_nested_blocks_gives_the_part(tmp_path):
    document = ezdxf.new()
    lobe, part = document.blocks.new("lobe"), document.blocks.new("part")
    for i, arc in enumerate(arcs()):
        if i % 6 < 2:
            lobe.add_arc(*arc)
    for turn in 0, 120, 240:
        part.add_blockref("lobe", (0, 0), {"rotation": turn})
    document.modelspace().add_blockref("part", (70, 40), {"xscale": -1, "rotation": 10})
    assert_is_the_part(read(document, tmp_path))


def test_clutter_copies_and_tiny_gaps_change_nothing(tmp_path):
    document, space = drawing()
    space[0].dxf.end_angle -= 0.1
    space[3].dxf.end_angle += 0.1
    space.add_entity(space[1].copy())
    space.add_arc((6, 0), 5.5, -20, 20)
    space.add_text("3 LOBES").set_placement((8, 0))
    space.add_linear_dim((0, 15), (-11, 0), (11, 0)).render()
    space.add_circle((0, 0), 8, {"linetype": "CENTER"})
    space.add_circle((0, 0), OD / 2)
    space.add_circle((0, 0), ID / 2)
    space.add_line((-14, 0), (14, 0))
    space.add_line((0, 0), space[2].start_point)
    space.add_lwpolyline([(-40, -30), (170, -30), (170, 120), (-40, 120)], close=True)
    document.layers.add("old").off()
    space.add_circle((9, 0), 2, {"layer": "old"})
    outline = read(document, tmp_path)
    assert_is_the_part(outline)
    assert outline.notes == ("has 2 loose straight line(s) on the part, left out.",)


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "  \n").encode(),
        lambda text: text.replace(".", ",").encode(),
    ],
)
def test_encoding_and_decimal_comma_change_nothing(tmp_path, resave):
    path = tmp_path / "part.dxf"
    drawing()[0].saveas(path)
    path.write_bytes(resave(path.read_text()))
    assert_is_the_part(read_outline(path, OD, ID))


@pytest.mark.parametrize("which", [0, 6])
def test_an_open_edge_is_refused_with_the_place(tmp_path, which):
    document, space = drawing()
    space[which].dxf.end_angle -= 5
    end = space[which].end_point
    with pytest.raises(
        OutlineError, match=rf"is open.*\({round(end.x, 5):.6g}, {round(end.y, 5):.6g}\)"
    ):
        read(document, tmp_path)


def test_a_crossing_edge_is_refused_with_the_place(tmp_path):
    document = ezdxf.new()
    document.modelspace().add_circle((0, 0), 10)
    bow = [(4, -4), (8, 1), (8, -1), (4, 4), (-4, 4), (-4, -4)]
    document.modelspace().add_lwpolyline(bow, close=True)
    with pytest.raises(OutlineError, match=r"crosses itself at \(7\.2, 0\)"):
        read(document, tmp_path, diameters=(20, 8))


@pytest.mark.parametrize(
    ("add", "words"),
    [
        (lambda space: space.add_circle((10, 0), 0.5), "third closed curve"),
        (lambda space: space.add_circle((11.5, 0), 1), "crosses itself"),
        (lambda space: space.add_arc((11.5, 0), 1, 90, 270), "is open"),
        (lambda space: space.add_arc((111, 0), 100, 95, 270), "is open"),
        # Whole turns that rounding has left a little too long.
        (lambda space: space.add_arc((10, 0), 0.5, 152.2, 512.2001), "third closed curve"),
        (lambda space: space.add_ellipse((10, 0), (0.5, 0), 0.5, 0, 6.28319), "third closed curve"),
        (lambda space: space.add_circle((10, 0), 0.5, {"layer": "DIMPLES"}), "third closed curve"),
        (lambda space: space.add_circle((10, 0), 0.5, {"layer": "Centre hole"}), "third closed"),
    ],
)
def test_a_cut_that_is_no_part_of_an_edge_is_never_dropped(tmp_path, add, words):
    document, space = drawing()
    add(space)
    with pytest.raises(OutlineError, match=words):
        read(document, tmp_path)


@pytest.mark.parametrize("layer", ["CENTER", "Centre lines", "center_mark", "DIM", "Dimensions"])
def test_a_circle_on_a_draughting_layer_is_left_out(tmp_path, layer):
    document, space = drawing()
    space.add_circle((0, 0), 8, {"layer": layer})
    assert_is_the_part(read(document, tmp_path))


def test_a_title_block_of_many_cells_does_not_hide_the_part(tmp_path):
    document, space = drawing()
    for y in range(0, 120, 6):
        space.add_lwpolyline([(40, y), (63, y), (63, y + 5), (40, y + 5)], close=True)
    assert_is_the_part(read(document, tmp_path))


def test_a_small_part_on_a_large_sheet_is_found(tmp_path):
    document, space = drawing(unit=1)
    space.add_lwpolyline([(-20, -20), (3000, -20), (3000, 2000), (-20, 2000)], close=True)
    moved(space, Matrix44.scale(1 / 25.4))
    assert_is_the_part(read(document, tmp_path))


def test_a_sheet_of_like_parts_gives_the_part(tmp_path):
    document, space = drawing()
    for k in range(1, 14):
        for (x, y), *rest in arcs():
            space.add_arc((x + 25 * k, y), *rest)
    outline = read(document, tmp_path)
    assert_is_the_part(outline)
    assert not outline.notes


def test_of_two_unlike_parts_the_one_that_was_read_is_named(tmp_path):
    document, space = drawing()
    for diameter in OD, ID:
        space.add_circle((40, 0), diameter / 2)
    outline = read(document, tmp_path)
    assert_is_the_part(outline)
    assert "about (0, 0) was read, not that about (40, 0)" in outline.notes[0]


def test_a_bore_that_breaks_through_the_rim_is_refused_as_crossing(tmp_path):
    document = ezdxf.new()
    document.modelspace().add_circle((0, 0), 10)
    document.modelspace().add_lwpolyline([(4, -4), (11, 0), (4, 4), (-4, 4), (-4, -4)], close=True)
    with pytest.raises(OutlineError, match="crosses itself"):
        read(document, tmp_path, diameters=(20, 8))


def test_a_drawing_of_another_size_is_refused_with_its_diameters(tmp_path):
    with pytest.raises(OutlineError, match=r"diameters of 23 and 7\.12\d+ mm"):
        read(drawing()[0], tmp_path, diameters=(25, ID))


@pytest.mark.parametrize(
    "content", [b"", b"AC1032\0\0\1\2", b"0\nSECTION\n2\nENTITIES\n0\nARC\n10"]
)
def test_a_damaged_file_is_refused(tmp_path, content):
    (tmp_path / "part.dxf").write_bytes(content)
    with pytest.raises(OutlineError):
        read_outline(tmp_path / "part.dxf", OD, ID)


def test_random_outlines_have_positive_jacobians_and_the_exact_volume(tmp_path):
    random, theta = np.random.default_rng(7), np.linspace(0, 2 * np.pi, 360, endpoint=False)
    for i in range(12):
        lobes, (a, b, skew) = 2 + i % 5, random.uniform(0.3, 1.2, 3)
        wave = np.cos(lobes * theta + (i % 2) * skew * np.sin(theta + 1) ** 2)
        outer, inner = 10 - 2 * a * (1 - wave), np.maximum(3.5, 3.3 + b * (1 + wave))
        document = ezdxf.new()
        for r in outer, inner:
            points = np.column_stack([r * np.cos(theta), r * np.sin(theta)])
            document.modelspace().add_lwpolyline(points, close=True)
        outline = read(document, tmp_path, diameters=(20, 7))
        assert outline.sectors == (1 if i % 2 else 2 * lobes)
        mesh = on_cone(outline_plan(outline, 0), Cone(20, 7, 1.5, 0.5), outline.sectors)
        exact = np.pi * np.mean(outer**2 - inner**2) * 0.5 * np.hypot(1, 1.5 / 6.5)
        assert least_jacobian(mesh) > 0
        assert volume(mesh) * outline.sectors == pytest.approx(exact, rel=0.005)


@pytest.mark.parametrize("height", [1.2, 4.0])
def test_a_part_that_settles_tilted_gives_an_upright_solid_of_its_volume(tmp_path, height):
    document = ezdxf.new()
    document.modelspace().add_lwpolyline([(10, 0), (0, 8), (-7, 0), (0, -8)], close=True)
    document.modelspace().add_circle((0, 0), 4)
    plan = outline_plan(read(document, tmp_path, diameters=(20, 8)), 1)
    bodies = sheet_stack(on_cone(plan, Cone(20, 8, height, 0.4), 1), 1, series=1, nested=1)
    (tmp_path / "part.step").write_text(step_document(bodies, "part"))
    with session() as gmsh:
        (solid,) = gmsh.model.occ.importShapes(str(tmp_path / "part.step"))
        found = gmsh.model.occ.getMass(*solid)
    assert found == pytest.approx((17 * 8 - 16 * np.pi) * np.hypot(1, height / 6) * 0.4, rel=1e-3)
    middle = bodies[0][0].middle
    bore = middle[np.hypot(*middle[:, :2].T) < 4.001]
    assert len(bore) > 20 and np.ptp(bore[:, 2]) < 0.01  # mm: the bore lies level
