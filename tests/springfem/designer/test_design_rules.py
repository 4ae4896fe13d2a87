"""Each offered design, solved again from its file, against the rules of docs/design.md.

The rules are written out here from that page and the handbooks, and use none of the designer's
margins. `DESIGN_SEED=7 pytest -s -m full tests/springfem/test_design_rules.py` draws other needs.
"""

import os
import tomllib
from pathlib import Path

import numpy as np
import pytest

import springfem

FAULTS = Path(__file__).parents[1] / "faults"
SEED = int(os.environ.get("DESIGN_SEED", "2"))
LBF, ROUND_OFF = 4.4482216152605, 1 + 1e-9
KINDS = ("disc", "ring", "coil", "standard", "wave", "diaphragm", "disc", "clover", "ring", "niti")
TRAVEL = {"disc": 0.75, "clover": 0.75, "wave": 0.8, "ring": 0.95, "diaphragm": 2.0}
STANDARD_STEELS = ("spring steel", "51CrV4", "carbon steel")
MODULI = {  # GPa by °C: Schnorr, Handbook for Disc Springs (2003), pp. 74-75
    "17-7PH": {20: 195, 100: 190, 200: 180, 300: 171},
    "stainless 301": {20: 190, 100: 186, 200: 180},
}


def drawn_need(index):
    """Sized about a spring that could be made, so that most needs have a design."""
    rng, kind = np.random.default_rng([SEED, index]), KINDS[index % len(KINDS)]
    between = rng.uniform
    outer = between(25, 115)
    stroke, force = {
        "disc": (between(0.02, 0.15) * outer, between(0.5, 5) * outer**2),
        "standard": (between(0.03, 0.12) * outer, between(0.8, 3) * outer**2),
        "wave": (between(0.015, 0.035) * outer, between(0.02, 0.08) * outer**2),
        "coil": (between(0.1, 0.25) * outer, between(0.02, 0.1) * outer**2),
        "clover": (between(0.03, 0.1) * outer, between(0.03, 0.1) * outer**2),
        "diaphragm": (between(0.012, 0.025) * outer, between(0.05, 0.12) * outer**2),
        "ring": (between(0.1, 0.5) * outer, between(3, 9) * outer**2),
        "niti": (between(0.1, 0.4) * outer, between(2, 5) * outer**2),
    }[kind]
    family = {"standard": "disc", "coil": "wave", "niti": "ring"}.get(kind, kind)
    room = between(0.04, 0.12) * (1 + (kind == "standard"))
    window = {"min_force": force * (1 - room), "max_force": force * (1 + room)}
    name = str(rng.choice(["spring steel", "51CrV4", "carbon steel", "17-7PH", "stainless 301"]))
    need = {
        "window": [{"deflection": stroke, **window}],
        "spring": {"type": family} | ({"turns": 1} if kind == "wave" else {}),
        "material": {"name": name},
        "load": {"temperature": [[20], [20, 120], [180], [-30, 80]][rng.integers(4)]},
        "service": {"max_outer_diameter": outer},
        "design": {"minimize": str(rng.choice(["height", "mass"])), "count": 1 + (index % 4 == 3)},
    }
    service = need["service"]
    if rng.random() < 0.4:
        span = [0.5 * stroke, 0.6 * stroke]
        need["window"].append({"deflection": span, "min_force": 0.35 * force})
        if name in STANDARD_STEELS and rng.random() < 0.7:
            service["cycles"] = 1e5
    if rng.random() < 0.4:
        service["min_inner_diameter"] = outer * between(0.2, 0.3)
    if rng.random() < 0.3:
        service[str(rng.choice(["max_stress", "max_tensile_stress"]))] = between(1100, 1700)
    if rng.random() < 0.25:
        service["max_height"] = 12 * stroke
    if rng.random() < 0.25:
        service["min_energy"] = 0.47 * force * stroke / 1000
    if rng.random() < 0.2:
        need["design"]["max_travel"] = 0.6
    if kind == "standard":
        need["design"]["sizes"] = "standard"
    if family == "disc" and rng.random() < 0.4:
        need["load"]["friction"] = 0.08
    if kind == "ring" and rng.random() < 0.4:
        need["outer_material"] = {"name": "spring steel", "yield_strength": between(900, 1200)}
    if kind == "clover":  # a minute of CPU on the default mesh
        need["mesh"], need["design"]["count"] = {"level": 0}, 1
    if kind == "niti":
        need["outer_material"], need["load"] = {"name": "NiTi"}, {"temperature": [20]}
    return need


def warm(material, temperature):
    """The modulus, and the growth of a length."""
    if table := MODULI.get(material.name):
        table = {-60: 2 * table[20] - table[100]} | table
        ratio = np.interp(temperature, list(table), list(table.values())) / table[20]
        return material.youngs_modulus * ratio, 1.0
    rise = temperature - 20
    return material.youngs_modulus * (1 - 3.4e-4 * rise), 1 + 11.5e-6 * rise


def makers_coil(case, deflection):
    """The force and the bending stress of a coil wound crest to crest."""
    coil, (modulus, growth) = case.spring, warm(case.material, case.load.temperature)
    outer, inner, t = (
        growth * each for each in (coil.outer_diameter, coil.inner_diameter, coil.thickness)
    )
    waves, width, mean = coil.waves, (outer - inner) / 2, (outer + inner) / 2
    factor = 3.88 if waves <= 4 else 2.9 if waves <= 6.5 else 2.3 if waves <= 9.5 else 2.13
    rate = modulus * width * t**3 * waves**4 / (factor * mean**3 * coil.turns) * outer / inner
    force = rate * deflection
    return force, 3 * np.pi * force * mean / (4 * width * t**2 * waves**2)


def stress_at_om_when_flat(case):
    disc, modulus = case.spring, warm(case.material, case.load.temperature)[0]
    ratio = disc.outer_diameter / disc.inner_diameter
    k1 = ((ratio - 1) / ratio) ** 2 / ((ratio + 1) / (ratio - 1) - 2 / np.log(ratio)) / np.pi
    constant = 4 * modulus / (1 - case.material.poisson_ratio**2) / k1 / disc.outer_diameter**2
    return 3 / np.pi * constant * disc.thickness * (disc.free_height - disc.thickness)


def full_travel(case):
    """Of the whole, at 20 °C."""
    spring = case.to_dict()["spring"]
    one = {
        "disc": lambda: spring["free_height"] - spring["thickness"],
        "wave": lambda: spring["free_height"] - spring["turns"] * spring["thickness"],
        "clover": lambda: spring["cone_height"],
        "ring": lambda: spring["travel"] * spring["elements"],
        "diaphragm": lambda: (
            (spring["outer_support_diameter"] - spring["inner_support_diameter"])
            * np.tan(np.radians(spring["cone_angle"]))
            / 2
        ),
    }[spring["type"]]()
    return one * case.stack.series


def strength(material):
    return material.yield_strength or material.tensile_strength


def is_bought(case):
    """A standard steel disc, which is delivered with its catalogue's force."""
    return getattr(case.spring, "size", None) and case.material.name in STANDARD_STEELS


def handbook_stresses(result, service, tension):
    """Each rule on stress that the need leaves in force: its words, value and limit."""
    case, stress = result.case, result.fem.stress
    kind, material = case.spring.type, case.material
    outer = case.outer_material or material
    steel = material.name in STANDARD_STEELS and material.yield_strength in (1200, 1400)
    if "max_stress" in service or (kind == "disc" and case.spring.size and steel):
        return
    if kind == "disc":
        yield "stress at OM", stress_at_om_when_flat(case), 1600 if steel else strength(material)
    for side, each in (("inner", material), ("outer", outer)) * (kind == "ring"):
        if each.model == "elastic":
            yield f"{side} hoop stress", np.abs(stress[f"{side}_hoop"]).max(), strength(each)
    if "max_tensile_stress" in service or outer.model != "elastic":
        return
    if kind == "wave":
        bending = tension if case.spring.turns > 1 else stress["bending"].max()
        yield "bending stress", bending, material.tensile_strength or material.yield_strength
    else:
        yield "tension", tension, strength(outer)


def rules(need, case):
    """Each rule at the case's temperature: its words, a value, and the most that this may be."""
    result, spring, service = springfem.solve(case), case.spring, need.get("service", {})
    fem, top = result.fem, case.load.deflection
    assert result.status == "ok"
    is_coil = getattr(spring, "turns", 1) > 1
    if is_coil:
        force, peak = makers_coil(case, top)
        tension, energy = peak, force * top / 2000
    else:
        peak, tension = fem.stress["peak"].max(), fem.stress["peak_tensile"].max()
        energy = fem.figures["energy_J"]
    if "min_energy" in service and (preload := case.service.preload_deflection):
        before = springfem.solve(case, deflection=preload, service=None)
        energy -= (before.formula if is_coil else before.fem).figures["energy_J"]
    for window in need["window"]:
        for at in np.atleast_1d(window["deflection"]).tolist():
            if is_coil:
                force = makers_coil(case, at)[0]
            else:  # between points, a solve of its own to that deflection
                shorter = {"load.deflection": at, "service": None}
                own = result if at == top else springfem.solve(case.replace(shorter))
                force = (own.formula if is_bought(case) else own.fem).figures["force_N"]
            yield "least force", window["min_force"], force
            yield "greatest force", force, window.get("max_force", np.inf)
    yield from handbook_stresses(result, service, tension)
    growth = warm(case.material, case.load.temperature)[1]
    most_travel = need["design"].get("max_travel", TRAVEL[spring.type])
    yield "travel", top, most_travel * full_travel(case) * growth
    if spring.type == "disc" and case.stack.series > 1:
        yield "cone ratio in series", spring.free_height / spring.thickness - 1, 1.3
    if spring.type == "ring":
        yield "friction angle", np.degrees(np.arctan(case.load.friction)), spring.taper_angle
    if "martensite" in fem.curves:
        yield "martensite", fem.curves["martensite"].max(), 0.999
    yield "max_stress", peak, service.get("max_stress", np.inf)
    yield "max_tensile_stress", tension, service.get("max_tensile_stress", np.inf)
    yield "min_energy", service.get("min_energy", 0), energy
    yield "outer diameter", spring.outer_diameter, service.get("max_outer_diameter", 500)
    bore = spring.tip_diameter if spring.type == "diaphragm" else spring.inner_diameter
    yield "bore", service.get("min_inner_diameter", 0), bore
    checks = {check.name: check for check in result.checks}
    if "max_height" in service:
        yield "height", checks["height_mm"].value, service["max_height"]
    if "cycles" in service:
        yield "life", service["cycles"], checks["fatigue_life_cycles"].value or 0
    yield "failed checks", sum(check.verdict == "fail" for check in result.checks), 0


def assert_keeps_the_rules(need, answer, folder):
    answer.save(folder)
    files = sorted(folder.glob("design_*.toml"))
    assert len(files) == len(answer.designs)
    broken = [
        (file.name, temperature, words, value, most)
        for file in files
        for temperature in need.get("load", {}).get("temperature", [20])
        for words, value, most in rules(
            need, springfem.read_case(file).replace({"load.temperature": temperature})
        )
        if not value <= most * ROUND_OFF
    ]
    assert not broken


@pytest.mark.full
@pytest.mark.parametrize("index", range(30))
def test_every_design_offered_for_a_drawn_need_keeps_the_documented_rules(index, tmp_path):
    need = drawn_need(index)
    answer = springfem.design(need)
    print(f"need {index}, {KINDS[index % len(KINDS)]}: {len(answer.designs)} offered")
    if not answer.designs:
        pytest.skip("nothing is offered, so there is no design to check")
    assert_keeps_the_rules(need, answer, tmp_path)


def fault(name, **changes):
    tables = tomllib.loads((FAULTS / f"{name}_need.toml").read_text())
    return tables | {title: tables.get(title, {}) | keys for title, keys in changes.items()}


def one_window(deflection, force, tolerance):
    least, most = force * (1 - tolerance), force * (1 + tolerance)
    return {"window": [{"deflection": deflection, "min_force": least, "max_force": most}]}


def headline(answer):
    return str(answer).splitlines()[0]


def test_a_coil_is_sized_by_the_makers_formula_and_never_called_confirmed(tmp_path):
    answer = springfem.design(need := fault("coil"))
    assert answer.designs[0].case.spring.turns > 1
    assert "makers' formula" in headline(answer)
    assert "confirm" not in str(answer)
    assert answer.to_dict()["designs"][0]["basis"] == "the makers' formula"
    in_mm = one_window(answer.designs[0].case.load.deflection, 18 * LBF, 0.1)
    assert_keeps_the_rules(need | in_mm, answer, tmp_path)


def test_a_ring_springs_tension_stays_under_the_yield_strength(tmp_path):
    answer = springfem.design(need := fault("ring"))
    assert answer.designs[0].results[0].fem.stress["peak_tensile"].max() <= 1400
    in_mm = one_window(60, 150e3, 1 / 3) | {"service": {"min_energy": 5000}}
    assert_keeps_the_rules(need | in_mm, answer, tmp_path)


def test_each_warning_of_yield_names_its_ring(case):
    weak = {"youngs_modulus": 206e3, "yield_strength": 300}
    ring = case("ring_steel", {"material": weak, "outer_material": weak})
    found = [
        x.values for x in springfem.formula(ring).assessment.findings if x.code == "past_yield"
    ]
    assert [(each["body"], each["key"]) for each in found] == [
        ("inner", "material.yield_strength"),
        ("outer", "outer_material.yield_strength"),
    ]


def test_a_hot_joint_is_designed_with_the_hot_modulus():
    need = fault("bolt", service={"max_outer_diameter": "2.25 in"}, design={"count": 1})
    answer = springfem.design(need)
    best = answer.designs[0]
    cold = springfem.solve(best.case, temperature=20).fem.force[-1]
    assert best.window_forces[0][0][0] / cold == pytest.approx(179.6 / 195, rel=1e-3)
    assert cold * 179.6 / 195 == pytest.approx(8000 * LBF, rel=0.05)
    assert "loss of strength at 204.4 °C" in headline(answer)


@pytest.mark.full
def test_the_headline_of_the_nested_stack_says_that_it_has_no_friction():
    answer = springfem.design(fault("nested"))
    assert answer.designs[0].case.stack.parallel == 3
    assert "Left out: friction between the nested springs" in headline(answer)


def one_size(**tables):
    need = {"window": {"deflection": 0.2, "min_force": 100}, "spring": {"size": "C40"}}
    need |= {"stack": {"series": 1, "parallel": 1}, "mesh": {"level": 0}}
    return springfem.design(need | {"service": {"max_stress": 2000}} | tables)


@pytest.mark.parametrize("friction", [0, 0.1])
def test_nested_discs_have_friction_or_the_headline_says_that_they_have_none(friction):
    answer = one_size(stack={"series": 1, "parallel": 2}, load={"friction": friction})
    assert ("Left out: friction between the nested" in headline(answer)) == (not friction)
    assert bool(answer.to_dict()["designs"][0]["left_out"]) == (not friction)


OUTSIDE = "not confirmed: it is outside the service temperatures of its material"


@pytest.mark.parametrize(
    ("material", "temperature", "verdict"),
    [
        ("titanium", 20, "confirmed by finite elements at 20 °C"),
        ("17-7PH", 90, "confirmed by finite elements at 90 °C"),
        ("titanium", [20, 150], "not confirmed: at 150 °C the modulus is that of 20 °C"),
        ("17-7PH", 330, f"{OUTSIDE}; at 330 °C the modulus is extrapolated"),
        ("steel", -150, f"{OUTSIDE}; at -150 °C the modulus is extrapolated"),
    ],
)
def test_a_design_is_confirmed_only_where_its_modulus_is_known(material, temperature, verdict):
    answer = one_size(material=material, load={"temperature": temperature})
    assert verdict in headline(answer)
    assert ("Not confirmed" in " ".join(answer.warnings)) == verdict.startswith("not")


def test_a_life_past_the_fatigue_data_is_not_confirmed():
    answer = one_size(service={"cycles": 1e9})
    assert "not confirmed: service.cycles is past the end" in headline(answer)


def test_a_nested_design_at_a_height_says_that_it_stands_higher():
    window = {"height": 3.1, "min_force": 100}  # 0.2 mm under the handbook's 2.3 + 1
    answer = one_size(window=window, stack={"series": 1, "parallel": 2})
    assert "nested discs stand higher" in headline(answer)
