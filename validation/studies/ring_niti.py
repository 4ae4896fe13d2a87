import numpy as np

import springfem
from analytic.ring import Plateaus, Taper, size_ring_spring
from validation.solving import both
from validation.studies.ring_equations import NITI, PAPER
from validation.studies.ring_ringfeder import FRICTION, TAPER_ANGLE
from validation.study import Input, Plot, Row, Statement, Study, Table

_FORCE, _DIAMETER, _STEEL_STRESS = 125_000.0, 44.0, 1150.0
_STRAINS = (0.05, 0.08)  # the paper's range
_ENERGY = 1e6  # J: so much that whole tapers do not blur the formula's ratios
_SEVERAL, _AN_ORDER = 3, 10  # what we take the paper's words to mean


def _one_taper(strain: float | None) -> Row:
    """Sized by the paper's equations; length and mass for each kJ lost in a stroke."""
    niti = Plateaus(560.0, 250.0, strain) if strain else None
    taper = Taper(TAPER_ANGLE, FRICTION)
    size = size_ring_spring(_FORCE, _ENERGY, _DIAMETER, taper, _STEEL_STRESS, niti)
    travel = float(size.deflection / size.tapers)
    stagger = travel * np.tan(np.radians(TAPER_ANGLE))
    ring = springfem.Ring(
        outer_diameter=_DIAMETER + 2 * size.outer_area / size.ring_width - stagger,
        inner_diameter=_DIAMETER - 2 * size.inner_area / size.ring_width + stagger,
        contact_diameter=_DIAMETER,
        ring_width=float(size.ring_width),
        taper_angle=TAPER_ANGLE,
        travel=travel,
    )
    outer = {"outer_material": "NiTi"} if niti else {}
    fem = both(ring, deflection=travel, friction=FRICTION, unload=True, tolerance=0.02, **outer)[0]
    lost = fem.figures["energy_lost_J"] / 1000
    return {
        "outer_ring": f"NiTi at {100 * strain:g} %" if strain else "steel",
        "force_N": fem.figures["force_N"],
        "fem_length_mm": fem.figures["free_length_mm"] / lost,
        "formula_length_mm": size.length / (_ENERGY / 1000),
        "fem_mass_kg": fem.figures["mass_kg"] / lost,
        "formula_mass_kg": size.mass / (_ENERGY / 1000),
    }


def _gains(steel: Row, niti: Row) -> Row:
    return {"outer_ring": niti["outer_ring"]} | {
        f"{model}_times_{word}": steel[f"{model}_{key}"] / niti[f"{model}_{key}"]
        for word, key in (("shorter", "length_mm"), ("lighter", "mass_kg"))
        for model in ("fem", "formula")
    }


def run() -> Study:
    steel, *others = rows = [_one_taper(strain) for strain in (None, *_STRAINS)]
    gains = [_gains(steel, niti) for niti in others]
    claims = (
        ("shorter", _SEVERAL, "several (3) times"),
        ("lighter", _AN_ORDER, "an order of magnitude (10 times)"),
    )
    return Study.of(
        "Is a NiTi ring spring shorter and lighter?",
        "Springs of steel, and with outer rings of NiTi at both ends of the paper's range of "
        "strain, are sized by its equations for one force. Finite elements then find the energy "
        "that one taper of each loses in a stroke. Length and mass are compared for the same "
        "energy. The paper gives no example, so the figures hold for this duty alone. The "
        "thresholds in brackets are ours.",
        PAPER,
        Input(
            "assumed",
            "125 kN on a contact diameter of 44 mm, taper 14.5 degrees, friction 0.12, steel "
            "at 1150 MPa, rings five steel walls wide, densities 7850 and 6450 kg/m³.",
        ),
        NITI,
        *(
            Statement(
                f"With {gain['outer_ring']} strain it is {words} {word}.",
                gain[f"fem_times_{word}"] >= least,
                f"{gain[f'fem_times_{word}']:.1f} times by finite elements, and "
                f"{gain[f'formula_times_{word}']:.1f} by the equations.",
            )
            for word, least, words in claims
            for gain in gains
        ),
        Table("springs", "Length and mass for each kJ lost in a stroke.", rows),
        Table("gains", "Steel over NiTi.", gains),
        Plot("Steel over NiTi.", gains, "outer_ring", "times", marks=list(gains[0])[1:]),
    )
