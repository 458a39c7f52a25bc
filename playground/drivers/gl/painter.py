"""Sampling and drawing on the current context, through PyOpenGL. Import it only after the loader has bound that."""

import ctypes
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from OpenGL.error import GLError
from OpenGL.raw.GLES2.VERSION import GLES2_2_0 as gl
from OpenGL.raw.GLES3.VERSION import GLES3_3_0 as gl3

from ...errors import ShaderError, Unavailable
from ...formats import codec
from ...formats.buffer import Size, reduced
from ...formats.codec import Array
from ...formats.layout import Layout
from ...formats.yuv import Yuv
from ...tokens import GL, name_of
from ..base import Point, Slot
from ..drawing import Drawing
from . import glsl
from .egl import Context

# Pictures are read back a band at a time, so memory does not grow with their size and the band stays in cache.
_BAND_TEXELS = 1 << 20
_CANVASES = {  # for each GLSL prefix, and for a glance: internal format, format, type, dtype
    "": (GL.RGBA32F, GL.RGBA, GL.FLOAT, np.float32),
    "bytes": (GL.RGBA8, GL.RGBA, GL.UNSIGNED_BYTE, np.uint8),
    "u": (GL.RGBA32UI, GL.RGBA_INTEGER, GL.UNSIGNED_INT, np.uint32),
    "i": (GL.RGBA32I, GL.RGBA_INTEGER, GL.INT, np.int32),
}
_CORNERS = np.array([-1, -1, 1, -1, -1, 1, 1, 1], np.float32)


def pointer(array: Array) -> Any:
    return ctypes.c_void_p(array.ctypes.data)


def _output(function: Any, *arguments: Any, dtype: Any = np.int32) -> int:
    """The one number that a GL function writes through its last parameter."""
    cell = np.zeros(1, dtype)
    function(*arguments, cell)
    return int(cell[0])


@contextmanager
def using(context: Context, surface: int | None = None) -> Iterator["Painter"]:
    """Makes the context current. A GL error on the way is this machine's limit, since our calls are valid."""
    try:
        context.use(surface)
        context.painter = context.painter or Painter(context.version)
        yield context.painter
    except GLError as error:
        call = getattr(error.baseOperation, "__name__", "a GL call")
        context.lost |= error.err in (GL.CONTEXT_LOST, GL.OUT_OF_MEMORY)  # after either, GL's state is undefined
        raise Unavailable(f"{call} failed with {name_of(int(error.err))} on {context.renderer}.") from None


class Painter:
    def __init__(self, version: int) -> None:
        self.version = version
        self.largest = _output(gl.glGetIntegerv, gl.GL_MAX_TEXTURE_SIZE)
        self._programs: dict[glsl.Shader, int] = {}
        self._canvases: dict[str, tuple[int, Size]] = {}
        self._framebuffer = _output(gl.glGenFramebuffers, 1, dtype=np.uint32)
        self._corners = _output(gl.glGenBuffers, 1, dtype=np.uint32)
        self.reset()
        gl.glBufferData(gl.GL_ARRAY_BUFFER, _CORNERS.nbytes, pointer(_CORNERS), gl.GL_STATIC_DRAW)

    def reset(self) -> None:
        """Sets all the state that we rely on, which a user's own GL calls may have changed."""
        for switch in ["DITHER", "BLEND", "SCISSOR_TEST", "DEPTH_TEST", "STENCIL_TEST", "CULL_FACE"]:
            gl.glDisable(getattr(gl, f"GL_{switch}"))
        if self.version == 3:
            gl.glDisable(gl3.GL_RASTERIZER_DISCARD)
            gl3.glBindVertexArray(0)
            for unit in range(3):
                gl3.glBindSampler(unit, 0)
            for way in "PACK", "UNPACK":
                gl.glBindBuffer(getattr(gl3, f"GL_PIXEL_{way}_BUFFER"), 0)
                for setting in "ROW_LENGTH", "SKIP_ROWS", "SKIP_PIXELS":
                    gl.glPixelStorei(getattr(gl3, f"GL_{way}_{setting}"), 0)
        gl.glPixelStorei(gl.GL_UNPACK_ALIGNMENT, 1)
        gl.glPixelStorei(gl.GL_PACK_ALIGNMENT, 1)
        gl.glColorMask(1, 1, 1, 1)
        gl.glActiveTexture(gl.GL_TEXTURE0)
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, 0)
        gl.glBindBuffer(gl.GL_ARRAY_BUFFER, self._corners)
        gl.glEnableVertexAttribArray(0)
        gl.glVertexAttribPointer(0, 2, gl.GL_FLOAT, False, 0, ctypes.c_void_p(0))

    def close(self) -> None:
        """Frees what would outlive the context in the contexts that share with it."""
        for program in self._programs.values():
            gl.glDeleteProgram(program)
        for name, _ in self._canvases.values():
            self.delete_texture(name)
        gl.glDeleteBuffers(1, np.array([self._corners], np.uint32))

    def create_texture(self, target: int = GL.TEXTURE_2D, filter: str = "nearest") -> int:
        """It is left bound. The filter "default" is whatever GL starts with."""
        name = _output(gl.glGenTextures, 1, dtype=np.uint32)
        gl.glBindTexture(target, name)
        for wrap in gl.GL_TEXTURE_WRAP_S, gl.GL_TEXTURE_WRAP_T:
            gl.glTexParameteri(target, wrap, gl.GL_CLAMP_TO_EDGE)
        if filter != "default":
            _set_filter(name, target, gl.GL_NEAREST if filter == "nearest" else gl.GL_LINEAR)
        return name

    @contextmanager
    def exactly(self, slots: Sequence[Slot], target: int) -> Iterator[None]:
        """At a texel's centre a linear filter gives the texel itself, but rounding may mix in a neighbour."""
        linear = [s for s in slots if s.filter == "linear" and s.imported and not s.imported.view.layout.integer]
        for slot in linear:
            _set_filter(slot.name, target, gl.GL_NEAREST)
        yield
        for slot in linear:
            _set_filter(slot.name, target, gl.GL_LINEAR)

    def delete_texture(self, name: int) -> None:
        gl.glDeleteTextures(1, np.array([name], np.uint32))

    @contextmanager
    def framebuffer(self, name: int, target: int = GL.TEXTURE_2D) -> Iterator[bool]:
        """Makes the texture the framebuffer, and yields whether GL can draw into it."""
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, self._framebuffer)
        gl.glFramebufferTexture2D(gl.GL_FRAMEBUFFER, gl.GL_COLOR_ATTACHMENT0, target, name, 0)
        try:
            yield gl.glCheckFramebufferStatus(gl.GL_FRAMEBUFFER) == gl.GL_FRAMEBUFFER_COMPLETE
        finally:
            gl.glFramebufferTexture2D(gl.GL_FRAMEBUFFER, gl.GL_COLOR_ATTACHMENT0, target, 0, 0)
            gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, 0)

    def sample(
        self,
        name: int,
        target: int,
        size: Size,
        layout: Layout | None,
        at: Point | None = None,
        swizzle: str = "rgba",
        srgb: bool = False,
        step: float = 0,
    ) -> Array:
        """Every texel, or the one at `at`, which is in texels. With a `step`, a glance."""
        kind = glsl.prefix(layout)
        program = self._use(glsl.sampling(self.version, target, kind, swizzle, srgb))
        gl.glBindTexture(target, name)
        _uniform(program, "scale", [part * (step or 1) for part in _scale(target, size)])
        if not at:
            canvas = "bytes" if step and layout and layout.in_bytes else kind
            return self._read(program, reduced(size, step), canvas, [(target, name)])
        texel = [min(max(np.floor(coordinate), 0), side - 1) for coordinate, side in zip(at, size, strict=True)]
        return self._read(program, (1, 1), kind, [(target, name)], (texel[0], texel[1]))

    def combine(self, planes: list[int], target: int, size: Size, yuv: Yuv, step: float = 0) -> Array:
        program = self._use(glsl.combining(self.version, target, yuv.block, yuv.places))
        matrix, bias = yuv.backward()
        for name, value in zip(("red", "green", "blue", "bias"), (*matrix, bias), strict=True):
            _uniform(program, name, value)
        for index in range(len(planes)):
            gl.glUniform1i(gl.glGetUniformLocation(program, b"plane%d" % index), index)
            _uniform(program, f"scale{index}", _scale(target, yuv.plane_size(index, size)))
        _uniform(program, "stride", (step or 1, step or 1))
        _uniform(program, "last", (size[0] - 0.5, size[1] - 0.5))
        return self._read(program, reduced(size, step), "bytes" if step else "", [(target, name) for name in planes])

    def _read(
        self, program: int, size: Size, kind: str, textures: list[tuple[int, int]], origin: Point = (0, 0)
    ) -> Array:
        width, height = size
        _, format, type_, dtype = _CANVASES[kind]
        pixels = np.empty((height, width, 4), dtype)
        bands = list(codec.bands(height, width, _BAND_TEXELS))
        with self.framebuffer(self._canvas(kind, (width, bands[0].stop))) as complete:
            if not complete:
                raise Unavailable("The GL driver cannot draw into a 32-bit texture, which exact read-back needs.")
            for unit, texture in reversed(list(enumerate(textures))):
                gl.glActiveTexture(gl.GL_TEXTURE0 + unit)
                gl.glBindTexture(*texture)
            for rows in bands:
                _uniform(program, "origin", (origin[0], origin[1] + rows.start))
                gl.glViewport(0, 0, width, rows.stop - rows.start)
                gl.glDrawArrays(gl.GL_TRIANGLE_STRIP, 0, 4)
                gl.glReadPixels(0, 0, width, rows.stop - rows.start, format, type_, pointer(pixels[rows]))
        return pixels

    def _canvas(self, kind: str, size: Size) -> int:
        name, has = self._canvases.get(kind) or (self.create_texture(), (0, 0))
        if size[0] > has[0] or size[1] > has[1]:
            internal, format, type_, _ = _CANVASES[kind]
            gl.glBindTexture(GL.TEXTURE_2D, name)
            gl.glTexImage2D(GL.TEXTURE_2D, 0, internal, *size, 0, format, type_, None)
            self._canvases[kind] = name, size
        return name

    def draw(self, size: Size, layout: Layout, drawing: Drawing, order: str = "rgba") -> None:
        """Into the framebuffer that is bound. `order` says which of the colour's channels each of its own takes."""
        gl.glViewport(0, 0, *size)
        if drawing.clear:
            _clear(layout, drawing.clear, order)
        elif drawing.shader is None:
            self._use(glsl.scene(self.version, layout, order))
            gl.glDrawArrays(gl.GL_TRIANGLE_STRIP, 0, 4)
        else:
            _draw_users(glsl.users(drawing.shader, order), size, layout)

    def _use(self, shader: glsl.Shader) -> int:
        if shader not in self._programs:
            try:
                self._programs[shader] = _link(shader)
            except ShaderError as error:
                raise Unavailable(f"The GL driver does not compile one of the playground's shaders. {error}") from None
        gl.glUseProgram(self._programs[shader])
        return self._programs[shader]


def _set_filter(name: int, target: int, filter: int) -> None:
    gl.glBindTexture(target, name)
    for which in gl.GL_TEXTURE_MIN_FILTER, gl.GL_TEXTURE_MAG_FILTER:
        gl.glTexParameteri(target, which, filter)


def _scale(target: int, size: Size) -> tuple[float, float]:
    """From texels to texture coordinates."""
    return (1, 1) if target == GL.TEXTURE_RECTANGLE_ANGLE else (1 / size[0], 1 / size[1])


def _uniform(program: int, name: str, values: Any) -> None:
    setter = gl.glUniform2f if len(values) == 2 else gl.glUniform3f
    setter(gl.glGetUniformLocation(program, name.encode()), *map(float, values))


def _clear(layout: Layout, colour: Sequence[float], order: str) -> None:
    picks = ["rgba".index(name) for name in order]
    if layout.integer:  # GL leaves a value that does not fit undefined
        fitting = codec.decode(layout, codec.encode(layout, np.array([[colour]])))[0, 0, picks]
        (gl3.glClearBufferiv if layout.signed else gl3.glClearBufferuiv)(gl3.GL_COLOR, 0, fitting)
    else:
        gl.glClearColor(*(colour[i] for i in picks))
        gl.glClear(gl.GL_COLOR_BUFFER_BIT)


def _draw_users(shader: glsl.Shader, size: Size, layout: Layout) -> None:
    kind = glsl.prefix(layout)
    if (declared := glsl.output_prefix(shader)) != kind:
        raise ShaderError(f"The shader's output is a {declared}vec4, but a texture of {layout} takes a {kind}vec4.")
    program = _link(shader)
    try:
        gl.glUseProgram(program)
        _uniform(program, "size", size)
        gl.glDrawArrays(gl.GL_TRIANGLE_STRIP, 0, 4)
    except GLError as error:
        if error.err != GL.INVALID_OPERATION:
            raise
        raise ShaderError(
            "GL cannot draw with the shader. Its only inputs may be vec2 uv and uniform vec2 size."
        ) from None
    finally:
        gl.glUseProgram(0)
        gl.glDeleteProgram(program)


def _link(shader: glsl.Shader) -> int:
    program, log = gl.glCreateProgram(), ctypes.create_string_buffer(4096)
    try:
        for stage, text in (gl.GL_VERTEX_SHADER, shader.vertex), (gl.GL_FRAGMENT_SHADER, shader.text):
            part = gl.glCreateShader(stage)
            gl.glAttachShader(program, part)
            gl.glDeleteShader(part)  # it lives as long as the program
            source = ctypes.c_char_p(text.encode("ascii", "replace"))
            gl.glShaderSource(
                part, 1, ctypes.cast(ctypes.pointer(source), ctypes.POINTER(ctypes.POINTER(ctypes.c_char))), None
            )
            gl.glCompileShader(part)
            if not _output(gl.glGetShaderiv, part, gl.GL_COMPILE_STATUS):
                gl.glGetShaderInfoLog(part, len(log), None, log)
                raise shader.error(log.value.decode(errors="replace"))
        gl.glBindAttribLocation(program, 0, b"corner")
        gl.glLinkProgram(program)
        if not _output(gl.glGetProgramiv, program, gl.GL_LINK_STATUS):
            gl.glGetProgramInfoLog(program, len(log), None, log)
            raise shader.error(log.value.decode(errors="replace"))
    except ShaderError:
        gl.glDeleteProgram(program)
        raise
    return program
