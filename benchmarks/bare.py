"""Upload, draw and float read-back in bare PyOpenGL, in a process of its own. For each line of input, one time."""

import ctypes
import itertools
import sys
import time
import zlib
from collections.abc import Callable
from typing import Any

import numpy as np

import playground as pg

HD = 1920, 1080


def bare_gl(display: pg.Display) -> Callable[[bytes], Any]:
    """Upload, draw and float read-back, with the textures, framebuffer and program made beforehand."""
    from OpenGL import GLES3 as gl
    from OpenGL.raw.GLES2.VERSION import GLES2_2_0 as raw

    vertex = (
        "void main() { gl_Position = vec4(gl_VertexID & 1, gl_VertexID >> 1, 0.25, 0.25) - vec4(0.25, 0.25, 0.25, 0); }"
    )
    fragment = (
        "uniform highp sampler2D t; out highp vec4 c; void main() { c = texelFetch(t, ivec2(gl_FragCoord.xy), 0); }"
    )

    def prepare() -> tuple[int, int, int]:
        program = gl.glCreateProgram()
        for stage, text in (gl.GL_VERTEX_SHADER, vertex), (gl.GL_FRAGMENT_SHADER, fragment):
            shader = gl.glCreateShader(stage)
            gl.glShaderSource(shader, f"#version 300 es\n{text}")
            gl.glCompileShader(shader)
            gl.glAttachShader(program, shader)
        gl.glLinkProgram(program)
        target, source = gl.glGenTextures(2)
        gl.glBindTexture(gl.GL_TEXTURE_2D, target)
        gl.glTexStorage2D(gl.GL_TEXTURE_2D, 1, gl.GL_RGBA32F, *HD)
        framebuffer = gl.glGenFramebuffers(1)
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, framebuffer)
        gl.glFramebufferTexture2D(gl.GL_FRAMEBUFFER, gl.GL_COLOR_ATTACHMENT0, gl.GL_TEXTURE_2D, target, 0)
        gl.glBindTexture(gl.GL_TEXTURE_2D, source)
        gl.glTexParameteri(gl.GL_TEXTURE_2D, gl.GL_TEXTURE_MIN_FILTER, gl.GL_NEAREST)
        return program, source, framebuffer

    program, source, framebuffer = display.call(prepare)

    def once(data: bytes) -> Any:
        bgra, pixels = 0x80E1, np.empty((*HD[::-1], 4), np.float32)
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, framebuffer)
        gl.glUseProgram(program)
        gl.glBindTexture(gl.GL_TEXTURE_2D, source)
        raw.glTexImage2D(gl.GL_TEXTURE_2D, 0, bgra, *HD, 0, bgra, gl.GL_UNSIGNED_BYTE, data)
        gl.glViewport(0, 0, *HD)
        gl.glDrawArrays(gl.GL_TRIANGLES, 0, 3)
        raw.glReadPixels(0, 0, *HD, gl.GL_RGBA, gl.GL_FLOAT, ctypes.c_void_p(pixels.ctypes.data))
        return pixels

    return lambda data: display.call(lambda: once(data))


if __name__ == "__main__":
    frames = itertools.cycle([np.random.default_rng(seed).bytes(HD[0] * HD[1] * 4) for seed in range(3)])
    with pg.open_display("iosurface", driver="gles") as display:  # only for its context
        bare = bare_gl(display)
        print(zlib.crc32(bare(next(frames))), flush=True)
        for _ in sys.stdin:
            start = time.perf_counter()
            bare(next(frames))
            print((time.perf_counter() - start) * 1000, flush=True)
