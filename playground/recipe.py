"""How to make a buffer: the half of an experiment that belongs to the platform."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, InitVar, dataclass, fields, replace
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from . import checks, limits, sources
from .buffer import Buffer, Description, planes_of
from .errors import BadInput, NotModelled, choose, listed
from .formats import codec
from .formats.codec import Array
from .formats.names import find_format
from .formats.tables import Format
from .formats.yuv import MATRICES, RANGES, Yuv
from .paths import PATHS, d3d9, d3d11, find_path, webgpu
from .sources import card
from .sources.dumps import for_each_plane, lengths
from .sources.kinds import Loaded, Picture, Raw, Wgsl

DEVICES = ("display", "other")
DEFAULT_FORMATS = {
    "iosurface": "BGRA",
    "d3d11": "DXGI_FORMAT_B8G8R8A8_UNORM",
    "d3d9": "D3DFMT_A8R8G8B8",
    "metal": "MTLPixelFormatBGRA8Unorm",
    "webgpu": "rgba8unorm",
}


@dataclass(frozen=True)
class Recipe:
    path: str
    format: Any = None
    _: KW_ONLY
    source: Any = None
    size: Any = None
    pitch: Any = None
    layers: int = 1
    usage: Any = None
    bind: Any = None
    pool: Any = None
    device: str = "display"
    matrix: str | None = None
    range: str | None = None
    offset: InitVar[int] = 0
    frame: InitVar[int | None] = None
    samples: InitVar[int] = 1

    def _set(self, **values: Any) -> None:
        self.__dict__.update(values)

    def __post_init__(self, offset: int, frame: int | None, samples: int) -> None:
        self._set(path=find_path(self.path).name)
        if checks.whole("samples", samples) != 1:
            raise NotModelled("Multisampled textures are not modelled. This is not an EGL error.")
        self._clean_flags()
        given = Loaded(
            self.source,
            None if self.format is None else find_format(self.path, self.format),
            None if self.size is None else checks.size(self.size),
            None if self.pitch is None else tuple(checks.whole("pitch", n) for n in checks.several(self.pitch)),
            checks.whole("layers", self.layers),
        )
        limits.check_size(*given.size or (1, 1), given.layers)
        frame = None if frame is None else checks.count("frame", frame)
        loaded = sources.load(self.path, given, checks.count("offset", offset), frame)
        format, size = loaded.format or find_format(self.path, DEFAULT_FORMATS[self.path]), loaded.size or card.SIZE
        limits.check_size(*size, loaded.layers)
        pitch = for_each_plane(loaded.pitch, format, size)
        limits.check_bytes("The buffer", sum(lengths(planes_of(format, size, pitch), loaded.layers)))
        self._set(format=format.name, source=loaded.source, size=size, pitch=pitch, layers=loaded.layers, _row=format)
        self._only_on("layers", self.layers > 1, [name for name, path in PATHS.items() if path.slice_key])
        if isinstance(self.source, Picture):
            _check_numbers(self.source, format)

    def _only_on(self, what: str, given: bool, paths: list[str]) -> None:
        if given and self.path not in paths:
            raise BadInput(f"{what} is for {listed(paths, 'and')}, not for {self.path}.")

    def _clean_flags(self) -> None:
        self._set(device=choose("device", self.device, DEVICES))
        self._only_on("device='other'", self.device == "other", [name for name in PATHS if name != "iosurface"])
        for name, path in ("usage", "d3d11"), ("bind", "d3d11"), ("pool", "d3d9"):
            self._only_on(name, getattr(self, name) is not None, [path])
        if self.usage is not None:
            self._set(usage=_enum("usage", self.usage, d3d11.USAGES, "D3D11_USAGE_"))
        if self.pool is not None:
            self._set(pool=_enum("pool", self.pool, d3d9.POOLS, "D3DPOOL_"))
        if self.bind is not None:
            self._set(bind=_bind_flags(self.bind))
        if self.matrix is not None:
            matrix = str(self.matrix).lower().replace(".", "").replace("rec", "").replace(" ", "")
            self._set(matrix=choose("matrix", matrix, MATRICES, "bt"))
        if self.range is not None:
            self._set(range=choose("range", "video" if self.range == "limited" else self.range, RANGES))

    @property
    def _format(self) -> Format:
        return self.__dict__["_row"]

    @property
    def _yuv(self) -> Yuv | None:
        own = self._format.yuv
        return own and replace(own, matrix=self.matrix or own.matrix, range=self.range or own.range)

    def _default_bind(self) -> tuple[str, ...]:
        return d3d11.default_bind(self.usage or d3d11.USAGES[0], "pbuffer")

    @cached_property
    def _description(self) -> Description:
        planes = planes_of(self._format, self.size, self.pitch, PATHS[self.path].row_alignment)
        plain = Description(self._format, planes, self.layers, device=self.device)
        match self.path:
            case "d3d11":
                bind = self._default_bind() if self.bind is None else self.bind
                return replace(plain, usage=self.usage or d3d11.USAGES[0], bind=bind)
            case "d3d9":
                return replace(plain, pool=self.pool or d3d9.POOLS[0])
            case "webgpu":
                return replace(plain, bind=webgpu.usages(planes[0].layout))
        return plain

    def _picture(self, layer: int = 0) -> tuple[Array, Array | slice]:
        """The picture that fills a layer: its distinct rows, and the order that they come in."""
        if isinstance(self.source, Picture):
            return self.source.rgba, slice(None)
        if isinstance(self.source, Wgsl):
            from .drivers.webgpu import render

            return render(self.source.code, self.size), slice(None)
        return card.design(self.size, layer if self.layers > 1 else None)

    def _build(self) -> Buffer:
        description = self._description
        if not isinstance(self.source, Raw):
            layers = [self._encoded(layer) for layer in range(self.layers if self.source is None else 1)]
            layers *= self.layers // len(layers)
            planes = [np.concatenate(plane) if len(plane) > 1 else plane[0] for plane in zip(*layers, strict=True)]
            return Buffer.of_rows(description, planes)
        runs = tuple(np.frombuffer(run, np.uint8) for run in self.source.planes)
        return Buffer(description, runs) if self.pitch else Buffer.of_rows(description, runs)

    def _encoded(self, layer: int) -> list[Array]:
        rows, order = self._picture(layer)
        if self._yuv:
            return self._yuv.split(rows[order])
        layout = self._format.planes[0]
        as_they_are = layout.integer and isinstance(self.source, Picture) and self.source.whole_numbers
        return [(codec.encode if as_they_are else codec.store)(layout, rows)[order]]


BUFFER_OPTIONS = (*(f.name for f in fields(Recipe)[2:]), "offset", "frame", "samples")


def _enum(what: str, given: Any, names: tuple[str, ...], prefix: str) -> str:
    if isinstance(given, Integral) and 0 <= int(given) < len(names):
        return names[int(given)]
    return choose(what, given, names, prefix)


def _bind_flags(given: Any) -> tuple[str, ...]:
    names: Iterable[Any] = checks.several(given)
    if isinstance(given, Integral) and not int(given) & ~sum(d3d11.BIND_FLAGS.values()):
        names = [name for name, bit in d3d11.BIND_FLAGS.items() if int(given) & bit]
    chosen = {choose("bind flag", name, d3d11.BIND_FLAGS, "D3D11_BIND_") for name in names}
    return tuple(name for name in d3d11.BIND_FLAGS if name in chosen)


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
