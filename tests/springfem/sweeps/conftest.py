import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
import tomli_w

import springfem

# Python runs this file's text in each solver process, where it notes every design that is begun
# and makes the faults that faults.json lists by thickness.
SITE = """
import sys
if "loky.backend.popen_loky_posix" in sys.orig_argv:
    import json, os, pathlib, time
    from springfem import analysis
    here, solve = pathlib.Path(__file__).parent, analysis.solve

    def watched(case, **options):
        if "progress" in options:
            name = f"{case.spring.thickness:g}"
            faults = json.loads((here / "faults.json").read_text())
            with (here / "begun").open("a") as file:  # only now may a test set other faults
                print(name, os.getpid(), file=file)
            fault = faults.get(name, faults.get("all"))
            if fault == "crash":
                os.kill(os.getpid(), 9)
            if fault == "bug":
                raise ZeroDivisionError("made by the test")
            if fault == "slow":
                time.sleep(0.2)
            if fault == "freeze":  # as compiled code may, with the interpreter's lock held
                import ctypes
                ctypes.PyDLL(None).sleep(600)
            while fault in ("hang", "crawl"):
                time.sleep(0.05)
                if fault == "crawl":
                    options["progress"]("still at it")
            if fault == "diverge":
                import fem
                advance = fem.Solver.advance

                def failing(self, load, *rest, **named):
                    if load > 0.3:
                        raise fem.NoEquilibrium("made by the test")
                    return advance(self, load, *rest, **named)

                fem.Solver.advance = failing
                try:
                    return solve(case, **options)
                finally:
                    fem.Solver.advance = advance
        return solve(case, **options)

    analysis.solve = watched
"""


class Bench:
    """A study of discs in a scratch folder, with a watch on its solver processes."""

    def __init__(self, folder):
        self.folder, self.out, self.site = folder, folder / "out", folder / "site"
        self.site.mkdir()
        (self.site / "sitecustomize.py").write_text(SITE)
        self.faults("{}")
        self.started = []

    def faults(self, text):
        """Replaced whole, since a solver process may be reading it."""
        (self.site / "faults.new").write_text(text)
        (self.site / "faults.new").replace(self.site / "faults.json")
        (self.site / "begun").write_text("")

    def begun(self):
        """The thickness and the process of each solve since the faults were last set."""
        lines = (self.site / "begun").read_text().splitlines()
        return [(float(line.split()[0]), int(line.split()[1])) for line in lines]

    def study(self, thicknesses, **sweep):
        spring = {"type": "disc", "outer_diameter": 40, "inner_diameter": 20.4, "free_height": 3.15}
        tables = {"spring": spring, "load": {"deflection": 0.5, "points": 4}}
        tables["sweep"] = {"grid": {"spring.thickness": thicknesses}} | sweep
        path = self.folder / "study.toml"
        path.write_text(tomli_w.dumps(tables))
        return path

    def environment(self):
        paths = [self.site, Path(springfem.__file__).parents[1]]
        return os.environ | {"PYTHONPATH": os.pathsep.join(map(str, paths))}

    def python(self, *arguments, **options):
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            env=self.environment(),
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            **options,
        )
        self.started.append(process)
        return process

    def command(self, *flags, **options):
        words = "-m", "springfem", "sweep", "study.toml", "--out", self.out, *flags
        return self.python(*words, **options)

    @staticmethod
    def until(condition, seconds=180):
        end = time.monotonic() + seconds
        while not (found := condition()):
            assert time.monotonic() < end, "it never happened"
            time.sleep(0.01)
        return found


@pytest.fixture
def bench(tmp_path, monkeypatch):
    """Sweeps in this process skip their report, which takes longer than all else."""
    bench = Bench(tmp_path)
    monkeypatch.syspath_prepend(bench.site)
    monkeypatch.setattr("springfem.sweeps.report.write_report", lambda *_: None)
    yield bench
    for process in bench.started:
        process.kill()
        process.communicate()
