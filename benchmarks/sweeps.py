"""How sweeps scale: `python benchmarks/sweeps.py`, or with `--size 0.1` for a tenth of the designs.

Each sweep is the real command, from its start to its report, into an empty folder. Run it on an
idle machine. Memory is the peak sum over the command and its solver processes.
"""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psutil
import tomli_w

PARTS = ("fem", "formula", "scheduler")
BATCH = 100  # designs in a task, to tell the cost of a design from that of a task
SILENT = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


class Measured(NamedTuple):
    designs: int
    seconds: float
    cpu_seconds: float
    megabytes: float


def study(designs: int, method: str) -> dict:
    """Discs of 40 mm from series C to series A, as a grid of exactly so many."""
    counts = []
    for root in 3, 2, 1:
        count = max(n for n in range(1, round(designs ** (1 / root)) + 1) if designs % n == 0)
        counts.append(count)
        designs //= count
    ranges = {"inner_diameter": (16, 22), "thickness": (1.2, 2.25), "free_height": (2.85, 3.3)}
    grid = {
        f"spring.{key}": {"start": low, "stop": high, "count": count} if count > 1 else [low]
        for (key, (low, high)), count in zip(ranges.items(), counts, strict=True)
    }
    return {
        "spring": {"type": "disc", "outer_diameter": 40},
        "load": {"deflection": 0.45},
        "sweep": {"method": method, "grid": grid},
    }


def measure(designs: int, method: str, *options: str, cores: int | None = None) -> Measured:
    """With `cores`, the whole command is held to so many, where the system can do that."""
    with tempfile.TemporaryDirectory() as scratch:
        case = Path(scratch, "study.toml")
        case.write_text(tomli_w.dumps(study(designs, method)))
        command = [sys.executable, "-m", "springfem", "sweep", case, "--out", scratch, *options]
        command += ["--workers", str(cores)] if cores else []
        before, started, peak = os.times(), time.monotonic(), 0
        process = psutil.Popen(command, **SILENT)
        if cores and hasattr(process, "cpu_affinity"):
            process.cpu_affinity(process.cpu_affinity()[:cores])
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            with suppress(psutil.TimeoutExpired):
                process.wait(0.25)
        seconds, after = time.monotonic() - started, os.times()
        with Path(scratch, "results.csv").open() as file:
            good = sum(
                row["status"] == "ok" and (method == "formula" or row["force_error"] != "")
                for row in csv.DictReader(file)
            )
    if good != designs:
        sys.exit(f"Only {good:,} of {designs:,} designs are ok.")
    return Measured(designs, seconds, sum(after[2:4]) - sum(before[2:4]), peak / 1e6)


def show(name: str, run: Measured) -> Measured:
    print(
        f"{run.designs:>9,} {name:<26}{run.seconds:8.1f} s {run.cpu_seconds:8.1f} s of CPU"
        f"{run.megabytes:7.0f} MB",
        flush=True,
    )
    return run


def finite_elements(designs: int) -> None:
    measure(2, "both", cores=1)  # fills numba's cache
    one = show("by FE on one core", measure(designs, "both", cores=1))
    two = show("by FE on two cores", measure(designs, "both", cores=2))
    many = show("by FE on two cores", measure(10 * designs, "both", cores=2))
    print(f"Two cores are {one.seconds / two.seconds:.2f} times as fast as one.")
    print(
        f"Ten times the designs take {many.seconds / two.seconds:.2f} times as long, "
        f"and {many.megabytes / two.megabytes:.2f} times the memory."
    )


def formula(designs: int) -> None:
    for count in designs // 10, designs:
        show("by formula on two cores", measure(count, "formula", cores=2))


@contextmanager
def separate_cluster(scratch: str) -> Iterator[tuple[Any, psutil.Process]]:
    """A client, and its scheduler's process."""
    from distributed import Client

    dask, file = [sys.executable, "-m"], str(Path(scratch, "scheduler.json"))
    options = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    options += ["--scheduler-file", file]
    commands = (
        ["distributed.cli.dask_worker", "--nthreads", "2", "--no-nanny"],
        ["distributed.cli.dask_scheduler", "--port", "0"],
    )
    processes = [psutil.Popen([*dask, *command, *options], **SILENT) for command in commands]
    try:
        with Client(scheduler_file=file, timeout=60) as client:
            client.wait_for_workers(1, 60)
            yield client, processes[1]
    finally:
        for process in processes:
            process.terminate()
            process.wait()


def scheduler_cost(tasks: int) -> None:
    """The sweep's own loop on workers that take no time: they send one real disc's result again."""
    from springfem.sweeps import feed, rows, solver
    from springfem.sweeps.clusters import Place
    from springfem.sweeps.run import Run
    from springfem.sweeps.study import Study

    first = Study(study(1, "both"), Path()).designs(np.arange(1))
    line = rows.fem_block(first, "0" * 32, lambda _: None).line()
    costs = []
    with tempfile.TemporaryDirectory() as scratch, separate_cluster(scratch) as (client, scheduler):
        for size, count in (1, tasks), (BATCH, max(tasks // 4, 2)):
            feed.Feed._task_size = lambda _, size=size: size
            feed.solve_job = lambda *_, size=size: solver.Answer(line * size, size, 0.0)
            folder = Path(scratch, str(size))
            run = Run(Study(study(size * count, "both"), Path()), folder, None, lambda _: None)
            missing = run._find_missing(retry_failed=False)
            before = cpu_seconds(scheduler, psutil.Process())
            run._solve(Place(client=client), missing)
            run._index.refresh()
            costs.append((cpu_seconds(scheduler, psutil.Process()) - before) / count * 1000)
    design = (costs[1] - costs[0]) / (BATCH - 1)
    for name, task, each in zip(("scheduler", "command"), costs[0] - design, design, strict=True):
        print(f"CPU time of the {name}: {task:.2f} ms a task, and {each:.3f} ms a design in it.")


def cpu_seconds(*processes: psutil.Process) -> Any:
    return np.array([sum(each.cpu_times()[:2]) for each in processes])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=float, default=1.0, help="share of the full number")
    parser.add_argument("--only", choices=PARTS)
    arguments = parser.parse_args()
    parts = [(finite_elements, 1000), (formula, 1_000_000), (scheduler_cost, 1000)]
    for name, (part, designs) in zip(PARTS, parts, strict=True):
        if arguments.only in (None, name):
            part(max(round(designs * arguments.size), 10))


if __name__ == "__main__":
    main()
