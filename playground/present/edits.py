"""What each gesture in the inspector does to the experiment."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .. import files
from ..code import attributes
from ..errors import BadInput, NotModelled
from ..experiments.experiment import Experiment
from ..experiments.fixes import judged_by, mended, nearest_that_imports
from ..experiments.options import decoded, job_of, recipe_of
from ..formats.names import FormatLike, equivalent, find_format, same_bytes
from ..formats.tables import PathName
from ..matrices.cells import Cell
from ..paths import find_path
from ..paths.rules import RuleSet
from ..sources.kinds import Picture, Raw, Wgsl

FIRST_FORMAT = {"iosurface": ("GL_UNSIGNED_BYTE", "GL_BGRA_EXT")}  # a row of the table, so that one is marked
_RIGHT_LIST: dict[str, Any] = {"attributes": None, "values": None}


def _moved(experiment: Experiment, onto: Experiment) -> Experiment:
    """`onto`, with the experiment's source. Raw bytes are converted, and come back whole in their own format."""
    picture = decoded(experiment)
    origin = picture.source.origin if isinstance(picture.source, Picture) else None
    if origin and origin.format and same_bytes(origin.format, recipe_of(onto).format):
        with suppress(BadInput):  # the path may have no arrays
            kept = {"matrix": experiment.matrix, "range": experiment.range, "layers": origin.layers}
            return onto.replace(source=origin.source, size=origin.size, pitch=origin.pitch, **kept)
    return onto.replace(source=picture.source, size=picture.size, pitch=None)


def path(experiment: Experiment, name: PathName) -> Experiment:
    """A raw source keeps its format where the path has one with the same bytes."""
    if find_path(name).name == experiment.path:
        return experiment
    source = experiment.source
    own = source.origin.format if isinstance(source, Picture) and source.origin else None
    own = recipe_of(experiment).format if isinstance(source, Raw) else own
    format = (own and equivalent(own, find_path(name).name)) or FIRST_FORMAT.get(name)
    drawing = experiment.draw and experiment.draw.by_texture()
    return _moved(experiment, Experiment(name, format, rules=experiment.rules, driver=experiment.driver, draw=drawing))


def format(experiment: Experiment, name: FormatLike) -> Experiment:
    """Raw bytes are read as the new format where they fit it, and converted where they do not."""
    changes = {"format": name, "plane": 0, **_RIGHT_LIST}
    if (clip := getattr(experiment.source, "clip", None)) and not find_format(experiment.path, name).unmodelled:
        with suppress(BadInput, NotModelled):
            return experiment.replace(**changes, frame=clip.index, matrix=None, range=None)
    if isinstance(experiment.source, Raw):
        with suppress(BadInput, NotModelled):
            return experiment.replace(**changes)
    return _moved(experiment, experiment.replace(source=None, pitch=None, **changes))


def cell(experiment: Experiment, opened: Cell) -> Experiment:
    """The cell's format, rules, driver and direction, on the source that is there."""
    return _moved(experiment, opened.experiment)


def device(experiment: Experiment) -> Experiment:
    """The query runs in the kernel, where a native driver must not."""
    driver = "auto" if experiment.driver == "native" else experiment.driver
    return _moved(experiment, Experiment("iosurface", "BGRA", backend="cgl", rules=experiment.rules, driver=driver))


def fix(experiment: Experiment, rules: RuleSet) -> Experiment:
    return nearest_that_imports(judged_by(experiment, rules)) or experiment


def field(experiment: Experiment, name: str, value: Any) -> Experiment:
    changes = {name: None if value == "" else value}
    if name in ("call", "plane", "slice", "buffer_type"):  # which the attribute list spells out
        changes |= _RIGHT_LIST
    if name == "call":
        changes |= {"draw": experiment.draw and experiment.draw.by_texture(), "context": "current", "target": "2d"}
        changes["buffer_type"] = None
    if name == "config" and value:
        changes[name] = f"{value}, EGL_NONE"
    if name == "size":
        changes["pitch"] = None
    if name in ("pitch", "layers") and experiment.source and not isinstance(experiment.source, Picture | Wgsl):
        with suppress(BadInput):
            return experiment.replace(**changes)
        experiment = decoded(experiment)
    return experiment.replace(**changes)


def attribute(experiment: Experiment, key: str, value: str | None) -> Experiment:
    number = attributes.token(key)
    return mended(experiment, {number: None if value is None else attributes.token(value, number)})


def paste(experiment: Experiment, text: str | None, values: dict[str, str] | None = None) -> Experiment:
    return experiment.replace(
        call=attributes.call_named(text) or experiment.call,
        attributes=text,
        values={name: value for name, value in (values or {}).items() if value},
    )


def paste_file(experiment: Experiment, file: str) -> Experiment:
    return paste(experiment, files.read_text(file))


def pattern(experiment: Experiment, wgsl: str | None) -> Experiment:
    return experiment.replace(source=None if wgsl is None else Wgsl(wgsl), size=experiment.size, pitch=None)


def source(experiment: Experiment, file: str, as_picked: bool = False, **raw: str) -> Experiment:
    """A picture keeps the picked format. A texture file, a video or a raw dump brings its own, unless `as_picked`."""
    if file.strip(" \"'").lower().endswith(".json"):
        return Experiment.load(file)
    given: dict[str, Any] = {name: value for name, value in raw.items() if value.strip()}
    found = Experiment(experiment.path, experiment.format if as_picked else None, source=file, **given)
    if isinstance(found.source, Picture) and found.format in (experiment.format, find_path(found.path).default_format):
        return experiment.replace(source=found.source)
    buffer = {name: getattr(found, name) for name in ("format", "source", "size", "pitch", "layers", "matrix", "range")}
    return experiment.replace(**buffer, plane=0, slice=0, **_RIGHT_LIST)


def frame(experiment: Experiment, index: int) -> Experiment:
    return experiment.replace(frame=index)


EDITS: dict[str, Callable[..., Experiment]] = {
    edit.__name__: edit for edit in (path, format, fix, field, attribute, paste, paste_file, pattern, source, frame)
}


def checked(experiment: Experiment) -> Experiment:
    """Raises for a pasted list that cannot be read."""
    job_of(experiment)
    return experiment


def list_of(experiment: Experiment) -> dict[str, str | int]:
    """The attribute list that is passed, by names."""
    return attributes.named(job_of(experiment).plan.request.attributes)


def beyond_the_list(pasted: Experiment, listed: Experiment) -> str | None:
    """What is lost where only the list of a pasted text is passed on."""
    said, used = (job_of(experiment).plan.request for experiment in (pasted, listed))
    lost = (said.call, said.buffer_type) != (used.call, used.buffer_type)
    return "Only the list is passed on. The call and the buffer type in your text are not used." if lost else None
