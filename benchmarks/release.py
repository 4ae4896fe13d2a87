"""Whole solves at default settings beside those of the first release, by processor time."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

import springfem
from benchmarks.measure import ONE_THREAD, table
from validation.sources import CASES

RELEASE = "6d65c8a"
ROOT = Path(__file__).resolve().parents[1]
_SHEETS = ("wave_lines", "wave_plates", "diaphragm_clamp", "diaphragm_release", "clover_0896")
_EXAMPLES = ("wet_clutch", "diaphragm_car")
_RUBBING = ("wave_plates", "clover_0896")
_BUDGET, _MOST_RUNS = 3.0, 5  # seconds of the release on one job
_AGREE = 0.01  # of the peak: each answer may have a mesh error of 0.5 %

Job = dict[str, Any]


def _jobs(names: list[str]) -> dict[str, Job]:
    files = {name: CASES / f"{name}.toml" for name in _SHEETS if name in names}
    files |= {name: ROOT / "examples" / f"{name}.toml" for name in _EXAMPLES}
    jobs: dict[str, Job] = {name: {"file": str(at), "changes": {}} for name, at in files.items()}
    for name in (name for name in _RUBBING if name in names):
        solid = springfem.read_case(files[name]).family.solid_deflection()
        changes = {"load.friction": 0.2, "load.unload": True, "load.deflection": 0.98 * solid}
        jobs[f"{name}, friction 0.2, to 98 % and back"] = jobs[name] | {"changes": changes}
    return jobs | {"Sze's slit plate": {"load": 1.0}}


def unpacked(release: str, folder: Path) -> Path | None:
    archive = subprocess.run(["git", "archive", release], cwd=ROOT, capture_output=True)
    if archive.returncode:
        print(f"This copy has no history, so there is no release {release} to compare with.\n")
        return None
    (tree := folder / release).mkdir()
    subprocess.run(["tar", "-x"], cwd=tree, input=archive.stdout, check=True)
    return tree


def demo_case(folder: Path) -> Path:
    """The release's, which has its units as text; today's in a copy with no history."""
    name = "examples/wet_clutch.toml"
    shown = subprocess.run(["git", "show", f"{RELEASE}:{name}"], cwd=ROOT, capture_output=True)
    (case := folder / "demo.toml").write_bytes(shown.stdout or (ROOT / name).read_bytes())
    return case


def _worker(tree: Path) -> "subprocess.Popen[str]":
    words = [sys.executable, "-P", str(ROOT / "benchmarks" / "timed_solves.py")]
    environment, pipe = os.environ | ONE_THREAD | {"PYTHONPATH": str(tree)}, subprocess.PIPE
    return subprocess.Popen(words, stdin=pipe, stdout=pipe, cwd=tree, env=environment, text=True)


def _ask(worker: "subprocess.Popen[str]", job: Job) -> Any:
    assert worker.stdin and worker.stdout
    print(json.dumps(job), file=worker.stdin, flush=True)
    return json.loads(worker.stdout.readline() or sys.exit(f"This solve failed: {job}"))


def _row(name: str, job: Job, trees: list[Path]) -> list[str]:
    """Fresh processes, so that their peak memory is this job's. They take turns."""
    with ExitStack() as stack:
        workers = [stack.enter_context(_worker(tree)) for tree in trees]
        for worker in workers:  # to load the kernels and the modules
            _ask(worker, _warming(job))
        runs: list[list[Any]] = []
        while len(runs) < _MOST_RUNS and sum(old[0] for old, _ in runs) < _BUDGET:
            runs.append([_ask(worker, job) for worker in workers])
    old, new = (min(each) for each in zip(*runs, strict=True))
    gap = np.abs(np.subtract(old[1], new[1])).max() / np.abs(old[1]).max()
    ratio = f"{old[0] / new[0]:.1f}" if gap <= _AGREE else "none"
    memory = " and ".join(f"{each[2]:.0f}" for each in runs[0])
    if not (old[3] and new[3]):
        name += f" (incomplete {'now' if old[3] else 'in the release' if new[3] else 'in both'})"
    return [name, f"{old[0]:.2f}", f"{new[0]:.2f}", ratio, f"{100 * gap:.2f} %", memory]


def _warming(job: Job) -> Job:
    if "file" not in job:
        return {"load": 1e-6}
    return job | {"changes": {"mesh.level": 0, "load.points": 2}}


def report(names: list[str], folder: Path) -> None:
    if (tree := unpacked(RELEASE, folder)) is None:
        return
    header = ["Case", "Release (s)", "Now (s)", "Ratio", "Answers differ", "Peak memory (MB)"]
    print(table(header, []), end="")
    for name, job in _jobs(names).items():
        print("| " + " | ".join(_row(name, job, [tree, ROOT])) + " |", flush=True)
    print()
