"""The solver's material for each value of `material.model`."""

from dataclasses import fields
from typing import Any

import fem
from springfem.core.errors import InputError
from springfem.inputs.materials import Material

# A new model is a line here and a value of `Material.model`. Its keys are the class's fields.
MATERIAL_MODELS: dict[str, Any] = {"elastic": fem.Elastic, "superelastic": fem.Superelastic}


def solver_material(material: Material) -> fem.Material:
    if material.model not in MATERIAL_MODELS:
        raise InputError(f'material.model = "{material.model}" has no finite-element material.')
    kind = MATERIAL_MODELS[material.model]
    return kind(**{each.name: getattr(material, each.name) for each in fields(kind)})
