"""Whole commands and large models beside the previous release, in turn, by processor time."""

import sys
from pathlib import Path

from benchmarks.measure import best_of, run, table
from benchmarks.release import ROOT, unpacked
from benchmarks.scaling import SIZES
from validation.sources import CASES

PREVIOUS = "66acb15"
_SOLVED = ("disc_a40", "ring_steel", "wave_lines", "wave_plates", "diaphragm_clamp", "clover_0896")
_COMMAND_RUNS, _LARGE_RUNS = 9, 2  # of which the quickest counts

Words = list[str | Path]


def _solve(name: str, changes: dict[str, int]) -> Words:
    settings = [f"--set={key}={str(value).lower()}" for key, value in changes.items()]
    return ["solve", CASES / f"{name}.toml", *settings]


def _commands(names: list[str], folder: Path) -> dict[str, Words]:
    demo = ROOT / "examples/wet_clutch.toml"
    return {f"`solve` {name}": _solve(name, {}) for name in _SOLVED if name in names} | {
        "`solve --out` wet_clutch": ["solve", demo, "--out", folder / "demo"],
        "`formula` disc_a40": ["formula", CASES / "disc_a40.toml"],
        "`--help`": ["--help"],
    }


def _large_models() -> dict[str, Words]:
    whole = {"mesh.symmetry": False}
    return {
        "clover_0896, level 4": _solve("clover_0896", {"mesh.level": 4}),
        "wave_plates, level 6": _solve("wave_plates", {"mesh.level": 6}),
        **{
            f"whole diaphragm, {size}": _solve("diaphragm_clamp", changes | whole)
            for size, changes in SIZES.items()
        },
    }


def _once(words: Words, tree: Path) -> tuple[float, float]:
    """Seconds and megabytes."""
    command = [sys.executable, "-P", "-m", "springfem", *words]
    seconds, done = best_of(lambda: run(command, PYTHONPATH=str(tree)), most=1)
    return seconds, done.megabytes


def _row(name: str, words: Words, trees: list[Path], runs: int) -> str:
    turns = [[_once(words, tree) for tree in trees] for _ in range(runs)]
    (old, old_memory), (new, memory) = map(min, zip(*turns, strict=True))
    return (
        f"| {name} | {old:.2f} | {new:.2f} | {new / old:.2f} | {old_memory:.0f} and {memory:.0f} |"
    )


def report(names: list[str], folder: Path) -> None:
    if (tree := unpacked(PREVIOUS, folder)) is None:
        return
    header = ["Run", f"{PREVIOUS} (s)", "Now (s)", "Now over then", "Peak memory (MB)"]
    print(table(header, []), end="")
    # The first runs compile the kernels, and are never the quickest.
    for jobs, runs in (_commands(names, folder), _COMMAND_RUNS), (_large_models(), _LARGE_RUNS):
        for name, words in jobs.items():
            print(_row(name, words, [tree, ROOT], runs), flush=True)
    print()
