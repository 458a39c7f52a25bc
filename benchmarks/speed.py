"""Measures each speed target as a ratio within one run. docs/performance.md has the method and the figures.

python benchmarks/speed.py [NAME ...]
"""

import ctypes
import itertools
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

import playground as pg
from playground.experiments.options import buffer_of

HD, UHD_8K = (1920, 1080), (7680, 4320)


class Line(NamedTuple):
    work: str
    ours: float
    peer: float
    target: float
    unit: str = "ms"

    def __str__(self) -> str:
        ratio = self.ours / self.peer
        met = "met" if ratio <= self.target else "MISSED"
        figures = f"{self.ours:.1f} {self.unit} | {self.peer:.1f} {self.unit}"
        return f"| {self.work} | {figures} | {ratio:.2f} | {self.target:.2f} | {met} |"


def alternately(*jobs: Callable[[], object], rounds: int = 41) -> list[float]:
    """Each job's median in milliseconds. They take turns, so a busy moment slows all alike."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(rounds + 2):
        for job, taken in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            taken.append((time.perf_counter() - start) * 1000)
    return [statistics.median(taken[2:]) for taken in times]


def frames(size: tuple[int, int], count: int = 3) -> Iterator[bytes]:
    return itertools.cycle([np.random.default_rng(seed).bytes(size[0] * size[1] * 4) for seed in range(count)])


def sample(data: bytes, size: tuple[int, int]) -> Any:
    return pg.run("iosurface", "BGRA", source=data, size=size, driver="gles").pixels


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


def run() -> Iterator[Line]:
    with pg.open_display("iosurface", driver="gles") as display:
        bare, data = bare_gl(display), frames(HD)
        frame = next(data)
        assert np.array_equal(bare(frame), sample(frame, HD)), "the two do not do the same work"
        yield Line(
            "`run(...).pixels` at 1080p; bare PyOpenGL",
            *alternately(lambda: sample(next(data), HD), lambda: bare(next(data))),
            1.25,
        )


def yuv() -> Iterator[Line]:
    import av

    picture = np.random.default_rng(0).integers(256, size=(*HD[::-1], 4), dtype=np.uint8)
    for ours, theirs in ("NV12", "nv12"), ("P010", "p010le"):
        times = alternately(
            lambda format=ours: buffer_of(pg.Experiment("d3d11", format, source=picture)),
            lambda format=theirs: av.VideoFrame.from_ndarray(picture, "rgba").reformat(format=format),
        )
        yield Line(f"RGBA to {ours} at 1080p; swscale", *times, 4)


def in_new_python(code: str) -> list[float]:
    """With compiled bytecode, as an installed package has."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True, env=environment)
    return [float(word) for word in done.stdout.split()]


def imports() -> Iterator[Line]:
    code = "import time; start = time.perf_counter(); import {}; print((time.perf_counter() - start) * 1000)"
    times = [[in_new_python(code.format(name))[0] for name in ("playground", "numpy")] for _ in range(15)]
    yield Line("`import playground`; `import numpy`", *np.median(times, axis=0), 2)


def scale() -> Iterator[Line]:
    large, small = frames(UHD_8K, 2), frames(HD)
    times = alternately(lambda: sample(next(large), UHD_8K), lambda: sample(next(small), HD), rounds=7)
    each = [taken * 1e6 / np.prod(size) for taken, size in zip(times, (UHD_8K, HD), strict=True)]
    yield Line("Time for a texel at 7680x4320; at 1080p", *each, 1.3, "ns")


def memory() -> Iterator[Line]:
    peak, needed = in_new_python(f"""
import os, re, playground as pg
data = os.urandom({UHD_8K[0] * UHD_8K[1] * 4})
pixels = pg.run("iosurface", "BGRA", source=data, size={UHD_8K}, driver="gles").pixels
print(int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024, len(data) + pixels.nbytes)""")
    yield Line("Peak memory of the process at 7680x4320; buffer plus `pixels`", peak / 1e6, needed / 1e6, 3, "MB")


def click() -> Iterator[Line]:
    from clicks import measure

    for (width, height), target in ((512, 512), 1 / 3), ((3840, 2160), 1 / 2):
        yield Line(f"Click to paint at {width}x{height}; `interact` with `imshow`", *measure(width, height), target)


BENCHMARKS = {benchmark.__name__: benchmark for benchmark in (run, click, yuv, imports, scale, memory)}

if __name__ == "__main__":
    print("| Work; what it is measured against | Ours | Theirs | Ratio | Target | |\n|---|---|---|---|---|---|")
    for name in sys.argv[1:] or BENCHMARKS:
        for line in BENCHMARKS[name]():
            print(line, flush=True)
    print(f"\n{pg.run('iosurface', driver='gles').renderer}")
