"""The device-query tab: a short program on the call-by-call API."""

import ctypes
from typing import Any

from ..drivers import DriverName
from ..egl.display import DEVICE_ATTRIBUTES
from ..errors import EGLError, Unavailable
from ..experiments.experiment import Experiment
from ..formats.codec import Array
from ..paths import PATHS
from ..paths.rules import Backend
from ..running.choosing import open_display

_UNTOUCHED = 0xC0FFEE
BACKENDS = list(DEVICE_ATTRIBUTES)


def query(backend: Backend, experiment: Experiment, driver: DriverName) -> tuple[dict[str, Any], Array | None]:
    """Every device attribute's answer on a back end. On CGL, also what a second, sharing context samples."""
    path = next(name for name, path in PATHS.items() if backend in path.backends)
    with open_display(path, backend=backend, driver=driver) as display:
        rows, answers = [], {}
        for attribute in (attribute for known in DEVICE_ATTRIBUTES.values() for attribute in known):
            value, error, reason = ctypes.c_void_p(_UNTOUCHED), None, ""
            try:
                answers[attribute] = display.query_device(attribute, value)
            except EGLError as refusal:
                error, reason = refusal.error, refusal.reason
            shown = f"0x{value.value:X}, untouched" if value.value == _UNTOUCHED else repr(answers[attribute])[:60]
            rows.append({"attribute": str(attribute), "error": error, "reason": reason, "value": shown})
        report = {"backend": backend, "backends": BACKENDS, "rows": rows, "limit": None}
        if backend != "cgl":
            return report, None
        texture = display.create_texture()
        display.create_pbuffer(display.create_buffer("BGRA", source=experiment.source, size=experiment.size)).bind(
            texture
        )
        context, pixel_format = answers.values()
        try:
            return report, display.create_shared_context(pixel_format, context).sample(texture)
        except Unavailable as limit:
            return report | {"limit": str(limit)}, None
