"""What each gesture in the inspector does to the experiment."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .. import files
from ..code import attributes
from ..errors import BadInput
from ..experiments.experiment import Experiment
from ..experiments.fixes import mended
from ..experiments.options import decoded
from ..formats.tables import PathName
from ..sources.kinds import Picture, Wgsl

FIRST_FORMAT = {"iosurface": ("GL_UNSIGNED_BYTE", "GL_BGRA_EXT")}  # a row of the table, so that one is marked
_RIGHT_LIST: dict[str, Any] = {"attributes": None, "values": None}


def path(experiment: Experiment, name: PathName) -> Experiment:
    if name == experiment.path:
        return experiment
    picture = decoded(experiment)
    kept = {option: getattr(picture, option) for option in ("source", "size", "rules", "driver")}
    return Experiment(name, FIRST_FORMAT.get(name), draw=experiment.draw and experiment.draw.by_texture(), **kept)


def format(experiment: Experiment, name: str) -> Experiment:
    """Raw bytes are read as the new format where they fit it, and converted where they do not."""
    with suppress(BadInput):
        return experiment.replace(format=name, plane=0, **_RIGHT_LIST)
    return decoded(experiment).replace(format=name, plane=0, **_RIGHT_LIST)


def field(experiment: Experiment, name: str, value: Any) -> Experiment:
    changes = {name: None if value == "" else value}
    if name in ("call", "plane", "slice"):  # which the attribute list spells out
        changes |= _RIGHT_LIST
    if name == "call":
        changes |= {"draw": experiment.draw and experiment.draw.by_texture(), "context": "current", "target": "2d"}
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
    """A picture keeps the picked format. A DDS file or a raw dump brings its own, unless `as_picked`."""
    if file.strip(" \"'").lower().endswith(".json"):
        return Experiment.load(file)
    given: dict[str, Any] = {name: value for name, value in raw.items() if value.strip()}
    found = Experiment(experiment.path, experiment.format if as_picked else None, source=file, **given)
    if isinstance(found.source, Picture):
        return experiment.replace(source=found.source)
    buffer = {name: getattr(found, name) for name in ("format", "source", "size", "pitch", "layers")}
    return experiment.replace(**buffer, plane=0, slice=0, **_RIGHT_LIST)


EDITS: dict[str, Callable[..., Experiment]] = {
    edit.__name__: edit for edit in (path, format, field, attribute, paste, paste_file, pattern, source)
}
