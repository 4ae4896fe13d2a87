"""The half ring of a wave spring with a gap."""

from itertools import product

import numpy as np
import pytest

from meshes.session import MeshError
from meshes.wave import half_ring, half_wave
from tests.meshes.bricks import least_jacobian, volume
from tests.meshes.test_slotted import step_volume

SIZES = 47, 39.4, 0.5, 3.2
AROUND = np.pi * 43.2


@pytest.mark.parametrize(("waves", "cut"), [(2, 0), *product([3, 4, 7], [0, 0.5])])
def test_a_gap_takes_its_fraction_of_a_wave_from_the_mesh_and_the_solid(tmp_path, waves, cut):
    """From a crest to the middle height is half of the material of half a wave."""
    mesh = half_ring(*SIZES, waves, cut * AROUND / waves, 2, 2)
    expected = 2 * (waves - cut) * volume(half_wave(*SIZES, waves, 2, 2))
    assert least_jacobian(mesh) > 0 and not len(mesh.point_sets["mirror_end"])
    assert 2 * volume(mesh) == pytest.approx(expected, rel=5e-4)
    assert step_volume(mesh, 2, tmp_path) == pytest.approx(expected, rel=5e-4)


def test_two_waves_with_the_longest_gap_keep_their_free_height():
    mesh = half_ring(*SIZES, 2, AROUND / 4, 0, 2)
    assert least_jacobian(mesh) > 0
    assert np.ptp(mesh.points[:, 2]) == pytest.approx(3.2)


@pytest.mark.parametrize("waves", [3, 4])
def test_the_gap_is_centred_on_a_crest(waves):
    mesh = half_ring(*SIZES, waves, 3, 0, 2)
    end = mesh.point_sets["end"]
    x, y, z = mesh.points[end[mesh.point_data["depth"][end] == 0]].T
    assert np.arctan2(y, x) == pytest.approx(np.pi - 3 / 43.2)
    assert z == pytest.approx(1.35 * np.cos(waves * 3 / 43.2))


@pytest.mark.parametrize(
    ("waves", "gap", "words"), [(3, 46, "longer than a wave"), (3.5, 1, "whole")]
)
def test_an_impossible_gap_is_refused_with_the_cause(waves, gap, words):
    with pytest.raises(MeshError, match=words):
        half_ring(*SIZES, waves, gap, 0, 2)
