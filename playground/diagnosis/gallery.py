"""The usual wrong pictures. Each comes from an experiment that makes the mistake; no picture is edited."""

from dataclasses import dataclass
from functools import cached_property, partial
from html import escape

import numpy as np

from ..drivers import DriverName
from ..experiments.experiment import Experiment, Result
from ..experiments.fixes import mended
from ..experiments.options import buffer_of
from ..experiments.pictures import CHECKERBOARD, data_url, image_of, png_of
from ..formats import codec
from ..formats.layout import BGRA8
from ..sources import card
from ..tokens import EGL, GL

_SIZE = (210, 140)
_STORIES = {
    "swap-red-blue": "An 'RGBA' surface is imported as GL_BGRA_EXT.",
    "flip-vertical": "The producer writes rows bottom-up, as glReadPixels does.",
    "wrong-pitch": "An IOSurface's padded rows are copied as if they were tight.",
    "srgb-decoded": "The same bytes are imported as an _SRGB format, and shown without encoding.",
    "srgb-encoded": "GL draws into an _SRGB texture, whose bytes are then read as UNORM.",
    "premultiplied": "The producer premultiplies, and the consumer expects straight alpha.",
    "limited-range": "The bytes of a '420v' surface are labelled '420f'.",
    "swap-uv": "The producer writes NV21, and the consumer reads NV12.",
    "wrong-matrix": "BT.709 video is converted with BT.601.",
    "low-bits": "The producer puts 10 bits in the low end of each word of 'x420'.",
    "black": "The texture keeps GL's default filter, which wants mipmaps.",
}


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
        return png_of(image_of(np.hstack([left, np.zeros_like(left[:, :8]), right])))

    def _repr_html_(self) -> str:
        picture = f'<img alt="Expected, then actual" src="{data_url(self._repr_png_())}" style="{CHECKERBOARD}">'
        return f"<p><b>{self.cause}</b>: {escape(self.story)} Expected is on the left.</p><p>{picture}</p>"


def _bytes(experiment: Experiment) -> tuple[bytes, ...]:
    return experiment.run().planes


def gallery(driver: DriverName = "auto") -> dict[str, Exhibit]:
    """One exhibit for each cause that `diagnose` names, to be run on a `driver`.

    >>> pg.gallery()["black"].wrong.filter
    'default'
    """
    made = partial(Experiment, size=_SIZE, driver=driver)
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
    as_if_tight = buffer_of(bgra).memory[0].tobytes()[: _SIZE[0] * _SIZE[1] * 4]
    encoded = _bytes(srgb.replace(draw="triangle"))[0]
    experiments = {
        "swap-red-blue": (rgba, mended(rgba, {EGL.TEXTURE_INTERNAL_FORMAT_ANGLE: GL.BGRA_EXT})),
        "flip-vertical": (bgra, bgra.replace(source=bottom_up)),
        "wrong-pitch": (bgra, bgra.replace(source=as_if_tight)),
        "srgb-decoded": (plain, srgb),
        "srgb-encoded": (scene, plain.replace(source=encoded)),
        "premultiplied": (bgra, bgra.replace(source=premultiplied)),
        "limited-range": (nv12, nv12.replace(format="420f", source=(luma, chroma))),
        "swap-uv": (nv12, nv12.replace(source=nv21)),
        "wrong-matrix": (nv12, nv12.replace(source=(luma, chroma), matrix="bt601")),
        "low-bits": (p010, p010.replace(source=low_bits)),
        "black": (bgra, bgra.replace(filter="default")),
    }
    return {cause: Exhibit(cause, story, *experiments[cause]) for cause, story in _STORIES.items()}
