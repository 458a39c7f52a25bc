"""What each colour mistake does to a picture. Values are RGBA in the last axis, and may leave 0..1 until the end."""

from collections.abc import Callable
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ..formats import codec
from ..formats.codec import Array
from ..formats.yuv import MATRICES, RANGES, Yuv


class Mistake(NamedTuple):
    cause: str
    story: str
    apply: Callable[[Array], Array]


def _on_rgb(change: Callable[[Array, Array], Array]) -> Callable[[Array], Array]:
    """`change` takes the colour, as a display would clamp it, and the alpha."""
    return lambda rgba: np.concatenate([change(rgba[..., :3].clip(0, 1), rgba[..., 3:]), rgba[..., 3:]], axis=-1)


def _through_yuv(written: Yuv, read: Yuv, between: Array | None = None) -> Callable[[Array], Array]:
    (forward, offset), (other, other_offset) = written.forward(), read.forward()
    between, backward = np.eye(3) if between is None else between, np.linalg.inv(other)
    matrix, bias = np.eye(4, dtype=np.float32), np.zeros(4, np.float32)
    matrix[:3, :3], bias[:3] = backward @ between @ forward, backward @ (between @ offset - other_offset)
    return lambda rgba: rgba @ matrix.T + bias


def _named(matrix: str) -> str:
    return matrix.upper().replace("BT", "BT.")


_FULL, _VIDEO, _LOW = Yuv(range="full"), Yuv(), "10-bit values lie in the low end of their 16-bit words"
_WASHED, _CRUSHED = (
    "video-range values (16 to 235) were read as full range",
    "full-range values were read as video range",
)

MISTAKES = [
    Mistake("swap-red-blue", "red and blue have changed places", lambda rgba: rgba[..., [2, 1, 0, 3]]),
    Mistake("srgb-decoded", "sRGB was decoded once too often", _on_rgb(lambda rgb, a: codec.srgb_to_linear(rgb))),
    Mistake("srgb-encoded", "sRGB was encoded once too often", _on_rgb(lambda rgb, a: codec.linear_to_srgb(rgb))),
    Mistake("premultiplied", "colour was multiplied by alpha", _on_rgb(lambda rgb, a: rgb * a)),
    Mistake(
        "premultiplied", "colour was divided by alpha", _on_rgb(lambda rgb, a: rgb / np.maximum(a, 1e-3) * (a > 0))
    ),
    Mistake("limited-range", _WASHED, _on_rgb(lambda rgb, a: (16 + 219 * rgb) / 255)),
    Mistake("limited-range", _CRUSHED, _on_rgb(lambda rgb, a: (255 * rgb - 16) / 219)),
    Mistake("limited-range", _WASHED, _through_yuv(_VIDEO, _FULL)),
    Mistake("limited-range", _CRUSHED, _through_yuv(_FULL, _VIDEO)),
    Mistake("low-bits", _LOW, _on_rgb(lambda rgb, a: rgb * (1023 / 65535))),
    Mistake(
        "low-bits", "10-bit values in the high end were read as if in the low end", _on_rgb(lambda rgb, a: rgb * 64)
    ),
    *(
        Mistake("low-bits", _LOW, _through_yuv(yuv, yuv, np.eye(3) / 64))
        for yuv in (Yuv(matrix, range, 10) for matrix in MATRICES for range in RANGES)
    ),
    *(
        Mistake(
            "swap-uv", "Cb and Cr have changed places", _through_yuv(Yuv(matrix), Yuv(matrix), np.eye(3)[[0, 2, 1]])
        )
        for matrix in MATRICES
    ),
    *(
        Mistake(
            "wrong-matrix", f"{_named(written)} video was read as {_named(read)}", _through_yuv(Yuv(written), Yuv(read))
        )
        for written, read in permutations(MATRICES, 2)
    ),
]
