"""The texture viewer: a result's picture, verdict and fidelity."""

from typing import Any

import traitlets

from playground import BadInput, Result
from playground.present.layers import Layer, Layers, compared

from .base import Reply, Widget, static

SCRIPTS = ("dom.js", "pixels.js", "stage.js", "viewer.js", "verdict.js")


class Viewer(Widget):
    """`Viewer(result)` zooms, probes and compares any Result. Assign to `.result` to show another."""

    _esm = static(*SCRIPTS, "alone.js")

    result = traitlets.Instance(Result, allow_none=True)
    _verdict = traitlets.Dict(allow_none=True).tag(sync=True)
    _frame = traitlets.Dict(allow_none=True).tag(sync=True)
    _pinned_as = traitlets.Unicode().tag(sync=True)

    def __init__(self, result: Result | None = None) -> None:
        if not isinstance(result, Result | None):
            raise BadInput(f"Viewer shows a Result, not a {type(result).__name__}.")
        self._layers: Layers | None = None
        self._pinned: Layers | None = None
        super().__init__()
        self._verdict = self._frame = None
        self.result = result

    @traitlets.observe("result")
    def _on_result(self, _: Any) -> None:
        with self._busy, self.hold_sync():
            result = self.result
            self._verdict = result and result.to_dict()
            self._show(None)  # first, so that a failure leaves no stale picture
            self._show(Layers(result) if result and result.pixels is not None else None)

    def _show(self, layers: Layers | None) -> None:
        self._layers = layers
        self._frame = layers and {"id": layers.id, "names": layers.names, **layers[layers.names[0]].first()}

    def _layer(self, frame: int, name: str) -> Layer | None:
        """None where the browser asks about a picture that has been replaced."""
        if not self._layers or self._layers.id != frame:
            return None
        if name == "Pinned":
            return self._pinned[self._pinned.names[0]] if self._pinned else None
        return self._layers[name]

    def _do_layer(self, frame: int, name: str) -> Reply:
        first = layer.first() if (layer := self._layer(frame, name)) else {"stale": True, "data": b""}
        return first, [first.pop("data")]

    def _do_band(self, frame: int, name: str, top: int) -> Reply:
        how, data = layer.band(top) if (layer := self._layer(frame, name)) else ({"stale": True}, b"")
        return how, [data]

    def _do_probe(self, frame: int, name: str, x: int, y: int) -> Reply:
        return {"texels": layer.probed(x, y) if (layer := self._layer(frame, name)) else []}, []

    def _do_compare(self, frame: int, name: str, other: str, encode: bool = True) -> Reply:
        ours, theirs = self._layer(frame, name), self._layer(frame, other)
        return {"figures": compared(ours, theirs, encode) if ours and theirs else ""}, []

    def _do_pin(self) -> None:
        self._pinned = self._layers
        self._pinned_as = f"{self._layers.result.experiment.format} (#{self._layers.id})" if self._layers else ""

    def _still(self) -> dict[str, Any]:
        image = self.result and self.result._repr_png_()
        return {"text/plain": repr(self.result)} | ({"image/png": image} if image else {})

    def close(self) -> None:
        """Lets go of the pictures, since IPython's `Out` may keep the widget itself for ever."""
        super().close()
        self.result = self._pinned = None
