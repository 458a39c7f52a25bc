"""A client buffer as the platform holds it: a description, and the exact bytes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .codec import Array, decode
from .layout import Layout
from .tables import Format, from_codes
from .yuv import Yuv

Size = tuple[int, int]
Setting = str | int | tuple[str, ...]


class Plane(NamedTuple):
    layout: Layout
    width: int
    height: int
    pitch: int

    @property
    def row(self) -> int:
        """The bytes of a row that hold texels."""
        return self.width * self.layout.size


def reduced(size: Size, step: float) -> Size:
    """With one texel in `step`, where 0 counts as 1."""
    return math.ceil(size[0] / (step or 1)), math.ceil(size[1] / (step or 1))


def planes_of(format: Format, size: Size, pitch: Sequence[int] | None = None, align: int = 1) -> tuple[Plane, ...]:
    """The planes of a buffer. Without `pitch`, rows are padded to a multiple of `align` bytes."""
    planes = []
    for i, layout in enumerate(format.planes):
        width, height = format.yuv.plane_size(i, size) if format.yuv else size
        planes.append(Plane(layout, width, height, pitch[i] if pitch else -(-width * layout.size // align) * align))
    return tuple(planes)


@dataclass(frozen=True)
class Description:
    """All that the rules can see of a buffer."""

    format: Format
    planes: tuple[Plane, ...]
    layers: int = 1
    fields: Mapping[str, Setting] = field(default_factory=dict)  # the platform's own, which its path declares

    @property
    def size(self) -> Size:
        return self.planes[0].width, self.planes[0].height


@dataclass(frozen=True)
class Window:
    """The part of a buffer that an import covers, and the layout it is read in."""

    layout: Layout
    size: Size
    plane: int = 0
    layer: int = 0


@dataclass(frozen=True, eq=False)
class Buffer:
    """Contents never change: a write makes a new Buffer."""

    description: Description
    memory: tuple[Array, ...]  # flat bytes for each plane: layers x height x pitch. Empty if they are unmodelled

    @classmethod
    def of_rows(cls, description: Description, planes: Sequence[Array]) -> "Buffer":
        """From each plane's rows, of all layers, without padding."""
        memory = []
        for plane, rows in zip(description.planes, planes, strict=True):
            rows = rows.reshape(-1, plane.row)
            if plane.pitch != plane.row:
                rows = np.pad(rows, ((0, 0), (0, plane.pitch - plane.row)))
            memory.append(np.ascontiguousarray(rows).reshape(-1))
        return cls(description, tuple(memory))

    def repitched(self, description: Description) -> "Buffer":
        return Buffer.of_rows(description, [self.rows(index) for index in range(len(self.memory))])

    def rows(self, index: int) -> Array:
        """A plane's rows, of all layers, without padding."""
        plane = self.description.planes[index]
        return self.memory[index].reshape(-1, plane.pitch)[:, : plane.row]

    def tight(self) -> tuple[bytes, ...]:
        return tuple(self.rows(index).tobytes() for index in range(len(self.memory)))

    def whole(self, index: int, layer: int = 0) -> Window:
        plane = self.description.planes[index]
        return Window(plane.layout, (plane.width, plane.height), index, layer)

    def offset(self, window: Window, x: int = 0, y: int = 0) -> int:
        plane = self.description.planes[window.plane]
        return (window.layer * plane.height + y) * plane.pitch + x * window.layout.size

    def texels(self, window: Window) -> Array:
        """Height x width x bytes, not copied. Bytes past the end of the plane read as zero."""
        return self._strided(self._reaching(window), window)

    def picture(self, layer: int, yuv: Yuv | None) -> Array:
        """A layer's code values as RGBA fractions: video is converted, and sRGB is not decoded."""
        windows = [self.whole(index, layer) for index in range(len(self.memory))]
        layouts = [w.layout.read_as("unorm") if w.layout.kind == "srgb" else w.layout for w in windows]
        planes = [decode(layout, self.texels(w)) for layout, w in zip(layouts, windows, strict=True)]
        if yuv:
            return yuv.join(*planes)
        return from_codes(self.description.format, planes[0] / layouts[0].tops if layouts[0].integer else planes[0])

    def with_texels(self, window: Window, texels: Array) -> "Buffer":
        scratch = self._reaching(window).copy()
        self._strided(scratch, window)[...] = texels
        memory = list(self.memory)
        memory[window.plane] = scratch[: memory[window.plane].size]
        return Buffer(self.description, tuple(memory))

    def _reaching(self, window: Window) -> Array:
        """The plane's bytes, lengthened where a window with larger texels than the plane's overruns them."""
        memory = self.memory[window.plane]
        overrun = self.offset(window, window.size[0], window.size[1] - 1) - memory.size
        return np.pad(memory, (0, overrun)) if overrun > 0 else memory

    def _strided(self, memory: Array, window: Window) -> Array:
        size, pitch = window.layout.size, self.description.planes[window.plane].pitch
        return np.ndarray((*window.size[::-1], size), np.uint8, memory.data, self.offset(window), (pitch, size, 1))
