"""A buffer's raw bytes into a GL texture and out again. GL does the decoding; no value is converted here."""

from typing import NamedTuple

import numpy as np
from OpenGL.raw.GLES2.VERSION import GLES2_2_0 as gl
from OpenGL.raw.GLES3.VERSION import GLES3_3_0 as gl3

from ...formats import codec
from ...formats import layout as L
from ...formats.codec import Array
from ...formats.gl import STORAGE, nearest
from ...paths.rules import View
from ...tokens import GL
from .painter import Painter, pointer

_UPLOAD_BYTES = 8 << 20
_SWIZZLES = {"r": gl3.GL_RED, "g": gl3.GL_GREEN, "b": gl3.GL_BLUE, "a": gl.GL_ALPHA, "0": gl.GL_ZERO, "1": gl.GL_ONE}


class Held(NamedTuple):
    """How GL holds a view. Where it has no such format, a swizzle or the shader makes up the difference."""

    layout: L.Layout
    swizzle: str = "rgba"  # where each channel of the view is in the texture
    srgb_in_shader: bool = False

    @property
    def order(self) -> str:
        """Which channel of the view each of the texture's holds."""
        return "".join("rgba"[self.swizzle.index(name)] if name in self.swizzle else name for name in "rgba")


def held(layout: L.Layout) -> Held:
    if layout == L.A8:
        return Held(L.R8, "000r")
    if layout.kind == "srgb" and layout.size < 3:
        return Held(layout.read_as("unorm"), srgb_in_shader=True)
    stored = nearest(layout)
    places = dict(zip(layout.order, stored.order, strict=True))
    return Held(stored, "".join(places.get(name, name) for name in "rgba"))


def sampled_swizzle(view: View) -> str:
    swizzle = held(view.layout).swizzle
    return swizzle[:3] + "1" if view.opaque else swizzle


def set_swizzle(name: int, swizzle: str) -> None:
    gl.glBindTexture(GL.TEXTURE_2D, name)
    for channel, source in zip("RGBA", swizzle, strict=True):
        gl.glTexParameteri(GL.TEXTURE_2D, getattr(gl3, f"GL_TEXTURE_SWIZZLE_{channel}"), _SWIZZLES[source])


def upload(painter: Painter, name: int, layout: L.Layout, texels: Array) -> None:
    """Into a texture, which is left bound, with the buffer's own row pitch where GL can express it."""
    height, width, size = texels.shape
    if texels.strides[0] % size or texels.strides[0] < width * size or texels.ctypes.data % min(size & -size, 4):
        texels = texels.copy()
    internal, format, type_ = STORAGE[layout]
    internal, bands = format if layout == L.BGRA8 else internal, list(codec.bands(height, width, _UPLOAD_BYTES // size))
    gl.glBindTexture(GL.TEXTURE_2D, name)
    gl.glPixelStorei(gl3.GL_UNPACK_ROW_LENGTH, texels.strides[0] // size)
    try:
        if len(bands) == 1:
            gl.glTexImage2D(GL.TEXTURE_2D, 0, internal, width, height, 0, format, type_, pointer(texels))
            return
        # Until a texture has been used, ANGLE keeps a second copy of all that is uploaded. Afterwards it reuses a
        # small staging buffer, which spares it a page fault for every 4 KB.
        gl.glTexImage2D(GL.TEXTURE_2D, 0, internal, width, height, 0, format, type_, None)
        painter.sample(name, GL.TEXTURE_2D, (width, height), layout, (0, 0))
        for rows in bands:
            band = texels[rows]
            gl.glTexSubImage2D(GL.TEXTURE_2D, 0, 0, rows.start, width, len(band), format, type_, pointer(band))
            gl.glFinish()
    finally:
        gl.glPixelStorei(gl3.GL_UNPACK_ROW_LENGTH, 0)


def empty() -> None:
    gl.glTexImage2D(GL.TEXTURE_2D, 0, GL.RGBA, 0, 0, 0, GL.RGBA, GL.UNSIGNED_BYTE, None)


def download(layout: L.Layout, size: tuple[int, int]) -> Array:
    """The texels of the framebuffer that is bound, read in the one form that GL ES promises for their kind."""
    if layout.integer or layout.kind == "float":
        carrier = L.uniform(layout.kind, "rgba", 32)
    else:
        carrier = L.RGB10A2 if layout.bits == 10 else L.RGBA16 if layout.bits == 16 else L.RGBA8
    texels = np.empty((*size[::-1], carrier.size), np.uint8)
    gl.glReadPixels(0, 0, *size, *STORAGE[carrier][1:], pointer(texels))
    plain = layout.read_as("unorm") if layout.kind == "srgb" else layout
    return texels if plain == carrier else codec.encode(plain, codec.decode(carrier, texels))
