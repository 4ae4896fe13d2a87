"""springfem beside CalculiX and FElupe, in turn and on one thread each.

    python -m benchmarks.speed [--parts peers coarsest preset commands release previous scaling]
                               [--cases NAME ...]

Run it on an idle machine. No ratio is given unless the two answers agree.
"""

import argparse
import platform
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from threadpoolctl import threadpool_limits

import springfem
from benchmarks import previous, release, scaling
from benchmarks.measure import best_of, run, split_time, table
from benchmarks.timed_solves import forget_meshes
from springfem.case import Case
from springfem.exports.calculix_run import run_deck
from springfem.simulation.load_path import LoadPath
from springfem.springs.formula import stroke_deflections
from validation.sources import CASES

NAMES = sorted(deflections.stem for deflections in CASES.glob("*.csv"))
_LATER = ("gap_", "plastic_", "slotted_")  # cases that the first release could not solve
_COARSE = ("plastic_wave",)  # compared on level 0: its default mesh has 30,000 unknowns that yield
AGREE = 0.005  # of the peak force


def read(name: str, level: int | None = None) -> Case:
    return springfem.read_case(CASES / f"{name}.toml").replace({"mesh.level": level})


def ours(case: Case) -> LoadPath:
    """Mesh, solve, and recover the stresses at every point: a deck's work, and the meshing."""
    forget_meshes()
    path = LoadPath(case.family, case.mesh.level, lambda _: None)
    path.follow(stroke_deflections(case.load, case.family.load.deflection))
    path.readings()
    return path


def require_agreement(name: str, force: np.ndarray, other: np.ndarray) -> str:
    gap = np.abs(force - other).max() / force.max()
    if gap > AGREE:
        sys.exit(f"{name}: the answers differ by {gap:.2%}, so there is no ratio to give.")
    return f"{100 * gap:.3f} %"


def calculix(case: Case, folder: Path) -> tuple[float, np.ndarray]:
    springfem.export(case, folder / "case.inp")
    return best_of(lambda: run_deck(folder / "case.inp"))


def peers(names: list[str], folder: Path) -> None:
    """On the mesh that the default settings end with."""
    rows, splits, ratios = [], [], []
    for name in names:
        case = read(name, 0 if name in _COARSE else springfem.solve(read(name)).fem.level)
        seconds, path = best_of(lambda case=case: ours(case))
        theirs, force = calculix(case, folder)
        ratios.append(theirs / seconds)
        gap = require_agreement(name, path.force, force)
        row = [name, f"{path.unknowns:,}", f"{seconds:.3f}", f"{theirs:.2f}", f"{ratios[-1]:.1f}"]
        rows.append([*row, gap, *felupe(name, path, seconds)])
        with split_time() as spent:
            whole = best_of(lambda case=case: ours(case), most=1)[0]
        parts = [spent[part] for part in ("meshing", "assembly", "factorisation")]
        splits.append(
            [name, *(f"{100 * part / whole:.0f} %" for part in [*parts, whole - sum(parts)])]
        )
    header = ["Case", "Unknowns", "springfem (s)", "CalculiX (s)", "Ratio", "Answers differ"]
    print(table([*header, "FElupe (s)", "Ratio"], rows))
    print(
        f"Against CalculiX: geometric mean {geometric_mean(ratios):.1f}, least {min(ratios):.1f}\n"
    )
    print(table(["Case", "Meshing", "Assembly", "Factors and solves", "The rest"], splits))


def felupe(name: str, path: LoadPath, seconds: float) -> list[str]:
    if path.model.contacts or path.family.inputs.is_plastic:
        return ["", ""]
    from benchmarks.felupe_peer import forces

    theirs, force = best_of(lambda: forces(path.model, path.deflections))
    require_agreement(f"{name} in FElupe", path.force, force * path.force_scale)
    return [f"{theirs:.2f}", f"{theirs / seconds:.1f}"]


def coarsest(names: list[str], folder: Path) -> None:
    """The time to an answer within 0.5 % of the reference curve, each on its coarsest such mesh."""
    rows, ratios = [], {}
    for name in names:
        reference = np.loadtxt(CASES / f"{name}.csv", delimiter=",", skiprows=1)[:, 1]
        found = []
        for program in lambda c: best_of(lambda: ours(c).force), lambda c: calculix(c, folder):
            for level in range(5):
                seconds, force = program(read(name, level))
                if np.abs(force - reference).max() <= AGREE * reference.max():
                    break
            else:
                sys.exit(f"{name}: no mesh comes within 0.5 % of the reference.")
            found.append((level, seconds))
        (level, mine), (their_level, theirs) = found
        ratios[name] = theirs / mine
        rows.append(
            [name, level, f"{mine:.3f}", their_level, f"{theirs:.2f}", f"{theirs / mine:.1f}"]
        )
    print(table(["Case", "Level", "springfem (s)", "Level", "CalculiX (s)", "Ratio"], rows))
    if nine := [ratio for name, ratio in ratios.items() if not name.startswith(_LATER)]:
        mean = geometric_mean(nine)
        print(f"The first nine cases: geometric mean {mean:.1f}, least {min(nine):.1f}\n")


def preset(names: list[str], folder: Path) -> None:
    """A whole solve at default settings, with the search for the forming height."""
    rows = []
    for name in (name for name in names if name in ("disc_a40", "disc_c40")):
        case = read(name)
        springfem.solve(case, preset={"to": "flat"}, level=0)  # loads the compiled kernels
        elastic = best_of(lambda case=case: springfem.solve(case))[0]
        pressed = best_of(lambda case=case: springfem.solve(case, preset={"to": "flat"}))[0]
        rows.append([name, f"{elastic:.3f}", f"{pressed:.3f}", f"{pressed / elastic:.1f}"])
    print(table(["Case", "Elastic (s)", "Preset (s)", "Ratio"], rows))


def commands(names: list[str], folder: Path) -> None:
    """Whole commands at default settings, from a cold start of Python."""
    command, cache = [sys.executable, "-m", "springfem"], {"NUMBA_CACHE_DIR": str(folder / "cache")}
    first = [
        run([*command, "solve", CASES / f"{n}.toml"], **cache)
        for n in ("wave_plates", "ring_steel")
    ]
    print(f"First solve, with compilation: {first[0].seconds:.1f} s; ", end="")
    print(f"first with contact between bodies: {first[1].seconds:.1f} s\n")
    rows = []
    for name in names:
        solved = min(run([*command, "solve", CASES / f"{name}.toml"], **cache) for _ in range(2))
        springfem.export(read(name), folder / "case.inp")
        theirs = run(["ccx", "-i", "case"], folder)
        rows.append(
            [name, f"{solved.seconds:.2f}", f"{solved.megabytes:.0f}", f"{theirs.megabytes:.0f}"]
        )
    floor = [sys.executable, "-c", "import numba, scipy.linalg, scipy.sparse"]
    demo = [*command, "solve", release.demo_case(folder), "--out", folder / "demo"]
    disc = [*command, "solve", CASES / "disc_a40.toml"]
    least, *whole = (min(run(words, **cache) for _ in range(3)) for words in (floor, disc, demo))
    print(f"Importing numba and SciPy takes {least.seconds:.2f} s. A disc takes ", end="")
    small, reported = (each.seconds / least.seconds for each in whole)
    print(f"{small:.1f} times that, and the demo with its report {reported:.1f}.\n")
    for words in ["formula", CASES / "disc_a40.toml"], ["--help"]:
        quick = min(run([*command, *words]) for _ in range(3))
        rows.append([f"`{words[0]}`", f"{quick.seconds:.2f}", f"{quick.megabytes:.0f}", ""])
    print(table(["`solve`", "Whole command (s)", "Peak memory (MB)", "CalculiX (MB)"], rows))


def main() -> None:
    parts = {"peers": peers, "coarsest": coarsest, "preset": preset, "commands": commands}
    parts |= {"release": release.report, "previous": previous.report, "scaling": scaling.report}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", default=list(parts), choices=list(parts))
    parser.add_argument("--cases", nargs="+", default=NAMES, choices=NAMES)
    options = parser.parse_args()
    print(
        f"{platform.machine()}, Python {platform.python_version()}. Debian's CalculiX is built with"
    )
    print("SPOOLES; builds with PaStiX or Pardiso are faster. FElupe uses SciPy's SuperLU.\n")
    with threadpool_limits(1), tempfile.TemporaryDirectory() as folder:
        for part in options.parts:
            parts[part](options.cases, Path(folder))


if __name__ == "__main__":
    main()
