"""What a front end needs to know of an experiment, as plain data, so that it needs no rules or formats of its own."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from ..code import attributes
from ..code.expressions import KEYS
from ..diagnosis.pictures import CURES
from ..experiments.experiment import Experiment
from ..experiments.options import CHOICES, job_of
from ..formats.names import PREFIXES
from ..formats.tables import TABLES, PathName
from ..formats.yuv import MATRICES, RANGES
from ..matrices.cells import STATES
from ..paths import PATHS
from ..paths.rules import CALLS, Backend
from ..sources.kinds import Wgsl
from ..tokens import EGL, GL_FORMATS, GL_TYPES, name_of

_GROUPS = {  # the titles of the rows that the spec lists, that only ANGLE takes, and the rest
    "iosurface": ("The spec's table: type and internal format", "Added since", "By the surface's FourCC"),
    "d3d11": ("ID3D11Texture2D: usage must be D3D11_USAGE_DEFAULT", "Added by ANGLE", "Not listed"),
    "d3d9": ("IDirect3DTexture9: pool must be D3DPOOL_DEFAULT", "", "Not listed"),
    "metal": ("MTLTexture: the spec names no formats", "", ""),
    "webgpu": ("WGPUTexture: the spec names no formats", "", ""),
}
_VALUES: dict[int, list[Any]] = {
    EGL.TEXTURE_FORMAT: [EGL.TEXTURE_RGBA, EGL.TEXTURE_RGB, EGL.NO_TEXTURE],
    EGL.TEXTURE_TARGET: [EGL.TEXTURE_2D, EGL.TEXTURE_RECTANGLE_ANGLE, EGL.NO_TEXTURE],
    EGL.GL_COLORSPACE: [EGL.GL_COLORSPACE_SRGB, EGL.GL_COLORSPACE_LINEAR],
    EGL.TEXTURE_TYPE_ANGLE: GL_TYPES,
    EGL.TEXTURE_INTERNAL_FORMAT_ANGLE: GL_FORMATS,
}
FIXED = {  # what does not depend on the experiment
    "paths": {name: path.title for name, path in PATHS.items()},
    "suggestions": {name_of(key): [str(value) for value in _VALUES.get(key, [])] for key in sorted(KEYS)},
    "causes": list(CURES),
    "states": STATES,
    "wgsl": Wgsl().code,
}


@cache
def format_table(path: PathName, backend: Backend) -> list[dict[str, Any]]:
    """Groups of rows, each row with both verdicts on the right attribute list."""
    groups: list[list[dict[str, Any]]] = [[], [], []]
    for row in TABLES[path]:
        verdicts = job_of(Experiment(path, row, backend=backend)).plan.verdicts
        spec, angle = verdicts["spec"].error, verdicts["angle"].error
        cells = row.name.removeprefix(PREFIXES.get(path, "")).split("/")
        if path == "iosurface" and not row.pair:
            cells = [f"'{row.name}'", " + ".join(str(layout) for layout in row.planes).replace(" unorm", "")]
        group = 2 if (path == "iosurface" and not row.pair) or (spec and angle and not row.pair) else int(bool(spec))
        groups[group].append({"name": row.name, "cells": cells, "spec": spec, "angle": angle})
    return [{"title": title, "rows": rows} for title, rows in zip(_GROUPS[path], groups, strict=True) if rows]


def options(experiment: Experiment) -> dict[str, dict[str, Any]]:
    """The fields that apply to this experiment, each with its value and any choices."""
    path, job, pbuffer = PATHS[experiment.path], job_of(experiment), experiment.call == "pbuffer"
    buffer, yuv = job.plan.request.buffer, job.yuv
    sized_freely = experiment.source is None or isinstance(experiment.source, Wgsl)
    fields: list[tuple[str, object, object, Iterable[object] | None]] = [  # name, whether it applies, value, choices
        ("rules", True, experiment.rules, CHOICES["rules"]),
        ("driver", True, experiment.driver, CHOICES["driver"]),
        ("backend", len(path.backends) > 1, experiment.backend, path.backends),
        ("call", True, experiment.call, CALLS),
        ("target", not pbuffer, experiment.target, CHOICES["target"]),
        ("filter", True, experiment.filter, CHOICES["filter"]),
        ("context", True, experiment.context, ("current", "none" if pbuffer else "passed")),
        ("size", sized_freely, "{}x{}".format(*experiment.size), None),
        ("pitch", True, ", ".join(str(plane.pitch) for plane in buffer.planes), None),
        ("plane", yuv, experiment.plane if job.plan.verdict.error else job.plan.view.plane, (0, 1)),
        ("layers", path.slice_key, experiment.layers, None),
        ("slice", experiment.layers > 1 or experiment.slice, experiment.slice, None),
        ("matrix", yuv, yuv and yuv.matrix, MATRICES),
        ("range", yuv, yuv and yuv.range, RANGES),
    ]
    found = {name: {"value": now, "choices": choices and list(choices)} for name, on, now, choices in fields if on}
    for field in path.fields:
        facts = {"label": field.label, "title": field.meaning, "prefix": field.prefix}
        found[field.name] = {"value": field.of(buffer), "choices": list(field.choices) or None, **facts}
    return found


def attribute_rows(experiment: Experiment) -> list[dict[str, Any]]:
    """The list, and after it the attributes that a refusal misses."""
    planned = job_of(experiment).plan
    given, at_fault = attributes.named(planned.request.attributes), [name_of(key) for key in planned.verdict.attributes]
    keys = [
        *given,
        *(key for key in at_fault if key not in given and planned.verdict.edits[attributes.token(key)] is not None),
    ]
    return [{"key": key, "value": given.get(key), "fault": key in at_fault} for key in keys[:200]]


def memory(experiment: Experiment) -> list[dict[str, Any]]:
    plan = job_of(experiment).plan
    return [
        {
            "layout": str(plane.layout),
            "channels": [list(channel) for channel in plane.layout.channels],
            "texel": plane.layout.size,
            "width": plane.width,
            "height": plane.height,
            "pitch": plane.pitch,
            "layers": experiment.layers,
            "read_as": str(plan.view.layout) if not plan.verdict.error and plan.view.plane == index else None,
        }
        for index, plane in enumerate(plan.request.buffer.planes)
    ]


def form_of(experiment: Experiment) -> dict[str, Any]:
    source = experiment.source
    return {
        "draw": experiment.draw and experiment.draw.to_dict(),
        "source": "Test card" if source is None else getattr(source, "name", "WGSL shader"),
        "edited": experiment.attributes is not None,
        "options": options(experiment),
        "attributes": attribute_rows(experiment),
        "memory": memory(experiment),
    }
