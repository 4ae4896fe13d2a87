"""The smallest family, as another package would add it: a shallow washer that twists as a ring."""

from typing import Literal

import numpy as np

from springfem.inputs.schema import Length
from springfem.inputs.spring import Spring
from springfem.springs.design_space import DesignSpace, inner_diameters, of_width, outer_diameters
from springfem.springs.family import Family
from springfem.springs.formula import FormulaValues

CONE = 0.1  # of the thickness


class Washer(Spring):
    type: Literal["washer"] = "washer"
    thickness: Length


class WasherFamily(Family[Washer]):
    table = Washer
    title = "Toy washer"
    formula_name = "twisted ring"
    supports = ("lines",)
    template = (
        '[spring]\ntype = "washer"\nouter_diameter = 40\ninner_diameter = 32\nthickness = 0.5\n\n'
        "[load]\ndeflection = 0.02\n"
    )
    design_space = DesignSpace(
        {
            "outer_diameter": outer_diameters,
            "inner_diameter": inner_diameters(0.7, 0.85),
            "thickness": of_width(1 / 20, 1 / 4),
        }
    )

    def solid_deflection(self):
        return CONE * self.spring.thickness

    def volume(self):
        ring = self.spring
        return np.pi / 4 * (ring.outer_diameter**2 - ring.inner_diameter**2) * ring.thickness

    def formula(self, deflection, unloading):
        ring = self.spring
        width = (ring.outer_diameter - ring.inner_diameter) / 2
        inertia = ring.thickness**3 / 12 * np.log(ring.outer_diameter / ring.inner_diameter)
        rate = 2 * np.pi * self.material.youngs_modulus * inertia / width**2
        strain = deflection / width * ring.thickness / ring.inner_diameter
        return FormulaValues(rate * deflection, {"bore": self.material.youngs_modulus * strain})

    def model_setup(self, level, layers=2):
        from meshes.disc import Section, nested_set
        from springfem.springs.model_setup import ModelSetup

        ring, t = self.spring, self.spring.thickness
        section = Section(ring.outer_diameter, ring.inner_diameter, t, (1 + CONE) * t, 0.0, 0.0)
        mesh = nested_set(section, 1, level)
        return ModelSetup(mesh, sectors=0, clearance=t / 2, lines=("outer_edge", "inner_edge"))
