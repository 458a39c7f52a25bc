"""EGL through ctypes, so that a library can be tried before PyOpenGL is bound to it for good."""

import ctypes
from collections.abc import Mapping
from ctypes import c_char_p, c_int, c_uint, c_void_p
from typing import Any

from ...errors import Unavailable
from ...tokens import EGL, GL, name_of

_TYPES: dict[str, Any] = {"p": c_void_p, "i": c_int, "u": c_uint, "s": c_char_p, "v": None}
_SIGNATURES = {  # the result, then the parameters
    "eglGetError": "i",
    "eglGetPlatformDisplayEXT": "pupp",
    "eglInitialize": "uppp",
    "eglTerminate": "up",
    "eglQueryString": "spi",
    "eglChooseConfig": "upppip",
    "eglGetConfigAttrib": "uppip",
    "eglCreateContext": "ppppp",
    "eglDestroyContext": "upp",
    "eglMakeCurrent": "upppp",
    "eglCreatePbufferSurface": "pppp",
    "eglCreatePbufferFromClientBuffer": "ppuppp",
    "eglDestroySurface": "upp",
    "eglBindTexImage": "uppi",
    "eglReleaseTexImage": "uppi",
    "eglCreateImageKHR": "pppupp",
    "eglDestroyImageKHR": "upp",
    "eglQueryDisplayAttribEXT": "upip",
    "eglQueryDeviceAttribEXT": "upip",
    "eglDebugMessageControlKHR": "ipp",
    "glEGLImageTargetTexture2DOES": "vup",
    "glGetString": "su",
    "glGetError": "u",
}
_PBUFFER_BIT, _ES2_BIT, _EGL_EXTENSIONS = 0x1, 0x4, 0x3055
_GL_RENDERER, _GL_VERSION, _GL_EXTENSIONS = 0x1F01, 0x1F02, 0x1F03


def attribute_list(pairs: Mapping[Any, int]) -> Any:
    numbers = [number for pair in pairs.items() for number in pair]
    return (c_int * (len(numbers) + 1))(*numbers, EGL.NONE)


class Library:
    """A libEGL and its libGLESv2. Functions are attributes."""

    def __init__(self, name: str, egl_file: str, gles_file: str) -> None:
        self.name = name
        try:
            self.gles, self.egl = ctypes.CDLL(gles_file), ctypes.CDLL(egl_file)
            self.address_of = ctypes.CFUNCTYPE(c_void_p, c_char_p)(("eglGetProcAddress", self.egl))
        except (OSError, AttributeError) as error:
            raise Unavailable(f"cannot be loaded ({error})") from None
        self.eglGetError()  # looking a function up clears the error, so this one is looked up before any can occur

    def __getattr__(self, name: str) -> Any:
        if name not in _SIGNATURES:
            raise AttributeError(name)
        if not (address := self.address_of(name.encode())):
            raise Unavailable(f"{self.name} has no {name}.")
        function = ctypes.CFUNCTYPE(*(_TYPES[letter] for letter in _SIGNATURES[name]))(address)
        setattr(self, name, function)
        return function

    def check(self, call: str, *arguments: Any) -> Any:
        if not (result := getattr(self, call)(*arguments)):
            raise Unavailable(f"{call} failed with {name_of(self.eglGetError())}")
        return result


class Context:
    """A GL ES context, on an RGBA8 config unless it is given another: version 3 where there is one, else 2."""

    def __init__(self, library: Library, display: int, share: "Context | None" = None, config: int = 0) -> None:
        self.library, self.display, self.lost = library, display, False
        library.check("eglInitialize", display, None, None)
        self.config: int = config or (share.config if share else self._choose_config())
        shared = share.handle if share else None
        for self.version in 3, 2:
            wanted = attribute_list({EGL.CONTEXT_CLIENT_VERSION: self.version})
            if handle := library.eglCreateContext(display, self.config, shared, wanted):
                break
        else:
            raise Unavailable(f"eglCreateContext failed with {name_of(library.eglGetError())}")
        self.handle: int = handle
        one_texel = attribute_list({EGL.WIDTH: 1, EGL.HEIGHT: 1})
        self.idle_surface = library.check("eglCreatePbufferSurface", display, self.config, one_texel)
        self.use()
        renderer, version, extensions = (
            (library.glGetString(name) or b"").decode() for name in (_GL_RENDERER, _GL_VERSION, _GL_EXTENSIONS)
        )
        self.renderer, self.extensions = f"{renderer}, {version}", set(extensions.split())
        self.extensions |= set((library.eglQueryString(display, _EGL_EXTENSIONS) or b"").decode().split())
        self.others: dict[int, Context] = {}  # contexts that share with this one, by the id of their config
        self.painter: Any = None  # its programs live as long as the context

    def _choose_config(self) -> int:
        exact = dict.fromkeys((EGL.RED_SIZE, EGL.GREEN_SIZE, EGL.BLUE_SIZE, EGL.ALPHA_SIZE), 8) | {EGL.SAMPLES: 0}
        for config in self.matches(exact | {EGL.SURFACE_TYPE: _PBUFFER_BIT, EGL.RENDERABLE_TYPE: _ES2_BIT}):
            if all(self.config_attribute(key, config) == value for key, value in exact.items()):
                return config
        raise Unavailable("it has no RGBA8 pbuffer config")

    def matches(self, wanted: Mapping[Any, int]) -> list[int]:
        configs, count = (c_void_p * 512)(), c_int()
        self.library.check("eglChooseConfig", self.display, attribute_list(wanted), configs, 512, ctypes.byref(count))
        return [config for config in configs[: count.value] if config]

    def config_attribute(self, key: int, config: int | None = None) -> int:
        value = c_int()
        self.library.check("eglGetConfigAttrib", self.display, config or self.config, key, ctypes.byref(value))
        return value.value

    def use(self, surface: int | None = None) -> None:
        surface = surface or self.idle_surface
        self.library.check("eglMakeCurrent", self.display, surface, surface, self.handle)

    def leave(self) -> None:
        self.library.eglMakeCurrent(self.display, None, None, None)

    def works(self) -> bool:
        """It is left current, with no error pending."""
        try:
            self.use()
        except Unavailable:
            return False
        self.lost |= self.library.glGetError() == GL.CONTEXT_LOST
        return not self.lost

    def close(self) -> None:
        for other in self.others.values():
            other.close()
        self.leave()
        self.library.eglDestroySurface(self.display, self.idle_surface)
        self.library.eglDestroyContext(self.display, self.handle)
