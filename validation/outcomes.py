"""Running a study, and its outcome as JSON."""

import importlib
import math
import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Literal

import numpy as np
from threadpoolctl import threadpool_limits

import fem
import springfem
from meshes.session import MeshError
from springfem.core.data import JsonObject
from validation.sources import published
from validation.study import FellShort, Study

FORMAT = 1


@dataclass(frozen=True)
class Outcome:
    name: str
    study: Study
    seconds: float
    failure: str | None = None  # why it could not be finished

    @property
    def status(self) -> Literal["pass", "fail", "reported"]:
        """A study with nothing to verify is "reported", whatever its errors."""
        if self.failure or not all(each.passed for each in self.study.verifications):
            return "fail"
        return "pass" if self.study.verifications else "reported"


def run(name: str) -> Outcome:
    start = time.perf_counter()
    module = importlib.import_module(f"validation.studies.{name.replace('-', '_')}")
    try:
        with threadpool_limits(limits=1):  # the matrices are too small for threads to help
            study, failure = module.run(), None
    except (FellShort, fem.NoEquilibrium, MeshError, springfem.InputError) as error:
        study, failure = Study("Not finished", ""), str(error)
    return Outcome(name, study, time.perf_counter() - start, failure)


def to_dict(outcomes: Sequence[Outcome]) -> JsonObject:
    """What `--json` prints."""
    return {
        "format": FORMAT,
        "version": springfem.__version__,
        "status": "fail" if any(each.status == "fail" for each in outcomes) else "ok",
        "studies": [_plain(_study_data(each)) for each in outcomes],
        "misprints": published("misprints"),
    }


def _study_data(outcome: Outcome) -> JsonObject:
    study = outcome.study
    return {
        "name": outcome.name,
        "status": outcome.status,
        "failure": outcome.failure,
        "time_s": round(outcome.seconds, 2),
        "title": study.title,
        "method": study.method,
        "references": [asdict(each) for each in study.references],
        "inputs": [asdict(each) for each in study.inputs],
        "verifications": [asdict(each) | {"passed": each.passed} for each in study.verifications],
        "validations": [asdict(each) for each in study.validations],
        "statements": [asdict(each) for each in study.statements],
        "tables": [asdict(each) for each in study.tables],
    }


def _plain(value: object) -> object:
    """Without NumPy's scalars, and without nan, which JSON lacks."""
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_plain(each) for each in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
