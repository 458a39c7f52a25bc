"""A job as a sequence of call-by-call operations. This runs in the kernel or in the worker."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Literal

from ..drivers import DriverName, open_driver
from ..drivers.thread import serialised
from ..egl.display import Display
from ..egl.objects import ClientBuffer, Image, Pbuffer
from ..egl.state import State
from ..errors import EGLError, Unavailable
from ..formats.buffer import Buffer
from ..formats.codec import Array
from ..tokens import EGL
from .job import Job, Outcome

Task = Literal["import", "combine"]  # the second gives both planes of a video buffer as RGB
_UNMODELLED = "There is no picture: the playground has no model of {} texels. The verdict is for the import alone."
_LOSSLESS = (
    " The GPU keeps this surface in tiles that Apple does not document, so locking it gives no usable rows. Only Metal "
    "on Apple's GPUs can sample it. To read the bytes, ask the decoder for the uncompressed format."
)
_UNBINDABLE = (
    "The picture shows the buffer's contents, not what GL sampled: a pbuffer without EGL_TEXTURE_FORMAT and "
    "EGL_TEXTURE_TARGET cannot be bound to a texture (EGL_BAD_MATCH)."
)


@serialised
def perform(task: Task, job: Job, buffer: Buffer, driver: DriverName) -> Outcome:
    plan, pixels, error, message, limits = job.plan, None, None, None, list[str]()
    state = State(open_driver(driver, plan.path, plan.request.backend), plan.rules)
    job = job if job.step and state.driver.glance(job.step) else replace(job, step=0)
    with Display(state) as display:
        client = ClientBuffer(state, memory := state.driver.allocate(buffer))
        if task == "combine":
            pixels = _combine(job, display, client)
        else:
            job = replace(job, plan=(plan := state.configured(plan)))
            if plan.path == "iosurface":
                display.config_attribute(EGL.BIND_TO_TEXTURE_TARGET_ANGLE)
            try:
                imported = (Pbuffer if plan.request.call == "pbuffer" else Image)(state, memory, plan)
            except EGLError as refusal:
                error, message = refusal.error, refusal.message
            else:
                if kind := buffer.description.format.unmodelled:
                    state.note(_UNMODELLED.format(kind) + _LOSSLESS * (plan.path == "iosurface"))
                else:
                    with imported:
                        pixels = _use(job, state, display, imported, limits)
                    buffer = memory.read()
        told = display.notes, list(display.calls)
    limit = limits[-1] if limits else None
    return Outcome(job, driver, client.fidelity, display.renderer, buffer, *told, pixels, error, message, limit)


def _use(job: Job, state: State, display: Display, imported: Pbuffer | Image, limits: list[str]) -> Array | None:
    @contextmanager
    def attempt(consequence: str) -> Iterator[None]:
        """After a good import, a step that fails is explained and the rest go on."""
        try:
            yield
        except EGLError as refusal:
            state.note(f"{consequence} ({refusal.error}). {refusal.reason}")
        except Unavailable as limit:
            if display.driver != "native":
                raise
            limits.append(str(limit))

    drawing, pixels = job.draw, None
    if resolved := isinstance(imported, Pbuffer) and job.plan.request.config.samples > 1 and not job.plan.view.target:
        state.note("A multisampled pbuffer is drawn into as the current surface. Its contents are shown resolved.")
    if drawing and (drawing.via == "surface" or resolved) and isinstance(imported, Pbuffer):
        with attempt("Nothing was drawn"):
            display.make_current(imported)
            display.draw(drawing)
        display.make_current()
    if job.plan.view.target is None:
        state.note(_UNBINDABLE)
        if drawing and drawing.via == "texture" and not resolved:
            state.note("Nothing was drawn, since there is no texture to draw through. Draw via the surface instead.")
        return None
    target = job.target if job.target == "external" else None
    with attempt("There are no pixels"), display.create_texture(target, filter=job.filter) as texture:
        if forgotten := job.context == "none" and isinstance(imported, Pbuffer):
            display.make_current(context=False)
        try:
            imported.bind(texture)
        finally:
            if forgotten:
                display.make_current()
        if drawing and drawing.via == "texture":
            with attempt("Nothing was drawn"):
                texture.draw(drawing)
        pixels = texture.sample(imported.size)
        if isinstance(imported, Pbuffer):
            imported.release()
    return pixels


def _combine(job: Job, display: Display, client: ClientBuffer) -> Array:
    assert job.yuv
    textures = [display.create_texture() for _ in job.yuv.channels]
    for plane, texture in enumerate(textures):
        if job.plan.request.call == "pbuffer":
            display.create_pbuffer(client, plane=plane).bind(texture)
        else:
            display.create_image(client, plane=plane, slice=job.plan.view.layer).bind(texture)
    return display.combine(*textures, matrix=job.yuv.matrix, range=job.yuv.range)
