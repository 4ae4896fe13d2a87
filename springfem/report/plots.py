"""The report's plots, drawn without pyplot so that no screen and no global state is involved."""

import base64
import io

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from springfem.core.curves import SPRING_FORCE, Curve
from springfem.core.units import System
from springfem.report.summary import answer_names, label, stress_name
from springfem.results import ResultData

FEM_COLOUR, FORMULA_COLOUR = "#14508c", "#c8551b"
_HEADROOM = 1.3  # over the spring's own force, to show that of the plates leaving it


def new_axes(width: float = 6.4, height: float = 4.2) -> Axes:
    return Figure(figsize=(width, height), layout="constrained").add_subplot()


def data_uri(picture: Axes | bytes) -> str:
    """A plot or a PNG file as the `src` of an image in a self-contained page."""
    if isinstance(picture, Axes):
        buffer = io.BytesIO()
        picture.figure.savefig(buffer, format="png", dpi=140)  # type: ignore[union-attr]
        picture = buffer.getvalue()
    return "data:image/png;base64," + base64.b64encode(picture).decode()


def label_axes(ax: Axes, x_key: str, y_key: str, system: System) -> tuple[float, float]:
    """Name the axes after two result keys. Returns the factors to their units."""
    (x_words, x_factor), (y_words, y_factor) = label(x_key, system), label(y_key, system)
    ax.set(xlabel=x_words, ylabel=y_words)
    ax.grid(alpha=0.25)
    ax.spines[["top", "right"]].set_visible(False)
    return x_factor, y_factor


def draw_force(ax: Axes, result: ResultData, system: System) -> None:
    fem, formula = result.fem, result.formula
    x, y = label_axes(ax, "deflection_mm", "force_N", system)
    fem_name, formula_name = answer_names(result)
    governs = result.case.family.formula_governs
    if fem:
        ax.plot(
            fem.deflection * x,
            fem.spring_force * y,
            "--" if governs else "-",
            color=FEM_COLOUR,
            marker="o" if len(fem.force) < 60 else None,
            ms=3,
            label=fem_name + " (incomplete)" * (result.status != "ok"),
        )
    style = "-" if governs else "--"
    ax.plot(
        formula.deflection * x, formula.force * y, style, color=FORMULA_COLOUR, label=formula_name
    )
    for key, values in formula.curves.items():
        if key.endswith("_force_N"):
            name = key.removesuffix("_force_N").replace("_", " ")
            ax.plot(formula.deflection * x, values * y, ":", color="0.4", label=name)
    _mark_solid(ax, fem or formula, x, y)
    ax.legend(frameon=False)


def _mark_solid(ax: Axes, curve: Curve, x: float, y: float) -> None:
    """The force of the plates runs off the top: on its scale the spring's would be lost."""
    if (solid := curve.is_solid).any():
        at, force = curve.deflection[solid] * x, curve.spring_force[solid] * y
        ax.plot(at, force, "s", color="black", fillstyle="none", label="pressed solid")
    if SPRING_FORCE in curve.curves:
        low, high = ax.get_ylim()
        name = "with the plates on its faces"
        ax.plot(curve.deflection * x, curve.force * y, color=FEM_COLOUR, lw=0.7, label=name)
        ax.set_ylim(low, _HEADROOM * high)


def draw_stresses(ax: Axes, result: ResultData, system: System) -> None:
    x, y = label_axes(ax, "deflection_mm", "stress_MPa", system)
    curves = [
        (curve, style) for curve, style in ((result.fem, "-"), (result.formula, "--")) if curve
    ]
    names = dict.fromkeys(name for curve, _ in curves for name in curve.stress)
    for index, name in enumerate(name for name in names if name != "peak_tensile"):
        words: str | None = stress_name(name).removeprefix("stress ")
        colour = "black" if name == "peak" else f"C{index % 10}"
        for curve, style in curves:
            if name in curve.stress:
                up = slice(curve.reversal + 1)
                ax.plot(
                    curve.deflection[up] * x,
                    curve.stress[name][up] * y,
                    style,
                    color=colour,
                    label=words,
                )
                words = None
    ax.legend(frameon=False, fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5))


def draw_other(ax: Axes, result: ResultData, key: str, system: System) -> None:
    """One of the further curves."""
    x, y = label_axes(ax, "deflection_mm", key, system)
    if result.fem and key in result.fem.curves:
        fem = result.fem
        ax.plot(fem.deflection * x, fem.curves[key] * y, color=FEM_COLOUR, label="finite elements")
    if key in result.formula.curves:
        formula = result.formula
        ax.plot(
            formula.deflection * x,
            formula.curves[key] * y,
            "--",
            color=FORMULA_COLOUR,
            label="formula",
        )
    ax.legend(frameon=False)
