"""One cell of the format matrix: a format, a direction and a driver, checked against the reference."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .. import checks, precision, show
from ..drivers import DRIVERS
from ..errors import Unavailable, WorkerError, choose
from ..experiment import Experiment
from ..formats.tables import TABLES
from ..paths import PATHS, find_path
from ..paths.rules import RULE_SETS
from ..result import Result

DIRECTIONS = ("read", "draw")
STATES = {
    "ok": "✓ right pixels",
    "refused": "⊘ refused by the rules",
    "unavailable": "– this machine cannot",  # noqa: RUF001
    "wrong": "✕ wrong pixels",
    "mispredicted": "! missed prediction",
}
_SIZE = (70, 46)


@dataclass(frozen=True)
class Cell:
    path: str
    format: str
    direction: str
    driver: str  # as asked for
    rules: str
    state: str = "ok"
    detail: str = ""
    error: str | None = None
    spec: str | None = None  # each rule set's error
    angle: str | None = None
    fidelity: str | None = None
    renderer: str | None = None
    max_error: float | None = None
    thumbnail: str | None = None  # a PNG as a data URL

    @property
    def experiment(self) -> Experiment:
        draw = "triangle" if self.direction == "draw" else None
        return Experiment(self.path, self.format, size=_SIZE, rules=self.rules, driver=self.driver, draw=draw)


def planned(paths: Any, drivers: Any, rules: str) -> list[Cell]:
    paths = list(PATHS) if paths is None else [find_path(path).name for path in checks.several(paths)]
    drivers = [choose("driver", driver, DRIVERS) for driver in checks.several(drivers)]
    rules = choose("rules", rules, RULE_SETS)
    return [
        Cell(path, row.name, direction, driver, rules)
        for path in dict.fromkeys(paths)
        for row in TABLES[path]
        for driver in dict.fromkeys(drivers)
        for direction in DIRECTIONS
    ]


def measured(cell: Cell) -> Cell:
    experiment = cell.experiment
    facts: dict[str, Any] = {name: verdict.error for name, verdict in experiment._import.verdicts.items()}
    try:
        result = experiment.run()
        facts |= {"error": result.error, "fidelity": result.fidelity, "renderer": result.renderer}
        facts |= _judged(result)
    except (Unavailable, WorkerError) as error:
        facts |= {"state": "unavailable", "detail": str(error)}
    return Cell(**vars(cell) | facts)


def _judged(result: Result) -> dict[str, Any]:
    if not result.predicted:
        return {"state": "mispredicted", "detail": result.reason}
    if result.limit:
        return {"state": "unavailable", "detail": result.limit}
    view, drawn = result._view, bool(result.experiment.draw)
    if forbidden := (result.error and result.reason) or view.cannot_sample or (drawn and view.cannot_draw):
        return {"state": "refused", "detail": forbidden}
    if result.pixels is None:
        return {"state": "wrong", "detail": " ".join(result.notes)}
    reference = result._decided.replace(driver="reference").run()
    assert reference.pixels is not None
    allowed = precision.tolerance(view.layout, reference.pixels, drawn)
    # What the platform's side reads afterwards counts too.
    stored = result._decided.replace(source=result.planes, size=_SIZE, draw=None, driver="reference").run()
    pairs: Iterable[tuple[Any, Any, Any]] = [(r.pixels, reference.pixels, allowed) for r in (result, stored)]
    if result.rgb is not None:
        pairs = [*pairs, (result.rgb, stored.rgb, 1e-4)]
    errors = [(precision.difference(ours, theirs), limit) for ours, theirs, limit in pairs]
    wrong = any((apart > limit).any() for apart, limit in errors)
    return {
        "state": "wrong" if wrong else "ok",
        "detail": "The pixels or bytes differ from the reference by more than the format's precision." * wrong,
        "max_error": min(max(float(apart.max()) for apart, _ in errors), 3e38),  # JSON has no infinity
        "thumbnail": show.data_url(show.png(result._shown())),
    }
