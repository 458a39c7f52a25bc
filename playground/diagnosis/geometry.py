"""Where a texel of the expected picture ends up in the actual one, after a flip or a wrong pitch."""

from typing import Any, NamedTuple

import numpy as np

from ..formats.codec import Array

_LUMA = np.array([0.2126, 0.7152, 0.0722, 0], np.float32)


class Geometry(NamedTuple):
    """Pitches count the numbers in a row, which is texels times channels."""

    true_pitch: Any
    read_pitch: Any
    flip: str = ""  # "before" or "after" the rows were misread

    @property
    def causes(self) -> int:
        return bool(self.flip) + int(self.true_pitch != self.read_pitch)

    def gather(self, actual: Array, channels: int, y: Array, x: Array) -> tuple[Array, Array]:
        """What the expected texels (y, x) became, and which of them are still in the picture."""
        height, width = actual.shape[:2]
        start = (height - 1 - y if self.flip == "before" else y) * self.true_pitch + x * channels
        # A pitch that is no whole number of texels moves a value into another channel.
        row, place = np.divmod(
            start[..., None] + np.minimum(np.arange(4), channels - 1), np.expand_dims(self.read_pitch, -1)
        )
        inside = (row < height) & (place < width * channels)
        row, (column, channel) = np.where(inside, row, 0), np.divmod(np.where(inside, place, 0), channels)
        got = actual[height - 1 - row if self.flip == "after" else row, column, channel]
        return np.nan_to_num(got), inside.all(axis=-1) & ~np.isnan(got[..., 0])  # NaN is what a screenshot cut off


def _correlation(wanted: Array, got: Array, valid: Array) -> Array:
    count = np.maximum(valid.sum(axis=-1, keepdims=True), 1)
    a, b = ((v - (v * valid).sum(axis=-1, keepdims=True) / count) * valid for v in (wanted, got))
    return (a * b).sum(axis=-1) / (np.sqrt((a * a).sum(axis=-1) * (b * b).sum(axis=-1)) + 1e-9) * (count[..., 0] >= 8)


def likeness(geometry: Geometry, expected: Array, actual: Array, channels: int, y: Array, x: Array) -> Array:
    """Correlation in green or in luma, one of which survives each colour mistake."""
    got, valid = geometry.gather(actual, channels, y, x)
    wanted = expected[y, x]
    return np.maximum(*(_correlation(wanted @ part, got @ part, valid) for part in (np.eye(4, dtype="f4")[1], _LUMA)))


def candidates(expected: Array, actual: Array, channels: int, read_pitch: int) -> list[Geometry]:
    """No change, a flip, and the few pitches that line the pictures up best."""
    height, width = expected.shape[:2]
    row = width * channels
    found = [Geometry(row, row), Geometry(row, row, "before")]
    if height < 3:
        return found
    rng = np.random.default_rng(0)
    y, x = rng.integers(height, size=160), rng.integers(width, size=160)
    padding = np.arange(0, min(max(width, 256), 2048) + 1) * channels
    pitches = (row + np.union1d(padding, np.arange(64 * (channels == 3)))).astype(int)[:, None]
    ranked = []
    for flip in "", "before", "after":
        for many in Geometry(pitches, read_pitch, flip), Geometry(row, pitches, flip):
            shape = np.zeros_like(pitches)
            scores = likeness(many._replace(true_pitch=many.true_pitch + shape), expected, actual, channels, y, x)
            for best in np.argsort(-scores, kind="stable")[:3]:
                true, read = (int((pitch + shape)[best, 0]) for pitch in many[:2])
                ranked.append((scores[best], Geometry(true, read, flip)))
    ranked.sort(key=lambda entry: -entry[0])
    return found + [geometry for _, geometry in ranked if geometry.true_pitch != geometry.read_pitch][:4]
