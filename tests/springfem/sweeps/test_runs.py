import csv
import json
import pickle
import shutil
import signal
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import pytest
from typer.testing import CliRunner

import springfem
from springfem.cli import make_app
from springfem.sweeps import feed, worker
from springfem.sweeps.run import as_study

ROOT = Path(__file__).parents[3]
A40 = ROOT / "validation/data/cases/disc_a40.toml"


def invoke(*arguments):
    before = signal.getsignal(signal.SIGTERM)
    try:
        return CliRunner().invoke(make_app("sweep"), ["sweep", *map(str, arguments)])
    finally:
        signal.signal(signal.SIGTERM, before)


def test_rows_are_what_solve_gives_and_a_grown_grid_solves_only_what_is_new(bench):
    first = springfem.sweep(bench.study([2, 2.25, 2]), bench.out, workers=1)
    assert sorted(thickness for thickness, _ in bench.begun()) == [2, 2.25]
    assert first.counts == {"ok": 3}
    bench.faults("{}")
    grown = {"spring.free_height": [3.15], "spring.thickness": [2.25, 1.5, 2]}
    sweep = springfem.sweep(bench.study([]), bench.out, workers=1, grid=grown)
    assert [thickness for thickness, _ in bench.begun()] == [1.5]
    disc = springfem.Disc(outer_diameter=40, inner_diameter=20.4, thickness=2, free_height=3.15)
    alone, row = springfem.solve(disc, deflection=0.5, points=4), list(sweep.rows())[2]
    expected = {
        "spring.thickness": 2,
        "force_N": alone.fem.force[-1],
        "rate_N_per_mm": alone.fem.figures["rate_N_per_mm"],
        "peak_stress_MPa": alone.fem.peak_stress.value,
        "energy_J": alone.fem.figures["energy_J"],
        "force_error": alone.fem.force_error,
        "formula_difference": alone.formula.force[-1] / alone.fem.force[-1] - 1,
    }
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=1e-6)
    assert springfem.read_sweep(bench.out).result(2).fem.force == pytest.approx(alone.fem.force)
    hidden = springfem.sweep(bench.study([2]), bench.out, method="fem")
    assert np.isnan(hidden.column("formula_difference")).all()
    assert hidden.column("force_N") == [row["force_N"]]


def test_each_kind_of_failure_is_one_row_and_can_be_retried(bench):
    faults = {"1.1": "diverge", "1.2": "crawl", "1.3": "freeze", "1.4": "crash", "1.5": "bug"}
    bench.faults(json.dumps(faults))
    study = bench.study([1.1, 1.2, 1.3, 1.4, 1.5, 4, 2], time_limit="2 s")
    sweep = springfem.sweep(study, bench.out, workers=2)
    statuses = ["incomplete", "timeout", "timeout", "crashed", "error", "invalid", "ok"]
    words = ["stopped after 0.25", "time_limit", "time_limit", "Killed", "Zero", "free_height", ""]
    assert sweep.column("status").tolist() == statuses
    assert all(map(str.__contains__, sweep.column("reason"), words))
    assert np.isnan(sweep.column("force_N")).tolist() == [True] * 6 + [False]
    assert sweep.result(0).fem.deflection[-1] == 0.25
    bench.faults("{}")
    assert springfem.sweep(study, bench.out).column("status").tolist() == statuses
    sweep = springfem.sweep(study, bench.out, workers=1, retry_failed=True, time_limit=600)
    assert sweep.column("status").tolist() == ["ok"] * 5 + ["invalid", "ok"]
    assert [thickness for thickness, _ in bench.begun()] == [1.1, 1.2, 1.3, 1.4, 1.5]


def test_a_formula_sweep_meets_the_standards_table_and_opens_no_port(bench):
    def addresses():
        found = set()
        for process in psutil.Process(), *psutil.Process().children():
            with suppress(psutil.NoSuchProcess):
                found |= {each.laddr for each in process.net_connections()}
        return found

    before, seen, lines = addresses(), set(), []

    def watch(line):
        seen.update(addresses() - before)
        lines.append(line)

    (bench.folder / "parts.csv").write_text(
        'part,thickness,free_height,deflection\n"=A, 40",2.25,3.15,0.675\nC,1,2.3,0.975\nD,x,3,\n'
    )
    table, case = bench.folder / "parts.csv", springfem.read_case(A40)
    sweep = springfem.sweep(case, bench.out, table=table, method="formula", progress=watch)
    assert sweep.column("force_N")[:2] == pytest.approx([6500, 1018], abs=2)  # EN 16983 A40, C40
    assert sweep.result(1).formula.force[-1] == pytest.approx(1018, abs=2)
    rows = list(csv.DictReader(sweep.table.read_text().splitlines()))
    assert rows[0]["table.part"] == "'=A, 40"
    assert rows[2]["reason"].startswith('spring.thickness = "x" is not a number')
    assert not seen
    assert any("0 of 3 designs" in line for line in lines)


def test_a_local_sweep_works_where_dask_must_use_tls(bench):
    import dask

    with dask.config.set({"distributed.comm.require-encryption": True}):
        sweep = springfem.sweep(bench.study([2], method="formula"), bench.out, workers=1)
    assert sweep.counts == {"ok": 1}


def test_shards_merge_into_the_table_of_one_run(bench):
    study = bench.study({"start": 1, "stop": 3.4, "count": 41}, method="formula")
    whole = springfem.sweep(study, bench.folder / "whole", workers=1).table.read_text()
    folders = [bench.folder / "a", bench.out]
    shards = [springfem.sweep(study, folders[i], shard=f"{i}/2", workers=1) for i in (0, 1)]
    assert list(map(len, shards)) == [20, 21]
    assert springfem.sweep(study, bench.out, merge=[]).counts["pending"] == 20
    run = invoke(study, "--out", bench.out, "--merge", *folders, "--json")
    assert json.loads(run.stdout)["solved"] == 0
    assert run.exit_code == 1  # the thickest discs are invalid
    assert (bench.out / "results.csv").read_text() == whole


def test_a_dry_run_counts_and_times_but_writes_nothing(bench):
    study = bench.study({"start": 1, "stop": 2, "count": 9000}, method="formula")
    estimate = json.loads(invoke(study, "--out", bench.out, "--dry-run", "--json").stdout)
    assert (estimate["designs"], estimate["missing"]) == (9000, 9000)
    assert estimate["time_s"] > estimate["time_per_design_s"] > 0
    assert not bench.out.exists()


def test_the_report_has_the_curves_and_a_map_of_the_tables_own_values(tmp_path):
    grid = {"spring.thickness": [2, 2.25, 4], "stack.parallel": [1, 2]}
    case = springfem.read_case(A40).replace({"name": "<b>discs"})
    sweep = springfem.sweep(case, tmp_path, grid=grid, method="formula", workers=1)
    page = (tmp_path / "report.html").read_text()
    assert page.count("data:image/png") == 8  # the curves, force, rate, energy, mass, 3 stresses
    assert "&lt;b&gt;discs" in page
    assert "is not more than spring.thickness" in page
    from springfem.report.plots import new_axes

    ax = sweep.plot_map("force_N", "stack.parallel", "spring.thickness", new_axes())
    cells = ax.collections[0].get_array()
    assert cells[1].tolist() == pytest.approx([6500, 13000], abs=1)
    assert cells.mask[2].all()
    with pytest.raises(springfem.InputError, match="Did you mean force_N"):
        sweep.plot_map("force", ax=new_axes())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shard": "3/2"}, "I from 1 to N"),
        ({"workers": 0}, "give 1 to"),
        ({"workers": 2, "cluster": "slurm"}, "Keep one"),
        ({"cluster": "slrum"}, "Did you mean slurm"),
        ({"cluster": "slurm"}, "sweep.cluster.interface is missing"),
        ({"merge": ["absent"]}, "holds no sweep"),
        ({"metod": "fem"}, "Did you mean method"),
    ],
)
def test_a_faulty_option_is_refused_and_nothing_is_written(bench, options, message):
    with pytest.raises(springfem.InputError, match=message):
        springfem.sweep(bench.study([2]), bench.out, **options)
    assert not bench.out.exists()


def test_results_never_replace_the_table_of_designs(bench):
    table = bench.folder / "results.csv"
    table.write_text("inner_diameter\n20\n")
    with pytest.raises(springfem.InputError, match="would replace"):
        springfem.sweep(bench.study([2]), bench.folder, table=table)
    assert table.read_text() == "inner_diameter\n20\n"


def test_many_cores_get_batches_that_spare_the_scheduler(bench, monkeypatch):
    monkeypatch.setattr(feed, "TASKS_A_SECOND", 1)  # as if there were a hundred times the cores
    sizes, make_job = [], feed.make_job
    monkeypatch.setattr(
        feed, "make_job", lambda *given: sizes.append(len(given[2])) or make_job(*given)
    )
    bench.faults('{"all": "slow", "1": "bug", "1.1": "bug", "1.2": "bug"}')  # quick, then slow
    thicknesses = [round(1 + n / 10, 1) for n in range(16)]
    sweep = springfem.sweep(bench.study(thicknesses), bench.out, workers=1)
    assert max(sizes) > 1
    assert sorted(thickness for thickness, _ in bench.begun()) == thicknesses
    assert sweep.counts == {"ok": 13, "error": 3}


def test_finished_designs_do_not_wait_for_a_slow_one_in_their_task(bench, monkeypatch):
    monkeypatch.setattr(worker, "_PATIENCE_SECONDS", 0.0)
    bench.faults('{"1.1": "crawl"}')
    study = as_study(bench.study([4, 1.1, 2]), {})  # the first is invalid, and so quick
    job = feed.make_job(study, "slow one", [(0, "a"), (1, "b"), (2, "c")])
    answer = worker.solve_job(pickle.dumps(job), budget=1.0)
    worker.end_run(job.run)
    assert answer.count == 1
    assert b"invalid" in answer.lines
    assert b"timeout" not in answer.lines


@pytest.mark.full
def test_a_script_needs_no_main_guard_and_a_notebooks_event_loop_is_no_obstacle(bench):
    bench.study([2, 2.25], method="formula")
    (bench.folder / "script.py").write_text(
        "import asyncio, springfem\n"
        "print(springfem.sweep('study.toml', 'plain'))\n"
        "async def cell(): print(springfem.sweep('study.toml', 'notebook'))\n"
        "asyncio.run(cell())\n"
    )
    assert bench.python("script.py").communicate(timeout=300) == ("2 designs: 2 ok\n" * 2, "")


@pytest.mark.full
def test_an_outline_travels_with_its_designs_and_its_content_is_in_their_keys(bench):
    case = springfem.read_case(ROOT / "validation/data/cases/clover_0896.toml")
    case = case.replace({"mesh.level": 0, "load.points": 2})
    drawing = bench.folder / "part.dxf"
    springfem.export(case, drawing)
    drawn = case.replace({"spring.outline": str(drawing)})
    expected = springfem.solve(drawn).fem.force[-1]
    shutil.copy(drawing, bench.folder / "copy.dxf")

    def remove(line):  # as on a worker that cannot see this disk
        drawing.unlink(missing_ok=True)

    grid = {"spring.outline": [str(drawing), str(bench.folder / "copy.dxf")]}
    sweep = springfem.sweep(case, bench.out, grid=grid, workers=1, progress=remove)
    assert sweep.column("force_N") == pytest.approx([expected] * 2, rel=1e-6)
    assert len(bench.begun()) == 1
    assert Path(sweep.result(0).case.spring.outline).is_file()
    springfem.export(case.replace({"spring.ribbon_width": 3.6}), drawing)
    wider = springfem.sweep(drawn, bench.out, grid={"load.points": [2]}, workers=1)
    assert wider.column("force_N")[0] > 1.05 * expected


def test_a_material_named_by_a_number_keeps_its_name_in_the_rows_and_the_curves(bench):
    grid = {"material.name": [301]}
    sweep = springfem.sweep(A40, bench.out, workers=1, method="formula", grid=grid)
    sweep.table.write_text(sweep.table.read_text(), encoding="utf-8-sig")  # as Excel saves it
    assert sweep.column("material.name").tolist() == ["301"]
    assert sweep.result(0).case.material.name == "stainless 301"
