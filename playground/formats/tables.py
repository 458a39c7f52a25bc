"""Every format of every path, one row each. Which of them import is for the rules to say."""

from dataclasses import dataclass
from typing import Literal

from ..tokens import GL
from . import layout as L
from .codec import Array, fractions_of
from .layout import Kind, Layout, uniform
from .yuv import AYUV, PLANAR, UYVY, WITH_ALPHA, YUYV, Yuv


@dataclass(frozen=True)
class Format:
    """A buffer format under the platform's own name, or a row of the IOSurface table on its natural FourCC."""

    name: str
    number: int | None
    planes: tuple[Layout, ...]
    yuv: Yuv | None = None
    pair: tuple[GL, GL] | None = None  # a row of the IOSurface table: type and internal format
    unmodelled: str = ""  # the kind of texels, where only the verdict is known and `planes` is just the nearest
    span: tuple[float, float] = (0, 1)  # the fractions of a colour channel that stand for 0 and for 1

    @property
    def fourcc(self) -> str:
        return (self.number or 0).to_bytes(4, "big").decode("latin-1")

    def __repr__(self) -> str:
        return f"<Format {self.name}: {self.unmodelled or ' + '.join(map(str, self.planes))}>"


def to_codes(format: Format, rgba: Array) -> Array:
    low, high = format.span
    return rgba if format.span == (0, 1) else fractions_of(rgba) * [*[high - low] * 3, 1] + [*[low] * 3, 0]


def from_codes(format: Format, rgba: Array) -> Array:
    low, high = format.span
    return rgba if format.span == (0, 1) else (rgba - [*[low] * 3, 0]) / [*[high - low] * 3, 1]


def _rows(prefix: str, *rows: tuple[str, int, Layout]) -> list[Format]:
    return [Format(prefix + name, number, (layout,)) for name, number, layout in rows]


def planar(name: str, number: int | None, yuv: Yuv) -> Format:
    return Format(
        name, number, tuple(uniform("unorm", "rgba"[:count], 8 * yuv.word.itemsize) for count in yuv.channels), yuv
    )


def _code(fourcc: str) -> int:
    return int.from_bytes(fourcc.encode(), "big")


_SURFACES = {"BGRA": L.BGRA8, "RGBA": L.RGBA8, "L008": L.R8, "L016": L.R16, "2C08": L.RG8, "2C16": L.RG16}
_SURFACES |= {"l10r": L.BGR10A2, "RGhA": L.RGBA16F, "RGfA": L.RGBA32F}
_VIDEO = {"420v": Yuv(), "420f": Yuv(range="full"), "x420": Yuv(bits=10), "xf20": Yuv(range="full", bits=10)}
_MORE_VIDEO = {
    "422v": Yuv(block=(2, 1)),
    "422f": Yuv(range="full", block=(2, 1)),
    "444v": Yuv(block=(1, 1)),
    "444f": Yuv(range="full", block=(1, 1)),
    "x422": Yuv(bits=10, block=(2, 1)),
    "xf22": Yuv(range="full", bits=10, block=(2, 1)),
    "x444": Yuv(bits=10, block=(1, 1)),
    "xf44": Yuv(range="full", bits=10, block=(1, 1)),
    "sv22": Yuv(bits=16, block=(2, 1)),
    "sv44": Yuv(bits=16, block=(1, 1)),
    "s4as": Yuv(bits=16, block=(1, 1), places=WITH_ALPHA),
    "v0a8": Yuv(places=WITH_ALPHA),
    "y420": Yuv(places=PLANAR),
    "f420": Yuv(range="full", places=PLANAR),
    "2vuy": Yuv(block=(2, 1), places=UYVY),
    "yuvs": Yuv(block=(2, 1), places=YUYV),
    "y416": Yuv(bits=16, block=(1, 1), places=AYUV),
}
_MORE_SURFACES = {
    "ABGR": uniform("unorm", "abgr", 8),
    "l64r": L.RGBA16,
    "L010": L.layout("unorm", z=6, r=10),
    "L00h": uniform("float", "r", 16),
    "L00f": uniform("float", "r", 32),
    "2C0h": uniform("float", "rg", 16),
    "2C0f": uniform("float", "rg", 32),
    "fdep": uniform("float", "r", 32),
}


def _pair(type_: GL, internal: GL, fourcc: str) -> Format:
    return Format(f"{type_}/{internal}", _code(fourcc), (_SURFACES[fourcc],), pair=(type_, internal))


IOSURFACE = [
    *(Format(name, _code(name), (layout,)) for name, layout in _SURFACES.items()),
    *(planar(name, _code(name), yuv) for name, yuv in _VIDEO.items()),
    _pair(GL.UNSIGNED_BYTE, GL.RED, "L008"),
    _pair(GL.UNSIGNED_SHORT, GL.RED, "L016"),
    _pair(GL.UNSIGNED_SHORT, GL.R16UI, "L016"),
    _pair(GL.UNSIGNED_BYTE, GL.RG, "2C08"),
    _pair(GL.UNSIGNED_SHORT, GL.RG, "2C16"),
    _pair(GL.UNSIGNED_BYTE, GL.RGB, "BGRA"),
    _pair(GL.UNSIGNED_BYTE, GL.BGRA_EXT, "BGRA"),
    _pair(GL.UNSIGNED_INT_2_10_10_10_REV, GL.RGB10_A2, "l10r"),
    _pair(GL.HALF_FLOAT, GL.RGBA, "RGhA"),
    _pair(GL.UNSIGNED_BYTE, GL.RGBA, "RGBA"),
    *(planar(name, _code(name), yuv) for name, yuv in _MORE_VIDEO.items()),
    *(Format(name, _code(name), (layout,)) for name, layout in _MORE_SURFACES.items()),
    Format("w30r", _code("w30r"), (L.layout("unorm", b=10, g=10, r=10, x=2),), span=(384 / 1023, 895 / 1023)),
]

# DXGI and Metal number the variants of one size in a row: channels, bits, the first number, the variants.
_DXGI_FAMILIES = [
    ("rgba", 32, 3, "uint sint"),
    ("rgba", 16, 11, "unorm uint snorm sint"),
    ("rg", 32, 16, "float uint sint"),
    ("rgba", 8, 30, "uint snorm sint"),
    ("rg", 16, 34, "float unorm uint snorm sint"),
    ("r", 32, 41, "float uint sint"),
    ("rg", 8, 49, "unorm uint snorm sint"),
    ("r", 16, 54, "float"),
    ("r", 16, 56, "unorm uint snorm sint"),
    ("r", 8, 61, "unorm uint snorm sint"),
]
_METAL_FAMILIES = [
    ("r", 8, 10, "unorm srgb snorm uint sint"),
    ("r", 16, 20, "unorm - snorm uint sint float"),
    ("r", 32, 53, "uint sint float"),
    ("rg", 8, 30, "unorm srgb snorm uint sint"),
    ("rg", 16, 60, "unorm - snorm uint sint float"),
    ("rg", 32, 103, "uint sint float"),
    ("rgba", 8, 70, "unorm srgb snorm uint sint"),
    ("rgba", 16, 110, "unorm - snorm uint sint float"),
    ("rgba", 32, 123, "uint sint float"),
    ("bgra", 8, 80, "unorm srgb"),
]
_KINDS: dict[str, Kind] = {kind: kind for kind in ("unorm", "srgb", "snorm", "uint", "sint", "float")}


def _members(families: list[tuple[str, int, int, str]]) -> list[tuple[int, Layout]]:
    return [
        (number, uniform(_KINDS[kind], order, bits))
        for order, bits, first, kinds in families
        for number, kind in enumerate(kinds.split(), first)
        if kind != "-"
    ]


def _short_name(layout: Layout, srgb: str) -> str:
    return f"{layout.order.upper()}{layout.bits}{srgb if layout.kind == 'srgb' else layout.kind.title()}"


D3D11 = [
    *_rows(
        "DXGI_FORMAT_",
        ("R8G8B8A8_UNORM", 28, L.RGBA8),
        ("R8G8B8A8_UNORM_SRGB", 29, L.RGBA8.read_as("srgb")),
        ("B8G8R8A8_UNORM", 87, L.BGRA8),
        ("B8G8R8A8_UNORM_SRGB", 91, L.BGRA8.read_as("srgb")),
        ("R16G16B16A16_FLOAT", 10, L.RGBA16F),
        ("R32G32B32A32_FLOAT", 2, L.RGBA32F),
        ("R8G8B8A8_TYPELESS", 27, L.RGBA8),
        ("B8G8R8A8_TYPELESS", 90, L.BGRA8),
        ("R10G10B10A2_UNORM", 24, L.RGB10A2),
        ("R10G10B10A2_UINT", 25, L.RGB10A2.read_as("uint")),
        ("B8G8R8X8_UNORM", 88, L.BGRX8),
        ("B8G8R8X8_UNORM_SRGB", 93, L.BGRX8.read_as("srgb")),
        ("R11G11B10_FLOAT", 26, L.RG11B10F),
        ("R9G9B9E5_SHAREDEXP", 67, L.RGB9E5),
        ("R32G32B32_FLOAT", 6, uniform("float", "rgb", 32)),
        ("B5G6R5_UNORM", 85, L.B5G6R5),
        ("B5G5R5A1_UNORM", 86, L.BGR5A1),
        ("B4G4R4A4_UNORM", 115, L.BGRA4),
        ("A8_UNORM", 65, L.A8),
        *((str(layout).upper().replace(" ", "_"), number, layout) for number, layout in _members(_DXGI_FAMILIES)),
    ),
    planar("DXGI_FORMAT_NV12", 103, Yuv()),
    planar("DXGI_FORMAT_P010", 104, Yuv(bits=10)),
    planar("DXGI_FORMAT_P016", 105, Yuv(bits=16)),
]

D3D9 = _rows(
    "D3DFMT_",
    ("R8G8B8", 20, L.BGR8),
    ("A8R8G8B8", 21, L.BGRA8),
    ("A16B16G16R16F", 113, L.RGBA16F),
    ("A32B32G32R32F", 116, L.RGBA32F),
    ("X8R8G8B8", 22, L.BGRX8),
    ("R5G6B5", 23, L.B5G6R5),
    ("A1R5G5B5", 25, L.BGR5A1),
    ("A4R4G4B4", 26, L.BGRA4),
    ("A8", 28, L.A8),
    ("A2B10G10R10", 31, L.RGB10A2),
    ("A8B8G8R8", 32, L.RGBA8),
    ("X8B8G8R8", 33, uniform("unorm", "rgbx", 8)),
    ("G16R16", 34, L.RG16),
    ("A2R10G10B10", 35, L.BGR10A2),
    ("A16B16G16R16", 36, L.RGBA16),
    ("R16F", 111, uniform("float", "r", 16)),
    ("G16R16F", 112, uniform("float", "rg", 16)),
    ("R32F", 114, uniform("float", "r", 32)),
    ("G32R32F", 115, uniform("float", "rg", 32)),
)

METAL = _rows(
    "MTLPixelFormat",
    *((_short_name(layout, "Unorm_sRGB"), number, layout) for number, layout in _members(_METAL_FAMILIES)),
    ("RGB10A2Unorm", 90, L.RGB10A2),
    ("RGB10A2Uint", 91, L.RGB10A2.read_as("uint")),
    ("BGR10A2Unorm", 94, L.BGR10A2),
    ("RG11B10Float", 92, L.RG11B10F),
    ("RGB9E5Float", 93, L.RGB9E5),
    ("B5G6R5Unorm", 40, L.B5G6R5),
    ("A1BGR5Unorm", 41, L.A1BGR5),
    ("ABGR4Unorm", 42, L.ABGR4),
    ("A8Unorm", 1, L.A8),
)

# WebGPU has Metal's regular formats, but sRGB only with four channels. Its numbers differ between implementations.
WEBGPU = [
    *(
        Format(_short_name(layout, "unorm-srgb").lower(), None, (layout,))
        for _, layout in _members(_METAL_FAMILIES)
        if layout.kind != "srgb" or layout.size == 4
    ),
    Format("rgb10a2unorm", None, (L.RGB10A2,)),
    Format("rgb10a2uint", None, (L.RGB10A2.read_as("uint"),)),
    Format("rg11b10ufloat", None, (L.RG11B10F,)),
    Format("rgb9e5ufloat", None, (L.RGB9E5,)),
]

PathName = Literal["iosurface", "d3d11", "d3d9", "metal", "webgpu"]
TABLES: dict[str, list[Format]] = {
    "iosurface": IOSURFACE,
    "d3d11": D3D11,
    "d3d9": D3D9,
    "metal": METAL,
    "webgpu": WEBGPU,
}
