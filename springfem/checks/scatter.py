"""The Monte Carlo study of [tolerances]: the formula, on all samples at once."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytic.arrays import Values
from springfem.case import Case
from springfem.case.tolerance_bands import ASSUMED_MODULUS, bands, nominal
from springfem.checks.verdicts import IN_WINDOW, Check, verdict
from springfem.core.curves import FemCurve, Floats
from springfem.core.errors import InputError, SomeInvalid, bad_input, reason
from springfem.core.findings import (
    Finding,
    note,
    warning,
)
from springfem.core.messages import Message
from springfem.springs.answers import Answers
from springfem.springs.formula import formula_force
from springfem.springs.limits import Limit

_PERCENTILES = (0.135, 1, 5, 50, 95, 99, 99.865)  # the outer two are three standard deviations
BAND = (1, 99)  # the percentiles between which a plot shades the force
_BAND_SAMPLES = 10_000  # enough to place them within a line's width
_SIGMAS = 3  # a normal scatter reaches the end of its tolerance here
_MOST_IMPOSSIBLE = 0.001  # of the samples: so many may be left out, as the tails have no end


@dataclass(frozen=True)
class Scatter:
    """The force at the load under [tolerances], in N. Inputs are named as `table.key`."""

    samples: int
    mean: float
    standard_deviation: float
    percentiles: dict[str, float]  # by the percentage, as in "95"
    share_in_window: float | None
    influence: dict[str, float]  # each input's share of the variance, the largest first
    deviations: dict[str, list[float]]  # each input's lower and upper tolerance


def scatter(case: Case, answers: Answers) -> tuple[Scatter, list[Check], list[Finding]]:
    """The force at the load, with its checks and findings."""
    table, spans = case.tolerances, bands(case.family)
    assert table is not None
    top, fem = answers.top, _scale_of(answers)
    draws = _possible(case, _draw(case, spans))
    force, blocked = _force(case, draws, top)
    if fem:
        force = _scaled(force, formula_force(case.family, top), fem.spring_force[fem.reversal])
    within = None
    if table.min_force or table.max_force:
        inside = (force >= (table.min_force or -np.inf)) & (force <= (table.max_force or np.inf))
        within = float(np.mean(inside & ~blocked))
    idle = [key for key in spans if _is_idle(case, key, spans[key], top)]
    percentiles = np.percentile(force, _PERCENTILES).tolist()
    found = Scatter(
        len(force),
        float(force.mean()),
        float(force.std()),
        {f"{at:g}": value for at, value in zip(_PERCENTILES, percentiles, strict=True)},
        within,
        _influence(draws, force, idle),
        {key: list(band) for key, band in spans.items()},
    )
    key, least = ("tolerances.min_share", table.min_share) if table.min_share else ("", np.nan)
    checks = [] if within is None else [verdict(Limit(IN_WINDOW, within, least, key, least=True))]
    return found, checks, [*_warnings(case, idle, blocked), _basis(case, answers)]


def _scale_of(answers: Answers) -> FemCurve | None:
    """The finite-element answer, if the formula's scatter is scaled to it."""
    fem = answers.deciding_fem
    return fem if fem and answers.reaches_load(fem) else None


def force_band(case: Case, answers: Answers, deflections: Floats) -> Floats:
    """The percentiles `BAND` of the force (2, points), at the deflections of the way up."""
    draws = _draw(case, bands(case.family))
    draws = _possible(case, {key: values[:_BAND_SAMPLES] for key, values in draws.items()})
    band, fem = [], _scale_of(answers)
    for index, at in enumerate(deflections):
        force = _force(case, draws, at)[0]
        if fem:
            force = _scaled(force, formula_force(case.family, at), fem.spring_force[index])
        band.append(np.percentile(force, BAND))
    return np.transpose(band)


def _draw(case: Case, spans: dict[str, tuple[float, float]]) -> dict[str, Floats]:
    """Each value has a stream of its own, so that its samples do not depend on the others."""
    table, draws = case.tolerances, {}
    assert table is not None
    for key, (low, high) in spans.items():
        random = np.random.default_rng([table.seed, *key.encode()])
        if table.distribution == "uniform":
            draws[key] = random.uniform(low, high, table.samples)
        else:
            draws[key] = random.normal((low + high) / 2, (high - low) / 2 / _SIGMAS, table.samples)
    return draws


def _batch(case: Case, deviations: dict[str, Floats]) -> Case:
    scattered = case.spring.scattered(dict(deviations))
    values = {key: nominal(case.inputs, key) + each for key, each in scattered.items()}
    derived = {  # a default that follows from a dimension is drawn once, not made to follow it
        f"spring.{name}": value
        for name, value in case.spring.with_defaults().items()
        if getattr(case.spring, name) is None
    }
    return case.with_arrays(derived | values)


def _possible(case: Case, draws: dict[str, Floats]) -> dict[str, Floats]:
    fewest = (1 - _MOST_IMPOSSIBLE) * len(next(iter(draws.values())))
    while True:
        try:
            _batch(case, draws).spring.check_rules()
        except SomeInvalid as error:
            if error.valid.sum() < fewest:
                raise _impossible(case, draws, int(error.valid.argmin())) from None
            draws = {key: values[error.valid] for key, values in draws.items()}
        else:
            return draws


def _impossible(case: Case, draws: dict[str, Floats], sample: int) -> InputError:
    example = ""
    try:
        _batch(case, {key: values[sample] for key, values in draws.items()}).spring.check_rules()
    except InputError as error:
        example = Message(" In one of them: {cause_text}", cause_text=reason(error))
    wording = "[tolerances] allows springs that cannot be made. Narrow them.{example}"
    return bad_input(wording, example=example)


def _force(
    case: Case, deviations: dict[str, Floats], top: float
) -> tuple[Floats, NDArray[np.bool_]]:
    """And which samples are solid before they get there."""
    family = _batch(case, deviations).family
    deflection: Values = top
    if case.load.height is not None:
        deflection = np.maximum(top + family.load.deflection - case.family.load.deflection, 0)  # type: ignore[operator]
    elif case.tolerances and case.tolerances.fixed == "height":
        deflection = np.maximum(top + family.envelope.span - case.family.envelope.span, 0)
    shape = np.shape(next(iter(deviations.values())))
    blocked = deflection > family.longest_deflection() * family.series * (1 + 1e-9)
    return np.broadcast_to(formula_force(family, np.asarray(deflection)), shape), np.broadcast_to(
        blocked, shape
    )


def _scaled(force: Floats, formula: float, fem: float) -> Floats:
    """`formula` is of the case's own dimensions, about which the samples lie even if it sets.

    Where a curve passes through zero the ratio means nothing, and the difference is added.
    """
    return force * fem / formula if 0 < 0.2 * formula < fem < 5 * formula else force + fem - formula


def _is_idle(case: Case, key: str, band: tuple[float, float], top: float) -> bool:
    force = _force(case, {key: np.array([0.0, *band])}, top)[0]
    return bool(np.ptp(force) == 0)


def _influence(draws: dict[str, Floats], force: Floats, idle: list[str]) -> dict[str, float]:
    """Each value's share of the variance, by a straight line fitted to all of them together."""
    keys = [key for key, values in draws.items() if key not in idle and np.ptp(values) > 0]
    fractions = dict.fromkeys(draws, 0.0)
    if keys and np.ptp(force) > 0:
        correlation = np.atleast_2d(np.corrcoef([*(draws[key] for key in keys), force]))
        weights = np.linalg.solve(correlation[:-1, :-1], correlation[:-1, -1]) ** 2
        fractions |= dict(zip(keys, (weights / weights.sum()).tolist(), strict=True))
    return dict(sorted(fractions.items(), key=lambda each: -each[1]))


def _warnings(case: Case, idle: list[str], blocked: NDArray[np.bool_]) -> Iterator[Finding]:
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
            "outside the force window; their force is the formula's, continued.",
            percent=100 * blocked.mean(),
            solid=case.family.supports.solid_name,
        )


def _basis(case: Case, answers: Answers) -> Finding:
    table = case.tolerances
    assert table is not None
    wording = "The scatter is the formula's at a fixed {fixed}"
    wording += ", scaled to the finite-element force." if _scale_of(answers) else "."
    wording += " The checks of stress and life are of the nominal spring."
    if answers.by_formula and not answers.provisional:
        wording += " The formula governs this spring."
    if table.is_standard:
        wording += " Its tolerances are those of DIN 2093"
        is_assumed = "youngs_modulus" not in (table.model_extra or {})
        wording += ", and an assumed ±{percent:g} % on the modulus." if is_assumed else "."
    if case.family.envelope.pieces > 1:
        wording += " All springs of one stack are alike."
    fixed = table.fixed if case.load.height is None else "height"
    return note("scatter_basis", wording, fixed=fixed, percent=100 * ASSUMED_MODULUS)
