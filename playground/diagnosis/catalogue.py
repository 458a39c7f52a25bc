"""One small experiment for each way to be refused. Running the rules on them explains errors and lists differences."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ..experiments.experiment import Experiment
from ..experiments.fixes import mended
from ..experiments.options import job_of
from ..formats.configs import SIZES
from ..formats.tables import TABLES, PathName
from ..paths import PATHS
from ..paths.front_end import TEXTURE_2D
from ..paths.rules import Verdict
from ..tokens import EGL, GL

_INTERNAL, _TYPE = EGL.TEXTURE_INTERNAL_FORMAT_ANGLE, EGL.TEXTURE_TYPE_ANGLE
_D3D, _ALL = "d3d11 d3d9", " ".join(PATHS)
_HANDLE: dict[str, Any] = {"buffer_type": EGL.D3D_TEXTURE_2D_SHARE_HANDLE_ANGLE}

# The paths, the mistake, fields of the experiment, and edits to its right attribute list (None drops one).
_MISTAKES: list[tuple[str, str, dict[str, Any], dict[int, int | None]]] = [
    ("iosurface", "EGL_WIDTH is missing", {}, {EGL.WIDTH: None}),
    ("iosurface d3d11 d3d9", "EGL_TEXTURE_TARGET is missing", {}, {EGL.TEXTURE_TARGET: None}),
    (
        "iosurface",
        "Texture format and target are both missing",
        {},
        {EGL.TEXTURE_FORMAT: None, EGL.TEXTURE_TARGET: None},
    ),
    ("iosurface d3d11 d3d9", "A negative width", {}, {EGL.WIDTH: -1}),
    ("iosurface", "A width beyond the plane", {}, {EGL.WIDTH: 99}),
    ("iosurface", "A plane that does not exist", {}, {EGL.IOSURFACE_PLANE_ANGLE: 1}),
    ("iosurface d3d11 d3d9", "The rectangle target off CGL", {}, {EGL.TEXTURE_TARGET: EGL.TEXTURE_RECTANGLE_ANGLE}),
    ("iosurface d3d11 d3d9", "EGL_TEXTURE_RGB", {}, {EGL.TEXTURE_FORMAT: EGL.TEXTURE_RGB}),
    ("iosurface d3d11 d3d9", "GL_RGBA in place of EGL_TEXTURE_RGBA", {}, {EGL.TEXTURE_FORMAT: GL.RGBA}),
    ("iosurface", "A pair that is not in the table", {"format": "RGhA"}, {_INTERNAL: GL.RGBA16F}),
    ("iosurface", "A type that is no GL type", {}, {_TYPE: 1}),
    ("iosurface", "GL_RGBA on the CGL back end", {"format": "RGBA", "backend": "cgl"}, {}),
    ("iosurface", "Another element size, on Vulkan", {"backend": "vulkan"}, {_INTERNAL: GL.RG}),
    ("iosurface", "GL_RGB on a '2C16' surface", {"format": "2C16"}, {_INTERNAL: GL.RGB, _TYPE: GL.UNSIGNED_BYTE}),
    ("iosurface", "eglCreateImageKHR on the CGL back end", {"backend": "cgl", "call": "image"}, {}),
    ("iosurface", "A usage hint with other bits", {}, {EGL.IOSURFACE_USAGE_HINT_ANGLE: 4}),
    (_D3D, "A usage hint", {}, {EGL.IOSURFACE_USAGE_HINT_ANGLE: 1}),
    (_ALL, "An attribute of another call", {}, {EGL.LARGEST_PBUFFER: 1}),
    (_ALL, "Another path's buffer type", {"buffer_type": EGL.OPENVG_IMAGE}, {}),
    ("iosurface d3d11 d3d9", "Import by eglCreateImageKHR", {"call": "image"}, {}),
    ("d3d11 d3d9 metal webgpu", "A texture from another device", {"device": "other"}, {}),
    ("d3d11", "A format that is not listed", {"format": "B8G8R8X8_UNORM"}, {}),
    ("d3d9", "A format that is not listed", {"format": "X8R8G8B8"}, {}),
    ("d3d11", "D3D11_USAGE_DYNAMIC", {"usage": "DYNAMIC"}, {}),
    ("d3d9", "D3DPOOL_MANAGED", {"pool": "MANAGED"}, {}),
    ("d3d11", "No render-target bind flag", {"bind": "SHADER_RESOURCE"}, {}),
    (_D3D, "A colour space on a typed format", {}, {EGL.GL_COLORSPACE: EGL.GL_COLORSPACE_SRGB}),
    (_D3D, "An unknown colour space", {}, {EGL.GL_COLORSPACE: 1}),
    (_D3D, "A texture offset", {}, {EGL.TEXTURE_OFFSET_X_ANGLE: 1}),
    (_D3D, "An internal-format override", {}, {_INTERNAL: GL.RGB}),
    ("d3d11", "A sized override such as GL_RGBA8", {}, {_INTERNAL: GL.RGBA8}),
    ("d3d11", "GL_RED over packed 10-bit texels", {"format": "R10G10B10A2_UNORM"}, {_INTERNAL: GL.RED}),
    ("d3d11", "NV12 without its plane", {"format": "NV12"}, {EGL.D3D11_TEXTURE_PLANE_ANGLE: None}),
    ("d3d11", "A slice on a pbuffer", {"layers": 2, "slice": 1}, {}),
    ("d3d11 metal", "A slice that does not exist", {"call": "image", "slice": 1}, {}),
    ("d3d11", "EGL_D3D_TEXTURE_ANGLE as an image target", {"call": "image", "buffer_type": EGL.D3D_TEXTURE_ANGLE}, {}),
    ("d3d11 metal webgpu", "A context given to eglCreateImageKHR", {"call": "image", "context": "passed"}, {}),
    (_ALL, "A config list that matches nothing", {"call": "pbuffer", "config": {EGL.DEPTH_SIZE: 99}}, {}),
    (_ALL, "A config list with another call's attribute", {"call": "pbuffer", "config": {EGL.WIDTH: 2}}, {}),
    ("d3d11", "A multisampled texture on a plain config", {"samples": 4}, {}),
    ("d3d11", "Binding on a multisampled config", {"samples": 4, "config": {EGL.SAMPLES: 4}}, dict(TEXTURE_2D)),
    (_D3D, "A share handle without EGL_WIDTH", _HANDLE, {EGL.WIDTH: None}),
    (_D3D, "A share handle with another width", _HANDLE, {EGL.WIDTH: 3}),
    (_D3D, "A share handle with mip levels", _HANDLE | {"levels": 2}, {}),
    (_D3D, "A pointer in place of a share handle", _HANDLE | {"passed": "pointer"}, {}),
    (_D3D, "A share handle in place of a pointer", {"passed": "handle"}, {}),
    ("d3d11", "A share handle of a texture that is not shared", _HANDLE | {"misc": []}, {}),
    ("d3d11", "A BGRA share handle on the config for 8/8/8", _HANDLE | {"config": dict.fromkeys(SIZES[:3], 8)}, {}),
    ("d3d11 d3d9 metal webgpu", "A display of another back end", {"display": "vulkan"}, {}),
    ("iosurface", "A pixel buffer that has no IOSurface", {"passed": "null"}, {}),
    ("iosurface", "A pixel buffer in place of its IOSurface", {"passed": "pixel buffer"}, {}),
    ("d3d11", "A block-compressed format", {"format": "BC1_UNORM"}, {}),
    ("metal", "A multisampled texture", {"samples": 4}, {}),
    ("metal", "An extended-range format", {"format": "BGR10_XR"}, {}),
    ("metal", "No config", {"call": "pbuffer", "buffer_type": EGL.IOSURFACE_ANGLE, "config": {EGL.LEVEL: 9}}, {}),
    ("metal", "An MTLTexture as EGL_IOSURFACE_ANGLE", {"call": "pbuffer", "buffer_type": EGL.IOSURFACE_ANGLE}, {}),
    (
        "iosurface",
        "An IOSurface as EGL_METAL_TEXTURE_ANGLE",
        {"call": "image", "buffer_type": EGL.METAL_TEXTURE_ANGLE},
        {},
    ),
    ("metal", "Import as a pbuffer", {"call": "pbuffer"}, {}),
    ("metal", "GL_RGBA over BGRA8Unorm", {}, {_INTERNAL: GL.RGBA}),
    ("metal webgpu", "GL_NONE as the override", {}, {_INTERNAL: 0}),
    ("webgpu", "An unsized override with a type", {}, {_INTERNAL: GL.RGBA, _TYPE: GL.UNSIGNED_BYTE}),
    ("webgpu", "An unsized override without a type", {}, {_INTERNAL: GL.RGBA}),
    ("webgpu", "An override with other texels", {}, {_INTERNAL: GL.RGBA16F}),
    ("webgpu", "An sRGB view of rgba8unorm", {}, {_INTERNAL: GL.SRGB8_ALPHA8}),
    ("webgpu", "GL_RGB565 over rgba8unorm", {}, {_INTERNAL: GL.RGB565}),
    ("webgpu", "A pbuffer that can be bound to a texture", {"call": "pbuffer"}, {}),
    ("webgpu", "A width on a pbuffer", {"call": "pbuffer", "attributes": {}}, {EGL.WIDTH: 2}),
]


class Case(NamedTuple):
    topic: str
    experiment: Experiment

    @property
    def verdicts(self) -> dict[str, Verdict]:
        return job_of(self.experiment).plan.verdicts

    @property
    def differs(self) -> bool:
        return self.verdicts["spec"].error != self.verdicts["angle"].error


def mistakes(path: PathName) -> Iterator[Case]:
    for paths, topic, fields, edits in _MISTAKES:
        if path in paths.split():
            experiment = Experiment(path, size=(2, 2), **fields)
            yield Case(topic, mended(experiment, edits) if edits else experiment)


def differences() -> Iterator[Case]:
    """Every format and every mistake on which the spec and ANGLE give different answers."""
    for path in PATHS:
        formats = (Case(f"The format {row.name}", Experiment(path, row, size=(2, 2))) for row in TABLES[path])
        yield from (case for case in (*formats, *mistakes(path)) if case.differs)
