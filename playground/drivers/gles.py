"""The driver `gles`: our bytes and our rules, and a real GL ES driver to decode, sample and draw."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..errors import Unavailable
from ..formats import codec
from ..formats.buffer import Buffer, Size
from ..formats.codec import Array
from ..formats.layout import RGBA32F
from ..formats.tables import PathName
from ..formats.yuv import Yuv
from ..paths.rules import Backend, View
from ..tokens import EGL, GL
from . import webgpu
from .base import Imported, Memory, Point, Sharer, Slot, T
from .drawing import Drawing
from .emulated import Emulated
from .gl import transfer
from .gl.egl import Context, attribute_list
from .gl.painter import Painter, gl, using


def _real_target(slot: Slot) -> GL:
    return GL.TEXTURE_2D if slot.stand_in else slot.target


def _sample(painter: Painter, slot: Slot, size: Size, at: Point | None = None, step: float = 0) -> Array:
    at = slot.in_texels(at, size)
    if not slot.imported:
        return painter.sample(slot.name, _real_target(slot), size, None, at, step=step)
    # The shader swizzles. An external texture cannot, and on Direct3D a texture's own swizzle is a copy that rounds.
    view = slot.imported.view
    swizzle, srgb = transfer.sampled_swizzle(view), transfer.held(view.layout).srgb_in_shader
    with painter.exactly([slot], _real_target(slot)):
        return painter.sample(slot.name, _real_target(slot), size, view.layout, at, swizzle, srgb, step)


class Gles(Emulated):
    name, fidelity = "gles", "emulated"

    def __init__(self, path: PathName, backend: Backend, context: Context, wgpu_device: Any = None) -> None:
        super().__init__(path, backend)
        if context.version < 3:
            raise Unavailable(f"{context.renderer} has no GL ES 3.")
        self.context, self.renderer, self._wgpu_device = context, context.renderer, wgpu_device
        self._step = 0.0
        self._makes_images = "EGL_KHR_gl_texture_2D_image" in context.extensions

    def allocate(self, buffer: Buffer) -> Memory:
        if self.path == "webgpu" and buffer.memory:
            try:
                return webgpu.allocate(buffer, self._wgpu_device)
            except Unavailable as error:
                self.notes.append(f"The texture is emulated, not a real wgpu one. {error}")
        return Memory(buffer)

    def wrap(self, native: Any) -> Memory:
        if self.path != "webgpu":
            return super().wrap(native)
        return webgpu.WgpuMemory(native, self._wgpu_device or webgpu.device())

    def device(self, attribute: EGL) -> Any:
        if self.path == "webgpu":
            try:
                device = self._wgpu_device or webgpu.device()
                return device if attribute == EGL.WEBGPU_DEVICE_ANGLE else device.adapter
            except Unavailable as error:
                self.notes.append(f"The device is emulated. {error}")
        return super().device(attribute)

    def create_texture(self, target: GL, filter: str) -> Slot:
        """GL ES has no rectangle textures, and ANGLE on Metal no external ones."""
        has_external = self._makes_images and "GL_OES_EGL_image_external" in self.context.extensions
        lacking = target == GL.TEXTURE_RECTANGLE_ANGLE or (target == GL.TEXTURE_EXTERNAL_OES and not has_external)
        slot = Slot(0, target, filter, stand_in=lacking)
        usual = "nearest" if lacking else "default"  # the default of those two wants no mipmaps
        with using(self.context) as painter:
            slot.name = painter.create_texture(_real_target(slot), usual if filter == "default" else filter)
        return slot

    def delete_texture(self, slot: Slot) -> None:
        with using(self.context) as painter:
            painter.delete_texture(slot.name)

    def load(self, slot: Slot, imported: Imported, texels: Array) -> None:
        view = imported.view
        with using(self.context) as painter:
            if max(view.size) > painter.largest:
                raise Unavailable(f"The GL driver's textures have at most {painter.largest} texels a side.")
            # An EGLImage of a format that cannot be rendered to crashes ANGLE's Direct3D back end.
            crashes = view.layout.kind == "shared" and "Direct3D" in self.renderer
            if crashes and _real_target(slot) == GL.TEXTURE_EXTERNAL_OES:
                raise Unavailable(f"{self.renderer} cannot make an EGLImage of {view.layout}.")
            if imported.call == "image" and self._makes_images and not crashes:
                self._load_through_image(painter, slot, view, texels)
            else:
                transfer.upload(painter, slot.name, transfer.held(view.layout).layout, texels)

    def _load_through_image(self, painter: Painter, slot: Slot, view: View, texels: Array) -> None:
        """The texture becomes a sibling of a real EGLImage, and keeps the storage when the image has gone."""
        egl, display = self.context.library, self.context.display
        source = painter.create_texture()
        try:
            transfer.upload(painter, source, transfer.held(view.layout).layout, texels)
            preserved = attribute_list({EGL.IMAGE_PRESERVED: 1})
            image = egl.check("eglCreateImageKHR", display, self.context.handle, EGL.GL_TEXTURE_2D, source, preserved)
            gl.glBindTexture(slot.target, slot.name)
            egl.glEGLImageTargetTexture2DOES(slot.target, image)
            egl.eglDestroyImageKHR(display, image)
            if egl.glGetError():
                raise Unavailable(f"{self.renderer} cannot sample an EGLImage of {view.layout}.")
        finally:
            painter.delete_texture(source)

    def release(self, slot: Slot, imported: Imported) -> None:
        slot.loaded = None
        with using(self.context):
            gl.glBindTexture(GL.TEXTURE_2D, slot.name)
            transfer.empty()

    def sample(self, slot: Slot, size: Size, at: Point | None = None) -> Array:
        self.refresh(slot, slot.imported)
        with using(self.context) as painter:
            return _sample(painter, slot, size, at, self._step)

    def glance(self, step: float) -> bool:
        self._step = step
        return True

    def combine(self, planes: list[Slot], size: Size, yuv: Yuv) -> Array:
        for slot in planes:
            self.refresh(slot, slot.imported)
        with using(self.context) as painter, painter.exactly(planes, _real_target(planes[0])):
            return painter.combine([slot.name for slot in planes], _real_target(planes[0]), size, yuv, self._step)

    def paint(self, slot: Slot, view: View, texels: Array, drawing: Drawing) -> Array:
        with using(self.context) as painter:
            held = transfer.held(view.layout)
            with painter.framebuffer(slot.name) as complete:
                if complete and _drawable(view):
                    painter.draw(view.size, view.layout, drawing, held.order)
                    return transfer.download(held.layout, view.size)
            return self._paint_in_floats(painter, view, texels, drawing)

    def _paint_in_floats(self, painter: Painter, view: View, texels: Array, drawing: Drawing) -> Array:
        self.notes.append(f"GL drew into a float texture and NumPy packed it: this driver has no {view.layout} target.")
        name = painter.create_texture()
        try:
            transfer.upload(painter, name, RGBA32F, codec.decode(view.layout, texels).view(np.uint8))
            with painter.framebuffer(name):
                painter.draw(view.size, RGBA32F, drawing)
                return codec.encode(view.layout, transfer.download(RGBA32F, view.size).view(np.float32))
        finally:
            painter.delete_texture(name)

    def call(self, function: Callable[[], T], slots: list[Slot]) -> T:
        for slot in slots:
            self.refresh(slot, slot.imported)
        flat = {slot: slot.imported for slot in slots if slot.imported and slot.target != GL.TEXTURE_EXTERNAL_OES}
        with using(self.context):
            for slot, imported in flat.items():
                transfer.set_swizzle(slot.name, transfer.sampled_swizzle(imported.view))
        try:
            return function()
        finally:
            self.context.works()  # which also clears an error that the function left
            with using(self.context) as painter:
                painter.reset()
                for slot in flat:
                    transfer.set_swizzle(slot.name, "rgba")
                drawn = [(imported, self._changes(painter, slot)) for slot, imported in flat.items()]
            for imported, texels in drawn:
                if texels is not None:
                    imported.memory.write(imported.memory.read().with_texels(imported.view, texels))

    def _changes(self, painter: Painter, slot: Slot) -> Array | None:
        """The texels of a texture that the user's own calls have drawn into."""
        if not (slot.imported and slot.loaded and _drawable(slot.imported.view)):
            return None
        view = slot.imported.view
        with painter.framebuffer(slot.name) as complete:
            texels = transfer.download(transfer.held(view.layout).layout, view.size) if complete else None
        return None if texels is None or np.array_equal(texels, slot.loaded.texels(view)) else texels

    def share(self) -> Sharer:
        return _SecondContext(self)


def _drawable(view: View) -> bool:
    """Signed and shader-decoded formats take the way through floats: drivers differ in what they do with them."""
    held = transfer.held(view.layout)
    return view.layout.kind != "snorm" and not held.srgb_in_shader and "0" not in held.swizzle


class _SecondContext(Sharer):
    def __init__(self, driver: Gles) -> None:
        self._driver, first = driver, driver.context
        self._context = Context(first.library, first.display, share=first)

    def sample(self, slot: Slot, size: Size) -> Array:
        self._driver.refresh(slot, slot.imported)
        with using(self._driver.context):
            gl.glFinish()
        with using(self._context) as painter:
            return _sample(painter, slot, size)

    def close(self) -> None:
        with using(self._context) as painter:
            painter.close()
        self._context.close()
