"""The samples of [tolerances], and their force by the formula, all at once."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from analytic.arrays import Values
from springfem.case import Case
from springfem.case.tolerance_bands import nominal
from springfem.core.curves import Floats
from springfem.core.errors import InputError, SomeInvalid, bad_input, reason
from springfem.core.messages import Message
from springfem.springs.family import Family
from springfem.springs.formula import formula_force
from springfem.springs.working_points import deflection_at_height

_SIGMAS = 3  # a normal scatter reaches the end of its tolerance here
_FEW = 0.001  # of the samples: so many may be left out, as the tails have no end


def draw(case: Case, spans: dict[str, tuple[float, float]]) -> dict[str, Floats]:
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


def sampled(case: Case, deviations: Mapping[str, Values]) -> Case:
    """The unchecked case of one sample, or of an array of them."""
    scattered = case.spring.scattered(dict(deviations))
    values = {key: nominal(case.inputs, key) + each for key, each in scattered.items()}
    derived = {  # a default that follows from a dimension is drawn once, not made to follow it
        f"spring.{name}": value
        for name, value in case.spring.with_defaults().items()
        if getattr(case.spring, name) is None
    }
    return case.with_arrays(derived | values)


def possible(case: Case, draws: dict[str, Floats]) -> dict[str, Floats]:
    fewest = (1 - _FEW) * len(next(iter(draws.values())))
    while True:
        try:
            sampled(case, draws).spring.check_rules()
        except SomeInvalid as error:
            if error.valid.sum() < fewest:
                raise _impossible(case, draws, int(error.valid.argmin())) from None
            draws = {key: values[error.valid] for key, values in draws.items()}
        else:
            return draws


def _impossible(case: Case, draws: dict[str, Floats], sample: int) -> InputError:
    example = ""
    try:
        sampled(case, {key: values[sample] for key, values in draws.items()}).spring.check_rules()
    except InputError as error:
        example = Message(" In one of them: {cause_text}", cause_text=reason(error))
    wording = "[tolerances] allows springs that cannot be made. Narrow them.{example}"
    return bad_input(wording, example=example)


def holds_height(case: Case) -> bool:
    return case.load.height is not None or case.inputs.value("tolerances.fixed") == "height"


def held_deflection(case: Case, drawn: Family, sample: Family, at: float) -> Values:
    """How far a sample is pressed where the nominal spring, `drawn`, is pressed by `at`."""
    if not holds_height(case):
        return at
    if case.load.height is None:
        return np.maximum(at + sample.envelope.span - drawn.envelope.span, 0)
    room = drawn.envelope
    height = room.height - at / room.travel * (room.height - room.solid_height)
    return np.maximum(deflection_at_height(sample, height * drawn.inputs.growth), 0)


def by_formula(case: Case, deviations: dict[str, Floats], at: float, force: float) -> Floats:
    """The samples' force on loading, scaled so that the nominal spring has `force` at `at`."""
    family = sampled(case, deviations).family
    forces = formula_force(family, np.asarray(held_deflection(case, case.family, family, at)))
    forces = np.broadcast_to(forces, np.shape(next(iter(deviations.values()))))
    return scaled(forces, formula_force(case.family, at), force)


def are_solid(case: Case, deviations: dict[str, Floats], at: float) -> NDArray[np.bool_]:
    """Which samples are solid before they get there."""
    family = sampled(case, deviations).family
    longest = family.longest_deflection() * family.series * (1 + 1e-9)
    is_past = held_deflection(case, case.family, family, at) > longest
    return np.broadcast_to(is_past, np.shape(next(iter(deviations.values()))))


def are_nearly_solid(case: Case, deviations: dict[str, Floats], at: float) -> bool:
    """Whether plates crush some of the samples, but not the nominal spring."""
    family = sampled(case, deviations).family
    crushed = family.is_solid(held_deflection(case, case.family, family, at))
    return bool(np.mean(crushed) > _FEW and not case.family.is_solid(at))


def scaled(forces: Floats, rough: float, true: float) -> Floats:
    """Forces of an answer that gives the nominal spring `rough`, where it has `true`.

    Where a curve passes through zero the ratio means nothing, and the difference is added.
    """
    return forces * true / rough if 0 < 0.2 * rough < true < 5 * rough else forces + true - rough
