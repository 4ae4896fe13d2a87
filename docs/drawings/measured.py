"""The plots of measured forces in validation.md. Run it from the project's folder."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from validation.outcomes import run
from validation.study import Plot

STYLES = {
    "fem": {"label": "finite elements", "color": "C0"},
    "formula": {"label": "formula", "color": "C1", "linestyle": "--"},
    "measured_loading": {"label": "measured, loading", "marker": "o"},
    "measured_unloading": {"label": "measured, unloading", "marker": "x"},
    "least_tested": {"label": "tested band", "color": "0.4", "linestyle": ":"},
    "most_tested": {"color": "0.4", "linestyle": ":"},
}
MARKS = {"color": "black", "linestyle": "", "markersize": 3.5, "fillstyle": "none"}


def panels(plots: list[Plot], x_label: str, y_label: str) -> Figure:
    rows = len(plots) // 3
    figure = Figure(figsize=(9, 0.7 + 2.4 * rows), layout="constrained")
    for ax, plot in zip(figure.subplots(rows, 3).flat, plots, strict=True):
        for key in (*plot.lines, *plot.marks):
            style = STYLES[key.rpartition("_")[0]]
            points = [(row[plot.x], row[key]) for row in plot.rows if key in row]
            ax.plot(*zip(*points, strict=True), **style | (MARKS if "marker" in style else {}))
        ax.set_title(plot.caption.split()[-1].rstrip("."), size=10)
    figure.supxlabel(x_label, size=10)
    figure.supylabel(y_label, size=10)
    fullest = max(figure.axes, key=lambda ax: len(ax.lines))
    figure.legend(
        *fullest.get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False
    )
    return figure


def draw(tests: list[Plot], friction: list[Plot]) -> None:
    folder = Path(__file__).parent
    panels(tests, "deflection (mm)", "force (N)").savefig(folder / "almen_laszlo.png", dpi=100)
    figure = panels(friction, "nested discs", "rise in force")
    for ax in figure.axes:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
        ax.yaxis.set_major_formatter(PercentFormatter(1.0, decimals=0))
        ax.set_ylim(0, 0.2)
    figure.savefig(folder / "nested_friction.png", dpi=100)


if __name__ == "__main__":
    draw(*(run(name).study.plots for name in ("disc-almen-laszlo", "disc-friction")))
