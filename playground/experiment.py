"""One value that describes an import."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import attributes, checks, files, saved
from .drawing import Drawing
from .drivers import DRIVERS
from .errors import BadInput, brief, choose
from .formats import codec
from .importing import Import, plan
from .paths import PATHS, d3d11
from .paths.rules import CALLS, RULE_SETS, Fix
from .recipe import Recipe
from .sources.kinds import Raw, Wgsl, picture_of

if TYPE_CHECKING:
    from .export.program import Program
    from .result import Result

CHOICES = {
    "rules": RULE_SETS,
    "driver": DRIVERS,
    "filter": ("nearest", "default"),
    "context": ("current", "none", "passed"),
    "target": ("2d", "external"),
}


@dataclass(frozen=True, kw_only=True, repr=False)
class Experiment(Recipe):
    """A buffer, a call and its attributes. Immutable, and complete: a source file is read when it is made.

    The fields are described in docs/reference.md.
    """

    attributes: Any = None
    values: Any = field(default=None, hash=False)
    call: Any = None
    backend: Any = None
    rules: str = "spec"
    driver: str = "auto"
    plane: int = 0
    slice: int = 0
    draw: Any = None
    filter: str = "nearest"
    context: str = "current"
    target: str = "2d"
    buffer_type: Any = None

    def __post_init__(self, offset: int, frame: int | None, samples: int) -> None:
        super().__post_init__(offset, frame, samples)
        path, given = PATHS[self.path], attributes.normalise(self.attributes)
        call = attributes.call_named(given) or path.default_call if self.call is None else self.call
        self._set(
            **{name: choose(name, getattr(self, name), choices) for name, choices in CHOICES.items()},
            call=choose("call", call, CALLS),
            backend=path.backends[0] if self.backend is None else choose("backend", self.backend, path.backends),
            plane=attributes.token(checks.whole("plane", self.plane)),
            slice=attributes.token(checks.whole("slice", self.slice)),
            draw=None if self.draw is None else Drawing.of(self.draw),
            attributes=given,
            values=attributes.clean_values(self.values),
            buffer_type=None if self.buffer_type is None else attributes.token(self.buffer_type),
        )
        if self.plane and not (self.path == "iosurface" or self._yuv):
            raise BadInput(f"plane is {self.plane}, but {self.format} has only plane 0.")
        self._only_on("slice", self.slice != 0, [name for name, path in PATHS.items() if path.slice_key])
        if self.call == "image" and self.draw and self.draw.via == "surface":
            raise BadInput("Only a pbuffer can be the current surface. Draw into an image via 'texture'.")

    def _default_bind(self) -> tuple[str, ...]:
        return d3d11.default_bind(self.usage or d3d11.USAGES[0], self.call)

    @cached_property
    def _import(self) -> Import:
        return plan(
            self.path,
            self.backend,
            self.rules,
            self.call,
            self._description,
            self.attributes,
            values=self.values,
            plane=self.plane,
            slice=self.slice,
            buffer_type=self.buffer_type,
            context=self.context == "passed",
        )

    def run(self) -> "Result":
        from .runner import run_experiment

        return run_experiment(self)

    def replace(self, **changes: Any) -> "Experiment":
        """A copy with some fields changed. A new picture or file brings its own size, unless one is given."""
        checks.only_known("option", changes, OPTIONS)
        kept = {f.name: getattr(self, f.name) for f in fields(self)}
        if not isinstance(changes.get("source"), bytes | bytearray | memoryview | list | tuple | Raw | Wgsl | None):
            kept |= {"size": None, "pitch": None}
        return Experiment(**kept | changes)

    def _decoded(self) -> "Experiment":
        """The same picture, no longer tied to the bytes of one format."""
        if not isinstance(self.source, Raw):
            return self.replace(pitch=None)
        buffer = self._build()
        layer = self._import.view.layer if self._import.view else 0
        windows = [buffer.whole(index, layer) for index in range(len(buffer.memory))]
        layouts = [w.layout.read_as("unorm") if w.layout.kind == "srgb" else w.layout for w in windows]
        planes = [codec.decode(layout, buffer.texels(w)) for layout, w in zip(layouts, windows, strict=True)]
        values = self._yuv.join(*planes) if self._yuv else planes[0] / (layouts[0].tops if layouts[0].integer else 1)
        note = f"{self.source.name} was converted from {self.format}."
        return self.replace(source=picture_of(values, self.source.name, notes=(note,)), pitch=None)

    def _mended(self, fix: Fix) -> "Experiment":
        changes = {key: value for key, value in fix.items() if isinstance(key, str)}
        edits = {key: value for key, value in fix.items() if not isinstance(key, str)}
        request = self._import.request
        if edits or ("buffer_type" in changes and "attributes" not in changes and isinstance(self.attributes, str)):
            # Pasted text gives way to the list that it meant, so what else it said has to be kept as well.
            pasted_type = request.buffer_type != PATHS[self.path].buffer_type(self.call)
            changes.setdefault("buffer_type", request.buffer_type if pasted_type else self.buffer_type)
            merged = {**request.attributes, **edits}
            changes |= {"attributes": {k: v for k, v in merged.items() if v is not None}, "values": None}
        if changes.get("call") == "image" and self.draw:
            changes["draw"] = self.draw.to_dict() | {"via": "texture"}
        if "format" not in changes:
            return self.replace(**changes)
        return self._decoded().replace(**changes, plane=0)

    def to_dict(self) -> dict[str, Any]:
        return saved.to_dict(self)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Experiment":
        """Reads no file and runs no code, whatever the data says."""
        return cls(**saved.options_of(data))

    def save(self, file: files.File) -> None:
        files.write(file, json.dumps(self.to_dict(), indent=1) + "\n")

    @classmethod
    def load(cls, file: files.File) -> "Experiment":
        data = files.read_json(file, saved.LONGEST_FILE)
        try:
            return cls.from_dict(data)
        except BadInput as error:
            raise BadInput(f"{file}: {error}") from None

    def to_python(self) -> str:
        """A program that repeats this experiment."""
        from .export.python import program

        return program(self)

    def to_program(self) -> "Program":
        """The same import as C++ (Direct3D, WebGPU) or Objective-C (IOSurface, Metal), for its own platform."""
        from .export.program import program

        return program(self)

    def __repr__(self) -> str:
        options = "".join(f", {name}={brief(value)}" for name, value in saved.changed_options(self).items())
        source = f", source={getattr(self.source, 'name', 'WGSL')!r}" if self.source else ""
        return f"Experiment({self.path!r}, {self.format!r}{source}{options})"


OPTIONS = (*(f.name for f in fields(Experiment)), "offset", "frame", "samples")
