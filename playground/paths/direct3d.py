"""What Direct3D 9 and 11 share of EGL_ANGLE_d3d_texture_client_buffer."""

from ..tokens import EGL
from . import front_end
from .mistakes import other_device
from .rules import Refusal, Request, Rule, View, rule

TEXT = "EGL_ANGLE_d3d_texture_client_buffer, section 3.5.3"
RESTRICTIONS = "EGL_ANGLE_d3d_texture_client_buffer, table egl.restrictions"


def same_device(request: Request) -> Refusal | None:
    return other_device(request, EGL.BAD_PARAMETER, EGL[f"{request.backend.upper()}_DEVICE_ANGLE"])


def spec(*restrictions: Rule) -> dict[str, tuple[Rule, ...]]:
    buffer_type = front_end.buffer_type_is(EGL.D3D_TEXTURE_ANGLE, TEXT)
    return {
        "pbuffer": (buffer_type, Rule(same_device, TEXT), *restrictions, *front_end.core_pbuffer()),
        "image": (front_end.no_such_call(TEXT),),
    }


ANGLE_PBUFFER = (*front_end.angle_pbuffer(EGL.D3D_TEXTURE_ANGLE), front_end.config_binds_rgba)


@rule("ANGLE, SurfaceD3D.cpp: initialize")
def colorspace_only_if_typeless(request: Request) -> Refusal | None:
    name = request.buffer.format.name
    if EGL.GL_COLORSPACE not in request or name.endswith("TYPELESS"):
        return None
    return Refusal(
        EGL.BAD_MATCH,
        f"EGL_GL_COLORSPACE is {request.shown(EGL.GL_COLORSPACE)}, but only a TYPELESS texture takes it. "
        f"{name} has its colour space in its name, so remove the attribute.",
        {EGL.GL_COLORSPACE: None},
    )


def noting_ignored(seen: View, request: Request, *keys: EGL) -> View:
    """Adds a note for each attribute that is accepted and then has no effect."""
    sides = dict(zip(front_end.SIZE_KEYS, seen.size, strict=True))
    wrong = [key for key, side in sides.items() if request.get(key, side) != side]
    return seen.noting(
        *(f"{key} is ignored: the pbuffer takes the texture's size." for key in wrong),
        *(f"{key} is accepted here, and has no effect." for key in keys if request.get(key)),
    )
