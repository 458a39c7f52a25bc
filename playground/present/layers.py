"""The pictures that a result offers, and how they travel to the browser without loss."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..experiments.experiment import Experiment, Result, decided, glance, outcome_of, shown
from ..experiments.options import job_of, recipe_of
from ..experiments.pictures import as_shown
from ..experiments.texel import Texel, probe
from ..formats.buffer import Size, reduced
from ..formats.codec import Array, bands, decode, fractions_of
from ..formats.layout import RGBA8, RGBA32F, Layout, uniform
from ..matrices import precision
from ..running.choosing import combined

_BAND_TEXELS = 1 << 18
CONTENTS = "Buffer's contents"
_serial = itertools.count(1)


@dataclass
class Layer:
    read: Callable[[], Array]  # the exact values, which a glance makes unnecessary until someone looks closer
    layout: Layout = RGBA32F
    probed: Callable[[int, int], list[dict[str, Any]]] = lambda x, y: []
    glance: tuple[Array, float, Size] | None = None  # with its step, and the whole picture's size

    @cached_property
    def values(self) -> Array:
        return self.read()

    def packed(self, values: Array) -> tuple[dict[str, Any], bytes]:
        """Normalised values travel as their codes, if that is exactly what they are."""
        layout = RGBA8 if self.layout.in_bytes else self.layout
        if values.dtype == np.uint8:
            return {"dtype": "uint8", "scale": RGBA8.tops}, values.tobytes()
        if layout.kind == "unorm" and (codes := _codes(values, layout)) is not None:
            return {"dtype": codes.dtype.name, "scale": layout.tops}, codes.tobytes()
        return {"dtype": values.dtype.name, "scale": [1, 1, 1, 1]}, values.tobytes()

    def first(self, room: Sequence[int]) -> dict[str, Any]:
        """Of a picture that is larger than the `room` on screen, the texels that fit. The rest are sent when needed."""
        if self.glance:
            fitting, step, (width, height) = self.glance
        else:
            (height, width), fitting = self.values.shape[:2], self.values
            if (step := _step((width, height), room)) > 1:
                columns, rows = (
                    ((np.arange(side) + 0.5) * step).astype(int) for side in reduced((width, height), step)
                )
                fitting = fitting.take(rows, 0, mode="clip").take(columns, 1, mode="clip")
        how, data = self.packed(fitting)
        unit = self.layout.tops if self.layout.integer else [1, 1, 1, 1]
        facts = {"integer": self.layout.integer, "srgb": self.layout.kind == "srgb", "unit": unit}
        facts["coarse"] = step > 1 or (fitting.dtype == np.uint8 and not self.layout.in_bytes)
        return {"width": width, "height": height, "step": step, "data": data, **how, **facts}

    def band(self, top: int) -> tuple[dict[str, Any], bytes]:
        rows = self.values[top : top + max(1, _BAND_TEXELS // self.values.shape[1])]
        how, data = self.packed(rows)
        return {"rows": len(rows), **how}, data


def _step(size: Size, room: Sequence[int]) -> float:
    return max(1, size[0] / room[0], size[1] / room[1])


def run_for(experiment: Experiment, room: Sequence[int]) -> Result:
    """Reads back no more than fits the `room` on screen. A video's plane is not shown first, so it gets less."""
    view = job_of(experiment).plan.view
    return glance(experiment, _step(view.size, (16, 16) if job_of(experiment).yuv else room))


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
    outcome, view = outcome_of(result), outcome_of(result).job.plan.view
    seen = outcome.pixels if outcome.job.step and not outcome.job.yuv else None
    first = None if seen is None else (seen, outcome.job.step, view.size)
    return Layer(lambda: np.asarray(result), view.layout, lambda x, y: [_texel(result, x, y)], first)


def _of_contents(result: Result) -> Layer:
    outcome = outcome_of(result)
    buffer, view = outcome.buffer, outcome.job.plan.view
    if outcome.job.yuv:
        return Layer(lambda: shown(result))
    values = decode(view.layout, buffer.texels(view))
    return Layer(lambda: values, view.layout, lambda x, y: [_facts(probe(buffer, view, values, x, y), values)])


def _of_source(result: Result) -> Layer:
    """The picture that went in, on the scale of what is shown."""
    recipe = recipe_of(result.experiment)
    rows, order = recipe.picture(outcome_of(result).job.plan.view.layer)
    values = as_shown(recipe.format.planes[0], rows) if recipe.keeps_numbers else fractions_of(rows)[order]
    return Layer(lambda: values)


class Layers:
    """Each is computed when the browser first asks for it. The first name is what is shown at first."""

    def __init__(self, result: Result, main: tuple[str, Array] | None = None, room: Sequence[int] = ()) -> None:
        self._room = room
        self.result, self.id, self._made = result, next(_serial), dict[str, Layer]()
        planes = [f"Plane {index}" for index in range(len(result.pitch))]
        self.names = ["Combined", *planes] if outcome_of(result).is_video else ["Sampled"]
        if outcome_of(result).shows_contents:
            self.names = [CONTENTS]
        if main:
            self.names = [main[0]]
            self._made[main[0]] = Layer(
                lambda: main[1], outcome_of(result).job.plan.view.layout, _of_result(result).probed
            )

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
            return self._combined()
        return _of_result(self.result)

    def _combined(self) -> Layer:
        outcome, size = outcome_of(self.result), self.result.experiment.size
        layout = uniform("float", "rgba" if outcome.job.yuv and outcome.job.yuv.has_alpha else "rgb", 32)
        step = _step(size, self._room) if self._room and outcome.driver == "gles" and not outcome.why_black else 0
        seen = combined(outcome, step) if step else None
        return Layer(lambda: shown(self.result), layout, self._probe_all, None if seen is None else (seen, step, size))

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
            Layer(x.read, x.layout.read_as("unorm")) if x.layout.kind == "srgb" else x for x in (ours, other)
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
