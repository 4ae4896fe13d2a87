"""Rectangular grids, against gmsh's transfinite ones."""

from itertools import accumulate, pairwise

import numpy as np
from hypothesis import given, settings, strategies as st

from meshes.plan import Sketch, Span, generate, grid_plan, jacobians
from meshes.session import session

PARTS = st.lists(
    st.tuples(st.floats(0.5, 3), st.integers(1, 4), st.floats(0.5, 2)), min_size=1, max_size=3
)


def spans(parts):
    ends = pairwise(accumulate((length for length, _, _ in parts), initial=-1.0))
    return [Span(*pair, *part[1:]) for pair, part in zip(ends, parts, strict=True)]


@settings(max_examples=15)
@given(PARTS, PARTS)
def test_a_grid_has_the_nodes_and_cells_of_gmsh(columns, rows):
    ours = grid_plan(spans(columns), spans(rows))
    with session() as gmsh:
        Sketch(gmsh).grid(spans(columns), spans(rows))
        theirs = generate(gmsh)
    assert (ours.points.shape, ours.quads.shape) == (theirs.points.shape, theirs.quads.shape)
    assert np.linalg.norm(ours.points[:, None] - theirs.points, axis=2).min(axis=0).max() < 1e-6
    cells = jacobians(ours)
    assert cells.min() > 0
    assert np.allclose(cells, cells[:, :1])  # rectangles, with each node in its place
