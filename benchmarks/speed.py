"""Measures each speed target as a ratio within one run. docs/performance.md has the method and the figures.

python benchmarks/speed.py [NAME ...]
"""

import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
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
        ratio = round(self.ours / self.peer, 2)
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


def run() -> Iterator[Line]:
    command, data = [sys.executable, str(Path(__file__).with_name("bare.py"))], frames(HD)
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1) as bare:
        assert int(bare.stdout.readline()) == zlib.crc32(sample(next(data), HD)), "the two do not do the same work"
        theirs = []

        def their_turn() -> None:
            print(file=bare.stdin)
            theirs.append(float(bare.stdout.readline()))

        ours, _ = alternately(lambda: sample(next(data), HD), their_turn)
    yield Line("`run(...).pixels` at 1080p; bare PyOpenGL", ours, statistics.median(theirs[2:]), 1.25)


def png() -> Iterator[Line]:
    import av

    y, x = np.mgrid[: HD[1], : HD[0]]
    noise = np.random.default_rng(0).integers(256, size=(*HD[::-1], 3))
    picture = (np.dstack([x * 30, y * 50, x * 10 + y * 30]) + noise).astype(np.uint16)
    encoder = av.CodecContext.create("png", "w")
    encoder.width, encoder.height, encoder.pix_fmt = *HD, "rgb48be"
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "deep.png")
        file.write_bytes(bytes(encoder.encode(av.VideoFrame.from_ndarray(picture, "rgb48be"))[0]))

        def theirs() -> object:
            with av.open(file) as container:
                return next(container.decode(video=0)).to_ndarray()

        yield Line(
            "Reading a 1080p 16-bit PNG; FFmpeg",
            *alternately(lambda: pg.Experiment("metal", source=file), theirs, rounds=15),
            1.5,
        )


def yuv() -> Iterator[Line]:
    import av

    picture = np.random.default_rng(0).integers(256, size=(*HD[::-1], 4), dtype=np.uint8)
    for ours, theirs in ("NV12", "nv12"), ("P010", "p010le"):
        times = alternately(
            lambda format=ours: buffer_of(pg.Experiment("d3d11", format, source=picture)),
            lambda format=theirs: av.VideoFrame.from_ndarray(picture, "rgba").reformat(format=format),
        )
        yield Line(f"RGBA to {ours} at 1080p; swscale", *times, 1.5)


def in_new_python(code: str) -> list[float]:
    """With compiled bytecode, as an installed package has."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True, env=environment)
    return [float(word) for word in done.stdout.split()]


def imports() -> Iterator[Line]:
    code = "import time; start = time.perf_counter(); import {}; print((time.perf_counter() - start) * 1000)"
    times = [[in_new_python(code.format(name))[0] for name in ("playground", "numpy")] for _ in range(15)]
    yield Line("`import playground`; `import numpy`", *np.median(times, axis=0), 1.6)


def scale() -> Iterator[Line]:
    large, small = frames(UHD_8K, 2), frames(HD)
    times = alternately(lambda: sample(next(large), UHD_8K), lambda: sample(next(small), HD), rounds=7)
    each = [taken * 1e6 / np.prod(size) for taken, size in zip(times, (UHD_8K, HD), strict=True)]
    yield Line("Time for a texel at 7680x4320; at 1080p", *each, 1.5, "ns")


def memory() -> Iterator[Line]:
    peak, needed = in_new_python(f"""
import os, re, playground as pg
data = os.urandom({UHD_8K[0] * UHD_8K[1] * 4})
pixels = pg.run("iosurface", "BGRA", source=data, size={UHD_8K}, driver="gles").pixels
print(int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024, len(data) + pixels.nbytes)""")
    yield Line("Peak memory of the process at 7680x4320; buffer plus `pixels`", peak / 1e6, needed / 1e6, 1.4, "MB")


def click() -> Iterator[Line]:
    from clicks import format_click, next_frame

    for (width, height), target in ((512, 512), 0.25), ((3840, 2160), 0.15):
        yield Line(
            f"Click to paint at {width}x{height}; `interact` with `imshow`", *format_click(width, height), target
        )
    yield Line("Next frame of a 1080p H.264 clip; PyAV, `interact` and `imshow`", *next_frame(), 0.15)


BENCHMARKS = {benchmark.__name__: benchmark for benchmark in (run, click, yuv, png, imports, scale, memory)}

if __name__ == "__main__":
    print("| Work; what it is measured against | Ours | Theirs | Ratio | Target | |\n|---|---|---|---|---|---|")
    for name in sys.argv[1:] or BENCHMARKS:
        for line in BENCHMARKS[name]():
            print(line, flush=True)
    print(f"\n{pg.run('iosurface', driver='gles').renderer}")
