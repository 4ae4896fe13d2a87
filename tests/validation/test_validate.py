import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

import fem
import springfem
from springfem.cli import make_app
from validation import outcomes
from validation.studies import NAMES, chosen
from validation.study import Study, Validation
from validation.text import conclusion

SAMPLE = Path(__file__).with_name("validation_format_1.json")


def validate(*arguments):
    return CliRunner().invoke(
        make_app(), ["validate", *map(str, arguments)], catch_exceptions=False
    )


@pytest.fixture
def stiffened(monkeypatch):
    """The solver's elastic material is 5 % stiffer than it is told to be."""
    build = fem.Elastic.__init__

    def spoilt(self, youngs_modulus, poisson_ratio):
        build(self, 1.05 * youngs_modulus, poisson_ratio)

    monkeypatch.setattr(fem.Elastic, "__init__", spoilt)


def test_a_sound_solver_passes_with_a_line_for_each_study():
    result = validate("cantilever", "diaphragm-tables")
    assert result.exit_code == 0
    assert [line.split()[:2] for line in result.stdout.splitlines()[:2]] == [
        ["solver-cantilever", "pass"],
        ["diaphragm-tables", "pass"],
    ]


@pytest.mark.parametrize(
    "study",
    [
        "cantilever",
        *(
            pytest.param(name, marks=pytest.mark.full)
            for name in ("slit-plate", "hertz", "calculix")
        ),
    ],
)
def test_a_stiffness_spoilt_by_5_percent_exits_1(stiffened, study):
    result = validate(study, "--json")
    (found,) = json.loads(result.stdout)["studies"]
    assert (result.exit_code, found["status"], found["failure"]) == (1, "fail", None)
    assert max(abs(check["error"]) for check in found["verifications"]) > 0.015


def test_a_validation_reports_any_error_and_exits_0(stiffened):
    result = validate("belleville", "--json")
    assert result.exit_code == 0
    assert json.loads(result.stdout)["studies"][0]["status"] == "reported"


def test_a_study_that_stops_short_fails_and_the_others_still_run(monkeypatch, tmp_path):
    def stop(*_, **__):
        raise fem.NoEquilibrium("<no> equilibrium")

    monkeypatch.setattr(fem.Solver, "advance", stop)
    result = validate("cantilever", "diaphragm-tables", "--out", tmp_path)
    first, second = json.loads((tmp_path / "validation.json").read_text())["studies"]
    assert (result.exit_code, first["failure"], second["status"]) == (1, "<no> equilibrium", "pass")
    assert "&lt;no&gt; equilibrium" in (tmp_path / "report.html").read_text("utf-8")


def test_the_page_the_json_and_the_csv_hold_the_same_errors(tmp_path):
    printed = json.loads(validate("belleville", "--json", "--out", tmp_path).stdout)
    assert printed == json.loads((tmp_path / "validation.json").read_text())
    found = printed["studies"][0]["validations"]
    with (tmp_path / "validation.csv").open(encoding="utf-8") as file:
        assert [float(row["error"]) for row in csv.DictReader(file)] == [x["error"] for x in found]
    page = (tmp_path / "report.html").read_text("utf-8")
    assert f"{100 * found[0]['error']:.1f} %" in page and "data:image/png" in page
    assert len((tmp_path / "tables/disc-belleville_parts.csv").read_text().splitlines()) == 1 + 4


def keys(data, path=""):
    if isinstance(data, dict):
        return {f"{path}.{k}" for k in data}.union(
            *(keys(v, f"{path}.{k}") for k, v in data.items())
        )
    return set().union(*(keys(each, path) for each in data)) if isinstance(data, list) else set()


def test_every_key_of_format_1_is_still_written():
    sample = json.loads(SAMPLE.read_text())
    now = outcomes.to_dict([outcomes.run(study["name"]) for study in sample["studies"]])
    assert now["format"] == 1 and keys(sample) <= keys(now)


def test_a_part_of_a_name_takes_each_study_that_has_it():
    assert chosen(["MAP", "slit_plate", "wave-map"]) == [
        "solver-slit-plate",
        "disc-map",
        "wave-map",
    ]
    assert chosen([]) == list(NAMES)


def test_an_unknown_study_is_refused_with_the_nearest():
    with pytest.raises(springfem.InputError, match=r"herz is not a study\. Did you mean hertz"):
        validate("herz")


def test_a_folder_that_is_a_file_is_refused_before_any_work(tmp_path, monkeypatch):
    monkeypatch.delattr(outcomes, "run")
    (tmp_path / "file").touch()
    with pytest.raises(springfem.InputError, match="is a file"):
        validate("--out", tmp_path / "file")


def test_the_command_loads_nothing_heavy_until_it_runs():
    script = "import sys, validation.command; print(*sys.modules)"
    root = Path(outcomes.__file__).parents[1]
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True).split()
    assert not {"numba", "scipy", "matplotlib", "gmsh", "fem"} & set(loaded)


def test_comparisons_alone_end_by_saying_what_was_compared():
    study = Study("", "", validations=[Validation("rate of six washers", "catalogue", 0.05)])
    ending = conclusion([outcomes.Outcome("wave-washers", study, 1.0)])
    assert ending.startswith("Compared 1 result: rate of six washers (catalogue).")
