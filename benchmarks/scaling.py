"""Whole-ring diaphragms of 35,000 and 300,000 unknowns, each solved in a process of its own."""

import json
import sys
from pathlib import Path

import numpy as np

import springfem
from benchmarks.measure import best_of, run, table
from fem.system import System
from springfem.simulation.model import make_model, make_setup
from validation.sources import CASES

# The fewest cells that a whole diaphragm can have.
WIDE_CUTS = {"spring.window_width": 70, "spring.window_length": 70, "spring.slot_width": 40}
SIZES = {
    "small": {"spring.fingers": 6, "mesh.level": 0} | WIDE_CUTS,
    "large": {"spring.fingers": 30, "mesh.level": 1},
}


def measure(size: str, target: Path) -> None:
    case = springfem.read_case(CASES / "diaphragm_clamp.toml")
    case = case.replace(SIZES[size] | {"mesh.symmetry": False})
    result = springfem.solve(case)
    assert result.status == "ok"
    system = System(make_model(case.family, make_setup(case.family, case.mesh.level)))

    def assemble() -> None:
        system.forces(np.zeros(system.points.shape), 0.0)
        system.assemble()

    target.write_text(json.dumps([result.fem.unknowns, best_of(assemble)[0]]))


def report(_: list[str], folder: Path) -> None:
    found = []
    for size in SIZES:
        whole = run([sys.executable, "-m", "benchmarks.scaling", size, folder / "scaling.json"])
        found.append([*json.loads((folder / "scaling.json").read_text()), *whole])
    rows = [
        [f"{n:,}", f"{once:.3f}", f"{whole:.0f}", f"{memory:,.0f}"]
        for n, once, whole, memory in found
    ]
    rows.append([f"{large / small:.1f} times" for small, large in zip(*found, strict=True)])
    print(table(["Unknowns", "One assembly (s)", "Ten points (s)", "Peak memory (MB)"], rows))


if __name__ == "__main__":
    measure(sys.argv[1], Path(sys.argv[2]))
