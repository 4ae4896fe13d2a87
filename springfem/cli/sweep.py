import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from springfem.cli import shared
from springfem.cli.shared import option
from springfem.core.data import Keys
from springfem.core.errors import InputError

if TYPE_CHECKING:
    from springfem.sweeps.folder import Sweep
    from springfem.sweeps.run import Estimate, Run

_INTERRUPTED = 130


def sweep(
    case: shared.CaseFile,
    folders: Annotated[
        list[Path] | None, typer.Argument(metavar="[FOLDER]...", help="For --merge.")
    ] = None,
    out: shared.Out = None,
    method: Annotated[str | None, option("both|fem|formula", "Sets sweep.method.")] = None,
    workers: Annotated[int | None, option("N", "Local cores to use; all by default.")] = None,
    scheduler: Annotated[
        str | None, option("ADDRESS", "Join a Dask cluster; its scheduler needs springfem too.")
    ] = None,
    cluster: Annotated[
        str | None, option("slurm|pbs|sge|lsf", "Submit the jobs of [sweep.cluster].")
    ] = None,
    shard: Annotated[str | None, option("I/N", "Solve every Nth design, for a job array.")] = None,
    merge: Annotated[
        bool, typer.Option("--merge", help="Make the table from DIR and each FOLDER; solve none.")
    ] = False,
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="Solve again the designs that are not ok.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Count the designs and estimate the time.")
    ] = False,
    time_limit: Annotated[str | None, option("SECONDS", "The most for one design.")] = None,
    axes: Annotated[str | None, option("KEY,KEY", "The axes of the maps.", "--map")] = None,
    sheet: Annotated[str | None, option("NAME", "The sheet of a table of designs.")] = None,
    decimal: Annotated[str | None, option("point|comma", "That table's decimal mark.")] = None,
    as_json: shared.Json = False,
    settings: shared.Settings = None,
    units: shared.Display = shared.Units.mm,
) -> None:
    """Solve many designs: DIR/results.csv gets a row for each. Run it again to go on."""
    from springfem.case.changes import changed
    from springfem.sweeps.clusters import Place
    from springfem.sweeps.run import Run
    from springfem.sweeps.study import Study

    if out is None and not dry_run:
        raise InputError("--out is missing. Name the folder for the results: --out DIR.")
    if folders and not merge:
        raise InputError(f"{folders[0]} is one argument too many. To gather folders, add --merge.")
    flags = {"method": method, "time_limit": time_limit, "sheet": sheet, "decimal": decimal}
    changes: Keys = flags | {"map": axes and axes.split(",")}
    changes = {f"sweep.{key}": value for key, value in changes.items() if value is not None}
    place = Place(workers, scheduler, cluster)
    study = Study(changed(shared.read_tables(case, settings), changes), case.parent, case.stem)
    overruled = {each.partition("=")[0].strip() for each in settings or []} & set(study.keys)
    notes = [f"--set {key} is overruled by the sweep's own values." for key in sorted(overruled)]
    for note in (*study.notes, *notes):
        print(f"Warning: {note}", file=sys.stderr)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # how a queue ends a job
    try:
        with shared.progress_line() as progress:
            run = Run(study, out, shard, progress)
            if dry_run:
                estimate = run.estimate(place, retry_failed)
            else:
                sources = (folders or []) if merge else None
                results = run.complete(place, sources, retry_failed, units.value)
    except KeyboardInterrupt:
        print("Stopped. Every finished design is saved: run again to go on.", file=sys.stderr)
        raise typer.Exit(_INTERRUPTED) from None
    if dry_run:
        _print_estimate(estimate, as_json)
        return
    _print_results(run, results, as_json)
    raise typer.Exit(int(bool(set(results.counts) - {"ok"})))


def _print_estimate(estimate: "Estimate", as_json: bool) -> None:
    from springfem.sweeps.feed import duration

    if as_json:
        shared.print_json({"format": 1} | vars(estimate))
        return
    print(f"{estimate.designs:,} designs, {estimate.missing:,} of them still to solve.")
    if estimate.missing:
        print(
            f"{'At least' if estimate.at_least else 'About'} {duration(estimate.time_s)} on "
            f"{estimate.cores:,} cores, at {estimate.time_per_design_s:.2g} s a design as timed "
            "here, and a few seconds to start."
        )


def _print_results(run: "Run", results: "Sweep", as_json: bool) -> None:
    report = None if run.shard else results.folder / "report.html"
    if as_json:
        counts = {"designs": len(results), "solved": run.solved, "counts": results.counts}
        paths = {"table": str(results.table), "report": report and str(report)}
        shared.print_json({"format": 1} | counts | paths | {"warnings": results.warnings})
        return
    print(f"{results}. This run solved {run.solved:,}.")
    if set(results.counts) - {"ok", "pending"}:
        print("The table's reason column says why a design is not ok.")
    print(f"Table: {results.table}")
    print(f"Report: {report}" if report else "When all shards have ended, run with --merge.")
