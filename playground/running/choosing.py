"""Which driver takes a job, and whether it runs in this process or in a worker."""

import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from ..arguments import choose
from ..drivers import DRIVERS, NATIVE_HOSTS, DriverName, open_driver, why_not_native
from ..drivers.base import T
from ..drivers.gl.loader import Taken
from ..drivers.thread import serialised
from ..egl.display import Display
from ..egl.plan import plan
from ..egl.recipe import recipe
from ..egl.state import State
from ..errors import BadInput, PlaygroundError, Unavailable, brief
from ..formats.buffer import Buffer
from ..formats.codec import Array
from ..formats.tables import PathName
from ..paths import PATHS, find_path
from ..paths.rules import RULE_SETS, Backend, RuleSet
from .job import Job, Outcome
from .steps import Task, perform

_BYTES, _TEXELS = bytes.fromhex("3366ccff 00ff0033"), [[[0.8, 0.4, 0.2, 1], [0, 1, 0, 0.2]]]  # BGRA, and as sampled


def run_job(job: Job, on_native: Callable[[], Job], buffer: Buffer, asked: DriverName) -> Outcome:
    """`on_native` gives the same job under ANGLE's rules, since there ANGLE decides."""

    def attempt(driver: DriverName) -> Outcome:
        outcome = execute("import", on_native() if driver == "native" else job, buffer, driver)
        if asked == "auto" and outcome.limit:
            raise Unavailable(outcome.limit)
        return outcome

    outcome, passed_over = _first_that_works(attempt, asked, job.plan.path, job.plan.request.backend)
    return replace(outcome, passed_over=passed_over)


def exact_pixels(outcome: Outcome) -> Array | None:
    """After a glance, the buffer as it was left is imported again."""
    if not outcome.job.step or outcome.pixels is None:
        return outcome.pixels
    return execute("import", replace(outcome.job, draw=None, step=0), outcome.buffer, outcome.driver).pixels


def combined(outcome: Outcome, step: float = 0) -> Array | None:
    """For video: every plane imported on the same driver, and converted to RGB in a shader.

    With a `step`, the driver may give a glance, which is in bytes.
    """
    if not outcome.is_video:
        return None
    if outcome.why_black:
        return np.tile(np.array([0, 0, 0, 1], np.float32), (*outcome.buffer.description.size[::-1], 1))
    return execute("combine", replace(outcome.job, step=step), outcome.buffer, outcome.driver).pixels


def open_display(
    path: PathName,
    *,
    backend: Backend | None = None,
    rules: RuleSet = "spec",
    driver: DriverName = "auto",
    device: object = None,
) -> Display:
    """A display whose context is current, on which you make the calls one by one.

    `path`, `backend`, `rules` and `driver` are as for `pg.run`. `device` is your own wgpu device, for the path webgpu.

    >>> with pg.open_display("d3d11") as display:
    ...     texture = display.create_texture()
    ...     display.create_pbuffer(display.create_buffer(size=(4, 2))).bind(texture)
    ...     texture.sample().shape
    (2, 4, 4)
    """
    found = find_path(path)
    backend, rules, driver = (
        found.backend(backend),
        choose("rules", rules, RULE_SETS),
        choose("driver", driver, DRIVERS),
    )
    if device is not None and (found.name != "webgpu" or not hasattr(device, "create_texture")):
        raise BadInput(f"device is a wgpu device, for the path webgpu, not {brief(device)}.")
    opened, passed_over = _first_that_works(
        lambda name: serialised(open_driver)(name, found.name, backend, device), driver, found.name, backend
    )
    display = Display(State(opened, rules))
    display.passed_over = passed_over
    return display


def _first_that_works(
    attempt: Callable[[DriverName], T], asked: DriverName, path: PathName, backend: Backend
) -> tuple[T, dict[str, str]]:
    """With the reason why each earlier driver was passed over. A driver that is asked for by name never falls back."""
    if asked != "auto":
        return attempt(asked), {}
    passed_over: dict[str, str] = {}
    for driver in DRIVERS[1:]:
        try:
            if driver == "native" and (reason := why_not_native(path) or native_fault(path, backend)):
                raise Unavailable(reason)
            return attempt(driver), passed_over
        except Unavailable as error:
            passed_over[driver] = str(error)
    raise Unavailable("No driver can run this. " + " ".join(f"{name}: {why}" for name, why in passed_over.items()))


def execute(task: Task, job: Job, buffer: Buffer, driver: DriverName) -> Outcome:
    wine = driver == "native" and sys.platform == "linux" and NATIVE_HOSTS.get(job.plan.path) == "win32"
    if driver != "native":
        with suppress(Taken):
            return perform(task, job, buffer, driver)
    elif not wine and (reason := why_not_native(job.plan.path)):
        raise Unavailable(reason)
    from . import worker  # seldom needed, so `import playground` leaves it out

    return (worker.WINE if wine else worker.HOST).perform(task, job, buffer, driver)


@cache
def native_fault(path: PathName, backend: Backend) -> str | None:
    """Why the native driver cannot be trusted here, or None once it has imported two known texels."""
    found = PATHS[path]
    buffer = recipe(found, {"format": found.default_format, "source": _BYTES, "size": (2, 1)}).build()
    trial = Job(plan(path, backend, "angle", found.default_call, lambda use: buffer.description, None))
    try:
        outcome = execute("import", trial, buffer, "native")
    except PlaygroundError as error:
        return str(error)
    if outcome.pixels is not None and np.allclose(outcome.pixels, _TEXELS, atol=0.002):
        return None
    got = outcome.error or outcome.limit or ("no pixels" if outcome.pixels is None else "wrong texels")
    return f"The native driver failed a trial import of two known texels: {got}."
