"""Timing tools that the speed benchmarks share."""

import os
import resource
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

from fem.linear import Tangent
from fem.system import System
from springfem.simulation import load_path

ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
# A child starts with its parent's memory as its peak, so a small process stands between.
_WATCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""
_PARTS = (
    ("meshing", load_path, "make_setup"),
    ("assembly", System, "assemble"),
    ("assembly", System, "forces"),
    ("factorisation", Tangent, "__init__"),
    ("factorisation", Tangent, "solve"),
)


class Run(NamedTuple):
    seconds: float
    megabytes: float


def run(words: Sequence[Any], folder: Path | None = None, **environment: str) -> Run:
    """The wall time and peak memory of a command."""
    done = subprocess.run(
        [sys.executable, "-S", "-c", _WATCHER, *map(str, words)],
        cwd=folder,
        env=os.environ | ONE_THREAD | environment,
        capture_output=True,
        check=True,
    )
    return Run(*map(float, done.stdout.split()))


def _processor_time() -> float:
    """Of this process and the programs that it has run. Other work on the machine adds nothing."""
    others = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + others.ru_utime + others.ru_stime


def best_of(work: Callable[[], Any], budget: float = 3.0, most: int = 5) -> tuple[float, Any]:
    """The least processor time of up to `most` runs within the budget, and the last answer."""
    times = []
    while len(times) < most and sum(times) < budget:
        start = _processor_time()
        answer = work()
        times.append(_processor_time() - start)
    return min(times), answer


@contextmanager
def split_time() -> Iterator[Counter[str]]:
    """Sums the seconds in each part of the solver."""
    spent: Counter[str] = Counter()

    def timed(part: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def wrapper(*arguments: Any, **keywords: Any) -> Any:
            start = time.process_time()
            answer = function(*arguments, **keywords)
            spent[part] += time.process_time() - start
            return answer

        return wrapper

    with ExitStack() as patches:
        for part, owner, name in _PARTS:
            patches.enter_context(patch.object(owner, name, timed(part, getattr(owner, name))))
        yield spent


def table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    """Markdown, for the docs."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines) + "\n"
