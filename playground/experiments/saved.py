"""The experiment file: plain JSON that holds its own source. docs/experiment-file.md describes it."""

import base64
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import arguments, limits
from ..arguments import choose
from ..code import attributes
from ..errors import BadInput, brief
from ..paths import FIELDS, PATHS
from ..sources import card
from ..sources.kinds import Picture, Raw, Source, Wgsl
from ..tokens import name_of
from .options import PARAMETERS, Options

VERSION = 1
LONGEST_FILE = 2 * limits.BYTES + (1 << 20)  # the largest buffer, as hex
_BUFFER = ("format", "size", "pitch", "layers", *FIELDS, "matrix", "range")
_GL_SIDE = ("filter", "context", "target", "buffer_type", "config")
_CALL = ("path", "attributes", "values", "call", "backend", "rules", "driver", "plane", "slice", "draw", *_GL_SIDE)
_DTYPES = ("uint8", "uint16", "uint32", "uint64", "int8", "int16", "int32", "int64", "float32")


def changed_options(experiment: Options) -> dict[str, Any]:
    """The fields that are not at their default, as JSON values, apart from path, format and source."""
    path = PATHS[experiment.path]
    defaults = {name: PARAMETERS[name].default for name in (*_BUFFER, *_CALL)} | {
        "call": attributes.call_named(experiment.attributes) or path.default_call,
        "backend": path.backends[0],
    }
    defaults["size"] = None if isinstance(experiment.source, Raw) else getattr(experiment.source, "size", card.SIZE)
    changed = {}
    for name, default in defaults.items():
        value = getattr(experiment, name)
        if name in ("path", "format") or value == default:
            continue
        if name in ("attributes", "config") and not isinstance(value, str):
            value = attributes.named(dict(value))
        value = value.to_dict() if name == "draw" else name_of(value) if name == "buffer_type" else value
        changed[name] = list(value) if isinstance(value, tuple) else value
    return changed


def to_dict(experiment: Options) -> dict[str, Any]:
    options = changed_options(experiment)
    buffer = {"format": experiment.format, "size": list(experiment.size)}
    buffer |= {name: options.pop(name) for name in _BUFFER if name in options} | _source_fields(experiment.source)
    head = {name: getattr(experiment, name) for name in ("path", "call", "rules", "driver")}
    return {"version": VERSION, **head, "buffer": buffer, **options}


def _source_fields(source: Source) -> dict[str, Any]:
    match source:
        case Raw():
            return {"bytes": [plane.hex() for plane in source.planes], "name": source.name}
        case Wgsl():
            return {"wgsl": source.code}
        case Picture(rgba):
            data = base64.b64encode(zlib.compress(rgba.astype(rgba.dtype.newbyteorder("<")).tobytes())).decode()
            picture = {"dtype": rgba.dtype.name, "whole_numbers": source.whole_numbers, "data": data}
            return {"picture": picture, "name": source.name}
    return {}


def options_of(given: object) -> dict[str, Any]:
    """The arguments of the Experiment that `data` describes."""
    data = _mapping("An experiment", given, ("version",))
    version = arguments.whole("version", data["version"])
    if version > VERSION:
        raise BadInput(f"The experiment has version {version}, newer than this playground's {VERSION}. Upgrade it.")
    if version < 1:
        raise BadInput(f"There is no experiment version {version}.")
    arguments.only_known("field", _mapping("An experiment", data, ("path", "buffer")), ("version", "buffer", *_CALL))
    buffer = _mapping("buffer", data["buffer"], ("format",))
    arguments.only_known("field of buffer", buffer, (*_BUFFER, "bytes", "picture", "wgsl", "name"))
    for name in "attributes", "config":
        if not isinstance(data.get(name), Mapping | list | tuple | str | None):
            raise BadInput(f"{name} must be an object, an array or text, not {brief(data[name])}.")
    options = {name: part[name] for part, names in ((data, _CALL), (buffer, _BUFFER)) for name in names if name in part}
    return options | {"source": _source(buffer)}


def _mapping(what: str, given: object, required: tuple[str, ...]) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise BadInput(f"{what} must be a JSON object, not {brief(given)}.")
    given = {name: value for name, value in given.items() if value is not None}
    for name in required:
        if name not in given:
            raise BadInput(f"{what} needs the field {name!r}.")
    return given


def _source(buffer: dict[str, Any]) -> Source:
    if len(buffer.keys() & {"bytes", "picture", "wgsl"}) > 1:
        raise BadInput("buffer takes only one of bytes, picture and wgsl.")
    name = str(buffer.get("name", "bytes"))
    if "bytes" in buffer:
        planes = [buffer["bytes"]] if isinstance(buffer["bytes"], str) else buffer["bytes"]
        try:
            return Raw(tuple(bytes.fromhex(plane) for plane in planes), name)
        except (TypeError, ValueError) as error:
            raise BadInput(f"buffer.bytes must be one hex string for each plane: {error}.") from None
    if "picture" in buffer:
        return _picture(_mapping("buffer.picture", buffer["picture"], ("dtype", "data")), buffer.get("size"), name)
    return Wgsl(buffer["wgsl"]) if "wgsl" in buffer else None


def _picture(picture: dict[str, Any], size: object, name: str) -> Picture:
    width, height = arguments.size(size)
    limits.check_size(width, height)
    dtype = np.dtype(choose("dtype", picture["dtype"], _DTYPES)).newbyteorder("<")
    length = width * height * 4 * dtype.itemsize
    limits.check_bytes("The picture", length)
    try:
        inflater = zlib.decompressobj()
        data = inflater.decompress(base64.b64decode(picture["data"]), length + 1)
    except (TypeError, ValueError, zlib.error) as error:
        raise BadInput(f"buffer.picture is damaged: {error}.") from None
    if len(data) != length or not inflater.eof:
        raise BadInput(f"buffer.picture is damaged: it does not hold {width}x{height} texels of {dtype.name}.")
    return Picture(np.frombuffer(data, dtype).reshape(height, width, 4), name, bool(picture.get("whole_numbers")))
