"""Solves each job on its input, and prints processor time, answer, peak memory and completeness.

It runs under the release too, so it uses nothing that the release lacks.
"""

import json
import resource
import sys
import time
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import fem
import springfem
from meshes import diaphragm
from meshes.benchmarks import slit_annulus


def forget_meshes() -> None:
    """So that a repeated solve does all the work again."""
    getattr(diaphragm._slotted_plan, "cache_clear", list)()


def spring(job: dict[str, Any]) -> tuple[float, list[float], bool]:
    case = springfem.read_case(job["file"]).replace(job["changes"])
    forget_meshes()
    start = time.process_time()
    result = springfem.solve(case)
    return time.process_time() - start, result.fem.force.tolist(), result.status == "ok"


def slit_plate(job: dict[str, Any]) -> tuple[float, list[float], bool]:
    """Sze's, as in the validation study. The answer is its greatest lift."""
    mesh = slit_annulus(6, 10, 0.03, cells=4)
    body, sets = fem.Body(mesh.cells[0].data, fem.Elastic(21e6, 0)), mesh.point_sets
    holds = [fem.Hold(sets["start"], axis) for axis in np.eye(3).tolist()]
    model = fem.Model(mesh.points, [body], holds, [], [fem.Force(sets["end"], (0, 0, 3.2))])
    start = time.process_time()
    state = fem.Solver(model, 1.0).advance(job["load"])
    return time.process_time() - start, [state.displacement[:, 2].max()], True


if __name__ == "__main__":
    with threadpool_limits(1):
        for job in map(json.loads, sys.stdin):
            seconds, answer, complete = (spring if "file" in job else slit_plate)(job)
            megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
            print(json.dumps([seconds, answer, megabytes, complete]), flush=True)
