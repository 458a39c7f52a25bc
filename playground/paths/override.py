"""What Metal and WebGPU share: an internal-format override renames a texture's format, and converts nothing."""

from dataclasses import replace

from ..formats.gl import STORAGE
from ..formats.layout import Layout
from ..tokens import EGL
from .rules import Refusal, Request, View

OVERRIDE = EGL.TEXTURE_INTERNAL_FORMAT_ANGLE


def refusal(request: Request, error: EGL, problem: str, *keys: EGL) -> Refusal:
    own = STORAGE.get(request.buffer.planes[0].layout)
    given = " and ".join(f"{key} is {request.shown(key)}" for key in (OVERRIDE, *keys))
    advice = f"Leave it out, or give {own.internal}." if own else "Leave it out."
    return Refusal(error, f"{given}, which {problem}. {advice}", dict.fromkeys((OVERRIDE, *keys)))


def renamed(seen: View, asked: Layout | None) -> View:
    if asked is None or "a" in asked.order or "a" not in seen.layout.order:
        return seen
    return replace(seen, opaque=True, written="rgb").noting(
        "The override has no alpha, so alpha is shown as 1, as GL defines it. ANGLE does not reset the stored alpha "
        "at import, and whether it hides that alpha from shaders has not been verified."
    )
