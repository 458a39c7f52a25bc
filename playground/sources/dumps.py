"""Raw bytes with no header. What is not given is guessed, and the guess is said."""

import os
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from .. import files, limits
from ..errors import BadInput, brief, listed
from ..formats.buffer import planes_of
from ..formats.names import same_bytes
from ..formats.tables import TABLES, Format
from . import guesses
from .fitting import for_each_plane, lengths, wrong_length
from .kinds import Clip, Loaded, Raw, noting
from .pixels import Frame, PixelFormat, into_buffer, pixel_format

SUFFIXES = (".yuv", ".raw", ".bin", ".dat", ".dump")


def _named(name: str) -> PixelFormat:
    if not (found := pixel_format(name)):
        raise BadInput(
            f"Unknown pixel format {brief(name)}. Use FFmpeg's name, such as yuv420p, nv21, uyvy422 or rgb24."
        )
    return found


def _own(format: Format) -> PixelFormat:
    return PixelFormat(format.name, format)


def _on_path(kind: PixelFormat, path: str | None) -> Format | None:
    """The format whose bytes these are, if they mean the same there and it can be imported."""
    rows = [row for table, each in TABLES.items() if table == (path or table) for row in each]
    rows = [row for row in rows if kind.fits(row) and not (row.yuv and len(row.planes) != 2)]
    exact = (row for row in rows if same_bytes(row, kind.format))
    return next(exact, None) or next(
        (row for row in rows if row.planes[0].kind in ("unorm", "float") and not row.yuv), None
    )


def _stated(name: str, path: str | None, given: Loaded) -> tuple[PixelFormat | None, list[str]]:
    """The layout that the keyword or the file's name gives."""
    if given.pixel_format:
        return _named(given.pixel_format), []
    if own := guesses.format_in(name, path):
        return _own(given.format or own), [f"the format {own.name} from its name"] * (not given.format)
    kind = guesses.pixel_format_in(name, must_be_known=not given.format)
    if kind and given.format and (kind.fits(given.format) or (kind.grey and len(given.format.planes) == 1)):
        return _own(given.format), []
    native = kind and not given.format and _on_path(kind, path)
    return kind, [f"the format {native.name if native else kind.name} from its name"] if kind else []


def _layout(
    stream: BinaryIO, name: str, path: str | None, given: Loaded, length: int
) -> tuple[PixelFormat, Loaded, list[str]]:
    """With the size and pitch, and each guess in words."""
    kind, said = _stated(name, path, given)
    size, pitch = given.size or guesses.size_in(name), given.pitch or guesses.pitch_in(name)
    said += ["the size {}x{} from its name".format(*size)] if size and not given.size else []
    said += [f"the pitch {pitch[0]} from its name"] if pitch and not given.pitch else []
    if not kind and not given.format and name.lower().endswith(".yuv"):
        kind = _named("p010" if guesses.depth_of(stream.read(1 << 20)) else "nv12")
        kind = replace(kind, name="")  # until the chroma has been looked at
    kind = kind or (_own(given.format) if given.format else None)
    if not (kind and size):
        usual = [each for each in map(_named, guesses.USUAL) if _on_path(each, path)]
        kinds = [kind] if kind else [replace(each, name=(_on_path(each, path) or each.format).name) for each in usual]
        sizes = [size] if size else guesses.USUAL_SIZES
        frames = [
            (each, one, sum(lengths(planes_of(each.format, one, pitch and pitch * 4), given.layers)))
            for each in kinds
            for one in sizes
        ]
        wanted = listed(["format"] * (not kind) + ["size"] * (not size), "and")
        kind, size = guesses.by_length(name, length, frames, wanted)
        said += [f"the format {kind.name} from its length"] * ("format" in wanted)
        said += ["the size {}x{} from its length".format(*size)] * ("size" in wanted)
    return kind, replace(given, size=size, pitch=pitch), said


def _by_chroma(kind: PixelFormat, runs: list[bytes], known: Loaded, name: str) -> tuple[PixelFormat, list[str]]:
    """4:2:0 in two planes and in three have one length, so only the bytes tell them apart."""
    assert kind.format.yuv and known.size
    yuv, deep = kind.format.yuv, kind.format.yuv.bits > 8
    planar = guesses.is_planar(np.frombuffer(runs[1], yuv.word), yuv.chroma_size(known.size))
    low_bits = deep and guesses.depth_of(runs[0]) == "low"
    two, three = ("P010", "yuv420p10le") if deep else ("NV12", "I420")
    if planar or (planar is None and low_bits):
        return _named(three), [
            f"{name} does not name its layout. By its chroma it is {three}, not {two}, and was read so."
        ]
    why = (
        "By its chroma it is"
        if planar is False
        else f"Its chroma does not show whether it is {three}, so it was read as"
    )
    return kind, [f"{name} does not name its layout. {why} {two}. To say otherwise, give pixel_format."]


def read_dump(stream: BinaryIO, name: str, path: str | None, given: Loaded, offset: int, frame: int | None) -> Loaded:
    """Reads one frame, and no more of the file."""
    length = files.length(stream) - offset
    if length <= 0:
        raise BadInput(
            f"{name} has {length + offset:,} bytes" + f", and offset={offset} is past them" * bool(offset) + "."
        )
    stream.seek(offset)
    kind, known, said = _layout(stream, name, path, given, length)
    assert known.size
    size, notes = known.size, [f"Guessed for {name}: {listed(said, 'and')}."] if said else []
    limits.check_size(*size, known.layers)
    planes = planes_of(kind.format, size, for_each_plane(known.pitch, kind.format, size))
    limits.check_bytes("A frame", whole := sum(lengths(planes, known.layers)))
    frames, rest = divmod(length, whole)
    if not frames or (rest and frame is None):
        error = wrong_length(name, length, kind.format, planes, known.layers)
        raise BadInput(f"{error}" + " To read it as it is, give frame=0." * bool(frames))
    if (frame or 0) >= frames:
        raise BadInput(f"{name} has no frame {frame}: it holds frames 0 to {frames - 1}.")
    notes += [f"{name} holds {frames} frames. Frame {frame or 0} was read."] * (frames > 1)
    stream.seek(offset + (frame or 0) * whole)
    runs = [stream.read(count) for count in lengths(planes, known.layers)]
    yuv, is_named = (
        kind.format.yuv,
        given.pixel_format or guesses.format_in(name, path) or guesses.pixel_format_in(name, False),
    )
    is_bare = (
        not is_named and (name.lower().endswith(".yuv") or not given.format) and not known.pitch and known.layers == 1
    )
    if is_bare and yuv and (yuv.block, len(runs)) == ((2, 2), 2):
        kind, why = _by_chroma(kind, runs, known, name)
        notes += why
        if len(kind.format.planes) == 3:
            runs, planes = (
                [runs[0], runs[1][: len(runs[1]) // 2], runs[1][len(runs[1]) // 2 :]],
                planes_of(kind.format, size),
            )
    format = given.format or (kind.format if kind.format in TABLES.get(path or "", ()) else _on_path(kind, path))
    if format and (kind.format == format or kind.fits(format)):
        loaded = replace(
            known, source=Raw(tuple(runs), name), format=format, pitch=for_each_plane(known.pitch, format, size)
        )
    elif known.layers > 1:
        raise BadInput(f"{name} is {kind.name}, which has to be converted, and that is done for one layer only.")
    else:
        rows = [np.frombuffer(run, np.uint8).reshape(plane.height, -1) for run, plane in zip(runs, planes, strict=True)]
        loaded = into_buffer(Frame(replace(kind, name=kind.name or kind.format.name), size, rows, name), path, known)
        if not yuv:
            order = " + ".join(map(str, kind.format.planes))
            notes.append(f"{name} is {kind.name} ({order} in memory), which was converted to the buffer's format.")
    return noting(loaded, *notes, clip=_clip(stream, kind, known, offset, frames, frame or 0))


def _clip(stream: BinaryIO, kind: PixelFormat, known: Loaded, offset: int, count: int, index: int) -> Clip | None:
    file = getattr(stream, "name", None)
    if count < 2 or not isinstance(file, str):
        return None
    file = os.path.abspath(file)
    layout = next((name for name in (kind.name, kind.format.name) if pixel_format(name)), None)

    def read(path: str | None, given: Loaded, frame: int) -> Loaded:
        same = replace(given, size=known.size, pitch=known.pitch, layers=known.layers, pixel_format=layout)
        with files.opened(file) as again:
            return read_dump(again, os.path.basename(file), path, same, offset, frame)

    return Clip(count, index, 25, read)
