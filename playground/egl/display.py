"""A display with one context, on one path."""

import ctypes
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Literal, Self

from .. import arguments
from ..arguments import choose
from ..code import attributes as lists
from ..code.attributes import Attributes, Token
from ..drivers.base import FILTERS, Filter, Memory, Slot, T
from ..drivers.drawing import Drawing, DrawingLike
from ..drivers.thread import serialised
from ..errors import BadInput, EGLError, Unavailable, brief, listed
from ..formats.codec import Array
from ..formats.configs import Config
from ..formats.names import FormatLike
from ..formats.yuv import MATRICES, RANGES, MatrixName, RangeName
from ..paths import FIELDS, PATHS
from ..paths.fields import Given
from ..paths.front_end import no_config
from ..paths.keywords import with_fields
from ..paths.rules import UNDEFINED, Call
from ..sources.kinds import SourceLike
from ..tokens import EGL, GL, name_of
from .objects import ClientBuffer, Image, Pbuffer, SharedContext, Texture, check_modelled, held_by
from .plan import Plan, plan
from .recipe import SizeLike, recipe
from .state import State

DEVICE_ATTRIBUTES = {
    "cgl": (EGL.CGL_CONTEXT_ANGLE, EGL.CGL_PIXEL_FORMAT_ANGLE),
    "metal": (EGL.METAL_DEVICE_ANGLE,),
    "vulkan": (),
    "d3d11": (EGL.D3D11_DEVICE_ANGLE,),
    "d3d9": (EGL.D3D9_DEVICE_ANGLE,),
    "webgpu": (EGL.WEBGPU_DEVICE_ANGLE, EGL.WEBGPU_ADAPTER_ANGLE),
}
TARGETS = {"2d": GL.TEXTURE_2D, "rectangle": GL.TEXTURE_RECTANGLE_ANGLE, "external": GL.TEXTURE_EXTERNAL_OES}


class Display:
    """Made by `open_display`, which has an example. A refused call raises EGLError; `calls` lists the latest calls."""

    def __init__(self, state: State) -> None:
        self._state, driver = state, state.driver
        self.path, self.backend, self.rules, self.calls = driver.path, driver.backend, state.rules, state.calls
        self.driver, self.fidelity, self.renderer = driver.name, driver.fidelity, driver.renderer
        self.passed_over: dict[str, str] = {}

    def __repr__(self) -> str:
        return f"<display for {self.path} on the {self.backend} back end: {self.fidelity}, {self.renderer}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def notes(self) -> list[str]:
        """Warnings and explanations about the calls so far."""
        return list(dict.fromkeys(self._state.driver.notes))

    @serialised
    def close(self) -> None:
        """eglTerminate: destroys all that the display made."""
        if (state := self._state).open:
            state.open, state.surface, state.alive = False, None, set()
            with suppress(Unavailable):
                state.driver.make_current(None, True)
            state.collect()

    @serialised
    def choose_config(self, attributes: Attributes) -> Config:
        """eglChooseConfig's first match for the `attributes`: `display.choose_config({"EGL_RED_SIZE": 8})`."""
        self._state.check()
        wanted = lists.read(lists.normalise(attributes) or (), {}, every_value=True).pairs
        if config := self._state.choose_config(wanted):
            return config
        refusal = no_config(self.backend, wanted)
        raise EGLError(str(refusal.error), refusal.reason)

    @serialised
    def config_attribute(self, attribute: Token, config: Config | None = None) -> int:
        """eglGetConfigAttrib for an `attribute` of a `config`: `display.config_attribute("EGL_RED_SIZE")`."""
        self._state.check()
        key = lists.token(attribute)
        if not isinstance(config, Config | None):
            raise BadInput(f"config is what choose_config gives, not {brief(config)}.")
        self.calls.append(f"eglGetConfigAttrib(display, config, {name_of(key)}, &value)")
        if (key, self.rules) == (EGL.BIND_TO_TEXTURE_RGBA, "spec") and self.backend in ("cgl", "webgpu"):
            return 1  # as their texts need
        if key not in (answers := self._state.driver.config_attributes(config)):
            raise EGLError(str(EGL.BAD_ATTRIBUTE), f"The config of a {self.backend} display has no {name_of(key)}.")
        return answers[key]

    @serialised
    def query_device(self, attribute: Token, value: ctypes.c_void_p | None = None) -> object:
        """eglQueryDeviceAttribEXT for an `attribute`: `display.query_device("EGL_METAL_DEVICE_ANGLE")`.

        `value` takes the answer as a pointer, and a failure leaves it untouched.
        """
        self._state.check()
        if not isinstance(value, ctypes.c_void_p | ctypes.c_ssize_t | None):
            raise BadInput(f"value must be a ctypes.c_void_p, not {brief(value)}.")
        key, known = lists.token(attribute), DEVICE_ATTRIBUTES[self.backend]
        self.calls.append(f"eglQueryDeviceAttribEXT(device, {name_of(key)}, &value)")
        if key not in known:
            has = f" It answers {listed(known, 'and')}." if known else ""
            reason = f"The device of the {self.backend} back end has no {name_of(key)}.{has}"
            raise EGLError(str(EGL.BAD_ATTRIBUTE), reason)
        answer = self._state.driver.device(EGL(key))
        if value is not None:
            value.value = answer if isinstance(answer, int) else hash(answer) % (1 << 47)
        return answer

    @serialised
    def create_shared_context(self, pixel_format: object, share: object) -> SharedContext:
        """CGLCreateContext, on the `pixel_format` and the context to `share` that the device query gave.

        `display.create_shared_context(display.query_device(0x3486), display.query_device(0x3485))`
        """
        self._state.check()
        self.calls.append("CGLCreateContext(pixel_format, share, &context)")
        own = [self._state.driver.device(key) for key in DEVICE_ATTRIBUTES["cgl"]] if self.backend == "cgl" else None
        if [share, pixel_format] != own:
            raise BadInput("Give this display's EGL_CGL_PIXEL_FORMAT_ANGLE and EGL_CGL_CONTEXT_ANGLE, in that order.")
        return SharedContext(self._state, self._state.driver.share())

    @with_fields
    def create_buffer(
        self,
        format: FormatLike | None = None,
        *,
        source: SourceLike = None,
        size: SizeLike | None = None,
        pitch: int | Sequence[int] | None = None,
        layers: int = 1,
        matrix: MatrixName | None = None,
        range: RangeName | None = None,
        offset: int = 0,
        frame: int | None = None,
        **fields: Given,
    ) -> ClientBuffer:
        """The platform's buffer: `display.create_buffer("BGRA", size=(64, 64))`.

        `format`, `source`, `size`, `pitch`, `layers`, `matrix`, `range`, `offset` and `frame` are as for
        `pg.run`, and so are these:
            {fields}
        """
        options = {name: value for name, value in locals().items() if name not in ("self", "fields")}
        self._state.check()
        arguments.only_known("option", fields, [*options, *FIELDS])
        buffer = recipe(PATHS[self.path], options | fields).build()
        return serialised(lambda: ClientBuffer(self._state, self._state.driver.allocate(buffer)))()

    @serialised
    def wrap(self, native: object) -> ClientBuffer:
        """A buffer on your own `native` object: `display.wrap(wgpu_texture)`. A native display takes an address too."""
        self._state.check()
        return ClientBuffer(self._state, self._state.driver.wrap(native))

    @serialised
    def create_pbuffer(
        self,
        buffer: ClientBuffer,
        attributes: Attributes | None = None,
        *,
        plane: int = 0,
        buffer_type: Token | None = None,
        config: Config | Attributes | None = None,
    ) -> Pbuffer:
        """eglCreatePbufferFromClientBuffer on a `buffer`: `display.create_pbuffer(display.create_buffer())`.

        Without `attributes`, the right list for `plane` is written. Without `buffer_type`, the pointer is passed.
        `config` is what `choose_config` gives, or the list for it.
        """
        chosen = config if isinstance(config, Config | None) else self.choose_config(config)
        return Pbuffer(self._state, *self._plan("pbuffer", buffer, attributes, plane, 0, buffer_type, config=chosen))

    @serialised
    def create_image(
        self,
        buffer: ClientBuffer,
        attributes: Attributes | None = None,
        *,
        plane: int = 0,
        slice: int = 0,
        buffer_type: Token | None = None,
        context: bool = False,
    ) -> Image:
        """eglCreateImageKHR on a `buffer`: `display.create_image(display.create_buffer())`.

        Without `attributes`, the right list for `plane` and `slice` is written. Without `buffer_type`, the right token
        is passed. `context=True` passes the display's context, which is a mistake.
        """
        return Image(self._state, *self._plan("image", buffer, attributes, plane, slice, buffer_type, context))

    @serialised
    def make_current(self, surface: Pbuffer | None = None, *, context: bool = True) -> None:
        """eglMakeCurrent, with a `surface` or none: `display.make_current(pbuffer)`. `context=False` passes none."""
        (state := self._state).check()
        imported = None if surface is None else held_by(surface, Pbuffer, state)
        label = state.labels[imported] if imported else "EGL_NO_SURFACE"
        self.calls.append(f"eglMakeCurrent(display, {label}, {label}, {'context' if context else 'EGL_NO_CONTEXT'})")
        if surface and not context:
            raise EGLError(str(EGL.BAD_MATCH), "A surface cannot be current without a context.")
        state.driver.make_current(imported, context)
        state.surface, state.current = imported, context
        state.collect()

    @serialised
    def create_texture(
        self, target: Literal["2d", "rectangle", "external"] | None = None, *, filter: Filter = "nearest"
    ) -> Texture:
        """A GL texture with a min `filter`: `display.create_texture()`. Without `target`, the one that imports need."""
        self._state.check(gl=True)
        usual = "rectangle" if self.backend == "cgl" else "2d"
        token = TARGETS[choose("target", usual if target is None else target, TARGETS)]
        filter = choose("filter", filter, FILTERS)
        no_rectangle = token == GL.TEXTURE_RECTANGLE_ANGLE and self.backend != "cgl"
        if no_rectangle or (token == GL.TEXTURE_EXTERNAL_OES and (self.backend, self.rules) == ("metal", "angle")):
            raise EGLError(str(GL.INVALID_ENUM), f"ANGLE's {self.backend} back end has no {token}.")
        texture = Texture(self._state, slot := self._state.driver.create_texture(token, filter))
        self.calls.append(f"glBindTexture({token}, {self._state.labels[slot]})")
        if filter != "default":
            self.calls.append(f"glTexParameteri({token}, GL_TEXTURE_MIN_FILTER, GL_{filter.upper()})")
        return texture

    @serialised
    def draw(self, what: DrawingLike | Drawing) -> None:
        """Draws `what` into the current surface: a colour, "triangle", or a shader. `display.draw("triangle")`"""
        self._state.check(gl=True)
        drawing, surface = Drawing.of(what), self._state.surface
        if not surface or surface.view.cannot_draw:
            reason = surface.view.cannot_draw if surface else "No surface is current."
            raise EGLError(str(GL.INVALID_FRAMEBUFFER_OPERATION), reason or "")
        if self._state.slot_of(surface):
            raise EGLError(UNDEFINED, "Drawing to a pbuffer while it is bound to a texture is undefined.")
        check_modelled(surface.memory)
        if surface.view.copied:
            self._state.note("ANGLE's Vulkan back end copies only at bind and release, so this drawing is lost.")
        self.calls.extend(drawing.calls())
        self._state.driver.draw_surface(surface, drawing)

    @serialised
    def combine(
        self,
        luma: Texture,
        chroma: Texture | None = None,
        third: Texture | None = None,
        *,
        matrix: MatrixName | None = None,
        range: RangeName | None = None,
    ) -> Array:
        """RGBA from the textures of a video buffer's planes, converted in a shader: `display.combine(luma, chroma)`.

        A packed format has no `chroma` plane, and some have a `third`. Without `matrix` and `range`, the format's own.
        """
        (state := self._state).check(gl=True)
        slots = [held_by(texture, Texture, state) for texture in (luma, *filter(None, (chroma, third)))]
        views = [(slot.imported.view.plane, slot.imported.view.size) for slot in slots if slot.imported]
        yuv, size = (
            slots[0].imported and slots[0].imported.memory.description.format.yuv,
            state.size_to_sample(slots[0]),
        )
        needed = [(plane, yuv.plane_size(plane, size)) for plane, _ in enumerate(yuv.channels)] if yuv else None
        if not yuv or views != needed or len({slot.target for slot in slots}) > 1:
            raise BadInput("combine takes textures of one target that hold all planes of a video buffer, in order.")
        yuv = replace(yuv, matrix=choose("matrix", matrix or yuv.matrix, MATRICES))
        yuv = replace(yuv, range=choose("range", range or yuv.range, RANGES))
        names = listed((state.labels[slot] for slot in slots), "and")
        self.calls.append(f"glDrawArrays(GL_TRIANGLE_STRIP, 0, 4)  // combines {names}")
        return state.driver.combine(slots, size, yuv)

    @serialised
    def call(self, function: Callable[[], T]) -> T:
        """Runs a `function` of your own PyOpenGL calls with the context current: `display.call(GLES3.glFinish)`."""
        self._state.check(gl=True)
        if not callable(function):
            raise BadInput(f"call takes a function, not {brief(function)}.")
        return self._state.driver.call(function, [thing for thing in self._state.labels if isinstance(thing, Slot)])

    def _plan(
        self,
        call: Call,
        buffer: ClientBuffer,
        given: object,
        plane: int,
        slice: int,
        token: object,
        context: bool = False,
        config: Config | None = None,
    ) -> tuple[Memory, Plan]:
        memory = held_by(buffer, ClientBuffer, self._state)
        return memory, plan(
            self.path,
            self.backend,
            self.rules,
            call,
            lambda use: memory.description,
            lists.normalise(given),
            plane=lists.token(arguments.whole("plane", plane)),
            slice=lists.token(arguments.whole("slice", slice)),
            buffer_type=None if token is None else lists.token(token),
            context=context,
            config=config,
        )
