"""Y'CbCr 4:2:0 in two planes. Chroma is the mean of each 2x2 block going in, and is repeated coming out."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from .codec import Array, bands

MatrixName = Literal["bt709", "bt601", "bt2020"]
RangeName = Literal["video", "full"]
# Kr and Kb
MATRICES: dict[MatrixName, tuple[float, float]] = {
    "bt601": (0.299, 0.114),
    "bt709": (0.2126, 0.0722),
    "bt2020": (0.2627, 0.0593),
}
RANGES: tuple[RangeName, ...] = get_args(RangeName)


@dataclass(frozen=True)
class Yuv:
    matrix: MatrixName = "bt709"
    range: RangeName = "video"
    bits: int = 8  # more than 8 lie in the high end of a 16-bit word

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

    def split(self, picture: Array) -> list[Array]:
        """The texels of both planes, from an RGBA picture."""
        height, width = picture.shape[:2]
        matrix, offset = self.forward()
        whole = picture.dtype.kind == "u"
        weights = np.zeros((4, 3), np.float32)
        weights[:3] = matrix.T / (np.iinfo(picture.dtype).max if whole else 1)
        of_luma, of_chroma = weights[:, 0].copy(), np.tile(weights[:, 1:] / 4, (2, 1))
        word = np.dtype("u1" if self.bits == 8 else "<u2")
        luma = np.empty((height, width), word)
        chroma = np.empty(((height + 1) // 2, (width + 1) // 2, 2), word)
        for rows in bands(height, width):
            band = picture[rows].astype(np.float32) if whole else np.clip(np.nan_to_num(picture[rows]), 0, 1)
            self._put(band.reshape(-1, 4) @ of_luma, offset[0], luma[rows])
            if width % 2 or len(band) % 2:
                band = np.pad(band, ((0, len(band) % 2), (0, width % 2), (0, 0)), "edge")
            blocks = (band[0::2] + band[1::2]).reshape(-1, 8)
            self._put(blocks @ of_chroma, offset[1], chroma[rows.start // 2 : (rows.stop + 1) // 2])
        return [luma[..., None].view(np.uint8), chroma.view(np.uint8)]

    def _put(self, codes: Array, offset: float, words: Array) -> None:
        codes += np.float32(offset + 0.5)
        words[...] = np.minimum(codes, (1 << self.bits) - 1, out=codes).reshape(words.shape)
        if unused := words.itemsize * 8 - self.bits:
            words <<= unused

    def join(self, luma: Array, chroma: Array) -> Array:
        """RGBA, clamped to 0..1, from the sampled values of both planes."""
        matrix, offset = self.backward()
        height, width = luma.shape[:2]
        rgba = np.ones((height, width, 4), np.float32)
        for rows in bands(height, width):
            spread = chroma[np.arange(rows.start, rows.stop) // 2, :, :2].repeat(2, axis=1)[:, :width]
            rgba[rows, :, :3] = np.clip(np.dstack([luma[rows, :, 0], spread]) @ matrix.T + offset, 0, 1)
        return rgba
