"""The kernels, against closed forms, finite differences and the weak form in plain scikit-fem."""

from dataclasses import dataclass

import numpy as np
import pytest
import skfem
from scipy import sparse
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

import fem
from fem.elements import element
from fem.system import System

E, NU = 200e3, 0.3
STEEL = fem.Elastic(E, NU)
NITI = fem.Superelastic(60e3, 0.3, 0.07, 520, 600, 300, 200, martensite_modulus=30e3)
SHAPES = [((2, 1), (3, 2)), ((2, 1, 1), (2, 2, 2))]


def stiffness(system):
    system.assemble()
    pattern = system.pattern
    lower = sparse.csc_array((system.tangent.values[:-1], pattern.rows, pattern.starts)).toarray()
    return lower + np.tril(lower, -1).T


def skewed(points, cells):
    """Move the inner corners at random, and keep the edges straight."""
    inside = ((points > points.min(0) + 1e-9) & (points < points.max(0) - 1e-9)).astype(float)
    moved = points + 0.12 * inside * np.random.default_rng(1).uniform(-1, 1, points.shape)
    edges = cells[:, element(points.shape[1]).edges].reshape(-1, 3)
    moved[edges[:, 2]] = moved[edges[:, :2]].mean(axis=1)
    return moved


@pytest.mark.parametrize(("size", "counts"), SHAPES)
def test_a_skewed_patch_in_tension_has_the_even_stress_of_a_bar(block, at, size, counts):
    points, cells = block(size, counts)
    points, axes = skewed(points, cells), np.eye(len(size))
    holds = [fem.Hold(at(points, -1, 0), axes[-1]), fem.Hold(at(points, -1, 1), axes[-1], 1)]
    holds += [fem.Hold(at(points, i, 0), axes[i]) for i in range(2) if len(size) == 3]
    state = fem.Solver(fem.Model(points, [fem.Body(cells, STEEL)], holds), 0.05).advance(0.05)
    green = (1.05**2 - 1) / 2
    area = 2 if len(size) == 3 else np.pi * (3**2 - 1)
    expected = np.zeros(6)
    expected[len(size) - 1] = 1.05 * E * green / (1 - 2 * NU * green)
    assert state.force == pytest.approx(1.05 * E * green * area, rel=1e-6)
    assert np.abs(state.stress - expected).max() < 1e-4 * expected.max()


@pytest.mark.parametrize("material", [STEEL, NITI])
def test_a_large_rigid_rotation_makes_no_stress(block, material):
    points, cells = block((2, 1, 1), (2, 1, 1))
    system = System(fem.Model(points, [fem.Body(cells, material)]))
    forces = system.forces(Rotation.from_rotvec([1.1, -0.7, 2.0]).apply(points) - points, 0)
    assert np.abs(system.solids[0].trial.stress).max() < 1e-8
    assert np.abs(forces).max() < 1e-8


@pytest.mark.parametrize(("size", "counts"), SHAPES)
@pytest.mark.parametrize(("material", "size_of_u"), [(STEEL, 0.03), (NITI, 0.004)])
def test_the_tangent_equals_finite_differences(block, at, size, counts, material, size_of_u):
    points, cells = block(size, counts)
    slanted = fem.Hold(at(points, 1, 0), (0.6, 0.8, 0)[: len(size)])
    system = System(fem.Model(skewed(points, cells), [fem.Body(cells, material)], [slanted]))
    numbering, chance = system.numbering, np.random.default_rng(2)
    x, way = size_of_u * chance.normal(size=(2, numbering.size))

    def residual(x):
        return numbering.reduce(system.forces(numbering.expand(x), 0))

    expected = (residual(x + 1e-6 * way) - residual(x - 1e-6 * way)) / 2e-6
    residual(x)
    assert stiffness(system) @ way == pytest.approx(expected, abs=1e-6 * np.abs(expected).max())
    if material is NITI:
        fraction = system.solids[0].trial.response.state[:, 0]
        assert ((fraction > 0) & (fraction < 1)).any()


@pytest.mark.parametrize(("size", "counts"), SHAPES)
def test_the_kernels_equal_the_weak_form_in_plain_scikit_fem(block, size, counts):
    points, cells = block(size, counts)
    points, dimensions = skewed(points, cells), len(size)
    ordered = cells[:, np.argsort(element(dimensions).skfem_order)[: 2**dimensions]]
    corners, numbers = np.unique(ordered, return_inverse=True)
    mesh = (skfem.MeshQuad1, skfem.MeshHex1)[dimensions - 2](points[corners].T, numbers.T)
    scalar = (skfem.ElementQuadS2, skfem.ElementHexS2)[dimensions - 2]()
    basis = skfem.Basis(mesh, skfem.ElementVector(scalar), intorder=3)
    ours = KDTree(points).query(basis.doflocs.T)[1] * dimensions + np.arange(basis.N) % dimensions
    u = 0.03 * np.random.default_rng(3).normal(size=points.shape)
    identity = np.eye(3)[:, :, None, None]

    def gradient(field, w):
        full = np.zeros((3, 3, *w.x.shape[1:]))
        full[:dimensions, :dimensions] = field.grad
        if dimensions == 2:
            full[2, 2] = field[0] / w.x[0]
        return full

    def times(a, b):
        return np.einsum("ij...,jk...->ik...", a, b)

    def hooke(strain):
        symmetric = (strain + strain.swapaxes(0, 1)) / 2
        return E / (1 + NU) * (symmetric + NU / (1 - 2 * NU) * np.trace(strain) * identity)

    def state(w):
        f = identity + gradient(w.u, w)
        return f, hooke((times(f.swapaxes(0, 1), f) - identity) / 2)

    def tested(piola, v, w):
        return (piola * gradient(v, w)).sum(axis=(0, 1)) * (2 * np.pi * w.x[0]) ** (dimensions == 2)

    def change(du, v, w):
        (f, stress), df = state(w), gradient(du, w)
        return tested(times(df, stress) + times(f, hooke(times(f.swapaxes(0, 1), df))), v, w)

    field = basis.interpolate(u.ravel()[ours])
    forces = skfem.LinearForm(lambda v, w: tested(times(*state(w)), v, w)).assemble(basis, u=field)
    matrix = skfem.BilinearForm(change).assemble(basis, u=field).toarray()
    system = System(fem.Model(points, [fem.Body(cells, STEEL)]))
    assert system.forces(u, 0).ravel()[ours] == pytest.approx(forces, abs=1e-10 * abs(forces).max())
    unknowns = system.numbering.index[ours]
    found = stiffness(system)[np.ix_(unknowns, unknowns)]
    assert np.abs(found - matrix).max() < 1e-10 * abs(matrix).max()


def test_the_force_converges_at_least_at_the_fourth_order_of_quadratic_cells(block, at):
    """A hollow sphere's radial stiffness, by Lame. Its section is a quarter of an annulus."""
    errors = []
    for count in (2, 4, 8):
        square, cells = block((2, np.pi / 2), (count, count))
        points = square[:, :1] * np.column_stack([np.cos(square[:, 1]), np.sin(square[:, 1])])
        holds = [fem.Hold(at(points, 0, 0), (1, 0)), fem.Hold(at(points, 1, 0), (0, 1))]
        loads = [fem.Pressure(at(square, 0, 1), 1.0)]
        model = fem.Model(points, [fem.Body(cells, STEEL)], holds, loads=loads)
        energy = fem.Solver(model, 1e-4).advance(1e-4).internal_work
        bore = 1e-4 / (E * (3**3 - 1)) * (1 - 2 * NU + (1 + NU) * 3**3 / 2)
        errors.append(abs(energy / (1e-4 * 2 * np.pi * bore / 2) - 1))
    assert np.log2(errors[1] / errors[2]) > 3.5
    assert errors[0] > errors[1] > errors[2]


def test_a_cell_inside_out_is_refused_with_its_place(block):
    points, cells = block((2, 1), (1, 1))
    with pytest.raises(ValueError, match=r"\[2.0, 0.5\] is flat or inside out"):
        System(fem.Model(points, [fem.Body(cells[:, [0, 3, 2, 1, 7, 6, 5, 4]], STEEL)]))


def test_a_path_that_cannot_go_on_raises_and_names_the_cause(block, at):
    @dataclass(frozen=True)
    class Brittle(fem.Elastic):
        def respond(self, strain, state):
            return super().respond(np.where(strain > 0.01, np.nan, strain), state)

    points, cells = block((2, 1), (1, 1))
    holds = [fem.Hold(at(points, 1, 0), (0, 1)), fem.Hold(at(points, 1, 1), (0, 1), 1)]
    solver = fem.Solver(fem.Model(points, [fem.Body(cells, Brittle(E, NU))], holds), 0.02)
    assert solver.advance(0.005).force > 0
    with pytest.raises(fem.NoEquilibrium):
        solver.advance(0.02)


def test_a_straight_column_is_marked_unstable_past_eulers_load(block, at):
    points, cells = block((1, 1, 60), (2, 2, 12))
    ends = np.r_[at(points, 2, 0), at(points, 2, 60)]
    holds = [fem.Hold(ends, (1, 0, 0)), fem.Hold(ends, (0, 1, 0))]
    holds += [fem.Hold(at(points, 2, 0), (0, 0, 1)), fem.Hold(at(points, 2, 60), (0, 0, 1), -1)]
    euler = 4 * np.pi**2 / 12 / 60  # the shortening at which a clamped column buckles
    solver = fem.Solver(fem.Model(points, [fem.Body(cells, fem.Elastic(E, 0))], holds), euler)
    assert solver.advance(0.97 * euler, check_stability=True).stable
    assert not solver.advance(1.03 * euler, check_stability=True).stable
