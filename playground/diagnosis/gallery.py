"""The usual wrong pictures. Each comes from an experiment that makes the mistake; no picture is edited."""

from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Any

import numpy as np

from ..experiment import Experiment
from ..formats import codec
from ..formats.layout import BGRA8
from ..result import Result
from ..show import CHECKERBOARD, data_url, png
from ..sources import card
from ..tokens import EGL, GL

_SIZE = (210, 140)


@dataclass(frozen=True, repr=False)
class Exhibit:
    cause: str
    story: str
    right: Experiment
    wrong: Experiment

    @cached_property
    def expected(self) -> Result:
        return self.right.run()

    @cached_property
    def actual(self) -> Result:
        return self.wrong.run()

    def __repr__(self) -> str:
        return f"{self.cause}: {self.story}"

    def _repr_png_(self) -> bytes:
        """Expected and actual, as a shader samples them, which is how too much decoding comes to look dark."""
        left, right = (result.pixels if result.rgb is None else result.rgb for result in (self.expected, self.actual))
        assert left is not None and right is not None
        return png(np.hstack([left, np.zeros_like(left[:, :8]), right]))

    def _repr_html_(self) -> str:
        picture = f'<img alt="Expected, then actual" src="{data_url(self._repr_png_())}" style="{CHECKERBOARD}">'
        return f"<p><b>{self.cause}</b>: {escape(self.story)} Expected is on the left.</p><p>{picture}</p>"


def _bytes(experiment: Experiment) -> tuple[bytes, ...]:
    return experiment.run().planes


def gallery(driver: str = "auto") -> dict[str, Exhibit]:
    """One exhibit for each cause that `diagnose` names."""

    def made(path: str, format: str, **options: Any) -> Experiment:
        return Experiment(path, format, size=_SIZE, driver=driver, **options)

    bgra, rgba = made("iosurface", "BGRA"), made("iosurface", "RGBA", rules="angle")
    plain, srgb = made("d3d11", "R8G8B8A8_UNORM"), made("d3d11", "R8G8B8A8_UNORM_SRGB")
    nv12, p010 = made("iosurface", "420v"), made("iosurface", "x420")
    scene = plain.replace(draw="triangle")
    rows, order = card.design(_SIZE)
    bottom_up = codec.store(BGRA8, rows)[order[::-1]].tobytes()
    premultiplied = codec.store(BGRA8, rows.clip(0, 1) * np.where([1, 1, 1, 0], rows[..., 3:], 1))[order].tobytes()
    luma, chroma = _bytes(nv12)
    nv21 = luma, np.frombuffer(chroma, "<u2").byteswap().tobytes()
    low_bits = [(np.frombuffer(plane, "<u2") >> 6).tobytes() for plane in _bytes(p010)]
    as_if_tight = bgra._build().memory[0].tobytes()[: _SIZE[0] * _SIZE[1] * 4]
    exhibits = [
        (
            "swap-red-blue",
            "An 'RGBA' surface is imported as GL_BGRA_EXT.",
            rgba,
            rgba._mended({EGL.TEXTURE_INTERNAL_FORMAT_ANGLE: GL.BGRA_EXT}),
        ),
        (
            "flip-vertical",
            "The producer writes rows bottom-up, as glReadPixels does.",
            bgra,
            bgra.replace(source=bottom_up),
        ),
        (
            "wrong-pitch",
            "An IOSurface's padded rows are copied as if they were tight.",
            bgra,
            bgra.replace(source=as_if_tight),
        ),
        ("srgb-decoded", "The same bytes are imported as an _SRGB format, and shown without encoding.", plain, srgb),
        (
            "srgb-encoded",
            "GL draws into an _SRGB texture, whose bytes are then read as UNORM.",
            scene,
            plain.replace(source=_bytes(srgb.replace(draw="triangle"))[0]),
        ),
        (
            "premultiplied",
            "The producer premultiplies, and the consumer expects straight alpha.",
            bgra,
            bgra.replace(source=premultiplied),
        ),
        (
            "limited-range",
            "The bytes of a '420v' surface are labelled '420f'.",
            nv12,
            made("iosurface", "420f", source=(luma, chroma)),
        ),
        (
            "swap-uv",
            "The producer writes NV21, and the consumer reads NV12.",
            nv12,
            made("iosurface", "420v", source=nv21),
        ),
        (
            "wrong-matrix",
            "BT.709 video is converted with BT.601.",
            nv12,
            made("iosurface", "420v", source=(luma, chroma), matrix="bt601"),
        ),
        (
            "low-bits",
            "The producer puts 10 bits in the low end of each word of 'x420'.",
            p010,
            made("iosurface", "x420", source=low_bits),
        ),
        ("black", "The texture keeps GL's default filter, which wants mipmaps.", bgra, bgra.replace(filter="default")),
    ]
    return {exhibit[0]: Exhibit(*exhibit) for exhibit in exhibits}
