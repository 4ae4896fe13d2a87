"""Stresses at edges follow the material's own law, and its history."""

from pathlib import Path

import numpy as np
import pytest

import fem
import springfem
from fem.materials import Response
from springfem.simulation.fibres import Fibres
from springfem.simulation.load_path import LoadPath

NITI_RING = Path(__file__).parents[1] / "faults/niti_ring.toml"
NITI = fem.Superelastic(60e3, 0.3, 0.07, 520, 600, 300, 200)


def test_a_niti_diaphragm_s_edges_are_on_the_plateau_and_come_back():
    curve = springfem.solve(springfem.read_case(NITI_RING), unload=True, points=2).fem
    assert curve.peak_stress.value == pytest.approx(680, rel=0.02)
    assert -600 < curve.stress["I"][2] < -520 < 520 < curve.stress["III"][2] < 600
    assert -300 < curve.stress["I"][3] < -200  # the plateau of the way back
    assert curve.stress["I"][4] == pytest.approx(0, abs=0.1)


def test_an_edge_s_history_does_not_depend_on_the_order_of_reading(case):
    thick = {"spring.thickness": 3, "spring.free_height": 5.5, "material": {"name": "NiTi"}}
    path = LoadPath(case("disc_a40", thick).family, 0, lambda _: None)
    path.follow(np.array([0, 1.0, 2.0, 1.0]))
    assert -300 < path.reading(3).stress["I"] < -200
    assert -600 < path.reading(1).stress["I"] < -520
    assert -600 < path.follow(np.array([0, 1.0])).reading(1).stress["I"] < -520


@pytest.mark.parametrize("sign", [1, -1])
def test_a_niti_fibre_follows_the_tensile_test_s_loop(sign):
    fibre = Fibres(NITI, 1)
    for kirchhoff, martensite in (300, 0), (560, 0.5), (700, 1), (250, 0.5), (-560, -0.5), (0, 0):
        strain = sign * (kirchhoff / 60e3 + 0.07 * martensite)
        cauchy = sign * kirchhoff / np.exp(sign * kirchhoff * (1 - 2 * 0.3) / 60e3)
        assert fibre.stretch(np.expm1([strain])) == pytest.approx([cauchy], abs=1e-3)


class Slider:
    """Perfectly plastic along the first axis, at 100 MPa, and elastic across it."""

    youngs_modulus, variables = 2e5, ("plastic_strain",)

    def respond(self, strain, state):
        stress = 2e5 * strain
        stress[:, 0] = np.clip(stress[:, 0] - 2e5 * state[:, 0], -100, 100)
        return Response(stress, lambda: 2e5 * np.eye(6)[None], strain[:, :1] - stress[:, :1] / 2e5)


def test_a_fibre_that_has_yielded_keeps_a_residual_stress():
    fibres = Fibres(Slider(), 2)
    assert fibres.stretch(np.array([8e-4, -2e-4])) == pytest.approx([100, -40], rel=1e-3)
    assert fibres.stretch(np.zeros(2)) == pytest.approx([-60, 0], abs=0.1)
