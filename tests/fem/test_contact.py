from dataclasses import replace

import numpy as np
import pytest

import fem
from fem.contact_kernels import SLIP, STICK
from fem.system import System
from meshes.plan import Sketch, Span, generate
from meshes.session import session

E, NU = 200e3, 0.3
STEEL = fem.Elastic(E, NU)


@pytest.fixture
def tubes(rectangle, at):
    """Two tubes end to end at z = 1, whose meshes do not match."""

    def make(friction, upper=STEEL, reach=(1, 3)):
        low, high = rectangle((1, 3), (0, 1), 3, 2), rectangle(reach, (1, 2), 4, 1, (1.3, 1))
        points, shift = np.vstack([low.points, high.points]), len(low.points)
        faces = fem.Interface(at(high.points, 1, 1) + shift, at(low.points, 1, 1), friction)
        holds = [fem.Hold(at(points, 1, 0), (0, 1)), fem.Hold(at(points, 1, 2), (0, 1), -1)]
        bodies = [fem.Body(low.quads, STEEL), fem.Body(high.quads + shift, upper)]
        return fem.Model(points, bodies, holds, [faces])

    return make


def between_plates(block, at, size, counts, friction=0.0):
    points, cells = block(size, counts)
    holds = [fem.Hold(at(points, i, 0), np.eye(3)[i]) for i in range(2) if len(size) == 3]
    plates = [
        fem.Plate(at(points, -1, 1), 1.0, "above", -1, friction),
        fem.Plate(at(points, -1, 0), 0.0, "below", 0, friction),
    ]
    return fem.Model(points, [fem.Body(cells, STEEL)], holds, plates)


@pytest.mark.parametrize("friction", [0, 0.2])
def test_an_even_pressure_passes_between_meshes_that_do_not_match(tubes, friction):
    state = fem.Solver(tubes(friction), 1e-4).advance(1e-4)
    pressure = state.force / (8 * np.pi)
    assert pressure == pytest.approx(E * 1e-4 / 2, rel=5e-3)  # the penalty gives a little
    assert state.contacts[0].normal == pytest.approx(pressure, rel=2e-4)
    assert np.abs(state.stress - [0, -pressure, 0, 0, 0, 0]).max() < 2e-4 * pressure


def test_bodies_part_without_pulling(tubes):
    solver = fem.Solver(tubes(0.2), 1e-3)
    pressed = solver.advance(1e-3).force
    assert abs(solver.advance(-1e-3).force) < 1e-9 * pressed


def test_a_plate_does_not_pull(block, at):
    points, cells = block((2, 1), (2, 2))
    plate = fem.Plate(at(points, 1, 1), 1.0, "above", -1)
    model = fem.Model(
        points, [fem.Body(cells, STEEL)], [fem.Hold(at(points, 1, 0), (0, 1))], [plate]
    )
    solver = fem.Solver(model, 1e-3)
    pressed, lifted = solver.advance(1e-3), solver.advance(-1e-3)
    assert pressed.force == pytest.approx(E * 1e-3 * 8 * np.pi, rel=5e-3)
    assert abs(lifted.force) < 1e-9 * pressed.force
    assert np.abs(lifted.displacement).max() < 1e-9


@pytest.mark.parametrize("against", ["plate", pytest.param("sphere", marks=pytest.mark.full)])
def test_the_contact_radius_is_that_of_hertz(at, against):
    """ANSYS VM63: a sphere of radius 8 on a rigid plane. Two like spheres meet as on a plane."""
    with session() as gmsh:  # in radius and latitude, without a tiny core
        rim = 0.16 - np.pi / 2
        rows = [Span(-np.pi / 2, rim, 48), Span(rim, 0, 12, 1.5)]
        Sketch(gmsh).grid([Span(0.5, 8, 14, 0.68)], rows)
        plan = generate(gmsh)
    radius, angle = plan.points.T
    half = np.column_stack([radius * np.cos(angle), 8 + radius * np.sin(angle)])
    skin, equator = at(plan.points, 0, 8), at(plan.points, 1, 0)
    skin = skin[half[skin, 0] < 1.4]
    material, shift = fem.Elastic(1000, 0.3), len(half)
    holds = [fem.Hold(equator, (0, 1), -1), fem.Hold(at(half, 0, 0), (1, 0))]
    points, bodies = half, [fem.Body(plan.quads, material)]
    contact = fem.Plate(skin, 0.0, "below")
    if against == "sphere":
        points = np.vstack([half, half * [1, -1]])
        bodies.append(fem.Body(plan.quads[:, [0, 3, 2, 1, 7, 6, 5, 4]] + shift, material))
        holds += [fem.Hold(equator + shift, (0, 1), 1), fem.Hold(holds[1].nodes + shift, (1, 0))]
        contact = fem.Interface(skin, skin + shift)
    state = fem.Solver(fem.Model(points, bodies, holds, [contact]), 0.12).advance(0.12)
    touch = state.contacts[0]
    hertz = (3 * touch.force * 8 * (1 - 0.3**2) / 4000) ** (1 / 3)
    r = (points + state.displacement)[touch.nodes, 0]
    edge = (r[touch.normal > 0].max() + r[touch.normal <= 0].min()) / 2
    print(f"contact radius over Hertz's: {edge / hertz:.4f}")
    assert edge == pytest.approx(hertz, rel=0.03)


@pytest.mark.parametrize("kind", ["interface", "section on plates", "solid on plates"])
def test_the_tangent_equals_finite_differences_in_stick_and_slip(tubes, block, at, kind):
    if kind == "interface":
        model = tubes(0.3, reach=(1.4, 3.3))
    else:
        shape = ((2, 1), (4, 1)) if "section" in kind else ((2, 1, 1), (2, 2, 1))
        model = between_plates(block, at, *shape, friction=0.3)
    model = fem.Model(model.points, model.bodies, contacts=model.contacts[:1])
    system, chance = System(model), np.random.default_rng(4)
    contact, size = system.contacts[0], system.numbering.size
    u = 2e-3 * chance.normal(size=model.points.shape)
    u[contact.nodes, -1] += -8e-3 if kind == "interface" else 8e-3
    way = chance.normal(size=size)

    def forces(u):
        contact.restart(sticking=True)
        for _ in range(3):  # the status, then the tractions that go with them
            contact.update(geometry := contact.linearise(u, 0.0), np.zeros(size), np.zeros(size))
        residual = np.zeros(size)
        return residual, system.add_contact([geometry], residual)

    step = 1e-8 * system.numbering.expand(way)
    expected = (forces(u + step)[0] - forces(u - step)[0]) / 2e-8
    rows, columns, values = forces(u)[1]
    assert {STICK, SLIP} <= set(contact.state.status)
    found = np.bincount(rows, values * way[columns], size)
    assert found == pytest.approx(expected, abs=1e-6 * np.abs(expected).max())


@pytest.mark.parametrize("shape", [((2, 1), (6, 2)), ((2, 2, 1), (3, 3, 2))])
def test_friction_on_plates_takes_the_work_that_does_not_come_back(block, at, shape):
    solver = fem.Solver(between_plates(block, at, *shape, friction=0.1), 1e-3)
    states = [solver.advance(load) for load in 1e-3 * (1 - np.abs(np.linspace(-1, 1, 81)))]
    work_in, end = states[40].work, states[-1]
    assert end.friction_work > 0.01 * work_in
    assert end.work == pytest.approx(end.friction_work + end.internal_work, rel=0.01)


@pytest.mark.parametrize("friction", [0, 0.2])
def test_the_far_faces_of_two_bodies_do_not_touch(tubes, friction):
    model = tubes(friction)
    lower, upper = (np.unique(body.cells) for body in model.bodies)
    model = replace(model, contacts=[fem.Interface(upper, lower, friction)])
    state = fem.Solver(model, 1e-4).advance(1e-4)
    assert state.force == pytest.approx(E * 1e-4 / 2 * 8 * np.pi, rel=5e-3)


@pytest.mark.parametrize("depth", [0.05, 5.0])
def test_a_face_that_lies_behind_another_is_not_touched(tubes, rectangle, at, depth):
    """The opposite nodes include the top of a third tube, which is fixed behind the lower one."""
    model, third = tubes(0.0), rectangle((1, 3), (-depth, 1 - depth), 2, 1)
    shift, faces = len(model.points), model.contacts[0]
    fixed = [fem.Hold(np.unique(third.quads) + shift, axis) for axis in np.eye(2)]
    opposite = np.r_[faces.opposite, at(third.points, 1, 1 - depth) + shift]
    model = fem.Model(
        np.vstack([model.points, third.points]),
        [*model.bodies, fem.Body(third.quads + shift, STEEL)],
        [*model.holds, *fixed],
        [fem.Interface(faces.nodes, opposite)],
    )
    state = fem.Solver(model, 1e-4).advance(1e-4)
    assert state.force == pytest.approx(E * 1e-4 / 2 * 8 * np.pi, rel=5e-3)


@pytest.mark.parametrize("gap", [20.0, -1e-3])
def test_bodies_meet_across_a_wide_gap_and_from_an_overlap(tubes, gap):
    model = tubes(0.0)
    points = model.points.copy()
    points[np.unique(model.bodies[1].cells), 1] += gap
    travel = gap + 1e-3
    state = fem.Solver(replace(model, points=points), max(travel, 1e-3)).advance(travel)
    assert state.force == pytest.approx(E * 1e-3 / 2 * 8 * np.pi, rel=5e-3)


def test_a_plate_that_overlaps_at_rest_presses_at_no_load(block, at):
    model = between_plates(block, at, (2, 1), (2, 2))
    top, bottom = model.contacts
    solver = fem.Solver(replace(model, contacts=[replace(top, height=0.999), bottom]), 1e-3)
    forces = [solver.advance(load).force for load in (0, 1e-7, 1e-3)]
    assert forces == pytest.approx(E * 8 * np.pi * np.array([1e-3, 1e-3, 2e-3]), rel=6e-3)


def test_the_friction_work_balances_in_long_steps_while_faces_slide_onto_each_other(rectangle, at):
    """A ring is pushed into a taper, so points come to be covered on the way."""
    inner, outer = rectangle((8, 9), (0, 2), 2, 5), rectangle((9, 10), (0.9, 2.9), 2, 4)
    plan, shift = np.vstack([inner.points, outer.points]), len(inner.points)
    faces = fem.Interface(at(inner.points, 0, 9), at(outer.points, 0, 9) + shift, 0.2)
    holds = [fem.Hold(at(plan, 1, 0), (0, 1)), fem.Hold(at(plan, 1, 2.9), (0, 1), -1)]
    bodies = [fem.Body(inner.quads, STEEL), fem.Body(outer.quads + shift, STEEL)]
    model = fem.Model(plan + np.outer(plan[:, 1], [-0.1, 0]), bodies, holds, [faces])
    state = fem.Solver(model, 0.8).advance(0.8)
    assert state.friction_work + state.stored_energy == pytest.approx(state.work, rel=0.005)


def test_a_plate_crosses_a_gap_and_passes_points_that_belong_to_no_body(block, at):
    model = between_plates(block, at, (2, 1), (2, 2))
    points = np.vstack([model.points, [2, 1.2]])
    top = fem.Plate(np.arange(len(points)), 1.5, "above", -1)
    solver = fem.Solver(replace(model, points=points, contacts=[top, model.contacts[1]]), 0.5)
    assert solver.advance(0.4).force == 0
    assert solver.advance(0.501).force == pytest.approx(E * 1e-3 * 8 * np.pi, rel=6e-3)
    assert solver.release().load == pytest.approx(0.5, abs=1e-5)
