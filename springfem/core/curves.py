"""Force curves, by formula and by finite elements. Units are mm, N and MPa."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from springfem.core.fields import Fields

Floats = NDArray[np.float64]

# Keys of `Curve.curves`, on a stroke that presses a spring solid between its plates.
SOLID = "solid"  # 1 at each point at which a spring is solid, else 0
SPRING_FORCE = "spring_force_N"  # of the spring loaded at its edges alone, without the crushing

# Keys of `FemCurve.figures` with the plastic model.
# The highest von Mises stress and tension of a spring that works on strokes of its own.
SERVICE_PEAK, SERVICE_TENSION = "service_peak_stress_MPa", "service_tensile_stress_MPa"
SET, PRESET_SET, FORMED_HEIGHT = "set_mm", "preset_set_mm", "formed_height_mm"
PLASTIC_FRACTION = "plastic_work_fraction"  # of the energy that the working stroke takes in
REVERSE_FRACTION = "reverse_yield_fraction"  # plastic work of a release, over the energy stored
# Assumed: with a smaller fraction a stroke counts as elastic, as sharp edges yield at any load.
STILL_ELASTIC = 2e-3


@dataclass(frozen=True, eq=False, repr=False)
class Curve:
    """Of the whole spring or stack. With `load.unload` the arrays go up and come down again."""

    deflection: Floats
    force: Floats
    stress: dict[str, Floats]  # by the name of its place
    curves: dict[str, Floats]  # other values at each deflection; a key ends in its unit
    figures: dict[str, float]  # single values; a key ends in its unit

    def __repr__(self) -> str:
        end = f"{self.spring_force[self.reversal]:.5g} N at {self.deflection.max():.4g} mm"
        return f"<{type(self).__name__}: {len(self.force)} points, to {end}>"

    @property
    def reversal(self) -> int:
        """The index of the largest deflection, where the load reverses."""
        return int(self.deflection.argmax())

    @property
    def spring_force(self) -> Floats:
        """The force that checks, designs and comparisons go by: never that of crushing."""
        return self.curves.get(SPRING_FORCE, self.force)

    @property
    def is_solid(self) -> NDArray[np.bool_]:
        """Whether a spring is pressed solid, at each point."""
        return self.curves.get(SOLID, np.zeros(len(self.force))) > 0

    @property
    def yields(self) -> bool:
        """Whether the stroke is known to do plastic work."""
        return self.figures.get(PLASTIC_FRACTION, 0.0) > STILL_ELASTIC

    def with_figures(self, figures: dict[str, float]) -> Self:
        return replace(self, figures=self.figures | figures)

    def to_dict(self) -> dict[str, Any]:
        return {
            "deflection_mm": json_numbers(self.deflection),
            "force_N": json_numbers(self.force),
            "stress_MPa": {name: json_numbers(values) for name, values in self.stress.items()},
            "curves": {name: json_numbers(values) for name, values in self.curves.items()},
            "figures": {name: float(value) for name, value in self.figures.items()},
        }

    @staticmethod
    def _parts(data: dict[str, Any]) -> list[Any]:
        tables = [
            {name: np.array(values, dtype=float) for name, values in data[key].items()}
            for key in ("stress_MPa", "curves")
        ]
        return [
            np.array(data["deflection_mm"]),
            np.array(data["force_N"]),
            *tables,
            data["figures"],
        ]


def json_numbers(values: Floats) -> list[float | None]:
    """For JSON, which has no nan, and without the minus of a negative zero."""
    return [value + 0.0 if np.isfinite(value) else None for value in values.tolist()]


@dataclass(frozen=True, eq=False, repr=False)
class FormulaCurve(Curve):
    name: str

    def to_dict(self) -> dict[str, Any]:
        return {"name": self.name} | super().to_dict()

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "FormulaCurve":
        return cls(*cls._parts(data), name=data["name"])  # type: ignore[misc]


class Stroke(NamedTuple):
    """A force against a travel of its own, such as a clutch's release load."""

    travel: Floats
    force: Floats

    def to_dict(self) -> dict[str, Any]:
        return {"travel_mm": json_numbers(self.travel), "force_N": json_numbers(self.force)}


@dataclass(frozen=True)
class PeakStress:
    """The highest von Mises stress on the way, but for the pressure right under a support."""

    value: float
    error: float | None  # estimated mesh error, as a fraction of the value
    deflection: float
    where: str
    diameter: float  # of that place on the unloaded spring
    angle: float  # degrees from the first mirror plane
    height: float  # over the spring's lowest point


_STAGES = ("first_stroke", "cycle")
_PEAK_KEYS = (
    "value_MPa",
    "error",
    "deflection_mm",
    "where",
    "diameter_mm",
    "angle_deg",
    "height_mm",
)


@dataclass(frozen=True, eq=False, repr=False)
class FemCurve(Curve):
    force_error: float | None  # estimated mesh error, as a fraction of the peak force
    unknowns: int
    level: int
    peak_stress: PeakStress
    fields: "Fields | None" = field(default=None, repr=False)
    strokes: dict[str, Stroke] = field(default_factory=dict)  # of further load cases, by name
    first_stroke: Curve | None = None  # the presetting and its release, from the formed shape
    cycle: Curve | None = None  # from the load down to the preload, and up again
    set_error: float | None = None  # estimated mesh error of `set_mm`, in mm
    body_peaks: tuple[float, ...] = ()  # the peak stress in each of the family's materials

    def to_dict(self) -> dict[str, Any]:
        stages = {name: curve.to_dict() for name in _STAGES if (curve := getattr(self, name))}
        strokes = {name: stroke.to_dict() for name, stroke in self.strokes.items()}
        return super().to_dict() | {
            **({"strokes": strokes} if strokes else {}),
            "force_error": self.force_error,
            "unknowns": self.unknowns,
            "level": self.level,
            "peak_stress": dict(zip(_PEAK_KEYS, vars(self.peak_stress).values(), strict=True)),
            **({} if self.set_error is None else {"set_error_mm": self.set_error}),
            **stages,
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "FemCurve":
        peak = PeakStress(*(data["peak_stress"][key] for key in _PEAK_KEYS))
        strokes = {
            name: Stroke(np.array(each["travel_mm"]), np.array(each["force_N"]))
            for name, each in data.get("strokes", {}).items()
        }
        own = data["force_error"], data["unknowns"], data["level"], peak
        more: dict[str, Any] = {"strokes": strokes, "set_error": data.get("set_error_mm")}
        more |= {name: Curve(*cls._parts(data[name])) for name in _STAGES if name in data}
        return cls(*cls._parts(data), *own, **more)  # type: ignore[call-arg]
