"""Choosing the GL library, and binding PyOpenGL to it. Both happen once in a process."""

import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

from ...errors import Unavailable
from ...tokens import EGL
from ..thread import quietly
from .egl import Context, Library, attribute_list

_SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
_ANGLE_TYPES = {
    "d3d11": EGL.PLATFORM_ANGLE_TYPE_D3D11_ANGLE,
    "d3d9": EGL.PLATFORM_ANGLE_TYPE_D3D9_ANGLE,
    "metal": EGL.PLATFORM_ANGLE_TYPE_METAL_ANGLE,
    "cgl": EGL.PLATFORM_ANGLE_TYPE_OPENGL_ANGLE,
    "vulkan": EGL.PLATFORM_ANGLE_TYPE_VULKAN_ANGLE,
}
_HOST_BACKEND = {"win32": "d3d11", "darwin": "metal"}.get(sys.platform, "vulkan")

bound: Library | None = None  # what PyOpenGL calls
passed_over: dict[str, str] = {}
_contexts: dict[str, Context] = {}


class Taken(Unavailable):
    """PyOpenGL was imported first and is bound to another library. A new process does not have that problem."""


def _angle_folder(choice: str) -> Path:
    if choice != "angle":
        return Path(choice).expanduser().absolute()
    try:
        import comfy_angle
    except ImportError:
        raise Unavailable("the package comfy-angle is not installed") from None
    return Path(comfy_angle.get_lib_dir())


@cache
def _library(choice: str) -> Library:
    if choice == "mesa":
        return Library("mesa", "libEGL.so.1", "libGLESv2.so.2")
    folder = _angle_folder(choice)
    if not (folder / f"libEGL{_SUFFIX}").is_file():
        raise Unavailable(f"is not angle, mesa or none, nor a folder that holds libEGL{_SUFFIX}")
    return Library("angle", str(folder / f"libEGL{_SUFFIX}"), str(folder / f"libGLESv2{_SUFFIX}"))


def _new_context(library: Library, backend: str) -> Context:
    platform, wanted = EGL.PLATFORM_SURFACELESS_MESA, {}
    if library.name == "angle":
        platform, wanted = EGL.PLATFORM_ANGLE_ANGLE, {EGL.PLATFORM_ANGLE_TYPE_ANGLE: _ANGLE_TYPES[backend]}
        if sys.platform == "linux":
            wanted[EGL.PLATFORM_ANGLE_NATIVE_PLATFORM_TYPE_ANGLE] = EGL.PLATFORM_SURFACELESS_MESA
    with quietly():
        display = library.check("eglGetPlatformDisplayEXT", platform, None, attribute_list(wanted))
        try:
            return Context(library, display)
        except Unavailable:  # a lost device takes a new start
            library.eglTerminate(display)
            return Context(library, display)


def _choices() -> list[str]:
    asked = os.environ.get("PLAYGROUND_GL", "").strip()
    if asked.lower() == "none":
        raise Unavailable("GL is switched off by PLAYGROUND_GL=none.")
    choices = [asked.lower() if asked.lower() in ("angle", "mesa") else asked] if asked else ["angle"]
    choices += ["mesa"] * (not asked and sys.platform == "linux")
    if "OpenGL.platform" not in sys.modules:
        return choices
    if "mesa" in choices and type(sys.modules["OpenGL.platform"].PLATFORM).__name__ == "LinuxPlatform":
        return ["mesa"]  # PyOpenGL's own choice on Linux is the system's library
    raise Taken("PyOpenGL was imported before the playground could bind it. Open a display first, then import it.")


def _bind(library: Library) -> None:
    global bound
    bound = library
    if "OpenGL.platform" in sys.modules:
        return
    from OpenGL import plugins

    plugins.PlatformPlugin("playground", f"{__package__}.plugin.Platform")
    before = os.environ.get("PYOPENGL_PLATFORM")
    os.environ["PYOPENGL_PLATFORM"] = "playground"
    try:
        import OpenGL.platform  # noqa: F401
    finally:
        del os.environ["PYOPENGL_PLATFORM"]
        if before is not None:
            os.environ["PYOPENGL_PLATFORM"] = before


def _first_that_works(start: Callable[[Library], Context]) -> Context:
    choices = _choices()
    for choice in choices:
        if choice not in passed_over:
            try:
                context = start(_library(choice))
            except Unavailable as error:
                passed_over[choice] = str(error)
            else:
                _bind(context.library)
                return context
    why = "; ".join(f"{choice}: {passed_over[choice]}" for choice in choices)
    if choices == ["mesa"] and not os.environ.get("PLAYGROUND_GL"):
        raise Taken(f"PyOpenGL was imported first and is bound to the system's EGL, which does not start ({why}).")
    raise Unavailable(f"No GL ES driver starts ({why}). Run `playground doctor` for what to install.")


def context(backend: str = _HOST_BACKEND) -> Context:
    """The process's context on a back end of ANGLE, or on Mesa. It is current, and is replaced if it was lost."""
    if (kept := _contexts.get(backend)) and not kept.works():
        _contexts.pop(backend).close()
    if backend not in _contexts:
        if bound:
            _contexts[backend] = _new_context(bound, backend)
        elif backend == _HOST_BACKEND:
            _contexts[backend] = _first_that_works(lambda library: _new_context(library, backend))
        else:
            context()
            return context(backend)
    return _contexts[backend]


def probe(choice: str) -> str:
    """The renderer of one library, whether or not it is the chosen one."""
    trial = _new_context(_library(choice), _HOST_BACKEND)
    trial.close()
    return trial.renderer
