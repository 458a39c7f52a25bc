"""DDS files, with legacy and DX10 headers. The top level's bytes enter the buffer unconverted."""

import re
import struct
from typing import BinaryIO

import numpy as np

from .. import files, limits
from ..errors import BadInput, NotModelled, listed
from ..formats import layout as L
from ..formats.buffer import Size, planes_of
from ..formats.names import equivalent, find_format
from ..formats.tables import TABLES, Format
from .kinds import Loaded, Picture, Raw, picture_of

_HEADER, _DX10 = struct.Struct("<4s7I44x2I4s5I4I4x"), struct.Struct("<5I")
_HAS_PITCH = 0x8
_ALPHA_PIXELS, _ALPHA, _FOURCC, _RGB, _LUMINANCE, _SIGNED = 0x1, 0x2, 0x4, 0x40, 0x20000, 0x80000
_PALETTE = 0x20
_CUBE, _FACES, _VOLUME = 0x200, 0xFC00, 0x200000
_FOURCCS = {
    b"NV12": "NV12",
    b"P010": "P010",
    b"P016": "P016",
    b"ATI1": "BC4_UNORM",
    b"BC4U": "BC4_UNORM",
    b"BC4S": "BC4_SNORM",
    b"ATI2": "BC5_UNORM",
    b"BC5U": "BC5_UNORM",
    b"BC5S": "BC5_SNORM",
    b"RGBG": "R8G8_B8G8_UNORM",
    b"GRGB": "G8R8_G8B8_UNORM",
    (110).to_bytes(4, "little"): "R16G16B16A16_SNORM",
}
_DECODED = r"BC([123457])_(?:UNORM|TYPELESS)|BC(6)H_[US]F16"
_DXT = {b"DXT1": "BC1", b"DXT2": "BC2", b"DXT3": "BC2", b"DXT4": "BC3", b"DXT5": "BC3"}


def read_dds(stream: BinaryIO, name: str, path: str | None, arrays: bool) -> Loaded:
    """`path` is where the file's format has to exist; None takes it as the file names it."""
    length = files.length(stream)
    fields = _unpack(_HEADER, stream, name)
    _, own_size, flags, height, width, pitch, _, levels, _, kind, fourcc, bits, *masks, _, caps, _, _ = fields
    if own_size != 124:
        raise BadInput(f"{name} is a damaged DDS file: its header gives its own size as {own_size}, not 124.")
    notes: list[str] = []
    volume, layers = caps & _VOLUME, (caps & _FACES).bit_count() if caps & _CUBE else 1
    if kind & _FOURCC and fourcc == b"DX10":
        number, dimension, misc, count, _ = _unpack(_DX10, stream, name)
        format, volume, layers = _named(name, "d3d11", number), dimension == 4, max(count, 1) * (6 if misc & 4 else 1)
    else:
        format = _by_fourcc(name, fourcc) if kind & _FOURCC else _by_masks(name, kind, bits, masks, notes)
    if volume:
        raise NotModelled(f"{name} is a volume texture of {format.name}. Only 2D textures and arrays are modelled.")
    limits.check_size(width, height, layers)
    size, levels = (width, height), max(levels, 1)
    if levels > max(size).bit_length():
        raise BadInput(f"{name} claims {levels} mipmap levels, more than {width}x{height} can have.")
    if format.unmodelled and path:
        called = f"{fourcc.decode()} ({format.name})" if fourcc in _DXT else format.name
        raise NotModelled(
            f"{name} is {called}, whose block-compressed texels are not modelled. Give a format, such as "
            "R8G8B8A8_UNORM, and it is decoded into that."
        )
    if format.unmodelled:
        premultiplied = fourcc in (b"DXT2", b"DXT4")
        notes += [f"{name} has premultiplied alpha, which was kept."] * premultiplied
        notes += [f"{name} has {layers} layers and {levels} levels. The first was read."] * (layers * levels > 1)
        return Loaded(_decoded(stream, name, format, size, notes), size=size)
    start, planes = stream.tell(), planes_of(format, size)
    # Writers disagree on the pitch field, so it counts only where the file's length bears it out.
    padded = flags & _HAS_PITCH and len(planes) == levels == 1 and planes[0].row < pitch
    if padded and length - start == pitch * height * layers:
        planes = planes_of(format, size, [pitch])
    lengths = [plane.pitch * plane.height for plane in planes]
    stride = sum(lengths) + sum(_level_length(format, size, level) for level in range(1, levels))
    if stride * layers > length - start:
        raise BadInput(
            f"{name} is truncated: its header claims {stride * layers:,} bytes, and {length - start:,} follow."
        )
    limits.check_bytes(name, sum(lengths) * layers)
    if levels > 1:
        notes.append(f"{name} has {levels} mipmap levels. The first was read.")
    if layers > 1 and not (path and arrays):
        notes.append(f"{name} has {layers} layers. The first was read.")
        layers = 1
    if path and format.planes == (L.BGR10A2,):
        notes.append(f"D3DX wrote the red and blue masks of 10-bit files swapped, so check the colours of {name}.")
        format = equivalent(format, path) or find_format("d3d9", "A2B10G10R10")
    format = on_path(name, format, path) if path else format
    runs: list[list[bytes]] = [[] for _ in planes]
    for layer in range(layers):
        stream.seek(start + layer * stride)
        for run, count in zip(runs, lengths, strict=True):
            run.append(stream.read(count))
    source = Raw(tuple(map(b"".join, runs)), name, tuple(notes))
    return Loaded(source, format, size, None if planes[0].pitch == planes[0].row else (pitch,), layers)


def _decoded(stream: BinaryIO, name: str, format: Format, size: Size, notes: list[str]) -> Picture:
    from PIL import Image

    number = int("".join(re.findall(_DECODED, format.name)[0]))
    count = -(-size[0] // 4) * -(-size[1] // 4) * (8 if number in (1, 4) else 16)
    if len(data := stream.read(count)) < count:
        raise BadInput(f"{name} is truncated: its header claims {count:,} bytes, and {len(data):,} follow.")
    mode, variant = (
        {4: "L", 5: "RGB", 6: "RGB"}.get(number, "RGBA"),
        "BC6HS" if "SF16" in format.name else f"BC{number}",
    )
    texels = np.asarray(Image.frombytes(mode, size, data, "bcn", number, variant))
    texels = np.dstack([texels, np.zeros_like(texels)]) if number == 4 else texels  # red alone, as a GPU samples it
    how = " It was cut to 8 bits, from 0 to 1." * (number == 6)
    return picture_of(texels, name, False, (*notes, f"{name} is {format.name}, which was decoded.{how}"))


def _unpack(header: struct.Struct, stream: BinaryIO, name: str) -> tuple:  # type: ignore[type-arg]
    data = stream.read(header.size)
    if len(data) < header.size:
        raise BadInput(f"{name} is truncated: it ends inside its DDS header.")
    return header.unpack(data)


def _level_length(format: Format, size: Size, level: int) -> int:
    smaller = max(size[0] >> level, 1), max(size[1] >> level, 1)
    return sum(plane.row * plane.height for plane in planes_of(format, smaller))


def _named(name: str, path: str, given: int | str) -> Format:
    try:
        format = find_format(path, given)
    except BadInput:
        raise NotModelled(f"{name} has the unknown {path} format {given}, which is not modelled.") from None
    if format.unmodelled and not re.search(_DECODED, format.name):
        raise NotModelled(f"{name} is {format.name}, whose {format.unmodelled} texels are not modelled.")
    return format


def _by_fourcc(name: str, fourcc: bytes) -> Format:
    if fourcc in _FOURCCS:
        return _named(name, "d3d11", _FOURCCS[fourcc])
    if fourcc[1:] == bytes(3):
        return _named(name, "d3d9", fourcc[0])
    if fourcc in _DXT:
        return _named(name, "d3d11", f"{_DXT[fourcc]}_UNORM")
    raise NotModelled(f"{name} has the format {fourcc.decode('latin-1')!r}, which is not modelled.")


def _by_masks(name: str, kind: int, bits: int, masks: list[int], notes: list[str]) -> Format:
    if kind & _PALETTE:
        return _named(name, "d3d9", "P8")
    if kind & _LUMINANCE and not kind & _ALPHA_PIXELS and bits in (8, 16):
        masks[0] = (1 << bits) - 1  # which some writers get wrong
    masks[3] *= bool(kind & (_ALPHA_PIXELS | _ALPHA | _SIGNED))
    names = "l--a" if kind & _LUMINANCE else "uvwq" if kind & _SIGNED else "---a" if kind & _ALPHA else "rgba"
    found = sorted((mask, channel) for mask, channel in zip(masks, names, strict=True) if mask and channel != "-")
    widths = {channel: mask.bit_count() for mask, channel in found}
    if 0 < (unused := bits - sum(widths.values())) <= 32:
        widths["x"] = unused
    legacy = "D3DFMT_" + "".join(f"{channel.upper()}{width}" for channel, width in reversed(widths.items()))
    renamed = str.maketrans("uvwq", "rgba") if kind & _SIGNED else str.maketrans("la", "rg" if "l" in widths else "la")
    layout = L.layout("snorm" if kind & _SIGNED else "unorm", **{c.translate(renamed): n for c, n in widths.items()})
    in_order = all(mask == (1 << c.bits) - 1 << c.shift for (mask, _), c in zip(found, layout.channels, strict=False))
    tables = ("d3d9", "d3d11") if kind & (_RGB | _ALPHA) else ("d3d11",) if kind & (_LUMINANCE | _SIGNED) else ()
    for row in (row for table in tables for row in TABLES[table]):
        if in_order and row.planes == (layout,) and layout.size * 8 == bits:
            if len(tables) == 1:
                notes.append(f"{name} is {legacy}, which was read as {row.name}.")
            return row
    raise NotModelled(
        f"{name} has the format {legacy if found and tables else 'with no colour masks'}, which is not modelled."
    )


def on_path(name: str, format: Format, path: str) -> Format:
    if row := equivalent(format, path):
        return row
    homes = listed(other for other in TABLES if equivalent(format, other))
    raise BadInput(f"{name} is {format.name}, and {path} has no format with those bytes. Use the path {homes}.")
