"""ANGLE's Direct3D 11 and Direct3D 9 back ends, on Windows or under Wine."""

from ctypes import c_void_p
from typing import Any

from ...formats.buffer import Buffer
from ...paths.fields import DEVICE
from ...tokens import EGL
from ..base import Memory
from . import com, texture9, texture11
from .angle import Angle, address


class Windows(Angle):
    @property
    def _api(self) -> Any:
        return texture11 if self.backend == "d3d11" else texture9

    @property
    def _device(self) -> c_void_p:
        return c_void_p(self.device(EGL[f"{self.backend.upper()}_DEVICE_ANGLE"]))

    def allocate(self, buffer: Buffer) -> Memory:
        if DEVICE.of(buffer.description) == "display":
            return self._allocate(self._device, buffer)
        with com.holding(self._api.other_device(self._device)) as device:  # its texture keeps it alive
            return self._allocate(device, buffer)

    def _allocate(self, device: c_void_p, buffer: Buffer) -> Memory:
        with com.holding(self._api.create(device, buffer)) as texture:
            return self.wrap(texture)

    def wrap(self, native: Any) -> Memory:
        return self._api.Texture(c_void_p(address(native)), self._device)
