"""What runs in a solver process: a job's designs, against the clock."""

import faulthandler
import os
import time
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from springfem import analysis
from springfem.core.progress import Compiling
from springfem.springs.disc.dimensions import Disc
from springfem.sweeps import rows
from springfem.sweeps.design_batch import DesignBatch
from springfem.sweeps.identity import solver_version
from springfem.sweeps.store import Block

START_SECONDS = 900.0  # to import and compile, on a busy shared disk
_GRACE_SECONDS = 3.0  # to reach the next load point and stop by itself, before its process ends
_FORMULA_SECONDS = 0.05  # for each design of a batch, beyond the time limit


@dataclass(frozen=True)
class Job:
    run: str
    version: str
    method: str
    time_limit: float
    designs: DesignBatch
    keys: list[str]

    def __getitem__(self, rows: slice) -> "Job":
        return replace(self, designs=self.designs[rows], keys=self.keys[rows])

    @property
    def allowed_seconds(self) -> float:
        extra = _FORMULA_SECONDS * len(self.keys) if self.method == "formula" else 0.0
        return self.time_limit + extra


class Answer(NamedTuple):
    lines: bytes  # for the store
    count: int  # type: ignore[assignment]  # of the job's designs, from its first
    seconds: float


def too_slow(job: Job) -> Block:
    reason = f"It passed sweep.time_limit ({job.time_limit:g} s). Raise that, and retry it."
    return Block.failed("timeout", reason, job.keys)


class _TimeIsUp(BaseException):
    """Not an Exception, so that nothing on the way takes it for a failure of its own."""


class _Clock:
    """A solve's progress function. Compiling does not count against the time limit."""

    def __init__(self, limit: float) -> None:
        self._limit = limit
        self._start(compiling=False)

    def _start(self, compiling: bool) -> None:
        self.started, self._compiling = time.monotonic(), compiling
        # This watchdog needs no interpreter lock, so it also ends a hang in compiled code.
        seconds = self._limit + (START_SECONDS if compiling else _GRACE_SECONDS)
        faulthandler.dump_traceback_later(seconds, exit=True, file=_nowhere())

    def __call__(self, text: str) -> None:
        if (compiling := isinstance(text, Compiling)) or self._compiling:
            self._start(compiling)
        elif time.monotonic() - self.started > self._limit:
            raise _TimeIsUp


@cache
def _nowhere() -> int:
    return os.open(os.devnull, os.O_WRONLY)


@cache
def prepare(version: str, method: str) -> None:
    """Load the solver before any design's clock starts, and show that it works here."""
    if version != solver_version():
        raise RuntimeError(f"it has springfem {solver_version()}, not {version}")
    if method != "formula":
        disc = Disc(outer_diameter=40, inner_diameter=20, thickness=2, free_height=3)
        analysis.solve(disc, deflection=0.1, points=1, level=0)


def answer(job: Job) -> Answer:
    prepare(job.version, job.method)  # the pool replaces a process that idles or grows
    clock = _Clock(job.allowed_seconds)
    try:
        with job.designs.unpacked() as designs:
            if job.method == "formula":
                blocks = list(rows.formula_blocks(rows.FORMULA.parts(designs), job.keys))
            else:
                blocks = [rows.fem_block(designs, job.keys[0], clock)]
    except _TimeIsUp:
        blocks = [too_slow(job)]
    finally:
        faulthandler.cancel_dump_traceback_later()
    lines = b"".join(map(Block.line, blocks))
    return Answer(lines, len(job.keys), time.monotonic() - clock.started)
