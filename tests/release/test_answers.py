"""The examples' answers stay as they are, unless a change sets out to correct them.

These values are our own, so they show a change and not an error. Right values are held by the
tests against CalculiX, closed forms and published tables.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from tests.release import record

QUICK = ("disc", "disc_checks", "progressive_stack", "ring", "wave", "clover")
ROUND_OFF = 1e-4  # of the largest value: Newton's method stops there, on any processor
SEARCH = 0.005  # the reserve that a design keeps to each limit, within which round-off moves it


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=() if name in QUICK else pytest.mark.full)
        for name in (*record.SOLVED, *record.NEEDS)
    ],
)
def test_an_example_gives_its_recorded_answer(name):
    now = record.answer(name)
    recorded = json.loads((Path(__file__).parent / f"answers/{name}.json").read_text())
    tolerance = SEARCH if name in record.NEEDS else ROUND_OFF
    for path, value in recorded.items():
        if value is None or isinstance(value, str) or value == []:
            assert now[path] == value, path
            continue
        expected = np.array(value, dtype=float)
        scale = 1.0 if path.endswith("error") else np.nanmax(np.abs(expected))
        np.testing.assert_allclose(
            np.array(now[path], dtype=float), expected, 0, tolerance * scale + 1e-9, err_msg=path
        )
