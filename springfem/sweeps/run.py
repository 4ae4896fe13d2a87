"""A sweep from start to end: find what is missing, solve it, write the table and the report."""

import json
import os
import pickle
import re
import sqlite3
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from springfem.case import Case
from springfem.case.changes import changed
from springfem.core.amounts import System
from springfem.core.errors import InputError, shown
from springfem.core.files import require_folder, write_text
from springfem.core.progress import Progress, quiet
from springfem.core.toml_file import read_toml
from springfem.inputs.spring import Spring
from springfem.sweeps import store
from springfem.sweeps.clusters import Place, connected
from springfem.sweeps.design_batch import write_files
from springfem.sweeps.feed import Feed, make_job
from springfem.sweeps.folder import Sweep
from springfem.sweeps.identity import design_keys, solver_version
from springfem.sweeps.index import Index
from springfem.sweeps.settings import SweepOptions
from springfem.sweeps.study import Study
from springfem.sweeps.table import write_table
from springfem.sweeps.worker import end_run, solve_job

if TYPE_CHECKING:
    from distributed import Client

_TRIALS = 5  # designs, or batches of formula designs, that an estimate is made from
_TRIAL_SECONDS = 20.0
_TRIAL_BATCH = 5000
_DRIVER_SECONDS = 1.5e-5  # to index a design and write its row: about, on one core


def sweep(
    case: str | Path | Case | Spring | Mapping[str, Any],
    out: str | Path,
    *,
    workers: int | None = None,
    client: "Client | None" = None,
    scheduler: str | None = None,
    cluster: str | None = None,
    shard: str | None = None,
    merge: Sequence[str | Path] | None = None,
    retry_failed: bool = False,
    units: System = "mm",
    progress: Callable[[str], None] | None = None,
    **settings: Unpack[SweepOptions],
) -> Sweep:
    """Solve those designs of a study that a folder does not hold yet.

    Parameters
    ----------
    case : str, Path, dict, Case or a spring
        A study file, its tables, or the design to vary. Bare numbers are mm, N and MPa.
    out : str or Path
        The folder of results.
    workers : int, optional
        Local cores; all of them unless given.
    client : distributed.Client, optional
        In place of local workers: a Dask client.
    scheduler : str, optional
        In place of local workers: the address of a Dask scheduler.
    cluster : str, optional
        In place of local workers: "slurm", "pbs", "sge" or "lsf".
    shard : str, optional
        "3/8" solves every eighth design.
    merge : list of folders, optional
        Gathers their results, and solves nothing.
    retry_failed : bool
    units : "mm" or "inch"
        Those of the report.
    progress : callable, optional
        Is called with a line of text at each step.
    **settings
        The keys of [sweep], such as `grid` or `method`. They replace the file's.

    Returns
    -------
    Sweep

    Examples
    --------
    >>> import springfem
    >>> grid = {"load.deflection": [0.3, 0.6]}
    >>> case = springfem.read_case("examples/disc.toml")
    >>> done = springfem.sweep(case, "discs", grid=grid, method="formula", workers=1)
    >>> done.counts
    {'ok': 2}
    """
    place = Place(workers, scheduler, cluster, client)
    run = Run(as_study(case, settings), Path(out), shard, progress or quiet)
    return run.complete(place, merge, retry_failed, units)


def as_study(subject: object, settings: Mapping[str, Any]) -> Study:
    path = Path(subject) if isinstance(subject, str | Path) else getattr(subject, "path", None)
    if isinstance(subject, Case):
        sources = {"grid", "sample", "table"} & set(settings)
        own = changed(read_toml(path), {}).get("sweep") if path and not sources else None
        tables = subject.as_given | {"sweep": own}
    elif isinstance(subject, Spring):
        tables = {"spring": subject}
    elif isinstance(subject, Mapping):
        tables = dict(subject)
    elif path:
        tables = read_toml(path)
    else:
        raise InputError(f"Expected a study file, a case or a spring, not {shown(subject)}.")
    changes = {f"sweep.{key}": value for key, value in settings.items()}
    if settings.get("table") is not None:  # as any path in a script, from the working folder
        changes["sweep.table"] = Path(settings["table"]).absolute()
    tables = changed(tables, changes)
    return Study(tables, path.parent, path.stem) if path else Study(tables, Path())


@dataclass(frozen=True)
class Estimate:
    designs: int
    missing: int
    cores: int
    time_per_design_s: float
    time_s: float
    at_least: bool  # a trial was cut short


class Run:
    def __init__(
        self, study: Study, folder: Path | None, shard: str | None, progress: Progress
    ) -> None:
        """Only an estimate can do without a folder."""
        folder = Path(os.devnull) if folder is None else folder
        self.study, self.folder, self._progress = study, folder, progress
        self.shard = None if shard is None else _read_shard(shard)
        self._table = "results-{}-of-{}.csv".format(*self.shard) if self.shard else "results.csv"
        self.solved = self.designs = 0
        self._name, self._index = uuid.uuid4().hex, Index(folder)

    def complete(
        self, place: Place, merge: Sequence[str | Path] | None, retry_failed: bool, units: System
    ) -> Sweep:
        require_folder(self.folder)
        if self.study.table and self.study.table.resolve() == (self.folder / self._table).resolve():
            raise InputError(f"The results would replace {self.study.table}. Name another folder.")
        if merge is not None:
            if self.shard or retry_failed:
                raise InputError("A merge solves nothing. Leave out --shard and --retry-failed.")
            folders = [merge] if isinstance(merge, str | Path) else merge
            store.merge([Path(each) for each in folders], self.folder)
        with _scratch_space():
            missing = self._find_missing(retry_failed)
            write_files(self.study.files, self.folder)
            try:
                if missing and merge is None:
                    self._solve(place, missing)
            except (KeyboardInterrupt, InputError):
                if self.solved:
                    self._write_table()
                raise
            results = self._write_table()
        if not self.shard:
            from springfem.sweeps.report import write_report

            self._progress("Writing the report")
            write_report(results, units)
        return results

    def estimate(self, place: Place, retry_failed: bool) -> Estimate:
        """From a few of the missing designs, solved on this machine and not saved."""
        with _scratch_space():
            missing = self._find_missing(retry_failed)
        size = _TRIAL_BATCH if self.study.settings.method == "formula" else 1
        trials, count, seconds, cut = min(_TRIALS, -(-missing // size)), 0, 0.0, False
        try:
            for trial in range(trials):
                self._progress(f"Timing trial {trial + 1} of {trials}")
                skip = max(missing - size, 0) * trial // max(trials - 1, 1)
                job = make_job(self.study, self._name, self._index.missing(size, skip=skip))
                job = replace(job, time_limit=min(job.time_limit, _TRIAL_SECONDS))
                answer = solve_job(pickle.dumps(job), 0.0)
                count, seconds = count + answer.count, seconds + answer.seconds
                if seconds > _TRIAL_SECONDS:
                    cut = answer.seconds > _TRIAL_SECONDS
                    break
        finally:
            end_run(self._name)
        each, cores = seconds / max(count, 1), place.cores(self.study.cluster)
        total = each * missing / max(min(cores, missing), 1) + _DRIVER_SECONDS * self.designs
        return Estimate(self.designs, missing, cores, each, total, cut)

    def _find_missing(self, retry_failed: bool) -> int:
        number, shards = self.shard or (1, 1)
        for positions in self.study.chunks((number - 1) % shards, shards):
            self._progress(f"Checking the designs: {positions[0]:,} of {self.study.count:,}")
            designs = self.study.designs(positions)
            self._index.want(positions, design_keys(designs, self.study.settings.method))
            self.designs += len(positions)
        self._progress("Reading the saved designs")
        self._index.refresh()
        return self._index.find_missing(retry_failed)

    def _solve(self, place: Place, missing: int) -> None:
        self._progress("Starting the workers")
        with (
            closing(store.Log(self.folder)) as log,
            connected(place, self.study.cluster, self.folder, self._name) as workers,
        ):
            feed = Feed(self.study, self._index, log, self._name, missing)
            try:
                feed.run(workers, self._progress)
            finally:
                self.solved = feed.done

    def _write_table(self) -> Sweep:
        """A shard writes a table of its own rows, since many may share the folder."""
        self._progress("Writing the table")
        self._index.refresh()
        study, table = self.study, self._table
        about = {
            "format": store.FORMAT,
            "solver": solver_version(),
            "title": study.title,
            "method": study.settings.method,
            "table": table,
            "counts": write_table(self.folder / table, study, self._index),
            "varied": study.extents(),
            "map": study.map,
            "case": study.base,
            "files": study.carried,
            "warnings": study.notes,
        }
        if self.shard:
            (self.folder / store.SAVED).mkdir(exist_ok=True)  # an empty shard can be merged too
        else:
            text = json.dumps(about, indent=1, default=_plain)
            write_text(self.folder / store.ABOUT, text + "\n")
        return Sweep(self.folder, about)


def _plain(value: object) -> object:
    return value.tolist() if hasattr(value, "tolist") else str(value)


def _read_shard(text: str) -> tuple[int, int]:
    """Job arrays count from 0 or from 1: shard 0 is shard N, so both ways cover every design."""
    match = re.fullmatch(r"\s*(\d{1,9})\s*/\s*(\d{1,9})\s*", str(text))
    if not match or int(match[1]) > int(match[2]) or not int(match[2]):
        raise InputError(f"--shard {shown(text)} is not I/N with I from 1 to N, as in 3/8.")
    return int(match[1]), int(match[2])


@contextmanager
def _scratch_space() -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        raise InputError(
            f"The sweep's scratch file failed: {error}. Set TMPDIR to a local folder with room, "
            "and run again: the designs saved so far are kept."
        ) from None
