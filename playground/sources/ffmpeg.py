"""What is asked of FFmpeg, through PyAV. It is given one open file or its bytes, and may open nothing itself."""

from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import TYPE_CHECKING, BinaryIO, NoReturn

import numpy as np

from .. import limits
from ..errors import BadInput, Unavailable
from .pixels import Frame, pixel_format

if TYPE_CHECKING:
    from av import VideoFrame
    from av.container import InputContainer

LIMITED = {"max_pixels": str(limits.TEXELS + (1 << 21))}  # which FFmpeg compares with a padded size


def _av() -> ModuleType:
    try:
        import av
    except ImportError:
        raise Unavailable("This kind of file needs the package av, which is not installed.") from None
    return av


@contextmanager
def explained(name: str, minds_the_log: bool = True) -> Iterator[None]:
    """Some decoders only log what is wrong and go on, so the log counts too."""
    av = _av()
    level, failure = av.logging.get_level(), ""
    av.logging.set_level(av.logging.ERROR)
    av.logging.set_skip_repeated(False)
    try:
        with av.logging.Capture() as log:
            try:
                yield
            except av.FFmpegError as error:
                failure = error.strerror or "it cannot be decoded"
    finally:
        av.logging.set_level(level)
        av.logging.set_skip_repeated(True)
    said = [text.strip().rstrip(".") for _, _, text in log if text.strip()]
    if any("max pixel count" in text or "Picture size" in text for text in said):
        raise BadInput(f"{name} is over the limit of {limits.TEXELS:,} texels (8192x8192).")
    if failure or (said and minds_the_log):
        raise BadInput(f"{name} is damaged or truncated: {next(iter(said), failure)[:200]}.")


def _refuse(*_: object) -> NoReturn:
    raise OSError("No other file is followed.")


def opened(stream: BinaryIO, container: str) -> "InputContainer":
    stream.seek(0)
    only_this = {"protocol_whitelist": "none", "format_whitelist": container}
    return _av().open(stream, "r", container, LIMITED, only_this, io_open=_refuse, metadata_errors="replace")


def frame_of(decoded: "VideoFrame", name: str) -> Frame:
    """A format that we have no layout for is first made one that we have."""
    limits.check_size(decoded.width, decoded.height)
    if not (kind := pixel_format(decoded.format.name)):
        format = decoded.format
        is_video = not format.is_rgb and not format.has_palette and len(format.components) > 2
        deep = max(component.bits for component in format.components) > 8
        return frame_of(
            decoded.reformat(
                format=("yuv444p16le" if deep else "yuv444p") if is_video else "rgba64le" if deep else "rgba"
            ),
            name,
        )
    planes = decoded.planes[: len(kind.format.planes)]
    rows = [
        np.frombuffer(plane, np.uint8)[: plane.height * plane.line_size].reshape(plane.height, -1) for plane in planes
    ]
    return Frame(kind, (decoded.width, decoded.height), rows, name)


def decode_picture(data: bytes, codec: str, name: str) -> Frame:
    with explained(name):
        decoder = _av().CodecContext.create(codec, "r")
        decoder.options, decoder.thread_count = LIMITED, 1
        frames = [*decoder.decode(_av().Packet(data)), *decoder.decode(None)]
    if not frames:
        raise BadInput(f"{name} is damaged or truncated: it holds no picture.")
    return frame_of(frames[0], name)
