"""One value that describes an import, and one that says what happened. Each leads to the other."""

import inspect
import io
import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import PurePath
from typing import TYPE_CHECKING, ParamSpec, Self

import numpy as np

from .. import files
from ..arguments import choose
from ..code import attributes
from ..drivers.base import FIDELITIES
from ..errors import BadInput, brief
from ..formats.codec import Array
from ..paths.rules import RULE_SETS, RuleSet
from ..running.choosing import combined, exact_pixels, run_job
from ..running.job import Job, Outcome
from . import fixes, python, reprs, saved
from .options import Options, buffer_of, job_of
from .pictures import as_shown, image_of, png_of
from .texel import Texel, probe

if TYPE_CHECKING:
    from PIL.Image import Image

    from ..export.program import Program

P = ParamSpec("P")


class Experiment(Options):
    """A buffer, a call and its attributes. It is immutable and complete: a source file is read when it is made.

    >>> pg.Experiment("d3d11", "NV12", rules="angle").replace(plane=1).run().pixels.shape
    (140, 210, 4)
    """

    def run(self) -> "Result":
        """Makes the buffer, imports it and samples it."""
        return glance(self, 0)

    def to_dict(self) -> dict[str, object]:
        """The saved form, as JSON values."""
        return saved.to_dict(self)

    @classmethod
    def from_dict(cls, data: Mapping[str, object]) -> Self:
        """`Experiment.from_dict(experiment.to_dict())`. It reads no file and runs no code, whatever `data` says."""
        return cls(**saved.options_of(data))

    def save(self, file: files.File) -> None:
        """Writes a JSON `file` that holds the source too: `experiment.save("mine.json")`."""
        files.write(file, json.dumps(self.to_dict(), indent=1) + "\n")

    @classmethod
    def load(cls, file: files.File) -> Self:
        """Opens a `file` that any release has saved: `Experiment.load("mine.json")`."""
        data = files.read_json(file, saved.LONGEST_FILE)
        try:
            return cls.from_dict(data)
        except BadInput as error:
            raise BadInput(f"{file}: {error}") from None

    def to_python(self) -> str:
        """A program that repeats this experiment."""
        return python.program(self)

    def to_program(self) -> "Program":
        """The same import as C++ (Direct3D, WebGPU) or Objective-C (IOSurface, Metal), for its own platform."""
        from ..export.program import program  # seldom needed, so `import playground` leaves it out

        return program(job_of(fixes.judged_by(self, "angle")), buffer_of(self))

    def __repr__(self) -> str:
        options = "".join(f", {name}={brief(value)}" for name, value in saved.changed_options(self).items())
        source = f", source={getattr(self.source, 'name', 'WGSL')!r}" if self.source else ""
        return f"Experiment({self.path!r}, {self.format!r}{source}{options})"


class Result:
    """What `pg.run` gives. A refused import is a result too. Left at the end of a cell, it shows itself.

    `error` is None or the EGL error's name, `reason` says why, and `verdicts` has both rule sets' answers. `pixels` is
    height x width x 4, as a shader samples it. `notes` has warnings, and `fidelity` says how real the result is.

    >>> result = pg.run("d3d9", pool="MANAGED", driver="reference")
    >>> result.error, result.fix.run().error
    ('EGL_BAD_PARAMETER', None)
    """

    def __init__(self, experiment: Experiment, outcome: Outcome) -> None:
        self._outcome, plan = outcome, outcome.job.plan
        self.experiment, self.driver, self.passed_over = experiment, outcome.driver, outcome.passed_over
        self.error, self.calls = outcome.error, outcome.calls
        self.fidelity, self.renderer = outcome.fidelity, outcome.renderer
        self.message, self.limit = outcome.message, outcome.limit
        self.verdicts, self.attributes = plan.verdicts, attributes.named(plan.request.attributes)
        self.predicted, self.reason = self.error == plan.verdict.error, plan.reason(self.error)
        self.pitch = tuple(plane.pitch for plane in outcome.buffer.description.planes[: len(outcome.buffer.memory)])
        self.config = plan.request.chosen if plan.request.wanted is not None else plan.request.config
        self.config = self.config if plan.request.call == "pbuffer" else None
        self.notes = [*getattr(experiment.source, "notes", ()), *(n for n in outcome.notes if n != self.reason)]
        spec, angle = (self.verdicts[name].error or "success" for name in ("spec", "angle"))
        self.disagree = spec != angle
        if self.disagree:
            self.notes.insert(0, f"The spec and ANGLE disagree: the spec says {spec}, and ANGLE says {angle}.")

    @cached_property
    def pixels(self) -> Array | None:
        """Height x width x 4, as a shader samples the imported plane."""
        return exact_pixels(self._outcome)

    @cached_property
    def planes(self) -> tuple[bytes, ...]:
        """The buffer afterwards: each plane's bytes, without padding."""
        return self._outcome.buffer.tight()

    @cached_property
    def fix(self) -> Experiment | None:
        """For a refusal, the nearest experiment that imports."""
        return fix_by(self, self._outcome.job.plan.rules) if self.error and self.predicted else None

    @cached_property
    def rgb(self) -> Array | None:
        """For a video format: every plane imported and combined in a shader, as height x width x 4."""
        return combined(self._outcome)

    @cached_property
    def image(self) -> "Image | None":
        """What a person should see, as an 8-bit Pillow image."""
        if not has_picture(self):
            return None
        video, yuv = combined(self._outcome, 1), self._outcome.job.yuv
        image = image_of(shown(self) if video is None else video)
        return image.convert("RGB") if video is not None and yuv and not yuv.has_alpha else image

    def probe(self, x: int, y: int) -> Texel:
        """The texel at (`x`, `y`): where it is, its bytes and bits, and what was sampled. `result.probe(0, 0).raw`"""
        return probe(self._outcome.buffer, self._outcome.job.plan.view, _pixels_of(self), x, y)

    def save(self, file: files.File) -> None:
        """Writes a `file` by its suffix, as in `result.save("x.png")`.

        .png is `image`, .npy is the exact `pixels`, and .raw, .bin or .yuv is the `planes`, one after another.
        """
        files.write(file, contents(self, PurePath(str(file)).suffix))

    def __array__(self, dtype: np.dtype | None = None, copy: bool | None = None) -> Array:
        """`np.asarray(result)` is `result.pixels`."""
        pixels = _pixels_of(self)
        if copy is False and dtype not in (None, pixels.dtype):
            raise ValueError(f"The pixels are {pixels.dtype}, so {dtype} needs a copy.")
        return pixels.astype(pixels.dtype if dtype is None else dtype, copy=bool(copy))

    def to_dict(self) -> dict[str, object]:
        """The verdicts and explanations as JSON values, without the pixels."""
        names = "error reason message limit predicted fidelity driver renderer passed_over attributes notes calls"
        steps = self._fixes_in_words
        return {name: getattr(self, name) for name in names.split()} | {
            "path": self.experiment.path,
            "format": self.experiment.format,
            "size": None if self._outcome.pixels is None else list(self._outcome.job.plan.view.size),
            "config": self.config and str(self.config),
            "fidelity_means": FIDELITIES[self.fidelity],
            "verdicts": {
                name: {"error": verdict.error, "reason": verdict.reason, "origin": verdict.origin, "fix": steps[name]}
                for name, verdict in self.verdicts.items()
            },
            "fix": steps[self._outcome.job.plan.rules] if self.predicted else None,
        }

    @cached_property
    def _fixes_in_words(self) -> dict[str, list[str] | None]:
        found = {rules: fix_by(self, rules) for rules in RULE_SETS}
        return {
            rules: fixes.in_words(fixes.judged_by(decided(self), rules), fix) if fix else None
            for rules, fix in found.items()
        }

    def _remarks(self) -> reprs.Remarks:
        return reprs.remarks(self._outcome, self._fixes_in_words, self.notes)

    def __repr__(self) -> str:
        return reprs.as_text(self.experiment, self._outcome, self._remarks())

    def _repr_html_(self) -> str:
        return reprs.as_html(self.experiment, self._outcome, self._remarks(), self._repr_png_())

    def _repr_png_(self) -> bytes | None:
        return None if not has_picture(self) else png_of(image_of(shown(self, reprs.step(self.experiment))))


def glance(experiment: Experiment, step: float) -> Result:
    """Runs it, but may read back only one texel in `step`. The result gets its exact pixels when they are asked for."""
    job = job_of(experiment)  # first, so that a list that cannot be read is reported before any work is done

    def on_native() -> Job:
        return job if experiment.rules == "angle" else job_of(experiment.replace(rules="angle"))

    return Result(experiment, run_job(replace(job, step=step), on_native, buffer_of(experiment), experiment.driver))


def outcome_of(result: Result) -> Outcome:
    return result._outcome


def decided(result: Result) -> Experiment:
    """The experiment under the rule set that decided, which on a native driver is ANGLE's."""
    rules = result._outcome.job.plan.rules
    return result.experiment if rules == result.experiment.rules else result.experiment.replace(rules=rules)


def fix_by(result: Result, rules: RuleSet) -> Experiment | None:
    """The nearest experiment that one rule set lets in, or None where it lets this one in."""
    return fixes.nearest_that_imports(fixes.judged_by(decided(result), rules)) if result.verdicts[rules].error else None


def contents(result: Result, suffix: str) -> bytes:
    """What `Result.save` writes."""
    suffix = choose("kind of file for a result", suffix, (".png", ".npy", ".raw", ".bin", ".yuv"))
    if suffix == ".yuv" and not result._outcome.job.yuv:
        raise BadInput(f"{result.experiment.format} is no video format, and nothing is converted. Save it as .raw.")
    if suffix not in (".png", ".npy") and result.planes:
        return b"".join(result.planes)
    if suffix == ".png" and result.image:
        return png_of(result.image)
    np.save(stream := io.BytesIO(), _pixels_of(result))
    return stream.getvalue()


def _pixels_of(result: Result) -> Array:
    if result.pixels is None:
        why = f"{result.error}: {result.reason}" if result.error else result.limit or " ".join(result.notes)
        raise BadInput(f"This result has no pixels. {why}")
    return result.pixels


def has_picture(result: Result) -> bool:
    return result._outcome.pixels is not None or result._outcome.shows_contents


def shown(result: Result, step: int = 1) -> Array:
    """What a person should see of every nth texel, as floats. Video is RGB."""
    if (outcome := result._outcome).shows_contents:
        return outcome.buffer.picture(0, outcome.job.yuv)[::step, ::step].astype(np.float32)
    if result.rgb is not None:
        return result.rgb[::step, ::step]
    return as_shown(result._outcome.job.plan.view.layout, _pixels_of(result)[::step, ::step])


def _running(make: Callable[P, Experiment]) -> Callable[P, Result]:
    """`run` takes exactly what Experiment takes, for type checkers and for Shift-Tab alike."""

    def run(*arguments: P.args, **options: P.kwargs) -> Result:
        """Imports a buffer into GL and samples it. The result has the picture, or the error with its reason and fix.

        >>> pg.run("iosurface", "BGRA", source=bytes([0, 0, 255, 255]), size=(1, 1)).pixels.tolist()
        [[[1.0, 0.0, 0.0, 1.0]]]
        """
        return make(*arguments, **options).run()

    run.__qualname__ = "run"
    run.__signature__ = inspect.signature(make).replace(return_annotation=Result)  # type: ignore[attr-defined]
    run.__doc__ = f"{inspect.getdoc(run)}\n\n{Options.__init__.__doc__}"
    return run


run = _running(Experiment)
