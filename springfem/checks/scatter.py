"""The Monte Carlo study of [tolerances]: the scatter of the force at each working point."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from springfem.case import Case
from springfem.case.tolerance_bands import ASSUMED_MODULUS, bands
from springfem.checks.samples import are_nearly_solid, are_solid, draw, holds_height, possible
from springfem.checks.slopes import Answerer, Station, Trials, trials, working_points
from springfem.checks.verdicts import IN_WINDOW, Check, verdict
from springfem.core.curves import Floats
from springfem.core.findings import Finding, note, warning
from springfem.inputs.tolerances import Tolerances
from springfem.springs.answers import Answers
from springfem.springs.duty import RETURN_FORCE, WorkingPoint
from springfem.springs.limits import ROUND_OFF, Limit

NOMINAL_FORCE = "nominal_force_N"
_PERCENTILES = (0.135, 1, 5, 50, 95, 99, 99.865)  # the outer two are three standard deviations
BAND = (1, 99)  # the percentiles between which a plot shades the force
_BAND_SAMPLES = 10_000  # enough to place them within a line's width


@dataclass(frozen=True)
class PointScatter:
    """The force at one working point, in N. It has that point's name."""

    name: str
    mean: float
    standard_deviation: float
    percentiles: dict[str, float]


@dataclass(frozen=True)
class Scatter:
    """The force at the load, or a new clutch's clamp load, in N. Inputs are named `table.key`."""

    samples: int
    mean: float
    standard_deviation: float
    percentiles: dict[str, float]  # by the percentage, as in "95"
    share_in_window: float | None
    influence: dict[str, float]  # each input's share of the variance, the largest first
    deviations: dict[str, list[float]]  # each input's lower and upper tolerance
    points: tuple[PointScatter, ...] = ()  # none in a result of an earlier release
    band: list[list[float]] | None = None  # that of `force_band`, if it took further solves


class Answerers(NamedTuple):
    """What gives the answer of a spring that deviates."""

    formula: Answerer
    fem: Answerer


def scatter(
    case: Case, answers: Answers, by: Answerers
) -> tuple[Scatter, list[Check], list[Finding]]:
    """With its checks and findings."""
    table, spans = case.tolerances, bands(case.family)
    assert table is not None
    answers, draws = _reaching(case, answers), possible(case, draw(case, spans))
    points, tried = working_points(case.family, answers), _trials(case, answers, by)
    stations = [Station(x, {key: each.at_point(x) for key, each in tried.items()}) for x in points]
    forces = [station.forces(case, draws) for station in stations]
    spreads = tuple(_spread(x.name, force) for x, force in zip(points, forces, strict=True))
    main = next(index for index, point in enumerate(points) if point.is_main)
    blocked = are_solid(case, draws, answers.top)
    solved = [key for key, each in tried.items() if not each.middle.by_formula]
    idle = [key for key in spans if _is_idle(case, stations[main], key, spans[key])]
    found = Scatter(
        len(blocked),
        spreads[main].mean,
        spreads[main].standard_deviation,
        spreads[main].percentiles,
        _share_in_window(table, forces[main], blocked),
        _influence(draws, forces[main], idle),
        {key: list(band) for key, band in spans.items()},
        spreads,
        _band(case, answers, draws, tried).tolist() if solved else None,
    )
    unsolved = [key for key in spans if key not in solved] if answers.deciding_fem else []
    findings = [
        *_warnings(case, [key for key in idle if key not in solved], unsolved, blocked),
        _basis(case, answers, points, bool(solved)),
    ]
    if solved and not blocked.any() and are_nearly_solid(case, draws, answers.top):
        wording = (
            "Some of the samples are all but {solid} at the load, where the force rises steeply. "
            "The real scatter may be larger: lower the load."
        )
        findings.append(
            warning("scatter_near_solid", wording, solid=case.family.supports.solid_name)
        )
    return found, _checks(table, points[main], found.share_in_window), findings


def force_band(case: Case, answers: Answers, found: Scatter) -> Floats:
    """The percentiles `BAND` of the force (2, points), at the deflections of the way up."""
    if found.band is not None:
        return np.array(found.band)
    return _band(case, _reaching(case, answers), possible(case, draw(case, bands(case.family))), {})


def _reaching(case: Case, answers: Answers) -> Answers:
    """The formula stands in for finite elements that fell short of the working points."""
    has_main = any(point.is_main for point in working_points(case.family, answers))
    if (fem := answers.deciding_fem) and not (answers.reaches_load(fem) and has_main):
        return replace(answers, fem=None, by_formula=True)
    return answers


def _trials(case: Case, answers: Answers, by: Answerers) -> dict[str, Trials]:
    """The formula needs none where all working points are on its loading curve."""
    if answers.deciding_fem:
        return trials(case, answers, [by.fem, by.formula])
    on_other_stroke = any(point.stroke for point in working_points(case.family, answers))
    if on_other_stroke or RETURN_FORCE in answers.governing.figures:
        return trials(case, answers, [by.formula])
    return {}


def _band(
    case: Case, answers: Answers, draws: dict[str, Floats], tried: dict[str, Trials]
) -> Floats:
    first = {key: values[:_BAND_SAMPLES] for key, values in draws.items()}
    band, curve = [], answers.governing
    for index in range(curve.reversal + 1):
        point = WorkingPoint("", curve.deflection[index], curve.spring_force[index])
        station = Station(point, {key: each.along_curve(point) for key, each in tried.items()})
        band.append(np.percentile(station.forces(case, first), BAND))
    return np.transpose(band)


def _spread(name: str, force: Floats) -> PointScatter:
    values = np.percentile(force, _PERCENTILES).tolist()
    percentiles = {f"{at:g}": value for at, value in zip(_PERCENTILES, values, strict=True)}
    return PointScatter(name, float(force.mean()), float(force.std()), percentiles)


def _share_in_window(table: Tolerances, force: Floats, blocked: NDArray[np.bool_]) -> float | None:
    if not (table.min_force or table.max_force):
        return None
    inside = (force >= (table.min_force or -np.inf)) & (force <= (table.max_force or np.inf))
    return float(np.mean(inside & ~blocked))


def _checks(table: Tolerances, point: WorkingPoint, share: float | None) -> list[Check]:
    """The nominal force is listed only if it breaks a limit."""
    if share is None:
        return []
    limits = [
        Limit(NOMINAL_FORCE, point.force, bound, f"tolerances.{key}", least=key == "min_force")
        for key in ("min_force", "max_force")
        if (bound := getattr(table, key))
    ]
    outside = [verdict(limit) for limit in limits if limit.is_broken]
    key, least = ("tolerances.min_share", table.min_share) if table.min_share else ("", np.nan)
    in_window = verdict(Limit(IN_WINDOW, share, least, key, least=True))
    if outside and not table.min_share:
        in_window = replace(in_window, verdict="fail", note="The nominal spring is outside it.")
    return [*outside, in_window]


def _is_idle(case: Case, station: Station, key: str, band: tuple[float, float]) -> bool:
    force = station.forces(case, {key: np.array([0.0, *band])})
    return bool(np.ptp(force) <= ROUND_OFF * abs(force[0]))


def _influence(draws: dict[str, Floats], force: Floats, idle: list[str]) -> dict[str, float]:
    """Each value's share of the variance, by a straight line fitted to all of them together."""
    keys = [key for key, values in draws.items() if key not in idle and np.ptp(values) > 0]
    fractions = dict.fromkeys(draws, 0.0)
    if keys and np.ptp(force) > 0:
        correlation = np.atleast_2d(np.corrcoef([*(draws[key] for key in keys), force]))
        weights = np.linalg.solve(correlation[:-1, :-1], correlation[:-1, -1]) ** 2
        fractions |= dict(zip(keys, (weights / weights.sum()).tolist(), strict=True))
    return dict(sorted(fractions.items(), key=lambda each: -each[1]))


def _warnings(
    case: Case, idle: list[str], unsolved: list[str], blocked: NDArray[np.bool_]
) -> Iterator[Finding]:
    if unsolved:
        yield warning(
            "scatter_by_formula",
            "No spring could be solved at the ends of the tolerance of {keys_text}, so that part "
            "of the scatter is the formula's. The real scatter may be larger.",
            keys_text=", ".join(unsolved),
        )
    if idle:
        yield warning(
            "scatter_incomplete",
            "The scatter leaves out {keys_text}, on which the formula does not depend. The real "
            "scatter is larger.",
            keys_text=", ".join(idle),
        )
    if blocked.any():
        yield warning(
            "samples_solid",
            "{percent:.3g} % of the samples are {solid} before they reach the load. They count as "
            "outside the force window; their force is that of the curve, continued.",
            percent=100 * blocked.mean(),
            solid=case.family.supports.solid_name,
        )


def _basis(case: Case, answers: Answers, points: list[WorkingPoint], has_slopes: bool) -> Finding:
    table = case.tolerances
    assert table is not None
    if has_slopes:
        wording = "The scatter is at a fixed {fixed}, with the slopes of finite elements."
    else:
        wording = "The scatter is the formula's at a fixed {fixed}"
        wording += ", scaled to the finite-element force." if answers.deciding_fem else "."
    if (table.min_force or table.max_force) and len(points) > 1:
        wording += ' The force limits hold for "{point}" alone.'
    wording += " The checks of stress and life are of the nominal spring."
    if answers.by_formula and not answers.provisional:
        wording += " The formula governs this spring."
    if table.is_standard:
        wording += " Its tolerances are those of DIN 2093"
        is_assumed = "youngs_modulus" not in (table.model_extra or {})
        wording += ", and an assumed ±{percent:g} % on the modulus." if is_assumed else "."
    if case.family.envelope.pieces > 1:
        wording += " All springs of one stack are alike."
    fixed = "height" if holds_height(case) else "deflection"
    main = next(point for point in points if point.is_main)
    return note(
        "scatter_basis", wording, fixed=fixed, point=main.name, percent=100 * ASSUMED_MODULUS
    )
