"""What a front end needs to know of an experiment, as plain data, so that it needs no rules or formats of its own."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from ..code import attributes
from ..code.world import KEYS
from ..diagnosis.pictures import CURES
from ..experiments.experiment import Experiment
from ..experiments.options import CHOICES, job_of
from ..formats.names import PREFIXES, find_format
from ..formats.tables import PathName
from ..formats.unmodelled import EVERY_FORMAT
from ..formats.yuv import MATRICES, RANGES
from ..matrices.cells import STATES
from ..paths import PATHS, find_path, handles
from ..paths.mistakes import role
from ..paths.rules import CALLS, Backend
from ..sources.kinds import Wgsl
from ..tokens import EGL, GL_FORMATS, GL_TYPES, name_of
from .edits import FIRST_FORMAT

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
RULE_NAMES: dict[object, str] = {"spec": "Spec", "angle": "ANGLE"}
FIXED = {  # what does not depend on the experiment
    "paths": {name: path.title for name, path in PATHS.items()},
    "suggestions": {name_of(key): [str(value) for value in _VALUES.get(key, [])] for key in sorted(KEYS)},
    "configs": [
        "EGL_RED_SIZE, 8, EGL_GREEN_SIZE, 8, EGL_BLUE_SIZE, 8" + more
        for more in ("", ", EGL_ALPHA_SIZE, 8", ", EGL_BIND_TO_TEXTURE_RGB, 1", ", EGL_ALPHA_SIZE, 8, EGL_SAMPLES, 4")
    ],
    "causes": list(CURES),
    "states": STATES,
    "wgsl": Wgsl().code,
}


@cache
def format_table(path: PathName, backend: Backend | None) -> list[dict[str, Any]]:
    """Groups of rows, each row with both verdicts on the right attribute list."""
    groups: list[list[dict[str, Any]]] = [[], [], [], []]
    for row in EVERY_FORMAT[path]:
        verdicts = job_of(Experiment(path, row, backend=backend)).plan.verdicts
        spec, angle = verdicts["spec"].error, verdicts["angle"].error
        cells = row.name.removeprefix(PREFIXES.get(path, "")).split("/")
        if path == "iosurface" and not row.pair:
            cells = [f"'{row.name}'", " + ".join(str(layout) for layout in row.planes).replace(" unorm", "")]
        if row.unmodelled:
            cells, group = [cells[0], row.unmodelled], 3
        else:
            group = 2 if not row.pair and (path == "iosurface" or (spec and angle)) else int(bool(spec))
        groups[group].append({"name": row.name, "cells": cells, "spec": spec, "angle": angle})
    titles = (*_GROUPS[path], "A verdict, and no picture")
    return [{"title": title, "rows": rows} for title, rows in zip(titles, groups, strict=True) if rows]


# For each control: its label, what it stands for in EGL, and plain words for its choices.
_CONTROLS: dict[str, tuple[str, str, dict[object, str]]] = {
    "rules": ("Rules", "Who decides what the EGL call answers: the extension's text, or ANGLE's source.", RULE_NAMES),
    "driver": (
        "Run it on",
        "Who makes the EGL and GL calls: real ANGLE on real buffers, a GL ES driver on our bytes, or NumPy.",
        {"auto": "the best here"},
    ),
    "backend": ("ANGLE's back end", "EGL_PLATFORM_ANGLE_TYPE_ANGLE, as given to eglGetPlatformDisplay.", {}),
    "call": ("Import it as", "A pbuffer is eglCreatePbufferFromClientBuffer, and an image is eglCreateImageKHR.", {}),
    "buffer_type": (
        "Tell the call that it gets",
        "The buftype: EGL_D3D_TEXTURE_ANGLE, or EGL_D3D_TEXTURE_2D_SHARE_HANDLE_ANGLE.",
        {str(EGL.D3D_TEXTURE_ANGLE): "a pointer", str(handles.TOKEN): "a share handle"},
    ),
    "config": ("Ask for this config", "The list for eglChooseConfig. Empty for 8 bits in each channel.", {}),
    "target": (
        "Texture target",
        "The target of glBindTexture: GL_TEXTURE_2D or GL_TEXTURE_EXTERNAL_OES.",
        {"2d": "2D"},
    ),
    "filter": (
        "Texture filter",
        "GL_TEXTURE_MIN_FILTER. GL's default wants mipmaps, which an import lacks, so the picture is black.",
        {"default": "left at GL's default"},
    ),
    "context": (
        "GL context",
        "Whether eglMakeCurrent came before eglBindTexImage, or eglCreateImageKHR is wrongly given a context.",
        {"none": "not current", "passed": "passed to the call"},
    ),
    "size": ("Size", "The buffer's width x height in texels, which bounds EGL_WIDTH and EGL_HEIGHT.", {}),
    "pitch": ("Bytes from row to row", "Each plane's pitch. EGL has no attribute for it: ANGLE asks the buffer.", {}),
    "plane": ("Plane to import", "EGL_IOSURFACE_PLANE_ANGLE, or EGL_D3D11_TEXTURE_PLANE_ANGLE.", {}),
    "layers": ("Layers", "More than one makes a texture array, of which an EGL image takes one slice.", {}),
    "slice": ("Layer to import", "EGL_D3D11_TEXTURE_ARRAY_SLICE_ANGLE, or EGL_METAL_TEXTURE_ARRAY_SLICE_ANGLE.", {}),
    "matrix": ("Video matrix", "How Y, Cb and Cr become RGB. EGL does not convert them; your shader does.", {}),
    "range": ("Video range", "Whether black is 16 or 0. EGL does not convert it; your shader does.", {}),
}


def options(experiment: Experiment) -> dict[str, dict[str, Any]]:
    """The controls that apply to this experiment, each with its value and any choices."""
    path, job, pbuffer = PATHS[experiment.path], job_of(experiment), experiment.call == "pbuffer"
    buffer, yuv = job.plan.request.buffer, job.yuv
    sized_freely = experiment.source is None or isinstance(experiment.source, Wgsl)
    plane = experiment.plane if job.plan.verdict.error else job.plan.view.plane
    token = name_of(job.plan.request.buffer_type)
    # The name, its panel, whether it applies, its value and its choices.
    rows: list[tuple[str, str, object, object, Iterable[object]]] = [
        ("rules", "", True, experiment.rules, CHOICES["rules"]),
        ("call", "Import", True, experiment.call, CALLS),
        ("buffer_type", "Import", pbuffer and handles.PASSED in path.fields, token, _CONTROLS["buffer_type"][2]),
        ("config", "Import", pbuffer, ", ".join(attributes.written_out(job.plan.request.wanted or {})), ()),
        ("backend", "Import", len(path.backends) > 1, experiment.backend, path.backends),
        ("target", "Import", not pbuffer, experiment.target, CHOICES["target"]),
        ("filter", "Import", True, experiment.filter, CHOICES["filter"]),
        ("context", "Import", True, experiment.context, ("current", "none" if pbuffer else "passed")),
        ("driver", "Import", True, experiment.driver, CHOICES["driver"]),
        ("size", "Buffer", sized_freely, "{}x{}".format(*experiment.size), ()),
        ("pitch", "Buffer", not buffer.format.unmodelled, ", ".join(str(plane.pitch) for plane in buffer.planes), ()),
        ("plane", "Buffer", len(buffer.planes) > 1, plane, range(len(buffer.planes))),
        ("layers", "Buffer", path.slice_key, experiment.layers, ()),
        ("slice", "Buffer", experiment.layers > 1 or experiment.slice, experiment.slice, ()),
        ("matrix", "Buffer", yuv, yuv and yuv.matrix, MATRICES),
        ("range", "Buffer", yuv, yuv and yuv.range, RANGES),
    ]
    found = {name: _control(panel, now, choices, *_CONTROLS[name]) for name, panel, on, now, choices in rows if on}
    for field in path.fields:
        words: dict[object, str] = {choice: choice.removeprefix(field.prefix) for choice in field.choices}
        found[field.name] = _control("Buffer", field.of(buffer), field.choices, field.label, field.meaning, words)
    return found


def _control(
    panel: str, value: object, choices: Iterable[object], label: str, title: str, words: dict[object, str]
) -> dict[str, Any]:
    named = {"choices": list(choices), "words": [words.get(choice, str(choice)) for choice in choices]}
    return {"panel": panel, "value": value, "label": label, "title": title, **named}


def format_name(path: object, given: object) -> str:
    """The name of a format as it is spelled in the table. Without one, the path's first."""
    found = find_path(path)
    return find_format(found.name, FIRST_FORMAT.get(found.name, found.default_format) if given is None else given).name


def _tooltip(key: str) -> str:
    number = attributes.token(key)
    return f"The value of {key} (0x{number:04X}) in the EGL attribute list." + f" It {role(number)}." * bool(
        role(number)
    )


def attribute_rows(experiment: Experiment) -> list[dict[str, Any]]:
    """The list, and after it the attributes that a refusal misses."""
    planned = job_of(experiment).plan
    given, at_fault = attributes.named(planned.request.attributes), [name_of(key) for key in planned.verdict.attributes]
    keys = [
        *given,
        *(key for key in at_fault if key not in given and planned.verdict.edits[attributes.token(key)] is not None),
    ]
    return [
        {"key": key, "value": given.get(key), "fault": key in at_fault, "title": _tooltip(key)} for key in keys[:200]
    ]


def form_of(experiment: Experiment) -> dict[str, Any]:
    source, clip = experiment.source, getattr(experiment.source, "clip", None)
    return {
        "clip": clip and {"count": clip.count, "index": clip.index, "rate": clip.rate},
        "draw": experiment.draw and experiment.draw.to_dict(),
        "source": "Test card" if source is None else getattr(source, "name", "WGSL shader"),
        "edited": experiment.attributes is not None,
        "options": options(experiment),
        "attributes": attribute_rows(experiment),
        "list_notes": list(job_of(experiment).plan.notes),
    }
