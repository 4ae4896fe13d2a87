"""Where a sweep runs: on local threads, on a queue's jobs, or on a Dask cluster that exists."""

import logging
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from loky import cpu_count

from springfem.core.errors import InputError, shown, suggestion
from springfem.inputs.schema import plain_word
from springfem.sweeps.queues import QUEUES, start_queue
from springfem.sweeps.settings import Cluster
from springfem.sweeps.worker import end_run

if TYPE_CHECKING:
    from distributed import Client, SpecCluster

_MOST_WORKERS = 1024
_CONNECT_SECONDS = 10
_FILES_A_CORE = 8  # a solver process's pipes
_GONE = "The Dask scheduler has gone. Run again: the designs saved so far are kept."
_LEAN = {  # logs and profiles that would grow with the sweep, and that nobody reads here
    "distributed.worker.profile.enabled": False,
    "distributed.admin.low-level-log-length": 100,
    "distributed.admin.tick.interval": "500ms",
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
}


@dataclass(frozen=True)
class Place:
    """Where to run. With nothing given: on every core of this machine."""

    workers: int | None = None
    scheduler: str | None = None
    cluster: str | None = None
    client: "Client | None" = None

    def __post_init__(self) -> None:
        given = [name for name, value in vars(self).items() if value is not None]
        if len(given) > 1:
            raise InputError(f"{' and '.join(given)} each say where to run. Keep one.")
        if self.workers is not None and self.workers not in range(1, _MOST_WORKERS + 1):
            raise InputError(f"workers = {shown(self.workers)}: give 1 to {_MOST_WORKERS}.")
        if self.cluster is not None and plain_word(self.cluster) not in QUEUES:
            hint = suggestion(str(self.cluster), QUEUES)
            raise InputError(f"cluster = {shown(self.cluster)} is not known. {hint}")
        if self.client is not None and not hasattr(self.client, "submit"):
            raise InputError("client is no Dask client. Give distributed.Client(your_cluster).")

    def cores(self, settings: Cluster) -> int:
        """As far as is known without connecting."""
        return settings.jobs * settings.cores if self.cluster else int(self.workers or cpu_count())


class Workers(NamedTuple):
    executor: Executor
    cores: Callable[[], int]  # at work now; it also replaces a queue's jobs that have ended


@contextmanager
def connected(place: Place, settings: Cluster, folder: Path, run: str) -> Iterator[Workers]:
    stack = ExitStack()
    try:
        if place.client is None and place.scheduler is None and place.cluster is None:
            yield _local(stack, place.cores(settings), run)
        else:
            from distributed.client import ClosedClientError

            try:
                yield _remote(stack, place, settings, folder, run)
            except (OSError, CancelledError, ClosedClientError):
                raise InputError(_GONE) from None
    finally:
        with _uninterrupted():
            stack.close()


def _local(stack: ExitStack, cores: int, run: str) -> Workers:
    """Threads that only wait for their solver processes: no Dask, and no port."""
    with suppress(ImportError, ValueError):  # Windows has no such limit
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 128 + _FILES_A_CORE * cores), hard))
    threads = stack.enter_context(ThreadPoolExecutor(cores))
    stack.callback(end_run, run)
    return Workers(threads, lambda: cores)


def _remote(stack: ExitStack, place: Place, settings: Cluster, folder: Path, run: str) -> Workers:
    import dask
    from distributed import Client

    if place.client is None:
        stack.enter_context(_quiet())
    if place.cluster:
        stack.enter_context(dask.config.set(_LEAN))
        with _uninterrupted(deliver=True):  # a cluster that is half started cannot be closed
            cluster = start_queue(plain_word(place.cluster), settings, folder)
            stack.callback(_close, cluster)
            client = stack.enter_context(Client(cluster, set_as_default=False))
    else:
        client = place.client or stack.enter_context(_join(place.scheduler))
    executor = client.get_executor(pure=False)
    if not place.cluster:
        stack.callback(_end_remote_run, client, executor, run)

    def cores() -> int:
        if place.cluster:
            _submit(cluster, settings.jobs)
        if client.status != "running":
            raise InputError(_GONE)
        return int(sum(client.nthreads().values()))

    return Workers(executor, cores)


def _join(address: str | None) -> "Client":
    from distributed import Client

    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {shown(address)} ({error}). Give the address that "
            "`dask scheduler` printed, such as tcp://node:8786."
        ) from None


def _end_remote_run(client: "Client", executor: Executor, run: str) -> None:
    with suppress(Exception):  # the scheduler may be gone; idle solver processes end themselves
        if client.status == "running":
            executor.shutdown(wait=False)
            client.run(end_run, run, on_error="ignore", callback_timeout=_CONNECT_SECONDS)


def _submit(cluster: "SpecCluster", jobs: int) -> None:
    async def scale() -> None:
        cluster.scale(jobs=jobs)
        await cluster

    try:
        with _uninterrupted(deliver=True):  # or a job could be queued with its number unknown
            cluster.sync(scale)
    except (RuntimeError, ValueError, OSError) as error:
        said = " ".join(str(error).rpartition("stderr:")[2].split())
        raise InputError(f"The queue refused the job: {said} Check [sweep.cluster].") from None


def _close(cluster: "SpecCluster") -> None:
    with suppress(Exception):  # it raises a refused submission's error again
        cluster.close()


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs each lost worker and stopped task at length. SPRINGFEM_DASK_LOGS=1 shows it."""
    names = () if os.environ.get("SPRINGFEM_DASK_LOGS") else ("distributed", "tornado", "asyncio")
    known = [name for name in logging.root.manager.loggerDict if name.startswith(names)]
    levels = {name: logging.getLogger(name).level for name in (*names, *known)}
    for name in levels:
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for name, level in levels.items():
            logging.getLogger(name).setLevel(level)


@contextmanager
def _uninterrupted(deliver: bool = False) -> Iterator[None]:
    """Hold back Ctrl-C, which would leave jobs behind; with `deliver`, raise it afterwards."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    numbers = signal.SIGINT, signal.SIGTERM
    before = [signal.signal(number, lambda number, _: held.append(number)) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
    if held and deliver:
        signal.raise_signal(held[0])
