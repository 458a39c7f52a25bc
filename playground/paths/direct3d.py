"""What Direct3D 9 and 11 share of EGL_ANGLE_d3d_texture_client_buffer."""

from ..tokens import EGL
from . import front_end, handles
from .mistakes import other_device
from .rules import Refusal, Request, Rule, View, only_if, rule

TEXT = "EGL_ANGLE_d3d_texture_client_buffer, section 3.5.3"
RESTRICTIONS = "EGL_ANGLE_d3d_texture_client_buffer, table egl.restrictions"


def same_device(request: Request) -> Refusal | None:
    return other_device(request, EGL.BAD_PARAMETER, EGL[f"{request.backend.upper()}_DEVICE_ANGLE"])


def for_pointers(*rules: Rule) -> list[Rule]:
    return only_if(lambda request: not request.by_handle, *rules)


def for_handles(*rules: Rule) -> list[Rule]:
    return only_if(lambda request: request.by_handle, *rules)


def spec(opens: Rule, *restrictions: Rule) -> dict[str, tuple[Rule, ...]]:
    pbuffer = (
        front_end.config_exists,
        front_end.display_has_the_extension,
        front_end.buffer_type_is(EGL.D3D_TEXTURE_ANGLE, TEXT, handles.TOKEN),
        *for_pointers(Rule(handles.pointer_is_no_handle, TEXT), Rule(same_device, TEXT), *restrictions),
        *for_handles(opens),
        *front_end.core_pbuffer(),
        *for_handles(handles.size_matches_in_the_spec),
    )
    return {"pbuffer": pbuffer, "image": (front_end.no_such_call(TEXT),)}


ANGLE_PBUFFER = (
    *front_end.angle_pbuffer(EGL.D3D_TEXTURE_ANGLE, handles.TOKEN),
    front_end.config_binds_it,
    *for_handles(handles.size_is_given),
)


def right_attributes(request: Request) -> dict[int, int]:
    size: dict[int, int] = dict(zip(front_end.SIZE_KEYS, request.buffer.size, strict=True)) if request.by_handle else {}
    return size | front_end.right_texture(request) if request.call == "pbuffer" else {}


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
        *handles.notes(request) * request.by_handle,
        *(f"{key} is ignored: the pbuffer takes the texture's size." for key in wrong),
        *(f"{key} is accepted here, and has no effect." for key in keys if request.get(key)),
    )
