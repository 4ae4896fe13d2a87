"""A nested set stands higher than the handbook's l0 + (n - 1) t."""

import numpy as np
import pytest

import springfem
from meshes.disc import Section, nested_set
from tests.found import warned


def height_warnings(**options):
    result = springfem.formula(springfem.Disc(size="B50"), series=18, **options)
    return warned(result).get("nested_height")


def test_a_nested_stack_at_a_stated_height_is_warned_of_its_real_free_length():
    one_set = np.ptp(nested_set(Section(50, 25.4, 2, 3.4, 0, 0), 3, 0).points[:, 1])
    taller = 18 * (one_set - (3.4 + 2 * 2))
    found = height_warnings(parallel=3, height=115.2, service={"preload_height": 120.2})
    quoted = [found["taller_mm"], found["percent"]]
    assert quoted == pytest.approx([taller, 100 * taller / 13], rel=0.01)


def test_deflections_and_single_discs_need_no_such_warning():
    assert not height_warnings(parallel=3, deflection=18)
    assert not height_warnings(height=50)
