"""The texture viewer: a result's picture, verdict and fidelity."""

import traitlets

from playground import Result
from playground.present import has_picture
from playground.present.layers import Layer, Layers, compared

from .base import Reply
from .results import ShowsResult
from .scripts import module


class Viewer(ShowsResult):
    """Zooms, probes and compares the picture of a `result`: `Viewer(pg.run("d3d11"), layout={"width": "50%"})`."""

    _esm = module("viewer.js", "ViewerPart")

    _frame = traitlets.Dict(default_value=None, allow_none=True).tag(sync=True)
    _pinned_as = traitlets.Unicode().tag(sync=True)

    def __init__(self, result: Result | None = None, **traits: object) -> None:
        self._layers: Layers | None = None
        self._pinned: Layers | None = None
        self._room = 640, 420  # the stage's size, until the browser has told it
        super().__init__(result, **traits)

    def _present(self) -> None:
        super()._present()
        self._show(None)  # first, so that a failure leaves no stale picture
        self._show(Layers(self.result, room=self._room) if self.result and has_picture(self.result) else None)

    def _show(self, layers: Layers | None) -> None:
        self._layers = layers
        self._frame = layers and {"id": layers.id, "names": layers.names, **layers[layers.names[0]].first(self._room)}

    def _do_room(self, width: int, height: int) -> None:
        self._room = min(max(width, 64), 2048), min(max(height, 64), 1200)

    def _layer(self, frame: int, name: str) -> Layer | None:
        """None where the browser asks about a picture that has been replaced."""
        if not self._layers or self._layers.id != frame:
            return None
        if name == "Pinned":
            return self._pinned[self._pinned.names[0]] if self._pinned else None
        return self._layers[name]

    def _do_layer(self, frame: int, name: str) -> Reply:
        first = layer.first(self._room) if (layer := self._layer(frame, name)) else {"stale": True, "data": b""}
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

    def close(self) -> None:
        super().close()
        self._pinned = None
        self._show(None)
