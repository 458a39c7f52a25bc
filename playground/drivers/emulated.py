"""Sharing memory with a texture, imitated by copying: in before each use, and out after each drawing."""

from abc import abstractmethod
from typing import Any

import numpy as np

from ..formats import codec
from ..formats.buffer import Buffer
from ..formats.codec import Array
from ..paths.rules import Request, View
from ..tokens import EGL, GL
from .base import Driver, Handle, Imported, Memory, Slot
from .drawing import Drawing, as_applied

_DEVICE_KINDS = {
    EGL.CGL_CONTEXT_ANGLE: "CGLContextObj",
    EGL.CGL_PIXEL_FORMAT_ANGLE: "CGLPixelFormatObj",
    EGL.D3D9_DEVICE_ANGLE: "IDirect3DDevice9",
    EGL.D3D11_DEVICE_ANGLE: "ID3D11Device",
    EGL.METAL_DEVICE_ANGLE: "MTLDevice",
    EGL.WEBGPU_DEVICE_ANGLE: "WGPUDevice",
    EGL.WEBGPU_ADAPTER_ANGLE: "WGPUAdapter",
}


class Emulated(Driver):
    @abstractmethod
    def load(self, slot: Slot, imported: Imported, texels: Array) -> None:
        """Gives the texture these texels."""

    @abstractmethod
    def paint(self, slot: Slot, view: View, texels: Array, drawing: Drawing) -> Array:
        """Draws into a texture that holds `texels`, and returns what it holds then."""

    def allocate(self, buffer: Buffer) -> Memory:
        return Memory(buffer)

    def device(self, attribute: EGL) -> Any:
        return Handle(_DEVICE_KINDS[attribute], id(self))

    def import_(self, memory: Memory, request: Request, view: View) -> Imported:
        return Imported(memory, view, request.call)

    def destroy(self, imported: Imported) -> None:
        pass

    def make_current(self, surface: Imported | None, context: bool) -> None:
        if surface:
            _first_use(surface)

    def attach(self, slot: Slot, imported: Imported) -> None:
        _first_use(imported)
        slot.loaded = None
        self.refresh(slot, imported)

    def refresh(self, slot: Slot, imported: Imported | None) -> None:
        if imported and (buffer := imported.memory.read()) is not slot.loaded:
            self.load(slot, imported, buffer.texels(imported.view))
            slot.loaded = buffer

    def _painted(self, slot: Slot, view: View, texels: Array, drawing: Drawing) -> Array:
        painted = self.paint(slot, view, texels, as_applied(drawing, view))
        return painted if drawing.clear else codec.merge(view.layout, texels, painted, view.written)

    def draw(self, slot: Slot, imported: Imported, drawing: Drawing) -> None:
        self.refresh(slot, imported)
        assert slot.loaded
        buffer, slot.loaded = slot.loaded, None
        texels = self._painted(slot, imported.view, buffer.texels(imported.view), drawing)
        imported.memory.write(buffer.with_texels(imported.view, texels))

    def draw_surface(self, imported: Imported, drawing: Drawing) -> None:
        view, buffer = imported.view, imported.memory.read()
        texels = buffer.texels(view).copy()
        # GL's (0, 0) lands on the offset, and what falls outside the texture is lost.
        spans = list(zip(view.offset, view.size, strict=True))[::-1]
        stored = tuple(slice(max(shift, 0), max(min(side + shift, side), 0)) for shift, side in spans)
        seen = tuple(slice(max(-shift, 0), max(min(side - shift, side), 0)) for shift, side in spans)
        canvas = np.zeros_like(texels)
        canvas[seen] = texels[stored]
        slot = self.create_texture(GL.TEXTURE_2D, "nearest")
        try:
            self.load(slot, imported, canvas)
            texels[stored] = self._painted(slot, view, canvas, drawing)[seen]
        finally:
            self.delete_texture(slot)
        if not view.copied:
            imported.memory.write(buffer.with_texels(view, texels))


def _first_use(imported: Imported) -> None:
    if imported.view.resets_alpha and not imported.used:
        buffer = imported.memory.read()
        texels = buffer.texels(imported.view).copy()
        texels[..., 3] = 255
        imported.memory.write(buffer.with_texels(imported.view, texels))
    imported.used = True
