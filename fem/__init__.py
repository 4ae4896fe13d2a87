"""Geometrically nonlinear statics of quadratic solids with contact. See docs/fem.md."""

from fem.continuation import arc_length
from fem.errors import NoEquilibrium
from fem.materials import Elastic, Material
from fem.model import Body, Force, Hold, Interface, Model, Plate, Pressure
from fem.path import Solver
from fem.plasticity import VonMises
from fem.state import State, von_mises
from fem.superelastic import Superelastic

__all__ = [
    "Body",
    "Elastic",
    "Force",
    "Hold",
    "Interface",
    "Material",
    "Model",
    "NoEquilibrium",
    "Plate",
    "Pressure",
    "Solver",
    "State",
    "Superelastic",
    "VonMises",
    "arc_length",
    "von_mises",
]
