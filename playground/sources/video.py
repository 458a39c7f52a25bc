"""One frame of a video file."""

import struct
import threading
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, BinaryIO

from .. import files, limits
from ..errors import BadInput, PlaygroundError
from ..formats.yuv import MatrixName
from . import ffmpeg
from .kinds import Clip, Loaded, noting
from .pixels import into_buffer

if TYPE_CHECKING:
    from av import VideoFrame

# By the numbers of ITU-T H.273.
_MATRICES: dict[int, MatrixName] = {1: "bt709", 5: "bt601", 6: "bt601", 9: "bt2020", 10: "bt2020"}
_HDR = {16: "PQ (SMPTE ST 2084)", 18: "HLG"}


def _claimed_length(stream: BinaryIO, container: str) -> int:
    """How long the file says that it is. FFmpeg itself stops quietly where a file is cut."""
    length, start = files.length(stream), stream.read(128)
    if container == "avi":
        return 8 + int.from_bytes(start[4:8], "little")
    if container == "matroska" and (at := start.find(b"\x18\x53\x80\x67") + 4) > 3 and start[at : at + 1].strip(b"\0"):
        width = 9 - start[at].bit_length()
        size = int.from_bytes(start[at : at + width]) & (unknown := (1 << 7 * width) - 1)
        return length if size == unknown else at + width + size
    end = 0
    while container == "mov" and end + 8 <= length:
        stream.seek(end)
        size, kind, large = struct.unpack(">I4sQ", stream.read(16).ljust(16, b"\0"))
        if (size := large if size == 1 else size) < 8 or not kind.isalnum():
            return length
        end += size
    return end or length


class Video:
    """It keeps its place in the stream, so that playing does not seek for every frame."""

    def __init__(self, file: files.File | BinaryIO, name: str, container: str) -> None:
        self._file, self._name, self._kind = file, name, container
        self._open, self._lock = ExitStack(), threading.Lock()
        self._frames: Iterator[VideoFrame] | None = None
        self._next = self.count = 0
        self._times: list[int] = []  # of each frame, in the order shown. Empty where the stream has none
        self._keys: list[int] = []
        self._cut, self._rate = "", 25.0

    def __del__(self) -> None:
        self.close()

    def close(self) -> None:
        self._frames = None
        self._open.close()

    def _start(self) -> None:
        self.close()
        stream = self._file if hasattr(self._file, "read") else self._open.enter_context(files.opened(self._file))
        self._stream: BinaryIO = stream  # type: ignore[assignment]
        if (claimed := _claimed_length(self._stream, self._kind)) > (length := files.length(self._stream)):
            self._cut = f"{self._name} is truncated: it claims {claimed:,} bytes, and has {length:,}."
        self._container = self._open.enter_context(ffmpeg.opened(self._stream, self._kind))
        clips = [each for each in self._container.streams.video if "attached_pic" not in str(each.disposition)]
        if not clips or not clips[0].codec_context:
            raise BadInput(self._cut or f"{self._name} holds no video that can be decoded.")
        self._video = clips[0]
        limits.check_size(self._video.codec_context.width or 1, self._video.codec_context.height or 1)
        self._video.codec_context.thread_type = "SLICE"
        self._video.codec_context.options = ffmpeg.LIMITED
        self._rate = float(self._video.guessed_rate or self._video.average_rate or 25)

    def _index(self) -> None:
        """Reads the packets, and decodes none."""
        packets = (packet for packet in self._container.demux(self._video) if packet.size and not packet.is_discard)
        if self._kind == "yuv4mpegpipe":  # whose frames are all of one length
            size = next((packet.size for packet in packets), 0) + len(b"FRAME\n")
            length, header = files.length(self._stream), len(self._stream.readline(1024))
            self.count, rest = divmod(length - header, size) if size > 6 else (0, 1)
            self._times = self._keys = list(range(self.count))
            self._cut = f"{self._name} is truncated: it ends inside frame {self.count}." * bool(rest)
            return
        stamps = [(packet.pts, packet.is_keyframe) for packet in packets]
        self.count = len(stamps)
        if self._kind != "avi" and len({time for time, _ in stamps} - {None}) == self.count:
            self._times, self._keys = sorted(time for time, _ in stamps), sorted(time for time, key in stamps if key)

    def _decode(self, index: int) -> "VideoFrame":
        key = bisect_right(self._keys, self._times[index]) - 1 if self._times else -1
        is_near = self._frames and self._next <= index and (key < 0 or self._keys[key] <= self._times[self._next])
        # A frame may lean on pictures before its key frame, so a seek that lands too late is tried from further back.
        for start in [None] * bool(is_near) + [each for each in (key, key - 1) if each > 0] + [-1]:
            if start is not None:
                self._start()
                if start > 0:
                    self._container.seek(self._keys[start], stream=self._video)
                self._frames, self._next = self._container.decode(self._video), 0
            for frame in self._frames or ():
                self._next = bisect_right(self._times, frame.pts or 0) if self._times else self._next + 1
                if self._next > index:
                    if self._next == index + 1:
                        return frame
                    break
        raise BadInput(self._cut or f"{self._name} is damaged: frame {index} cannot be decoded.")

    def read(self, path: str | None, given: Loaded, index: int | None) -> Loaded:
        with self._lock:
            try:
                with ffmpeg.explained(self._name, minds_the_log=False):
                    if not self.count:
                        self._start()
                        self._index()
                if self._cut and (index is None or index >= self.count):
                    raise BadInput(
                        self._cut + " To read it as it is, give frame=0." * (index is None and self.count > 0)
                    )
                if (index or 0) >= self.count:
                    raise BadInput(f"{self._name} has no frame {index or 0}: it holds frames 0 to {self.count - 1}.")
                with ffmpeg.explained(self._name, minds_the_log=not self._cut and not (index and self._keys[1:])):
                    frame = self._decode(index or 0)
                if frame.is_corrupt:
                    raise BadInput(f"{self._name} is damaged: frame {index or 0} has errors.")
                return self._loaded(frame, path, given, index or 0)
            except PlaygroundError as error:
                self.close()
                raise BadInput(self._cut) if self._cut and "damaged" in str(error) else error from None

    def _loaded(self, decoded: "VideoFrame", path: str | None, given: Loaded, index: int) -> Loaded:
        frame, name = ffmpeg.frame_of(decoded, self._name), self._name
        notes = [f"{name} holds {self.count} frames. Frame {index} was read."] * (self.count > 1) + [self._cut] * bool(
            self._cut
        )
        if yuv := frame.kind.format.yuv:
            stated = _MATRICES.get(decoded.colorspace)
            matrix = given.matrix or stated or ("bt709" if decoded.height > 576 else "bt601")
            own_range = "full" if decoded.color_range == 2 else yuv.range
            if not stated and not given.matrix:
                notes.append(f"{name} names no matrix that is modelled, so it was guessed from the size: {matrix}.")
            for what, said, taken in ("matrix", stated, given.matrix), ("range", own_range, given.range):
                notes += [f"{name} names the {what} {said}, but you gave {taken}."] * bool(
                    said and taken and said != taken
                )
            given = replace(given, matrix=matrix, range=given.range or own_range)
        if decoded.rotation:
            notes.append(
                f"A player would give {name} a rotation of {decoded.rotation} degrees anticlockwise. The buffer "
                "has none."
            )
        if transfer := _HDR.get(self._video.codec_context.color_trc):
            notes.append(
                f"{name} is HDR, with the transfer {transfer}. Its code values are shown, with no tone mapping."
            )
        if decoded.interlaced_frame:
            notes.append(f"{name} is interlaced, and the frame holds both fields.")
        if "1" in (self._video.metadata.get("alpha_mode"), self._video.metadata.get("ALPHA_MODE")):
            notes.append(f"{name} keeps its alpha in a second stream, which was not read.")
        replays = self.count > 1 and not hasattr(self._file, "read")
        clip = Clip(self.count, index, self._rate, self.read) if replays else None
        return noting(into_buffer(frame, path, given), *notes, clip=clip)


def read_video(
    file: files.File | BinaryIO, name: str, container: str, path: str | None, given: Loaded, index: int | None
) -> Loaded:
    """The file stays open only once further frames are asked for."""
    video = Video(file, name, container)
    try:
        return video.read(path, given, index)
    finally:
        video.close()
