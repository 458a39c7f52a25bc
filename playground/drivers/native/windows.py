"""ANGLE's Direct3D 11 and Direct3D 9 back ends, on Windows or under Wine."""

from ctypes import c_void_p
from dataclasses import replace
from typing import Any

from ...errors import Unavailable
from ...formats.buffer import Buffer
from ...paths.d3d11 import KEYED_MUTEX, MISC
from ...paths.fields import DEVICE, SAMPLES
from ...paths.handles import PASSED
from ...paths.rules import Request
from ...tokens import EGL
from ..base import Memory
from . import com, texture9, texture11
from .angle import Angle, address
from .com_texture import ComTexture


class Windows(Angle):
    @property
    def _api(self) -> Any:
        return texture11 if self.backend == "d3d11" else texture9

    @property
    def _device(self) -> c_void_p:
        return c_void_p(self.device(EGL[f"{self.backend.upper()}_DEVICE_ANGLE"]))

    def allocate(self, buffer: Buffer) -> Memory:
        if KEYED_MUTEX in MISC.of(buffer.description):
            raise Unavailable("The native driver does not take keyed mutexes. This is not ANGLE's verdict.")
        if DEVICE.of(buffer.description) == "display":
            return self._allocate(self._device, buffer)
        with com.holding(self._api.other_device(self._device)) as device:  # its texture keeps it alive
            return self._allocate(device, buffer)

    def _allocate(self, device: c_void_p, buffer: Buffer) -> Memory:
        texture = self._api.create(device, buffer, self._device)
        texture.description = replace(
            texture.description, fields={**buffer.description.fields, **texture.description.fields}
        )
        texture.before_reading = self.finish
        if SAMPLES.of(buffer.description) > 1:
            self.notes.append("The CPU cannot fill a multisampled texture, so the source was not used.")
        return texture

    def client_buffer(self, memory: Memory, request: Request) -> int | None:
        if not request.by_handle or PASSED.of(request.buffer) == "pointer":
            return super().client_buffer(memory, request)
        assert isinstance(memory, ComTexture)
        return memory.share_handle()

    def wrap(self, native: Any) -> Memory:
        return self._api.Texture(c_void_p(address(native)), self._device)
