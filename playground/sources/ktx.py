"""KTX and KTX2 files with uncompressed texels. The top level's bytes enter the buffer unconverted."""

import io
import struct
import sys
import zlib
from typing import BinaryIO

import numpy as np

from .. import limits
from ..errors import BadInput, NotModelled, Unavailable
from ..formats import layout as L
from ..formats.gl import SIZED, named_layout
from ..formats.tables import TABLES
from ..tokens import GL, name_of
from . import dds
from .kinds import Loaded, Raw

_EIGHT: tuple[L.Kind | None, ...] = ("unorm", "snorm", None, None, "uint", "sint", "srgb")
_SIXTEEN: tuple[L.Kind | None, ...] = ("unorm", "snorm", None, None, "uint", "sint", "float")
# Vulkan numbers the variants of one size in a row: the first number, the channels in turn, their bits, the variants.
_FAMILIES: list[tuple[int, str, int, tuple[L.Kind | None, ...]]] = [
    (9, "r rg rgb bgr rgba bgra rgba", 8, _EIGHT),
    (70, "r rg rgb rgba", 16, _SIXTEEN),
    (98, "r rg rgb rgba", 32, _SIXTEEN[4:]),
]
_VULKAN = {
    first + i * len(kinds) + j: L.uniform(kind, order, bits)
    for first, orders, bits, kinds in _FAMILIES
    for i, order in enumerate(orders.split())
    for j, kind in enumerate(kinds)
    if kind
} | {2: L.ABGR4, 4: L.B5G6R5, 6: L.A1BGR5, 8: L.BGR5A1, 58: L.BGR10A2, 64: L.RGB10A2, 68: L.RGB10A2.read_as("uint")}
_VULKAN |= {122: L.RG11B10F, 123: L.RGB9E5}
_LEGACY: dict[int, GL] = {GL.LUMINANCE: GL.RED, GL.LUMINANCE_ALPHA: GL.RG}


def _exactly(stream: BinaryIO, count: int, name: str) -> bytes:
    limits.check_bytes(name, count)
    if len(data := stream.read(count)) < count:
        raise BadInput(f"{name} is truncated: {count:,} more bytes are needed, and {len(data):,} follow.")
    return data


def _inflated(data: bytes, scheme: int, count: int, name: str) -> bytes:
    try:
        if scheme == 3:
            return zlib.decompressobj().decompress(data, count)
        if sys.version_info >= (3, 14):
            from compression import zstd
        else:
            from backports import zstd
        return zstd.ZstdDecompressor().decompress(data, count)
    except ImportError:
        raise Unavailable(f"{name} needs the package backports.zstd, which is not installed.") from None
    except Exception as error:
        raise BadInput(f"{name} is damaged: {error}") from None


def read_ktx(stream: BinaryIO, name: str, path: str | None, arrays: bool) -> Loaded:
    """`path` is where the file's format has to exist; None takes it as the file names it."""
    header = _exactly(stream, 64, name)
    order, scheme = ">" if header[5:6] == b"1" and header[12] == 4 else "<", 0
    if header[5:6] == b"1":
        type_, word, format, internal, _, width, height, depth, layers, faces, levels, keys = struct.unpack(
            f"{order}12I", header[16:]
        )
        layout = named_layout(_LEGACY.get(format, format), type_) if type_ else None
        layout = layout.read_as("srgb") if layout and internal in SIZED and SIZED[internal].kind == "srgb" else layout
        what, metadata, align = name_of(internal), _exactly(stream, keys + 4, name), 4
    else:
        number, word, width, height, depth, layers, faces, levels, scheme, _, _, at, keys = struct.unpack(
            "<13I", header[12:]
        )
        start, stored = struct.unpack("<16x2Q8x", _exactly(stream, 40, name))
        layout, what, align = _VULKAN.get(number), f"VkFormat {number}" if number else "Basis Universal", 1
        stream.seek(at)
        metadata = stream.read(min(keys, 1 << 16))
        stream.seek(min(start, 1 << 62))
    if not layout or scheme not in (0, 2, 3):
        raise NotModelled(f"{name} holds {what}, whose texels are compressed or not modelled.")
    if depth > 1:
        raise NotModelled(f"{name} is a volume texture. Only 2D textures and arrays are modelled.")
    height, layers = max(height, 1), max(layers, 1) * max(faces, 1)
    limits.check_size(width, height, layers)
    row = width * layout.size
    limits.check_bytes(name, count := (pitch := -(-row // align) * align) * height * layers)
    if scheme:
        stream = io.BytesIO(_inflated(_exactly(stream, stored, name), scheme, count, name))
    texels = np.frombuffer(_exactly(stream, count, name), np.uint8).reshape(layers, height, pitch)[..., :row]
    if order == ">" and word in (2, 4):
        texels = np.ascontiguousarray(texels).view(f"u{word}").byteswap().view(np.uint8)
    notes = [f"{name} has {levels} mipmap levels. The first was read."] * (levels > 1)
    if b"KTXorientation\0ru" in metadata or b"T=u" in metadata:
        notes.append(f"{name} stores its bottom row first. The rows were kept as they are.")
    if layers > 1 and not (path and arrays):
        notes.append(f"{name} has {layers} layers. The first was read.")
        texels, layers = texels[:1], 1
    if len(layout.channels) == 3 and not layout.packed:
        notes.append(f"{name} has three channels, which no GPU stores, so an alpha of 1 was added.")
        layout = L.uniform(layout.kind, layout.order + "a", layout.bits)
        one = 1 if layout.integer or layout.kind == "float" else layout.tops[3]
        alpha = np.array([one], f"<{'f' if layout.kind == 'float' else 'u'}{layout.bits // 8}").view(np.uint8)
        texels = texels.reshape(layers, height, width, -1)
        texels = np.concatenate([texels, np.broadcast_to(alpha, (layers, height, width, len(alpha)))], axis=3)
    rows = (row for table in ("d3d11", "metal", "d3d9") for row in TABLES[table] if row.planes == (layout,))
    if not (found := next(rows, None)):
        raise NotModelled(f"{name} holds {what}, which no path has.")
    found = dds.on_path(name, found, path) if path else found
    return Loaded(Raw((texels.tobytes(),), name, tuple(notes)), found, (width, height), None, layers)
