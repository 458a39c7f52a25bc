"""Everything that can fill a buffer: the test card, arrays, images, files and raw bytes."""

import io
import os
import sys
from dataclasses import replace
from itertools import accumulate
from typing import Any, BinaryIO

import numpy as np

from .. import files, limits
from ..errors import BadInput, brief
from ..formats.buffer import planes_of
from ..formats.names import same_bytes
from . import dds, deep, dumps, images, ktx, signatures, video
from .kinds import Loaded, Picture, Raw, Wgsl, noting, picture_of
from .pixels import float_format, pixel_format

_BYTES = (bytes, bytearray, memoryview)
_NEVER_RAW = (".npy", ".mp4", ".m4v", ".mov", ".mkv", ".webm", ".y4m", ".avi", ".exr", ".hdr", ".heic", ".ktx", ".ktx2")


def load(path: str | None, given: Loaded, offset: int = 0, frame: int | None = None) -> Loaded:
    """Reads `given.source`, and fills in what it says of the buffer. Without a path, any format will do."""
    source = given.source
    if frame is not None and (clip := getattr(source, "clip", None)):
        return clip.read(path, replace(given, size=None, pitch=None), frame)
    if isinstance(source, str | os.PathLike):
        with files.opened(source) as stream:
            return _read(stream, os.path.basename(stream.name), path, given, offset, frame)
    if isinstance(source, _BYTES) and (
        offset or frame is not None or given.pixel_format or not (given.size and given.format)
    ):
        return _read(io.BytesIO(source), "the source", path, given, offset, frame)
    if isinstance(source, io.RawIOBase | io.BufferedIOBase) and source.seekable():
        name = os.path.basename(str(getattr(source, "name", "the file")))
        return _read(source, name, path, given, offset, frame)  # type: ignore[arg-type]
    if offset or frame or given.pixel_format:
        raise BadInput("offset, frame and pixel_format are for raw bytes and raw files only, and frame for video.")
    if isinstance(source, _BYTES):
        source = [source]
    if isinstance(source, list | tuple) and source and all(isinstance(plane, _BYTES) for plane in source):
        source = Raw(tuple(map(bytes, source)))
    elif isinstance(source, np.ndarray):
        source = picture_of(source)
    elif "PIL.Image" in sys.modules and isinstance(source, sys.modules["PIL.Image"].Image):
        source = _pillow_image(source)
    if isinstance(source, Picture):
        return merged(given, Loaded(source, size=source.size, layers=given.layers), source.name)
    if isinstance(source, Raw):
        return replace(given, source=_split(source, given))
    if source is None or isinstance(source, Wgsl):
        return given
    raise BadInput(f"A source is a NumPy array, a Pillow image, a file name or bytes, not {brief(source)}.")


def _pillow_image(image: Any) -> Picture:
    try:
        return images.from_pillow(image)
    except (OSError, SyntaxError, ValueError) as error:
        raise BadInput(f"The image cannot be read: {error}") from None


def _read(stream: BinaryIO, name: str, path: str | None, given: Loaded, offset: int, frame: int | None) -> Loaded:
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
        _check_size(given, found, name)
        return found
    if kind and kind != "image" and frame:
        raise BadInput(f"{name} has no frame {frame}: it is one picture.")
    if kind in ("dds", "ktx"):
        read = dds.read_dds if kind == "dds" else ktx.read_ktx
        return merged(given, read(stream, name, None if given.format else path, given.arrays), name)
    is_raw = offset or suffix in dumps.SUFFIXES or given.pixel_format or isinstance(given.source, _BYTES)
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
    loaded = load(path, replace(given, source=picture, format=format))
    if not float_bits or not format:
        return loaded
    if (layout := format.planes[0]).kind not in ("float", "shared") and np.nanmax(picture.rgba, initial=0) > 1:
        return noting(loaded, f"{picture.name} has values above 1, which {format.name} clips.")
    rounded = layout.kind == "float" and layout.bits < float_bits
    return noting(loaded, *[f"{picture.name} has {float_bits}-bit floats, which {format.name} rounds."] * rounded)


def _check_size(given: Loaded, found: Loaded, name: str) -> None:
    if given.size and found.size and given.size != found.size:
        sizes = "{} is {}x{}, but the size {}x{} was asked for.".format(name, *found.size, *given.size)
        raise BadInput(f"{sizes} Pictures are never resampled: leave the size out, or resize first.")


def merged(given: Loaded, found: Loaded, name: str) -> Loaded:
    """What was asked for, with what the source called `name` says of itself."""
    _check_size(given, found, name)
    if not found.format:
        return replace(given, source=found.source, size=found.size)
    format = given.format or found.format
    if [layout.size for layout in format.planes] != [layout.size for layout in found.format.planes]:
        raise BadInput(f"{name} is {found.format.name}, whose bytes do not fit {format.name}. Leave the format out.")
    notes = found.source.notes
    if not same_bytes(format, found.format):
        notes += (f"{name} is {found.format.name}. Its bytes were read as {format.name}, unconverted.",)
    return replace(
        found, matrix=given.matrix, range=given.range, format=format, source=replace(found.source, notes=notes)
    )


def _split(raw: Raw, given: Loaded) -> Raw:
    """One run of bytes for each plane, each of the right length. The last row may lack its padding."""
    if not (given.format and given.size):
        raise BadInput("Give the format and size of the source: raw bytes do not say.")
    planes = planes_of(given.format, given.size, dumps.for_each_plane(given.pitch, given.format, given.size))
    counts, runs = dumps.lengths(planes, given.layers), raw.planes
    if len(runs) == 1 < len(planes):
        if sum(counts) - len(runs[0]) not in (0, planes[-1].pitch - planes[-1].row):
            raise dumps.wrong_length("The source", len(runs[0]), given.format, planes, given.layers)
        runs = tuple(runs[0][end - count : end] for count, end in zip(counts, accumulate(counts), strict=True))
    if len(runs) != len(planes):
        raise BadInput(f"The source has {len(runs)} planes, but {given.format.name} has {len(planes)}.")
    for i, (run, count, plane) in enumerate(zip(runs, counts, planes, strict=True)):
        if count - len(run) not in (0, plane.pitch - plane.row):
            name = f"Plane {i} of the source" if len(runs) > 1 else "The source"
            raise dumps.wrong_length(name, len(run), given.format, [plane], given.layers)
        limits.check_bytes("The source", count)
    return replace(raw, planes=tuple(run.ljust(count, b"\0") for run, count in zip(runs, counts, strict=True)))
