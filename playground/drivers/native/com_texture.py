"""What a Direct3D 9 and a Direct3D 11 texture share: a reference of their own, and the device that made them."""

from collections.abc import Callable
from ctypes import c_void_p
from dataclasses import replace

from ...errors import EGLError, Unavailable
from ...formats.buffer import Description
from ...tokens import EGL
from ..base import Memory
from . import com

GET_DEVICE = 3  # in both interfaces


class ComTexture(Memory):
    interface: str
    interface_id: str
    handle: int | None = None  # its share handle, once that is known
    before_reading: Callable[[], None] | None = None  # waits for GL, which may have drawn through another device

    def __init__(self, pointer: c_void_p, display_device: c_void_p) -> None:
        if not (texture := com.query(pointer, self.interface_id)):
            raise EGLError(str(EGL.BAD_PARAMETER), f"The pointer is not an {self.interface}.")
        with com.holding(texture), com.holding(com.get(texture, GET_DEVICE)) as device:
            where = "display" if device.value == display_device.value else "other"
            described = self._describe(texture)
            self.description = replace(described, fields={**described.fields, "device": where})
            self.native = com.query(texture, self.interface_id)

    def _describe(self, texture: c_void_p) -> Description:
        raise NotImplementedError

    def share_handle(self) -> int | None:
        """None for a texture that is not shared, which is what a program would then pass."""
        if com.under_wine():
            raise Unavailable("Wine's Direct3D has no share handles. This is not ANGLE's verdict.")
        return self.handle

    def close(self) -> None:
        com.call(self.native, com.RELEASE)
        self.native = None
