"""A process that stays warm between jobs, and drops one as soon as it is no longer wanted.

A pool can stop a job only by ending its process, and the next then waits for the imports again.
Here a job is asked to stop at its next line of progress, and is ended only if it stays silent.
"""

import asyncio
import multiprocessing
import os
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from springfem.core.errors import InputError, reason
from springfem.core.progress import Compiling, Progress
from springfem.sweeps.lifetime import belong_to

T = TypeVar("T")
_PATIENCE = 2.0  # s, for a job to stop: about what a new process costs
_POLL = 0.01  # s
_PROGRESS_EVERY = 0.25  # s: each line makes the browser draw


class SolverFailed(Exception):
    """For a reason other than bad input. The message is for the user."""


class _Unwanted(BaseException):
    """No handler within a job takes it for a failure of its own."""


class SolverProcess:
    """Runs one job at a time, in the order asked. A job is a function that takes `progress`."""

    def __init__(self) -> None:
        self._queue = ThreadPoolExecutor(1)
        self._closed = False
        self._start()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs, os.getpid()), daemon=True)
        self.process.start()
        theirs.close()
        self._is_warm = False

    def _restart(self) -> None:
        self.process.kill()
        self.process.join()
        self._pipe.close()
        if not self._closed:
            self._start()

    def close(self) -> None:
        self._closed = True
        self._queue.shutdown(wait=False, cancel_futures=True)
        self.process.kill()

    async def run(self, job: Callable[..., T], *arguments: object, progress: Progress) -> T:
        """Cancelling the task that awaits this stops the job. Raises InputError or SolverFailed."""
        loop, unwanted = asyncio.get_running_loop(), threading.Event()

        def tell(text: str) -> None:
            loop.call_soon_threadsafe(lambda: None if unwanted.is_set() else progress(text))

        try:
            return await loop.run_in_executor(
                self._queue, self._follow, (job, arguments), tell, unwanted
            )
        finally:
            unwanted.set()

    def _follow(self, job: object, tell: Progress, unwanted: threading.Event) -> Any:
        if not self.process.is_alive():
            self._restart()
        deadline, compiling = None, False
        try:
            self._pipe.send(job)
            while True:
                if unwanted.is_set() and deadline is None:
                    self._pipe.send(None)
                    deadline = time.monotonic() + _PATIENCE
                if self._pipe.poll(_POLL):
                    kind, content = self._pipe.recv()
                    self._is_warm = True
                    if kind == "answer":
                        return content
                    if kind == "error":
                        raise content
                    # That is never cut short: the next job would only begin it again.
                    compiling = isinstance(content, Compiling)
                    tell(content)
                elif deadline and time.monotonic() > deadline and self._is_warm and not compiling:
                    self._restart()
                    return None
        except (EOFError, OSError):
            self._restart()
            raise SolverFailed(
                "The solver's process ended, perhaps for lack of memory. Use a lower mesh.level or "
                "fewer points."
            ) from None


def _serve(pipe: Connection, parent: int) -> None:
    belong_to(parent)
    from springfem.simulation import solution  # noqa: F401  (while the browser opens)

    while True:
        try:
            request = pipe.recv()
        except EOFError:
            return
        if request:  # else it is the stop for a job that had already ended
            pipe.send(_outcome(pipe, *request))


def _outcome(
    pipe: Connection, job: Callable[..., object], arguments: tuple[object, ...]
) -> tuple[str, object]:
    last, was_compiling = time.monotonic(), False

    def progress(text: str) -> None:
        nonlocal last, was_compiling
        compiling = isinstance(text, Compiling)
        if not compiling and pipe.poll():
            raise _Unwanted
        if compiling != was_compiling or time.monotonic() - last > _PROGRESS_EVERY:
            last, was_compiling = time.monotonic(), compiling
            pipe.send(("progress", text))

    try:
        return "answer", job(*arguments, progress=progress)
    except _Unwanted:
        return "answer", None
    except InputError as error:
        return "error", InputError(reason(error))
    except MemoryError:
        return "error", SolverFailed("Out of memory. Use a lower mesh.level or fewer points.")
    except Exception as error:
        traceback.print_exc()
        return "error", SolverFailed(f"The solver failed: {type(error).__name__}: {error}")
