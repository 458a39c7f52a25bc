"""Raw bytes with no header: what is not given is guessed from the file's name and length, and the guess is said."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import BinaryIO

from .. import files, limits
from ..errors import BadInput, NotModelled, listed
from ..formats.buffer import Plane, Size, planes_of
from ..formats.names import PREFIXES, equivalent, find_format
from ..formats.tables import TABLES, Format
from .kinds import Loaded, Raw

SUFFIXES = (".yuv", ".raw", ".bin", ".dat", ".dump", ".nv12", ".p010", ".p016", ".rgba", ".bgra", ".gray")
_FORMAT_WORDS = {  # as FFmpeg and people name them, with one format that has those bytes
    ("d3d11", "NV12"): "nv12 420v yuv420sp",
    ("d3d11", "P010"): "p010 p010le x420",
    ("d3d11", "P016"): "p016 p016le",
    ("iosurface", "420f"): "420f",
    ("iosurface", "xf20"): "xf20",
    ("iosurface", "BGRA"): "bgra bgra8 bgra32 bgra8888 bgr0 bgrx",
    ("iosurface", "RGBA"): "rgba rgba8 rgba32 rgba8888 rgb0 rgbx",
    ("iosurface", "RGhA"): "rgha rgba16f rgbaf16 rgbaf16le",
    ("iosurface", "RGfA"): "rgfa rgba32f rgbaf32 rgbaf32le",
    ("iosurface", "l10r"): "l10r x2rgb10 x2rgb10le",
    ("iosurface", "L008"): "gray grey gray8 y8 r8 l008",
    ("iosurface", "L016"): "gray16 gray16le y16 r16 l016",
    ("d3d11", "R10G10B10A2_UNORM"): "rgb10a2 x2bgr10 x2bgr10le",
    ("d3d11", "R16G16B16A16_UNORM"): "rgba16 rgba64 rgba64le",
    ("d3d9", "R8G8B8"): "bgr24",
}
_UNMODELLED = re.compile(
    r"i420|i444|yv12|nv21|nv16|yuy2|yuyv(422)?|uyvy(422)?|yuvj?4[24][024]p.*|rgb(24)?|argb|abgr|[a-z]+\d+be"
)
_FLOAT_WORDS = dict.fromkeys(("f32", "32f", "float", "float32"), "32f") | dict.fromkeys(("f16", "16f", "half"), "16f")
_SIZE_WORDS = {"qcif": (176, 144), "cif": (352, 288), "qvga": (320, 240), "vga": (640, 480), "360p": (640, 360)}
_SIZE_WORDS |= {"720p": (1280, 720), "1080p": (1920, 1080), "1440p": (2560, 1440), "2160p": (3840, 2160)}
_SIZE_WORDS |= {"4k": (3840, 2160), "8k": (7680, 4320)}
_USUAL_SIZES = sorted(
    {*_SIZE_WORDS.values(), (720, 480), (720, 576), (800, 600), (960, 540), (1024, 768), (1920, 1088), (4096, 2160)}
    | {(1 << n, 1 << n) for n in range(6, 13)}
)


def lengths(planes: Sequence[Plane], layers: int) -> list[int]:
    return [plane.pitch * plane.height * layers for plane in planes]


def wrong_length(name: str, have: int, format: Format, planes: Sequence[Plane], layers: int) -> BadInput:
    first, need = planes[0], sum(lengths(planes, layers))
    pitch, rest = divmod(have, sum(plane.height for plane in planes) * layers)
    hint = f" If its rows are padded, pitch={pitch} fits." if not rest and pitch > first.row else ""
    shape = f"{first.width}x{first.height} {format.name}" + f" in {layers} layers" * (layers > 1)
    shape += f" with a pitch of {first.pitch}" * (first.pitch != first.row)
    return BadInput(f"{name} has {have:,} bytes, but {shape} needs {need:,}.{hint}")


def read_dump(stream: BinaryIO, name: str, path: str | None, known: Loaded, offset: int, frame: int | None) -> Loaded:
    """Reads one frame, and no more of the file."""
    length = files.length(stream) - offset
    if length <= 0:
        raise BadInput(
            f"{name} has {length + offset:,} bytes" + f", and offset={offset} is past them" * bool(offset) + "."
        )
    known, notes = _guess(name, path, known, length)
    assert known.format and known.size
    limits.check_size(*known.size, known.layers)
    planes = planes_of(known.format, known.size, known.pitch)
    counts = lengths(planes, known.layers)
    limits.check_bytes("A frame", sum(counts))
    frames, rest = divmod(length, sum(counts))
    if not frames or (rest and frame is None):
        error = wrong_length(name, length, known.format, planes, known.layers)
        raise BadInput(f"{error}" + " To read it as it is, give frame=0." * bool(frames))
    if (frame or 0) >= frames:
        raise BadInput(f"{name} has no frame {frame}: it holds frames 0 to {frames - 1}.")
    if frames > 1:
        notes.append(f"{name} holds {frames} frames. Frame {frame or 0} was read.")
    stream.seek(offset + (frame or 0) * sum(counts))
    return replace(known, source=Raw(tuple(stream.read(count) for count in counts), name, tuple(notes)))


def _guess(name: str, path: str | None, known: Loaded, length: int) -> tuple[Loaded, list[str]]:
    words = re.split("[^a-z0-9]+", name.lower())
    format, size, pitch = (
        known.format or _format_in(name, words, path),
        known.size or _size_in(name, words),
        known.pitch,
    )
    if not pitch and (stride := re.search(r"(?:stride|pitch)[-_=]?(\d{1,6})", name.lower())):
        pitch = (int(stride[1]),)
    guesses = _changes(known, Loaded(None, format, size, pitch), "name")
    if not (format and size):
        named = Loaded(None, format, size, pitch)
        format, size = _only_candidate(name, path, named, length // known.layers)
        guesses += _changes(named, Loaded(None, format, size, pitch), "length")
    notes = [f"Guessed for {name}: {listed(guesses, 'and')}."] if guesses else []
    if format.yuv and any("format" in guess and "length" in guess for guess in guesses):
        notes.append("I420 has the same length, and is commoner in .yuv files. If the colours are wrong, it is that.")
    return replace(known, format=format, size=size, pitch=for_each_plane(pitch, format, size)), notes


def for_each_plane(pitch: tuple[int, ...] | None, format: Format, size: Size) -> tuple[int, ...] | None:
    """One pitch serves all planes. Each must hold its row."""
    if pitch is None:
        return None
    if len(pitch) not in (1, len(format.planes)):
        raise BadInput(f"{len(pitch)} pitches were given, but {format.name} has {len(format.planes)} plane(s).")
    pitch = pitch * (len(format.planes) // len(pitch))
    for i, plane in enumerate(planes_of(format, size, pitch)):
        if plane.pitch < plane.row:
            raise BadInput(f"The pitch {plane.pitch} is less than the {plane.row} bytes in a row of plane {i}.")
    return pitch


def _changes(before: Loaded, after: Loaded, clue: str) -> list[str]:
    found = []
    if after.format and not before.format:
        found.append(f"the format {after.format.name}")
    if after.size and not before.size:
        found.append("the size {}x{}".format(*after.size))
    if after.pitch and not before.pitch:
        found.append(f"the pitch {after.pitch[0]}")
    return [f"{guess} from its {clue}" for guess in found]


def _format_in(name: str, words: list[str], path: str | None) -> Format | None:
    for table, rows in TABLES.items():  # the platform's own name, if it is too long to be there by chance
        names = {
            row.name.removeprefix(PREFIXES.get(table, "")).lower(): row for row in rows if table == (path or table)
        }
        if spelled := [
            word for word in names if len(word) > 6 and re.search(rf"(?<![a-z0-9]){word}(?![a-z0-9])", name.lower())
        ]:
            return names[max(spelled, key=len)]
    depths = [_FLOAT_WORDS[word] for word in words if word in _FLOAT_WORDS]
    for word in words:
        if depths and word in ("rgba", "bgra", "gray", "grey"):
            word += depths[0]
            if not word.startswith("rgba"):
                raise NotModelled(f"By its name, {name} is {word}, for which the format has to be given.")
        if _UNMODELLED.fullmatch(word):
            raise NotModelled(f"By its name, {name} is {word}, which is not modelled. If it is not, give the format.")
        for home, spellings in _FORMAT_WORDS.items():
            if word in spellings.split():
                format = find_format(*home)
                if row := equivalent(format, path) if path else format:
                    return row
                raise BadInput(f"By its name, {name} is {word}, which {path} does not have. Use the path {home[0]}.")
    return None


def _size_in(name: str, words: list[str]) -> Size | None:
    if match := re.search(r"(?<!\d)([1-9]\d{0,4}) ?[x×*] ?([1-9]\d{0,4})(?!\d)", name.lower()):
        return int(match[1]), int(match[2])
    pairs = re.findall(r"(?<!\d)(?=(\d{2,4})[-_](\d{2,4})(?!\d))", name)
    sizes = [(int(width), int(height)) for width, height in pairs] + [_SIZE_WORDS.get(word) for word in words]
    return next((size for size in sizes if size in _USUAL_SIZES), None)


def _only_candidate(name: str, path: str | None, known: Loaded, length: int) -> tuple[Format, Size]:
    usual = [find_format(*home) for home in _FORMAT_WORDS]
    usual = [format for format in usual if format.yuv or not name.lower().endswith(".yuv")]
    on_path = [equivalent(format, path) if path else format for format in usual if "f" not in format.fourcc]
    formats = [known.format] if known.format else list(dict.fromkeys(filter(None, on_path or TABLES[path or "d3d11"])))
    frames = {
        (format, size): length / sum(lengths(planes_of(format, size, known.pitch and known.pitch * 2), 1))
        for format in formats
        for size in ([known.size] if known.size else _USUAL_SIZES)
    }
    fitting = sorted((count, format.name, size, format) for (format, size), count in frames.items() if count % 1 == 0)
    single = [candidate for candidate in fitting if candidate[0] == 1]
    if len(single or fitting) == 1 and (single or known.size):
        return fitting[0][3], fitting[0][2]
    wanted = listed([word for word, value in (("format", known.format), ("size", known.size)) if not value], "and")
    options = [f"{w}x{h} {label}" + f" ({count:.0f} frames)" * (count > 1) for count, label, (w, h), _ in fitting[:8]]
    hint = f" Its {length:,} bytes could be {listed(options)}." if options else ""
    raise BadInput(f"Give the {wanted} of {name}: raw bytes do not say.{hint}")
