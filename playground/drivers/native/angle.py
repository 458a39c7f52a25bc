"""The EGL and GL half of a native driver. Each platform adds the making and reading of its buffers."""

import ctypes
from collections.abc import Callable
from ctypes import c_char_p, c_int, c_ssize_t, c_uint, c_void_p
from typing import Any

from ...errors import BadInput, EGLError, Unavailable, brief
from ...formats import configs
from ...formats.buffer import Size
from ...formats.codec import Array
from ...formats.configs import Config, Wanted
from ...formats.tables import PathName
from ...formats.yuv import Yuv
from ...paths.fields import DISPLAY
from ...paths.rules import Backend, Request, View
from ...tokens import DONT_CARE, EGL, GL, name_of
from ..base import Driver, Imported, Memory, Point, Slot, T
from ..drawing import Drawing
from ..gl.egl import Context, attribute_list
from ..gl.painter import gl, using

_messages: list[str] = []


@ctypes.CFUNCTYPE(None, c_uint, c_char_p, c_int, c_void_p, c_void_p, c_char_p)
def _on_message(error: int, command: bytes, kind: int, thread: int, label: int, message: bytes | None) -> None:
    """EGL_KHR_debug's callback."""
    _messages[:] = [message.decode(errors="replace")] if message else []


def address(given: Any) -> int:
    """The address that an integer, a ctypes or comtypes pointer, or a pyobjc object stands for."""
    pointer = given.__c_void_p__() if hasattr(given, "__c_void_p__") else given
    if isinstance(pointer, c_void_p | ctypes._Pointer):
        pointer = ctypes.cast(pointer, c_void_p).value
    if isinstance(pointer, bool) or not isinstance(pointer, int | None):
        raise BadInput(f"A native buffer is given as a pointer or an address, not {brief(given)}.")
    if not pointer:
        raise EGLError(str(EGL.BAD_PARAMETER), "The buffer pointer is null.")
    return pointer


class Angle(Driver):
    name = fidelity = "native"

    def __init__(self, path: PathName, backend: Backend, context: Context) -> None:
        super().__init__(path, backend)
        self.egl, self.renderer = context.library, context.renderer
        self._usual = self.context = context  # a surface on another config is made current with a context of its own
        self._surface: int | None = None
        self.egl.eglDebugMessageControlKHR(_on_message, None)
        extension = {"iosurface": "iosurface", "metal": "metal_texture"}.get(path, "d3d_texture")
        if f"EGL_ANGLE_{extension}_client_buffer".encode() not in self.egl.eglQueryString(context.display, 0x3055):
            raise Unavailable(f"{self.renderer} has no EGL_ANGLE_{extension}_client_buffer.")

    def _egl(self, call: str, *arguments: Any) -> Any:
        _messages.clear()
        if not (result := getattr(self.egl, call)(*arguments)):
            message = _messages[0] if _messages else None
            raise EGLError(name_of(self.egl.eglGetError()), f"ANGLE refused {call}. {message or ''}".strip(), message)
        return result

    def device(self, attribute: EGL) -> int:
        device, value = c_ssize_t(), c_ssize_t()
        self._egl("eglQueryDisplayAttribEXT", self.context.display, EGL.DEVICE_EXT, ctypes.byref(device))
        self._egl("eglQueryDeviceAttribEXT", device.value, attribute, ctypes.byref(value))
        return value.value

    def choose_config(self, wanted: Wanted) -> Config | None:
        ours = super().choose_config(wanted)
        if configs.invalid(self.backend, wanted) is not None or (EGL.CONFIG_ID in wanted and not ours):
            return None  # ANGLE does not survive an id that it lacks
        if not (matches := self._usual.matches(wanted)):
            if ours:
                raise Unavailable(f"This device has no config like {ours}. This is not ANGLE's verdict on a usual one.")
            return None
        return configs.from_attributes(self._answers(matches[0]), self.backend)

    def config_attributes(self, config: Config | None) -> dict[int, int]:
        return self._answers(self._handle(config))

    def _answers(self, handle: int) -> dict[int, int]:
        return {key: self._usual.config_attribute(key, handle) for key in super().config_attributes(None)}

    def _handle(self, config: Config | None) -> int:
        if not config:
            return self._usual.config
        floats = {EGL.COLOR_COMPONENT_TYPE_EXT: DONT_CARE} if config.bits[0] == 16 else {}
        for handle in self._usual.matches({EGL.SURFACE_TYPE: DONT_CARE} | floats):
            if self._usual.config_attribute(EGL.CONFIG_ID, handle) == config.id:
                return handle
        raise Unavailable(f"This display has no {config}.")

    def client_buffer(self, memory: Memory, request: Request) -> int | None:
        """The argument of the call."""
        return None if request.buffer.fields.get("passed") == "null" else address(memory.native)

    def finish(self) -> None:
        """Waits for GL, before the platform's side touches a buffer."""
        with using(self.context, self._surface):
            gl.glFinish()

    def import_(self, memory: Memory, request: Request, view: View) -> Imported:
        if DISPLAY.of(request.buffer) not in ("its own", self.backend):
            raise Unavailable("The native driver opens no display of another back end. This is not ANGLE's verdict.")
        display, attributes = self.context.display, attribute_list(request.attributes)
        buffer = self.client_buffer(memory, request)
        if request.call == "pbuffer":
            arguments = display, request.buffer_type, buffer, self._handle(request.chosen), attributes
            handle = self._egl("eglCreatePbufferFromClientBuffer", *arguments)
        else:
            context = self.context.handle if request.context else None
            handle = self._egl("eglCreateImageKHR", display, context, request.buffer_type, buffer, attributes)
        return Imported(memory, view, request.call, handle, config=request.chosen)

    def destroy(self, imported: Imported) -> None:
        call = "eglDestroySurface" if imported.call == "pbuffer" else "eglDestroyImageKHR"
        getattr(self.egl, call)(self.context.display, imported.handle)

    def make_current(self, surface: Imported | None, context: bool) -> None:
        self._surface, self.context = surface.handle if surface else None, self._usual
        if config := surface and surface.config:
            others = self._usual.others
            if config.id not in others:
                others[config.id] = Context(self.egl, self._usual.display, self._usual, self._handle(config))
            self.context = others[config.id]
        self.context.use(self._surface)

    def create_texture(self, target: GL, filter: str) -> Slot:
        with using(self.context, self._surface) as painter:
            return Slot(painter.create_texture(target, filter), target, filter)

    def delete_texture(self, slot: Slot) -> None:
        with using(self.context, self._surface) as painter:
            painter.delete_texture(slot.name)

    def attach(self, slot: Slot, imported: Imported) -> None:
        with using(self.context, self._surface):
            gl.glBindTexture(slot.target, slot.name)
            if imported.call == "pbuffer":
                self._egl("eglBindTexImage", self.context.display, imported.handle, EGL.BACK_BUFFER)
                return
            self.egl.glEGLImageTargetTexture2DOES(slot.target, imported.handle)
            if error := self.egl.glGetError():
                raise Unavailable(
                    f"ANGLE accepted the image, but this device cannot sample it ({name_of(error)}). Under Wine 8 no "
                    "Direct3D 11 image can be sampled; a pbuffer can."
                )

    def bind_without_context(self, imported: Imported) -> None:
        self.context.leave()
        self._egl("eglBindTexImage", self.context.display, imported.handle, EGL.BACK_BUFFER)

    def release(self, slot: Slot, imported: Imported) -> None:
        with using(self.context, self._surface):
            self._egl("eglReleaseTexImage", self.context.display, imported.handle, EGL.BACK_BUFFER)

    def sample(self, slot: Slot, size: Size, at: Point | None = None) -> Array:
        with using(self.context, self._surface) as painter, painter.exactly([slot], slot.target):
            layout = slot.imported.view.layout if slot.imported else None
            return painter.sample(slot.name, slot.target, size, layout, slot.in_texels(at, size))

    def combine(self, planes: list[Slot], size: Size, yuv: Yuv) -> Array:
        with using(self.context, self._surface) as painter, painter.exactly(planes, planes[0].target):
            return painter.combine([slot.name for slot in planes], planes[0].target, size, yuv)

    def draw(self, slot: Slot, imported: Imported, drawing: Drawing) -> None:
        with using(self.context, self._surface) as painter, painter.framebuffer(slot.name, slot.target) as complete:
            if not complete:
                raise Unavailable(f"This device cannot draw into a texture of {imported.view.layout}.")
            painter.draw(imported.view.size, imported.view.layout, drawing)

    def draw_surface(self, imported: Imported, drawing: Drawing) -> None:
        with using(self.context, self._surface) as painter:
            painter.draw(imported.view.size, imported.view.layout, drawing)

    def call(self, function: Callable[[], T], slots: list[Slot]) -> T:
        self.context.use(self._surface)
        try:
            return function()
        finally:
            self.egl.glGetError()
            with using(self.context, self._surface) as painter:
                painter.reset()
