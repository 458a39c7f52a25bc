"""Stand-ins for what a Mac and a Windows machine can do. `apply` changes this process for good."""

import json
import os
from pathlib import Path

from playground import drivers
from playground.drivers.gl import egl
from playground.errors import EGLError, Unavailable
from playground.paths import PATHS
from playground.running import choosing, steps

NATIVE = {"mac": ("iosurface", "metal"), "windows": ("d3d11", "d3d9")}
sent = []  # the requests that reached the Mac's native driver


def _without_images():
    """As ANGLE on Metal is."""
    start = egl.Context.__init__

    def init(context, library, *arguments, **options):
        start(context, library, *arguments, **options)
        context.extensions -= {"EGL_KHR_gl_texture_2D_image", "GL_OES_EGL_image_external"}
        library.eglCreateImageKHR = lambda *_: None

    egl.Context.__init__ = init


def _open_on_a_mac(name, path, backend, device=None):
    """The native driver is `gles`, refusing what ANGLE's rules refuse."""
    if name != "native" or path not in NATIVE["mac"]:
        return drivers.open_driver(name, path, backend, device)
    if backend == "vulkan":
        raise Unavailable("The wheel has no Vulkan driver.")
    driver = drivers.open_driver("gles", path, backend)
    allocate, import_ = driver.allocate, driver.import_

    def allocate_natively(buffer):
        memory = allocate(buffer)
        memory.fidelity = "native"
        return memory

    def judge_and_import(memory, request, view):
        sent.append(request)
        if error := PATHS[path].judge(request, "angle").error:
            raise EGLError(error, "ANGLE refused the call.")
        return import_(memory, request, view)

    driver.name = driver.fidelity = "native"
    driver.allocate, driver.import_ = allocate_natively, judge_and_import
    return driver


def apply(name):
    choosing.why_not_native = lambda path: None if path in NATIVE[name] else "It is another system's."
    if name == "mac":
        _without_images()
        steps.open_driver = choosing.open_driver = _open_on_a_mac
        choosing.execute = steps.perform


def preamble(name):
    """The code that applies a profile in a new Python."""
    folder = json.dumps(os.fspath(Path(__file__).parent))
    return f"import sys; sys.path.append({folder}); import profiles; profiles.apply({name!r})\n"
