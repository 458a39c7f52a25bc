"""One module for each extension: the right attributes, both rule sets, and how GL sees an accepted import."""

from typing import Any

from ..errors import BadInput, choose
from . import d3d9, d3d11, iosurface, metal, webgpu
from .rules import Path

PATHS = {path.name: path for path in (iosurface.PATH, d3d11.PATH, d3d9.PATH, metal.PATH, webgpu.PATH)}


def find_path(name: Any) -> Path:
    if str(name) == "cgl":
        raise BadInput("CGL is a device query, not a path. Use the path 'iosurface' with backend='cgl'.")
    return PATHS[choose("path", name, PATHS)]
