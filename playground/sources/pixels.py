"""Pixel formats under FFmpeg's and libyuv's names, and putting a frame of one into a buffer of another format."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..formats import layout as L
from ..formats.buffer import Buffer, Description, Size, planes_of
from ..formats.codec import Array
from ..formats.names import equivalent, find_format
from ..formats.tables import TABLES, Format, planar
from ..formats.yuv import BIPLANAR, PLANAR, UYVY, YUYV, Place, Yuv
from .kinds import Loaded, Picture, Raw, picture_of

_BLOCKS = {"420": (2, 2), "422": (2, 1), "444": (1, 1), "440": (1, 2)}
_YVU, _VU = (Place(0), Place(2), Place(1)), (Place(0), Place(1, 1), Place(1))
_YVYU = (Place(0), Place(0, 1, 1, 2), Place(0, 1, 0, 2))
_EIGHT_BITS = {
    **{"nv12": ("420", BIPLANAR), "nv21": ("420", _VU), "nv16": ("422", BIPLANAR), "nv61": ("422", _VU)},
    **{"nv24": ("444", BIPLANAR), "nv42": ("444", _VU), "yv12": ("420", _YVU), "yv16": ("422", _YVU)},
    **{"yv24": ("444", _YVU), "uyvy422": ("422", UYVY), "yuyv422": ("422", YUYV), "yvyu422": ("422", _YVYU)},
}
_PACKED = {
    "rgb565": L.B5G6R5,
    "bgr565": L.layout("unorm", r=5, g=6, b=5),
    "x2rgb10": L.layout("unorm", b=10, g=10, r=10, x=2),
}
_PACKED |= {"x2bgr10": L.layout("unorm", r=10, g=10, b=10, x=2), "rgb555": L.layout("unorm", b=5, g=5, r=5, x=1)}
_PACKED |= {"ar30": L.BGR10A2, "ab30": L.RGB10A2}
_ALIASES = {
    **{"iyuv": "yuv420p", "yu12": "yuv420p", "yuv420": "yuv420p", "yuv422": "yuv422p", "yuv444": "yuv444p"},
    **{
        "yuv420sp": "nv12",
        "yvu420sp": "nv21",
        "yuy2": "yuyv422",
        "yuyv": "yuyv422",
        "uyvy": "uyvy422",
        "yvyu": "yvyu422",
    },
    **{
        "420v": "nv12",
        "x420": "p010",
        "2vuy": "uyvy422",
        "yuvs": "yuyv422",
        "i400": "gray",
        "j400": "gray",
        "y800": "gray",
    },
    **{"grey": "gray", "y8": "gray", "y16": "gray16", "rgbx": "rgb0", "bgrx": "bgr0", "xrgb": "0rgb", "xbgr": "0bgr"},
    **{"rgb888": "rgb24", "rgb8": "rgb24", "bgr888": "bgr24", "argb8888": "argb", "abgr8888": "abgr"},
    **{"rgb10a2": "ab30", "l10r": "ar30", "rgha": "rgbaf16", "rgba16f": "rgbaf16", "rgfa": "rgbaf32"},
    **{"rgba32f": "rgbaf32", "rgba16": "rgba64", "l008": "gray", "l016": "gray16", "r8": "gray", "r16": "gray16"},
    **{f"{order}{size}": order for order in ("rgba", "bgra") for size in ("8", "32", "8888")},
}


@dataclass(frozen=True)
class PixelFormat:
    """`format` has the same planes, once words are little-endian and their bits are at the high end."""

    name: str
    format: Format
    shift: int = 0
    big_endian: bool = False
    grey: bool = False

    def fits(self, other: Format) -> bool:
        """Whether its bytes can go into a buffer as they are."""
        ours, theirs = self.format, other
        if (
            self.shift
            or self.big_endian
            or bool(ours.yuv) != bool(theirs.yuv)
            or len(ours.planes) != len(theirs.planes)
        ):
            return False
        if ours.yuv and theirs.yuv:
            return ours.planes == theirs.planes and (ours.yuv.block, ours.yuv.places) == (
                theirs.yuv.block,
                theirs.yuv.places,
            )
        bits = [[(c.name.replace("x", "a"), c.bits) for c in each.planes[0].channels] for each in (ours, theirs)]
        return bits[0] == bits[1] and (ours.planes[0].kind == "float") == (theirs.planes[0].kind == "float")


def _yuv(name: str) -> tuple[Yuv, bool] | None:
    """With whether the bits lie at the low end of their words."""
    if name in _EIGHT_BITS:
        return Yuv(block=_BLOCKS[_EIGHT_BITS[name][0]], places=_EIGHT_BITS[name][1]), False
    if name in ("420f", "xf20"):
        return Yuv(range="full", bits=8 if name == "420f" else 10), False
    if match := re.fullmatch("([pihu])([024])(10|12|16)", name):  # FFmpeg's and libyuv's for more than 8 bits
        block = _BLOCKS[{"0": "420", "2": "422", "4": "444"}[match[2]]]
        return Yuv(bits=int(match[3]), block=block, places=BIPLANAR if match[1] == "p" else PLANAR), match[1] != "p"
    match = re.fullmatch("yuv([ja]?)(420|422|444|440)p(9|10|12|14|16)?", name)
    if match := match or re.fullmatch("([ijh])(420|422|444)()", name):
        places = (*PLANAR, Place(3)) if match[1] == "a" else PLANAR
        return Yuv("bt709", "full" if match[1] == "j" else "video", int(match[3] or 8), _BLOCKS[match[2]], places), True
    return None


def pixel_format(given: str) -> PixelFormat | None:
    name = given.strip().lower().removeprefix("av_pix_fmt_").removeprefix("fourcc_")
    name, big = re.sub(r"(?<=\d)[lb]e$", "", name), bool(re.search(r"\dbe$", name))
    name = _ALIASES.get(name, name)
    if found := _yuv(name):
        yuv, low = found
        return PixelFormat(given, planar(given, None, yuv), (16 - yuv.bits) * (low and yuv.bits > 8), big)
    if name in _PACKED:
        return PixelFormat(given, Format(given, None, (_PACKED[name],)), 0, big)
    if not (match := re.fullmatch(r"(gray|ya|gbra?p|[0a]?(?:rgb|bgr)|(?:rgb|bgr)[0a])(f?)(\d*)", name)):
        return None
    order = {"gray": "r", "ya": "ra"}.get(match[1], match[1].replace("0", "x").removesuffix("p"))
    bits = int(match[3] or 8) // (len(order) if match[3] and not match[2] and order == match[1] else 1)
    if bits not in ((16, 32) if match[2] else (8, 16)):
        return None
    orders = order if match[1].endswith("p") else [order]
    planes = tuple(L.uniform("float" if match[2] else "unorm", each, bits) for each in orders)
    return PixelFormat(given, Format(given, None, planes), 0, big, match[1] in ("gray", "ya"))


@dataclass(frozen=True)
class Frame:
    kind: PixelFormat
    size: Size
    rows: Sequence[Array]  # each plane's bytes, as height x pitch
    name: str

    def words(self) -> list[Array]:
        """Each plane as height x width x channels, or for a packed layout, x 1."""
        found = []
        for plane, rows in zip(planes_of(self.kind.format, self.size), self.rows, strict=True):
            width = plane.layout.size if plane.layout.packed else plane.layout.bits // 8
            dtype = np.dtype(f"{'<>'[self.kind.big_endian]}{'f' if plane.layout.kind == 'float' else 'u'}{width}")
            words = (
                np.ascontiguousarray(rows[: plane.height, : plane.row])
                .view(dtype)
                .reshape(plane.height, plane.width, -1)
            )
            words = words.astype(dtype.newbyteorder("<"), copy=False)
            found.append(words << self.kind.shift if self.kind.shift else words)
        return found

    def picture(self, yuv: Yuv | None = None) -> Picture:
        format = self.kind.format
        if format.planes in (
            (L.RGBA16,),
            (L.uniform("unorm", "rgb", 16),),
        ):  # in one pass, since deep PNG files are large
            (width, height), count = self.size, len(format.planes[0].channels)
            rows = self.rows[0][:height, : 2 * count * width].view(f"{'<>'[self.kind.big_endian]}u2")
            return picture_of(rows.reshape(height, width, count), self.name, False)
        words = self.words()
        if format.yuv or format.planes[0].packed:
            buffer = Buffer.of_rows(
                Description(format, planes_of(format, self.size)), [w.view(np.uint8) for w in words]
            )
            return picture_of(buffer.picture(0, yuv or format.yuv), self.name, False)
        named = {
            c.name: w[..., i]
            for layout, w in zip(format.planes, words, strict=True)
            for i, c in enumerate(layout.channels)
        }
        order = ("rrr" if self.kind.grey else "rgb") + "a" * ("a" in named)
        return picture_of(np.dstack([named[name] for name in order]), self.name, False)


def _decoders_choice(yuv: Yuv, path: str | None) -> Format | None:
    """The path's video format that loses least, and is not planar or packed, as no decoder's is."""

    def loss(row: Format) -> tuple[bool | int, ...]:
        own = row.yuv or yuv
        other = own.block != yuv.block, own.bits < yuv.bits, own.has_alpha != yuv.has_alpha
        return *other, abs(own.bits - yuv.bits), own.range != yuv.range

    rows = [row for row in TABLES[path or "iosurface"] if row.yuv and row.yuv.places[:3] == BIPLANAR]
    return min(rows, key=loss, default=None)


def float_format(bits: int, path: str | None) -> Format | None:
    """ANGLE imports no IOSurface of 32-bit floats."""
    name = "RGfA" if bits > 16 and path != "iosurface" else "RGhA"
    return equivalent(find_format("iosurface", name), path) if path else None


def _resampled(chroma: Array, old: Yuv, new: Yuv, size: Size) -> Array:
    if old.block == new.block:
        return chroma
    (across, down), (width, height) = new.block, size
    full = chroma.repeat(old.block[1], 0).repeat(old.block[0], 1)[:height, :width]
    full = np.pad(full, ((0, -height % down), (0, -width % across)), "edge")
    return np.rint(full.reshape(-1, down, full.shape[1] // across, across).mean(axis=(1, 3))).astype(chroma.dtype)


def _repacked(frame: Frame, old: Yuv, new: Yuv) -> tuple[list[Array], list[str]]:
    """From video to video, without passing through RGB. With what was changed besides the arrangement."""
    words = frame.words()
    luma, blue, red, *alpha = (place.of(words) >> old.word.itemsize * 8 - old.bits for place in old.places)
    parts = [luma, *(_resampled(part, old, new, frame.size) for part in (blue, red))]
    if (more := new.bits - old.bits) > 0:
        parts = [part.astype(new.word) << more for part in parts]
    elif more:
        parts = [np.minimum((part.astype(np.uint32) + (1 << -more - 1)) >> -more, new.top) for part in parts]
    if new.has_alpha:
        parts.append(np.rint(alpha[0] * (new.top / old.top)) if alpha else np.full(luma.shape, new.top))
    changes = [f"{old.bits} bits became {new.bits}"] * bool(more) + ["its chroma was resampled"] * (
        old.block != new.block
    )
    return new.pack(parts), changes + ["its alpha was dropped"] * (old.has_alpha and not new.has_alpha)


def into_buffer(frame: Frame, path: str | None, given: Loaded) -> Loaded:
    """`given` has the format that was asked for, if any, and the matrix and range that count."""
    own, name, kind = frame.kind.format, frame.name, frame.kind.name
    if not own.yuv:
        picture, layout = frame.picture(), own.planes[0]
        wide = float_format(layout.bits, path) if layout.kind == "float" else None
        return replace(given, source=picture, size=frame.size, pitch=None, format=given.format or wide)
    yuv = replace(own.yuv, matrix=given.matrix or own.yuv.matrix, range=given.range or own.yuv.range)
    format = given.format or _decoders_choice(yuv, path)
    if not format or not format.yuv:
        how = f"{yuv.matrix.upper().replace('BT', 'BT.')} and {yuv.range} range"
        picture = replace(frame.picture(yuv), notes=(f"{name} is {kind}, which was converted to RGB by {how}.",))
        return replace(given, source=picture, size=frame.size, pitch=None, matrix=None, range=None)
    planes, changes = _repacked(frame, own.yuv, format.yuv)
    notes = []
    if changes or not frame.kind.fits(format):
        how = ", and ".join(changes) or "its samples were only rearranged"
        notes.append(f"{name} is {kind}, which was converted to {format.name}: {how}.")
    if yuv.range != format.yuv.range:
        notes.append(f"It is {yuv.range} range, which {format.name} does not say, so your shader has to know.")
    source = Raw(tuple(plane.tobytes() for plane in planes), name, tuple(notes), tagged=True)
    range = None if yuv.range == format.yuv.range else yuv.range
    return replace(given, source=source, format=format, size=frame.size, pitch=None, range=range)
