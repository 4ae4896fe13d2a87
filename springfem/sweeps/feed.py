"""Handing the missing designs to the workers a few tasks at a time, and saving what comes back."""

import math
import pickle
import time
from collections import deque
from concurrent.futures import FIRST_COMPLETED, Future, wait

import numpy as np

from springfem.core.errors import InputError, plural, reason
from springfem.core.progress import Progress
from springfem.sweeps.clusters import Workers
from springfem.sweeps.identity import solver_version
from springfem.sweeps.index import Index
from springfem.sweeps.solver import Answer, Job
from springfem.sweeps.store import Block, Log
from springfem.sweeps.study import CHUNK, Study
from springfem.sweeps.worker import solve_job

TASKS_A_SECOND = 50  # the most that the scheduler is given: see docs/clusters.md
_FEM_TASK_SECONDS, _FORMULA_TASK_SECONDS = 0.3, 1.0  # at least: a task costs Dask some milliseconds
_FIRST_FORMULA_TASK = 500  # designs
_TASKS_A_CORE = 3  # so that none waits while its next task is on the way
_CENSUS_SECONDS, _WAIT_SECONDS = 2.0, 0.5
_BAR = 24


def make_job(study: Study, run: str, rows: list[tuple[int, str]]) -> Job:
    positions, keys = zip(*rows, strict=True)
    method, limit = study.settings.method, study.settings.time_limit
    return Job(run, solver_version(), method, limit, study.designs(np.array(positions)), list(keys))


def duration(seconds: float) -> str:
    for unit, size in ("days", 86_400), ("h", 3600), ("min", 60):
        if seconds >= 2 * size:
            return f"{seconds / size:,.{int(seconds < 10 * size)}f} {unit}"
    return f"{math.ceil(seconds)} s"


class Feed:
    def __init__(self, study: Study, index: Index, log: Log, run: str, total: int) -> None:
        self._study, self._index, self._log, self._run = study, index, log, run
        self.total, self.done, self._unindexed = total, 0, 0
        self._sent, self._last_position, self._cores = 0, -1, 0
        self._running: dict[Future[Answer], Job] = {}
        self._again: deque[Job] = deque()
        self._recent: deque[tuple[int, float]] = deque(maxlen=20)  # designs and seconds of tasks
        self._first_answer: tuple[float, int] | None = None

    def run(self, workers: Workers, progress: Progress) -> None:
        counted, staffed = -math.inf, time.monotonic()
        while self.done < self.total:
            if time.monotonic() - counted > (_CENSUS_SECONDS if self._cores else _WAIT_SECONDS):
                self._cores, counted = workers.cores(), time.monotonic()
                staffed = counted if self._cores else staffed
                self._require_patience(counted - staffed)
            self._send(workers)
            progress(self._line())
            self._receive()
            if self._unindexed > CHUNK:  # now, while the workers are busy, and not after them
                self._index.refresh()
                self._unindexed = 0

    def _require_patience(self, waited: float) -> None:
        if waited > self._study.settings.wait:
            raise InputError(
                f"There has been no worker for {duration(waited)} (sweep.wait). Look at the queue "
                "and the workers' logs, and run again: the designs saved so far are kept."
            )

    def _task_seconds(self) -> float:
        formula = self._study.settings.method == "formula"
        least = _FORMULA_TASK_SECONDS if formula else _FEM_TASK_SECONDS
        return max(least, self._cores / TASKS_A_SECOND)

    def _task_size(self) -> int:
        if not self._recent:
            return _FIRST_FORMULA_TASK if self._study.settings.method == "formula" else 1
        count, seconds = np.sum(self._recent, axis=0)
        fair_share = math.ceil((self.total - self._sent) / (2 * self._cores))  # all end together
        return max(1, min(int(self._task_seconds() * count / (seconds + 1e-9)), fair_share, CHUNK))

    def _send(self, workers: Workers) -> None:
        for _ in range(_TASKS_A_CORE * self._cores - len(self._running)):
            if self._again:
                job = self._again.popleft()
            elif rows := self._index.missing(self._task_size(), after=self._last_position):
                self._last_position, self._sent = rows[-1][0], self._sent + len(rows)
                job = make_job(self._study, self._run, rows)
            else:
                break
            # As bytes, which Dask neither searches for futures nor opens on the scheduler.
            future = workers.executor.submit(solve_job, pickle.dumps(job), 2 * self._task_seconds())
            self._running[future] = job

    def _receive(self) -> None:
        if not self._running:
            time.sleep(_WAIT_SECONDS)
        ended = wait(self._running, _WAIT_SECONDS, FIRST_COMPLETED).done
        for future in [each for each in ended if not each.cancelled() and not each.exception()]:
            self._save(self._running.pop(future), future.result())
        for future in ended & self._running.keys():
            self._failed(self._running.pop(future), future)

    def _save(self, job: Job, answer: Answer) -> None:
        count, seconds = answer.count, answer.seconds
        self._log.append(answer.lines)
        self.done, self._unindexed = self.done + count, self._unindexed + count
        self._recent.append((count, seconds))
        self._first_answer = self._first_answer or (time.monotonic(), self.done)
        if count < len(job.keys):
            self._again.append(job[count:])

    def _failed(self, job: Job, future: Future[Answer]) -> None:
        error = None if future.cancelled() else future.exception()
        count = len(job.keys)
        if isinstance(error, InputError):
            raise InputError(reason(error))
        if error is None:  # its worker left before the answer was fetched, or the scheduler did
            self._again.append(job)
        elif type(error).__name__ != "KilledWorker":  # Dask's, which a local sweep does not load
            raise InputError(
                f"A worker cannot run the sweep ({type(error).__name__}: {error}). Give every "
                "worker, and a Dask scheduler too, the same installation of springfem as this one, "
                "and run again."
            )
        elif count > 1:
            self._again.extend([job[: count // 2], job[count // 2 :]])
        else:
            why = "Each worker that took it died. It may need more memory or wall time."
            self._save(job, Answer(Block.failed("crashed", why, job.keys).line(), 1, 1.0))

    def _line(self) -> str:
        filled = _BAR * self.done // self.total
        line = f"[{'#' * filled}{'-' * (_BAR - filled)}] {self.done:,} of {self.total:,} designs"
        if not self._cores:
            return f"{line}, waiting for workers"
        line += f" on {self._cores:,} {plural(self._cores, 'core')}"
        since, before = self._first_answer or (0.0, self.done)
        if self.done == before:
            return line
        left = (time.monotonic() - since) / (self.done - before) * (self.total - self.done)
        return f"{line}, {duration(left)} left"
