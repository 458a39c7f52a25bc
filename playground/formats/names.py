"""Finding a format by any of its spellings."""

import re
from collections.abc import Sequence
from numbers import Integral

from ..errors import BadInput, NotModelled, brief, listed, suggestion
from ..tokens import NAMES, canonical, name_of
from .tables import IOSURFACE, TABLES, Format

FormatLike = str | int | Format | tuple[str | int, str | int]
PREFIXES = {"d3d11": "DXGI_FORMAT_", "d3d9": "D3DFMT_", "metal": "MTLPixelFormat", "webgpu": "WGPUTextureFormat_"}

# Formats that exist and have no row, as number:name.
_UNMODELLED = {
    "d3d11": """
        1:R32G32B32A32_TYPELESS 5:R32G32B32_TYPELESS 7:R32G32B32_UINT 8:R32G32B32_SINT 9:R16G16B16A16_TYPELESS
        15:R32G32_TYPELESS 19:R32G8X24_TYPELESS 20:D32_FLOAT_S8X24_UINT 21:R32_FLOAT_X8X24_TYPELESS
        22:X32_TYPELESS_G8X24_UINT 23:R10G10B10A2_TYPELESS 33:R16G16_TYPELESS 39:R32_TYPELESS 40:D32_FLOAT
        44:R24G8_TYPELESS 45:D24_UNORM_S8_UINT 46:R24_UNORM_X8_TYPELESS 47:X24_TYPELESS_G8_UINT 48:R8G8_TYPELESS
        53:R16_TYPELESS 55:D16_UNORM 60:R8_TYPELESS 66:R1_UNORM 68:R8G8_B8G8_UNORM 69:G8R8_G8B8_UNORM
        70:BC1_TYPELESS 71:BC1_UNORM 72:BC1_UNORM_SRGB 73:BC2_TYPELESS 74:BC2_UNORM 75:BC2_UNORM_SRGB
        76:BC3_TYPELESS 77:BC3_UNORM 78:BC3_UNORM_SRGB 79:BC4_TYPELESS 80:BC4_UNORM 81:BC4_SNORM 82:BC5_TYPELESS
        83:BC5_UNORM 84:BC5_SNORM 89:R10G10B10_XR_BIAS_A2_UNORM 92:B8G8R8X8_TYPELESS 94:BC6H_TYPELESS
        95:BC6H_UF16 96:BC6H_SF16 97:BC7_TYPELESS 98:BC7_UNORM 99:BC7_UNORM_SRGB 100:AYUV 101:Y410 102:Y416
        106:420_OPAQUE 107:YUY2 108:Y210 109:Y216 110:NV11 111:AI44 112:IA44 113:P8 114:A8P8 130:P208 131:V208
        132:V408""",
    "d3d9": """
        24:X1R5G5B5 27:R3G3B2 29:A8R3G3B2 30:X4R4G4B4 40:A8P8 41:P8 50:L8 51:A8L8 52:A4L4 60:V8U8 61:L6V5U5
        62:X8L8V8U8 63:Q8W8V8U8 64:V16U16 67:A2W10V10U10 71:D32 75:D24S8 77:D24X8 80:D16 81:L16 110:Q16W16V16U16
        117:CxV8U8 827611204:DXT1 844388420:DXT2 861165636:DXT3 877942852:DXT4 894720068:DXT5 1498831189:UYVY
        844715353:YUY2""",
    "metal": """
        43:BGR5A1Unorm 240:GBGR422 241:BGRG422 250:Depth16Unorm 252:Depth32Float 253:Stencil8
        255:Depth24Unorm_Stencil8 260:Depth32Float_Stencil8 261:X32_Stencil8 262:X24_Stencil8 552:BGRA10_XR
        553:BGRA10_XR_sRGB 554:BGR10_XR 555:BGR10_XR_sRGB""",
}
_DEPTH_OR_COMPRESSED = re.compile(r"depth\d|stencil8|bc\d|etc2|eac|astc|pvrtc")
_CORE_VIDEO = {
    "32BGRA": "BGRA",
    "32RGBA": "RGBA",
    "OneComponent8": "L008",
    "OneComponent16": "L016",
    "TwoComponent8": "2C08",
    "TwoComponent16": "2C16",
    "ARGB2101010LEPacked": "l10r",
    "64RGBAHalf": "RGhA",
    "128RGBAFloat": "RGfA",
    "420YpCbCr8BiPlanarVideoRange": "420v",
    "420YpCbCr8BiPlanarFullRange": "420f",
    "420YpCbCr10BiPlanarVideoRange": "x420",
    "420YpCbCr10BiPlanarFullRange": "xf20",
}


def _key(path: str, name: str) -> str:
    """What all spellings of a name share."""
    prefix = PREFIXES.get(path, "kCVPixelFormatType_")
    return re.sub("[-_]", "", name.lower().removeprefix(prefix.lower()))


def find_format(path: str, given: object) -> Format:
    """The row for a name, with or without its prefix and in any case, for a number, or for an IOSurface pair."""
    if isinstance(given, Format):
        given = given.name
    if isinstance(given, str):
        given = given.strip().strip("'\"")
        if path == "iosurface" and re.search("[/,]", given):
            given = re.split("[/,]", given.strip("()"))
        elif re.fullmatch(r"0[xX][0-9a-fA-F]{1,8}|[0-9]{1,10}", given):
            given = int(given, 16 if "x" in given.lower() else 10)
    if path == "iosurface" and isinstance(given, tuple | list):
        return _find_pair(given)
    if isinstance(given, bool) or not isinstance(given, str | Integral):
        raise BadInput(f"A format is a name or a number, not {brief(given)}.")
    key = _key(path, given) if isinstance(given, str) else given
    if path == "iosurface":
        key = next((code.lower() for name, code in _CORE_VIDEO.items() if name.lower() == key), key)
    for row in TABLES[path]:
        if key in (_key(path, row.name), row.number):
            return row
    raise _unknown(path, given, key)


def _find_pair(given: Sequence[object]) -> Format:
    names = [name_of(part) if isinstance(part, int) else canonical(str(part), ("GL",)) for part in given]
    for row in IOSURFACE:
        if row.pair and len(names) == 2 and {NAMES.get(name or "") for name in names} == set(row.pair):
            return row
    hint = suggestion("/".join(map(str, given)), (row.name for row in IOSURFACE if row.pair))
    raise BadInput(
        f"{brief(given)} is no row of the IOSurface table.{hint} To see another pair refused, give a FourCC as the "
        "format and put the pair in the attributes."
    )


def _unknown(path: str, given: object, key: object) -> Exception:
    known = dict(entry.split(":") for entry in _UNMODELLED.get(path, "").split())
    name = next((PREFIXES[path] + name for n, name in known.items() if key in (int(n), _key(path, name))), None)
    if name or _DEPTH_OR_COMPRESSED.match(str(key)):
        verdict = " Both the spec and ANGLE refuse it with EGL_BAD_PARAMETER." if path.startswith("d3d") else ""
        return NotModelled(
            f"{name or given} is not modelled: the playground has only uncompressed colour formats.{verdict}"
        )
    prefix = PREFIXES.get(path, "") * (path != "webgpu")
    homes = [other for other, rows in TABLES.items() if any(str(given).lower() == r.name.lower() for r in rows)]
    if homes:
        return BadInput(f"{brief(given)} is a format of the path {listed(homes)}, not of {path}.")
    if path == "iosurface" and key in ("nv12", "p010"):
        return BadInput(f"IOSurface calls {given} {'420v or 420f' if key == 'nv12' else 'x420 or xf20'}.")
    hint = suggestion(key, (row.name.removeprefix(prefix) for row in TABLES[path])).replace(" '", f" '{prefix}")
    return BadInput(f"Unknown {path} format {brief(given)}.{hint} pg.formats({path!r}, rules='all') lists them.")


def same_bytes(first: Format, second: Format) -> bool:
    return (first.planes, first.yuv) == (second.planes, second.yuv)


def equivalent(format: Format, path: str) -> Format | None:
    """The path's format with the same bytes, if it has one."""
    return format if format in TABLES[path] else next((row for row in TABLES[path] if same_bytes(row, format)), None)
