"""From an open file to the reader for its kind."""

import io
import os
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from .. import files, limits
from ..errors import BadInput
from . import dds, deep, dumps, images, ktx, signatures, video
from .fitting import check_size, merged
from .kinds import Loaded, Picture, noting
from .pixels import float_format, pixel_format

_NEVER_RAW = (".npy", ".mp4", ".m4v", ".mov", ".mkv", ".webm", ".y4m", ".avi", ".exr", ".hdr", ".heic", ".ktx", ".ktx2")


def read(stream: BinaryIO, name: str, path: str | None, given: Loaded, offset: int, frame: int | None) -> Loaded:
    """A file is known by its contents before its name. Only an offset, which skips its header, makes it raw."""
    size, suffix = files.length(stream), os.path.splitext(name)[1].lower()
    stream.seek(offset)
    kind = signatures.kind_of(stream.read(signatures.LENGTH), name) if not offset else None
    stream.seek(0)
    if kind and given.pixel_format:
        raise BadInput(f"pixel_format is for raw bytes, and {name} says itself what it holds.")
    if kind in signatures.VIDEO:
        file = stream if given.source is stream or isinstance(stream, io.BytesIO) else os.path.abspath(stream.name)
        found = video.read_video(file, name, kind, path, replace(given, size=None), frame)
        check_size(given, found, name)
        return found
    if kind and kind != "image" and frame:
        raise BadInput(f"{name} has no frame {frame}: it is one picture.")
    if kind in ("dds", "ktx"):
        texture = dds.read_dds if kind == "dds" else ktx.read_ktx
        return merged(given, texture(stream, name, None if given.format else path, given.arrays), name)
    is_raw = (
        offset
        or suffix in dumps.SUFFIXES
        or given.pixel_format
        or isinstance(given.source, bytes | bytearray | memoryview)
    )
    if kind or not (is_raw or frame is not None or (suffix != ".rgb" and pixel_format(suffix[1:]))):
        limits.check_bytes(name, size * bool(kind))
        if found_picture := _picture(stream, name, kind, frame or 0):
            return _with_format(path, given, *found_picture)
    from PIL import Image

    if (
        kind
        or suffix in _NEVER_RAW
        or (suffix in Image.registered_extensions() and suffix not in (*dumps.SUFFIXES, ".rgb", ".rgba"))
    ):
        if offset:
            raise BadInput(f"offset is for raw files, and {name} is an image or a video.")
        raise BadInput(f"{name} is damaged, or is a kind of {suffix} file that cannot be read here.")
    return dumps.read_dump(stream, name, path, given, offset, frame)


def _picture(stream: BinaryIO, name: str, kind: signatures.Kind | None, frame: int) -> tuple[Picture, int] | None:
    """With the bits of its floats, or 0."""
    if kind in ("exr", "hdr"):
        return deep.read_floats(stream, name, kind)
    if kind in ("npy", "heif"):
        return (images.read_npy if kind == "npy" else deep.read_heif)(stream, name), 0
    if kind and not frame and stream.read(2) in (b"II", b"MM") and (found := deep.read_tiff(stream, name)):
        return found
    picture = images.read_image(stream, name, frame)
    return (picture, 0) if picture else None


def _with_format(path: str | None, given: Loaded, picture: Picture, float_bits: int) -> Loaded:
    """A file of floats gets a float format, unless another was asked for."""
    format = given.format or (float_format(float_bits, path) if float_bits else None)
    loaded = merged(replace(given, format=format), Loaded(picture, size=picture.size), picture.name)
    if not float_bits or not format:
        return loaded
    if (layout := format.planes[0]).kind not in ("float", "shared") and np.nanmax(picture.rgba, initial=0) > 1:
        return noting(loaded, f"{picture.name} has values above 1, which {format.name} clips.")
    rounded = layout.kind == "float" and layout.bits < float_bits
    return noting(loaded, *[f"{picture.name} has {float_bits}-bit floats, which {format.name} rounds."] * rounded)
