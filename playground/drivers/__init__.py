"""The drivers, each opened in this process. No GL library is loaded until one is asked for."""

import sys
from typing import Literal, get_args

from ..errors import Unavailable
from ..formats.tables import PathName
from ..paths.rules import Backend
from .base import Driver
from .gl import loader
from .reference import Reference

DriverName = Literal["auto", "native", "gles", "reference"]
DRIVERS: tuple[DriverName, ...] = get_args(DriverName)  # `auto` tries the others in this order
NATIVE_HOSTS: dict[PathName, str] = {"iosurface": "darwin", "metal": "darwin", "d3d11": "win32", "d3d9": "win32"}


def why_not_native(path: PathName) -> str | None:
    """None where this system has the path's real objects."""
    host = NATIVE_HOSTS.get(path)
    if host == sys.platform:
        return None
    if host == "win32" and sys.platform == "linux":
        return "On Linux, real Direct3D means Wine, which only pg.run uses, and only when driver='native' asks for it."
    if host:
        return f"Real {path} objects exist only on {'macOS' if host == 'darwin' else 'Windows'}."
    return "No shipped ANGLE has the WebGPU back end."


def open_driver(name: str, path: PathName, backend: Backend, wgpu_device: object = None) -> Driver:
    if name == "reference":
        return Reference(path, backend)
    if name == "native" and (reason := why_not_native(path)):
        raise Unavailable(reason)
    # Each of these imports PyOpenGL, which must come after the loader has bound it.
    if name == "gles":
        context = loader.context()
        from .gles import Gles

        return Gles(path, backend, context, wgpu_device)
    context = loader.context(backend)
    if sys.platform == "win32":
        from .native.windows import Windows

        return Windows(path, backend, context)
    from .native.macos import MacOS

    return MacOS(path, backend, context)
