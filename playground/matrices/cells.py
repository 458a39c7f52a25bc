"""One cell of the format matrix: a format, a direction and a driver, checked against the reference."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .. import arguments
from ..arguments import choose
from ..drivers import DRIVERS
from ..errors import Unavailable, WorkerError
from ..experiments.experiment import Experiment, Result, decided, has_picture, outcome_of, shown
from ..experiments.options import job_of
from ..experiments.pictures import data_url, image_of, png_of
from ..formats import configs
from ..formats.codec import Array, decode
from ..formats.tables import Format, PathName
from ..formats.unmodelled import EVERY_FORMAT
from ..paths import PATHS, find_path, handles
from ..paths.rules import RULE_SETS
from ..tokens import EGL
from . import precision

STATES = {
    "ok": "✓ right pixels",
    "refused": "⊘ refused by the rules",
    "unavailable": "– cannot be run here",  # noqa: RUF001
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
        draw = "triangle" if self.direction in ("draw", "resolve") else None
        bare = Experiment(find_path(self.path).name, self.format, size=_SIZE, draw=draw)
        if self.direction == "resolve":
            bare = bare.replace(samples=4, config=dict.fromkeys(configs.SIZES, 8) | {EGL.SAMPLES: 4})
        if self.direction == "share":
            config = next(config for config in configs.table(bare.backend) if _shares(config, self.format))
            bare = bare.replace(buffer_type=handles.TOKEN, config={EGL.CONFIG_ID: config.id})
        return bare.replace(rules=self.rules, driver=self.driver)


def _shares(config: configs.Config, format: str) -> bool:
    return config.format == format and config.bits[0] >= 8


def _directions(path: PathName, format: Format) -> list[str]:
    """A format that a config has is also passed by its share handle and, on Direct3D 11, drawn with four samples."""
    shared = any(_shares(config, format.name) for config in configs.table(PATHS[path].backends[0]))
    return [
        "read",
        *["draw"] * (not format.unmodelled),
        *["share"] * shared,
        *["resolve"] * (shared and path == "d3d11"),
    ]


def planned(paths: object, drivers: object, rules: str) -> list[Cell]:
    names = list(PATHS) if paths is None else [find_path(path).name for path in arguments.several(paths)]
    chosen = [choose("driver", driver, DRIVERS) for driver in arguments.several(drivers)]
    rules = choose("rules", rules, RULE_SETS)
    return [
        Cell(path, row.name, direction, driver, rules)
        for path in dict.fromkeys(names)
        for row in EVERY_FORMAT[path]
        for driver in dict.fromkeys(chosen)
        for direction in _directions(path, row)
    ]


def measured(cell: Cell) -> Cell:
    experiment = cell.experiment
    facts: dict[str, Any] = {name: verdict.error for name, verdict in job_of(experiment).plan.verdicts.items()}
    try:
        result = experiment.run()
        facts |= {"error": result.error, "fidelity": result.fidelity, "renderer": result.renderer}
        facts |= _judged(result)
    except (Unavailable, WorkerError) as error:
        facts |= {"state": "unavailable", "detail": str(error)}
    return Cell(**vars(cell) | facts)


def _values(result: Result) -> Array:
    """What GL sampled, or the contents of a pbuffer that cannot be bound."""
    outcome = outcome_of(result)
    view = outcome.job.plan.view
    return decode(view.layout, outcome.buffer.texels(view)) if result.pixels is None else result.pixels


def _judged(result: Result) -> dict[str, Any]:
    if not result.predicted:
        return {"state": "mispredicted", "detail": result.reason}
    if result.limit:
        return {"state": "unavailable", "detail": result.limit}
    view, drawn = outcome_of(result).job.plan.view, bool(result.experiment.draw)
    if forbidden := (result.error and result.reason) or view.cannot_sample or (drawn and view.cannot_draw):
        return {"state": "refused", "detail": forbidden}
    if not result.planes:
        return {"state": "unavailable", "detail": " ".join(result.notes)}
    if not has_picture(result):
        return {"state": "wrong", "detail": " ".join(result.notes)}
    reference = decided(result).replace(driver="reference").run()
    allowed = precision.tolerance(view.layout, _values(reference), drawn)
    # What the platform's side reads afterwards counts too.
    stored = decided(result).replace(source=result.planes, size=_SIZE, draw=None, driver="reference").run()
    pairs: Iterable[tuple[Any, Any, Any]] = [(_values(r), _values(reference), allowed) for r in (result, stored)]
    if result.rgb is not None:
        pairs = [*pairs, (result.rgb, stored.rgb, 1e-4)]
    errors = [(precision.difference(ours, theirs), limit) for ours, theirs, limit in pairs]
    wrong = any((apart > limit).any() for apart, limit in errors)
    return {
        "state": "wrong" if wrong else "ok",
        "detail": "The pixels or bytes differ from the reference by more than the format's precision." * wrong,
        "max_error": min(max(float(apart.max()) for apart, _ in errors), 3e38),  # JSON has no infinity
        "thumbnail": data_url(png_of(image_of(shown(result)))),
    }
