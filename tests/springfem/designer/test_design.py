"""Every design is solved again here, from its file, and held against the need by other code."""

import json
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest

import springfem
from springfem import Disc, InputError
from springfem.designer.designs import replaceable_files
from springfem.designer.run import design
from springfem.springs.disc.sizes import sizes

EXAMPLES = Path(__file__).parents[3] / "examples"
SAMPLES = Path(__file__).parents[1] / "samples"
STACK = {
    "window": [
        {"deflection": 2, "min_force": 1500},
        {"deflection": 6, "force": "5 kN", "tolerance": "10%"},
    ],
    "service": {"max_outer_diameter": 60, "cycles": 1e5},
    "stack": {"parallel": 1},
    "design": {"sizes": "standard"},
}


def example(name, **changes):
    tables = tomllib.loads((EXAMPLES / f"need_{name}.toml").read_text())
    return tables | {title: tables.get(title, {}) | keys for title, keys in changes.items()}


def force_at(case, deflection):
    changes = {"load.deflection": deflection, "service": None, "load.unload": False}
    return springfem.solve(case.replace(changes)).fem.force[-1]


def catalogue_force(case, deflection):
    return springfem.formula(case, deflection=deflection, service=None).formula.force[-1]


def test_the_guides_clutch_gets_a_disc_that_finite_elements_confirm(command, tmp_path):
    options = "--json", "--out", tmp_path, "--set", "design.count=1"
    run = command("design", EXAMPLES / "need_clutch.toml", *options)
    assert run.returncode == 0
    file = tmp_path / json.loads(run.stdout)["designs"][0]["file"]
    assert command("solve", file).returncode == 0
    case = springfem.read_case(file)
    assert case.spring.outer_diameter <= 180
    assert case.spring.free_height * case.stack.series <= 25
    for temperature in -40, 120:
        result = springfem.solve(case, temperature=temperature, points=40, tolerance=0.001)
        working = result.fem.deflection > 2.499
        assert np.abs(result.fem.force[working] / 8500 - 1).max() < 0.05
        assert result.fem.stress["peak_tensile"].max() < 1100
        lower, upper = result.formula.stress["III"][working][[0, -1]]
        assert 10 ** (10.10734911 - 0.00537616 * (upper - 0.5 * lower)) > 500_000


def test_the_lowest_standard_stack_is_found():
    """Against the catalogue curve of every size that could do, in every stack."""
    need = {"window": {"deflection": 3, "force": 4000, "tolerance": "4%"}}
    best = design(STACK | need | {"service": {"max_outer_diameter": 60}}).designs[0]
    fitting = []
    for size in sizes().values():
        if size.outer_diameter <= 60 and size.force > 3500:
            cone = size.free_height - size.thickness
            sold = springfem.formula(Disc(size=size.name), deflection=0.75 * cone).formula
            fitting += [
                count * size.free_height
                for count in range(int(np.ceil(4 / cone)), 61)
                if abs(np.interp(3 / count, sold.deflection, sold.force) / 4000 - 1) < 0.037
                and (count == 1 or cone / size.thickness < 1.301)
            ]
    assert best.height == pytest.approx(min(fitting))


def test_standard_stacks_meet_every_window_and_come_in_the_order_of_the_goal():
    answer = design(STACK | {"design": {"sizes": "standard", "minimize": "mass"}})
    assert len(answer.designs) == 3
    assert [each.mass for each in answer.designs] == sorted(each.mass for each in answer.designs)
    for each in answer.designs:
        assert each.case.spring == Disc(size=each.case.spring.size)
        assert catalogue_force(each.case, 2) > 1500
        assert 4500 < catalogue_force(each.case, 6) < 5500


def test_a_free_design_beats_the_standard_one_and_keeps_to_its_ranges():
    service = STACK["service"] | {"price_per_kg": 8, "price_per_piece": 0.1}
    service |= {"moving_mass": 2, "min_frequency": 50}
    need = STACK | {"service": service, "design": {"minimize": "cost", "count": 1}}
    free, standard = design(need | {"spring": {"thickness": ["0.07 in", 3]}}).designs
    assert free.case.spring.size is None
    assert free.cost < standard.cost
    assert free.cost == pytest.approx(8 * free.mass + 0.1 * free.case.stack.series)
    assert 1.778 <= free.case.spring.thickness <= 3
    checks = springfem.solve(free.case.replace({"service.preset": True})).checks
    assert {check.name for check in checks if check.verdict in ("warn", "fail")} <= {
        "formula_range"
    }


def test_a_value_that_is_fixed_is_not_rounded():
    spring = {"outer_diameter": "1.5625 in", "inner_diameter": 20.4}
    need = {"window": {"deflection": 0.5, "force": 4000, "tolerance": 100}, "spring": spring}
    best = design(need | {"stack": {"series": 1, "parallel": 1}}).designs[0]
    assert best.case.spring.outer_diameter == 39.6875
    assert 3900 < force_at(best.case, 0.5) < 4100


@pytest.mark.parametrize(
    ("name", "least", "most"),
    [
        pytest.param("wave", 230, 270, marks=pytest.mark.full),
        pytest.param("diaphragm", 5580, 6420, marks=pytest.mark.full),
        pytest.param("clover", 54, 66, marks=pytest.mark.full),
        pytest.param("ring", 80e3, 130e3, marks=pytest.mark.full),
    ],
)
def test_each_other_family_gets_a_design_whose_file_solves(name, least, most, tmp_path):
    need = example(name, design={"count": 1})
    design(need).save(tmp_path)
    result = springfem.solve(springfem.read_case(tmp_path / "design_1.toml"))
    assert result.status == "ok"
    assert not [check for check in result.checks if check.verdict == "fail"]
    assert result.case.spring.outer_diameter <= need["service"]["max_outer_diameter"]
    for deflection in np.atleast_1d(need["window"][0]["deflection"]):
        assert least < force_at(result.case, float(deflection)) < most


@pytest.mark.full
def test_a_wave_spring_of_many_turns_is_found_though_its_formula_is_far_off():
    windows = [{"deflection": at, "force": 40 * at / 3, "tolerance": "10%"} for at in (3, 6)]
    service = {"max_outer_diameter": 30, "min_inner_diameter": 22, "cycles": 1e5}
    need = {"window": windows, "spring": {"type": "wave"}, "material": "17-7PH", "service": service}
    case = design(need | {"design": {"count": 1}}).designs[0].case
    assert case.spring.waves % 1 == 0.5
    assert springfem.solve(case).formula.stress["bending"].max() < 0.53 * 1620


@pytest.mark.full
@pytest.mark.parametrize(("key", "limit"), [("max_height", 6), ("max_outer_diameter", 80)])
def test_easing_the_limit_that_binds_as_far_as_it_says_gives_a_design(key, limit):
    answer = design(example("clutch", service={key: limit}, design={"count": 1}))
    binding = next(each for each in answer.binding if each.key == f"service.{key}")
    assert (answer.status, binding.alone) == ("no_fit", True)
    eased = example("clutch", service={key: 1.03 * binding.best}, design={"count": 1})
    assert design(eased).designs


def test_if_nothing_fits_the_limit_is_named_and_the_exit_status_is_1(command, tmp_path):
    file = tmp_path / "need.toml"
    file.write_text(
        '[[window]]\ndeflection = 0.5\nforce = 4800\ntolerance = "5%"\n'
        '[spring]\nsize = "A40"\n[stack]\nparallel = 1\n[service]\nmax_height = 3\n'
    )
    run = command("design", file, "--out", tmp_path / "out")
    assert run.returncode == 1
    words = " ".join(run.stdout.split())
    assert "service.max_height, which is 3.000 mm; the rest of the need takes about 3.150" in words
    assert not list(tmp_path.glob("out/*.toml"))


def test_a_second_run_replaces_the_files_of_the_first_but_not_one_that_was_edited(tmp_path):
    design(STACK).save(tmp_path)
    fewer = design(STACK | {"design": {"sizes": "standard", "count": 1}})
    fewer.save(tmp_path)
    assert [file.name for file in tmp_path.glob("*.toml")] == ["design_1.toml"]
    fewer.designs[0].case.replace({"load.points": 7}).save(tmp_path / "design_1.toml")
    with pytest.raises(InputError, match="would be replaced"):
        fewer.save(tmp_path)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"window": None}, r"at least one \[\[window\]\]"),
        ({"window": {"deflection": 2, "force": 100}}, "with window.tolerance"),
        ({"window": {"deflection": 2, "force": 100, "tolerance": 0.05}}, "A bare number is in N"),
        ({"window": {"min_force": 100}}, "window.deflection is missing"),
        ({"windows": []}, "Did you mean window"),
        ({"spring": {"thikness": 2}}, "Did you mean thickness"),
        ({"spring": {"thickness": [1, 2, 3]}}, "is no range"),
        ({"spring": {"inner_diameter": 200}}, "can be made"),
        ({"load": {"force": 2}}, "no place in a need"),
        ({"load": {"at": "bearing"}}, "does not apply to a disc"),
        ({"material": "17-7PH"}, "give material.fatigue_limit"),
        ({"design": {"minimize": "cost"}}, "needs service.price_per_kg"),
        ({"design": {"sizes": "standard"}, "spring": {"type": "ring"}}, "discs alone"),
    ],
)
def test_a_need_that_makes_no_sense_is_refused_before_any_search(changes, words):
    with pytest.raises(InputError, match=words):
        design(example("clutch") | changes, progress=pytest.fail)


def test_the_stored_answer_keeps_the_keys_of_format_1():
    def keys(data):
        inner = data.values() if isinstance(data, dict) else data if isinstance(data, list) else ()
        return set(data if isinstance(data, dict) else ()).union(*map(keys, inner))

    sample = json.loads((SAMPLES / "designs_format_1.json").read_text())
    assert keys(sample) <= keys(design(STACK).to_dict())
    assert springfem.solve(springfem.Case.from_dict(sample["designs"][0]["case"])).status == "ok"


@pytest.fixture
def stored(tmp_path):
    """The folder of a search, as format 1 has it."""
    shutil.copy(SAMPLES / "designs_format_1.json", tmp_path / "designs.json")
    shutil.copy(SAMPLES / "designs_format_1.toml", tmp_path / "design_1.toml")
    return tmp_path


def test_a_folder_of_format_1_is_read_and_may_be_replaced(stored):
    assert springfem.read_case(stored / "design_1.toml").spring.size == "A40"
    assert replaceable_files(stored) == [stored / "design_1.toml"]


@pytest.mark.parametrize("added", ["# ordered\n", '[sweep.grid]\n"load.deflection" = [0.4, 0.5]\n'])
def test_what_was_added_to_a_designs_file_is_not_overwritten(stored, added):
    with (stored / "design_1.toml").open("a") as file:
        file.write(added)
    with pytest.raises(InputError, match=r"design_1\.toml is not as a search left it"):
        replaceable_files(stored)


def test_a_designs_json_of_the_users_own_is_not_overwritten(tmp_path):
    (tmp_path / "designs.json").write_text('{"valve": "A40"}')
    with pytest.raises(InputError, match=r"designs\.json is not as a search left it"):
        replaceable_files(tmp_path)


def test_few_load_points_do_not_falsify_the_force_in_a_window():
    need = {
        "window": [{"deflection": at, "min_force": 100} for at in (0.4, 3.2)],
        "spring": {
            "outer_diameter": 60,
            "inner_diameter": 30,
            "thickness": 1.2,
            "free_height": 4.5,
        },
        "stack": {"series": 1, "parallel": 1},
        "service": {"max_stress": 9000},
        "design": {"max_travel": 1},
        "load": {"points": 4},
        "mesh": {"level": 0},
    }
    best = design(need).designs[0]
    assert best.window_forces[0][0][0] == pytest.approx(force_at(best.case, 0.4), rel=0.003)


@pytest.mark.full
def test_a_design_is_found_where_rounding_or_a_tight_stress_would_spoil_it():
    """A diaphragm of 288 x 228 x 3.57 mm gives these forces with 2,006 MPa, so one exists."""
    pairs = (2.354, 11291), (4.708, 11686)
    need = {
        "window": [{"deflection": at, "force": force, "tolerance": "3%"} for at, force in pairs],
        "spring": {"type": "diaphragm"},
        "service": {"max_outer_diameter": 290.8, "max_height": 21.84, "max_stress": 2066},
    }
    assert design(need).status == "ok"
