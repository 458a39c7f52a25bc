"""The pictures that a result offers, and how they travel to the browser without loss."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..experiments.experiment import Result, decided, outcome_of, shown
from ..experiments.options import recipe_of
from ..experiments.pictures import as_shown
from ..experiments.texel import Texel, probe
from ..formats.codec import Array, bands, decode, fractions_of
from ..formats.layout import RGBA32F, Layout, uniform
from ..matrices import precision

_BAND_TEXELS = 1 << 18
CONTENTS = "Buffer's contents"
_serial = itertools.count(1)


@dataclass
class Layer:
    values: Array
    layout: Layout = RGBA32F
    probed: Callable[[int, int], list[dict[str, Any]]] = lambda x, y: []

    def packed(self, values: Array) -> tuple[dict[str, Any], bytes]:
        """Normalised values travel as their codes, if that is exactly what they are."""
        if self.layout.kind == "unorm" and (codes := _codes(values, self.layout)) is not None:
            return {"dtype": codes.dtype.name, "scale": self.layout.tops}, codes.tobytes()
        return {"dtype": values.dtype.name, "scale": [1, 1, 1, 1]}, values.tobytes()

    def first(self, room: Sequence[int]) -> dict[str, Any]:
        """Of a picture that is larger than the `room` on screen, the texels that fit. The rest are sent afterwards."""
        height, width = self.values.shape[:2]
        step = max(1, width / room[0], height / room[1])
        rows, columns = (((np.arange(math.ceil(side / step)) + 0.5) * step).astype(int) for side in (height, width))
        fitting = self.values if step == 1 else self.values.take(rows, 0, mode="clip").take(columns, 1, mode="clip")
        how, data = self.packed(fitting)
        unit = self.layout.tops if self.layout.integer else [1, 1, 1, 1]
        facts = {"integer": self.layout.integer, "srgb": self.layout.kind == "srgb", "unit": unit}
        return {"width": width, "height": height, "step": step, "data": data, **how, **facts}

    def band(self, top: int) -> tuple[dict[str, Any], bytes]:
        rows = self.values[top : top + max(1, _BAND_TEXELS // self.values.shape[1])]
        how, data = self.packed(rows)
        return {"rows": len(rows), **how}, data


def _codes(values: Array, layout: Layout) -> Array | None:
    height, width = values.shape[:2]
    tops = np.tile(np.array(layout.tops, np.float32), width)  # a whole row, which NumPy multiplies faster
    codes = np.empty((height, width * 4), np.uint8 if layout.bits <= 8 else np.uint16)
    for rows in bands(height, width):
        scaled = values[rows].reshape(-1, width * 4) * tops
        codes[rows] = rounded = np.rint(scaled)
        if np.abs(scaled - rounded).max() > 2e-7 * max(layout.tops):
            return None
    return codes


def _texel(result: Result, x: int, y: int) -> dict[str, Any]:
    assert result.pixels is not None
    return _facts(result.probe(x, y), result.pixels)


def _facts(texel: Texel, values: Array) -> dict[str, Any]:
    # As text, because JSON has no NaN. NumPy prints the shortest digits that give the same float32.
    sampled = [str(value) for value in values[texel.y, texel.x]]
    return asdict(texel) | {"raw": texel.raw.hex(" "), "sampled": sampled}


def _of_result(result: Result) -> Layer:
    assert result.pixels is not None
    return Layer(result.pixels, outcome_of(result).job.plan.view.layout, lambda x, y: [_texel(result, x, y)])


def _of_contents(result: Result) -> Layer:
    outcome = outcome_of(result)
    buffer, view = outcome.buffer, outcome.job.plan.view
    if outcome.job.yuv:
        return Layer(shown(result))
    values = decode(view.layout, buffer.texels(view))
    return Layer(values, view.layout, lambda x, y: [_facts(probe(buffer, view, values, x, y), values)])


def _of_source(result: Result) -> Layer:
    """The picture that went in, on the scale of what is shown."""
    recipe = recipe_of(result.experiment)
    rows, order = recipe.picture(outcome_of(result).job.plan.view.layer)
    return Layer(as_shown(recipe.format.planes[0], rows) if recipe.keeps_numbers else fractions_of(rows)[order])


class Layers:
    """Each is computed when the browser first asks for it. The first name is what is shown at first."""

    def __init__(self, result: Result, main: tuple[str, Array] | None = None) -> None:
        self.result, self.id, self._made = result, next(_serial), dict[str, Layer]()
        planes = [f"Plane {index}" for index in range(len(result.pitch))]
        self.names = ["Sampled"] if result.rgb is None else ["Combined", *planes]
        if outcome_of(result).shows_contents:
            self.names = [CONTENTS]
        if main:
            self.names = [main[0]]
            self._made[main[0]] = Layer(main[1], outcome_of(result).job.plan.view.layout, _of_result(result).probed)

    def __getitem__(self, name: str) -> Layer:
        if name not in self._made:
            self._made[name] = self._make(name)
        return self._made[name]

    @cached_property
    def _planes(self) -> list[Result]:
        result, view = self.result, outcome_of(self.result).job.plan.view
        pitch = result.pitch
        again = decided(result).replace(
            source=[bytes(memory) for memory in outcome_of(result).buffer.memory],
            size=result.experiment.size,
            pitch=pitch,
        )
        again = again.replace(attributes=None, values=None, draw=None, slice=view.layer, driver=result.driver)
        whole = view.size == outcome_of(result).buffer.whole(view.plane).size
        return [
            result if whole and plane == view.plane else again.replace(plane=plane).run() for plane in range(len(pitch))
        ]

    def _make(self, name: str) -> Layer:
        if name == "Source":
            return _of_source(self.result)
        if name == CONTENTS:
            return _of_contents(self.result)
        if name.startswith("Plane"):
            return _of_result(self._planes[int(name[-1])])
        if name == "Combined":
            assert self.result.rgb is not None
            yuv = outcome_of(self.result).job.yuv
            return Layer(
                self.result.rgb, uniform("float", "rgba" if yuv and yuv.has_alpha else "rgb", 32), self._probe_all
            )
        return _of_result(self.result)

    def _probe_all(self, x: int, y: int) -> list[dict[str, Any]]:
        colour = {"x": x, "y": y, "sampled": [str(value) for value in self["Combined"].values[y, x]]}
        yuv = outcome_of(self.result).job.yuv
        assert yuv
        across, down = yuv.block
        places = [(p.plane, x // across * p.every + p.first, y // down) for p in yuv.places[1:3]]
        places = [(yuv.places[0].plane, x, y), *places, *((p.plane, x, y) for p in yuv.places[3:])]
        return [colour, *(_texel(self._planes[plane], *at) for plane, *at in dict.fromkeys(places))]


def compared(ours: Layer, other: Layer, encode: bool) -> str:
    """Largest error and PSNR, over the channels and the area that both have, with 1.0 as the peak."""
    if not encode:  # sRGB stays as the shader got it
        ours, other = (
            Layer(x.values, x.layout.read_as("unorm")) if x.layout.kind == "srgb" else x for x in (ours, other)
        )
    height, width = np.minimum(ours.values.shape[:2], other.values.shape[:2])
    channels = [i for i, name in enumerate("rgba") if name in ours.layout.order and name in other.layout.order] or [0]
    largest, squares = np.zeros(2), np.zeros(2)
    for rows in bands(height, width):
        pair = [as_shown(layer.layout, layer.values[rows, :width])[..., channels] for layer in (ours, other)]
        for i, (first, second) in enumerate((pair, [side.clip(0, 1) for side in pair])):
            apart = precision.difference(first, second)
            largest[i] = max(largest[i], apart.max())
            squares[i] += np.square(apart, dtype=np.float64).sum()

    def figures(i: int) -> str:
        with np.errstate(divide="ignore"):
            psnr = -10 * np.log10(squares[i] / (height * width * len(channels)))
        return f"max error {largest[i]:.3g}, PSNR {f'{psnr:.1f} dB' if largest[i] else 'infinite'}"

    cropped = ours.values.shape != other.values.shape
    text = f"{''.join('RGBA'[i] for i in channels)}{f' over the first {width}x{height}' * cropped}: {figures(0)}"
    return text + f". Clamped to 0..1: {figures(1)}" * bool(squares[0] != squares[1])
