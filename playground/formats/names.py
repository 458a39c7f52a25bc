"""Finding a format by any of its spellings."""

import re
from collections.abc import Sequence
from functools import cache
from numbers import Integral

from ..errors import BadInput, brief, listed, suggestion
from ..tokens import NAMES, canonical, name_of
from .tables import IOSURFACE, TABLES, Format
from .unmodelled import EVERY_FORMAT

FormatLike = str | int | Format | tuple[str | int, str | int]
PREFIXES = {"d3d11": "DXGI_FORMAT_", "d3d9": "D3DFMT_", "metal": "MTLPixelFormat", "webgpu": "WGPUTextureFormat_"}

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
    "422YpCbCr8": "2vuy",
    "422YpCbCr8_yuvs": "yuvs",
    "422YpCbCr8BiPlanarVideoRange": "422v",
    "422YpCbCr8BiPlanarFullRange": "422f",
    "444YpCbCr8BiPlanarVideoRange": "444v",
    "444YpCbCr8BiPlanarFullRange": "444f",
    "422YpCbCr10BiPlanarVideoRange": "x422",
    "422YpCbCr10BiPlanarFullRange": "xf22",
    "444YpCbCr10BiPlanarVideoRange": "x444",
    "444YpCbCr10BiPlanarFullRange": "xf44",
    "422YpCbCr16BiPlanarVideoRange": "sv22",
    "444YpCbCr16BiPlanarVideoRange": "sv44",
    "444YpCbCr16VideoRange_16A_TriPlanar": "s4as",
    "420YpCbCr8VideoRange_8A_TriPlanar": "v0a8",
    "420YpCbCr8Planar": "y420",
    "420YpCbCr8PlanarFullRange": "f420",
    "OneComponent10": "L010",
    "OneComponent16Half": "L00h",
    "OneComponent32Float": "L00f",
    "TwoComponent16Half": "2C0h",
    "TwoComponent32Float": "2C0f",
    "64RGBALE": "l64r",
    "30RGBLEPackedWideGamut": "w30r",
    "32ABGR": "ABGR",
    "4444AYpCbCr16": "y416",
    "DepthFloat32": "fdep",
    "Lossless_32BGRA": "&BGA",
    "Lossless_420YpCbCr8BiPlanarVideoRange": "&8v0",
    "Lossless_420YpCbCr8BiPlanarFullRange": "&8f0",
    "Lossless_420YpCbCr10PackedBiPlanarVideoRange": "&xv0",
}


def _key(path: str, name: str) -> str:
    """What all spellings of a name share: `.bgra8Unorm`, `wgpu::TextureFormat::RGBA8Unorm`, `Format.R8_UNorm`."""
    last = re.sub("[-_]", "", re.split(r"::|\.", name)[-1].lower())
    prefix = PREFIXES.get(path, "kCVPixelFormatType").replace("_", "").lower()
    return last.removeprefix(prefix).removeprefix("pixel").removeprefix("format").removeprefix("fmt")


@cache
def _spellings(path: str) -> dict[str | int, Format]:
    found: dict[str | int, Format] = {}
    for row in reversed(EVERY_FORMAT[path]):
        found |= {_key(path, row.name): row} | ({} if row.number is None else {row.number: row})
    if path == "iosurface":
        found |= {
            start + _key(path, name): found[code.lower()] for name, code in _CORE_VIDEO.items() for start in ("", "cv")
        }
    return found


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
    key = _key(path, given) if isinstance(given, str) else int(given)
    if row := _spellings(path).get(key):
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
    prefix = PREFIXES.get(path, "") * (path != "webgpu")
    homes = [other for other, rows in EVERY_FORMAT.items() if any(str(given).lower() == r.name.lower() for r in rows)]
    if homes:
        return BadInput(f"{brief(given)} is a format of the path {listed(homes)}, not of {path}.")
    if path == "iosurface" and key in ("nv12", "p010"):
        return BadInput(f"IOSurface calls {given} {'420v or 420f' if key == 'nv12' else 'x420 or xf20'}.")
    if path == "iosurface":  # FourCCs that differ by one letter are different formats, so none is suggested
        hint = suggestion(key, _CORE_VIDEO, 0.95).replace(" '", " 'kCVPixelFormatType_")
    else:
        hint = suggestion(key, (row.name.removeprefix(prefix) for row in EVERY_FORMAT[path])).replace(
            " '", f" '{prefix}"
        )
    return BadInput(f"Unknown {path} format {brief(given)}.{hint} pg.formats({path!r}, rules='all') lists them.")


def same_bytes(first: Format, second: Format) -> bool:
    alike = (first.planes, first.yuv, first.span) == (second.planes, second.yuv, second.span)
    return first == second or (alike and not first.unmodelled and not second.unmodelled)


def equivalent(format: Format, path: str) -> Format | None:
    """The path's format with the same bytes, if it has one."""
    return (
        format if format in EVERY_FORMAT[path] else next((row for row in TABLES[path] if same_bytes(row, format)), None)
    )


def dawn_name(format: str) -> str:
    words = re.findall(r"[us]norm|[us]int|u?float|srgb|depth|stencil|plus|\dx\d|.", format.replace("-", ""))
    return "WGPUTextureFormat_" + "".join(word if word[0].isdigit() else word.title() for word in words)


def core_video_name(fourcc: str) -> str | None:
    return next((f"kCVPixelFormatType_{name}" for name, code in _CORE_VIDEO.items() if code == fourcc), None)
