"""How to make a client buffer: the half of an experiment that belongs to the platform."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .. import arguments, limits, sources
from ..arguments import choose
from ..drivers import webgpu
from ..errors import BadInput, NotModelled, listed
from ..formats import codec
from ..formats.buffer import Buffer, Description, Setting, Size, planes_of
from ..formats.codec import Array
from ..formats.names import find_format
from ..formats.tables import Format, to_codes
from ..formats.yuv import MATRICES, RANGES, MatrixName, RangeName, Yuv
from ..paths import FIELDS, PATHS
from ..paths.rules import Path
from ..sources import card
from ..sources.fitting import for_each_plane, lengths
from ..sources.kinds import Loaded, Picture, Raw, Source, Wgsl

SizeLike = Sequence[int] | str
LAYERED = [name for name, path in PATHS.items() if path.slice_key]


@dataclass(frozen=True)
class Recipe:
    path: Path
    format: Format
    source: Source
    size: Size
    pitch: tuple[int, ...] | None
    layers: int
    matrix: MatrixName | None
    range: RangeName | None
    fields: Mapping[str, Setting]  # those that were given

    @property
    def yuv(self) -> Yuv | None:
        own = self.format.yuv
        return own and replace(own, matrix=self.matrix or own.matrix, range=self.range or own.range)

    def describe(self, use: str = "pbuffer") -> Description:
        """A field that was not given takes the value that its `use` needs."""
        planes, fields = planes_of(self.format, self.size, self.pitch, self.path.row_alignment), dict(self.fields)
        description = Description(self.format, planes, self.layers, fields)
        for field in self.path.fields:
            fields.setdefault(field.name, field.default(description, use))
        return description

    def picture(self, layer: int = 0) -> tuple[Array, Array | slice]:
        """The picture that fills a layer: its distinct rows, and the order that they come in."""
        if isinstance(self.source, Picture):
            return self.source.rgba, slice(None)
        if isinstance(self.source, Wgsl):
            return webgpu.render(self.source.code, self.size), slice(None)
        if isinstance(self.source, Raw):
            return self.build().picture(layer, self.yuv).astype(np.float32), slice(None)
        return card.design(self.size, layer if self.layers > 1 else None)

    @property
    def keeps_numbers(self) -> bool:
        """Whether an integer format takes the source's own numbers, and not fractions of its range."""
        return self.format.planes[0].integer and isinstance(self.source, Picture) and self.source.whole_numbers

    def build(self, description: Description | None = None) -> Buffer:
        description = description or self.describe()
        if self.format.unmodelled:
            return Buffer(description, ())
        if not isinstance(self.source, Raw):
            layers = [self._encoded(layer) for layer in range(self.layers if self.source is None else 1)]
            layers *= self.layers // len(layers)
            planes = [np.concatenate(plane) if len(plane) > 1 else plane[0] for plane in zip(*layers, strict=True)]
            return Buffer.of_rows(description, planes)
        runs = tuple(np.frombuffer(run, np.uint8) for run in self.source.planes)
        return Buffer(description, runs) if self.pitch else Buffer.of_rows(description, runs)

    def _encoded(self, layer: int) -> list[Array]:
        rows, order = self.picture(layer)
        if self.yuv:
            return self.yuv.split(rows) if isinstance(order, slice) else self.yuv.split_repeating(rows, order)
        return [
            (codec.encode if self.keeps_numbers else codec.store)(self.format.planes[0], to_codes(self.format, rows))[
                order
            ]
        ]


def recipe(path: Path, options: Mapping[str, object]) -> Recipe:
    """From the keywords of `pg.run` that describe a buffer. A source file is read here."""
    get = options.get
    fields = _fields(path, options)
    spelled = str(get("matrix")).lower().replace(".", "").replace("rec", "").replace(" ", "")
    matrix = None if get("matrix") is None else choose("matrix", spelled, MATRICES, "bt")
    spelled = str(get("range")).replace("limited", "video")
    range = None if get("range") is None else choose("range", spelled, RANGES)
    given = Loaded(
        get("source"),
        None if get("format") is None else find_format(path.name, get("format")),
        None if get("size") is None else arguments.size(get("size")),
        None if get("pitch") is None else tuple(arguments.whole("pitch", n) for n in arguments.several(get("pitch"))),
        arguments.whole("layers", get("layers", 1)),
        path.name in LAYERED,
        matrix,
        range,
        None if get("pixel_format") is None else str(get("pixel_format")),
    )
    limits.check_size(*given.size or (1, 1), given.layers)
    frame = None if get("frame") is None else arguments.count("frame", get("frame"))
    offset = arguments.count("offset", get("offset", 0))
    if given.format and given.format.unmodelled and isinstance(given.source, bytes | list | tuple | Raw):
        raise _no_bytes(given.format)
    if webgpu.is_texture(given.source) and not (offset or frame):
        loaded = sources.merged(given, webgpu.snapshot(given.source, path.name), "The wgpu texture")
    else:
        loaded = sources.load(path.name, given, offset, frame)
    format, size = loaded.format or find_format(path.name, path.default_format), loaded.size or card.SIZE
    limits.check_size(*size, loaded.layers)
    pitch = for_each_plane(loaded.pitch, format, size)
    limits.check_bytes("The buffer", sum(lengths(planes_of(format, size, pitch), loaded.layers)))
    if loaded.layers > 1:
        only_on(LAYERED, "layers", path)
    if format.unmodelled and isinstance(loaded.source, Raw):
        raise _no_bytes(format)
    if format.yuv and format.yuv.places[1].every > 1 and size[0] % 2:
        raise BadInput(f"'{format.name}' packs two pixels together, so its width must be even, and is {size[0]}.")
    if isinstance(loaded.source, Picture):
        _check_numbers(loaded.source, format)
    return Recipe(path, format, loaded.source, size, pitch, loaded.layers, loaded.matrix, loaded.range, fields)


def _no_bytes(format: Format) -> NotModelled:
    reason = f"The {format.unmodelled} texels of {format.name} are not modelled, so raw bytes cannot fill it."
    return NotModelled(f"{reason} Leave the source out to get the verdict.")


def only_on(paths: Iterable[str], what: str, path: Path) -> None:
    if path.name not in paths:
        raise BadInput(f"{what} is for {listed(paths, 'and')}, not for {path.name}.")


def _fields(path: Path, options: Mapping[str, object]) -> dict[str, Setting]:
    found = {}
    for name, by_path in FIELDS.items():
        field, given = by_path.get(path.name) or next(iter(by_path.values())), options.get(name)
        if given is not None and (field.unset is None or field.clean(given) != field.unset):
            only_on(by_path, name if field.unset is None else f"{name}={field.clean(given)!r}", path)
            found[name] = field.clean(given)
    return found


def _check_numbers(picture: Picture, format: Format) -> None:
    """Whole numbers must mean something in the format: fractions of uint8 or uint16, or its own integers."""
    layout, rgba = format.planes[0], picture.rgba
    if layout.integer and picture.whole_numbers:
        for channel in layout.channels:
            values, top = rgba[..., "rgba".index(channel.name)], layout.top(channel)
            low = -(top + 1) * layout.signed
            added = channel.name == "a" and (values == np.iinfo(rgba.dtype).max).all()  # opaque, for want of an alpha
            if not added and not low <= int(values.min()) <= int(values.max()) <= top:
                span = f"{values.min()} to {values.max()}"
                raise BadInput(f"The array holds {span}, but {format.name} stores {low} to {top}.")
    elif rgba.dtype not in (np.uint8, np.uint16, np.float32):
        raise BadInput(
            f"An array of dtype {rgba.dtype} has no clear scale for {format.name}. Convert it to uint8 (0 to 255), "
            "uint16 (0 to 65535) or float (0 to 1)."
        )
