"""Real processes, really killed."""

import json
import os
import signal
import subprocess

import psutil
import pytest

import springfem
from springfem.sweeps import store

pytestmark = [pytest.mark.full, pytest.mark.skipif(os.name != "posix", reason="uses signals")]
THICKNESSES = [round(1 + n / 20, 2) for n in range(24)]


@pytest.fixture
def undisturbed(bench):
    """The table of a quiet run. Later solves are slowed, so that a kill lands among them."""
    sweep = springfem.sweep(bench.study(THICKNESSES), bench.folder / "quiet", workers=2)
    assert sweep.counts == {"ok": 24}
    bench.faults('{"all": "slow"}')
    return sweep


def saved_keys(folder):
    blocks = (block for path in store.log_files(folder) for block, *_ in store.read_blocks(path, 0))
    return [key for block in blocks for key in block.keys]


def solvers_of(pid):
    """Without the pool's two resource trackers, which last as long as their parent."""
    children = psutil.Process(pid).children(recursive=True)
    return [each for each in children if "resource_tracker" not in " ".join(each.cmdline())]


def gone(processes):
    def ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(ended, processes))


def test_a_driver_killed_at_any_moment_loses_nothing_and_repeats_nothing(bench, undisturbed):
    thickness = {row["key"]: row["spring.thickness"] for row in undisturbed.rows()}
    moments = [
        lambda driver: solvers_of(driver.pid),  # the solver processes are starting
        *(lambda _, n=n: len(saved_keys(bench.out)) >= n for n in (1, 8, 16, 24)),
        lambda _: (bench.out / "results.csv").exists(),  # the report is being written
        None,
    ]
    for moment in moments:
        saved = {thickness[key] for key in saved_keys(bench.out)}
        bench.faults('{"all": "slow"}')
        process = bench.command("--workers", "2")
        if moment:
            driver = psutil.Process(process.pid)
            bench.until(lambda: moment(driver))  # noqa: B023
            solvers = driver.children(recursive=True)
            process.kill()
            assert process.wait() == -signal.SIGKILL
            bench.until(lambda: gone(solvers), 30)  # noqa: B023
        else:
            assert process.wait(300) == 0
        assert not saved & {begun for begun, _ in bench.begun()}
    assert sorted(saved_keys(bench.out)) == sorted(thickness)
    assert (bench.out / "results.csv").read_text() == undisturbed.table.read_text()


def test_a_killed_solver_process_costs_one_repeat_and_changes_no_row(bench, undisturbed):
    process = bench.command("--workers", "2")
    for count in 3, 12:
        bench.until(lambda: len(bench.begun()) >= count)  # noqa: B023
        os.kill(bench.begun()[-1][1], signal.SIGKILL)
    assert process.wait(300) == 0
    assert len({pid for _, pid in bench.begun()}) == 4
    assert len(bench.begun()) <= 24 + 2
    assert (bench.out / "results.csv").read_text() == undisturbed.table.read_text()


def test_a_killed_dask_worker_changes_no_row_and_the_cluster_lives_on(bench, undisturbed):
    from distributed import Client, LocalCluster

    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, host="127.0.0.1", scheduler_kwargs=quiet) as cluster:
        address = cluster.scheduler_address
        options = "--nthreads 1 --no-nanny --host 127.0.0.1 --no-dashboard --dashboard-address"
        command = "-m", "distributed.cli.dask_worker", address, *options.split(), "127.0.0.1:0"
        workers = {each.pid: each for each in (bench.python(*command) for _ in range(2))}
        process = bench.command("--scheduler", address)
        bench.until(lambda: len(bench.begun()) >= 5)
        workers.pop(psutil.Process(bench.begun()[-1][1]).ppid()).kill()
        assert process.wait(300) == 0
        assert len(saved_keys(bench.out)) == 24
        assert (bench.out / "results.csv").read_text() == undisturbed.table.read_text()
        with Client(cluster) as client:
            assert springfem.sweep(bench.study([2.3]), bench.out, client=client).counts == {"ok": 1}
            assert client.submit(abs, -1).result() == 1
        assert solvers_of(*workers) == []


def test_a_killed_scheduler_gives_a_message_and_the_table_so_far(bench):
    bench.study([2, 2.1])
    bench.faults('{"2.1": "hang"}')
    file = bench.folder / "scheduler.json"
    options = "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0 --scheduler-file"
    options = *options.split(), file
    scheduler = bench.python("-m", "distributed.cli.dask_scheduler", "--port", "0", *options)
    bench.python("-m", "distributed.cli.dask_worker", "--nthreads", "2", "--no-nanny", *options)
    bench.until(lambda: file.exists() and file.read_text().strip().endswith("}"))
    process = bench.command("--scheduler", json.loads(file.read_text())["address"])
    bench.until(lambda: saved_keys(bench.out))
    scheduler.kill()
    errors = process.communicate(timeout=120)[1]
    assert errors.endswith(
        "The Dask scheduler has gone. Run again: the designs saved so far are kept.\n"
    )
    assert "Traceback" not in errors
    assert springfem.read_sweep(bench.out).counts == {"ok": 1, "pending": 1}


@pytest.mark.parametrize("to_all", [False, True])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_keeps_what_is_done_and_leaves_no_process(bench, number, to_all):
    """A console, on Windows too, and a queue send it to the solver processes as well."""
    bench.study([2, 2.1, 2.2])
    bench.faults('{"2.1": "hang"}')
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # or it may be inherited off
    process = bench.command("--workers", "2", start_new_session=True)
    signal.signal(signal.SIGINT, before)
    bench.until(lambda: len(saved_keys(bench.out)) == 2)
    solvers = solvers_of(process.pid)
    os.killpg(process.pid, number) if to_all else process.send_signal(number)
    errors = process.communicate(timeout=60)[1]
    assert process.returncode == 130
    assert errors.endswith("run again to go on.\n")
    assert "Traceback" not in errors
    assert solvers and gone(solvers)
    assert springfem.read_sweep(bench.out).column("status").tolist() == ["ok", "pending", "ok"]


@pytest.mark.skipif(not os.path.exists("/proc/self/fd"), reason="reads /proc")  # noqa: PTH110
def test_a_solver_process_gets_no_pipe_as_its_stdin(bench):
    """On Windows, a thread that waits on one can deadlock the import of SciPy."""
    bench.study([2])
    bench.faults('{"all": "hang"}')
    bench.command("--workers", "1", stdin=subprocess.DEVNULL)
    solver = bench.until(bench.begun)[0][1]
    assert os.path.realpath(f"/proc/{solver}/fd/0") == os.devnull


def test_a_scheduler_without_springfem_is_named_as_a_cause(bench):
    bench.study([2], method="formula")
    file = bench.folder / "scheduler.json"
    options = "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0 --scheduler-file"
    options = *options.split(), file
    without = "import sys; sys.modules['springfem'] = None; import distributed.cli.dask_scheduler"
    bench.python("-c", f"{without} as cli; cli.main()", "--port", "0", *options)
    bench.python("-m", "distributed.cli.dask_worker", "--nthreads", "1", "--no-nanny", *options)
    bench.until(lambda: file.exists() and file.read_text().strip().endswith("}"))
    process = bench.command("--scheduler", json.loads(file.read_text())["address"])
    errors = process.communicate(timeout=120)[1]
    assert process.returncode == 2
    assert "a Dask scheduler too, the same installation of springfem" in " ".join(errors.split())


def test_two_runs_on_one_folder_do_not_corrupt_it(bench, undisturbed):
    processes = [bench.command("--workers", "1") for _ in range(2)]
    assert [process.wait(300) for process in processes] == [0, 0]
    assert len(store.log_files(bench.out)) == 2
    assert (bench.out / "results.csv").read_text() == undisturbed.table.read_text()
    assert springfem.read_sweep(bench.out).result(23).status == "ok"
