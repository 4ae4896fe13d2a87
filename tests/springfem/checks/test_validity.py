"""A spring that leaves its model is never a plain pass."""

import fem
import springfem
from springfem.designer.basis import doubts

RING = {"outer_diameter": 146, "inner_diameter": 137, "thickness": 1.2, "free_height": 4}


def broken(result):
    return {check.name: check for check in result.checks if check.verdict in ("warn", "fail")}


def test_a_spring_that_buckles_is_cautioned_and_not_confirmed(monkeypatch):
    monkeypatch.setattr(fem.Solver, "_is_stable", lambda solver, u, load: load < 0.3)
    options = {"deflection": 0.4, "support": "lines", "symmetry": False, "level": 0, "points": 2}
    result = springfem.solve(springfem.Wave(**RING, waves=3), **options)
    assert broken(result)["buckling_deflection_mm"].value == 0.4
    assert repr(result).endswith("CAUTION>")
    assert doubts([result]) == ["it buckles before the end of its stroke"]
