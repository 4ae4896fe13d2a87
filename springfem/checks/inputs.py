"""Findings about a case's inputs: those that look like typing errors, and what was assumed."""

from collections.abc import Iterator

from springfem.core.findings import Finding, note, warning
from springfem.inputs import library
from springfem.inputs.materials import MOST_STRESS, PLASTIC_KEYS, Material
from springfem.inputs.spring import RoundSpring
from springfem.inputs.temperature import strength_note, temperature_findings
from springfem.springs.family import Family

_MISTYPED_MODULI = (10e3, 32e3)  # from bronze in kp/mm² to steel in ksi
_ALIKE = 4  # values that match another material's are no coincidence
_SMALLEST_USUAL_MM = 3.5  # outer diameter; makers' smallest washers are about 4 mm


def doubtful_inputs(family: Family) -> Iterator[Finding]:
    """A number that may be in the wrong unit is quoted as it was typed, in any reader's units."""
    inputs, spring = family.inputs, family.drawn
    if isinstance(spring, RoundSpring) and _may_be_inches(spring):
        yield warning(
            "may_be_inches",
            "spring.outer_diameter is {typed:g} mm: a bare number is millimetres. If the "
            'dimensions are inches, write each as "{typed:g} in".',
            typed=spring.outer_diameter,
        )
    for material in family.materials.values():
        yield from temperature_findings(material, family.load.temperature)
    for table in filter(None, (inputs.material, inputs.outer_material)):
        yield from _mistyped_modulus(table)
        yield from _overridden_name(table)
        for key in PLASTIC_KEYS if inputs.in_use(table).model != "plastic" else ():
            if getattr(table, key) is not None:
                wording = '{key} has no effect without <{title}.model = "plastic"|a plastic '
                wording += "material> or [preset]."
                title = table.table_name
                yield warning("key_unused", wording, key=f"{title}.{key}", title=title)
    for key in "service.max_stress", "service.max_tensile_stress":
        if (limit := inputs.value(key) or 0) > MOST_STRESS * family.material.youngs_modulus:
            yield warning(
                "may_be_psi",
                "{key} is {typed:g} MPa, which no spring reaches: a bare number is in MPa. If it "
                'is psi, write "{typed:g} psi".',
                key=key,
                typed=limit,
            )


def _may_be_inches(spring: RoundSpring) -> bool:
    is_bare = not isinstance(spring.given.get("outer_diameter", ""), str)
    is_thin = getattr(spring, "thickness", 1.0) < 0.1 and spring.outer_diameter < 12
    return is_bare and (spring.outer_diameter < _SMALLEST_USUAL_MM or is_thin)


def _mistyped_modulus(material: Material) -> Iterator[Finding]:
    """In ksi or kp/mm², a metal's modulus passes for a composite's."""
    is_bare = not isinstance(material.given.get("youngs_modulus", ""), str)
    is_low = _MISTYPED_MODULI[0] < material.youngs_modulus < _MISTYPED_MODULI[1]
    if is_bare and is_low and material.model != "superelastic":
        yield warning(
            "may_be_ksi",
            "{key} is {typed:g} MPa, far below a spring metal's: a bare number is in MPa. Write "
            '"{typed:g} ksi" or "{typed:g} kp/mm2" if you mean those.',
            key=f"{material.table_name}.youngs_modulus",
            typed=material.youngs_modulus,
        )


def _overridden_name(material: Material) -> Iterator[Finding]:
    """A saved case spells out every value, so a new name in it alone changes nothing."""
    given = material.given if "name" in material.given else {}
    own = [key for key in given if key not in ("name", "model") and material.has_own(key)]
    for name, known in library.LIBRARY.items():
        alike = [key for key in given if key in known and getattr(material, key) == known[key]]
        if (left := [key for key in own if key in alike]) and len(alike) >= _ALIKE:
            yield warning(
                "name_overridden",
                "{key} is {name}, but {table_key} overrides it with values of {other}: {left}. "
                "Remove them to get {name}.",
                key=f"{material.table_name}.name",
                table_key=f"[{material.table_name}]",
                name=material.name,
                other=name,
                left=", ".join(left),
            )
            return


def assumptions(family: Family) -> Iterator[Finding]:
    """About its materials."""
    for material in family.materials.values():
        yield from _source(material, cold=family.inputs.value(material.table_name))
        yield from _yielding(material)
        if warm := strength_note(material, family.load.temperature):
            yield note("warm_strengths", "{text}", text=warm)


def _source(material: Material, cold: Material) -> Iterator[Finding]:
    title, entry = material.table_name, material.library_entry
    assumed = [
        key.replace("_", " ")
        for key in ("poisson_ratio", "density", "yield_strength")
        if key not in material.given and getattr(material, key)
    ]
    if entry and material.name != library.DEFAULT:
        own = [key for key in material.given if key not in ("name", "model") and cold.has_own(key)]
        wording = "{name}: {source} Your own: {own}." if own else "{name}: {source}"
        values = {"name": material.name, "source": entry.source, "own": ", ".join(own)}
        yield note("material_source", wording, **values)
    elif entry:
        if material.yield_strength and not material.has_own("yield_strength"):
            yield note(
                "yield_assumed",
                "The material is taken as {name}, with an assumed yield strength of {yield_MPa:g}.",
                name=material.name,
                yield_MPa=material.yield_strength,
            )
    elif assumed == ["poisson ratio"]:
        wording, key = "Assumed: {key} <=|of> {ratio:g}.", f"{title}.poisson_ratio"
        yield note("figures_assumed", wording, key=key, ratio=material.poisson_ratio)
    elif assumed:  # only a steel's modulus brings more than Poisson's ratio
        wording = "Assumed for {key}, as for spring steel: {figures}."
        yield note("figures_assumed", wording, key=f"[{title}]", figures=", ".join(assumed))


def _yielding(material: Material) -> Iterator[Finding]:
    title = material.table_name
    if material.model == "plastic" and material.stress_strain:
        wording = "Yield and hardening follow {key} alone."
        yield note("hardening_by_table", wording, key=f"{title}.stress_strain")
    elif material.model == "plastic" and material.hardening_modulus is None:
        yield note(
            "hardening_assumed",
            "Assumed: {key} <=|of> {modulus_MPa:.0f}, a twentieth of the modulus. The set depends "
            "on it and on the yield strength: give your own.",
            key=f"{title}.hardening_modulus",
            modulus_MPa=material.hardening,
        )
    elif material.model == "elastic" and material.yield_strength is None:
        wording = "No stress is checked against yield: give {key}."
        yield note("yield_unknown", wording, key=f"{title}.yield_strength")
