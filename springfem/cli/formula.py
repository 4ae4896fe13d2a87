from springfem.cli import shared


def formula(
    case: shared.CaseFile,
    as_json: shared.Json = False,
    settings: shared.Settings = None,
    units: shared.Display = shared.Units.mm,
) -> None:
    """The handbook formula's answer, and the design checks."""
    with shared.loading():
        from springfem import analysis

    result = analysis.formula(shared.load_case(case, settings))
    shared.print_result(result, as_json, units)
    raise shared.exit_status(result)
