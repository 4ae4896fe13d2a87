"""Finite elements for springs, with the handbook formula beside them.

The names in `__all__` are the public interface; the modules that they come from are not.
"""

import importlib
from typing import TYPE_CHECKING, Any

from springfem.core.notebook import VIEWS
from springfem.core.shadowing import require_ours
from springfem.core.version import __version__ as __version__

if TYPE_CHECKING:
    from springfem.analysis import formula as formula, solve as solve
    from springfem.analysis.result import Result as Result, read_result as read_result
    from springfem.case import Case as Case, read_case as read_case
    from springfem.comparison.measured import (
        MeasuredCurve as MeasuredCurve,
        read_measured as read_measured,
    )
    from springfem.comparison.result import Comparison as Comparison
    from springfem.comparison.run import compare as compare
    from springfem.core.errors import InputError as InputError
    from springfem.designer.designs import Designs as Designs
    from springfem.designer.run import design as design
    from springfem.exports import export as export
    from springfem.inputs.materials import Material as Material
    from springfem.springs.clover.dimensions import Clover as Clover
    from springfem.springs.diaphragm.dimensions import Diaphragm as Diaphragm
    from springfem.springs.disc.dimensions import Disc as Disc
    from springfem.springs.ring.dimensions import Ring as Ring
    from springfem.springs.slotted.dimensions import Slotted as Slotted
    from springfem.springs.wave.dimensions import Wave as Wave
    from springfem.sweeps.folder import Sweep as Sweep, read_sweep as read_sweep
    from springfem.sweeps.run import sweep as sweep

_HOMES = {
    "Case": "case",
    "Clover": "springs.clover.dimensions",
    "Comparison": "comparison.result",
    "Designs": "designer.designs",
    "Diaphragm": "springs.diaphragm.dimensions",
    "Disc": "springs.disc.dimensions",
    "InputError": "core.errors",
    "Material": "inputs.materials",
    "MeasuredCurve": "comparison.measured",
    "Result": "analysis.result",
    "Ring": "springs.ring.dimensions",
    "Slotted": "springs.slotted.dimensions",
    "Sweep": "sweeps.folder",
    "Wave": "springs.wave.dimensions",
    "compare": "comparison.run",
    "design": "designer.run",
    "export": "exports",
    "formula": "analysis",
    "read_case": "case",
    "read_measured": "comparison.measured",
    "read_result": "analysis.result",
    "read_sweep": "sweeps.folder",
    "solve": "analysis",
    "sweep": "sweeps.run",
}
__all__ = list(_HOMES)

require_ours("analytic", "fem", "meshes")


def _case_view(case: "Case") -> str:
    from springfem.report.notebook import case_view

    return case_view(case)


VIEWS["case"] = _case_view


def __getattr__(name: str) -> Any:
    """Import a name when it is first used, so that a command loads only what it needs."""
    if name not in _HOMES:
        raise AttributeError(f"springfem has no {name}")
    return getattr(importlib.import_module(f"springfem.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
