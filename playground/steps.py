"""An experiment as a sequence of call-by-call operations. This runs in the kernel or in the worker."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from .buffer import Buffer
from .drivers import open_driver
from .drivers.thread import serialised
from .egl.display import Display
from .egl.objects import ClientBuffer, Image, Pbuffer
from .errors import EGLError, Unavailable
from .experiment import Experiment
from .formats.codec import Array
from .tokens import EGL


@dataclass
class Outcome:
    buffer: Buffer  # afterwards
    fidelity: str
    renderer: str
    error: str | None = None
    message: str | None = None
    limit: str | None = None
    pixels: Array | None = None
    notes: list[str] = field(default_factory=list)
    calls: list[str] = field(default_factory=list)


@serialised
def perform(job: str, experiment: Experiment, buffer: Buffer, driver: str) -> Outcome:
    """`job` is "import", or "combine" for both planes of a video buffer as RGB."""
    with Display(open_driver(driver, experiment.path, experiment.backend), experiment.rules) as display:
        client = display._adopt(buffer)
        outcome = Outcome(buffer, client.fidelity, display.renderer)
        (_import if job == "import" else _combine)(experiment, display, client, outcome)
        if job == "import" and not outcome.error:
            outcome.buffer = client._memory.read()
        outcome.notes, outcome.calls = display.notes, list(display.calls)
    return outcome


def _import(experiment: Experiment, display: Display, client: ClientBuffer, outcome: Outcome) -> None:
    @contextmanager
    def attempt(consequence: str) -> Iterator[None]:
        """After a good import, a step that fails is explained and the rest go on."""
        try:
            yield
        except EGLError as refusal:
            display._note(f"{consequence} ({refusal.error}). {refusal.reason}")
        except Unavailable as limit:
            if display.driver != "native":
                raise
            outcome.limit = str(limit)

    if experiment.path == "iosurface":
        display.config_attribute(EGL.BIND_TO_TEXTURE_TARGET_ANGLE)
    try:
        imported = display._create(Pbuffer if experiment.call == "pbuffer" else Image, client, experiment._import)
    except EGLError as refusal:
        outcome.error, outcome.message = refusal.error, refusal.message
        return
    drawing = experiment.draw
    with imported:
        if drawing and drawing.via == "surface":
            with attempt("Nothing was drawn"):
                display.make_current(imported)
                display.draw(drawing)
            display.make_current()
        target = "external" if experiment.target == "external" else None
        with attempt("There are no pixels"), display.create_texture(target, filter=experiment.filter) as texture:
            if forgotten := experiment.context == "none" and experiment.call == "pbuffer":
                display.make_current(context=False)
            try:
                imported.bind(texture)
            finally:
                if forgotten:
                    display.make_current()
            if drawing and drawing.via == "texture":
                with attempt("Nothing was drawn"):
                    texture.draw(drawing)
            outcome.pixels = texture.sample(imported.size)
            if experiment.call == "pbuffer":
                imported.release()


def _combine(experiment: Experiment, display: Display, client: ClientBuffer, outcome: Outcome) -> None:
    textures = [display.create_texture() for _ in range(2)]
    view, yuv = experiment._import.view, experiment._yuv
    assert view and yuv
    for plane, texture in enumerate(textures):
        if experiment.call == "pbuffer":
            display.create_pbuffer(client, plane=plane).bind(texture)
        else:
            display.create_image(client, plane=plane, slice=view.layer).bind(texture)
    outcome.pixels = display.combine(*textures, matrix=yuv.matrix, range=yuv.range)
