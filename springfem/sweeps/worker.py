"""The task that a local thread or a Dask worker runs: it hands designs to a solver process.

Each thread has a loky pool of one process, since a death breaks a whole pool. A design that hangs
or crashes then takes only that process with it, on any cluster, and the blame is exact. Unlike
multiprocessing and pebble, loky does not import the user's script again.
"""

import multiprocessing
import os
import pickle
import re
import signal
import sys
import threading
import time
import warnings
from concurrent.futures import Future, wait
from dataclasses import replace
from typing import TypeVar

from loky import BrokenProcessPool, ProcessPoolExecutor

from springfem.core.errors import InputError
from springfem.sweeps.lifetime import belong_to
from springfem.sweeps.solver import START_SECONDS, Answer, Job, answer, prepare, too_slow
from springfem.sweeps.store import Block

T = TypeVar("T")
_ATTEMPTS = 3  # a process may be killed from outside, so one death does not convict a design
_PATIENCE_SECONDS = 2.0
_IDLE_SECONDS = 600.0  # then the sweep is taken to be gone, though its worker lives on
_ENVIRONMENT = {
    **{f"{name}_NUM_THREADS": "1" for name in ("OPENBLAS", "OMP", "MKL", "NUMBA")},
    "PYTHONSAFEPATH": "1",  # no module is taken from the working folder
    "PYTHONWARNINGS": "ignore",  # these two: a design's trouble belongs in its row
    "PYTHONFAULTHANDLER": "",
}

_LOCK = threading.Lock()
_POOLS: dict[tuple[str, int], ProcessPoolExecutor] = {}  # by run and thread
_ENDED: set[str] = set()


def _require_running(run: str) -> None:
    if run in _ENDED:
        raise InputError("The sweep has been stopped.")


def _new_pool() -> ProcessPoolExecutor:
    warnings.filterwarnings("ignore", "A worker (stopped|was restarted) while", module="loky")
    # A Dask worker is a daemon, which may start no process lest it be orphaned. Ours end with it.
    multiprocessing.current_process().daemon = False
    return ProcessPoolExecutor(
        1,
        timeout=_IDLE_SECONDS,
        initializer=belong_to,
        initargs=[os.getpid()],
        env=_ENVIRONMENT | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
    )


def _result(future: Future[T], seconds: float) -> T:
    """In short waits, since Ctrl-C does not break a long one on Windows."""
    end = time.monotonic() + seconds
    while not future.done() and time.monotonic() < end:
        wait([future], 0.5)
    return future.result(0)


def end_run(run: str) -> None:
    """Stop this run's solver processes on this worker, and let it start no more."""
    with _LOCK:
        _ENDED.add(run)
        pools = [_POOLS.pop(place) for place in list(_POOLS) if place[0] == run]
    for pool in pools:
        pool.shutdown(kill_workers=True)


def solve_job(pickled: bytes, budget: float) -> Answer:
    """Finite-element designs are solved in turn, and none is begun after `budget` seconds.

    Finished designs never wait long for a slow one: that is broken off, to lead another task.
    """
    job: Job = pickle.loads(pickled)
    if job.method == "formula":
        return _solved(job)
    hurried = replace(job, time_limit=min(job.time_limit, max(budget, _PATIENCE_SECONDS)))
    lines, seconds = list[bytes](), 0.0
    while len(lines) < len(job.keys) and seconds <= budget:
        one = (hurried if lines else job)[len(lines) : len(lines) + 1]
        answer = _solved(one)
        seconds += answer.seconds
        if one.time_limit < job.time_limit and answer.lines == too_slow(one).line():
            break
        lines.append(answer.lines)
    return Answer(b"".join(lines), len(lines), seconds)


def _solved(job: Job) -> Answer:
    place, count = (job.run, threading.get_ident()), len(job.keys)
    for _ in range(_ATTEMPTS):
        with _LOCK:
            _require_running(job.run)
            is_new = place not in _POOLS
            pool = _POOLS[place] = _new_pool() if is_new else _POOLS[place]
        started = None
        try:
            if is_new:
                _result(pool.submit(prepare, job.version, job.method), START_SECONDS)
            started = time.monotonic()
            return _result(pool.submit(answer, job), job.time_limit + START_SECONDS)
        except Exception as error:
            how, died = _cause(error), isinstance(error, BrokenProcessPool)
        seconds = time.monotonic() - started if started else 0.0
        with _LOCK:
            _require_running(job.run)  # killed on purpose: that is no verdict on the design
            _POOLS.pop(place)
        pool.shutdown(kill_workers=True)
        if (overdue := seconds > job.allowed_seconds) or not died:
            break
    if started is None:
        cause = f"its solver process does not start: {how}" if died else how
        raise InputError(
            f"A worker cannot solve: {cause}. Give every worker the same working installation of "
            "springfem as this one, and run again."
        )
    if count > 1:
        one, other = _solved(job[: count // 2]), _solved(job[count // 2 :])
        return Answer(one.lines + other.lines, count, one.seconds + other.seconds)
    reason = f"It ended its solver process ({how}). It may need more memory."
    block = too_slow(job) if overdue else Block.failed("crashed", reason, job.keys)
    return Answer(block.line(), 1, seconds)


def _cause(error: Exception) -> str:
    """In a few words. loky gives a process's exit code only in its text, and not on Windows."""
    if not isinstance(error, BrokenProcessPool):
        return str(error) or type(error).__name__
    if error.__cause__:
        return str(error.__cause__).strip('\n"').splitlines()[-1]
    if not (code := re.search(r"\((-?)(\d+)\)\}", str(error))):
        return "no status"
    return (code[1] and signal.strsignal(int(code[2]))) or f"status {code[2]}"
