"""The keywords of an experiment: cleaned once, and resolved into a recipe for its buffer and a job."""

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self, TypeVar, get_args

from .. import arguments
from ..arguments import choose
from ..code import attributes as lists
from ..code.attributes import Attributes, Pairs, Token
from ..drivers import DRIVERS, DriverName
from ..drivers.base import FILTERS, Filter
from ..drivers.drawing import Drawing, DrawingLike
from ..egl.plan import plan
from ..egl.recipe import LAYERED, Recipe, SizeLike, only_on, recipe
from ..errors import BadInput
from ..formats.buffer import Buffer, Size
from ..formats.names import FormatLike
from ..formats.tables import PathName
from ..formats.yuv import MatrixName, RangeName
from ..paths import FIELDS, find_path
from ..paths.fields import Given
from ..paths.keywords import keywords, with_fields
from ..paths.rules import CALLS, RULE_SETS, Backend, Call, RuleSet
from ..running.job import Context, Job, Target
from ..sources.kinds import Loaded, Raw, Source, SourceLike, Wgsl, picture_of

Same = TypeVar("Same", bound="Options")
CHOICES = {
    "rules": RULE_SETS,
    "driver": DRIVERS,
    "filter": FILTERS,
    "context": get_args(Context),
    "target": get_args(Target),
}


def _holding_fields(cls: type[Same]) -> type[Same]:
    cls.__annotations__ |= {keyword.name: keyword.annotation for keyword in keywords()}
    return cls


@dataclass(frozen=True, init=False, repr=False)
@_holding_fields
class Options:
    """The part of Experiment that the saved form and the fixes work on. It does not run."""

    path: PathName
    format: str
    source: Source
    size: Size
    pitch: tuple[int, ...] | None
    layers: int
    matrix: MatrixName | None
    range: RangeName | None
    attributes: Pairs | str | None
    values: Mapping[str, Token] | None = field(hash=False)
    call: Call
    backend: Backend
    rules: RuleSet
    driver: DriverName
    plane: int
    slice: int
    draw: Drawing | None
    filter: Filter
    context: Context
    target: Target
    buffer_type: int | None
    config: Pairs | str | None
    offset, frame, pixel_format = 0, None, None  # the source has been read, so nothing is left to select

    @with_fields
    def __init__(
        self,
        path: PathName,
        format: FormatLike | None = None,
        *,
        source: SourceLike = None,
        size: SizeLike | None = None,
        pitch: int | Sequence[int] | None = None,
        layers: int = 1,
        matrix: MatrixName | None = None,
        range: RangeName | None = None,
        offset: int = 0,
        frame: int | None = None,
        pixel_format: str | None = None,
        attributes: Attributes | None = None,
        values: Mapping[str, Token] | None = None,
        call: Call | None = None,
        backend: Backend | None = None,
        rules: RuleSet = "spec",
        driver: DriverName = "auto",
        plane: int = 0,
        slice: int = 0,
        draw: DrawingLike | Drawing | None = None,
        filter: Filter = "nearest",
        context: Context = "current",
        target: Target = "2d",
        buffer_type: Token | None = None,
        config: Attributes | None = None,
        **fields: Given,
    ) -> None:
        """
        The buffer:
            path: The kind of platform buffer, and so the extension that imports it.
            format: A name, a number, or an IOSurface's type and internal format. Without it, the source's or 8-bit.
            source: A file's name, an array, an image, raw bytes, a wgpu texture or a Wgsl. Without it, the test card.
            size: Width and height in texels. Without it, the source's, or 420x280.
            pitch: Bytes from row to row, for all planes or for each. Without it, only an IOSurface is padded (to 64).
            layers: More than 1 makes a Direct3D 11 or Metal texture array.
            matrix: How a video format's Y, Cb and Cr stand for RGB. Without it, the stream's or BT.709.
            range: Whether a video format's black is 16 ("video") or 0 ("full"). Without it, the format's own.
            offset: Bytes to skip at the start of raw data.
            frame: Which frame of a video or of raw data to read, counting from 0.
            pixel_format: What raw data holds, by FFmpeg's or libyuv's name. Without it, what the file's name says.
            {fields}
        The import:
            attributes: Your own attribute list: a mapping, a sequence, pasted code or a Path. Without it, a right one.
            values: The values of variables that a pasted list uses and does not give.
            call: eglCreatePbufferFromClientBuffer or eglCreateImageKHR. Without it, the one that the extension has.
            buffer_type: The token that tells the call what the buffer is. Without it, the one for a pointer.
            config: The list for eglChooseConfig, in any form that attributes takes. Without it, 8 bits in each channel.
            plane: The plane to import when the playground writes the attribute list. In your own list, set it there.
            slice: The layer to import when the playground writes the attribute list. In your own list, set it there.
            backend: ANGLE's back end behind the display. Only IOSurface has a choice: metal, cgl or vulkan.
            rules: Which verdict decides: the extension's text or ANGLE's source. On a native driver, ANGLE does.
            driver: Who samples: real ANGLE on real objects, a GL ES driver, or NumPy. "auto" tries them in that order.
        What GL does with it:
            draw: A colour, "triangle" or a fragment shader; or a mapping with one as clear, scene or shader, and via.
            filter: The texture's min filter. "default" keeps GL's, which wants mipmaps and gives a black picture.
            context: "none" binds with no context current, and "passed" gives one to eglCreateImageKHR. Both are wrong.
            target: Whether an image is bound to GL_TEXTURE_2D or to GL_TEXTURE_EXTERNAL_OES.
        """
        given = locals() | fields
        arguments.only_known("option", fields, PARAMETERS)
        made, pairs = recipe(found := find_path(path), given), lists.normalise(attributes)
        self.__dict__.update(
            vars(made) | {"path": found.name, "format": made.format.name, "_recipe": made},
            **{name: made.fields.get(name, PARAMETERS[name].default) for name in FIELDS},
            **{name: choose(name, given[name], choices) for name, choices in CHOICES.items()},
            call=choose("call", lists.call_named(pairs) or found.default_call if call is None else call, CALLS),
            backend=found.backend(backend),
            plane=lists.token(arguments.whole("plane", plane)),
            slice=lists.token(arguments.whole("slice", slice)),
            draw=None if draw is None else Drawing.of(draw),
            attributes=pairs,
            config=lists.normalise(config),
            values=lists.clean_values(values),
            buffer_type=None if buffer_type is None else lists.token(buffer_type),
        )
        del self.__dict__["fields"]
        if self.plane and not (self.path == "iosurface" or made.yuv):
            raise BadInput(f"plane is {self.plane}, but {self.format} has only plane 0.")
        if self.slice:
            only_on(LAYERED, "slice", found)
        if self.call == "image" and self.draw and self.draw.via == "surface":
            raise BadInput("Only a pbuffer can be the current surface. Draw into an image via 'texture'.")

    @cached_property
    def _job(self) -> Job:
        planned = plan(
            self.path,
            self.backend,
            self.rules,
            self.call,
            recipe_of(self).describe,
            self.attributes,
            values=self.values,
            plane=self.plane,
            slice=self.slice,
            buffer_type=self.buffer_type,
            context=self.context == "passed",
            config=self.config,
        )
        return Job(planned, recipe_of(self).yuv, self.draw, self.filter, self.context, self.target)

    def replace(self, **changes: object) -> Self:
        """A copy with changes to any arguments of Experiment: `experiment.replace(rules="angle")`.

        A new picture or file brings its own size, unless one is given. `frame` reads another frame of a clip.
        """
        kept: dict[str, Any] = {each.name: getattr(self, each.name) for each in fields(self)}
        if not isinstance(changes.get("source"), bytes | bytearray | memoryview | list | tuple | Raw | Wgsl | None):
            kept |= {"size": None, "pitch": None}
            kept |= {"matrix": None, "range": None} if getattr(self.source, "tagged", False) else {}
        kept.update(changes)
        return type(self)(**kept)


PARAMETERS = inspect.signature(Options).parameters
Options.replace.__signature__ = inspect.signature(Options.replace).replace(  # type: ignore[attr-defined]
    parameters=[inspect.Parameter("self", inspect.Parameter.POSITIONAL_ONLY)]
    + [each.replace(kind=each.KEYWORD_ONLY, default=...) for each in PARAMETERS.values()]
)


# Functions and not members, so that they stay out of the public interface.
def recipe_of(experiment: Options) -> Recipe:
    return experiment.__dict__["_recipe"]


def job_of(experiment: Options) -> Job:
    """Raises for a pasted list that cannot be read."""
    return experiment._job


def buffer_of(experiment: Options) -> Buffer:
    return recipe_of(experiment).build(job_of(experiment).plan.request.buffer)


def decoded(experiment: Same) -> Same:
    """The same picture, no longer tied to the bytes of one format."""
    if not isinstance(source := experiment.source, Raw):
        return experiment.replace(pitch=None)
    rgba, _ = recipe_of(experiment).picture(job_of(experiment).plan.view.layer)
    note = f"{source.name} was converted from {experiment.format}."
    origin = Loaded(source, recipe_of(experiment).format, experiment.size, experiment.pitch, experiment.layers)
    return experiment.replace(
        source=replace(picture_of(rgba, source.name, notes=(note,)), origin=origin, clip=source.clip), pitch=None
    )
