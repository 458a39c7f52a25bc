"""What Metal and WebGPU share: an internal-format override renames a texture's format, and converts nothing."""

from ..formats.gl import STORAGE
from ..formats.layout import Layout
from ..tokens import EGL
from .rules import Refusal, Request

OVERRIDE = EGL.TEXTURE_INTERNAL_FORMAT_ANGLE


def refusal(request: Request, error: EGL, problem: str, *keys: EGL) -> Refusal:
    own = STORAGE.get(request.buffer.planes[0].layout)
    given = " and ".join(f"{key} is {request.shown(key)}" for key in (OVERRIDE, *keys))
    advice = f"Leave it out, or give {own.internal}." if own else "Leave it out."
    return Refusal(error, f"{given}, which {problem}. {advice}", dict.fromkeys((OVERRIDE, *keys)))


def drops_alpha(held: Layout, asked: Layout | None) -> bool:
    return asked is not None and "a" in held.order and "a" not in asked.order
