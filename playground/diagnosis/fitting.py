"""Each known mistake, and each pair, is applied to the expected picture to see what fits."""

from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ..formats.codec import Array
from . import geometry as geometries
from .colour import MISTAKES, Mistake
from .geometry import Geometry

CURES = {
    "swap-red-blue": "Import with the buffer's own channel order: GL_BGRA_EXT for BGRA bytes, GL_RGBA for RGBA bytes.",
    "flip-vertical": "Row 0 is GL's y = 0, and no import flips. Flip once: sample at 1 - t, or draw upside down.",
    "wrong-pitch": "Step from row to row by the pitch that the platform reports, never by the width.",
    "srgb-decoded": "Sample through the plain UNORM format, or encode again by drawing into an sRGB target.",
    "srgb-encoded": "Draw sRGB values into a plain UNORM target, or sample the result through the sRGB format.",
    "premultiplied": "Agree on one kind of alpha. Blend premultiplied colour with GL_ONE, GL_ONE_MINUS_SRC_ALPHA.",
    "limited-range": "Convert with the buffer's range: '420v' and 'x420' are video range, '420f' and 'xf20' full.",
    "swap-uv": "In NV12, Cb comes first and is the chroma plane's red. NV21 has them the other way round.",
    "wrong-matrix": "Convert with the matrix that the video names: usually BT.601 for SD, 709 for HD and 2020 for HDR.",
    "low-bits": "P010 and 'x420' keep 10 bits in the high end of each word. Shift low-aligned data left by 6, once.",
    "black": "Set GL_TEXTURE_MIN_FILTER to GL_LINEAR, make a context current before eglBindTexImage, check that the "
    "import returned no error, and let the producer finish before you sample.",
}
STEP = 1 / 255
_CONFIDENT = 0.6


@dataclass(frozen=True)
class Finding:
    cause: str
    confidence: float
    evidence: str
    cure: str
    pitch: int | None = None  # for "wrong-pitch", the true one in bytes


class Input(NamedTuple):
    rgba: Array
    channels: int  # numbers in a texel, as it lay in memory
    texel_bytes: int
    present: str = "rgb"
    pitch: int | None = None  # in texels, where it is known not to be the width
    profile: bytes | None = None
    usable: Array | None = None  # in a screenshot: the expected texels that resampling has left alone


class _Fit(NamedTuple):
    error: float
    geometry: Geometry
    mistakes: tuple[Mistake, ...]
    spread: float


def _blocks(picture: Array, usable: Array | None = None) -> tuple[Array, Array]:
    """Up to 600 aligned blocks. Means over a block forgive the blur of subsampled chroma and of compression."""
    height, width = picture.shape[:2]
    side = 4 if min(height, width) >= 32 else 2 if min(height, width) >= 8 else 1
    columns, count = width // side, (height // side) * (width // side)
    chosen = np.arange(count)
    if usable is not None:
        whole = usable[: height // side * side, : columns * side].reshape(-1, side, columns, side).all(axis=(1, 3))
        chosen = np.flatnonzero(whole) if whole.sum() >= 24 else chosen
    top, left = np.divmod(np.random.default_rng(0).choice(chosen, min(len(chosen), 600), replace=False), columns)
    down, across = np.divmod(np.arange(side * side), side)
    return top[:, None] * side + down, left[:, None] * side + across


def _fits(before: Array, after: Array, seen: Input, geometry: Geometry, mask: Array) -> list[_Fit]:
    y, x = _blocks(before, seen.usable)
    got, valid = geometry.gather(after, seen.channels, y, x)
    kept = valid.all(axis=1)
    if kept.sum() < max(1, len(y) // 8):
        return []
    wanted, means = before[y, x][kept], got[kept][..., :3].mean(axis=1)
    spread = float(np.abs(means - means.mean(axis=0)).mean())
    once = {mistake: mistake.apply(wanted) for mistake in MISTAKES} if geometry.causes < 2 else {}
    tries = [((), wanted), *(((mistake,), made) for mistake, made in once.items())]
    pairs = permutations(once, 2) if not geometry.causes else ()
    twice = (((first, second), second.apply(once[first])) for first, second in pairs if first.cause != second.cause)
    return [
        _Fit(float(np.abs((made.clip(0, 1) * mask).mean(axis=1)[:, :3] - means).mean()), geometry, mistakes, spread)
        for group in (tries, twice)
        for mistakes, made in group
    ]


def explain(before: Array, after: Array, got: Input, mask: Array) -> list[Finding]:
    read_pitch = (got.pitch or before.shape[1]) * got.channels
    shapes = geometries.candidates(before, after, got.channels, read_pitch)
    fits = [fit for shape in shapes for fit in _fits(before, after, got, shape, mask)]
    if not fits or fits[0].geometry.causes:
        return []
    plain = fits[0].error
    one, two = (
        min((fit for fit in fits if fit.geometry.causes + len(fit.mistakes) == count), key=lambda fit: fit.error)
        for count in (1, 2)
    )
    # A second cause must earn its place: two mistakes can always imitate a little noise.
    best = two if two.error < 0.6 * one.error and one.error - two.error > 0.3 * STEP else one
    unexplained = max(best.error / (plain + 1e-9), (best.error - 0.5 * STEP) / (best.spread + 1e-9))
    numbers = f"That brings the mean difference from {plain * 255:.1f} down to {best.error * 255:.1f}, in 255."
    if plain > 0.4 * STEP and 1 - unexplained >= _CONFIDENT:
        return _findings(best.geometry, best.mistakes, got, round(1 - unexplained, 2), numbers)
    # A wrong pitch shears a video's chroma differently from its luma, so that only the luma lines up.
    y, x = (part.ravel() for part in _blocks(before))
    alike = [float(geometries.likeness(shape, before, after, got.channels, y, x)) for shape in shapes]
    if len(shapes) > 2 and alike[2] > 0.9 and 1 - alike[2] < 0.25 * (1 - max(alike[:2])):
        return _findings(shapes[2], (), got, round(alike[2] - 0.2, 2), "That lines the brightness of the pictures up.")
    return []


def _findings(
    shape: Geometry, mistakes: tuple[Mistake, ...], got: Input, confidence: float, numbers: str
) -> list[Finding]:
    stories: list[tuple[str, str, int | None]] = []
    if shape.true_pitch != shape.read_pitch:
        true, read = (pitch * got.texel_bytes // got.channels for pitch in shape[:2])
        texels = f"{shape.true_pitch / got.channels:g} texels of {got.texel_bytes} bytes"
        stories.append(
            ("wrong-pitch", f"the true pitch is {true} bytes ({texels}), and rows were read {read} apart", true)
        )
    if shape.flip:
        stories.append(("flip-vertical", "the rows are in reverse order", None))
    stories += [(mistake.cause, mistake.story, None) for mistake in mistakes]
    return [
        Finding(cause, confidence, f"It looks as if {story}. {numbers}", CURES[cause], pitch)
        for cause, story, pitch in stories
    ]
