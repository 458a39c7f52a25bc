"""A display with one config and one context, on one path."""

import ctypes
from collections import Counter, deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, Self, TypeVar

from .. import attributes as lists
from .. import checks
from ..buffer import Buffer
from ..drawing import Drawing
from ..drivers import DRIVERS, ORDER, open_driver
from ..drivers.base import Driver, T
from ..drivers.thread import serialised
from ..errors import BadInput, EGLError, Unavailable, brief, choose, listed
from ..formats.codec import Array
from ..formats.yuv import MATRICES, RANGES
from ..importing import Import, plan
from ..paths import find_path
from ..paths.front_end import config_target
from ..paths.rules import CALLS, RULE_SETS, UNDEFINED
from ..recipe import BUFFER_OPTIONS, Recipe
from ..tokens import EGL, GL, name_of
from .objects import ClientBuffer, Image, Object, Pbuffer, SharedContext, Texture

Made = TypeVar("Made", bound=Object)

DEVICE_ATTRIBUTES = {
    "cgl": (EGL.CGL_CONTEXT_ANGLE, EGL.CGL_PIXEL_FORMAT_ANGLE),
    "metal": (EGL.METAL_DEVICE_ANGLE,),
    "vulkan": (),
    "d3d11": (EGL.D3D11_DEVICE_ANGLE,),
    "d3d9": (EGL.D3D9_DEVICE_ANGLE,),
    "webgpu": (EGL.WEBGPU_DEVICE_ANGLE, EGL.WEBGPU_ADAPTER_ANGLE),
}
TARGETS = {"2d": GL.TEXTURE_2D, "rectangle": GL.TEXTURE_RECTANGLE_ANGLE, "external": GL.TEXTURE_EXTERNAL_OES}
_CONFIG: dict[int, int] = {
    **dict.fromkeys((EGL.RED_SIZE, EGL.GREEN_SIZE, EGL.BLUE_SIZE, EGL.ALPHA_SIZE), 8),
    EGL.SAMPLES: 0,
    EGL.BIND_TO_TEXTURE_RGB: 0,
    EGL.BIND_TO_TEXTURE_RGBA: 1,
}


def open_display(
    path: str, *, backend: str | None = None, rules: str = "spec", driver: str = "auto", device: Any = None
) -> "Display":
    """A display whose context is current. `device` is your own wgpu device, for the path webgpu."""
    found = find_path(path)
    backend = found.backends[0] if backend is None else choose("backend", backend, found.backends)
    rules, driver = choose("rules", rules, RULE_SETS), choose("driver", driver, DRIVERS)
    if device is not None and (found.name != "webgpu" or not hasattr(device, "create_texture")):
        raise BadInput(f"device is a wgpu device, for the path webgpu, not {brief(device)}.")
    passed_over = {}
    for name in ORDER if driver == "auto" else (driver,):
        try:
            if (name, driver) == ("native", "auto"):
                from ..dispatch import check_native

                check_native(found.name, backend)
            display = Display(serialised(open_driver)(name, found.name, backend, device), rules)
            break
        except Unavailable as error:
            if driver != "auto":
                raise
            passed_over[name] = str(error)
    display.passed_over = passed_over
    return display


class Display:
    """Made by `open_display`. A refused call raises EGLError; `calls` lists the latest calls."""

    def __init__(self, driver: Driver, rules: str) -> None:
        self.path, self.backend = driver.path, driver.backend
        self.rules = "angle" if driver.name == "native" else rules
        self.driver, self.fidelity, self.renderer = driver.name, driver.fidelity, driver.renderer
        self.passed_over: dict[str, str] = {}
        self.calls: deque[str] = deque(maxlen=10_000)
        self._driver, self._open, self._current = driver, True, True
        self._surface: Pbuffer | None = None
        self._objects: list[Object] = []
        self._counts: Counter[str] = Counter()
        self.calls.append("eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context)")

    def __repr__(self) -> str:
        return f"<display for {self.path} on the {self.backend} back end: {self.fidelity}, {self.renderer}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def notes(self) -> list[str]:
        """Warnings and explanations about the calls so far."""
        return list(dict.fromkeys(self._driver.notes))

    @serialised
    def close(self) -> None:
        """eglTerminate: destroys all that the display made."""
        if self._open:
            self._open, self._surface = False, None
            for made in self._objects:
                made._alive = False
            with suppress(Unavailable):
                self._driver.make_current(None, True)
            self._collect()

    def config_attribute(self, attribute: Any) -> int:
        """eglGetConfigAttrib."""
        self._check()
        key = lists.token(attribute)
        self.calls.append(f"eglGetConfigAttrib(display, config, {name_of(key)}, &value)")
        if key == EGL.BIND_TO_TEXTURE_TARGET_ANGLE and self.path in ("iosurface", "metal"):
            return config_target(self.backend)
        if key not in _CONFIG:
            raise EGLError(str(EGL.BAD_ATTRIBUTE), f"The config of a {self.backend} display has no {name_of(key)}.")
        return 0 if (key, self.backend, self.rules) == (EGL.BIND_TO_TEXTURE_RGBA, "webgpu", "angle") else _CONFIG[key]

    @serialised
    def query_device(self, attribute: Any, value: ctypes.c_void_p | None = None) -> Any:
        """eglQueryDeviceAttribEXT. `value` takes the answer as a pointer, and a failure leaves it untouched."""
        self._check()
        if not isinstance(value, ctypes.c_void_p | ctypes.c_ssize_t | None):
            raise BadInput(f"value must be a ctypes.c_void_p, not {brief(value)}.")
        key, known = lists.token(attribute), DEVICE_ATTRIBUTES[self.backend]
        self.calls.append(f"eglQueryDeviceAttribEXT(device, {name_of(key)}, &value)")
        if key not in known:
            has = f" It answers {listed(known, 'and')}." if known else ""
            reason = f"The device of the {self.backend} back end has no {name_of(key)}.{has}"
            raise EGLError(str(EGL.BAD_ATTRIBUTE), reason)
        answer = self._driver.device(EGL(key))
        if value is not None:
            value.value = answer if isinstance(answer, int) else hash(answer) % (1 << 47)
        return answer

    @serialised
    def create_shared_context(self, pixel_format: Any, share: Any) -> SharedContext:
        """CGLCreateContext, on the two objects that the device query gave."""
        self._check()
        self.calls.append("CGLCreateContext(pixel_format, share, &context)")
        own = [self._driver.device(key) for key in DEVICE_ATTRIBUTES["cgl"]] if self.backend == "cgl" else None
        if [share, pixel_format] != own:
            raise BadInput("Give this display's EGL_CGL_PIXEL_FORMAT_ANGLE and EGL_CGL_CONTEXT_ANGLE, in that order.")
        return SharedContext(self, self._driver.share())

    def create_buffer(self, format: Any = None, **options: Any) -> ClientBuffer:
        """A client buffer. The options are those of `run` that describe one: source, size, pitch, bind and so on."""
        self._check()
        checks.only_known("option", options, BUFFER_OPTIONS)
        return self._adopt(Recipe(self.path, format, **options)._build())

    @serialised
    def wrap(self, native: Any) -> ClientBuffer:
        """Your own wgpu texture; on a native display, your own texture or IOSurface, or its address."""
        self._check()
        return ClientBuffer(self, self._driver.wrap(native))

    def create_pbuffer(
        self, buffer: ClientBuffer, attributes: Any = None, *, plane: int = 0, buffer_type: Any = None
    ) -> Pbuffer:
        """eglCreatePbufferFromClientBuffer. Without attributes, the right ones for `plane`."""
        return self._create(Pbuffer, buffer, self._plan("pbuffer", buffer, attributes, plane, 0, buffer_type, False))

    def create_image(
        self,
        buffer: ClientBuffer,
        attributes: Any = None,
        *,
        plane: int = 0,
        slice: int = 0,
        buffer_type: Any = None,
        context: bool = False,
    ) -> Image:
        """eglCreateImageKHR. `context=True` passes the display's context, which is a mistake."""
        return self._create(Image, buffer, self._plan("image", buffer, attributes, plane, slice, buffer_type, context))

    @serialised
    def make_current(self, surface: Pbuffer | None = None, *, context: bool = True) -> None:
        """eglMakeCurrent, with a pbuffer or with no surface. `context=False` leaves no context current."""
        self._check()
        label = "EGL_NO_SURFACE" if surface is None else self._own(surface, Pbuffer)._label
        self.calls.append(f"eglMakeCurrent(display, {label}, {label}, {'context' if context else 'EGL_NO_CONTEXT'})")
        if surface and not context:
            raise EGLError(str(EGL.BAD_MATCH), "A surface cannot be current without a context.")
        self._driver.make_current(surface._imported if surface else None, context)
        self._surface, self._current = surface, context
        self._collect()

    @serialised
    def create_texture(self, target: str | None = None, *, filter: str = "nearest") -> Texture:
        """`target` is "2d", "rectangle" or "external"; without it, the one that this display's imports bind to."""
        self._check_current()
        usual = "rectangle" if self.backend == "cgl" else "2d"
        token = TARGETS[choose("target", usual if target is None else target, TARGETS)]
        filter = choose("filter", filter, ("nearest", "default"))
        no_rectangle = token == GL.TEXTURE_RECTANGLE_ANGLE and self.backend != "cgl"
        if no_rectangle or (token == GL.TEXTURE_EXTERNAL_OES and (self.backend, self.rules) == ("metal", "angle")):
            raise EGLError(str(GL.INVALID_ENUM), f"ANGLE's {self.backend} back end has no {token}.")
        texture = Texture(self, self._driver.create_texture(token, filter))
        self.calls.append(f"glBindTexture({token}, {texture._label})")
        if filter == "nearest":
            self.calls.append(f"glTexParameteri({token}, GL_TEXTURE_MIN_FILTER, GL_NEAREST)")
        return texture

    @serialised
    def draw(self, what: Any) -> None:
        """Draws into the current surface: a colour, "triangle", or a fragment shader."""
        self._check_current()
        drawing, surface = Drawing.of(what), self._surface
        if not surface or surface._imported.view.cannot_draw:
            reason = surface._imported.view.cannot_draw if surface else "No surface is current."
            raise EGLError(str(GL.INVALID_FRAMEBUFFER_OPERATION), reason or "")
        if surface._texture:
            raise EGLError(UNDEFINED, "Drawing to a pbuffer while it is bound to a texture is undefined.")
        if surface._imported.view.copied:
            self._note("ANGLE's Vulkan back end copies only at bind and release, so this drawing is lost.")
        self.calls.extend(drawing.calls())
        self._driver.draw_surface(surface._imported, drawing)

    @serialised
    def combine(self, luma: Texture, chroma: Texture, *, matrix: str | None = None, range: str | None = None) -> Array:
        """RGBA from the two planes of a video buffer, converted in a shader."""
        self._check_current()
        first, second = (self._own(texture, Texture)._slot for texture in (luma, chroma))
        views = [slot.imported.view for slot in (first, second) if slot.imported]
        yuv = first.imported and first.imported.memory.description.format.yuv
        halves = tuple(-(-side // 2) for side in luma._size())
        if (
            not yuv
            or [view.plane for view in views] != [0, 1]
            or views[1].size != halves
            or luma.target != chroma.target
        ):
            raise BadInput("combine takes two textures of one target that hold planes 0 and 1 of a video buffer.")
        yuv = replace(yuv, matrix=choose("matrix", matrix or yuv.matrix, MATRICES))
        yuv = replace(yuv, range=choose("range", range or yuv.range, RANGES))
        self.calls.append(f"glDrawArrays(GL_TRIANGLE_STRIP, 0, 4)  // combines {luma._label} and {chroma._label}")
        return self._driver.combine(first, second, views[0].size, yuv)

    @serialised
    def call(self, function: Callable[[], T]) -> T:
        """Runs your own PyOpenGL calls with the context current. What they draw into a texture reaches its buffer."""
        self._check_current()
        if not callable(function):
            raise BadInput(f"call takes a function, not {brief(function)}.")
        return self._driver.call(function, [made._slot for made in self._objects if isinstance(made, Texture)])

    @serialised
    def _adopt(self, buffer: Buffer) -> ClientBuffer:
        self._check()
        return ClientBuffer(self, self._driver.allocate(buffer))

    def _plan(
        self, call: str, buffer: ClientBuffer, given: Any, plane: int, slice: int, token: Any, context: bool
    ) -> Import:
        return plan(
            self.path,
            self.backend,
            self.rules,
            call,
            self._own(buffer, ClientBuffer)._memory.description,
            lists.normalise(given),
            plane=lists.token(checks.whole("plane", plane)),
            slice=lists.token(checks.whole("slice", slice)),
            buffer_type=None if token is None else lists.token(token),
            context=context,
        )

    @serialised
    def _create(self, kind: Any, buffer: ClientBuffer, planned: Import) -> Any:
        request, verdict = planned.request, planned.verdict
        pairs = [f"{key}, {value}" for key, value in lists.named(request.attributes).items()]
        what = f"{name_of(request.buffer_type)}, {self._own(buffer, ClientBuffer)._label}"
        what = f"{what}, config" if kind is Pbuffer else f"{'context' if request.context else 'EGL_NO_CONTEXT'}, {what}"
        self.calls.append(f"{CALLS[request.call]}(display, {what}, {{{', '.join([*pairs, 'EGL_NONE'])}}})")
        self._note(*planned.notes)
        try:
            if verdict.error and (self.driver != "native" or verdict.error == UNDEFINED):  # which may crash ANGLE
                raise EGLError(verdict.error, verdict.reason)
            imported = self._driver.import_(buffer._memory, request, planned.view)
        except EGLError as refusal:
            self.calls[-1] += f"  // {refusal.error}"
            reason = verdict.reason if refusal.error == verdict.error else surprise(refusal.error, verdict.error)
            raise EGLError(refusal.error, reason, refusal.message) from None
        self._note(*imported.view.notes, *[surprise(None, verdict.error)] * bool(verdict.error))
        return kind(self, imported, planned.verdicts)

    def _note(self, *notes: str) -> None:
        self._driver.notes.extend(note for note in notes if note not in self._driver.notes)

    def _check(self) -> None:
        if not self._open:
            raise EGLError(str(EGL.NOT_INITIALIZED), "The display has been closed.")

    def _check_current(self) -> None:
        self._check()
        if not self._current:
            raise EGLError(UNDEFINED, "No context is current, so GL calls have no effect. Call make_current first.")

    def _own(self, made: Any, kind: type[Made]) -> Made:
        if not isinstance(made, kind):
            raise BadInput(f"A {kind.__name__} is needed here, not {brief(made)}.")
        made._check()
        if made._display is not self:
            raise EGLError(str(kind._stale), f"The {made._label} belongs to another display.")
        return made

    def _collect(self) -> None:
        """Frees each destroyed object that nothing uses any more."""
        while unused := next((made for made in self._objects if not made._alive and not made._in_use()), None):
            self._objects.remove(unused)
            with suppress(Unavailable):  # a lost context has freed it already
                unused._free()


def surprise(answered: str | None, predicted: str | None) -> str:
    return (
        f"ANGLE answered {answered or 'success'}, but the playground's angle rules predicted {predicted or 'success'}. "
        "Trust ANGLE: the rules have missed something."
    )
