"""Sentences and fixes for mistakes that every path shares."""

from collections.abc import Iterable, Sequence

from ..errors import listed
from ..formats.tables import Format
from ..tokens import EGL, GL, name_of
from .fields import DEVICE
from .rules import CALLS, Refusal, Request

EGL_TWIN: dict[int, EGL] = {
    GL.RGBA: EGL.TEXTURE_RGBA,
    GL.RGB: EGL.TEXTURE_RGB,
    GL.TEXTURE_2D: EGL.TEXTURE_2D,
    GL.TEXTURE_RECTANGLE_ANGLE: EGL.TEXTURE_RECTANGLE_ANGLE,
}
_VALUE_OF: dict[int, EGL] = {
    EGL.NO_TEXTURE: EGL.TEXTURE_FORMAT,
    EGL.TEXTURE_RGB: EGL.TEXTURE_FORMAT,
    EGL.TEXTURE_RGBA: EGL.TEXTURE_FORMAT,
    EGL.TEXTURE_2D: EGL.TEXTURE_TARGET,
    EGL.TEXTURE_RECTANGLE_ANGLE: EGL.TEXTURE_TARGET,
    EGL.GL_COLORSPACE_SRGB: EGL.GL_COLORSPACE,
    EGL.GL_COLORSPACE_LINEAR: EGL.GL_COLORSPACE,
}
_HOMES = {
    "eglCreatePbufferFromClientBuffer": "TEXTURE_FORMAT TEXTURE_TARGET MIPMAP_TEXTURE",
    "pbuffers on an IOSurface or a share handle": "WIDTH HEIGHT",
    "IOSurface pbuffers": "IOSURFACE_PLANE_ANGLE TEXTURE_TYPE_ANGLE IOSURFACE_USAGE_HINT_ANGLE",
    "ANGLE's Direct3D pbuffers": "GL_COLORSPACE TEXTURE_OFFSET_X_ANGLE TEXTURE_OFFSET_Y_ANGLE",
    "ANGLE's Direct3D 11 video textures": "D3D11_TEXTURE_PLANE_ANGLE",
    "eglCreateImageKHR on Direct3D 11": "D3D11_TEXTURE_ARRAY_SLICE_ANGLE",
    "eglCreateImageKHR on Metal": "METAL_TEXTURE_ARRAY_SLICE_ANGLE",
    "eglCreateImageKHR": "IMAGE_PRESERVED",
    "images made from GL textures": "GL_TEXTURE_LEVEL GL_TEXTURE_ZOFFSET",
    "eglCreatePbufferSurface": "LARGEST_PBUFFER",
    "eglCreateWindowSurface": "FIXED_SIZE_ANGLE SURFACE_ORIENTATION_ANGLE RENDER_BUFFER",
    "eglCreateContext": "CONTEXT_CLIENT_VERSION",
    "eglChooseConfig and eglGetConfigAttrib": "RED_SIZE GREEN_SIZE BLUE_SIZE ALPHA_SIZE DEPTH_SIZE STENCIL_SIZE "
    "BUFFER_SIZE CONFIG_ID CONFIG_CAVEAT COLOR_BUFFER_TYPE COLOR_COMPONENT_TYPE_EXT CONFORMANT SAMPLE_BUFFERS "
    "SAMPLES SURFACE_TYPE RENDERABLE_TYPE BIND_TO_TEXTURE_RGB BIND_TO_TEXTURE_RGBA BIND_TO_TEXTURE_TARGET_ANGLE",
    "eglQueryDeviceAttribEXT": "CGL_CONTEXT_ANGLE CGL_PIXEL_FORMAT_ANGLE D3D9_DEVICE_ANGLE D3D11_DEVICE_ANGLE "
    "METAL_DEVICE_ANGLE WEBGPU_DEVICE_ANGLE WEBGPU_ADAPTER_ANGLE",
    "the call's buffer type or target parameter": "IOSURFACE_ANGLE D3D_TEXTURE_ANGLE D3D11_TEXTURE_ANGLE "
    "METAL_TEXTURE_ANGLE WEBGPU_TEXTURE_ANGLE D3D_TEXTURE_2D_SHARE_HANDLE_ANGLE",
}
_HOME_OF: dict[int, str] = {EGL[name]: home for home, names in _HOMES.items() for name in names.split()}


def role(token: int) -> str:
    """What a token is for, as the rest of a sentence that begins with "It"."""
    if token in _VALUE_OF:
        return f"is a value of {_VALUE_OF[token]}, not a key"
    if token == EGL.D3D_TEXTURE_2D_SHARE_HANDLE_ANGLE:
        return "is the buffer type of share handles, which goes in the call's own parameter"
    if token in _HOME_OF:
        return f"belongs to {_HOME_OF[token]}"
    if token == 0:
        return "does not end a list: 0 and GL_NONE are not EGL_NONE (0x3038)"
    if name_of(token).startswith("GL_"):
        return "is a GL name, which can only be a value, not a key"
    return ""


def stray(request: Request, key: int, error: EGL) -> Refusal:
    """An attribute that this import does not take."""
    what = f" It {role(key)}." if role(key) else " Remove it."
    return Refusal(error, f"{CALLS[request.call]} does not take {name_of(key)} for this buffer.{what}", {key: None})


def wrong_value(request: Request, key: EGL, allowed: Sequence[int], error: EGL, why: str = "") -> Refusal:
    """An attribute whose value is none of `allowed`, the first of which is the fix."""
    given = request.shown(key)
    if EGL_TWIN.get(request.get(key)) in allowed:
        given += ", a GL name in place of an EGL one"
    elif given.startswith("EGL_") and name_of(allowed[0]).startswith("GL_"):
        given += ", an EGL name in place of a GL one"
    return Refusal(error, f"{key} is {given}, but must be {listed(map(name_of, allowed))}{why}.", {key: allowed[0]})


def other_device(request: Request, error: EGL | str, query: EGL) -> Refusal | None:
    if DEVICE.of(request.buffer) == "display":
        return None
    return Refusal(
        error,
        f"The texture was made by another device than the display's. Create it on the device that "
        f"eglQueryDeviceAttribEXT gives for {query}.",
        {"device": "display"},
    )


def context_given(request: Request, error: EGL) -> Refusal | None:
    if not request.context:
        return None
    reason = "eglCreateImageKHR was given a context, but for a platform texture it must be EGL_NO_CONTEXT."
    return Refusal(error, reason, {"context": "current"})


def nearest_format(format: Format, accepted: Iterable[Format]) -> Format:
    """The accepted format that loses least of this one."""
    have = format.planes[0]
    reals = ("float", "shared", "snorm")

    def distance(other: Format) -> tuple[int, ...]:
        get = other.planes[0]
        return (
            len(get.channels) < 4,
            have.kind in reals and get.kind != "float",
            get.bits < have.bits,
            get.kind != have.kind,
            abs(get.bits - have.bits),
            get.order[0] != have.order[0],
        )

    return min(accepted, key=distance)


def unlisted_format(request: Request, accepted: Sequence[Format], where: str) -> Refusal | None:
    format = request.buffer.format
    if format in accepted:
        return None
    better = nearest_format(format, accepted).name
    reason = f"{format.name} is not among {where}. The nearest of them is {better}."
    return Refusal(EGL.BAD_PARAMETER, reason, {"format": better})


def slice_missing(request: Request, key: EGL, error: EGL) -> Refusal | None:
    last = request.buffer.layers - 1
    if 0 <= request.get(key) <= last:
        return None
    cure = " To import that slice, make the texture an array with more layers." * (request[key] > 0)
    return Refusal(error, f"{key} is {request[key]}, but this texture's last slice is {last}.{cure}", {key: 0})
