"""Picture files that Pillow cannot give exactly: EXR, Radiance HDR, HEIC, and deep or premultiplied TIFF."""

import re
import struct
import zlib
from dataclasses import replace
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from .. import files, limits
from ..errors import BadInput, NotModelled, PlaygroundError, Unavailable
from ..formats.codec import Array
from . import ffmpeg
from .kinds import Picture, picture_of

if TYPE_CHECKING:
    from tifffile import TiffPage

_PREMULTIPLIED = "{} has premultiplied alpha. Its values were taken as they are stored."


def upright(rgba: Array, orientation: int) -> Array:
    """By EXIF's numbers."""
    if orientation in (5, 6, 7, 8):
        rgba = rgba.swapaxes(0, 1)
    return rgba[:: -1 if orientation in (3, 4, 7, 8) else 1, :: -1 if orientation in (2, 3, 6, 7) else 1]


def _exr_length(data: bytes) -> int:
    """Where the last chunk of a file of one part ends. FFmpeg fills missing chunks with zeros, and says nothing."""
    try:
        at = 8
        while data[at]:  # an attribute's name, type, length and value
            at = data.index(0, data.index(0, at) + 1) + 1
            at += 4 + struct.unpack_from("<I", data, at)[0]
        first = struct.unpack_from("<Q", data, at + 1)[0]
        count = max(1, min(first - at - 1, len(data)) // 8)
        last = int(np.frombuffer(data, "<u8", count, at + 1).max()) + (16 if data[5] & 2 else 4)
        return last + 4 + struct.unpack_from("<I", data, last)[0]
    except (IndexError, ValueError, OverflowError, struct.error):
        return len(data) + 1


def read_floats(stream: BinaryIO, name: str, codec: str) -> tuple[Picture, int]:
    """An EXR or Radiance file, and the bits of its floats."""
    data, notes = stream.read(), []
    if window := re.search(rb"displayWindow\0box2i\0\x10\0\0\0(.{16})", data[: 1 << 16], re.DOTALL):
        left, top, right, bottom = struct.unpack("<4i", window[1])
        limits.check_size(right - left + 1, bottom - top + 1)
        if not data[5] & 0x10 and _exr_length(data) > len(data):
            raise BadInput(f"{name} is damaged or truncated: it ends before its last rows do.")
        notes += [f"{name} has several parts. The first was read."] * bool(data[5] & 0x10)
    elif sides := re.search(rb"\n([-+]Y) (\d{1,10}) ([-+]X) (\d{1,10})\n", data[: 1 << 16]):
        limits.check_size(int(sides[4]), int(sides[2]))
    frame = ffmpeg.decode_picture(data, codec, name)
    layout = frame.kind.format.planes[0]
    notes += [f"{name} holds whole numbers, of which the high 16 bits were read."] * (layout.kind != "float")
    return replace(frame.picture(), notes=tuple(notes)), layout.bits


def read_heif(stream: BinaryIO, name: str) -> Picture:
    try:
        import pillow_heif
    except ImportError:
        raise Unavailable("HEIC needs the package pillow-heif, which is not installed.") from None
    try:
        image = pillow_heif.open_heif(stream, convert_hdr_to_8bit=False)
        limits.check_size(*image.size)
        samples = np.asarray(image)
    except PlaygroundError:
        raise
    except Exception as error:  # libheif has many ways to say "damaged"
        raise BadInput(f"{name} is damaged or truncated: {str(error).strip()}") from None
    if (bits := image.info["bit_depth"]) > 8:  # which come at the high end, so that white would fall short of 1
        samples = np.rint((samples >> 16 - bits) * (65535 / ((1 << bits) - 1))).astype(np.uint16)
    notes = (
        f"{name} was converted from YUV to RGB by its decoder.",
        *[_PREMULTIPLIED.format(name)] * image.premultiplied_alpha,
    )
    return replace(picture_of(_grey_spread(samples), name, False, notes), profile=image.info.get("icc_profile"))


def _grey_spread(samples: Array) -> Array:
    return samples[..., [0, 0, 0, 1]] if samples.ndim == 3 and samples.shape[2] == 2 else samples


def _tiff_samples(page: "TiffPage", stream: BinaryIO, name: str) -> Array:
    """By itself, tifffile lacks LZW and the predictor for floats."""
    from PIL import Image

    is_plain, predicted = page.compression in (1, 8, 32946), page.predictor == 3
    if page.samplesperpixel == 1 and page.bitspersample == 32 and (predicted or not is_plain):
        return np.asarray(Image.open(stream))
    if predicted and (not is_plain or page.is_tiled or page.axes != "YXS"):
        raise NotModelled(f"{name} is a kind of float TIFF that cannot be read here. Save it as EXR, or uncompressed.")
    if predicted:  # each row is the differences of its bytes, with all the high bytes first
        stream.seek(0)
        data, (height, width, count), size = stream.read(), page.shape, page.bitspersample // 8
        strips = (data[at : at + length] for at, length in zip(page.dataoffsets, page.databytecounts, strict=True))
        rows = b"".join(zlib.decompressobj().decompress(s, page.nbytes) if page.compression > 1 else s for s in strips)
        summed = np.frombuffer(rows, np.uint8).reshape(height, -1, count).cumsum(axis=1, dtype=np.uint8)
        return summed.reshape(height, size, -1).swapaxes(1, 2).copy().view(f">f{size}").reshape(height, width, count)
    if is_plain:
        return np.moveaxis(page.asarray(), 0, -1) if page.axes.startswith("S") else page.asarray()
    stream.seek(0)
    return ffmpeg.decode_picture(stream.read(), "tiff", name).picture().rgba


def read_tiff(stream: BinaryIO, name: str) -> tuple[Picture, int] | None:
    """With the bits of its floats, or 0. None for the kinds that Pillow reads right."""
    try:
        import tifffile
    except ImportError:
        return None
    length = files.length(stream)
    try:
        with tifffile.TiffFile(stream, name=name) as file:
            page = file.pages.first
            premultiplied, floats = 1 in page.extrasamples, page.sampleformat == 3
            is_deep = page.bitspersample == 16 and page.samplesperpixel > 1 and page.sampleformat == 1
            if not (premultiplied or floats or is_deep) or page.photometric not in (1, 2):
                return None
            limits.check_size(page.imagewidth, page.imagelength)
            limits.check_bytes(name, page.nbytes)
            if (end := max(map(sum, zip(page.dataoffsets, page.databytecounts, strict=False)))) > length:
                raise BadInput(f"{name} is truncated: it claims {end:,} bytes, and has {length:,}.")
            orientation, profile = page.tags.valueof(274, 1), page.tags.valueof(34675)
            samples = _grey_spread(np.atleast_3d(_tiff_samples(page, stream, name))[..., :4])
    except PlaygroundError:
        raise
    except Exception as error:
        raise BadInput(f"{name} is damaged or truncated: {error}") from None
    notes = [_PREMULTIPLIED.format(name)] * premultiplied + [f"{name} has 64-bit floats, which became 32-bit."] * (
        page.bitspersample == 64
    )
    picture = picture_of(upright(samples, orientation), name, False, tuple(notes))
    return replace(picture, profile=profile), page.bitspersample * floats
