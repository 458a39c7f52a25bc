"""A real IDirect3DTexture9."""

from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import byref, c_void_p

from ...errors import Unavailable
from ...formats.buffer import Buffer, Description, planes_of
from ...formats.codec import Array
from ...formats.names import find_format
from ...paths.d3d9 import POOL, POOLS, SHARED
from ...paths.fields import LEVELS
from . import com
from .com_texture import GET_DEVICE, ComTexture

_CREATE_DEVICE = 16  # IDirect3D9
_GET_DIRECT3D, _CREATE_TEXTURE, _UPDATE_SURFACE, _GET_RENDER_TARGET_DATA = 6, 23, 30, 32  # IDirect3DDevice9
_GET_LEVEL_DESC, _GET_SURFACE_LEVEL, _LOCK_RECT, _UNLOCK_RECT = 17, 18, 19, 20  # IDirect3DTexture9
_RENDER_TARGET, _DEFAULT, _SYSTEM_MEMORY = 1, 0, 2
_HAL, _SOFTWARE_VERTICES, _KEEP_FPU, _DISCARD = 1, 0x20, 0x2, 1

_Desc = com.structure("Format Type Usage Pool MultiSampleType MultiSampleQuality Width Height")
_Locked = com.structure("Pitch pBits", pBits=c_void_p)
_Presentation = com.structure(
    "Width Height Format Count MultiSampleType MultiSampleQuality SwapEffect Window Windowed AutoDepthStencil "
    "DepthStencilFormat Flags RefreshRate Interval",
    Window=c_void_p,
)


def other_device(display_device: c_void_p) -> c_void_p:
    window = c_void_p(com.library("user32").GetDesktopWindow())
    presentation = _Presentation(Width=1, Height=1, SwapEffect=_DISCARD, Window=window, Windowed=1)
    with com.holding(com.get(display_device, _GET_DIRECT3D)) as direct3d:
        flags = _SOFTWARE_VERTICES | _KEEP_FPU
        return com.make(direct3d, _CREATE_DEVICE, "create a second device", 0, _HAL, window, flags, byref(presentation))


def _create(
    device: c_void_p, wanted: Description, usage: int, pool: int, levels: int = 1, share: object = None
) -> c_void_p:
    what = "create a {}x{} {} texture in {}".format(*wanted.size, wanted.format.name, POOLS[pool])
    what += " with a share handle" * (share is not None)
    return com.make(
        device, _CREATE_TEXTURE, what, *wanted.size, levels, usage, wanted.format.number, pool, after=(share,)
    )


def create(device: c_void_p, buffer: Buffer, display_device: c_void_p) -> "Texture":
    wanted, handle = buffer.description, c_void_p()
    pool = POOLS.index(POOL.of(wanted))
    rest = pool, LEVELS.of(wanted), byref(handle) if SHARED.of(wanted) == "yes" else None
    try:
        made = _create(device, wanted, _RENDER_TARGET * (pool == _DEFAULT), *rest)
    except Unavailable:  # not every format can be a render target, and ANGLE's verdict does not depend on it
        made = _create(device, wanted, 0, *rest)
    with com.holding(made):
        texture = Texture(made, display_device)
    texture.handle = handle.value
    try:
        if buffer.memory:
            texture.write(buffer)
    except Unavailable:
        texture.close()
        raise
    return texture


class Texture(ComTexture):
    interface, interface_id = "IDirect3DTexture9", "85c31227-3de5-4f00-9b3a-f11ac38c18b5"

    def _describe(self, texture: c_void_p) -> Description:
        desc = _Desc()
        com.call(texture, _GET_LEVEL_DESC, 0, byref(desc))
        format = find_format("d3d9", desc.Format)
        return Description(format, planes_of(format, (desc.Width, desc.Height)), fields={"pool": POOLS[desc.Pool]})

    @contextmanager
    def _rows(self, writing: bool) -> Iterator[Array]:
        """A texture in the default pool cannot be locked, so a twin in system memory stands in."""
        if POOL.of(self.description) != POOLS[_DEFAULT]:
            with self._locked(self.native) as rows:
                yield rows
            return
        with (
            com.holding(com.get(self.native, GET_DEVICE)) as device,
            com.holding(_create(device, self.description, 0, _SYSTEM_MEMORY)) as twin,
            com.holding(com.make(twin, _GET_SURFACE_LEVEL, "reach a texture's surface", 0)) as near,
            com.holding(com.make(self.native, _GET_SURFACE_LEVEL, "reach a texture's surface", 0)) as far,
        ):
            if not writing:
                what = "read the texture back, which in the default pool only a render target allows"
                com.check(com.call(device, _GET_RENDER_TARGET_DATA, far, near), what)
            with self._locked(twin) as rows:
                yield rows
            if writing:
                com.check(com.call(device, _UPDATE_SURFACE, near, None, far, None), "fill the texture")

    @contextmanager
    def _locked(self, texture: c_void_p) -> Iterator[Array]:
        locked, plane = _Locked(), self.description.planes[0]
        com.check(com.call(texture, _LOCK_RECT, 0, byref(locked), None, 0), "lock the texture")
        try:
            yield com.rows_at(locked.pBits, plane.height, plane.row, locked.Pitch)
        finally:
            com.call(texture, _UNLOCK_RECT, 0)

    def read(self) -> Buffer:
        if self.before_reading:
            self.before_reading()
        with self._rows(writing=False) as rows:
            return Buffer.of_rows(self.description, [rows.copy()])

    def write(self, buffer: Buffer) -> None:
        with self._rows(writing=True) as rows:
            rows[...] = buffer.rows(0)
