"""The EGL and GL tokens that the five extensions touch, and their names."""

import re
from enum import IntEnum
from functools import cache

from ..errors import BadInput


class Token(IntEnum):
    def __str__(self) -> str:
        return f"{type(self).__name__}_{self.name}"

    def __format__(self, spec: str) -> str:
        return format(int(self), spec) if spec else str(self)


class EGL(Token):
    # Errors
    SUCCESS = 0x3000
    NOT_INITIALIZED = 0x3001
    BAD_ACCESS = 0x3002
    BAD_ALLOC = 0x3003
    BAD_ATTRIBUTE = 0x3004
    BAD_CONFIG = 0x3005
    BAD_CONTEXT = 0x3006
    BAD_CURRENT_SURFACE = 0x3007
    BAD_DISPLAY = 0x3008
    BAD_MATCH = 0x3009
    BAD_NATIVE_PIXMAP = 0x300A
    BAD_NATIVE_WINDOW = 0x300B
    BAD_PARAMETER = 0x300C
    BAD_SURFACE = 0x300D
    CONTEXT_LOST = 0x300E
    BAD_DEVICE_EXT = 0x322B
    # Surfaces and images
    NONE = 0x3038
    HEIGHT = 0x3056
    WIDTH = 0x3057
    LARGEST_PBUFFER = 0x3058
    NO_TEXTURE = 0x305C
    TEXTURE_RGB = 0x305D
    TEXTURE_RGBA = 0x305E
    TEXTURE_2D = 0x305F
    TEXTURE_FORMAT = 0x3080
    TEXTURE_TARGET = 0x3081
    MIPMAP_TEXTURE = 0x3082
    MIPMAP_LEVEL = 0x3083
    BACK_BUFFER = 0x3084
    SINGLE_BUFFER = 0x3085
    RENDER_BUFFER = 0x3086
    VG_COLORSPACE = 0x3087
    VG_ALPHA_FORMAT = 0x3088
    GL_COLORSPACE_SRGB = 0x3089
    GL_COLORSPACE_LINEAR = 0x308A
    OPENVG_IMAGE = 0x3096
    GL_COLORSPACE = 0x309D
    GL_COLORSPACE_DEFAULT_EXT = 0x314D
    GL_TEXTURE_2D = 0x30B1
    GL_TEXTURE_LEVEL = 0x30BC
    GL_TEXTURE_ZOFFSET = 0x30BD
    IMAGE_PRESERVED = 0x30D2
    DEVICE_EXT = 0x322C
    PROTECTED_CONTENT_EXT = 0x32C0
    # Configs and contexts
    BUFFER_SIZE = 0x3020
    ALPHA_SIZE = 0x3021
    BLUE_SIZE = 0x3022
    GREEN_SIZE = 0x3023
    RED_SIZE = 0x3024
    DEPTH_SIZE = 0x3025
    STENCIL_SIZE = 0x3026
    CONFIG_CAVEAT = 0x3027
    CONFIG_ID = 0x3028
    LEVEL = 0x3029
    MAX_PBUFFER_HEIGHT = 0x302A
    MAX_PBUFFER_PIXELS = 0x302B
    MAX_PBUFFER_WIDTH = 0x302C
    NATIVE_RENDERABLE = 0x302D
    NATIVE_VISUAL_ID = 0x302E
    NATIVE_VISUAL_TYPE = 0x302F
    SAMPLES = 0x3031
    SAMPLE_BUFFERS = 0x3032
    TRANSPARENT_TYPE = 0x3034
    SURFACE_TYPE = 0x3033
    BIND_TO_TEXTURE_RGB = 0x3039
    BIND_TO_TEXTURE_RGBA = 0x303A
    MIN_SWAP_INTERVAL = 0x303B
    MAX_SWAP_INTERVAL = 0x303C
    LUMINANCE_SIZE = 0x303D
    ALPHA_MASK_SIZE = 0x303E
    COLOR_BUFFER_TYPE = 0x303F
    RENDERABLE_TYPE = 0x3040
    CONFORMANT = 0x3042
    SLOW_CONFIG = 0x3050
    NON_CONFORMANT_CONFIG = 0x3051
    TRANSPARENT_RGB = 0x3052
    RGB_BUFFER = 0x308E
    LUMINANCE_BUFFER = 0x308F
    COLOR_COMPONENT_TYPE_EXT = 0x3339
    COLOR_COMPONENT_TYPE_FIXED_EXT = 0x333A
    COLOR_COMPONENT_TYPE_FLOAT_EXT = 0x333B
    OPTIMAL_SURFACE_ORIENTATION_ANGLE = 0x33A7
    CONTEXT_CLIENT_VERSION = 0x3098
    BIND_TO_TEXTURE_TARGET_ANGLE = 0x348D
    # Client buffers
    IOSURFACE_ANGLE = 0x3454
    IOSURFACE_PLANE_ANGLE = 0x345A
    TEXTURE_RECTANGLE_ANGLE = 0x345B
    TEXTURE_TYPE_ANGLE = 0x345C
    TEXTURE_INTERNAL_FORMAT_ANGLE = 0x345D
    IOSURFACE_USAGE_HINT_ANGLE = 0x348A
    D3D_TEXTURE_2D_SHARE_HANDLE_ANGLE = 0x3200
    D3D_TEXTURE_ANGLE = 0x33A3
    D3D11_TEXTURE_ANGLE = 0x3484
    TEXTURE_OFFSET_X_ANGLE = 0x3490
    TEXTURE_OFFSET_Y_ANGLE = 0x3491
    D3D11_TEXTURE_PLANE_ANGLE = 0x3492
    D3D11_TEXTURE_ARRAY_SLICE_ANGLE = 0x3493
    METAL_TEXTURE_ANGLE = 0x34A7
    METAL_TEXTURE_ARRAY_SLICE_ANGLE = 0x34DD
    WEBGPU_TEXTURE_ANGLE = 0x34F5
    FLEXIBLE_SURFACE_COMPATIBILITY_SUPPORTED_ANGLE = 0x33A6
    SURFACE_ORIENTATION_ANGLE = 0x33A8
    FIXED_SIZE_ANGLE = 0x3201
    # Devices
    CGL_CONTEXT_ANGLE = 0x3485
    CGL_PIXEL_FORMAT_ANGLE = 0x3486
    D3D9_DEVICE_ANGLE = 0x33A0
    D3D11_DEVICE_ANGLE = 0x33A1
    METAL_DEVICE_ANGLE = 0x34A6
    WEBGPU_DEVICE_ANGLE = 0x34F3
    WEBGPU_ADAPTER_ANGLE = 0x34F4
    # Displays
    PLATFORM_ANGLE_TYPE_DEFAULT_ANGLE = 0x3206
    PLATFORM_SURFACELESS_MESA = 0x31DD
    PLATFORM_ANGLE_ANGLE = 0x3202
    PLATFORM_ANGLE_TYPE_ANGLE = 0x3203
    PLATFORM_ANGLE_TYPE_D3D9_ANGLE = 0x3207
    PLATFORM_ANGLE_TYPE_D3D11_ANGLE = 0x3208
    PLATFORM_ANGLE_TYPE_OPENGL_ANGLE = 0x320D
    PLATFORM_ANGLE_TYPE_VULKAN_ANGLE = 0x3450
    PLATFORM_ANGLE_TYPE_METAL_ANGLE = 0x3489
    PLATFORM_ANGLE_NATIVE_PLATFORM_TYPE_ANGLE = 0x348F


class GL(Token):
    # Errors
    INVALID_ENUM = 0x0500
    INVALID_VALUE = 0x0501
    INVALID_OPERATION = 0x0502
    OUT_OF_MEMORY = 0x0505
    INVALID_FRAMEBUFFER_OPERATION = 0x0506
    CONTEXT_LOST = 0x0507
    # Targets
    TEXTURE_2D = 0x0DE1
    TEXTURE_RECTANGLE_ANGLE = 0x84F5
    TEXTURE_EXTERNAL_OES = 0x8D65
    # Types
    BYTE = 0x1400
    UNSIGNED_BYTE = 0x1401
    SHORT = 0x1402
    UNSIGNED_SHORT = 0x1403
    INT = 0x1404
    UNSIGNED_INT = 0x1405
    FLOAT = 0x1406
    HALF_FLOAT = 0x140B
    HALF_FLOAT_OES = 0x8D61
    UNSIGNED_SHORT_4_4_4_4 = 0x8033
    UNSIGNED_SHORT_5_5_5_1 = 0x8034
    UNSIGNED_SHORT_5_6_5 = 0x8363
    UNSIGNED_INT_8_8_8_8 = 0x8035
    UNSIGNED_INT_8_8_8_8_REV = 0x8367
    UNSIGNED_INT_2_10_10_10_REV = 0x8368
    UNSIGNED_INT_10F_11F_11F_REV = 0x8C3B
    UNSIGNED_INT_5_9_9_9_REV = 0x8C3E
    # Formats
    RED = 0x1903
    ALPHA = 0x1906
    RGB = 0x1907
    RGBA = 0x1908
    LUMINANCE = 0x1909
    LUMINANCE_ALPHA = 0x190A
    RG = 0x8227
    BGRA_EXT = 0x80E1
    RED_INTEGER = 0x8D94
    RG_INTEGER = 0x8228
    RGB_INTEGER = 0x8D98
    RGBA_INTEGER = 0x8D99
    SRGB_EXT = 0x8C40
    SRGB_ALPHA_EXT = 0x8C42
    R8 = 0x8229
    RG8 = 0x822B
    RGB8 = 0x8051
    RGBA8 = 0x8058
    BGRA8_EXT = 0x93A1
    RGBX8_ANGLE = 0x96BA
    ALPHA8_EXT = 0x803C
    R16_EXT = 0x822A
    RG16_EXT = 0x822C
    RGB16_EXT = 0x8054
    RGBA16_EXT = 0x805B
    R8_SNORM = 0x8F94
    RG8_SNORM = 0x8F95
    RGB8_SNORM = 0x8F96
    RGBA8_SNORM = 0x8F97
    R16_SNORM_EXT = 0x8F98
    RG16_SNORM_EXT = 0x8F99
    RGB16_SNORM_EXT = 0x8F9A
    RGBA16_SNORM_EXT = 0x8F9B
    R16F = 0x822D
    RG16F = 0x822F
    RGB16F = 0x881B
    RGBA16F = 0x881A
    R32F = 0x822E
    RG32F = 0x8230
    RGB32F = 0x8815
    RGBA32F = 0x8814
    R8I = 0x8231
    RG8I = 0x8237
    RGB8I = 0x8D8F
    RGBA8I = 0x8D8E
    R8UI = 0x8232
    RG8UI = 0x8238
    RGB8UI = 0x8D7D
    RGBA8UI = 0x8D7C
    R16I = 0x8233
    RG16I = 0x8239
    RGB16I = 0x8D89
    RGBA16I = 0x8D88
    R16UI = 0x8234
    RG16UI = 0x823A
    RGB16UI = 0x8D77
    RGBA16UI = 0x8D76
    R32I = 0x8235
    RG32I = 0x823B
    RGB32I = 0x8D83
    RGBA32I = 0x8D82
    R32UI = 0x8236
    RG32UI = 0x823C
    RGB32UI = 0x8D71
    RGBA32UI = 0x8D70
    SR8_EXT = 0x8FBD
    SRG8_EXT = 0x8FBE
    SRGB8 = 0x8C41
    SRGB8_ALPHA8 = 0x8C43
    RGB565 = 0x8D62
    RGBA4 = 0x8056
    RGB5_A1 = 0x8057
    RGB10_A2 = 0x8059
    RGB10_A2UI = 0x906F
    R11F_G11F_B10F = 0x8C3A
    RGB9_E5 = 0x8C3D
    DEPTH24_STENCIL8 = 0x88F0
    DEPTH32F_STENCIL8 = 0x8CAD


EGL_ERRORS = [token for token in EGL if token <= EGL.BAD_DEVICE_EXT and (token < 0x3010 or "BAD" in token.name)]
GL_TYPES = [token for token in GL if re.match("(UNSIGNED_|HALF_)?(BYTE|SHORT|INT|FLOAT)", token.name)]
GL_FORMATS = list(GL)[list(GL).index(GL.RED) :]

# The flags of the attributes that are masks.
_APIS = {"EGL_OPENGL_ES_BIT": 1, "EGL_OPENVG_BIT": 2, "EGL_OPENGL_ES2_BIT": 4, "EGL_OPENGL_BIT": 8}
_APIS["EGL_OPENGL_ES3_BIT"] = 0x40
_SURFACES = {"EGL_PBUFFER_BIT": 1, "EGL_PIXMAP_BIT": 2, "EGL_WINDOW_BIT": 4, "EGL_SWAP_BEHAVIOR_PRESERVED_BIT": 0x400}
MASKS: dict[int, dict[str, int]] = {EGL.RENDERABLE_TYPE: _APIS, EGL.CONFORMANT: _APIS, EGL.SURFACE_TYPE: _SURFACES}
DONT_CARE = -1

# Names that are no token of their own: small numbers, other spellings, and second meanings of a number.
OTHER_NAMES = {
    "EGL_FALSE": 0,
    "EGL_TRUE": 1,
    "EGL_DONT_CARE": DONT_CARE,
    "EGL_SURFACE_ORIENTATION_INVERT_Y_ANGLE": 2,
    **_APIS,
    **_SURFACES,
    "GL_NONE": 0,
    "GL_FALSE": 0,
    "GL_TRUE": 1,
    "EGL_IOSURFACE_READ_HINT_ANGLE": 1,
    "EGL_IOSURFACE_WRITE_HINT_ANGLE": 2,
    "EGL_CGLCONTEXT_DEVICE_ANGLE": 0x3485,
    "EGL_CGLPIXELFORMAT_DEVICE_ANGLE": 0x3486,
    "EGL_PLATFORM_ANGLE_TYPE_WEBGPU_ANGLE": 0x34DD,
    "EGL_X11_VISUAL_ID_ANGLE": 0x33A3,
    "EGL_DISPLAY_SEMAPHORE_SHARE_GROUP_ANGLE": 0x348D,
    "EGL_GL_COLORSPACE_DISPLAY_P3_PASSTHROUGH_EXT": 0x3490,
}
NAMES: dict[str, int] = {str(token): token for token in (*EGL, *GL)} | OTHER_NAMES
GL_VALUED = (EGL.TEXTURE_TYPE_ANGLE, EGL.TEXTURE_INTERNAL_FORMAT_ANGLE)
_EGL_VALUED: tuple[EGL, ...] = (
    EGL.TEXTURE_FORMAT,
    EGL.TEXTURE_TARGET,
    EGL.GL_COLORSPACE,
    EGL.BIND_TO_TEXTURE_TARGET_ANGLE,
)
_EGL_VALUED += (EGL.CONFIG_CAVEAT, EGL.COLOR_BUFFER_TYPE, EGL.TRANSPARENT_TYPE, EGL.COLOR_COMPONENT_TYPE_EXT)
_BY_NUMBER: dict[int, Token] = {int(token): token for token in (*GL, *EGL)}


def _squeezed(name: str) -> str:
    """What all spellings of a name share: EGL_BAD_MATCH, EglBadMatch; GL_BGRA, GL_BGRA_EXT."""
    if name.upper() != "GL_HALF_FLOAT_OES":  # the one suffix that changes the number
        name = re.sub("_(EXT|KHR|OES|ANGLE|ARB)$", "", name.upper())
    return name.upper().replace("_", "")


@cache
def _spellings() -> dict[str, str]:
    return {_squeezed(name): name for name in NAMES} | {_squeezed(name) + "ANGLE": name for name in NAMES}


def canonical(spelling: str, families: tuple[str, ...] = ("EGL", "GL")) -> str | None:
    """The full name of a token as people spell it. `families` are the prefixes to try where it has none."""
    squeezed = _squeezed(re.sub("^LOCAL_", "", spelling.strip()))
    found = (_spellings().get(prefix.replace("_", "") + squeezed) for prefix in ("", *families))
    return next((name for name in found if name), None)


def name_of(number: int) -> str:
    return str(_BY_NUMBER[number]) if number in _BY_NUMBER else f"0x{number:04X}" if number > 255 else str(number)


def value_of(key: int, value: int) -> str | int:
    """An attribute's value as one would write it: a name where the attribute takes tokens, else the number."""
    if key in GL_VALUED and value == 0:
        return "GL_NONE"
    if key in MASKS and value > 0 and not value & ~sum(MASKS[key].values()):
        return " | ".join(name for name, bit in MASKS[key].items() if value & bit)
    return name_of(value) if key in GL_VALUED + _EGL_VALUED and value in _BY_NUMBER else int(value)


def as_egl_int(number: int) -> int:
    if not -(1 << 31) <= number < 1 << 32:
        raise BadInput("An attribute's value does not fit an EGLint, which has 32 bits.")
    return number - (1 << 32) if number >= 1 << 31 else number
