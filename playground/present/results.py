"""What a front end shows of a result, apart from its texels: as plain data, and as a still for a saved notebook."""

from typing import Any

from ..experiments import reprs
from ..experiments.experiment import Result, has_picture, outcome_of, shown
from ..experiments.pictures import image_of, png_of
from ..formats.names import PREFIXES


def facts(result: Result) -> dict[str, Any]:
    outcome, experiment = outcome_of(result), result.experiment
    view, buffer = outcome.job.plan.view, outcome.buffer.description
    memory = [
        {
            "layout": str(plane.layout),
            "channels": [list(channel) for channel in plane.layout.channels],
            "texel": plane.layout.size,
            "width": plane.width,
            "height": plane.height,
            "pitch": plane.pitch,
            "layers": buffer.layers,
            "read_as": str(view.layout) if not result.error and view.plane == index else None,
        }
        for index, plane in enumerate(buffer.planes[: len(result.pitch)])
    ]
    source = getattr(experiment.source, "name", None)
    title = experiment.format.replace(PREFIXES.get(experiment.path, "GL_"), "") + f", from {source}" * bool(source)
    return result.to_dict() | {"rules": outcome.job.plan.rules, "title": title, "memory": memory}


def still(result: Result, notice: str) -> bytes | None:
    """The picture, over a band with the two sentences of the `notice`."""
    from PIL import Image, ImageDraw, ImageFont

    if not has_picture(result):
        return None
    picture = image_of(shown(result, reprs.step(result.experiment)))
    zoom = max(1, 160 // max(picture.size))
    picture = picture.resize((picture.width * zoom, picture.height * zoom), Image.Resampling.NEAREST)
    sheet = Image.new("RGBA", (max(picture.width, 420), picture.height + 66))
    sheet.paste(picture)
    pen = ImageDraw.Draw(sheet)
    pen.rectangle((0, picture.height, *sheet.size), "#ffe9a8")
    lines = [*notice.replace(". ", ".\n").splitlines(), f"{result.experiment.format}, {result.fidelity}"]
    for row, (line, size) in enumerate(zip(lines, (16, 14, 11), strict=True)):
        pen.text((8, picture.height + 5 + 21 * row), line, "#222", ImageFont.load_default(size))
    return png_of(sheet)
