"""What a display makes: client buffers, pbuffers, images, textures and shared contexts."""

import math
from contextlib import suppress
from typing import Generic, Self, TypeVar

from .. import arguments, limits
from ..drivers.base import Imported, Memory, Point, Sharer, Slot
from ..drivers.drawing import Drawing, DrawingLike
from ..drivers.reference import incomplete
from ..drivers.thread import serialised
from ..errors import BadInput, EGLError, NotModelled, Unavailable, brief
from ..formats.buffer import Size
from ..formats.codec import Array
from ..paths import PATHS
from ..paths.rules import UNDEFINED
from ..sources.kinds import SourceLike
from ..tokens import EGL, GL
from .plan import Plan
from .recipe import SizeLike, recipe
from .state import NO_CONTEXT_NOTE, State, Thing

Held = TypeVar("Held", bound=Thing)


class Object(Generic[Held]):
    """A handle to one of the driver's things. It is destroyed at the end of a `with` block, or with its display."""

    _stale: EGL | GL  # the error for using it afterwards
    _destroyer = ""  # the call that destroys it

    def __init__(self, state: State, held: Held) -> None:
        self._state, self._held = state, held
        self._label = state.add(held, type(self).__name__.lower().removeprefix("client"))

    def __repr__(self) -> str:
        return f"<{self._label}{'' if self._held in self._state.alive else ', destroyed'}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._held in self._state.alive:
            self.destroy()

    @serialised
    def destroy(self) -> None:
        """As in EGL, the object lives on inside the display for as long as it is bound or current."""
        self._check()
        self._state.calls.extend([self._destroyer.format(self._label)] * bool(self._destroyer))
        self._state.alive.remove(self._held)
        self._state.collect()

    def _check(self, gl: bool = False) -> None:
        self._state.check()
        if self._held not in self._state.alive:
            raise EGLError(str(self._stale), f"The {self._label} has been destroyed.")
        self._state.check(gl)


def held_by(given: object, kind: type[Object[Held]], state: State) -> Held:
    """The driver's thing behind a handle, which must be of this kind, alive, and this display's."""
    if not isinstance(given, kind):
        raise BadInput(f"A {kind.__name__} is needed here, not {brief(given)}.")
    given._check()
    if given._state is not state:
        raise EGLError(str(kind._stale), f"The {given._label} belongs to another display.")
    return given._held


def check_modelled(memory: Memory) -> None:
    if kind := (format := memory.description.format).unmodelled:
        raise NotModelled(f"The {kind} texels of {format.name} are not modelled. This is not an EGL error.")


class ClientBuffer(Object[Memory]):
    """An IOSurface, or a Direct3D, Metal or WebGPU texture, as the platform's side sees it."""

    _stale = EGL.BAD_PARAMETER

    def __init__(self, state: State, memory: Memory) -> None:
        super().__init__(state, memory)
        self.format, self.size = memory.description.format.name, memory.description.size
        self.pitch = tuple(plane.pitch for plane in memory.description.planes)
        self.fidelity = memory.fidelity or state.driver.fidelity

    @property
    def native(self) -> object:
        """The wgpu texture or the platform's object, where it is real."""
        return self._held.native

    @serialised
    def read(self) -> tuple[bytes, ...]:
        """Each plane's bytes, without padding."""
        self._check_defined()
        return self._held.read().tight()

    @serialised
    def write(self, source: SourceLike) -> None:
        """Replaces the contents with `source`, as in `buffer.write("photo.png")`. Raw bytes have no padding."""
        self._check_defined()
        options = {"format": self.format, "source": source, "size": self.size, "layers": self._held.description.layers}
        self._held.write(recipe(PATHS[self._state.driver.path], options).build().repitched(self._held.description))

    def _check_defined(self) -> None:
        self._check()
        check_modelled(self._held)
        for imported in self._state.imports_of(self._held):
            if imported.call == "pbuffer" and self._state.slot_of(imported):
                state, cure = "bound to a texture", "Release it first"
            elif imported is self._state.surface and self._state.driver.path != "iosurface":
                state, cure = "the current surface", "Make another surface, or none, current first"
            else:
                continue
            raise EGLError(UNDEFINED, f"The buffer's contents are undefined while its pbuffer is {state}. {cure}.")


class Import(Object[Imported]):
    def __init__(self, state: State, memory: Memory, plan: Plan) -> None:
        super().__init__(state, state.import_(memory, plan))
        self.size, self.verdicts = plan.view.size, plan.verdicts


class Pbuffer(Import):
    """An EGLSurface on a client buffer."""

    _stale, _destroyer = EGL.BAD_SURFACE, "eglDestroySurface(display, {})"

    def _target(self) -> GL:
        if self._held.view.target is None:
            reason = "The pbuffer was created without EGL_TEXTURE_FORMAT and EGL_TEXTURE_TARGET, so it is no texture."
            raise EGLError(str(EGL.BAD_MATCH), reason)
        return GL[EGL(self._held.view.target).name]

    @serialised
    def bind(self, texture: "Texture") -> None:
        """eglBindTexImage: `texture` shows the buffer until the release. `pbuffer.bind(display.create_texture())`"""
        self._check()
        state, slot = self._state, held_by(texture, Texture, self._state)
        state.calls.append(f"eglBindTexImage(display, {self._label}, EGL_BACK_BUFFER)")
        if state.slot_of(self._held):
            raise EGLError(str(EGL.BAD_ACCESS), "The pbuffer is already bound to a texture. Release it first.")
        if slot.target != self._target():
            raise EGLError(str(GL.INVALID_OPERATION), f"The pbuffer binds to {self._target()}, not to {slot.target}.")
        check_modelled(self._held.memory)
        if state.current:
            state.attach(slot, self._held)
        else:
            state.driver.bind_without_context(self._held)
            state.note(NO_CONTEXT_NOTE)

    @serialised
    def release(self) -> None:
        """eglReleaseTexImage. It succeeds and does nothing if the pbuffer is not bound, or no context is current."""
        self._check()
        self._state.calls.append(f"eglReleaseTexImage(display, {self._label}, EGL_BACK_BUFFER)")
        self._target()
        if (slot := self._state.slot_of(self._held)) and self._state.current:
            self._state.detach(slot)


class Image(Import):
    """An EGLImage on a client buffer. A texture goes on showing the buffer after the image is destroyed."""

    _stale, _destroyer = EGL.BAD_PARAMETER, "eglDestroyImageKHR(display, {})"

    @serialised
    def bind(self, texture: "Texture") -> None:
        """glEGLImageTargetTexture2DOES: `texture` shows the buffer. `image.bind(display.create_texture())`"""
        state, slot, view = self._state, held_by(texture, Texture, self._state), self._held.view
        state.check(gl=True)
        state.calls.append(f"glEGLImageTargetTexture2DOES({slot.target}, {self._label})")
        if self._held not in state.alive:
            raise EGLError(str(GL.INVALID_VALUE), f"The {self._label} has been destroyed.")
        if slot.target == GL.TEXTURE_RECTANGLE_ANGLE:
            raise EGLError(str(GL.INVALID_ENUM), "An image backs a 2D or an external texture, not a rectangle.")
        if view.cannot_sample and view.checked:
            raise EGLError(str(GL.INVALID_OPERATION), view.cannot_sample)
        if slot.target == GL.TEXTURE_EXTERNAL_OES and view.layout.integer:
            raise EGLError(UNDEFINED, "samplerExternalOES returns floats, so it cannot read an integer format.")
        check_modelled(self._held.memory)
        state.attach(slot, self._held)


class Texture(Object[Slot]):
    """A GL texture. `name` is GL's, for your own calls inside `Display.call`."""

    _stale, _destroyer = GL.INVALID_OPERATION, "glDeleteTextures(1, &{})"

    def __init__(self, state: State, slot: Slot) -> None:
        super().__init__(state, slot)
        self.name, self.target = slot.name, str(slot.target)

    @serialised
    def sample(self, size: SizeLike | None = None) -> Array:
        """Every texel as a shader samples it: `texture.sample()[y, x]`. `size` is for a texture that holds nothing."""
        self._check(gl=True)
        sides = self._state.size_to_sample(self._held) if self._held.imported or size is None else arguments.size(size)
        limits.check_size(*sides)
        self._state.calls.append(f"glDrawArrays(GL_TRIANGLE_STRIP, 0, 4)  // samples {self._label}")
        self._state.calls.append("glReadPixels(0, 0, {}, {}, ...)".format(*sides))
        return self._sample(sides)

    @serialised
    def lookup(self, s: float, t: float) -> Array:
        """The nearest texel to (`s`, `t`): `texture.lookup(0.5, 0.5)`. A rectangle texture counts in texels."""
        self._check(gl=True)
        if not all(isinstance(value, int | float) and math.isfinite(value) for value in (s, t)):
            raise BadInput(f"A texture coordinate is two finite numbers, not {brief((s, t))}.")
        return self._sample(self._state.size_to_sample(self._held), (s, t))[0, 0]

    def _sample(self, size: Size, at: Point | None = None) -> Array:
        driver, slot = self._state.driver, self._held
        why_not = slot.imported and slot.imported.view.cannot_sample
        if not why_not or incomplete(slot):  # an incomplete texture's storage is never touched
            return driver.sample(slot, size, at)
        if slot.imported and not slot.imported.view.checked:
            raise EGLError(UNDEFINED, why_not)
        if driver.name == "native":  # it decides, and may do what the rules say it cannot
            with suppress(Unavailable):
                return driver.sample(slot, size, at)
        raise EGLError(str(GL.INVALID_OPERATION), why_not)

    @serialised
    def draw(self, what: DrawingLike | Drawing) -> None:
        """Draws `what` through a framebuffer: a colour, "triangle", or a fragment shader. `texture.draw((1, 0, 0))`"""
        self._check(gl=True)
        drawing, imported, calls = Drawing.of(what), self._held.imported, self._state.calls
        calls.append(f"glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, {self.target}, {self._label}, 0)")
        if self._held.target == GL.TEXTURE_EXTERNAL_OES:
            raise EGLError(str(GL.INVALID_OPERATION), "An external texture can only be sampled, not drawn into.")
        if not imported or imported.view.cannot_draw:
            reason = imported.view.cannot_draw if imported else "GL cannot draw into a texture that holds nothing."
            error = GL.INVALID_FRAMEBUFFER_OPERATION if not imported or imported.view.checked else UNDEFINED
            raise EGLError(str(error), reason or "")
        if imported.view.cannot_sample and imported.view.checked:  # ANGLE makes both views of a texture together
            raise EGLError(str(GL.INVALID_OPERATION), imported.view.cannot_sample)
        calls.extend(drawing.calls())
        self._state.driver.draw(self._held, imported, drawing)


class SharedContext(Object[Sharer]):
    """A second context, made from the display's CGL context, which sees the same textures."""

    _stale, _destroyer = EGL.BAD_CONTEXT, "CGLDestroyContext({})"

    @serialised
    def sample(self, texture: Texture) -> Array:
        """Every texel of the display's `texture`, as this context samples it: `shared.sample(texture)[y, x]`."""
        self._check()
        slot = held_by(texture, Texture, self._state)
        return self._held.sample(slot, self._state.size_to_sample(slot))
