"""Figures for teaching, as a PNG and as SVG. Each has a light ground of its own, so it reads in either theme."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..errors import BadInput, brief
from ..experiments.experiment import Result
from ..experiments.pictures import image_of, png_of
from ..sources.kinds import picture_of

_CELL, _GAP, _LINE = (280, 187), 10, 18
_STATES = (("Not imported", "only the platform knows it"), ("Released", "the platform's turn"), ("Bound", "GL's turn"))
# For each call: the state that it leads to, and its arrow as start, end and height.
_CALLS = {
    "eglCreatePbufferFromClientBuffer": (1, 110, 340, 52),
    "eglDestroySurface": (0, 340, 110, 148),
    "eglBindTexImage": (2, 400, 630, 52),
    "eglReleaseTexImage": (1, 630, 400, 148),
}


def sheet(pictures: Mapping[str, Result | np.ndarray], columns: int) -> bytes:
    """A picture keeps its size where it fits its cell, so that a smaller plane looks smaller."""
    from PIL import Image, ImageDraw, ImageFont

    images = {}
    for label, given in pictures.items():
        if not isinstance(given, Result | np.ndarray):
            raise BadInput(f"A contact sheet shows results and arrays, and {label} is {brief(given)}.")
        images[label] = image = given.image if isinstance(given, Result) else image_of(picture_of(given).rgba)
        if image:
            images[label] = image = image.convert("RGBA")
            image.thumbnail(_CELL, Image.Resampling.NEAREST)
    font = ImageFont.load_default(12)
    widths = [image.width for image in images.values() if image] + [font.getlength(str(label)[:48]) for label in images]
    width = int(max([210, *widths])) + _GAP
    height = max([40, *(image.height for image in images.values() if image)]) + _GAP + _LINE
    columns = max(1, min(columns, len(images)))
    page = Image.new("RGB", (columns * width + _GAP, -(-len(images) // columns) * height + _GAP), "#e4e7eb")
    pen = ImageDraw.Draw(page)
    for index, (label, image) in enumerate(images.items()):
        left, top = _GAP + index % columns * width, _GAP + index // columns * height
        pen.text((left, top), str(label)[:48], "#1c2330", font)
        if image:
            page.paste(image, (left, top + _LINE), image)
        else:
            pen.text((left, top + 2 * _LINE), getattr(pictures[label], "error", None) or "No picture", "#b3261e", font)
    return png_of(page)


def lifecycle(calls: Sequence[str]) -> str:
    made = [call.split("(")[0] for call in calls if "// EGL_" not in call]
    last = next((name for name in reversed(made) if name in _CALLS), None)
    parts = []
    for name, (_, start, end, y) in _CALLS.items():
        colour, up = "#0b57d0" if name == last else "#5f6b7a", 1 if y < 100 else -1
        tip = y + 18 * up
        parts.append(
            f'<path d="M{start} {tip + 2 * up}V{y}H{end}V{tip}m-5 {-7 * up}l5 {7 * up}l5 {-7 * up}" fill="none" '
            f'stroke="{colour}" stroke-width="{3 if name == last else 1.5}"/>'
            f'<text x="{(start + end) // 2}" y="{y + 4 - 14 * up}" fill="{colour}">{name}</text>'
        )
    now = _CALLS[last][0] if last else 0
    for index, (name, whose) in enumerate(_STATES):
        fill, ink, x = *(("#0b57d0", "#fff") if index == now else ("#fff", "#1c2330")), 110 + 260 * index
        parts.append(
            f'<rect x="{x - 92}" y="74" width="184" height="52" rx="9" fill="{fill}" stroke="#5f6b7a"/>'
            f'<text x="{x}" y="96" fill="{ink}" font-weight="bold">{name}</text>'
            f'<text x="{x}" y="114" fill="{ink}">{whose}</text>'
        )
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 15 740 170" width="740" style="max-width:100%" role="img" '
        f'aria-label="{_STATES[now][0]}" font-family="sans-serif" font-size="13" text-anchor="middle">'
        f'<rect y="15" width="740" height="170" rx="8" fill="#eef1f5"/>{"".join(parts)}</svg>'
    )
