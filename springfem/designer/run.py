"""`design`: search, correct by finite elements, and offer what they confirm."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np
from threadpoolctl import threadpool_limits

from springfem.checks.advice import PAST_YIELD, PAST_YIELD_CHECK
from springfem.checks.inputs import assumptions, doubtful_inputs
from springfem.checks.stated import cost
from springfem.core.curves import Floats
from springfem.core.errors import InputError
from springfem.core.findings import WARNINGS, Finding, Severity, texts
from springfem.core.messages import Message, joined
from springfem.core.progress import Progress, quiet
from springfem.core.toml_file import read_toml
from springfem.core.units import display
from springfem.designer.basis import basis, by_catalogue, by_design, doubts, left_out, left_out_note
from springfem.designer.binding import binding_limits
from springfem.designer.confirm import Prover, Trial
from springfem.designer.designs import Design, Designs
from springfem.designer.free import free_designs
from springfem.designer.last_check import forming_note, with_plasticity
from springfem.designer.margins import TO_SOLID, Margins
from springfem.designer.need import Need, read_need
from springfem.designer.space import LARGEST_MM, Space
from springfem.designer.standard import allowed_sizes, stacks, standard_designs
from springfem.inputs.temperature import ROOM
from springfem.springs.design_space import SMALLEST_MM
from springfem.springs.limits import FORMULA_RANGE

_PROBES = 2000


def design(
    need: str | Path | Mapping[str, object], /, *, progress: Progress | None = None
) -> Designs:
    """Find springs that meet a need, and check each by finite elements.

    Parameters
    ----------
    need : str, Path or dict
        A need file, or its tables. Bare numbers are mm, N, MPa, degrees and °C.
    progress : callable, optional
        Is called with a line of text at each step.

    Returns
    -------
    Designs

    Examples
    --------
    >>> import springfem
    >>> window = {"deflection": 0.6, "force": 5500, "tolerance": "10%"}
    >>> need = {"window": [window], "spring": {"size": ["A40", "B40"]}, "design": {"count": 1}}
    >>> springfem.design(need).designs[0].case.spring.size
    'A40'
    """
    if isinstance(need, Mapping):
        return design_for(read_need(need, None), progress)
    return design_for(read_need(read_toml(Path(need)), Path(need)), progress)


def design_for(need: Need, progress: Progress | None = None) -> Designs:
    space, sizes = Space(need), allowed_sizes(need)
    if not (need.free or sizes):
        raise InputError(
            "No standard size is within the ranges of [spring]. Widen or remove them, and any key "
            "that the standard's table lacks, such as edge_radius."
        )
    probe = _probe(need, space)
    prover = Prover(Margins(need, probe), progress or quiet)
    _refuse_bad_load(prover, probe)
    # BLAS rounds differently on several threads, and along a flat goal that leads to other designs.
    with threadpool_limits(1):
        standard, pool = standard_designs(need, prover) if sizes else ([], [])
        free, near_misses = (
            free_designs(space, prover, last_hope=not standard) if need.free else ([], [])
        )
    designs = _best(need, *([_design(prover, t) for t in each] for each in (standard, free)))
    if need.plasticity:
        chosen = {id(trial.results[0]): trial for trial in standard + free}
        designs = [_checked(prover, chosen[id(each.results[0])]) for each in designs]
    warnings, binding = _warnings(designs), []
    if not designs:
        binding = binding_limits(prover.margins, pool + near_misses)
        warnings = [joined(["A trial could not be solved:", why]) for why in prover.failures[-1:]]
        warnings += _plates_warning(prover)
    notes = _notes(need, designs, none_standard=bool(sizes and not standard and free))
    status: Literal["ok", "no_fit"] = "ok" if designs else "no_fit"
    found = tuple(designs), tuple(binding), tuple(warnings), tuple(notes)
    return Designs(status, need.goal.minimize, *found)


def _probe(need: Need, space: Space) -> dict[str, Floats]:
    if need.free:
        return space.values(np.random.default_rng(0).random((len(space.free), _PROBES)))
    batch = stacks(need, allowed_sizes(need))
    stride = len(batch.pop("index")) // _PROBES | 1
    return {key: values[::stride] for key, values in batch.items()}


def _refuse_bad_load(prover: Prover, probe: dict[str, Floats]) -> None:
    """What is wrong for the roomiest springs is wrong with the need, not with a design."""
    margins = prover.margins
    of_the_stroke = [key.startswith((TO_SOLID, "window.height")) for key in margins.keys]
    room = margins.by_formula(probe)[0][:, of_the_stroke]
    room, errors = np.nan_to_num(room.min(axis=(0, 1)), nan=-1), []
    roomy = np.flatnonzero(room > 0)
    for at in roomy[:: len(roomy) // 50 + 1]:
        try:
            for temperature in margins.need.temperatures:
                values = {key: each[at].item() for key, each in probe.items()}
                margins.need.case(values | {"load.temperature": temperature})
            return
        except InputError as error:
            errors.append(error)
    if errors:
        raise errors[0]


def _design(prover: Prover, trial: Trial) -> Design:
    margins = prover.margins
    room = {"load.temperature": margins.need.base.load.temperature}
    case = trial.results[0].case.replace(room | {"window": None})
    cold = case.with_arrays({"load.temperature": ROOM}).family
    forces = map(margins.window_forces, trial.results)
    mass, price = (None if x is None else float(x) for x in (cold.mass(), cost(cold)))
    results = tuple(trial.results)
    lacks = doubts(results), left_out(results)
    height = float(cold.envelope.height)
    return Design(case, height, mass, price, results, tuple(forces), basis(results[0]), *lacks)


def _checked(prover: Prover, trial: Trial) -> Design:
    trial, reasons = with_plasticity(prover, trial, prover.margins.need.plasticity)
    found = _design(prover, trial)
    return replace(found, doubts=(*found.doubts, *reasons))


def _best(need: Need, standard: list[Design], free: list[Design]) -> list[Design]:
    """The best standard one is always among them, as it can be bought."""

    def goal(each: Design) -> float:
        return float(getattr(each, need.goal.minimize))

    ranked = sorted(standard + free, key=goal)[: need.goal.count]
    if standard and not any(each in ranked for each in standard):
        ranked[max(need.goal.count - 1, 1) :] = [min(standard, key=goal)]
    return ranked


def _warnings(designs: list[Design]) -> list[str]:
    """Those of the temperatures, each design's handbook checks that do not pass, and its yield."""
    families = [result.case.family for each in designs[:1] for result in each.results]
    warnings: list[str] = [x for each in families for x in texts(doubtful_inputs(each), *WARNINGS)]
    if unproven := by_design([each.doubts for each in designs]):
        warnings.append(Message("Not confirmed: {doubts}.", doubts=unproven))
    broken: dict[str, list[str]] = {}
    for number, each in enumerate(designs, 1):
        checks = {c.name: c for r in each.results for c in r.checks if c.verdict == "warn"}
        if not each.results[0].assessment.by_formula:
            checks.pop(FORMULA_RANGE, None)  # finite elements have spoken
        checks.pop(PAST_YIELD_CHECK, None)  # its warning says more
        for check in checks.values():
            words = joined([f"{display(check.name)[0]}:", check.note])
            broken.setdefault(words, []).append(str(number))
    warnings += [joined([f"Design {', '.join(of)},", words]) for words, of in broken.items()]
    return list(dict.fromkeys(warnings + _yield_warnings(designs)))


def _plates_warning(prover: Prover) -> list[str]:
    """Where a trial was too strong for a window, and its plates were the cause."""
    if not prover.crushed:
        return []
    supports = prover.margins.need.family_class.supports
    way_out = "End the window sooner."
    if "lines" in supports.kinds:
        way_out = 'A span up to there needs load.support = "lines". Or end the window sooner.'
    wording = "Near {solid} the force between plates rises steeply, and leaves the window. "
    return [Message(wording + way_out, solid=supports.solid_name)]


def _yield_warnings(designs: list[Design]) -> list[str]:
    """For each body, the warning with the highest stress, and the designs that have one."""
    found: dict[object, list[tuple[Finding, str]]] = {}
    for number, each in enumerate(designs, 1):
        for finding in (x for result in each.results for x in result.assessment.findings):
            if finding.code == PAST_YIELD:
                found.setdefault(finding.values["body"], []).append((finding, str(number)))
    warnings: list[str] = []
    for alike in found.values():
        worst = max((x for x, _ in alike), key=lambda x: float(x.values["stress_MPa"] or 0))
        numbers = list(dict.fromkeys(number for _, number in alike))
        lead = f"Design {', '.join(numbers)}{', at worst' if len(numbers) > 1 else ''}:"
        warnings.append(joined([lead, worst.text]))
    return warnings


def _notes(need: Need, designs: list[Design], none_standard: bool) -> list[str]:
    notes = ["No standard disc or stack of them meets the need."] if none_standard else []
    if need.free and not (
        need.service.max_outer_diameter or "spring.outer_diameter" in need.ranges
    ):
        wording = "With no service.max_outer_diameter, the search went from {a_mm!n:g} to {b_mm:g}."
        notes.append(Message(wording, a_mm=SMALLEST_MM, b_mm=LARGEST_MM))
    notes += need.notes
    floors = [each for each in need.windows if each.min_force]
    if (
        designs
        and need.base.load.friction
        and floors
        and not any(True in x.unloading for x in floors)
    ):
        notes.append(
            "The windows hold on the way up. On the way back, friction lowers the force: for "
            'that, set window.stroke = "return" or "both".'
        )
    if any(by_catalogue(each.results[0]) for each in designs):
        notes.append(
            "The windows of a standard disc go by its catalogue's force, which is what the maker "
            "delivers. The standard's tolerance on that force comes on top."
        )
    for number, each in enumerate(designs, 1):
        notes += forming_note(number, each.results[0])
    if lacks := left_out_note([each.left_out for each in designs]):
        notes.append(lacks)
    if any(each.results[0].assessment.by_formula for each in designs):
        notes.append(
            "A coil of several turns is sized by the makers' formula, which is what a maker will "
            "quote. Finite elements on closed rings give only an ideal upper bound of its force."
        )
    if designs:
        notes += dict.fromkeys(texts(assumptions(designs[0].case.family), Severity.NOTE))
        notes.append("Solve a design's case file for its curve, checks and warnings.")
    return notes
