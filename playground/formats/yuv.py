"""Y'CbCr in any arrangement of planes. Chroma is the mean of its block going in, and is repeated coming out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

import numpy as np

from .codec import Array, bands, fractions_of

MatrixName = Literal["bt709", "bt601", "bt2020"]
RangeName = Literal["video", "full"]
# Kr and Kb
MATRICES: dict[MatrixName, tuple[float, float]] = {
    "bt601": (0.299, 0.114),
    "bt709": (0.2126, 0.0722),
    "bt2020": (0.2627, 0.0593),
}
RANGES: tuple[RangeName, ...] = get_args(RangeName)


class Place(NamedTuple):
    """Where one of Y, Cb, Cr and alpha lies. In a packed format, Cb and Cr take turns in one channel."""

    plane: int
    channel: int = 0
    first: int = 0  # the texel of a row that holds the first sample
    every: int = 1

    def of(self, planes: Sequence[Array]) -> Array:
        return planes[self.plane][:, self.first :: self.every, self.channel]


BIPLANAR = (Place(0), Place(1), Place(1, 1))
PLANAR = (Place(0), Place(1), Place(2))
WITH_ALPHA = (*BIPLANAR, Place(2))
UYVY = (Place(0, 1), Place(0, 0, 0, 2), Place(0, 0, 1, 2))
YUYV = (Place(0), Place(0, 1, 0, 2), Place(0, 1, 1, 2))
AYUV = (Place(0, 1), Place(0, 2), Place(0, 3), Place(0))


@dataclass(frozen=True)
class Yuv:
    matrix: MatrixName = "bt709"
    range: RangeName = "video"
    bits: int = 8  # more than 8 lie in the high end of a 16-bit word
    block: tuple[int, int] = (2, 2)  # the pixels across and down that share their chroma
    places: tuple[Place, ...] = BIPLANAR

    @property
    def word(self) -> np.dtype:
        return np.dtype("u1" if self.bits == 8 else "<u2")

    @property
    def has_alpha(self) -> bool:
        return len(self.places) == 4

    @property
    def channels(self) -> list[int]:
        """How many each plane has."""
        planes = sorted({place.plane for place in self.places})
        return [1 + max(place.channel for place in self.places if place.plane == plane) for plane in planes]

    def chroma_size(self, size: tuple[int, int]) -> tuple[int, int]:
        return -(-size[0] // self.block[0]), -(-size[1] // self.block[1])

    def plane_size(self, plane: int, size: tuple[int, int]) -> tuple[int, int]:
        return (
            size if plane in (place.plane for place in (self.places[0], *self.places[3:])) else self.chroma_size(size)
        )

    def forward(self) -> tuple[Array, Array]:
        """M and o, such that codes = M @ rgb + o."""
        red, blue = MATRICES[self.matrix]
        luma = np.array([red, 1 - red - blue, blue])
        rows = np.array([luma, (np.eye(3)[2] - luma) / (2 - 2 * blue), (np.eye(3)[0] - luma) / (2 - 2 * red)])
        step = 1 << self.bits - 8
        if self.range == "full":
            return rows * (256 * step - 1), np.array([0, 128, 128]) * step
        return rows * np.array([[219], [224], [224]]) * step, np.array([16, 128, 128]) * step

    def backward(self) -> tuple[Array, Array]:
        """M and o, such that rgb = M @ sampled + o, for Y, Cb and Cr as a shader samples them."""
        matrix, offset = self.forward()
        codes_in_one = 255 if self.bits == 8 else 65535 / (1 << 16 - self.bits)
        inverse = np.linalg.inv(matrix)
        return (inverse * codes_in_one).astype(np.float32), (-inverse @ offset).astype(np.float32)

    def pack(self, components: Sequence[Array]) -> list[Array]:
        """The texels of each plane, from the codes of Y, Cb, Cr and any alpha."""
        size = components[0].shape[::-1]
        planes = [np.empty((*self.plane_size(i, size)[::-1], n), self.word) for i, n in enumerate(self.channels)]
        for place, codes in zip(self.places, components, strict=True):
            np.left_shift(
                codes, self.word.itemsize * 8 - self.bits, out=place.of(planes), dtype=self.word, casting="unsafe"
            )
        return [plane.view(np.uint8) for plane in planes]

    def split(self, picture: Array) -> list[Array]:
        """The texels of each plane, from an RGBA picture."""
        (height, width), (across, down) = picture.shape[:2], self.block
        matrix, offset = self.forward()
        whole = picture.dtype.kind == "u"
        weights = np.zeros((4, 3), np.float32)
        weights[:3] = matrix.T / (np.iinfo(picture.dtype).max if whole else 1)
        # BLAS is quicker on a wide matrix than on a narrow one, so each row of the product is a run of texels.
        run = math.gcd(width + -width % across, 8)
        of_luma = np.kron(np.eye(math.gcd(width, 8), dtype=np.float32), weights[:, :1])
        of_chroma = np.kron(
            np.eye(run // across, dtype=np.float32), np.tile(weights[:, 1:] / (across * down), (across, 1))
        )
        luma = np.empty((height, width), self.word)
        chroma = np.empty((*self.chroma_size((width, height))[::-1], 2), self.word)
        for rows in bands(height, width):
            band = picture[rows].astype(np.float32) if whole else np.fmin(np.fmax(picture[rows], 0), 1)
            self._round(band.reshape(-1, len(of_luma)) @ of_luma, offset[0], luma[rows])
            if width % across or len(band) % down:
                band = np.pad(band, ((0, len(band) % down), (0, width % across), (0, 0)), "edge")
            blocks = (band[0::2] + band[1::2] if down == 2 else band).reshape(-1, 4 * run)
            self._round(blocks @ of_chroma, offset[1], chroma[rows.start // down : -(-rows.stop // down)])
        if self.places == BIPLANAR:  # as they are, which spares a copy
            spare = self.word.itemsize * 8 - self.bits
            return [(np.left_shift(p, spare, out=p) if spare else p).view(np.uint8) for p in (luma[..., None], chroma)]
        alpha = [np.rint(np.nan_to_num(fractions_of(picture[..., 3])).clip(0, 1) * self.top)] if self.has_alpha else []
        return self.pack([luma, chroma[..., 0], chroma[..., 1], *alpha])

    def split_repeating(self, rows: Array, order: Array) -> list[Array]:
        """As `split(rows[order])`, but rows that share their chroma are converted once, however often they come."""
        down = self.block[1]
        groups, which = np.unique(
            np.pad(order, (0, len(order) % down), "edge").reshape(-1, down), return_inverse=True, axis=0
        )
        planes = [plane.reshape(len(groups), -1, *plane.shape[1:]) for plane in self.split(rows[groups.ravel()])]
        return [plane[which.ravel()].reshape(-1, *plane.shape[2:])[: len(order)] for plane in planes]

    @property
    def top(self) -> int:
        return (1 << self.bits) - 1

    def _round(self, codes: Array, offset: float, words: Array) -> None:
        codes += np.float32(offset + 0.5)
        if self.range == "full":  # where pure blue or red comes to half a step too much
            np.minimum(codes, self.top, out=codes)
        words[...] = codes.reshape(words.shape)

    def join(self, *planes: Array) -> Array:
        """RGBA, clamped to 0..1, from the sampled values of each plane."""
        matrix, offset = self.backward()
        luma, blue, red, *alpha = (place.of(planes) for place in self.places)
        (height, width), (across, down) = luma.shape, self.block
        rgba = np.empty((height, width, 4), np.float32)
        rgba[..., 3] = alpha[0] if alpha else 1
        for rows in bands(height, width):
            lines = np.arange(rows.start, rows.stop) // down
            spread = [part[lines].repeat(across, axis=1)[:, :width] for part in (blue, red)]
            rgba[rows, :, :3] = np.clip(np.dstack([luma[rows], *spread]) @ matrix.T + offset, 0, 1)
        return rgba
