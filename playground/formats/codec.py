"""One NumPy codec for every layout.

Texels are uint8 arrays of height x width x bytes. Codes are the numbers stored in the channels.
Values are height x width x 4, as a shader sees them.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .layout import Channel, Layout

Array = np.ndarray
Codes = dict[str, Array]


def bands(height: int, width: int, texels: int = 1 << 15) -> Iterator[slice]:
    """Runs of rows, an even number each, small enough that temporaries stay in the processor's cache."""
    step = max(2, texels // width & ~1)
    return (slice(top, min(top + step, height)) for top in range(0, height, step))


def srgb_to_linear(code: Array) -> Array:
    return np.where(code <= 0.04045, code / 12.92, ((np.maximum(code, 0) + 0.055) / 1.055) ** 2.4)


def linear_to_srgb(value: Array) -> Array:
    return np.where(value <= 0.0031308, value * 12.92, 1.055 * np.maximum(value, 0) ** (1 / 2.4) - 0.055)


def sampled_dtype(layout: Layout) -> type[Any]:
    return np.uint32 if layout.kind == "uint" else np.int32 if layout.kind == "sint" else np.float32


def unpack(layout: Layout, texels: Array) -> Codes:
    if layout.packed:
        word = texels.view(f"<u{layout.size}")[..., 0]
        return {channel.name: word >> channel.shift & (1 << channel.bits) - 1 for channel in layout.channels}
    words = texels.view(f"<{'i' if layout.signed else 'u'}{layout.bits // 8}")
    return {channel.name: words[..., i] for i, channel in enumerate(layout.channels)}


def _pack(layout: Layout, codes: Codes, texels: Array) -> None:
    if layout.packed:
        word = sum(codes[channel.name].astype(np.uint32) << channel.shift for channel in layout.channels)
        texels.view(f"<u{layout.size}")[..., 0] = word
    else:
        for name, words in unpack(layout, texels).items():
            words[...] = codes[name]


def decode(layout: Layout, texels: Array) -> Array:
    """What a shader samples from these texels. Absent channels are 0, 0 and 1."""
    values = np.empty((*texels.shape[:2], 4), sampled_dtype(layout))
    for rows in bands(*texels.shape[:2]):
        codes = unpack(layout, texels[rows])
        present = {channel.name: _value(layout, channel, codes) for channel in layout.channels}
        for i, name in enumerate("rgba"):
            values[rows, :, i] = present.get(name, name == "a")
    return values


def _value(layout: Layout, channel: Channel, codes: Codes) -> Array:
    code = codes[channel.name]
    match layout.kind:
        case "uint" | "sint":
            return code
        case "shared":
            return np.ldexp(code.astype(np.float32), codes["e"].astype(np.int32) - 24)
        case "float" if channel.bits == 32:
            return code.view("<f4")
        case "float":  # the 10- and 11-bit floats are halves without the sign and the low bits
            return (code << max(0, 15 - channel.bits)).astype(np.uint16).view(np.float16)
        case "srgb" if channel.name != "a":
            return srgb_to_linear(np.arange(256) / 255).astype(np.float32)[code]
    return np.maximum(code.astype(np.float32) / np.float32(layout.top(channel)), -1)


def encode(layout: Layout, values: Array) -> Array:
    """The texels that a shader's output becomes: clamped, rounded, and sRGB-encoded where the layout says so."""
    return _encode(layout, values, fractions=False)


def store(layout: Layout, picture: Array) -> Array:
    """The texels that hold a picture's code values, with no colour transform. uint8 and uint16 span 0 to 1."""
    if picture.dtype == np.uint8 and layout.kind in ("unorm", "srgb") and (layout.bits, layout.size) == (8, 4):
        if layout.order == "rgba":
            return picture
        if layout.order == "bgra":
            return _swapped(picture)
    return _encode(layout.read_as("unorm") if layout.kind == "srgb" else layout, picture, fractions=True)


def _swapped(rgba: Array) -> Array:
    """Red and blue, a whole texel at a time."""
    words = np.ascontiguousarray(rgba).view("<u4")
    swapped = np.empty_like(words)
    for rows in bands(*words.shape[:2]):
        outer = words[rows] & np.uint32(0x00FF00FF)
        np.bitwise_or(words[rows] ^ outer, outer << 16 | outer >> 16, out=swapped[rows])
    return swapped.view(np.uint8)


def fractions_of(picture: Array) -> Array:
    """A picture as float32, with uint8 and uint16 spanning 0 to 1."""
    values = picture.astype(np.float32, copy=False)
    return values / np.float32(np.iinfo(picture.dtype).max) if picture.dtype.kind == "u" else values


def _encode(layout: Layout, values: Array, fractions: bool) -> Array:
    texels = np.empty((*values.shape[:2], layout.size), np.uint8)
    with np.errstate(over="ignore", invalid="ignore"):
        for rows in bands(*values.shape[:2]):
            band = dict(zip("rgba", np.moveaxis(values[rows], -1, 0), strict=True))
            if layout.kind == "shared":
                codes = _shared_exponent({name: fractions_of(band[name]) for name in "rgb"})
            else:
                band["x"] = np.ones(band["r"].shape, np.float32) if "x" in layout.order else band["a"]
                band["z"] = np.zeros_like(band["a"]) if "z" in layout.order else band["a"]
                codes = {c.name: _code(layout, c, band[c.name], fractions) for c in layout.channels}
            _pack(layout, codes, texels[rows])
    return texels


def _code(layout: Layout, channel: Channel, value: Array, fractions: bool) -> Array:
    top = layout.top(channel)
    if layout.integer and not fractions:
        return np.clip(np.rint(value.astype(np.float64)), -(top + 1) * layout.signed, top)
    if layout.kind == "float":
        return _float_bits(fractions_of(value), channel.bits)
    if value.dtype.kind == "u" and np.iinfo(value.dtype).max == top:
        return value
    if channel.bits > 16 or (value.dtype == np.uint16 and channel.bits > 8):  # float32 would round wrongly
        value = value / np.float64(np.iinfo(value.dtype).max if value.dtype.kind == "u" else 1)
    else:
        value = fractions_of(value)
    if layout.kind == "srgb" and channel.name != "a":
        value = linear_to_srgb(value)
    return np.rint(np.clip(np.where(np.isnan(value), 0, value), -layout.signed, 1) * top)


def _float_bits(value: Array, bits: int) -> Array:
    if bits >= 16:
        return value.astype(f"<f{bits // 8}").view(f"<u{bits // 8}")
    dropped = 15 - bits
    infinity = 0x7C00 >> dropped
    half = np.where(value > 0, value, 0).astype(np.float16).view(np.uint16)
    finite = np.minimum(half + (1 << dropped - 1) >> dropped, infinity - 1)
    return np.where(np.isnan(value), infinity + 1, np.where(np.isposinf(value), infinity, finite))


def _shared_exponent(rgb: Codes) -> Codes:
    rgb = {name: np.clip(np.nan_to_num(value), 0, 511 * 2.0**7) for name, value in rgb.items()}
    largest = np.maximum.reduce(list(rgb.values()))
    exponent = np.frexp(np.maximum(largest, 2.0**-16))[1] + 15
    exponent += np.floor(np.ldexp(largest, 24 - exponent) + 0.5) == 512
    return {name: np.floor(np.ldexp(value, 24 - exponent) + 0.5) for name, value in rgb.items()} | {"e": exponent}


def merge(layout: Layout, old: Array, new: Array, written: str) -> Array:
    """The channels in `written` from `new`, and the others from `old`."""
    if written == "rgba":
        return new
    merged = np.empty_like(new)
    _pack(layout, {name: unpack(layout, new if name in written else old)[name] for name in layout.order}, merged)
    return merged
