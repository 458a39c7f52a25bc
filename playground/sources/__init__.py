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
from . import dds, dumps, images
from .kinds import Loaded, Picture, Raw, Wgsl, picture_of

_BYTES = (bytes, bytearray, memoryview)
_NPY, _PNG = b"\x93NUMPY", b"\x89PNG\r\n\x1a\n"


def load(path: str | None, given: Loaded, offset: int = 0, frame: int | None = None) -> Loaded:
    """Reads `given.source`, and fills in what it says of the buffer. Without a path, any format will do."""
    source = given.source
    if isinstance(source, str | os.PathLike):
        with files.opened(source) as stream:
            return _read(stream, os.path.basename(stream.name), path, given, offset, frame)
    if isinstance(source, _BYTES) and not given.size and bytes(source[:8]).startswith((dds.MAGIC, _NPY, _PNG)):
        source = io.BytesIO(source)
    if isinstance(source, io.RawIOBase | io.BufferedIOBase) and source.seekable():
        name = os.path.basename(str(getattr(source, "name", "the file")))
        return _read(source, name, path, given, offset, frame)  # type: ignore[arg-type]
    if isinstance(source, _BYTES) and (offset or frame is not None or not given.size):
        return dumps.read_dump(io.BytesIO(source), "the source", path, given, offset, frame)
    if offset or frame:
        raise BadInput("offset and frame are for raw bytes and raw files only.")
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
    size = files.length(stream)
    magic, suffix = stream.read(8), os.path.splitext(name)[1].lower()
    picture = None
    if not offset and frame is None:
        if magic.startswith(dds.MAGIC):
            return merged(given, dds.read_dds(stream, name, None if given.format else path, given.arrays), name)
        if magic.startswith(_NPY):
            picture = images.read_npy(stream, name)
        elif suffix not in dumps.SUFFIXES or magic == _PNG:
            limits.check_bytes(name, size)
            picture = images.read_image(stream, name)
    if picture:
        return load(path, replace(given, source=picture))
    from PIL import Image

    if suffix == ".npy" or (suffix in Image.registered_extensions() and suffix not in (*dumps.SUFFIXES, ".rgb")):
        if offset or frame is not None:
            raise BadInput(f"offset and frame are for raw files, and {name} is an image.")
        raise BadInput(f"{name} is damaged, or is a kind of {suffix} file that cannot be read here.")
    return dumps.read_dump(stream, name, path, given, offset, frame)


def merged(given: Loaded, found: Loaded, name: str) -> Loaded:
    """What was asked for, with what the source called `name` says of itself."""
    if given.size and found.size and given.size != found.size:
        sizes = "{} is {}x{}, but the size {}x{} was asked for.".format(name, *found.size, *given.size)
        raise BadInput(f"{sizes} Pictures are never resampled: leave the size out, or resize first.")
    if not found.format:
        return replace(given, source=found.source, size=found.size)
    format = given.format or found.format
    if [layout.size for layout in format.planes] != [layout.size for layout in found.format.planes]:
        raise BadInput(f"{name} is {found.format.name}, whose bytes do not fit {format.name}. Leave the format out.")
    notes = found.source.notes
    if not same_bytes(format, found.format):
        notes += (f"{name} is {found.format.name}. Its bytes were read as {format.name}, unconverted.",)
    return replace(found, format=format, source=replace(found.source, notes=notes))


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
