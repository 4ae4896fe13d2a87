"""The folder that `--out` writes."""

import json
from contextlib import ExitStack
from itertools import zip_longest
from pathlib import Path

from springfem.core.amounts import System
from springfem.core.curves import Floats
from springfem.core.data import JsonObject
from springfem.core.files import replacing, require_folder, write_csv
from springfem.report.page import result_page
from springfem.results import ResultData


def write_folder(result: ResultData, folder: Path, system: System) -> None:
    """Every file is finished before any takes its place, so a failure leaves the old set whole."""
    require_folder(folder)
    page, fields = result_page(result, system), result.fem.fields if result.fem else None
    data = result.to_dict()
    stale = not fields and _holds_another(folder, data)
    with ExitStack() as files:

        def scratch(name: str) -> Path:
            return files.enter_context(replacing(folder / name))

        text = json.dumps(data, indent=1, allow_nan=False)
        scratch("result.json").write_text(text + "\n", encoding="utf-8")
        scratch("report.html").write_text(page, encoding="utf-8")
        columns = _columns(result)
        rows = zip_longest(*((values + 0.0).tolist() for values in columns.values()), fillvalue="")
        write_csv(scratch("curve.csv"), list(columns), rows)
        if fields:
            fields.for_paraview().write(scratch("fields.vtu"))
    if stale:
        (folder / "fields.vtu").unlink(missing_ok=True)


def _holds_another(folder: Path, new: JsonObject) -> bool:
    """Whether its fields are those of a result that this one replaces."""
    try:
        stored = json.loads((folder / "result.json").read_bytes())
        return bool(stored["fem"]["force_N"] != new.get("fem", {}).get("force_N"))
    except (OSError, ValueError, KeyError, TypeError):
        return False


def _columns(result: ResultData) -> dict[str, Floats]:
    """`force_N` is by finite elements if they were run; the formula's columns then say so."""
    fem, formula = result.fem, result.formula
    led = {"": fem, "formula_": formula} if fem else {"": formula}
    curves = {lead: curve for lead, curve in led.items() if curve}
    columns = {"deflection_mm": (formula or curves[""]).deflection}
    columns |= {f"{lead}force_N": curve.force for lead, curve in curves.items()}
    for lead, curve in curves.items():
        columns |= {f"{lead}stress_{name}_MPa": values for name, values in curve.stress.items()}
        columns |= {lead + key: values for key, values in curve.curves.items()}
    return columns
