"""The plain keys of [sweep], [sweep.sample] and [sweep.cluster]."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Literal, TypedDict

from pydantic import BeforeValidator, Field

from springfem.core.data import Keys
from springfem.core.units import to_number
from springfem.inputs.schema import WHOLE, WORD, Count, InputTable

MOST_DESIGNS = 10_000_000


def _seconds(value: object) -> float:
    try:
        return to_number(value, "number")
    except ValueError:
        try:
            return round(3600 * to_number(value, "time"), 6)
        except ValueError:
            raise ValueError('is not a time. Give seconds, or text such as "10 min".') from None


Seconds = Annotated[float, BeforeValidator(_seconds), Field(gt=0, le=1e6)]
Text = Annotated[str, BeforeValidator(str)]
Lines = Annotated[
    tuple[str, ...], BeforeValidator(lambda value: [value] if isinstance(value, str) else value)
]


class Sample(InputTable):
    table_name = "sweep.sample"

    method: Annotated[Literal["latin_hypercube", "sobol"], WORD] = "latin_hypercube"
    count: Annotated[Count, Field(le=MOST_DESIGNS)]
    seed: Annotated[int, WHOLE, Field(ge=0)] = 0


class Cluster(InputTable):
    table_name = "sweep.cluster"

    jobs: Annotated[Count, Field(le=10_000)] = 1
    cores: Annotated[Count, Field(le=1024)] = 1  # of one job, as is the memory
    memory: str | None = None
    walltime: str | None = None
    queue: str | None = None
    account: Text | None = None
    interface: str | None = None
    scheduler_interface: str | None = None
    parallel_environment: str = "smp"  # SGE's, for several cores on one node
    python: str | None = None
    log_directory: str | None = None
    job_script_prologue: Lines | None = None
    job_extra_directives: Lines | None = None
    options: Keys = Field(default_factory=dict)  # any other of dask-jobqueue's


class Settings(InputTable):
    table_name = "sweep"

    method: Annotated[Literal["both", "fem", "formula"], WORD] = "both"
    time_limit: Seconds = 3600.0
    wait: Seconds = 7200.0  # for a worker, while there is none
    grid: Keys | None = None
    sample: Keys | None = None
    table: Text | None = None
    sheet: Text | None = None
    decimal: Annotated[Literal["point", "comma"], WORD] | None = None
    map: Lines = ()
    cluster: Keys = Field(default_factory=dict)


class SweepOptions(TypedDict, total=False):
    """The keys of `Settings` as keywords of `sweep`, which has a `cluster` of its own."""

    method: Literal["both", "fem", "formula"] | None
    time_limit: float | str | None
    wait: float | str | None
    grid: Mapping[str, object] | None
    sample: Mapping[str, object] | None
    table: str | Path | None
    sheet: str | None
    decimal: Literal["point", "comma"] | None
    map: str | Sequence[str] | None
