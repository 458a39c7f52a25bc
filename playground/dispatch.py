"""Where a job runs: in this process, or in the worker."""

import sys
from functools import cache

from .buffer import Buffer
from .drivers import NATIVE_HOSTS, why_not_native
from .errors import PlaygroundError, Unavailable
from .experiment import Experiment
from .recipe import DEFAULT_FORMATS
from .steps import Outcome, perform

_BYTES, _TEXELS = bytes.fromhex("3366ccff 00ff0033"), [[[0.8, 0.4, 0.2, 1], [0, 1, 0, 0.2]]]  # BGRA, and as sampled


def execute(job: str, experiment: Experiment, buffer: Buffer, driver: str) -> Outcome:
    if driver == "native":
        wine = sys.platform == "linux" and NATIVE_HOSTS.get(experiment.path) == "win32"
        if not wine and (reason := why_not_native(experiment.path)):
            raise Unavailable(reason)
        from . import worker

        return (worker.WINE if wine else worker.HOST).perform(job, experiment, buffer, driver)
    from .drivers.gl.loader import Taken

    try:
        return perform(job, experiment, buffer, driver)
    except Taken:
        from . import worker

        return worker.HOST.perform(job, experiment, buffer, driver)


@cache
def native_fault(path: str, backend: str) -> str | None:
    """Why the native driver cannot be trusted here, or None once it has imported two known texels."""
    import numpy as np

    trial = Experiment(
        path, DEFAULT_FORMATS[path], source=_BYTES, size=(2, 1), backend=backend, rules="angle", driver="native"
    )
    try:
        outcome = execute("import", trial, trial._build(), "native")
    except PlaygroundError as error:
        return str(error)
    if outcome.pixels is not None and np.allclose(outcome.pixels, _TEXELS, atol=0.002):
        return None
    got = outcome.error or outcome.limit or ("no pixels" if outcome.pixels is None else "wrong texels")
    return f"The native driver failed a trial import of two known texels: {got}."


def check_native(path: str, backend: str) -> None:
    """Raises Unavailable unless `auto` may choose the native driver."""
    if reason := why_not_native(path) or native_fault(path, backend):
        raise Unavailable(reason)
