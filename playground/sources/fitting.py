"""Whether what a source holds fits the buffer that was asked for."""

from collections.abc import Sequence
from dataclasses import replace

from ..errors import BadInput
from ..formats.buffer import Plane, Size, planes_of
from ..formats.names import same_bytes
from ..formats.tables import Format
from .kinds import Loaded


def lengths(planes: Sequence[Plane], layers: int) -> list[int]:
    return [plane.pitch * plane.height * layers for plane in planes]


def wrong_length(name: str, have: int, format: Format, planes: Sequence[Plane], layers: int) -> BadInput:
    first, need = planes[0], sum(lengths(planes, layers))
    pitch, rest = divmod(have, sum(plane.height for plane in planes) * layers)
    hint = f" If its rows are padded, pitch={pitch} fits." if not rest and pitch > first.row else ""
    shape = f"{first.width}x{first.height} {format.name}" + f" in {layers} layers" * (layers > 1)
    shape += f" with a pitch of {first.pitch}" * (first.pitch != first.row)
    return BadInput(f"{name} has {have:,} bytes, but {shape} needs {need:,}.{hint}")


def for_each_plane(pitch: tuple[int, ...] | None, format: Format, size: Size) -> tuple[int, ...] | None:
    """One pitch serves all planes, and is scaled for separate Cb and Cr. Each must hold its row."""
    if pitch is None:
        return None
    if len(pitch) not in (1, len(format.planes)):
        raise BadInput(f"{len(pitch)} pitches were given, but {format.name} has {len(format.planes)} plane(s).")
    if len(pitch) == 1 and format.yuv and format.yuv.channels[:3] == [1, 1, 1]:
        pitch = (pitch[0], *[-(-pitch[0] // format.yuv.block[0])] * 2, pitch[0])[: len(format.planes)]
    pitch = pitch * (len(format.planes) // len(pitch))
    for i, plane in enumerate(planes_of(format, size, pitch)):
        if plane.pitch < plane.row:
            raise BadInput(f"The pitch {plane.pitch} is less than the {plane.row} bytes in a row of plane {i}.")
    return pitch


def check_size(given: Loaded, found: Loaded, name: str) -> None:
    if given.size and found.size and given.size != found.size:
        sizes = "{} is {}x{}, but the size {}x{} was asked for.".format(name, *found.size, *given.size)
        raise BadInput(f"{sizes} Pictures are never resampled: leave the size out, or resize first.")


def merged(given: Loaded, found: Loaded, name: str) -> Loaded:
    """What was asked for, with what the source called `name` says of itself."""
    check_size(given, found, name)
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
