"""The driver `reference`: NumPy does what GL is specified to do."""

import math

import numpy as np

from ..errors import Unavailable
from ..formats import codec
from ..formats.buffer import Size
from ..formats.codec import Array
from ..formats.yuv import Yuv
from ..paths.rules import View
from ..tokens import GL
from .base import Imported, Point, Slot
from .drawing import Drawing, scene
from .emulated import Emulated


def sampled(view: View, texels: Array) -> Array:
    values = codec.decode(view.layout, texels)
    if view.opaque:
        values[..., 3] = 1
    return values


def incomplete(slot: Slot) -> bool:
    """Whether GL refuses to sample the texture: its filter wants mipmaps, or cannot apply to integers."""
    if not slot.imported:
        return True
    view = slot.imported.view
    wants_mipmaps = slot.target == GL.TEXTURE_2D and view.size != (1, 1)
    return (slot.filter == "default" and wants_mipmaps) or (slot.filter != "nearest" and view.layout.integer)


class Reference(Emulated):
    name = fidelity = "reference"
    renderer = f"NumPy {np.__version__}"

    def create_texture(self, target: GL, filter: str) -> Slot:
        return Slot(0, target, filter)

    def delete_texture(self, slot: Slot) -> None:
        pass

    def release(self, slot: Slot, imported: Imported) -> None:
        slot.loaded = None

    def load(self, slot: Slot, imported: Imported, texels: Array) -> None:
        pass  # texels are read straight from the buffer

    def sample(self, slot: Slot, size: Size, at: Point | None = None) -> Array:
        if not slot.imported or incomplete(slot):
            dtype = codec.sampled_dtype(slot.imported.view.layout) if slot.imported else np.float32
            return np.tile(np.array([0, 0, 0, 1], dtype), (1, 1, 1) if at else (*size[::-1], 1))
        view = slot.imported.view
        texels = slot.imported.memory.read().texels(view)
        if at := slot.in_texels(at, size):
            x, y = (math.floor(min(max(at[i], 0), size[i] - 1)) for i in range(2))
            texels = texels[y : y + 1, x : x + 1]
        return sampled(view, texels)

    def combine(self, planes: list[Slot], size: Size, yuv: Yuv) -> Array:
        return yuv.join(*(self.sample(slot, yuv.plane_size(plane, size)) for plane, slot in enumerate(planes)))

    def paint(self, slot: Slot, view: View, texels: Array, drawing: Drawing) -> Array:
        if drawing.shader is not None:
            raise Unavailable("A fragment shader needs a GL driver; NumPy cannot run one.")
        colours = np.array([[drawing.clear]]) if drawing.clear else scene(view.size, view.layout)
        values = np.broadcast_to(colours, (*view.size[::-1], 4))
        return codec.encode(view.layout, values)
