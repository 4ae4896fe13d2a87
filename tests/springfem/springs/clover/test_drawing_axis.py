"""A drawing's axis is that of its bore, wherever the part lies and whatever tabs it has."""

from pathlib import Path

import ezdxf
import ezdxf.transform
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import springfem
from meshes.outline import read_outline
from meshes.outline_dxf import OutlineError

FAULTS = Path(__file__).parents[2].joinpath("faults")
# A tab is its angle, and how far it stands out from its edge in mm; a notch stands inwards.
RIMS = [[], [(0.3, 4)], [(0.3, 4), (2, -1.5)], [(0, 3), (1.2, 3)]]
BORES = [[], [(1, -3)], [(1, 2)], [(1, -3), (2.5, 2)]]
HALF_TAB = 0.2  # radians


def draw_edge(space, radius, tabs, kind, place, lobes=0.0):
    """A circle, or three lobes, with tabs. Returns its points about the axis."""

    def at(angle):
        return (radius + lobes * np.cos(3 * angle)) * np.exp(1j * angle)

    def placed(points):
        return [(p.real, p.imag) for p in place(np.asarray(points))]

    tabs, edge = tabs or [(0, 0)], []
    for (angle, height), following in zip(
        tabs, [*tabs[1:], (tabs[0][0] + 2 * np.pi,)], strict=True
    ):
        start, end = angle + HALF_TAB * bool(height), following[0] - HALF_TAB * bool(height)
        curve = at(np.linspace(start, end, 121))
        if height:
            feet = at(np.array([angle - HALF_TAB, start]))
            edge += [feet[0], *(feet + height * np.exp(1j * angle)), feet[1]]
            space.add_lwpolyline(placed(edge[-4:]))
        if kind == "arcs":
            turn = np.angle(place(1) - place(0))
            space.add_arc(placed([0])[0], radius, *np.degrees([start + turn, end + turn]))
        elif kind == "spline":
            space.add_spline(placed(curve[::3]))
        else:
            space.add_lwpolyline(placed(curve))
        edge += list(curve)
    return np.interp(np.arange(0, len(edge) - 1, 0.05), range(len(edge)), edge)


def draw_ring(path, rim, bore, kind, turn=0.0, shift=0j):
    """Returns the diameters of the circles about the axis that touch the part."""
    document = ezdxf.new(units=ezdxf.units.MM)
    style = kind, lambda points: points * np.exp(1j * turn) + shift, 1.5 * (kind == "lobes")
    outer = draw_edge(document.modelspace(), 20, rim, *style)
    inner = draw_edge(document.modelspace(), 12, bore, *style)
    document.saveas(path)
    return 2 * np.abs(outer).max(), 2 * np.abs(inner).min()


def force(case):
    return springfem.solve(case).fem.force[-1]


def test_a_tabbed_ring_far_from_the_origin_gives_the_force_of_one_at_it():
    """138.2 N is that of tab_origin.toml, whose axis is the origin."""
    assert force(springfem.read_case(FAULTS / "tab.toml")) == pytest.approx(138.2, rel=1e-3)


def test_a_wrong_bore_does_not_move_the_axis():
    with pytest.raises(OutlineError, match=r"diameters of 49\.03\d* and 24 mm"):
        read_outline(FAULTS / "tab.dxf", 45.4, 22.58)


@settings(derandomize=True, max_examples=20, deadline=None)
@given(
    st.sampled_from(RIMS),
    st.sampled_from(BORES),
    st.sampled_from(["arcs", "spline", "polyline", "lobes"]),
    st.floats(0, 7),
    st.complex_numbers(min_magnitude=0.1, max_magnitude=900),
)
def test_the_axis_is_found_whatever_the_tabs(tmp_path_factory, rim, bore, kind, turn, shift):
    path = tmp_path_factory.mktemp("ring") / "ring.dxf"
    diameters = draw_ring(path, rim, bore, kind, turn, shift)
    outline = read_outline(path, *diameters)
    found = 2 * np.abs(outline.outer).max(), 2 * np.abs(outline.inner).min()
    assert found == pytest.approx(diameters, rel=1e-3)


@pytest.mark.full
@settings(derandomize=True, max_examples=3, deadline=None)
@given(st.floats(0.1, 7), st.complex_numbers(min_magnitude=0.1, max_magnitude=900))
def test_a_moved_or_turned_drawing_gives_the_same_force(tmp_path_factory, turn, shift):
    path = tmp_path_factory.mktemp("ring") / "ring.dxf"
    document = ezdxf.readfile(FAULTS / "tab_origin.dxf")
    move = ezdxf.math.Matrix44.z_rotate(turn) @ ezdxf.math.Matrix44.translate(
        shift.real, shift.imag, 0
    )
    ezdxf.transform.inplace(document.modelspace(), move)
    document.saveas(path)
    case = springfem.read_case(FAULTS / "tab.toml").replace({"spring.outline": str(path)})
    assert force(case) == pytest.approx(138.2, rel=1e-3)


def test_a_split_ring_is_refused_as_split():
    with pytest.raises(springfem.InputError, match="split ring"):
        springfem.solve(springfem.read_case(FAULTS / "split_ring.toml"))


def test_a_split_ring_with_eyes_in_a_frame_is_refused_as_split(tmp_path):
    document = ezdxf.readfile(FAULTS / "split_ring.dxf")
    document.modelspace().add_circle((15, 6), 1)
    document.modelspace().add_lwpolyline([(-50, -40), (90, -40), (90, 60), (-50, 60)], close=True)
    document.saveas(tmp_path / "ring.dxf")
    with pytest.raises(OutlineError, match="split ring"):
        read_outline(tmp_path / "ring.dxf", 40, 24)


@pytest.mark.parametrize("cut", ["across", "around"])
def test_a_drawing_in_two_pieces_is_refused_as_such(tmp_path, cut):
    document = ezdxf.new()
    for side in 1, -1:
        if cut == "across":
            half = [(20, 1, 0.95), (-20, 1, 0), (-12, 1, -0.92), (12, 1, 0)]
            corners = [(side * x, side * y, bulge) for x, y, bulge in half]
            document.modelspace().add_lwpolyline(corners, "xyb", close=True)
        else:
            document.modelspace().add_circle((0, 0), 16 + 4 * side)
            document.modelspace().add_circle((0, 0), 16 + side)
    document.saveas(tmp_path / "ring.dxf")
    with pytest.raises(OutlineError, match="in two pieces"):
        read_outline(tmp_path / "ring.dxf", 40, 24)
