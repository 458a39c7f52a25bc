"""One value that says what happened."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from . import attributes, dispatch
from .drivers.base import FIDELITIES
from .egl.display import surprise
from .egl.objects import MIPMAP_NOTE, NO_CONTEXT_NOTE
from .errors import BadInput
from .experiment import Experiment
from .formats import codec
from .formats.codec import Array
from .formats.layout import RGBA8, Layout
from .paths.rules import Verdict, View
from .sources.kinds import Picture, Raw
from .steps import Outcome

if TYPE_CHECKING:
    from PIL.Image import Image

    from .probe import Texel


class Result:
    """A refused import is a result too. The members are described in docs/reference.md."""

    def __init__(
        self, experiment: Experiment, decided: Experiment, driver: str, outcome: Outcome, passed_over: dict[str, str]
    ) -> None:
        """`decided` is the experiment under the rule set that decides, which on a native driver is ANGLE's."""
        planned = decided._import
        self._decided, self._buffer = decided, outcome.buffer
        self.experiment, self.driver, self.passed_over = experiment, driver, passed_over
        self.error, self.pixels, self.calls = outcome.error, outcome.pixels, outcome.calls
        self.fidelity, self.renderer = outcome.fidelity, outcome.renderer
        self.message, self.limit = outcome.message, outcome.limit
        self.verdicts: dict[str, Verdict] = planned.verdicts
        self.attributes = attributes.named(planned.request.attributes)
        self.predicted = self.error == planned.verdict.error
        self.reason = planned.verdict.reason if self.predicted else surprise(self.error, planned.verdict.error)
        self.notes = [*getattr(experiment.source, "notes", ()), *(n for n in outcome.notes if n != self.reason)]
        if self.disagree:
            spec, angle = (self.verdicts[name].error or "success" for name in ("spec", "angle"))
            self.notes.insert(0, f"The spec and ANGLE disagree: the spec says {spec}, and ANGLE says {angle}.")

    @property
    def disagree(self) -> bool:
        return self.verdicts["spec"].error != self.verdicts["angle"].error

    @cached_property
    def planes(self) -> tuple[bytes, ...]:
        return self._buffer.tight()

    @property
    def pitch(self) -> tuple[int, ...]:
        return tuple(plane.pitch for plane in self._buffer.description.planes)

    @cached_property
    def fix(self) -> Experiment | None:
        if not self.error or not self.predicted:
            return None
        nearest = self._decided
        # Each step mends the first refusal, which uncovers the next. A list can hold a mistake in every attribute.
        for _ in range(len(self.attributes) + 20):
            verdict = nearest._import.verdict
            if not verdict.error:
                return nearest
            if len(nearest._import.request.attributes) > 100:  # mending one at a time would take quadratic time
                nearest = nearest.replace(attributes=None, values=None)
            else:
                nearest = nearest._mended(verdict._fix)
        return None

    @cached_property
    def rgb(self) -> Array | None:
        """For a video format: both planes imported and combined in a shader, as height x width x 4."""
        if self.pixels is None or not self._decided._yuv:
            return None
        if self._why_black:
            return np.tile(np.array([0, 0, 0, 1], np.float32), (*self._decided.size[::-1], 1))
        return dispatch.execute("combine", self._decided, self._buffer, self.driver).pixels

    @cached_property
    def image(self) -> "Image | None":
        from PIL import Image

        if self.pixels is None:
            return None
        image = Image.fromarray(codec.store(RGBA8, self._shown()))
        return image.convert("RGB") if self._decided._yuv else image

    def probe(self, x: int, y: int) -> "Texel":
        """One texel of the imported plane: where it is, its bytes and bits, and what the shader sampled."""
        from .probe import probe

        if self.pixels is None:
            raise BadInput("This result has no pixels to probe.")
        return probe(self._buffer, self._view, self.pixels, x, y)

    @property
    def _view(self) -> View:
        return self._decided._import.view_or_plain

    @property
    def _why_black(self) -> list[str]:
        return [note for note in self.notes if note in (MIPMAP_NOTE, NO_CONTEXT_NOTE)]

    def _shown(self, step: int = 1) -> Array:
        """What a person should see, as floats: sRGB encoded again, integers as fractions, and video as RGB."""
        assert self.pixels is not None
        if self.rgb is not None:
            return self.rgb[::step, ::step]
        return as_shown(self._view.layout, self.pixels[::step, ::step])

    def _source(self) -> Array:
        """The picture that went in, on the scale of `_shown`."""
        experiment = self._decided
        layer = self._view.layer
        if isinstance(experiment.source, Raw):
            experiment = experiment._decoded()
        rows, order = experiment._picture(layer)
        layout = experiment._format.planes[0]
        if layout.integer and isinstance(experiment.source, Picture) and experiment.source.whole_numbers:
            return as_shown(layout, rows)
        return codec.fractions_of(rows)[order]

    def to_dict(self) -> dict[str, Any]:
        """The verdicts and explanations as JSON values, without the pixels."""
        names = "error reason message limit predicted fidelity driver renderer passed_over attributes notes calls"
        return {name: getattr(self, name) for name in names.split()} | {
            "path": self.experiment.path,
            "format": self.experiment.format,
            "size": None if self.pixels is None else list(self.pixels.shape[1::-1]),
            "fidelity_means": FIDELITIES[self.fidelity],
            "verdicts": {
                name: {"error": verdict.error, "reason": verdict.reason, "origin": verdict.origin}
                for name, verdict in self.verdicts.items()
            },
            "fix": self.fix and self._fix_in_words(),
        }

    def _fix_in_words(self) -> list[str]:
        from .show import changes

        assert self.fix
        return changes(self._decided, self.fix)

    def __repr__(self) -> str:
        from .show import as_text

        return as_text(self)

    def _repr_html_(self) -> str:
        from .show import as_html

        return as_html(self)

    def _repr_png_(self) -> bytes | None:
        from .show import as_png

        return as_png(self)


def as_shown(layout: Layout, values: Array) -> Array:
    if layout.integer:
        return (values / np.array(layout.tops)).astype(np.float32)
    if layout.kind == "srgb":
        return np.dstack([codec.linear_to_srgb(values[..., :3]), values[..., 3]]).astype(np.float32)
    return values
