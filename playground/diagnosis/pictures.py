"""Why does it look wrong? Each known mistake, and each pair, is applied to the expected picture to see what fits."""

from dataclasses import dataclass
from html import escape
from itertools import permutations
from typing import NamedTuple

import numpy as np

from .. import sources
from ..egl.recipe import recipe
from ..errors import BadInput
from ..experiments.experiment import Result, outcome_of, shown
from ..formats import codec
from ..formats.codec import Array
from ..formats.tables import TABLES
from ..paths import PATHS
from ..sources.kinds import Loaded, Picture, SourceLike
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
_STEP = 1 / 255
_CONFIDENT = 0.6


@dataclass(frozen=True)
class Finding:
    cause: str
    confidence: float
    evidence: str
    cure: str
    pitch: int | None = None  # for "wrong-pitch", the true one in bytes


class Diagnosis(list[Finding]):
    """Findings, likeliest first. `summary` tells equal pictures from a difference that nothing explains."""

    summary = ""

    def __repr__(self) -> str:
        return "\n".join([self.summary, *(f"{f.cause}: {f.evidence}\n  Cure: {f.cure}" for f in self)])

    def _repr_html_(self) -> str:
        items = "".join(
            f"<li><b>{f.cause}</b>: {escape(f.evidence)}<br><i>Cure:</i> {escape(f.cure)}</li>" for f in self
        )
        return f"<p>{escape(self.summary)}</p><ul>{items}</ul>"


class _Input(NamedTuple):
    rgba: Array
    channels: int  # numbers in a texel, as it lay in memory
    texel_bytes: int
    present: str = "rgb"
    pitch: int | None = None  # in texels, where it is known not to be the width


class _Fit(NamedTuple):
    error: float
    geometry: Geometry
    mistakes: tuple[Mistake, ...]
    spread: float


def _read(given: object) -> _Input:
    if isinstance(given, Result):
        return _read_result(given)
    loaded = sources.load(None, Loaded(given)) if given is not None else None
    if not loaded or not (isinstance(loaded.source, Picture) or loaded.format):
        raise BadInput("diagnose takes arrays, images, files and results.")
    if loaded.format:  # a DDS file or a raw dump
        path = next(path for name, path in PATHS.items() if loaded.format in TABLES[name])
        return _Input(recipe(path, vars(loaded)).picture()[0], 4, loaded.format.planes[0].size)
    rgba = loaded.source.rgba
    if rgba.dtype not in (np.uint8, np.uint16, np.float32):
        raise BadInput(f"An array of dtype {rgba.dtype} has no clear scale. Convert it to uint8, uint16 or float.")
    if rgba.dtype == np.float32 and 16 < rgba.max() <= 255 and (rgba == np.rint(rgba)).all():
        raise BadInput("These floats look like 0 to 255, but floats span 0 to 1. Convert them to uint8.")
    channels = np.atleast_3d(given).shape[2] if isinstance(given, np.ndarray) else 4
    return _Input(
        codec.fractions_of(rgba), max(channels, 3), channels * (1 if rgba.dtype == np.float32 else rgba.itemsize)
    )


def _read_result(result: Result) -> _Input:
    if result.pixels is None:
        raise BadInput(f"That result has no pixels to compare. {result.reason if result.error else ''}".strip())
    layout, pitch = outcome_of(result).job.plan.view.layout, result.experiment.pitch
    texels = pitch[0] // layout.size if pitch and not pitch[0] % layout.size else None
    if result.rgb is not None:
        return _Input(result.rgb, 4, outcome_of(result).buffer.description.planes[0].layout.size)
    return _Input(shown(result) if layout.integer else result.pixels, 4, layout.size, layout.order, texels)


def diagnose(expected: SourceLike | Result, actual: SourceLike | Result) -> Diagnosis:
    """Names what happened to `expected` to make it `actual`. Each is an array, an image, a file or a Result.

    >>> right = pg.run("d3d11").pixels
    >>> pg.diagnose(right, right[::-1])[0].cause
    'flip-vertical'
    """
    wanted, got = _read(expected), _read(actual)
    if wanted.rgba.shape != got.rgba.shape:
        sizes = [f"{picture.rgba.shape[1]}x{picture.rgba.shape[0]}" for picture in (wanted, got)]
        raise BadInput(f"The expected picture is {sizes[0]} and the actual one {sizes[1]}. Crop them to one size.")
    mask = np.array([name in wanted.present and name in got.present for name in "rgb"] + [True], np.float32)
    before, after = (np.nan_to_num(picture.rgba).clip(0, 1) * mask for picture in (wanted, got))
    diagnosis, apart = Diagnosis(), np.abs(before - after).max(axis=(0, 1))
    if apart[:3].max() <= 1.01 * _STEP:
        diagnosis.summary = "The pictures are equal" + (
            " in colour, but not in alpha." if apart[3] > 1.01 * _STEP else "."
        )
        return diagnosis
    brightest = after[..., :3].max()
    # Any picture can be made blank in many ways, so a blank one is evidence of none.
    blank = not np.ptp(after[..., :3], axis=(0, 1)).any() and np.ptp(before[..., :3], axis=(0, 1)).any()
    diagnosis.extend(_explain(before, after, got, mask) if brightest > 1e-4 and not blank else [])
    if not diagnosis and brightest <= 2 * _STEP:
        notes = outcome_of(actual).why_black if isinstance(actual, Result) else []
        evidence = " ".join([f"Every texel is black{' or NaN' * bool(np.isnan(got.rgba).any())}.", *notes])
        diagnosis.append(Finding("black", 1.0, evidence, CURES["black"]))
    found = " and ".join(finding.cause for finding in diagnosis)
    diagnosis.summary = f"The pictures differ by up to {apart[:3].max():.3f}"
    diagnosis.summary += f", which is explained by {found}." if found else ", and no known mistake explains it."
    if not found and any(isinstance(given, Result) and given.rgb is not None for given in (expected, actual)):
        diagnosis.summary += " Video keeps colour at half resolution, so some difference at sharp edges is normal."
    return diagnosis


def _blocks(height: int, width: int) -> tuple[Array, Array]:
    """Up to 600 aligned blocks. Means over a block forgive the blur of subsampled chroma and of compression."""
    side = 4 if min(height, width) >= 32 else 2 if min(height, width) >= 8 else 1
    columns, count = width // side, (height // side) * (width // side)
    top, left = np.divmod(np.random.default_rng(0).choice(count, min(count, 600), replace=False), columns)
    down, across = np.divmod(np.arange(side * side), side)
    return top[:, None] * side + down, left[:, None] * side + across


def _fits(before: Array, after: Array, channels: int, geometry: Geometry, mask: Array) -> list[_Fit]:
    y, x = _blocks(*before.shape[:2])
    got, valid = geometry.gather(after, channels, y, x)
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


def _explain(before: Array, after: Array, got: _Input, mask: Array) -> list[Finding]:
    read_pitch = (got.pitch or before.shape[1]) * got.channels
    shapes = geometries.candidates(before, after, got.channels, read_pitch)
    fits = [fit for shape in shapes for fit in _fits(before, after, got.channels, shape, mask)]
    plain = fits[0].error
    one, two = (
        min((fit for fit in fits if fit.geometry.causes + len(fit.mistakes) == count), key=lambda fit: fit.error)
        for count in (1, 2)
    )
    # A second cause must earn its place: two mistakes can always imitate a little noise.
    best = two if two.error < 0.6 * one.error and one.error - two.error > 0.3 * _STEP else one
    unexplained = max(best.error / (plain + 1e-9), (best.error - 0.5 * _STEP) / (best.spread + 1e-9))
    numbers = f"That brings the mean difference from {plain * 255:.1f} down to {best.error * 255:.1f}, in 255."
    if plain > 0.4 * _STEP and 1 - unexplained >= _CONFIDENT:
        return _findings(best.geometry, best.mistakes, got, round(1 - unexplained, 2), numbers)
    # A wrong pitch shears a video's chroma differently from its luma, so that only the luma lines up.
    y, x = (part.ravel() for part in _blocks(*before.shape[:2]))
    alike = [float(geometries.likeness(shape, before, after, got.channels, y, x)) for shape in shapes]
    if len(shapes) > 2 and alike[2] > 0.9 and 1 - alike[2] < 0.25 * (1 - max(alike[:2])):
        return _findings(shapes[2], (), got, round(alike[2] - 0.2, 2), "That lines the brightness of the pictures up.")
    return []


def _findings(
    shape: Geometry, mistakes: tuple[Mistake, ...], got: _Input, confidence: float, numbers: str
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
