"""One texel, from its bytes to the value that a shader sampled."""

from dataclasses import dataclass

from .. import arguments
from ..errors import BadInput
from ..formats import codec
from ..formats.buffer import Buffer, Window
from ..formats.codec import Array


@dataclass(frozen=True)
class Texel:
    x: int
    y: int
    plane: int
    offset: int  # bytes from the start of the plane, with padding
    raw: bytes
    bits: dict[str, str]  # for each channel, from the lowest in the texel up
    stored: dict[str, int]
    sampled: tuple[float, ...]


def probe(buffer: Buffer, window: Window, pixels: Array, x: int, y: int) -> Texel:
    x, y, (width, height) = arguments.whole("x", x), arguments.whole("y", y), window.size
    if not (0 <= x < width and 0 <= y < height):
        raise BadInput(f"({x}, {y}) is outside the {width}x{height} texels of the result.")
    texel = buffer.texels(window)[y : y + 1, x : x + 1]
    stored = {name: int(codes[0, 0]) for name, codes in codec.unpack(window.layout, texel).items()}
    bits = {name: f"{stored[name] % (1 << count):0{count}b}" for name, _, count in window.layout.channels}
    return Texel(
        x, y, window.plane, buffer.offset(window, x, y), texel.tobytes(), bits, stored, tuple(pixels[y, x].tolist())
    )
