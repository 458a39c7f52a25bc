"""A PyOpenGL platform that calls the library which the loader chose."""

import ctypes

from OpenGL.platform.baseplatform import BasePlatform

from . import loader

assert loader.bound
_LIBRARY = loader.bound


class Platform(BasePlatform):
    DEFAULT_FUNCTION_TYPE = staticmethod(ctypes.CFUNCTYPE)
    GL = None
    EGL = _LIBRARY.egl
    GLES1 = GLES2 = GLES3 = _LIBRARY.gles
    getExtensionProcedure = staticmethod(_LIBRARY.address_of)
    GetCurrentContext = staticmethod(ctypes.CFUNCTYPE(ctypes.c_void_p)(("eglGetCurrentContext", EGL)))
    CurrentContextIsValid = GetCurrentContext
