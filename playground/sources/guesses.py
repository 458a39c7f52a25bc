"""What a raw file holds, as far as its name, its length and its bytes say."""

import re
from collections.abc import Iterable

import numpy as np

from ..errors import BadInput, NotModelled, listed
from ..formats.buffer import Size
from ..formats.codec import Array
from ..formats.names import PREFIXES
from ..formats.tables import TABLES, Format
from .pixels import PixelFormat, pixel_format

USUAL = "nv12 p010 bgra rgba rgbaf16 rgbaf32 ar30 gray gray16 ab30 rgba64 bgr24".split()  # noqa: SIM905
_FLOATS = dict.fromkeys(("f32", "32f", "float", "float32"), "f32") | dict.fromkeys(("f16", "16f", "half"), "f16")
_UNMODELLED = re.compile(r"yuvj?41[01]p|y[24]1[026]|v210|[av]yuva?|vuy[ax]|nv20|bayer|[a-z]+\d+[lb]e")
_SIZE_WORDS = {"qcif": (176, 144), "cif": (352, 288), "qvga": (320, 240), "vga": (640, 480), "360p": (640, 360)}
_SIZE_WORDS |= {"720p": (1280, 720), "1080p": (1920, 1080), "1440p": (2560, 1440), "2160p": (3840, 2160)}
_SIZE_WORDS |= {"4k": (3840, 2160), "8k": (7680, 4320)}
USUAL_SIZES = sorted(
    {*_SIZE_WORDS.values(), (720, 480), (720, 576), (800, 600), (960, 540), (1024, 768), (1920, 1088), (4096, 2160)}
    | {(1 << n, 1 << n) for n in range(6, 13)}
)


def words_of(name: str) -> list[str]:
    return re.split("[^a-z0-9]+", name.lower())


def format_in(name: str, path: str | None) -> Format | None:
    """The platform's own name, if it is too long to be there by chance."""
    for table, rows in TABLES.items():
        names = {
            row.name.removeprefix(PREFIXES.get(table, "")).lower(): row for row in rows if table == (path or table)
        }
        whole = (
            word for word in names if len(word) > 6 and re.search(rf"(?<![a-z0-9]){word}(?![a-z0-9])", name.lower())
        )
        if spelled := max(whole, key=len, default=None):
            return names[spelled]
    return None


def pixel_format_in(name: str, must_be_known: bool) -> PixelFormat | None:
    """The last that it names, since `i420_to_nv12` holds the second. Plain `rgb` counts only if it is alone."""
    words = words_of(name)
    depth = next((_FLOATS[word] for word in words if word in _FLOATS), "")
    bits = next((match[1] for word in words if (match := re.fullmatch("(10|12|16)(?:b|bits?)", word))), "")
    if words[-1] == "yuv":
        words = [f"yuv{word[-3:]}p" if re.fullmatch("p?4(?:22|44)", word) else word for word in words]
    for word in sorted(words, key=lambda word: word not in ("rgb", "bgr", "gray", "grey"))[::-1]:
        word = word.replace("grey", "gray")
        word += depth if word in ("rgba", "bgra", "rgb", "gray") else ""
        word = f"yuv{word[-4:].strip('vip')}p{bits}" if bits and re.fullmatch(r"(?:yuv|i)4\d\dp?", word) else word
        if found := pixel_format(word):
            return found
        if must_be_known and _UNMODELLED.fullmatch(word):
            raise NotModelled(f"By its name, {name} is {word}, which is not modelled. If it is not, give the format.")
    return None


def size_in(name: str) -> Size | None:
    words = words_of(name)
    if match := re.search(r"(?<!\d)([1-9]\d{0,4}) ?[x×*] ?([1-9]\d{0,4})(?!\d)", name.lower()):
        return int(match[1]), int(match[2])
    pairs = re.findall(r"(?<!\d)(?=(\d{2,4})[-_](\d{2,4})(?!\d))", name)
    sizes = [(int(width), int(height)) for width, height in pairs] + [_SIZE_WORDS.get(word) for word in words]
    return next((size for size in sizes if size in USUAL_SIZES), None)


def by_length(
    name: str, length: int, frames: Iterable[tuple[PixelFormat, Size, int]], wanted: str
) -> tuple[PixelFormat, Size]:
    """The one candidate, each with the length of its frame, that fits. `wanted` says what was not given."""
    fitting = sorted(
        ((length // each, kind.name, size, kind) for kind, size, each in frames if not length % each),
        key=lambda c: c[:3],
    )
    single = [candidate for candidate in fitting if candidate[0] == 1]
    if len(single or fitting) == 1 and (single or "size" not in wanted):
        return fitting[0][3], fitting[0][2]
    options = [f"{w}x{h} {label}" + f" ({count} frames)" * (count > 1) for count, label, (w, h), _ in fitting[:8]]
    hint = f" Its {length:,} bytes could be {listed(options)}." if options else ""
    raise BadInput(f"Give the {wanted} of {name}: raw bytes do not say.{hint}")


def depth_of(start: bytes) -> str | None:
    """For a bare .yuv file: "low" or "high" where its words hold 10 bits at that end."""
    words = np.frombuffer(start[: len(start) // 2 * 2], "<u2")
    if len(words) < 16 or not words.any():
        return None
    if words.max() < 1024 and (words & 0xFF).max() > 3:
        return "low"
    return "high" if not (words & 0x3F).any() and (words >> 8 & 0x3F).any() else None


def _roughness(planes: Iterable[Array]) -> float:
    return sum(
        float(np.abs(part).sum())
        for plane in planes
        for part in (np.diff(plane, axis=0), np.diff(plane, axis=1), (plane - plane.mean()) / 4)
    )


def is_planar(chroma: Array, size: Size) -> bool | None:
    """Whether 4:2:0 chroma is two planes (I420) or one of pairs (NV12): the right reading is the smoother.

    None where neither is clearly so.
    """
    samples = chroma.astype(np.float32)
    apart = _roughness(samples.reshape(2, size[1], size[0]))
    paired = _roughness(np.moveaxis(samples.reshape(size[1], size[0], 2), 2, 0))
    margin = 1 - max(0.03, min(0.6, 1.5 / np.sqrt(len(samples))))
    return True if apart < margin * paired else False if paired < margin * apart else None


def pitch_in(name: str) -> tuple[int] | None:
    match = re.search(r"(?:stride|pitch)[-_=]?(\d{1,6})", name.lower())
    return (int(match[1]),) if match else None
