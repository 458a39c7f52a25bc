"""EGL_ANGLE_metal_texture_client_buffer."""

from dataclasses import replace

from ..formats import layout as L
from ..formats.gl import STORAGE, named_layout, nearest, widened
from ..tokens import EGL, GL
from . import front_end, override
from .fields import DEVICE
from .mistakes import context_given, other_device, slice_missing
from .override import OVERRIDE
from .rules import Path, Refusal, Request, View, plain_view, rule

TEXT = "EGL_ANGLE_metal_texture_client_buffer, section 2.5.1"
SOURCE = "ANGLE, ImageMtl.mm: ValidateClientBuffer"
SLICE = EGL.METAL_TEXTURE_ARRAY_SLICE_ANGLE

# GL's legacy formats, which the Metal back end keeps in these four-channel layouts.
_LEGACY: dict[int, tuple[L.Layout, ...]] = {
    GL.LUMINANCE: (L.RGBA8, L.RGBA32F),
    GL.LUMINANCE_ALPHA: (L.RGBA8, L.RGBA32F),
    GL.ALPHA: (L.RGBA32F,),
}


@rule(TEXT)
def no_context(request: Request) -> Refusal | None:
    return context_given(request, EGL.BAD_PARAMETER)


@rule(TEXT)
def same_device_in_the_spec(request: Request) -> Refusal | None:
    return other_device(request, EGL.BAD_PARAMETER, EGL.METAL_DEVICE_ANGLE)


@rule(SOURCE)
def same_device_in_angle(request: Request) -> Refusal | None:
    return other_device(request, EGL.BAD_ATTRIBUTE, EGL.METAL_DEVICE_ANGLE)


def _asked(request: Request) -> L.Layout | None:
    """The override's layout. An unsized one takes its type from the texture."""
    return named_layout(request[OVERRIDE], STORAGE[nearest(request.buffer.planes[0].layout)].type)


@rule(f"derived from {SOURCE}")
def override_is_stored_alike(request: Request) -> Refusal | None:
    held = request.buffer.planes[0].layout
    if OVERRIDE not in request or held in _LEGACY.get(request[OVERRIDE], ()):
        return None
    if (asked := _asked(request)) and widened(asked) == held:
        return None
    problem = f"ANGLE does not store as {request.buffer.format.name}" if asked else "names no format for this texture"
    return override.refusal(request, EGL.BAD_ATTRIBUTE, problem)


@rule(SOURCE)
def slice_exists(request: Request) -> Refusal | None:
    return slice_missing(request, SLICE, EGL.BAD_ATTRIBUTE)


def right_attributes(request: Request, rules: str, plane: int, slice: int) -> dict[int, int]:
    return {SLICE: slice} if slice else {}


def view(request: Request, rules: str) -> View:
    if rules == "spec":
        ignored = ["The spec ignores all attributes; ANGLE does not."] if request.attributes else []
        return plain_view(request).noting(*ignored)
    seen = plain_view(request, layer=request.get(SLICE))
    if seen.layout == L.A8:
        seen = replace(seen, cannot_draw=f"Metal cannot draw into {request.buffer.format.name}.")
    if OVERRIDE in request and override.drops_alpha(seen.layout, _asked(request)):
        return seen.noting("The override has no alpha, but ANGLE still samples the stored alpha, and draws into it.")
    return seen


PATH = Path(
    name="metal",
    title="Metal",
    default_format="MTLPixelFormatBGRA8Unorm",
    backends=("metal",),
    buffer_types={"image": EGL.METAL_TEXTURE_ANGLE},
    spec={
        "image": (front_end.buffer_type_is(EGL.METAL_TEXTURE_ANGLE, TEXT), no_context, same_device_in_the_spec),
        "pbuffer": (front_end.no_such_call(TEXT),),
    },
    angle={
        "image": (
            *front_end.angle_image(EGL.METAL_TEXTURE_ANGLE),
            same_device_in_angle,
            override_is_stored_alike,
            slice_exists,
        ),
        "pbuffer": (front_end.no_such_call(front_end.PBUFFER),),
    },
    right_attributes=right_attributes,
    view=view,
    fields=(DEVICE,),
    slice_key=SLICE,
)
