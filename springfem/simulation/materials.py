"""The solver's material for each value of `material.model`."""

from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import Any

import fem
from springfem.core.errors import InputError
from springfem.inputs.materials import Material
from springfem.inputs.stress_strain import flow_curve


def _by_field_names(kind: Any, material: Material) -> Any:
    return kind(**{each.name: getattr(material, each.name) for each in fields(kind)})


def _plastic(material: Material) -> fem.VonMises:
    modulus, table = material.youngs_modulus, material.stress_strain
    curve = flow_curve(table, modulus) if table else ((0.0, material.yield_strength or 0.0),)
    kinematic = float(material.hardening_rule != "isotropic")
    return fem.VonMises(
        modulus, material.poisson_ratio, curve[0][1], material.hardening, kinematic, curve[1:]
    )


# A new model is a line here and a value of `Material.model`.
MATERIAL_MODELS: dict[str, Callable[[Material], Any]] = {
    "elastic": partial(_by_field_names, fem.Elastic),
    "plastic": _plastic,
    "superelastic": partial(_by_field_names, fem.Superelastic),
}


def solver_material(material: Material) -> fem.Material:
    if material.model not in MATERIAL_MODELS:
        raise InputError(f'material.model = "{material.model}" has no finite-element material.')
    solid: fem.Material = MATERIAL_MODELS[material.model](material)
    return solid
