"""The smallest families, as another package would add them: a washer that twists as a ring."""

from typing import Literal

import numpy as np

from springfem.inputs.schema import Length
from springfem.inputs.spring import RoundSpring, Spring
from springfem.springs.design_space import DesignSpace, inner_diameters, of_width, outer_diameters
from springfem.springs.family import Family, Supports
from springfem.springs.formula import FormulaValues
from springfem.springs.handbook import Handbook

CONE = 0.1  # of the thickness


class Washer(Spring):
    type: Literal["washer"] = "washer"
    radius: Length
    width: Length
    thickness: Length


class WasherFamily(Family):
    """It has no formula and no diameters."""

    table = Washer
    title = "Toy washer"
    supports = Supports(("lines",))
    template = (
        '[spring]\ntype = "washer"\nradius = 18\nwidth = 4\nthickness = 0.5\n\n'
        "[load]\ndeflection = 0.02\n"
    )

    def solid_deflection(self):
        return CONE * self.spring.thickness

    def volume(self):
        return 2 * np.pi * self.spring.radius * self.spring.width * self.spring.thickness

    def model_setup(self, level, layers=2):
        from meshes.disc import Section, nested_set
        from springfem.springs.model_setup import ModelSetup

        middle, width, t = 2 * self.spring.radius, self.spring.width, self.spring.thickness
        mesh = nested_set(Section(middle + width, middle - width, t, (1 + CONE) * t), 1, level)
        return ModelSetup(mesh, sectors=0, clearance=t / 2, lines=("outer_edge", "inner_edge"))


class Shim(RoundSpring):
    type: Literal["shim"] = "shim"
    thickness: Length

    @property
    def radius(self):
        return (self.outer_diameter + self.inner_diameter) / 4

    @property
    def width(self):
        return (self.outer_diameter - self.inner_diameter) / 2


class TwistedRing(Handbook):
    name = "twisted ring"
    design_space = DesignSpace(
        {
            "outer_diameter": outer_diameters,
            "inner_diameter": inner_diameters(0.7, 0.85),
            "thickness": of_width(1 / 20, 1 / 4),
        }
    )

    def formula(self, deflection, unloading):
        ring, modulus = self.family.spring, self.family.material.youngs_modulus
        inertia = ring.thickness**3 / 12 * np.log(ring.outer_diameter / ring.inner_diameter)
        rate = 2 * np.pi * modulus * inertia / ring.width**2
        strain = deflection / ring.width * ring.thickness / ring.inner_diameter
        return FormulaValues(rate * deflection, {"bore": modulus * strain})


class ShimFamily(WasherFamily):
    """The same part by its diameters, with a handbook: it can also be designed."""

    table = Shim
    title = "Toy shim"
    handbook_class = TwistedRing
    template = (
        '[spring]\ntype = "shim"\nouter_diameter = 40\ninner_diameter = 32\nthickness = 0.5\n\n'
        "[load]\ndeflection = 0.02\n"
    )
