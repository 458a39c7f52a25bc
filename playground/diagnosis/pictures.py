"""Why does it look wrong? Two pictures are read, lined up and compared."""

import io
from html import escape
from itertools import product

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
from . import finding
from .fitting import CURES, STEP, Finding, Input, explain

_NOISE = 5 * STEP  # the mean difference that scaling and JPEG leave


class Diagnosis(list[Finding]):
    """Findings, likeliest first. `summary` tells equal pictures from a difference that nothing explains."""

    summary = ""
    box: tuple[int, int, int, int] | None = None  # in a screenshot: the picture's left, top, right and bottom

    def __repr__(self) -> str:
        return "\n".join([self.summary, *(f"{f.cause}: {f.evidence}\n  Cure: {f.cure}" for f in self)])

    def _repr_html_(self) -> str:
        items = "".join(
            f"<li><b>{f.cause}</b>: {escape(f.evidence)}<br><i>Cure:</i> {escape(f.cure)}</li>" for f in self
        )
        return f"<p>{escape(self.summary)}</p><ul>{items}</ul>"


def _read(given: object) -> Input:
    if isinstance(given, Result):
        return _read_result(given)
    loaded = sources.load(None, Loaded(given)) if given is not None else None
    if not loaded or not (isinstance(loaded.source, Picture) or loaded.format):
        raise BadInput("diagnose takes arrays, images, files and results.")
    if loaded.format and not isinstance(loaded.source, Picture):  # a texture file, a video or a raw dump
        path = next(path for name, path in PATHS.items() if loaded.format in TABLES[name])
        return Input(recipe(path, vars(loaded) | {"pixel_format": None}).picture()[0], 4, loaded.format.planes[0].size)
    rgba = loaded.source.rgba
    if rgba.dtype not in (np.uint8, np.uint16, np.float32):
        raise BadInput(f"An array of dtype {rgba.dtype} has no clear scale. Convert it to uint8, uint16 or float.")
    if rgba.dtype == np.float32 and 16 < rgba.max() <= 255 and (rgba == np.rint(rgba)).all():
        raise BadInput("These floats look like 0 to 255, but floats span 0 to 1. Convert them to uint8.")
    channels = np.atleast_3d(given).shape[2] if isinstance(given, np.ndarray) else 4
    texel_bytes = channels * (1 if rgba.dtype == np.float32 else rgba.itemsize)
    return Input(codec.fractions_of(rgba), max(channels, 3), texel_bytes, profile=loaded.source.profile)


def _read_result(result: Result) -> Input:
    if result.pixels is None:
        raise BadInput(f"That result has no pixels to compare. {result.reason if result.error else ''}".strip())
    layout, pitch = outcome_of(result).job.plan.view.layout, result.experiment.pitch
    texels = pitch[0] // layout.size if pitch and not pitch[0] % layout.size else None
    if result.rgb is not None:
        return Input(result.rgb, 4, outcome_of(result).buffer.description.planes[0].layout.size)
    return Input(shown(result) if layout.integer else result.pixels, 4, layout.size, layout.order, texels)


def diagnose(expected: SourceLike | Result, actual: SourceLike | Result) -> Diagnosis:
    """Names what happened to `expected` to make it `actual`. Each is an array, an image, a file or a Result.

    `actual` may be a screenshot that has the picture somewhere in it, at any scale.

    >>> right = pg.run("d3d11").pixels
    >>> pg.diagnose(right, right[::-1])[0].cause
    'flip-vertical'
    """
    wanted, got = _read(expected), _read(actual)
    mask = np.array([name in wanted.present and name in got.present for name in "rgb"] + [True], np.float32)
    before, after = (np.nan_to_num(picture.rgba).clip(0, 1) * mask for picture in (wanted, got))
    said, is_as_stored = "", before.shape == after.shape and np.abs(before - after).max() <= 1.01 * STEP
    if got.profile and got.profile != wanted.profile and not is_as_stored:
        after, said = _in_srgb(after, got.profile)
    if before.shape == after.shape:
        diagnosis = _compared(before, after, got, mask, expected, actual)
    else:
        diagnosis = _in_screenshot(before, after, got, mask)
    diagnosis.summary = said + diagnosis.summary
    return diagnosis


def _in_srgb(rgba: Array, profile: bytes) -> tuple[Array, str]:
    """A screenshot holds the display's own values, which on a Mac are Display P3."""
    from PIL import Image, ImageCms

    try:
        own = ImageCms.ImageCmsProfile(io.BytesIO(profile))
        image = Image.fromarray(np.rint(rgba[..., :3] * 255).astype(np.uint8))
        rgb = np.asarray(ImageCms.profileToProfile(image, own, ImageCms.createProfile("sRGB"), ImageCms.Intent(1)))
    except (OSError, ImageCms.PyCMSError):
        return rgba, "The actual picture's colour profile cannot be read, and was not applied. "
    if np.abs(rgb.astype(np.int16) - np.asarray(image)).max() <= 1:
        return rgba, ""
    name = ImageCms.getProfileDescription(own).strip()[:60]
    return np.dstack(
        [codec.fractions_of(rgb), rgba[..., 3]]
    ), f"The actual picture was converted to sRGB from its profile, {name}. "


def _calm(rgba: Array, reach: int) -> Array:
    """The texels with little change round them, which look the same at any scale."""
    steps = np.zeros(rgba.shape[:2], np.float32)
    steps[:-1] = np.abs(np.diff(rgba, axis=0)).max(axis=2)
    steps[:, :-1] = np.maximum(steps[:, :-1], np.abs(np.diff(rgba, axis=1)).max(axis=2))
    steps[[0, -1]] = steps[:, [0, -1]] = 1
    for axis, shift in product((0, 1), (1, -1) * reach):
        steps = np.maximum(steps, np.roll(steps, shift, axis))
    return steps <= max(float(np.quantile(steps, 0.5)), 12 * STEP)


def _in_box(before: Array, shot: Array, box: finding.Box, got: Input, mask: Array) -> tuple[list[Finding], float]:
    """The findings, and the mean difference that is there without them."""
    height, width = before.shape[:2]
    after = finding.cut_out(shot, box, (width, height))
    calm = _calm(before, min(2 + int(width / (box.right - box.left)), 6))
    opaque, known = before[..., 3] > 0.99, ~np.isnan(after[..., 0])
    rim = min(height, width) // 16
    if np.nan_to_num(after[rim : height - rim, rim : width - rim, :3]).max() <= 2 * STEP < before[..., :3].max():
        return [Finding("black", 1.0, "Every texel is black.", CURES["black"])], 1

    def apart(rgb: Array, where: Array) -> float:
        return float(np.abs(rgb - after[..., :3])[where & known].mean()) if (where & known).any() else 0

    # What shows through a translucent texel is the window's, unless it was drawn as opaque, or premultiplied.
    rgb, alpha, behind = before[..., :3], before[..., 3:], finding.surroundings(shot, box)
    drawn = min(apart(rgb, calm & ~opaque), apart(rgb * alpha, calm & ~opaque))
    laid = apart(rgb * alpha + behind[:3] * (1 - alpha), calm & ~opaque) if behind is not None else 1
    solid = calm & opaque if (calm & opaque).mean() > 0.05 else calm
    for usable in [calm] * (drawn + 0.5 * STEP < laid and solid is not calm) + [solid] * (
        drawn < laid or solid is not calm
    ):
        if found := explain(before, after, got._replace(usable=usable), mask):
            return found, apart(rgb, usable)
    return [], min(apart(rgb, solid), laid if solid is calm and not opaque.all() else 1)


def _in_screenshot(before: Array, shot: Array, got: Input, mask: Array) -> Diagnosis:
    search, sizes = finding.Search(before, shot), [f"{each.shape[1]}x{each.shape[0]}" for each in (before, shot)]
    outlines = search.by_outline() if min(*before.shape[:2], *shot.shape[:2]) >= 16 else None
    alike = search.best(outlines) if outlines is not None else None
    # A sheared or black picture has lost its structure, and only its outline is left.
    for box in dict.fromkeys([alike] * bool(alike) + (outlines or [])):
        found, apart = _in_box(before, shot, box, got, mask) if box else ([], 1)
        if box and (found or apart <= _NOISE):
            break
    else:
        if not (box := alike):
            raise BadInput(
                f"The expected picture, of {sizes[0]}, was not found in the actual one, of {sizes[1]}. Crop them "
                "to one size."
            )
        found, apart = _in_box(before, shot, box, got, mask)
    diagnosis, scale = Diagnosis(found), (box.right - box.left) / before.shape[1]
    diagnosis.box = round(box.left), round(box.top), round(box.right), round(box.bottom)
    is_cropped = min(diagnosis.box) < 0 or diagnosis.box[2] > shot.shape[1] or diagnosis.box[3] > shot.shape[0]
    where = "The picture was found at x={}, y={}".format(*diagnosis.box)
    where += f", at a scale of {scale:.3g}{', and cropped' * is_cropped}."
    if found:
        diagnosis.summary = f"{where} It differs, which is explained by {' and '.join(each.cause for each in found)}."
    elif apart <= _NOISE:
        diagnosis.summary = f"{where} The pictures are equal, as far as a screenshot can show."
    else:
        diagnosis.summary = f"{where} It differs by {apart:.3f} on average, and no known mistake explains it."
    return diagnosis


def _compared(before: Array, after: Array, got: Input, mask: Array, expected: object, actual: object) -> Diagnosis:
    diagnosis, apart = Diagnosis(), np.abs(before - after).max(axis=(0, 1))
    if apart[:3].max() <= 1.01 * STEP:
        diagnosis.summary = "The pictures are equal" + (
            " in colour, but not in alpha." if apart[3] > 1.01 * STEP else "."
        )
        return diagnosis
    brightest = after[..., :3].max()
    # Any picture can be made blank in many ways, so a blank one is evidence of none.
    blank = not np.ptp(after[..., :3], axis=(0, 1)).any() and np.ptp(before[..., :3], axis=(0, 1)).any()
    diagnosis.extend(explain(before, after, got, mask) if brightest > 1e-4 and not blank else [])
    if not diagnosis and brightest <= 2 * STEP:
        notes = outcome_of(actual).why_black if isinstance(actual, Result) else []
        evidence = " ".join([f"Every texel is black{' or NaN' * bool(np.isnan(got.rgba).any())}.", *notes])
        diagnosis.append(Finding("black", 1.0, evidence, CURES["black"]))
    found = " and ".join(finding.cause for finding in diagnosis)
    diagnosis.summary = f"The pictures differ by up to {apart[:3].max():.3f}"
    diagnosis.summary += f", which is explained by {found}." if found else ", and no known mistake explains it."
    if not found and any(isinstance(given, Result) and given.rgb is not None for given in (expected, actual)):
        diagnosis.summary += " Video keeps colour at half resolution, so some difference at sharp edges is normal."
    return diagnosis
