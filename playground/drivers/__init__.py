"""The drivers, each opened in this process. Nothing is loaded until one is asked for."""

import sys
from typing import Any

from ..errors import Unavailable
from .base import Driver

ORDER = ("native", "gles", "reference")
DRIVERS = ("auto", *ORDER)
NATIVE_HOSTS = {"iosurface": "darwin", "metal": "darwin", "d3d11": "win32", "d3d9": "win32"}


def why_not_native(path: str) -> str | None:
    """None where this system has the path's real objects."""
    host = NATIVE_HOSTS.get(path)
    if host == sys.platform:
        return None
    if host == "win32" and sys.platform == "linux":
        return "On Linux, real Direct3D means Wine, which only pg.run uses, and only when driver='native' asks for it."
    if host:
        return f"Real {path} objects exist only on {'macOS' if host == 'darwin' else 'Windows'}."
    return "No shipped ANGLE has the WebGPU back end."


def open_driver(name: str, path: str, backend: str, wgpu_device: Any = None) -> Driver:
    if name == "reference":
        from .reference import Reference

        return Reference(path, backend)
    if name == "native" and (reason := why_not_native(path)):
        raise Unavailable(reason)
    from .gl import loader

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
