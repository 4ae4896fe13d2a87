import getpass
import os
import shlex
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

import springfem
from springfem.sweeps import queues
from springfem.sweeps.settings import Cluster

JOBS = {"jobs": 2, "memory": "2 GB", "walltime": "00:10:00", "interface": "lo"}
CONFIGURATION = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
AuthType=auth/none
CredType=cred/none
SlurmUser={user}
SlurmdUser={user}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SlurmdParameters=config_overrides
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation={folder}
SlurmdSpoolDir={folder}
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=test Nodes=ALL Default=YES State=UP
"""


def ask(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=60).stdout.strip()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@pytest.fixture
def slurm(bench, monkeypatch):
    """A Slurm of this test's own, on loopback."""
    pytest.importorskip("dask_jobqueue")
    path = os.pathsep.join([os.environ["PATH"], "/usr/sbin"])
    programs = [shutil.which(name, path=path) for name in ("slurmctld", "slurmd", "sbatch")]
    if not all(programs):
        pytest.skip("Slurm is not installed")
    with tempfile.TemporaryDirectory() as folder:  # a short path, for its sockets
        host, ports = socket.gethostname().split(".")[0], [free_port(), free_port()]
        text = CONFIGURATION.format(host=host, ports=ports, user=getpass.getuser(), folder=folder)
        Path(folder, "slurm.conf").write_text(text)
        monkeypatch.setenv("SLURM_CONF", f"{folder}/slurm.conf")
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        daemons = [subprocess.Popen([program, "-D"], **quiet) for program in programs[:2]]
        try:
            bench.until(lambda: ask("sinfo", "-ho", "%t") == "idle", 60)
            yield
        finally:
            ask("scancel", "--partition", "test")
            for daemon in reversed(daemons):
                daemon.terminate()
                daemon.wait(60)


@pytest.mark.full
def test_a_sweep_through_slurm_equals_the_local_one(bench, slurm):
    study = bench.study([round(1 + n / 20, 2) for n in range(24)] + [4], cluster=JOBS)
    local = springfem.sweep(study, bench.folder / "local", workers=1)
    bench.out = bench.folder / "my results"
    bench.faults('{"all": "slow", "1": "hang"}')  # so that one worker cannot do it all alone
    process = bench.command("--cluster", "slurm")
    bench.until(lambda: len({pid for _, pid in bench.begun()}) == 2)
    assert ask("squeue", "-ho", "%t").split() == ["R", "R"]
    hung = next(pid for thickness, pid in bench.begun() if thickness == 1)
    bench.faults("{}")
    os.kill(hung, signal.SIGKILL)
    assert process.wait(300) == 1, process.stderr.read()  # one design is invalid
    assert local.counts == {"ok": 24, "invalid": 1}
    assert (bench.out / "results.csv").read_text() == local.table.read_text()
    assert len(list((bench.out / "logs").glob("springfem-*.out"))) == 2
    bench.until(lambda: not ask("squeue", "-h"), 30)


@pytest.mark.full
def test_ctrl_c_cancels_running_and_waiting_jobs(bench, slurm):
    bench.study([2], cluster=JOBS | {"jobs": 3})  # the node has room for two
    bench.faults('{"all": "hang"}')
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = bench.command("--cluster", "slurm")
    signal.signal(signal.SIGINT, before)
    bench.until(lambda: bench.begun() and "PD" in ask("squeue", "-ho", "%t"))
    process.send_signal(signal.SIGINT)
    errors = process.communicate(timeout=120)[1]
    assert process.returncode == 130
    assert "Traceback" not in errors
    bench.until(lambda: not ask("squeue", "-h"), 30)


@pytest.mark.full
def test_a_job_that_ends_is_replaced(bench, slurm, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__DEPLOY__LOST_WORKER_TIMEOUT", "1s")
    bench.study([2], cluster=JOBS | {"jobs": 1})
    bench.faults('{"all": "hang"}')
    process = bench.command("--cluster", "slurm")
    bench.until(bench.begun)
    bench.faults("{}")
    ask("scancel", ask("squeue", "-ho", "%i"))  # as at the end of its wall time
    assert process.wait(120) == 0


@pytest.mark.full
def test_a_job_that_the_queue_refuses_gives_the_queues_reason(bench, slurm):
    bench.study([2], cluster=JOBS | {"queue": "absent"})
    process = bench.command("--cluster", "slurm")
    errors = process.communicate(timeout=120)[1]
    assert process.returncode == 2
    assert "invalid partition" in errors
    assert "Traceback" not in errors


KINDS = ["slurm", "pbs", "sge", "lsf"]


def job_script(kind, folder, **given):
    jobqueue = pytest.importorskip("dask_jobqueue")
    import psutil

    ours = next(iter(psutil.net_if_addrs()))
    settings = Cluster(**JOBS | {"interface": "ib0", "scheduler_interface": ours} | given)
    options = queues.queue_options(kind, settings, folder)
    assert options.pop("scheduler_options")["interface"] == ours
    options |= {"use_stdin": True, "lsf_units": "mb"} if kind == "lsf" else {}
    maker = getattr(jobqueue, f"{kind.upper()}Cluster").job_cls
    return maker("tcp://127.0.0.1:1", name="job", **options).job_script()


def directives(script):
    return [line.split(" ", 1)[1] for line in script.splitlines()[1:] if line.startswith("#")]


@pytest.mark.parametrize("kind", KINDS)
def test_each_queues_job_script_has_the_files_settings(kind, tmp_path):
    given = {"cores": 4, "queue": "short", "account": "springs", "job_script_prologue": "module x"}
    script = job_script(kind, tmp_path, **given)
    for text in "short", "springs", "\nmodule x\n", "--nthreads 4", "--interface ib0":
        assert text in script
    assert "--no-dashboard" in script


@pytest.mark.parametrize(
    ("kind", "asked"),
    [
        ("slurm", {"--cpus-per-task=4", "--mem=12G", "-t 01:30:20"}),
        ("pbs", {"-l select=1:ncpus=4:mem=12GB", "-l walltime=01:30:20"}),
        ("sge", {"-pe smp 4", "-l mem_free=3072M", "-l h_rt=01:30:20"}),  # memory by the core
        ("lsf", {"-n 4", "-M 12885", "-W 01:31"}),  # no seconds
    ],
)
def test_a_job_asks_for_the_cores_memory_and_time_given(kind, asked, tmp_path):
    script = job_script(kind, tmp_path, cores=4, memory="12 GiB", walltime="01:30:20")
    assert asked <= set(directives(script))


@pytest.mark.parametrize(
    "own", [{"parallel_environment": "omp"}, {"job_extra_directives": "-pe omp 4"}]
)
def test_a_sites_own_sge_requests_replace_ours(own, tmp_path):
    script = job_script("sge", tmp_path, cores=4, options={"resource_spec": "h_vmem=3G"}, **own)
    assert {"-pe omp 4", "-l h_vmem=3G"} <= set(directives(script))
    assert "-pe smp" not in script and "mem_free" not in script


@pytest.mark.parametrize("kind", KINDS)
def test_a_folder_with_a_space_stays_one_word_in_a_jobs_header(kind, tmp_path):
    logs = tmp_path / "Ann's run #2" / "logs"
    lines = [shlex.split(line) for line in directives(job_script(kind, logs.parent))]
    outputs = [words for words in lines if words[0] in ("-e", "-o")]
    assert [len(words) for words in outputs] == [2, 2]
    assert all(words[1].startswith(f"{logs}/") for words in outputs)
    assert logs.is_dir()


def test_a_folder_that_no_header_can_name_is_refused(tmp_path):
    with pytest.raises(springfem.InputError, match="log_directory"):
        job_script("slurm", tmp_path / "two\nlines")


def test_a_cluster_with_no_worker_is_not_waited_for_without_end(bench):
    from distributed import Client, LocalCluster

    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=0, host="127.0.0.1", scheduler_kwargs=quiet) as cluster,
        Client(cluster) as client,
        pytest.raises(springfem.InputError, match="no worker for"),
    ):
        springfem.sweep(bench.study([2], wait=0.2), bench.out, client=client)


def test_workers_with_another_solver_are_refused(bench, monkeypatch):
    monkeypatch.setattr("springfem.sweeps.feed.solver_version", lambda: "0.0.1+old")
    with pytest.raises(springfem.InputError, match=r"it has springfem .*, not 0\.0\.1\+old"):
        springfem.sweep(bench.study([2]), bench.out, workers=1)
    assert not bench.out.exists()
