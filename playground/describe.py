"""What a front end needs to know of an experiment, as plain data, so that it needs no rules or formats of its own."""

from functools import cache
from typing import Any

from . import attributes
from .attributes.expressions import KEYS
from .drivers import DRIVERS
from .experiment import CHOICES, Experiment
from .formats.names import PREFIXES
from .formats.tables import TABLES
from .formats.yuv import MATRICES, RANGES
from .paths import PATHS, d3d9, d3d11
from .paths.rules import CALLS
from .recipe import DEVICES
from .sources.kinds import Wgsl
from .tokens import EGL, GL_FORMATS, GL_TYPES, name_of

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
SUGGESTIONS = {name_of(key): [str(value) for value in _VALUES.get(key, [])] for key in sorted(KEYS)}


@cache
def format_table(path: str, backend: str) -> list[dict[str, Any]]:
    """Groups of rows, each row with both verdicts on the right attribute list."""
    groups: list[list[dict[str, Any]]] = [[], [], []]
    for row in TABLES[path]:
        verdicts = Experiment(path, row, backend=backend)._import.verdicts
        spec, angle = verdicts["spec"].error, verdicts["angle"].error
        cells = row.name.removeprefix(PREFIXES.get(path, "")).split("/")
        if path == "iosurface" and not row.pair:
            cells = [f"'{row.name}'", " + ".join(str(layout) for layout in row.planes).replace(" unorm", "")]
        group = 2 if (path == "iosurface" and not row.pair) or (spec and angle and not row.pair) else int(bool(spec))
        groups[group].append({"name": row.name, "cells": cells, "spec": spec, "angle": angle})
    return [{"title": title, "rows": rows} for title, rows in zip(_GROUPS[path], groups, strict=True) if rows]


def options(experiment: Experiment) -> dict[str, dict[str, Any]]:
    """The fields that apply to this experiment, each with its value and any choices."""
    path, buffer, yuv = PATHS[experiment.path], experiment._description, experiment._yuv
    view, pbuffer = experiment._import.view, experiment.call == "pbuffer"
    sized_freely = experiment.source is None or isinstance(experiment.source, Wgsl)
    fields: list[tuple[str, Any, Any, Any]] = [  # name, whether it applies, value, choices
        ("rules", True, experiment.rules, CHOICES["rules"]),
        ("driver", True, experiment.driver, DRIVERS),
        ("backend", len(path.backends) > 1, experiment.backend, path.backends),
        ("call", True, experiment.call, CALLS),
        ("target", not pbuffer, experiment.target, CHOICES["target"]),
        ("filter", True, experiment.filter, CHOICES["filter"]),
        ("context", True, experiment.context, ("current", "none" if pbuffer else "passed")),
        ("size", sized_freely, "{}x{}".format(*experiment.size), None),
        ("pitch", True, ", ".join(str(plane.pitch) for plane in buffer.planes), None),
        ("plane", yuv, view.plane if view else experiment.plane, (0, 1)),
        ("layers", path.slice_key, experiment.layers, None),
        ("slice", experiment.layers > 1 or experiment.slice, experiment.slice, None),
        ("usage", buffer.usage, buffer.usage, d3d11.USAGES),
        ("bind", buffer.usage, list(buffer.bind), d3d11.BIND_FLAGS),
        ("pool", buffer.pool, buffer.pool, d3d9.POOLS),
        ("device", path.name != "iosurface", experiment.device, DEVICES),
        ("matrix", yuv, yuv and yuv.matrix, MATRICES),
        ("range", yuv, yuv and yuv.range, RANGES),
    ]
    return {
        name: {"value": value, "choices": choices and list(choices)}
        for name, applies, value, choices in fields
        if applies
    }


def attribute_rows(experiment: Experiment) -> list[dict[str, Any]]:
    """The list, and after it the attributes that a refusal misses."""
    planned = experiment._import
    given, at_fault = attributes.named(planned.request.attributes), [name_of(key) for key in planned.verdict.attributes]
    keys = [
        *given,
        *(key for key in at_fault if key not in given and planned.verdict._fix[attributes.token(key)] is not None),
    ]
    return [{"key": key, "value": given.get(key), "fault": key in at_fault} for key in keys[:200]]


def memory(experiment: Experiment) -> list[dict[str, Any]]:
    view = experiment._import.view
    return [
        {
            "layout": str(plane.layout),
            "channels": [list(channel) for channel in plane.layout.channels],
            "texel": plane.layout.size,
            "width": plane.width,
            "height": plane.height,
            "pitch": plane.pitch,
            "layers": experiment.layers,
            "read_as": str(view.layout) if view and view.plane == index else None,
        }
        for index, plane in enumerate(experiment._description.planes)
    ]
