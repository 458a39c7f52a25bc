"""`run` and `formats`: the two functions that most people need."""

from typing import Any

from . import checks, dispatch
from .drivers import ORDER
from .errors import Unavailable, choose
from .experiment import OPTIONS, Experiment
from .formats.tables import TABLES, Format
from .paths import d3d11, find_path
from .paths.rules import RULE_SETS
from .result import Result


def run(path: str, format: Any = None, **options: Any) -> Result:
    """Imports a buffer and samples it. The options are the fields of Experiment, such as source, size and rules."""
    checks.only_known("option", options, OPTIONS)
    return Experiment(path, format, **options).run()


def run_experiment(experiment: Experiment) -> Result:
    automatic, passed_over = experiment.driver == "auto", dict[str, str]()
    experiment._import  # noqa: B018 (a list that cannot be read is reported before any work is done)
    buffer = experiment._build()
    for driver in ORDER if automatic else (experiment.driver,):
        try:
            if automatic and driver == "native":
                dispatch.check_native(experiment.path, experiment.backend)
            decided = experiment.replace(rules="angle") if driver == "native" else experiment
            outcome = dispatch.execute("import", decided, buffer, driver)
            if not (automatic and outcome.limit):
                return Result(experiment, decided, driver, outcome, passed_over)
            passed_over[driver] = outcome.limit
        except Unavailable as error:
            if not automatic:
                raise
            passed_over[driver] = str(error)
    raise Unavailable("No driver can run this. " + " ".join(f"{name}: {why}" for name, why in passed_over.items()))


def formats(path: str, rules: str = "spec", backend: str | None = None) -> list[Format]:
    """The formats that a rule set lets in; for IOSurface, the rows of its table. "all" adds every other format."""
    path, rules = find_path(path).name, choose("rules", rules, (*RULE_SETS, "all"))
    if rules == "all":
        return list(TABLES[path])
    rows = [row for row in TABLES[path] if row.pair or path != "iosurface"]
    if path == "d3d11":
        rows = d3d11.ANGLE_FORMATS  # the spec's six come first
    return [row for row in rows if not Experiment(path, row, rules=rules, backend=backend)._import.verdict.error]
