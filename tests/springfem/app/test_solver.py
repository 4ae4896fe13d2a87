import asyncio
import importlib
from pathlib import Path

import pytest

from springfem.app.solver import SolverFailed, SolverProcess


@pytest.fixture
def jobs(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parent)
    return importlib.import_module("jobs")


@pytest.fixture
def solver(jobs):
    process = SolverProcess()
    yield process
    process.close()


async def process_after_cancelling(solver, jobs, job):
    started = asyncio.Event()
    older = asyncio.create_task(solver.run(job, progress=lambda _: started.set()))
    await asyncio.wait_for(started.wait(), 120)
    older.cancel()
    return await asyncio.wait_for(solver.run(jobs.process_id, progress=print), 120)


def test_a_cancelled_job_makes_way_and_the_process_stays_warm(solver, jobs):
    first = solver.process.pid
    assert asyncio.run(process_after_cancelling(solver, jobs, jobs.endless)) == first


@pytest.mark.full
def test_a_job_that_does_not_stop_or_that_crashes_costs_only_its_process(solver, jobs):
    first = solver.process
    assert asyncio.run(process_after_cancelling(solver, jobs, jobs.silent)) != first.pid
    assert not first.is_alive()
    with pytest.raises(SolverFailed, match="process ended"):
        asyncio.run(solver.run(jobs.crash, progress=print))
    assert asyncio.run(solver.run(jobs.process_id, progress=print)) == solver.process.pid
