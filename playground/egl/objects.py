"""What a display makes: client buffers, pbuffers, images, textures and shared contexts."""

import math
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Self

from .. import checks, limits
from ..buffer import Size
from ..drawing import Drawing
from ..drivers.base import Imported, Memory, Point, Sharer, Slot
from ..drivers.reference import incomplete
from ..drivers.thread import serialised
from ..errors import BadInput, EGLError, Unavailable, brief
from ..formats.codec import Array
from ..paths.rules import UNDEFINED, Verdict
from ..recipe import Recipe
from ..tokens import EGL, GL

if TYPE_CHECKING:
    from .display import Display

MIPMAP_NOTE = (
    "Black because the texture is incomplete: GL's default GL_TEXTURE_MIN_FILTER wants mipmaps, and an import has "
    "none, so every sample is (0, 0, 0, 1). Set the filter to GL_LINEAR or GL_NEAREST."
)
NO_CONTEXT_NOTE = (
    "Black because no context was current: eglBindTexImage then returns EGL_TRUE and does nothing, so the texture "
    "stays empty and every sample is (0, 0, 0, 1). Call eglMakeCurrent first."
)


class Object:
    """Destroyed at the end of a `with` block, or with its display."""

    _stale: EGL | GL  # the error for using it afterwards

    def __init__(self, display: "Display") -> None:
        self._display, self._alive = display, True
        kind = type(self).__name__.lower().removeprefix("client")
        display._counts[kind] += 1
        self._label = kind + (str(display._counts[kind]) if display._counts[kind] > 1 else "")
        display._objects.append(self)

    def __repr__(self) -> str:
        return f"<{self._label}{'' if self._alive else ', destroyed'}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._alive:
            self.destroy()

    @serialised
    def destroy(self) -> None:
        """As in EGL, the object lives on inside the display for as long as it is bound or current."""
        self._check()
        self._destroying()
        self._alive = False
        self._display._collect()

    def _check(self) -> None:
        self._display._check()
        if not self._alive:
            raise EGLError(str(self._stale), f"The {self._label} has been destroyed.")

    def _destroying(self) -> None:
        pass

    def _in_use(self) -> bool:
        return False

    def _free(self) -> None:
        raise NotImplementedError


class ClientBuffer(Object):
    """An IOSurface, or a Direct3D, Metal or WebGPU texture, as the platform's side sees it."""

    _stale = EGL.BAD_PARAMETER

    def __init__(self, display: "Display", memory: Memory) -> None:
        super().__init__(display)
        self._memory, description = memory, memory.description
        self.format, self.size = description.format.name, description.size
        self.pitch = tuple(plane.pitch for plane in description.planes)
        self.fidelity = memory.fidelity or display._driver.fidelity

    @property
    def native(self) -> Any:
        """The wgpu texture or the platform's object, where it is real."""
        return self._memory.native

    @serialised
    def read(self) -> tuple[bytes, ...]:
        """Each plane's bytes, without padding."""
        self._check_defined()
        return self._memory.read().tight()

    @serialised
    def write(self, source: Any) -> None:
        """Replaces the contents. Raw bytes have no padding."""
        self._check_defined()
        description = self._memory.description
        new = Recipe(self._display.path, self.format, source=source, size=self.size, layers=description.layers)._build()
        self._memory.write(new.of_rows(description, [new.rows(i) for i in range(len(new.memory))]))

    def _imports(self) -> list["Import"]:
        return [o for o in self._display._objects if isinstance(o, Import) and o._imported.memory is self._memory]

    def _check_defined(self) -> None:
        self._check()
        for user in self._imports():
            if isinstance(user, Pbuffer) and user._texture:
                state, cure = "bound to a texture", "Release it first"
            elif user is self._display._surface and self._display.path != "iosurface":
                state, cure = "the current surface", "Make another surface, or none, current first"
            else:
                continue
            raise EGLError(UNDEFINED, f"The buffer's contents are undefined while its pbuffer is {state}. {cure}.")

    def _in_use(self) -> bool:
        return bool(self._imports())

    def _free(self) -> None:
        self._memory.close()


class Import(Object):
    def __init__(self, display: "Display", imported: Imported, verdicts: dict[str, Verdict]) -> None:
        super().__init__(display)
        self._imported, self.size, self.verdicts = imported, imported.view.size, verdicts

    def _textures(self) -> list["Texture"]:
        return [o for o in self._display._objects if isinstance(o, Texture) and o._slot.imported is self._imported]

    def _in_use(self) -> bool:
        return bool(self._textures()) or self is self._display._surface

    def _free(self) -> None:
        self._display._driver.destroy(self._imported)

    def _attach(self, texture: "Texture") -> None:
        texture._detach()
        self._display._driver.attach(texture._slot, self._imported)
        texture._slot.imported = self._imported
        self._display._collect()


class Pbuffer(Import):
    _stale = EGL.BAD_SURFACE

    @property
    def _texture(self) -> "Texture | None":
        return next(iter(self._textures()), None)

    def _check_bindable(self) -> None:
        if self._imported.view.target is None:
            reason = "The pbuffer was created without EGL_TEXTURE_FORMAT and EGL_TEXTURE_TARGET, so it is no texture."
            raise EGLError(str(EGL.BAD_MATCH), reason)

    @serialised
    def bind(self, texture: "Texture") -> None:
        """eglBindTexImage."""
        display = self._display
        self._check()
        display._own(texture, Texture)
        display.calls.append(f"eglBindTexImage(display, {self._label}, EGL_BACK_BUFFER)")
        if self._texture:
            raise EGLError(str(EGL.BAD_ACCESS), "The pbuffer is already bound to a texture. Release it first.")
        self._check_bindable()
        wanted = GL[EGL(self._imported.view.target or 0).name]
        if texture._slot.target != wanted:
            raise EGLError(str(GL.INVALID_OPERATION), f"The pbuffer binds to {wanted}, not to {texture.target}.")
        if display._current:
            self._attach(texture)
        else:
            display._driver.bind_without_context(self._imported)
            display._note(NO_CONTEXT_NOTE)

    @serialised
    def release(self) -> None:
        """eglReleaseTexImage. It succeeds and does nothing if the pbuffer is not bound, or no context is current."""
        self._check()
        self._display.calls.append(f"eglReleaseTexImage(display, {self._label}, EGL_BACK_BUFFER)")
        self._check_bindable()
        if self._texture and self._display._current:
            self._texture._detach()

    def _destroying(self) -> None:
        self._display.calls.append(f"eglDestroySurface(display, {self._label})")


class Image(Import):
    _stale = EGL.BAD_PARAMETER

    @serialised
    def bind(self, texture: "Texture") -> None:
        """glEGLImageTargetTexture2DOES. The texture goes on showing the buffer after the image is destroyed."""
        self._display._own(texture, Texture)._check_gl()
        self._display.calls.append(f"glEGLImageTargetTexture2DOES({texture.target}, {self._label})")
        view, target = self._imported.view, texture._slot.target
        if not self._alive:
            raise EGLError(str(GL.INVALID_VALUE), f"The {self._label} has been destroyed.")
        if target == GL.TEXTURE_RECTANGLE_ANGLE:
            raise EGLError(str(GL.INVALID_ENUM), "An image backs a 2D or an external texture, not a rectangle.")
        if view.cannot_sample:
            raise EGLError(str(GL.INVALID_OPERATION), view.cannot_sample)
        if target == GL.TEXTURE_EXTERNAL_OES and view.layout.integer:
            raise EGLError(UNDEFINED, "samplerExternalOES returns floats, so it cannot read an integer format.")
        self._attach(texture)

    def _destroying(self) -> None:
        self._display.calls.append(f"eglDestroyImageKHR(display, {self._label})")


class Texture(Object):
    """A GL texture. `name` is GL's, for your own calls inside `Display.call`."""

    _stale = GL.INVALID_OPERATION

    def __init__(self, display: "Display", slot: Slot) -> None:
        super().__init__(display)
        self._slot, self.name, self.target = slot, slot.name, str(slot.target)

    def _check_gl(self) -> None:
        self._check()
        self._display._check_current()

    def _detach(self) -> None:
        imported = self._slot.imported
        if imported and imported.call == "pbuffer":
            self._display._driver.release(self._slot, imported)
        self._slot.imported = None

    def _size(self, size: Any = None) -> Size:
        if self._slot.imported:
            if incomplete(self._slot):
                self._display._note(MIPMAP_NOTE)
            return self._slot.imported.view.size
        sides = (1, 1) if size is None else checks.size(size)
        limits.check_size(*sides)
        return sides

    @serialised
    def sample(self, size: Any = None) -> Array:
        """Every texel as a shader samples it. `size` is how much to sample of a texture that holds nothing."""
        self._check_gl()
        size = self._size(size)
        self._display.calls.append(f"glDrawArrays(GL_TRIANGLE_STRIP, 0, 4)  // samples {self._label}")
        self._display.calls.append("glReadPixels(0, 0, {}, {}, ...)".format(*size))
        return self._sample(size)

    @serialised
    def lookup(self, s: float, t: float) -> Array:
        """The nearest texel to a texture coordinate: 0 to 1, but in texels for a rectangle texture."""
        self._check_gl()
        if not all(isinstance(value, int | float) and math.isfinite(value) for value in (s, t)):
            raise BadInput(f"A texture coordinate is two finite numbers, not {brief((s, t))}.")
        return self._sample(self._size(), (s, t))[0, 0]

    def _sample(self, size: Size, at: Point | None = None) -> Array:
        why_not = self._slot.imported and self._slot.imported.view.cannot_sample
        if not why_not or incomplete(self._slot):  # an incomplete texture's storage is never touched
            return self._display._driver.sample(self._slot, size, at)
        if self._display.driver == "native":  # it decides, and may do what the rules say it cannot
            with suppress(Unavailable):
                return self._display._driver.sample(self._slot, size, at)
        raise EGLError(str(GL.INVALID_OPERATION), why_not)

    @serialised
    def draw(self, what: Any) -> None:
        """Draws through a framebuffer on this texture: a colour, "triangle", or a fragment shader."""
        self._check_gl()
        drawing, imported = Drawing.of(what), self._slot.imported
        self._display.calls.append(
            f"glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, {self.target}, {self._label}, 0)"
        )
        if self._slot.target == GL.TEXTURE_EXTERNAL_OES:
            raise EGLError(str(GL.INVALID_OPERATION), "An external texture can only be sampled, not drawn into.")
        if not imported or imported.view.cannot_draw:
            reason = imported.view.cannot_draw if imported else "GL cannot draw into a texture that holds nothing."
            raise EGLError(str(GL.INVALID_FRAMEBUFFER_OPERATION), reason or "")
        if imported.view.cannot_sample:  # ANGLE makes both views of a texture together
            raise EGLError(str(GL.INVALID_OPERATION), imported.view.cannot_sample)
        self._display.calls.extend(drawing.calls())
        self._display._driver.draw(self._slot, imported, drawing)

    def _destroying(self) -> None:
        self._display.calls.append(f"glDeleteTextures(1, &{self._label})")

    def _free(self) -> None:
        try:
            self._detach()
        finally:
            self._slot.imported = None
            self._display._driver.delete_texture(self._slot)


class SharedContext(Object):
    """A second context, made from the display's CGL context, which sees the same textures."""

    _stale = EGL.BAD_CONTEXT

    def __init__(self, display: "Display", sharer: Sharer) -> None:
        super().__init__(display)
        self._sharer = sharer

    @serialised
    def sample(self, texture: Texture) -> Array:
        self._check()
        return self._sharer.sample(self._display._own(texture, Texture)._slot, texture._size())

    def _destroying(self) -> None:
        self._display.calls.append(f"CGLDestroyContext({self._label})")

    def _free(self) -> None:
        self._sharer.close()
