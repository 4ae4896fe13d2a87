"""The jobs that a sweep asks of Slurm, PBS, SGE or LSF, through dask-jobqueue."""

import math
import re
import shlex
import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import psutil

from springfem.core.data import Keys
from springfem.core.errors import InputError, shown
from springfem.sweeps.settings import Cluster

if TYPE_CHECKING:
    from distributed import SpecCluster

QUEUES = {"slurm": "SLURMCluster", "pbs": "PBSCluster", "sge": "SGECluster", "lsf": "LSFCluster"}
_MEMORY_A_CORE_GB = 2
# Dask serves its health over HTTP even with no dashboard, by default on every interface.
_NO_DASHBOARD: Keys = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}


def queue_options(kind: str, settings: Cluster, folder: Path) -> Keys:
    """The arguments of dask-jobqueue's cluster. A job is one worker, with a thread a core."""
    interfaces = list(psutil.net_if_addrs())
    ours = settings.scheduler_interface or settings.interface
    if settings.interface is None or ours not in interfaces:
        fault = "is missing" if settings.interface is None else f"{shown(ours)} is not here"
        raise InputError(
            f"sweep.cluster.interface {fault}. Name the network that joins this machine to the "
            f"compute nodes. This machine has: {', '.join(interfaces)}."
        )
    own_keys = {"jobs", "options", "scheduler_interface", "parallel_environment"}
    options = settings.model_dump(exclude_none=True, exclude=own_keys)
    options = {key: list(each) if type(each) is tuple else each for key, each in options.items()}
    if kind in ("sge", "lsf") and "account" in options:
        options["project"] = options.pop("account")
    defaults: Keys = {
        "memory": f"{_MEMORY_A_CORE_GB * settings.cores}GB",
        "processes": 1,
        "job_name": "springfem",
        "log_directory": str(folder.absolute() / "logs"),
    }
    if not _configured(kind, "python"):
        defaults["python"] = shlex.quote(sys.executable)
    options = defaults | options | settings.options
    _complete_header(kind, options, settings.parallel_environment)
    quiet_worker = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    options["worker_extra_args"] = [*quiet_worker, *options.get("worker_extra_args", [])]
    scheduler = _NO_DASHBOARD | {"interface": ours} | options.get("scheduler_options", {})
    return options | {"scheduler_options": scheduler}


def _configured(kind: str, key: str) -> Any:
    """A site's own setting in Dask's configuration, which an argument would replace."""
    import dask

    return dask.config.get(f"jobqueue.{kind}.{key}", None)


def _complete_header(kind: str, options: Keys, parallel_environment: str) -> None:
    """Add what dask-jobqueue leaves out of a job's header, or writes as the queue cannot read."""
    from dask.utils import parse_bytes

    given = options.get("job_extra_directives") or _configured(kind, "job-extra-directives") or []
    added = []
    if kind == "sge":
        if options["cores"] > 1 and not any(line.strip().startswith("-pe") for line in given):
            added.append(f"-pe {parallel_environment} {options['cores']}")
        if not _configured(kind, "resource-spec"):  # SGE counts memory by the core
            megabytes = math.ceil(parse_bytes(options["memory"]) / options["cores"] / 2**20)
            options.setdefault("resource_spec", f"mem_free={megabytes}M")
    if kind == "lsf" and (time := re.fullmatch(r"(\d+):(\d+):(\d+)", options.get("walltime", ""))):
        minutes = 60 * int(time[1]) + int(time[2]) + math.ceil(int(time[3]) / 60)
        options["walltime"] = f"{minutes // 60:02}:{minutes % 60:02}"
    logs = str(options["log_directory"])
    if re.search(r'["\\\n\r]', logs):
        raise InputError(
            f"A job's header cannot name the folder {logs!r}. Give sweep.cluster.log_directory "
            "one with no double quote, backslash or line break."
        )
    if re.search(r"[\s'#]", logs):
        skipped = options.get("job_directives_skip") or _configured(kind, "job-directives-skip")
        options["job_directives_skip"] = [*(skipped or []), logs]
        name = "springfem-%J.out" if kind in ("slurm", "lsf") else ""
        added += [f'{flag} "{logs}/{name}"' for flag in ("-e", "-o")]
    options["job_extra_directives"] = [*added, *given]


def start_queue(kind: str, settings: Cluster, folder: Path) -> "SpecCluster":
    """A cluster with no job yet."""
    try:
        import dask_jobqueue
    except ImportError:
        raise InputError(
            '--cluster needs dask-jobqueue: pip install "springfem[cluster]"'
        ) from None
    maker = getattr(dask_jobqueue, QUEUES[kind])
    try:
        options = queue_options(kind, settings, folder)
        if not shutil.which(command := maker.job_cls.submit_command.split()[0]):
            raise InputError(f"{command} is not on this machine. Run on a login node of {kind}.")
        return maker(**options)
    except InputError:
        raise
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        cause = str(error.__cause__ or error).splitlines()[0]
        raise InputError(f"[sweep.cluster] cannot start a cluster: {cause}") from None
