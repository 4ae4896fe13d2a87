"""Every route through the linear solver gives the answer of a dense solve."""

import numpy as np
import pytest
from scipy import sparse

import fem
from fem import factors, linear, numbering
from fem.ordering import dissection, minimum_degree
from fem.system import System


@pytest.mark.parametrize("route", ["update", "indefinite", "large"])
def test_the_answer_is_that_of_the_whole_matrix(block, at, monkeypatch, route):
    if route == "large":
        monkeypatch.setattr(linear, "_MOST_IN_A_SECTION", 2)
    points, cells = block((2, 1), (3, 2))
    body = fem.Body(cells, fem.Elastic(1.0, 0.3))
    system = System(fem.Model(points, [body], [fem.Hold(at(points, 1, 0), (0, 1))]))
    system.assemble()
    tangent, pattern, chance = system.tangent, system.pattern, np.random.default_rng(5)
    if route == "indefinite":
        tangent.values[pattern.starts[3]] *= -1
    lower = sparse.csc_array((tangent.values[:-1], pattern.rows, pattern.starts)).toarray()
    monkeypatch.setattr(factors, "_AT_ONCE", 3)
    loads = np.empty(pattern.size)
    for turn in range(6):
        entries = linear.Entries(*chance.integers(10, size=(2, 12)), chance.normal(size=12))
        renewed = entries.rows if turn % 3 else np.arange(pattern.size)  # on the contact, or all
        matrix, loads[renewed] = lower + np.tril(lower, -1).T, chance.normal(size=len(renewed))
        np.add.at(matrix, entries[:2], entries.values)
        assert tangent.solve(loads, entries) == pytest.approx(np.linalg.solve(matrix, loads))
    assert tangent.factorisations == (route != "large")
    assert tangent.definite == (route != "indefinite")


def test_a_dissection_ends_with_the_narrowest_cut(block):
    points, cells = block((8, 2, 1), (8, 2, 2))
    order = dissection(points, cells)
    assert sorted(order) == list(range(len(points)))
    middle = np.flatnonzero(np.isclose(points[:, 0], 4))
    assert sorted(order[-len(middle) :]) == list(middle)


def test_a_dissected_solid_on_a_slanted_plane_gives_the_same_answer(block, at, monkeypatch):
    points, cells = block((8, 2, 1), (8, 2, 2))
    holds = [fem.Hold(at(points, 0, 0), axis) for axis in np.eye(3).tolist()]
    holds += [fem.Hold(at(points, 0, 8), (1, 1, 0)), fem.Hold(at(points, 0, 8), (0, 0, 1), 1.0)]
    model = fem.Model(points, [fem.Body(cells, fem.Elastic(1.0, 0.3))], holds)
    plain = fem.Solver(model, 0.1).advance(0.1)
    monkeypatch.setattr(numbering, "elimination_order", dissection)
    assert fem.Solver(model, 0.1).advance(0.1).force == pytest.approx(plain.force, rel=1e-8)


@pytest.mark.parametrize("signs", [(1, -1), (-1, 1)])
def test_definiteness_is_that_of_the_latest_matrix_when_lu_takes_it_all(bar, signs):
    system = System(bar(fem.Elastic(1.0, 0.3)))
    tangent, size = system.tangent, system.numbering.size
    tangent._most = 1
    coupled = linear.Entries(np.array([0, 1]), np.array([1, 0]), np.full(2, 1e-3))
    for sign, entries in zip(signs, [linear.NO_ENTRIES, coupled], strict=True):
        system.assemble()
        tangent.values *= sign
        tangent.solve(np.ones(size), entries)
        assert tangent.definite == (sign > 0)


@pytest.mark.parametrize("pressed", [0, 20])
def test_a_factor_in_single_precision_serves_a_thin_sheet(block, at, monkeypatch, pressed):
    """Also once an update has taken the penalty of the pressed unknowns away again."""
    monkeypatch.setattr(factors, "_IN_CACHE", 0)
    points, cells = block((40, 10, 0.2), (8, 2, 2))
    holds = [fem.Hold(at(points, 0, 0), axis) for axis in np.eye(3).tolist()]
    system = System(fem.Model(points, [fem.Body(cells, fem.Elastic(1.0, 0.3))], holds))
    system.assemble()
    tangent, pattern = system.tangent, system.pattern
    lower = sparse.csc_array((tangent.values[:-1], pattern.rows, pattern.starts)).toarray()
    matrix, loads = lower + np.tril(lower, -1).T, np.ones(pattern.size)
    touching = system.numbering.index[3 * at(points, 0, 40)[:pressed] + 2]
    tangent.solve(loads, linear.Entries(touching, touching, np.full(len(touching), 1e3)))
    exact = np.linalg.solve(matrix, loads)
    error = tangent.solve(loads) - exact
    assert tangent.factorisations == 1
    assert 0 < error @ matrix @ error < 1e-4 * exact @ loads  # an iteration gains two digits


def test_minimum_degree_eliminates_a_tree_without_fill_and_branch_by_branch():
    """A tree always has a leaf. In a postorder, a subtree's nodes stand right before its root."""
    chance, count = np.random.default_rng(2), 60
    joined = sparse.eye_array(count).tolil()
    for node in range(1, count):
        joined[node, chance.integers(node)] = 1
    graph = (joined + joined.T).tocsc()
    order = minimum_degree(graph)
    assert sorted(order) == list(range(count))
    later = np.triu(graph.toarray()[order][:, order], 1)[:-1] > 0
    assert (later.sum(axis=1) == 1).all()
    parents = later.argmax(axis=1)
    assert all((parents[node:parent] <= parent).all() for node, parent in enumerate(parents))
