"""Finding a picture inside a screenshot, at any scale, whatever has happened to its colours."""

from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from PIL import Image

from ..formats.codec import Array

_COARSE, _CROP = 48, 0.08  # the side that the first search works at, and how much of a picture may be cut off
_ALIKE = 0.55


class Box(NamedTuple):
    """In the screenshot's pixels. It reaches outside where the picture is cropped."""

    left: float
    top: float
    right: float
    bottom: float


def _image(rgba: Array) -> Image.Image:
    return Image.fromarray(np.rint(rgba[..., :3] * 255).astype(np.uint8))


def _edges(image: Image.Image) -> Array:
    """How fast the colour changes, which no colour mistake moves."""
    rgb = np.asarray(image, np.float32)
    across, down = rgb[1:-1, 2:] - rgb[1:-1, :-2], rgb[2:, 1:-1] - rgb[:-2, 1:-1]
    return (across * across + down * down).sum(axis=2) ** 0.25


def _small(size: tuple[int, int], side: int) -> tuple[int, int]:
    scale = min(1, side / np.sqrt(size[0] * size[1]))
    return max(round(size[0] * scale), 8), max(round(size[1] * scale), 8)


class Search:
    def __init__(self, expected: Array, actual: Array) -> None:
        self._expected, self._shot = _image(expected), _image(actual)
        self._margin = margin = int(max(actual.shape[:2]) * _CROP) + 4
        padded = Image.fromarray(np.pad(np.asarray(self._shot), ((margin, margin), (margin, margin), (0, 0)), "edge"))
        self._pyramid = [padded]
        while min(self._pyramid[-1].size) > 64:
            self._pyramid.append(self._pyramid[-1].reduce(2))
        self._templates: dict[int, list[Array]] = {}

    def _cut(self, box: Box, size: tuple[int, int]) -> Image.Image:
        level = int(np.clip(np.log2((box.right - box.left) / size[0] / 1.5), 0, len(self._pyramid) - 1))
        image = self._pyramid[level]
        edges = np.clip((np.array(box) + self._margin) / (1 << level), 0, [*image.size, *image.size])
        return image.resize(size, Image.Resampling.BILINEAR, (*edges[:2], *np.maximum(edges[2:], edges[:2])))

    def _template(self, side: int) -> list[Array]:
        """The right way up, and flipped."""
        if side not in self._templates:
            edges = _edges(self._expected.resize(_small(self._expected.size, side), Image.Resampling.BILINEAR))
            edges = (edges - edges.mean()) / (edges.std() * np.sqrt(edges.size) + 1e-6)
            self._templates[side] = [edges, edges[::-1]]
        return self._templates[side]

    def likeness(self, box: Box, side: int) -> float:
        if min(box.right - box.left, box.bottom - box.top) < 4:
            return -1
        edges = _edges(self._cut(box, _small(self._expected.size, side)))
        return max(float((each * edges).sum()) for each in self._template(side)) / (
            edges.std() * np.sqrt(edges.size) + 1e-6
        )

    def by_content(self) -> list[Box]:
        """The best place at each of many scales, by normalised correlation."""
        (width, height), found = _small(self._expected.size, _COARSE), []
        aspect = self._expected.height / self._expected.width
        wide = min(self._shot.width, self._shot.height / aspect) * (1 + _CROP)
        narrowest = max(wide / 14, min(self._expected.width / 3, 120), 12)
        while wide >= narrowest:
            across, down = wide / width, wide * aspect / height
            size = int(self._shot.width / across) + 4, int(self._shot.height / down) + 4
            whole = Box(-2 * across, -2 * down, (size[0] - 2) * across, (size[1] - 2) * down)
            edges = _edges(self._cut(whole, size)).astype(np.float64)
            rows, columns = height - 2, width - 2
            if edges.shape[0] >= rows and edges.shape[1] >= columns:
                sums, squares = (_window_sums(part, rows, columns) for part in (edges, edges * edges))
                spread = np.sqrt(np.maximum(squares - sums * sums / (rows * columns), 0)) + 1e-2
                spectrum = np.fft.rfft2(edges)
                for template in self._template(_COARSE):
                    products = np.fft.irfft2(spectrum * np.fft.rfft2(template, edges.shape).conj(), edges.shape)
                    scores = products[: len(spread), : spread.shape[1]] / spread
                    y, x = np.unravel_index(scores.argmax(), scores.shape)
                    left, top = (int(x) - 2) * across, (int(y) - 2) * down
                    found.append((scores[y, x], Box(left, top, left + wide, top + wide * aspect)))
            wide /= 1.035
        return [box for _, box in sorted(found, reverse=True)[:4]]

    def by_outline(self) -> list[Box]:
        """Rectangles of the picture's shape whose sides are all edges, and then the whole screenshot."""
        rgb, (width, height) = np.asarray(self._shot, np.int16), self._shot.size
        aspect, sides, found = self._expected.height / self._expected.width, [], []
        for pixels in rgb, rgb.swapaxes(0, 1):
            steps = np.abs(np.diff(pixels, axis=1))
            steps = np.maximum(np.maximum(steps[..., 0], steps[..., 1]), steps[..., 2])
            padded = np.pad(steps, ((0, 0), (1, 1)))
            is_edge = np.pad(
                (steps > 5) & (steps >= padded[:, :-2]) & (steps >= padded[:, 2:]),
                ((0, 0), (1, 1)),
                constant_values=True,
            )
            runs = (is_edge[8:] & is_edge[4:-4] & is_edge[:-8]).sum(axis=0)
            sides.append(
                (np.sort(np.argsort(-runs)[:36]), np.pad(is_edge.cumsum(axis=0, dtype=np.int32), ((1, 0), (0, 0))))
            )
        (columns, down), (rows, across) = sides
        for (left, right), top in product(combinations(columns.tolist(), 2), rows.tolist()):
            bottom = int(rows[np.abs(rows - top - (right - left) * aspect).argmin()])
            if (
                right - left >= 16
                and bottom > top
                and abs(bottom - top - (right - left) * aspect) <= 1.5 + 0.004 * (bottom - top)
            ):
                covered = [(down[bottom, x] - down[top, x]) / (bottom - top) for x in (left, right)]
                covered += [(across[right, y] - across[left, y]) / (right - left) for y in (top, bottom)]
                inner = left > 0 or top > 0 or right < width or bottom < height
                found += [(np.mean(covered) * (right - left) ** 0.2, Box(left, top, right, bottom))] * bool(
                    min(covered) > 0.5 and inner
                )
        boxes = [box for _, box in sorted(found, reverse=True)[:6]]
        if abs(height / width / aspect - 1) < _CROP:
            scale = width / self._expected.width
            boxes.insert(0 if abs(height - width * aspect) < 1 else len(boxes), Box(0, 0, width, height))
            if (
                0 < round(scale) - scale < _CROP * scale or round(scale) * self._expected.height - height > 0
            ):  # perhaps cropped
                spare = [
                    max(round(scale) * side - have, 0)
                    for side, have in zip(self._expected.size, (width, height), strict=True)
                ]
                boxes += [
                    Box(-x, -y, width + spare[0] - x, height + spare[1] - y)
                    for x, y in ((spare[0] // 2, spare[1] // 2), (0, 0))
                ] * (round(scale) > 0)
        return boxes

    def refined(self, box: Box, side: int, step: float, finest: float) -> tuple[float, Box]:
        moves = [(1, 0, 1, 0), (0, 1, 0, 1), (1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1)]
        best, aspect = self.likeness(box, side), self._expected.height / self._expected.width
        for _ in range(40):
            before = best
            for move, sign in product(moves, (step, -step)):
                moved = Box(*(edge + sign * part for edge, part in zip(box, move, strict=True)))
                keeps_shape = abs((moved.bottom - moved.top) / max(moved.right - moved.left, 1) / aspect - 1) < _CROP
                if keeps_shape and (score := self.likeness(moved, side)) > best + 1e-5:
                    best, box = score, moved
            if best == before and (step := step / 2) < finest:
                break
        return best, box

    def best(self, outlines: list[Box]) -> Box | None:
        """Where the picture's own structure is, if it is anywhere."""
        boxes = sorted({*self.by_content(), *outlines}, key=lambda box: -self.likeness(box, _COARSE))[:3]
        steps = [(box, (box.right - box.left) / _COARSE / 2) for box in boxes]
        _, box = max((self.refined(box, 96, step, step / 4) for box, step in steps), default=(0, None))
        if not box:
            return None
        score, box = self.refined(box, 200, max((box.right - box.left) / 400, 1), 0.25)
        for whole_pixels in *outlines, Box(*map(round, box)):
            if self.likeness(whole_pixels, 200) > score - 0.004:
                box = whole_pixels
                break
        return box if max(score, self.likeness(box, _COARSE) - 0.15) > _ALIKE else None


def _window_sums(values: Array, rows: int, columns: int) -> Array:
    total = np.pad(values.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
    return total[rows:, columns:] - total[:-rows, columns:] - total[rows:, :-columns] + total[:-rows, :-columns]


def cut_out(actual: Array, box: Box, size: tuple[int, int]) -> Array:
    """The box at the expected picture's size. What lies outside the screenshot is NaN."""
    height, width = actual.shape[:2]
    before, after = (
        np.ceil(np.maximum(0, part)).astype(int)
        for part in ([-box.top, -box.left], [box.bottom - height, box.right - width])
    )
    padded = np.pad(actual, (*zip(before, after, strict=True), (0, 0)), constant_values=np.nan)
    edges = box.left + before[1], box.top + before[0], box.right + before[1], box.bottom + before[0]
    how = Image.Resampling.BOX if box.right - box.left >= size[0] else Image.Resampling.BILINEAR
    return np.dstack(
        [np.asarray(Image.fromarray(np.ascontiguousarray(padded[..., i])).resize(size, how, edges)) for i in range(4)]
    )


def surroundings(actual: Array, box: Box) -> Array | None:
    """The colour just outside the box, on which a picture with alpha was probably laid."""
    left, top, right, bottom = (round(edge) for edge in box)
    ring = actual[max(top - 6, 0) : bottom + 6, max(left - 6, 0) : right + 6].copy()
    ring[
        min(top, 6) if top > 0 else 0 : bottom - max(top - 6, 0),
        min(left, 6) if left > 0 else 0 : right - max(left - 6, 0),
    ] = np.nan
    outside = ring[~np.isnan(ring[..., 0])]
    return np.median(outside, axis=0) if len(outside) else None
